#include "source/values/scalar.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int tallest_formula = 300;
constexpr int longest_formula = 600;
constexpr std::size_t most_operations = 200'000;

bool is_unit(const Scalar* x) { return x->operation == Scalar::literal && x->text == "1"; }
bool is_nought(const Scalar* x) { return x->operation == Scalar::literal && x->value == 0; }

}  // namespace

const Scalar* Scalars::kept(Scalar scalar) {
  const bool spelt = scalar.x == nullptr || scalar.operation == Scalar::function;
  scalar.length = static_cast<int>(std::min<std::size_t>(spelt ? scalar.text.size() : 0, 100)) + 1;
  for (const Scalar* operand : {scalar.x, scalar.y}) {
    if (operand == nullptr) continue;
    scalar.varies = scalar.varies || operand->varies;
    scalar.composite = scalar.composite || operand->composite;
    scalar.height = std::max<short>(scalar.height, operand->height + 1);
    scalar.length = std::min(scalar.length + operand->length, 1'000'000);
  }
  if (!std::isfinite(scalar.value) || scalar.height > tallest_formula) return nullptr;
  return &all_.emplace_back(std::move(scalar));
}

const Scalar* Scalars::integer(long long n) {
  if (n < 0) return negated(integer(-n));
  const Scalar*& known = integers_[n];
  if (known == nullptr) known = kept({.value = static_cast<double>(n), .text = std::to_string(n)});
  return known;
}

const Scalar* Scalars::parameter(const std::string& name, const Number& value) {
  return kept({.operation = Scalar::parameter,
               .varies = depends_on_parameters(value),
               .value = value.value(),
               .text = name});
}

const Scalar* Scalars::literal(std::string digits) {
  if (digits.ends_with("e0") || digits.ends_with("e+0")) digits.resize(digits.rfind('e'));
  // 2.0 is the integer 2, while 2.00000 says that it is rounded.
  const std::size_t point = digits.find('.');
  if (point > 0 && point < digits.size() && digits.size() - point <= 5 &&
      digits.find_first_not_of('0', point + 1) == std::string::npos)
    digits.resize(point);
  if (digits.size() == 1 && is_digit(digits[0])) return integer(digits[0] - '0');
  const std::optional<double> value = read_double(digits);
  if (!value || !std::isfinite(*value) ||
      (*value == 0 && digits.find_first_of("123456789") < digits.find_first_of("eE")))
    return nullptr;
  return kept({.value = *value, .text = std::move(digits)});
}

const Scalar* Scalars::formula(std::string_view text) {
  text = trim(text);
  if (text.starts_with('-') && text.find_first_not_of("0123456789.", 1) == std::string_view::npos)
    return negated(literal(std::string(text.substr(1))));
  if (text.find_first_not_of("0123456789.") == std::string_view::npos)
    return literal(std::string(text));
  if (text.size() > max_digits) return nullptr;
  try {
    const double value = parse_number(text);
    return kept({.value = value, .text = "(" + std::string(text) + ")"});
  } catch (const std::invalid_argument&) {
    return nullptr;
  }
}

const Scalar* Scalars::negated(const Scalar* x) {
  if (x == nullptr || is_nought(x)) return x;
  if (x->operation == Scalar::negation) return x->x;
  return kept({.operation = Scalar::negation, .value = -x->value, .x = x});
}

const Scalar* Scalars::combined(char operation, const Scalar* x, const Scalar* y) {
  if (x == nullptr || y == nullptr) return nullptr;
  // Dropping neutral terms leaves 7*one/9 as the fraction 7/9 that its author meant.
  const bool additive = operation == '+' || operation == '-';
  if (additive ? is_nought(y) : is_unit(y)) return x;
  if (operation == '+' ? is_nought(x) : (operation == '*' && is_unit(x))) return y;
  if (operation == '-' && is_nought(x)) return negated(y);
  if (operation == '*' && (is_nought(x) || is_nought(y))) return integer(0);
  if (operation == '/' && is_nought(x) && y->value != 0) return x;
  double value = operation == '^' ? std::pow(x->value, y->value) : 0;
  if (operation == '*' || operation == '/')
    value = operation == '*' ? x->value * y->value : x->value / y->value;
  if (additive) {
    value = operation == '+' ? x->value + y->value : x->value - y->value;
    if (std::abs(value) < 1e-14 * std::abs(x->value)) value = 0;  // as in 1 − 1/3 − 2/3
  }
  return kept({.operation = operation, .value = value, .x = x, .y = y});
}

const Scalar* Scalars::applied(std::string_view function, const Scalar* x) {
  if (x == nullptr) return nullptr;
  double value = function == "sqrt" ? std::sqrt(x->value) : std::cbrt(x->value);
  if (function == "sin" || function == "cos")
    value = function == "sin" ? std::sin(x->value) : std::cos(x->value);
  return kept(
      {.operation = Scalar::function, .value = value, .x = x, .text = std::string(function)});
}

const Scalar* Scalars::annotated(Scalar::Operation kind, const Scalar* x, std::string text) {
  if (x == nullptr) return nullptr;
  return kept({.operation = kind, .value = x->value, .x = x, .text = std::move(text)});
}

const Scalar* Scalars::truncated(const Scalar* x, long long whole, std::string reason) {
  if (x == nullptr || x->varies) return nullptr;
  return kept({.operation = Scalar::truncated,
               .value = static_cast<double>(whole),
               .x = integer(whole),
               .y = x,
               .text = std::move(reason)});
}

