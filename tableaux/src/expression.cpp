// sum     = product {("+" | "-") product}
// product = signed {("*" | "/" | "//") signed | power that starts with a letter or "("}
// signed  = {"+" | "-"} power
// power   = primary [("^" | "**") signed]
// primary = literal | name | name "(" sum {"," sum} ")" | "sqrt" primary | "(" sum ")"
#include "imexlab/detail/expression.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

constexpr std::size_t most_bits = 16000;

struct Value {
  Number number;
  double uncertainty = 0;
  bool whole_literal = false;  ///< such as −12 or 12.0
};

Value derived(const Number& number, const Value& x, const Value& y = {}) {
  require(bits(number) <= most_bits && std::isfinite(number.value()) &&
              (number.is_exact() || number.is_zero() || number.value() != 0),
          "the number is beyond the limit on the size of numbers");
  return {number, std::max(x.uncertainty, y.uncertainty)};
}

/// p/q. A quotient of integer literals with |q| ≥ 100 may approximate another number, so it gets
/// the uncertainty 1/q², the typical error of a best rational approximation.
Value quotient(const Value& p, const Value& q) {
  Value result = derived(p.number / q.number, p, q);
  const double size = std::abs(q.number.value());
  if (p.whole_literal && q.whole_literal && size >= 100) result.uncertainty = 1 / (size * size);
  return result;
}

/// Conversions that leave a value as it is.
bool is_cast(std::string_view name) {
  return is_one_of(name,
                   "rconst sun_rconst petscrealconstant float float32 float64 double big "
                   "bigfloat longdouble mpf sym vpa s t t2 real convert decimal fraction "
                   "rational integer frac mpq f r");
}

class Parser {
 public:
  Parser(std::string_view text, const Lookup& constants) : rest_(text), constants_(constants) {}

  Value whole() {
    require(peek() != '\0', "the value is empty");
    Value value = sum();
    if (peek() != '\0' || !rest_.empty()) unexpected();
    return value;
  }

 private:
  char peek() {
    rest_ = trim(rest_);
    return rest_.empty() ? '\0' : rest_.front();
  }

