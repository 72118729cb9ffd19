// The inside of Number, and the floating-point type in which long computations are done.
#pragma once

#include <boost/multiprecision/gmp.hpp>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "imexlab/number.hpp"

namespace imexlab::detail {

template <class Backend>
using Multiprecision = boost::multiprecision::number<Backend, boost::multiprecision::et_off>;
using Integer = Multiprecision<boost::multiprecision::gmp_int>;
using Rational = Multiprecision<boost::multiprecision::gmp_rational>;
using Real = Multiprecision<boost::multiprecision::gmp_float<160>>;

/// A sum of Reals this much smaller than its terms is zero.
constexpr double cancellation = 1e-130;

/// factor·√radicand
struct Surd {
  Integer radicand;
  Rational factor;
};

struct Dependence;

struct NumberData {
  /// By rising radicand, none zero. No product of two radicands is a square, so the roots are
  /// linearly independent over the rationals (Besicovitch), and zero has no terms.
  std::vector<Surd> terms{};
  std::optional<Real> approximation{};  ///< in place of the terms
  /// Set if it depends on a free parameter. The approximation is then that of a general member.
  std::shared_ptr<const Dependence> dependence{};
};

[[nodiscard]] Real to_real(const Number& x);
[[nodiscard]] double to_double(const Real& x);
[[nodiscard]] std::optional<Rational> to_rational(const Number& x);
[[nodiscard]] Number exact(Rational x);
[[nodiscard]] Number inexact(const Real& x);

/// The fraction that a Number is, without a copy; null for zero and for what is no fraction.
inline const Rational* fraction_in(const Number& x) {
  const std::vector<Surd>& terms = x.data().terms;
  return terms.size() == 1 && terms[0].radicand == 1 ? &terms[0].factor : nullptr;
}

using Factors = std::pair<const Rational*, const Rational*>;
[[nodiscard]] Rational sum_of_products(std::span<const Factors> products);

/// The fraction of least denominator within `radius` of x.
[[nodiscard]] Rational simplest_fraction(const Real& x, const Real& radius);

}  // namespace imexlab::detail
