// Σαⱼyₙ₊₁₋ⱼ = Δt Σ(β̃ⱼF + βⱼG)ₙ₊₁₋ⱼ, after the first steps by a Runge–Kutta scheme.
#include <fmt/format.h>

#include <deque>
#include <numeric>

#include "ode/newton.hpp"
#include "ode/steps.hpp"

namespace imexlab::detail {
namespace {

class OdeMultistep {
 public:
  OdeMultistep(MultistepWeights weights, SplitOde ode, OdeState& state, double dt)
      : weights_(std::move(weights)), ode_(std::move(ode)), state_(state), dt_(dt) {}

  /// Keeps the present level. Its G is evaluated, unless a solve has just given it.
  void remember() {
    PastLevel& level = past_.emplace_front(PastLevel{state_.y, state_.y, G_});
    ode_.explicit_part.evaluate(state_.t, level.y, level.F);
    if (G_.empty()) {
      level.G.resize(level.y.size());
      ode_.implicit_part.evaluate(state_.t, level.y, level.G);
    }
    past_.resize(std::min(past_.size(), weights_.alpha.size() - 1));
  }

  /// As Σαⱼ = 0, the sum is formed from differences to yₙ, which lose less to rounding.
  void step() {
    const auto& [alpha, beta_tilde, beta] = weights_;
    const std::vector<double>& y = state_.y;
    std::vector<double> r(y.size());
    for (std::size_t j = 1; j < alpha.size(); ++j) {
      const PastLevel& level = past_[j - 1];
      for (std::size_t i = 0; i < r.size(); ++i) r[i] -= alpha[j] / alpha[0] * (level.y[i] - y[i]);
      add_multiple(r, dt_ * beta_tilde[j] / alpha[0], level.F);
      add_multiple(r, dt_ * beta[j] / alpha[0], level.G);
    }
    const double defect = std::accumulate(alpha.begin(), alpha.end(), 0.0) / alpha[0];
    add_multiple(r, std::abs(defect) < 1e-14 ? 1 : 1 - defect, y);
    if (beta[0] == 0 || !std::isfinite(std::accumulate(r.begin(), r.end(), 0.0))) {
      state_.y = r;
    } else {
      solve(r, dt_ * beta[0] / alpha[0]);
    }
  }

 private:
  struct PastLevel {
    std::vector<double> y, F, G;
  };

  /// y = r + h·G(y). G is taken from this equation, since evaluating it would multiply the rounding
  /// of y by the stiffness.
  void solve(const std::vector<double>& r, double h) {
    const auto map = [&](std::span<const double> Y, std::span<double> Phi) {
      ode_.implicit_part.evaluate(state_.t + dt_, Y, Phi);
      for (double& value : Phi) value *= h;
    };
    const Newton::Outcome outcome = newton_.solve(map, r, state_.amplitude, state_.y);
    if (outcome == Newton::Outcome::failed) {
      throw NoConvergence(
          fmt::format("Newton's method does not converge in the step from t = {:.6g}", state_.t));
    }
    if (outcome == Newton::Outcome::stalled) state_.amplifies_round_off = true;
    G_.resize(r.size());
    for (std::size_t i = 0; i < r.size(); ++i) G_[i] = (state_.y[i] - r[i]) / h;
  }

  MultistepWeights weights_;
  SplitOde ode_;
  OdeState& state_;
  double dt_;
  Newton newton_{static_cast<int>(state_.y.size()), ode_.implicit_part.bandwidth};
  std::deque<PastLevel> past_;  ///< the newest first
  std::vector<double> G_;       ///< of the last solve
};

}  // namespace

void advance_multistep(const Integrator& integrator, const SplitOde& ode, double duration,
                       int steps, OdeState& state) {
  const MultistepWeights& weights = integrator.multistep;
  const bool single = weights.explicit_beta == weights.implicit_beta;
  const double dt = duration / steps;
  OdeMultistep stepper(weights, single ? as_one_term(ode) : ode, state, dt);
  const double start = state.t;
  for (int n = 1; observe(state) && n <= steps; ++n) {
    stepper.remember();
    if (n <= integrator.starting_steps()) {
      advance_runge_kutta(integrator.pair, ode, dt, 1, state);
    } else {
      stepper.step();
    }
    state.t = start + duration * n / steps;
  }
}

}  // namespace imexlab::detail
