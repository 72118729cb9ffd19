// Arithmetic in the fields ℚ(√n₁, …, √nₖ).
#include "imexlab/number.hpp"

#include <algorithm>
#include <boost/math/constants/constants.hpp>

#include "backend.hpp"
#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/real.hpp"
#include "imexlab/detail/require.hpp"

namespace imexlab {
namespace detail {
namespace {

/// An exact form beyond these is given up for 150 digits, which bounds the cost of an operation.
constexpr std::size_t most_terms = 16;
constexpr std::size_t most_exact_bits = 1U << 16U;

/// Radicands have no square of a number below this as a factor.
constexpr unsigned trial_limit = 1000;

void add_term(std::vector<Surd>& terms, const Integer& radicand, Rational factor) {
  for (auto term = terms.begin(); term != terms.end(); ++term) {
    if (term->radicand != radicand) {
      if (std::max(term->radicand, radicand) < trial_limit * trial_limit) continue;
      const auto root = integer_root(term->radicand * radicand, 2);
      if (!root) continue;
      factor *= Rational(*root, term->radicand);
    }
    term->factor += factor;
    if (term->factor == 0) terms.erase(term);
    return;
  }
  const auto larger = [&](const Surd& term) { return term.radicand > radicand; };
  terms.insert(std::find_if(terms.begin(), terms.end(), larger), {radicand, std::move(factor)});
}

/// Adds factor·√m·√n.
void add_times_roots(std::vector<Surd>& terms, Rational factor, const Integer& m,
                     const Integer& n) {
  static const Integer one = 1;
  if (m == 1 || n == 1) return add_term(terms, m == 1 ? n : m, std::move(factor));
  if (m == n) return add_term(terms, one, factor * m);
  const Integer common = gcd(m, n);
  const Integer radicand = m / common * (n / common);
  const auto root = integer_root(radicand, 2);
  add_term(terms, root ? one : radicand, factor * (common * root.value_or(one)));
}

Number from_terms(std::vector<Surd> terms) {
  const bool many = terms.size() > most_terms;
  return shortened(Number(NumberData{std::move(terms)}), many ? 0 : most_exact_bits);
}

/// x with the sign of one square root changed throughout.
Number conjugate(const Number& x) {
  std::vector<Surd> terms = x.data().terms;
  Integer divisor = terms.back().radicand;  // ends up dividing each radicand, or coprime to it
  for (const Surd& term : terms) {
    if (const Integer common = gcd(divisor, term.radicand); common > 1) divisor = common;
  }
  for (Surd& term : terms) {
    if (term.radicand % divisor == 0) term.factor = -term.factor;
  }
  return from_terms(std::move(terms));
}

/// Each conjugate that it is multiplied with clears the denominator of one square root.
Number inverse(const Number& x) {
  Number top = 1;
  Number bottom = x;
  for (int round = 0; round < 6 && bottom.is_exact(); ++round) {
    if (const auto rational = to_rational(bottom)) return top * exact(1 / *rational);
    const Number factor = conjugate(bottom);
    top = top * factor;
    bottom = bottom * factor;
  }
  return inexact(1 / to_real(x));
}

/// √(p/q) = √(pq)/q for p/q > 0.
Number rational_root(const Rational& x) {
  Surd surd{numerator(x) * denominator(x), Rational(1, denominator(x))};
  for (unsigned p = 2; p < trial_limit && p * p <= surd.radicand; ++p) {
    const unsigned square = p * p;
    while (surd.radicand % square == 0) {
      surd.radicand /= square;
      surd.factor *= p;
    }
  }
  if (const auto root = integer_root(surd.radicand, 2)) return exact(surd.factor * *root);
  return from_terms({surd});
}

/// √(a + b√n) = √((a + d)/2) ± √((a − d)/2) where d = √(a² − b²n) is rational.
std::optional<Number> denested_root(const std::vector<Surd>& terms) {
  if (terms.size() != 2 || terms[0].radicand != 1) return std::nullopt;
  const Rational& a = terms[0].factor;
  const Rational square = a * a - terms[1].factor * terms[1].factor * terms[1].radicand;
  const auto d = square > 0 ? to_rational(rational_root(square)) : std::nullopt;
  if (!d) return std::nullopt;
  return rational_root((a + *d) / 2) + terms[1].factor.sign() * rational_root((a - *d) / 2);
}

Number root(const Number& x, unsigned long degree) {
  if (degree == 2) return sqrt(x);
  require_constant(x, "a root");
  if (to_real(x) < 0) {
    require(degree % 2 == 1, "an even root of a negative number is not real");
    return -root(-x, degree);
  }
  if (const auto rational = to_rational(x)) {
    const auto top = integer_root(numerator(*rational), degree);
    const auto bottom = integer_root(denominator(*rational), degree);
    if (top && bottom) return exact(Rational(*top, *bottom));
  }
  return inexact(exp(log(to_real(x)) / degree));
}

}  // namespace

Real to_real(const Number& x) {
  if (const auto& approximation = x.data().approximation) return *approximation;
  Real sum;
  for (const auto& [radicand, factor] : x.data().terms) {
    if (radicand == 1) {
      sum = Real(factor);  // the first term
    } else {
      sum += Real(factor) * sqrt(Real(radicand));
    }
  }
  return sum;
}

std::optional<Rational> to_rational(const Number& x) {
  if (x.is_zero()) return Rational(0);
  if (const Rational* fraction = fraction_in(x)) return *fraction;
  return std::nullopt;
}

Number exact(Rational x) {
  if (x == 0) return {};
  std::vector<Surd> terms;
  terms.push_back({1, std::move(x)});
  return from_terms(std::move(terms));
}

Number inexact(const Real& x) { return Number(NumberData{.approximation = x}); }

std::size_t bits(const Number& x) {
  std::size_t size = 0;
  for (const Surd& term : x.data().terms) size += bits(term);
  return size;
}

Number shortened(const Number& x, std::size_t most_bits) {
  return bits(x) > most_bits ? inexact(to_real(x)) : x;
}

Number power(const Number& base, const Number& exponent, std::size_t most_bits) {
  require_constant(exponent, "an exponent");
  const auto fraction = to_rational(exponent);
  require(fraction.has_value(), "an exponent must be a rational number");
  const Integer count = abs(numerator(*fraction));
  require(count <= 1000 && denominator(*fraction) <= 1000,
          "the exponent is beyond the limit of 1000");
  require(count * bits(base) <= most_bits, "the power is beyond the limit on the size of numbers");
  Number factor = *fraction < 0 ? 1 / base : base;
  if (denominator(*fraction) > 1)
    factor = root(factor, static_cast<unsigned>(denominator(*fraction)));
  Number result = 1;
  for (auto n = static_cast<unsigned>(count); n > 0; n /= 2) {
    if (n % 2 == 1) result = result * factor;
    if (n > 1) factor = factor * factor;
  }
  return result;
}

Number pi() { return inexact(boost::math::constants::pi<Real>()); }

Number cosine(const Number& x) {
  require_constant(x, "a sine or a cosine");
  require(std::abs(x.value()) < 1e6, "the angle is beyond the limit of 1e6");
  const Real value = cos(to_real(x));
  return inexact(abs(value) < cancellation ? Real(0) : value);
}

Rational simplest_fraction(const Real& x, const Real& radius) {
  if (abs(x) <= radius) return 0;
  if (x < 0) return -simplest_fraction(-x, radius);
  // The continued fractions of both ends agree up to the last term.
  Real low = x - radius;
  Real high = x + radius;
  std::array<Integer, 2> p{0, 1};
  std::array<Integer, 2> q{1, 0};
  while (true) {
    const bool last = ceil(low) <= high;
    const Real whole = last ? ceil(low) : floor(low);
    p = {p[1], Integer(whole) * p[1] + p[0]};
    q = {q[1], Integer(whole) * q[1] + q[0]};
    if (last) return {p[1], q[1]};
    low = 1 / (std::exchange(high, 1 / (low - whole)) - whole);
  }
}

}  // namespace detail

using namespace detail;

Number::Number() {
  static const auto zero = std::make_shared<const NumberData>();
  data_ = zero;
}

Number::Number(int value) : Number(exact(value)) {}
Number::Number(NumberData data) : data_(std::make_shared<const NumberData>(std::move(data))) {}

bool Number::is_exact() const { return !data_->approximation; }

bool Number::is_zero() const {
  const auto& approximation = data_->approximation;
  return approximation ? *approximation == 0 : data_->terms.empty();
}

Number& Number::operator+=(const Number& other) { return *this = *this + other; }

Number operator+(const Number& x, const Number& y) {
  if (depends_on_parameters(x) || depends_on_parameters(y)) return dependent(Dependence::sum, x, y);
  if (!x.is_exact() || !y.is_exact()) {
    const Real first = to_real(x);
    const Real sum = first + to_real(y);
    return inexact(abs(sum) < abs(first) * cancellation ? Real(0) : sum);
  }
  if (x.is_zero() || y.is_zero()) return x.is_zero() ? y : x;
  std::vector<Surd> terms = x.data().terms;
  for (const auto& [radicand, factor] : y.data().terms) add_term(terms, radicand, factor);
  return from_terms(std::move(terms));
}

Number operator-(const Number& x) {
  if (depends_on_parameters(x)) return -1 * x;
  NumberData data = x.data();
  for (Surd& term : data.terms) term.factor = -term.factor;
  if (data.approximation) data.approximation = -*data.approximation;
  return Number(std::move(data));
}

Number operator-(const Number& x, const Number& y) { return x + -y; }

Number operator*(const Number& x, const Number& y) {
  if (depends_on_parameters(x) || depends_on_parameters(y))
    return dependent(Dependence::product, x, y);
  if (x.is_zero() || y.is_zero()) return x.is_zero() ? x : y;
  if (!x.is_exact() || !y.is_exact()) return inexact(to_real(x) * to_real(y));
  std::vector<Surd> terms;
  terms.reserve(std::max(x.data().terms.size(), y.data().terms.size()));
  for (const auto& [m, a] : x.data().terms) {
    for (const auto& [n, b] : y.data().terms) {
      add_times_roots(terms, a * b, m, n);
      if (terms.size() > 2 * most_terms) return inexact(to_real(x) * to_real(y));
    }
  }
  return from_terms(std::move(terms));
}

Number operator/(const Number& x, const Number& y) {
  require(!y.is_zero(), "division by zero");
  return depends_on_parameters(y) ? dependent(Dependence::quotient, x, y) : x * inverse(y);
}

Number sqrt(const Number& x) {
  require_constant(x, "a square root");
  if (x.is_zero()) return x;
  require(to_real(x) > 0, "the square root of a negative number is not real");
  if (const auto rational = to_rational(x)) return rational_root(*rational);
  return denested_root(x.data().terms).value_or(inexact(sqrt(to_real(x))));
}

bool operator==(const Number& x, const Number& y) { return (x - y).is_zero(); }

}  // namespace imexlab
