// Single runs of the solvers as jobs.
#pragma once

#include "imexlab/detail/kinetic.hpp"

namespace imexlab::detail {

struct KineticRun {
  Integrator scheme;
  Setup setup;
  double dt = 0;
  std::vector<double> times{};  ///< of output; `setup.t_end` if empty
  bool keeps_f = false;
};

/// cfl·Δx/v_max
[[nodiscard]] double time_step(const Setup& setup);

/// Refuses settings that cannot be run.
[[nodiscard]] Job kinetic_job(const KineticRun& run);

/// At `cfl` times the stability limit.
[[nodiscard]] Job navier_stokes_job(const Setup& setup, const std::vector<double>& times);

/// With the collision kernel B.
[[nodiscard]] Job boltzmann_job(const Setup& setup, double B, const std::vector<double>& times);

/// Why the run blew up, or grew so much that it shows in this quantity; or empty.
[[nodiscard]] std::string instability(const Record& record, Quantity quantity = Quantity::rho);

/// The moments at an output time. Throws if the run was unstable.
[[nodiscard]] Moments moments_of(const Record& record, std::size_t output = 0);

}  // namespace imexlab::detail
