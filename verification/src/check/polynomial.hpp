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

/// Where x > 0 and p(x) < 0, from left to right.
[[nodiscard]] std::vector<Interval> negative_intervals(Polynomial p);

/// Whether all roots have a negative real part, by Routh's scheme.
[[nodiscard]] bool is_hurwitz(const Polynomial& p);

/// det(I − zA)
[[nodiscard]] Polynomial characteristic(std::vector<std::vector<Real>> A);

}  // namespace imexlab::detail