const Scalar* Scalars::rounded(const Scalar* x, int line) {
  if (x == nullptr || std::abs(x->value) > 1e38) return nullptr;
  const double value = static_cast<float>(x->value);
  // A long literal may be a double that single precision holds, and yet not be that number.
  if (x->varies ||
      (value == x->value && (x->x != nullptr || x->text.size() < 16 || value == std::round(value))))
    return x;
  return kept(
      {.operation = Scalar::rounded, .composite = true, .line = line, .value = value, .x = x});
}

const Scalar* Scalars::stored(const Scalar* x, std::string name, int line) {
  if (x == nullptr || x->operation == Scalar::stored) return x;
  return kept({.operation = Scalar::stored,
               .composite = true,
               .line = line,
               .value = x->value,
               .x = x,
               .text = std::move(name)});
}

/// The scalar as a formula, in brackets if it binds less tightly than `context`: 1 in a sum, 2 in a
/// product, 3 in a divisor and 4 in a power.
std::string ExactValues::spelling(const Scalar& scalar, int context) {
  const auto bracketed = [&](int own, const std::string& text) {
    return own < context ? "(" + text + ")" : text;
  };
  switch (scalar.operation) {
    case Scalar::literal:
      return context == 0 && scalar.text.starts_with('(')
                 ? scalar.text.substr(1, scalar.text.size() - 2)
                 : scalar.text;
    case Scalar::parameter:
      return scalar.text;
    case Scalar::doubt:
    case Scalar::remark:
      (scalar.operation == Scalar::doubt ? doubts : remarks).insert(scalar.text);
      return spelling(*scalar.x, context);
    case Scalar::truncated:
      truncations.insert(scalar.text);
      return spelling(keeps_remainders_ ? *scalar.y : *scalar.x, context);
    case Scalar::function:
      return scalar.text + "(" + spelling(*scalar.x, 0) + ")";
    case Scalar::negation:
      return bracketed(2, "-" + spelling(*scalar.x, 2));
    case '^':
      return bracketed(3, spelling(*scalar.x, 4) + "^" + spelling(*scalar.y, 4));
    case '*':
    case '/':
      return bracketed(2, spelling(*scalar.x, 2) + scalar.operation + spelling(*scalar.y, 3));
    default: {
      const std::string right = spelling(*scalar.y, 2);
      return bracketed(1, fmt::format("{} {} {}", spelling(*scalar.x, 1), scalar.operation,
                                      right.starts_with('-') ? "(" + right + ")" : right));
    }
  }
}

const Coefficient& ExactValues::of(const Scalar& scalar) {
  if (const auto found = known_.find(&scalar); found != known_.end()) return found->second;
  require(known_.size() < most_operations, "the entries take more than the limit of {} operations",
          most_operations);
  if (scalar.composite || scalar.length > longest_formula || scalar.height >= max_nesting / 2)
    return known_[&scalar] = from_operands(scalar);
  return known_[&scalar] = evaluate(spelling(scalar, 0),
                                    [&](const std::string& name) { return parameters.find(name); });
}

void ExactValues::replace(const Scalar& scalar, const Coefficient& value) {
  std::erase_if(known_, [](const auto& entry) {
    return entry.first->composite && entry.first->operation != Scalar::stored;
  });
  known_[&scalar] = value;
}

void ExactValues::keep_remainders() {
  known_.clear();
  keeps_remainders_ = true;
}

/// One operation at a time, with the first-order bound on what the rounding of each operand makes
/// of it. The result is written as its value.
Coefficient ExactValues::from_operands(const Scalar& scalar) {
  Coefficient first = of(*scalar.x);
  if (scalar.operation == Scalar::stored) return first;
  if (scalar.operation == Scalar::rounded) {
    if (single_precision == 0 || scalar.line < single_precision) single_precision = scalar.line;
    const auto nearest = static_cast<float>(first.value.value());
    Coefficient result = evaluate(fmt::format("{:.60g}", static_cast<double>(nearest)));
    result.written = fmt::format("{}", nearest);
    result.uncertainty = first.uncertainty + 0x1p-24 * std::abs(nearest);
    return result;
  }
  const Scalar x{.text = "x"};
  const Scalar y{.text = "y"};
  Scalar step = scalar;
  step.x = &x;
  step.y = &y;
  const Coefficient second = scalar.y != nullptr ? of(*scalar.y) : Coefficient();
  Coefficient result = evaluate(spelling(step, 0), [&](const std::string& name) {
    return name.size() > 1 ? std::nullopt : std::optional(name == "x" ? first : second);
  });
  const double p = std::abs(first.value.value());
  const double q = std::abs(second.value.value());
  const double u = first.uncertainty;
  const double v = second.uncertainty;
  if (scalar.operation == '+' || scalar.operation == '-') result.uncertainty = u + v;
  if (scalar.operation == '*') result.uncertainty = u * q + v * p;
  if (scalar.operation == '/') result.uncertainty = (u + v * p / q) / q;
  // A long fraction may stand for a rounded number, wherever its two integers come from.
  if (scalar.operation == '/' && u + v == 0 && q >= 100 && p >= 10 && p == std::round(p) &&
      q == std::round(q))
    result.uncertainty = 1 / (q * q);
  if (result.value == first.value && !depends_on_parameters(result.value)) return first;
  result.value = shortened(result.value, 4000);
  const bool plain = first.written.find_first_of("+- ", 1) == std::string::npos;
  result.written = scalar.operation != Scalar::negation || !plain ? result.value.text()
                   : first.written.starts_with('-')               ? first.written.substr(1)
                                                                  : "-" + first.written;
  return result;
}

}  // namespace imexlab::detail::source
