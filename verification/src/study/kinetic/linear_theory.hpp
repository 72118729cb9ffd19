// What linear theory says about a kinetic run.
#pragma once

#include "study/kinetic/runs.hpp"

namespace imexlab::detail {

/// What differs among the runs of one setup.
struct RunScales {
  double eps;  ///< the Knudsen number, or the factor on its profile
  int nx;
  double dt;
};

/// Holds the relaxation times and the speed of sound of the initial data.
class LinearTheory {
 public:
  explicit LinearTheory(const Setup& setup);

  /// A collision mode with |R(z)| > 1, or a wave that the run multiplies a
  /// thousandfold by the joint R(z̃, z).
  [[nodiscard]] GrowingMode growing_mode(const CheckedScheme& scheme, const RunScales& run) const;

  /// The CFL number of the first run if no mode grows tenfold in any of the runs. Otherwise a lower
  /// one of two digits at which none does, if all time steps shrink alike; or nothing.
  [[nodiscard]] std::optional<double> stable_cfl(const CheckedScheme& scheme,
                                                 const std::vector<RunScales>& runs) const;

  /// The round-off that a run may carry, relative to the size of its state.
  [[nodiscard]] double round_off_floor(const CheckedScheme& scheme, const RunScales& run) const;

  /// What stiff collisions add to that, which shows only where Δt alone is refined.
  [[nodiscard]] double collision_drift(const RunScales& run) const;

  [[nodiscard]] double cfl(const RunScales& run) const { return run.dt * run.nx / crossing_time_; }

  /// τ·t_end at the left end.
  [[nodiscard]] double stiff_time() const { return first_tau_ * t_end_; }

 private:
  struct Wave {
    double factor;  ///< of one step
    double z;
    double log_growth;  ///< of the whole run
  };

  [[nodiscard]] static double z_of(double relaxation, const RunScales& run);
  [[nodiscard]] std::string collision_mode(const CheckedScheme& scheme, const RunScales& run) const;
  [[nodiscard]] Wave fastest_growing(const CheckedScheme& scheme, const RunScales& run) const;

  Space space_;
  double nu_;
  double t_end_;
  double crossing_time_;            ///< of the domain, at v_max
  std::vector<double> relaxation_;  ///< 1/τ, times the profile of ε, at points across the domain
  double first_tau_ = 1;
  double sound_ = 0;  ///< the largest |u| + √(γT), over v_max
};

/// The likeliest cause of a blow-up that linear theory does not expect.
[[nodiscard]] std::string other_cause(const Setup& setup, const CheckedScheme& scheme);

}  // namespace imexlab::detail
