// What the coefficients say about a run.
#pragma once

#include "imexlab/check.hpp"
#include "study/runs.hpp"

namespace imexlab::detail {

/// A collision mode whose z = −τΔt/ε or −(1 − ν)τΔt/ε lies where |R(z)| > 1, as a clause; or empty.
[[nodiscard]] std::string growing_mode(const CheckResult& scheme, const Setup& setup, double dt);

/// The faults of a scheme, and the error of its rounding that no refinement removes.
[[nodiscard]] std::vector<std::string> scheme_warnings(const CheckResult& scheme);

/// The round-off that a run may carry, relative to the size of its state.
[[nodiscard]] double round_off_floor(const KineticRun& run);

}  // namespace imexlab::detail
