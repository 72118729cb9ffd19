// Real polynomials, by rising powers.
#pragma once

#include <vector>

#include "imexlab/check.hpp"
#include "imexlab/detail/real.hpp"

namespace imexlab::detail {

using Polynomial = std::vector<Real>;

[[nodiscard]] Real value_at(const Polynomial& p, const Real& x);
[[nodiscard]] Polynomial product(const Polynomial& p, const Polynomial& q);

/// factor·p − q. Coefficients that cancel are exactly zero.
[[nodiscard]] Polynomial difference(const Real& factor, Polynomial p, const Polynomial& q);

/// p(−x)
[[nodiscard]] Polynomial reflected(Polynomial p);

void drop_leading_zeros(Polynomial& p);

/// The positive roots at which the sign changes, in increasing order. The first and the last
/// coefficient must not be zero.
[[nodiscard]] std::vector<double> positive_roots(const Polynomial& p);

/// Where x > 0 and the product of the factors is negative, from left to right. Gaps too narrow for
/// a double are closed.
[[nodiscard]] std::vector<Interval> negative_intervals(std::vector<Polynomial> factors);

/// Whether all roots have a negative real part, by Routh's scheme.
[[nodiscard]] bool is_hurwitz(const Polynomial& p);

/// det(I − zA)
[[nodiscard]] Polynomial characteristic(std::vector<std::vector<Real>> A);

}  // namespace imexlab::detail
