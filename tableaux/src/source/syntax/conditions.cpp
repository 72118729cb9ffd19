// The conditions of #if: whole numbers with C's operators.
#include <algorithm>
#include <array>
#include <charconv>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/text.hpp"
#include "source/syntax/tokens.hpp"

namespace imexlab::detail::source {
namespace {

/// From the loosest to the tightest.
constexpr std::array<std::string_view, 10> condition_operators{
    "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"};

long long apply_operator(std::string_view sign, long long x, long long y) {
  if (sign == "||" || sign == "&&")
    return static_cast<long long>(sign == "||" ? x != 0 || y != 0 : x != 0 && y != 0);
  if (sign == "|" || sign == "&") return sign == "|" ? x | y : x & y;
  if (sign == "==" || sign == "!=") return static_cast<long long>((x == y) == (sign == "=="));
  if (sign == "<" || sign == ">=") return static_cast<long long>((x < y) == (sign == "<"));
  if (sign == ">" || sign == "<=") return static_cast<long long>((x > y) == (sign == ">"));
  if (sign == "<<" || sign == ">>")
    return y < 0 || y > 30 ? 0 : (sign == "<<" ? x * (1LL << y) : x >> y);
  if (sign == "+" || sign == "-") return sign == "+" ? x + y : x - y;
  if (sign == "^") return x ^ y;
  if (sign == "*") return x * y;
  return y == 0 ? 0 : (sign == "/" ? x / y : x % y);
}

class Condition {
 public:
  explicit Condition(const Tokens& tokens) : tokens_(tokens) {}

  long long conditional() {
    const long long value = binary(0);
    if (!take("?")) return value;
    const long long chosen = operand(true);
    take(":");
    const long long other = operand(true);
    return value != 0 ? chosen : other;
  }

 private:
  bool take(std::string_view signs) {
    const bool is_there = at_ < tokens_.size() && is_one_of(tokens_[at_].text, signs);
    if (is_there) ++at_;
    return is_there;
  }

  long long binary(std::size_t level) {
    if (level == condition_operators.size()) return operand(false);
    long long value = binary(level + 1);
    while (true) {
      const bool shifts =
          at_ + 1 < tokens_.size() && tokens_[at_].is(">") && tokens_[at_ + 1].is(">");
      if (shifts ? !contains(condition_operators.at(level), ">>")
                 : !take(condition_operators.at(level)))
        return value;
      at_ += shifts ? 2 : 0;
      const std::string_view sign = shifts ? ">>" : tokens_[at_ - 1].text;
      // Bounded, so that no product overflows.
      value = std::clamp(apply_operator(sign, value, binary(level + 1)), -(1LL << 31), 1LL << 31);
    }
  }

  long long operand(bool whole) {
    if (at_ >= tokens_.size() || ++depth_ > max_nesting) return 0;
    const long long value = whole ? conditional() : prefixed();
    --depth_;
    return value;
  }

  long long prefixed() {
    if (take("!")) return operand(false) == 0 ? 1 : 0;
    if (take("~")) return ~operand(false);
    if (take("-")) return -operand(false);
    if (take("+")) return operand(false);
    if (take("(")) {
      const long long value = operand(true);
      take(")");
      return value;
    }
    const std::string_view text = tokens_[at_++].text;
    if (!text.empty() && !is_digit(text[0]) && take("(")) {  // such as __has_include(<x>)
      for (int open = 1; open > 0 && at_ < tokens_.size(); ++at_)
        open += tokens_[at_].is("(") ? 1 : (tokens_[at_].is(")") ? -1 : 0);
    }
    const bool hexadecimal = text.starts_with("0x");
    int value = text == "true" ? 1 : 0;
    std::from_chars(text.data() + (hexadecimal ? 2 : 0), text.data() + text.size(), value,
                    hexadecimal ? 16 : (text.starts_with('0') ? 8 : 10));
    return value;
  }

  const Tokens& tokens_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

long long condition_value(const Tokens& condition) { return Condition(condition).conditional(); }

}  // namespace imexlab::detail::source
