#pragma once

#include "imexlab/problem.hpp"

namespace imexlab::detail {

/// The exact solution of the Riemann problem for the Euler equations of an ideal gas, without
/// vacuum (Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4).
class EulerRiemann {
 public:
  /// γ = (d_v + 2)/d_v for a monatomic gas.
  EulerRiemann(State left, State right, double gamma);

  /// The state on the ray x/t = `speed`.
  [[nodiscard]] State operator()(double speed) const;

 private:
  [[nodiscard]] double velocity_jump(const State& side, double p) const;
  [[nodiscard]] State left_of_contact(const State& side, double u_star, double speed) const;

  State left_;
  State right_;
  double gamma_;
  double p_star_ = 0;
  double u_star_ = 0;
};

}  // namespace imexlab::detail
