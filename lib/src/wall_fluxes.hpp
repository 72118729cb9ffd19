#pragma once

#include "stepper.hpp"

namespace imexlab::detail {

/// Through the left and the right end of a domain that is not periodic, at this time.
[[nodiscard]] std::array<EndFluxes, 2> end_fluxes(const System& system, const Stepper& stepper,
                                                  double time);

}  // namespace imexlab::detail
