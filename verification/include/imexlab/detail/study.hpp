// The studies behind the command line, which run on an Executor.
#pragma once

#include "imexlab/convergence.hpp"
#include "imexlab/detail/executor.hpp"

namespace imexlab::detail {

/// The names of the enumerators, in their order, as options, case files and reports spell them.
inline const std::vector<std::string> space_names{"weno5", "weno3", "upwind5", "fourier"};
inline const std::vector<std::string> equilibrium_names{"sampled", "discrete"};
inline const std::vector<std::string> kernel_names{"tuned", "scalar"};
inline const std::vector<std::string> boundary_names{"periodic", "free-flow"};
inline const std::vector<std::string> quantity_names{"rho", "u", "T", "stress", "heat-flux", "f"};
inline const std::vector<std::string> norm_names{"l1", "l2", "max"};
inline const std::vector<std::string> refinement_names{"both", "time"};
inline const std::vector<std::string> model_names{"bgk", "es-bgk"};

template <class Enum>
const std::string& name_of(Enum value, const std::vector<std::string>& names) {
  return names.at(static_cast<std::size_t>(value));
}

/// The model of the paper's Test 2.
inline Model es_bgk_model() { return {.velocity_dimensions = 2, .nu = -0.5}; }

/// The Fourier derivative reaches wave numbers more than twice as high as WENO5 does.
constexpr double default_cfl(Space space) { return space == Space::fourier ? 0.3 : 0.9; }

/// Its id, or else its name.
[[nodiscard]] std::string label_of(const Tableau& scheme);

[[nodiscard]] Settings settings_of(const Setup& setup);

/// Several schemes on one study.
struct Sweep {
  std::vector<Tableau> schemes;
  KineticStudy study;
};

/// All runs go to the executor at once, so that it can balance them.
[[nodiscard]] std::vector<ConvergenceResult> converge(const std::vector<Sweep>& sweeps,
                                                      Executor& executor);

/// Where the velocity grid is too coarse or too narrow for the initial data.
[[nodiscard]] std::vector<std::string> velocity_warnings(const Setup& setup);

}  // namespace imexlab::detail
