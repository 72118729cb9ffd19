#include "imexlab/detail/wording.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "imexlab/detail/text.hpp"

namespace imexlab {

std::string to_string(SchemeType type) {
  return std::array{"I", "II", "ARS", "other"}.at(static_cast<std::size_t>(type));
}

namespace detail {

std::string brief(const Number& x) {
  const std::string exact = x.text();
  return exact.size() <= (contains(exact, "sqrt") ? 30 : 13) ? exact : brief(x.value(), 10);
}

std::string brief(double x, int digits) {
  if (std::isinf(x)) return x > 0 ? "∞" : "-∞";
  const bool small = x != 0 && std::abs(x) < 0.01;
  std::string text =
      small ? fmt::format("{:.{}e}", x, digits - 1) : fmt::format("{:.{}g}", x, digits);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  const std::string mantissa = text.substr(0, mark);
  const std::size_t last = contains(mantissa, ".") ? mantissa.find_last_not_of('0') : mark - 1;
  return fmt::format("{}e{}", mantissa.substr(0, mantissa[last] == '.' ? last : last + 1),
                     std::stoi(text.substr(mark + 1)));
}

std::string raised_digits(int n) {
  constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  return (n > 9 ? raised_digits(n / 10) : "") + digits.at(n % 10);
}

std::string lowered_digits(int n) {
  constexpr std::array digits{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
  return (n > 9 ? lowered_digits(n / 10) : "") + digits.at(n % 10);
}

std::string describe(const Interval& interval) {
  return replace_all(brief(interval.from, 4) + " … " + brief(interval.to, 4), "-", "−");
}

std::string describe(const std::vector<Interval>& intervals) {
  std::vector<std::string> texts;
  texts.reserve(intervals.size());
  for (const Interval& interval : intervals) texts.push_back(describe(interval));
  return join(texts, " and ");
}

std::string describe(const FailedCondition& condition) {
  const double residual = std::abs((condition.got - condition.expected).value());
  return fmt::format("{} = {}, got {}{}", condition.formula, brief(condition.expected),
                     brief(condition.got),
                     residual < 1e-3 ? fmt::format(" (off by {})", brief(residual, 2)) : "");
}

std::string value_text(const MethodProperty& property, bool exactly) {
  if (const bool* holds = std::get_if<bool>(&property.value)) return *holds ? "yes" : "no";
  if (const Number* x = std::get_if<Number>(&property.value))
    return exactly ? brief(*x) : brief(x->value(), 5);
  return brief(std::get<double>(property.value), 4);
}

bool is_a_stable(const CheckResult& result) {
  const auto known = std::ranges::find(result.properties, "a_stable", &MethodProperty::key);
  return known != result.properties.end() ? std::get<bool>(known->value)
                                          : result.stability().a_stable;
}

std::string exactness(const OrderResult& order) {
  if (order.exact) return "exact";
  if (order.max_residual < 1e-100) return "to more than 100 digits";
  const auto digits = std::lround(-std::log10(order.max_residual));
  if (order.written_digits > digits)
    return fmt::format("to {} of its {} digits", digits, order.written_digits);
  return fmt::format("to rounding ({} digits)", digits);
}

std::string limit_text(double limit) {
  if (std::isinf(limit)) return "unbounded";
  return fmt::format("{:.2f}", std::floor(100 * limit) / 100);
}

}  // namespace detail
}  // namespace imexlab
