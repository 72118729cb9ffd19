#pragma once

#include "imexlab/check.hpp"
#include "imexlab/detail/plot.hpp"

namespace imexlab::detail {

/// Each part's stability region and, for a diagonally implicit pair, the z̃ for which
/// |R(z̃, z)| ≤ 1 at all sampled stiff values z ≤ 0. For a pair, also the plane of two
/// imaginary arguments. Their fields are |R|.
[[nodiscard]] Plot stability_regions(const CheckResult& result);

/// Of a region that is not empty.
[[nodiscard]] Plot monotonicity_plot(const MonotonicityRegion& region);

/// Whether the region of absolute monotonicity is not empty, and holds this point.
[[nodiscard]] bool is_monotonic_at(const CheckResult& result, double explicit_r, double implicit_r);

}  // namespace imexlab::detail
