#pragma once

#include "stepper.hpp"

namespace imexlab::detail {

/// The fluxes through the left and the right end of a non-periodic domain, at this time.
[[nodiscard]] std::array<EndFluxes, 2> end_fluxes(const System& system, const Stepper& stepper,
                                                  double time);

}  // namespace imexlab::detail
