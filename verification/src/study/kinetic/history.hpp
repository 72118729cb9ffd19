// How far f is from equilibrium, how low it falls, and its entropy.
#pragma once

#include "imexlab/convergence.hpp"
#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/fourier.hpp"
#include "imexlab/detail/system.hpp"

namespace imexlab::detail {

/// In the reduced form, the first three are those of g = ∫f dv⊥, and the distances add what
/// p = ∫v₂f dv⊥ shows of the shear.
struct DistributionFigures {
  double from_maxwellian = 0;      ///< ‖f − M‖₁/‖M‖₁
  double from_chapman_enskog = 0;  ///< ‖f − M − εf₁‖₁/‖M‖₁, with f₁ from the slopes of f's moments
  double least = INFINITY;
  double entropy = 0;  ///< ∬f log f, which the equation never raises in a periodic domain
};

class DistributionGauge {
 public:
  explicit DistributionGauge(const Setup& setup);

  [[nodiscard]] DistributionFigures operator()(const Solver& solver);

  [[nodiscard]] const VelocityGrid& velocities() const { return velocities_; }

 private:
  [[nodiscard]] std::vector<double> slope(const std::vector<double>& values);
  [[nodiscard]] double distance_of_p(std::span<const double> row, const LocalFlow& flow,
                                     double eps) const;

  Model model_;
  SpaceGrid space_;
  VelocityGrid velocities_;
  std::optional<FourierDerivative> fourier_;
};

}  // namespace imexlab::detail
