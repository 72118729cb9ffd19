// The names of the enumerators, in their order, as options, case files and reports spell them.
#pragma once

#include <string>
#include <vector>

namespace imexlab::detail {

inline const std::vector<std::string> space_names{"weno5", "weno3", "upwind5", "fourier",
                                                  "upwind1"};
inline const std::vector<std::string> equilibrium_names{"sampled", "discrete"};
inline const std::vector<std::string> kernel_names{"tuned", "scalar"};
inline const std::vector<std::string> boundary_names{"periodic", "free-flow", "sides"};
inline const std::vector<std::string> side_names{"free-flow", "specular", "wall"};
inline const std::vector<std::string> reference_names{"euler", "navier-stokes", "boltzmann",
                                                      "resolved"};
inline const std::vector<std::string> quantity_names{"rho",       "u", "T",  "stress",
                                                     "heat-flux", "f", "u2", "shear-stress"};
inline const std::vector<std::string> norm_names{"l1", "l2", "max"};
inline const std::vector<std::string> refinement_names{"both", "time"};
inline const std::vector<std::string> model_names{"bgk", "es-bgk"};

template <class Enum>
const std::string& name_of(Enum value, const std::vector<std::string>& names) {
  return names.at(static_cast<std::size_t>(value));
}

}  // namespace imexlab::detail