  bool take(std::string_view token) {
    peek();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  template <class Predicate>
  std::string_view take_while(Predicate holds) {
    const auto length = std::find_if_not(rest_.begin(), rest_.end(), holds) - rest_.begin();
    const std::string_view run = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return run;
  }

  [[noreturn]] void unexpected() const {
    require(!rest_.empty(), "the expression ends too early");
    refuse("unexpected {}", quote(rest_));
  }

  Value sum() {
    Value left = product();
    while (peek() == '+' || peek() == '-') {
      const Value right = product();  // which takes the sign
      left = derived(left.number + right.number, left, right);
    }
    return left;
  }

  Value product() {
    Value left = signed_power();
    while (true) {
      if (take("//") || take("./") || take("/")) {
        left = quotient(left, signed_power());
        // 1/2γ is read both ways in print.
        require(!is_letter(peek()) && peek() != '(',
                "a product after a division is ambiguous; add brackets or a *");
      } else if (take(".*") || take("*") || is_letter(peek()) || peek() == '(') {
        const Value right = signed_power();
        left = derived(left.number * right.number, left, right);
      } else {
        return left;
      }
    }
  }

  Value signed_power() {
    bool negative = false;
    while (peek() == '+' || peek() == '-') {
      negative = negative != (peek() == '-');
      rest_.remove_prefix(1);
    }
    Value value = nested(&Parser::primary);
    if (take("**") || take(".^") || take("^")) value = raised(value, nested(&Parser::signed_power));
    if (negative) value.number = -value.number;
    return value;
  }

  Value nested(Value (Parser::*rule)()) {
    // Counted across the parsers of constants that use each other, as they share the stack.
    static thread_local int depth = 0;
    struct Level {
      Level() { ++depth; }
      ~Level() { --depth; }
    } const level;
    require(depth <= max_nesting, "the nesting is deeper than the limit of {}", max_nesting);
    return (this->*rule)();
  }

  static Value raised(const Value& base, const Value& exponent) {
    return derived(power(base.number, exponent.number, most_bits), base);
  }

  Value primary() {
    if (is_digit(peek()) || peek() == '.') return literal();
    if (is_letter(peek())) return named();
    for (const auto& [open, close] : {std::pair{"(", ")"}, {"\"", "\""}, {"'", "'"}}) {
      if (!take(open)) continue;
      Value value = sum();
      require(take(close), "a closing {} is missing", close);
      return value;
    }
    unexpected();
  }

  int exponent() {
    if (rest_.size() < 2 || std::string_view("eEdD").find(rest_[0]) == std::string_view::npos)
      return 0;
    const std::size_t first = rest_[1] == '-' || rest_[1] == '+' ? 2 : 1;
    if (rest_.size() <= first || !is_digit(rest_[first])) return 0;
    const int sign = rest_[1] == '-' ? -1 : 1;
    rest_.remove_prefix(first);
    int size = 0;
    for (const char digit : take_while(is_digit)) {
      size = 10 * size + (digit - '0');
      require(size <= max_exponent, "the exponent is beyond the limit of {}", max_exponent);
    }
    return sign * size;
  }

  /// Half a unit in the last place from five places on. With fewer than three significant digits,
  /// as in 1e-8, a literal is a small number rather than a rounded one.
  Value literal() {
    std::string digits(take_while(is_digit));
    std::string_view decimals;
    if (rest_.starts_with('.')) {
      rest_.remove_prefix(1);
      decimals = take_while(is_digit);
    }
    digits += decimals;
    if (digits.empty()) unexpected();
    require(digits.size() <= max_digits, "{} digits are above the limit of {}", digits.size(),
            max_digits);
    const int places = static_cast<int>(decimals.size()) - exponent();
    const std::string_view before_suffix = rest_;
    if (!is_one_of(lower(take_while(is_word)), " f l _dp _wp _8")) rest_ = before_suffix;

    Value value = derived(from_digits(digits, -places), {});
    const auto significant = digits.size() - std::min(digits.find_first_not_of('0'), digits.size());
    if (places >= 5 && significant >= 3) value.uncertainty = 0.5 * std::pow(10.0, -places);
    value.whole_literal = terminating_places(value.number) == 0;
    return value;
  }

  Value named() {
    std::string name(take_while(is_word));
    while (rest_.size() > 2 &&
           ((rest_[0] == '.' && is_letter(rest_[1])) || rest_.starts_with("::"))) {
      rest_.remove_prefix(rest_[0] == '.' ? 1 : 2);  // np.sqrt, std::sqrt
      name = take_while(is_word);
    }
    if (const auto constant = constants_ ? constants_(name) : std::nullopt) {
      return {constant->value, constant->uncertainty};
    }
    const std::string function = lower(name);
    if (is_one_of(function, "pi m_pi")) return {pi()};
    if (is_one_of(function, "sqrt sqrtl sqrtf sunrsqrt petscsqrtreal")) {
      const Value x = nested(&Parser::primary);
      return derived(sqrt(x.number), x);
    }
    if (!take("("))
      refuse("unknown constant {}{}", quote(name), constants_ ? "; " + parameter_hint(name) : "");
    if (function == "convert") {  // convert(T, x)
      take_while(is_word);
      take(",");
    }
    const Value x = sum();
    const std::optional<Value> y = take(",") ? std::optional(sum()) : std::nullopt;
    require(take(")"), "a closing ) is missing");
    return call(name, x, y);
  }

  static Value call(const std::string& name, const Value& x, const std::optional<Value>& y) {
    const std::string function = lower(name);
    if (y && is_one_of(function, "fraction rational mpq frac f r")) return quotient(x, *y);
    if (y && is_one_of(function, "pow power")) return raised(x, *y);
    if (y && function == "nthroot") return raised(x, {1 / y->number});
    if (!y && function == "cbrt") return raised(x, {Number(1) / 3});
    if (!y && function == "cos") return derived(cosine(x.number), x);
    if (!y && function == "sin") return derived(cosine(x.number - pi() / 2), x);
    require(!y && is_cast(function), "unknown constant or function {}", quote(name));
    return x;
  }

  std::string_view rest_;
  const Lookup& constants_;
};

}  // namespace

Coefficient evaluate(std::string_view expression, const Lookup& constants) {
  Coefficient result;
  if (expression == "0") return result;
  result.written = trim(plain_symbols(expression));
  const std::string text = replace_all(with_decimal_point(result.written), "√", " sqrt ");
  const Value value = at_place("cannot read " + quote(result.written),
                               [&] { return Parser(text, constants).whole(); });
  result.value = value.number;
  result.uncertainty = value.uncertainty;
  return result;
}

double parse_number(std::string_view text) { return evaluate(text).value.value(); }

int parse_integer(std::string_view text) {
  // "4(3)" is how a method with an embedding is named, and is never meant as 4·3.
  const std::string_view before = trim(text.substr(0, text.find('(')));
  require(!contains(text, "(") || before.empty() || !is_digit(before.back()),
          "{} is not one whole number; an embedded order is claimed in the tableau file",
          quote(text));
  const double value = parse_number(text);
  require(value == std::round(value), "{} is not a whole number", quote(text));
  require(std::abs(value) <= 1e9, "{} is above the limit of 1e9", quote(text));
  return static_cast<int>(value);
}

}  // namespace detail

Number Number::parse(std::string_view expression) { return detail::evaluate(expression).value; }

}  // namespace imexlab
