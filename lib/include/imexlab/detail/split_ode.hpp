// Additive Runge–Kutta and multistep methods for y′ = F(t, y) + G(t, y), of which G may be stiff.
#pragma once

#include <span>

#include "imexlab/detail/integrator.hpp"

namespace imexlab::detail {

struct OdeTerm {
  std::function<void(double t, std::span<const double> y, std::span<double> rate)> evaluate;
  int bandwidth = 0;  ///< component i of the rate depends on yⱼ only for |i − j| up to this
};

struct SplitOde {
  OdeTerm explicit_part;  ///< F, which is evaluated at tₙ + c̃Δt
  OdeTerm implicit_part;  ///< G, which is evaluated at tₙ + cΔt
};

/// The state of an integration.
struct OdeState {
  double t = 0;
  std::vector<double> y;
  std::vector<double> amplitude{};  ///< the largest |yᵢ| so far
  /// Whether round-off may have been multiplied by the stiffness. That happens if G had to be
  /// evaluated outside a solve, or if Newton's method stalled just short of round-off.
  bool amplifies_round_off = false;
};

/// Thrown when Newton's method finds no value for a stage.
class NoConvergence : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Takes equal steps over `duration`, and stops early once the solution is not finite. The implicit
/// matrix may be full.
void advance(const Integrator& integrator, const SplitOde& ode, double duration, int steps,
             OdeState& state);

}  // namespace imexlab::detail
