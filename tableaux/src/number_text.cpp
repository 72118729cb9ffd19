// Numbers to and from decimal digits.
#include <cmath>

#include "backend.hpp"
#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/real.hpp"

namespace imexlab {
namespace detail {

Number from_digits(std::string_view digits, int exponent) {
  const Integer whole = decimal_integer(digits);
  const Integer scale = pow(Integer(10), std::abs(exponent));
  return exact(exponent < 0 ? Rational(whole, scale) : Rational(whole * scale));
}

int terminating_places(const Number& x) {
  const auto rational = to_rational(x);
  if (!rational) return -1;
  Integer rest = denominator(*rational);
  int places = 0;
  for (; rest > 1; ++places) {
    const Integer common = gcd(rest, Integer(10));
    if (common == 1) return -1;
    rest /= common;
  }
  return places;
}

std::vector<TermText> term_texts(const Number& x) {
  std::vector<TermText> texts;
  for (const auto& [radicand, factor] : x.data().terms) {
    texts.push_back({factor < 0, abs(numerator(factor)).str(), denominator(factor).str(),
                     radicand == 1 ? "" : radicand.str()});
  }
  return texts;
}

std::string infix(const TermText& term, std::string_view root) {
  std::string text = term.numerator;
  if (!term.radicand.empty()) {
    text = (text == "1" ? "" : text + "*") + std::string(root) + "(" + term.radicand + ")";
  }
  return term.denominator == "1" ? text : text + "/" + term.denominator;
}

}  // namespace detail

using namespace detail;

double Number::value() const {
  if (is_zero()) return 0;
  const Rational* fraction = fraction_in(*this);
  const auto quotient = fraction != nullptr ? short_quotient(*fraction) : std::nullopt;
  return quotient ? *quotient : to_double(to_real(*this));
}

std::string Number::text() const {
  if (!is_exact() && !is_zero()) return decimal(120);
  return join_terms(*this, [](const TermText& term) { return infix(term, "sqrt"); });
}

std::string Number::decimal(int places) const {
  const std::size_t count = std::max(places, 0);
  const Rational x = to_rational(*this).value_or(Rational(to_real(*this)));
  const Rational scaled = abs(x) * pow(Integer(10), count) + Rational(1, 2);
  const Integer rounded = numerator(scaled) / denominator(scaled);
  std::string digits = rounded.str();
  if (digits.size() <= count) digits.insert(0, count + 1 - digits.size(), '0');
  if (count > 0) digits.insert(digits.size() - count, ".");
  return x < 0 && rounded > 0 ? "-" + digits : digits;
}

}  // namespace imexlab
