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
  bool keeps_history =
      false;  ///< t and the DistributionFigures of each step, in the field "history"
  /// If positive, the run ends with an output once its moments change more slowly than this. The
  /// field "steady" has that time and that rate.
  double steady = 0;
};

/// Sees the solver of a run.
struct RunObserver {
  std::function<void(const Solver&)> after_step = [](const Solver&) {};
  std::function<void(const Solver&)> at_output = [](const Solver&) {};  ///< and at t = 0
};

/// The last two are there only if a wall moves.
constexpr std::array<std::pair<const char*, std::vector<double> Moments::*>, 8> moment_fields{
    {{"x", &Moments::x},
     {"rho", &Moments::rho},
     {"u", &Moments::u},
     {"T", &Moments::T},
     {"stress", &Moments::stress},
     {"heat-flux", &Moments::heat_flux},
     {"u2", &Moments::u2},
     {"shear-stress", &Moments::shear_stress}}};

/// cfl·Δx/v_max
[[nodiscard]] double time_step(const Setup& setup);

/// Refuses settings that cannot be run.
[[nodiscard]] Job kinetic_job(const KineticRun& run, const RunObserver& observer = {});

/// At `cfl` times the stability limit.
[[nodiscard]] Job navier_stokes_job(const Setup& setup, const std::vector<double>& times);

/// With the collision kernel B.
[[nodiscard]] Job boltzmann_job(const Setup& setup, double B, double dt,
                                const std::vector<double>& times);

/// Why the run blew up, or grew so much that it shows in this quantity; or empty.
[[nodiscard]] std::string instability(const Record& record, Quantity quantity = Quantity::rho);

/// Those of the `wanted` times that a run reached. A steady one ends with a time of its own.
[[nodiscard]] std::vector<double> output_times(const Record& record, std::vector<double> wanted);

[[nodiscard]] Moments recorded_moments(const Record& record, std::size_t output);

/// The moments at an output time. Throws if the run was unstable.
[[nodiscard]] Moments moments_of(const Record& record, std::size_t output = 0);

}  // namespace imexlab::detail
