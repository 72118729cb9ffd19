// Σαⱼfⁿ⁺¹⁻ʲ = Δt Σ(−β̃ⱼL + βⱼK)ⁿ⁺¹⁻ʲ. The weights hold for equal steps only, so the system's pair
// takes the first steps of each length.
#include <cmath>
#include <deque>

#include "scalar_stepper.hpp"

namespace imexlab::detail {
namespace {

class MultistepStepper final : public ScalarStepper {
 public:
  using ScalarStepper::ScalarStepper;

  void copy_state(const Stepper& other) override {
    ScalarStepper::copy_state(other);
    past_ = dynamic_cast<const MultistepStepper&>(other).past_;
    dt_ = dynamic_cast<const MultistepStepper&>(other).dt_;
  }

  /// Between steps, K_[0] is the collision term of f_.
  std::optional<Failure> step(double time, double dt) override {
    const std::size_t steps = system_.multistep.alpha.size() - 1;
    if (std::abs(dt - dt_) > 1e-6 * dt) past_.clear();
    if (past_.empty()) dt_ = dt;
    past_.push_front({f_, f_, K_[0]});
    transport_(f_, system_.walls_at(time), past_[0].L);
    if (auto failure = past_.size() < steps ? ScalarStepper::step(time, dt) : combine(dt)) {
      past_.pop_front();
      return failure;
    }
    if (past_.size() == steps) past_.pop_back();
    return std::nullopt;
  }

 private:
  struct PastLevel {
    Field f, L, K;
  };

  /// As Σαⱼ = 0, the sum is formed from differences to fⁿ, which lose less to rounding.
  std::optional<Failure> combine(double dt) {
    const auto& [alpha, beta_tilde, beta] = system_.multistep;
    stage_.assign(f_.size(), 0);
    double sum = alpha[0];
    for (std::size_t j = 1; j < alpha.size(); ++j) {
      const PastLevel& level = past_[j - 1];
      for (std::size_t m = 0; m < f_.size(); ++m)
        stage_[m] -= alpha[j] / alpha[0] * (level.f[m] - f_[m]);
      add(stage_, -dt * beta_tilde[j] / alpha[0], level.L);
      add(stage_, dt * beta[j] / alpha[0], level.K);
      sum += alpha[j];
    }
    add(stage_, std::abs(sum / alpha[0]) < 1e-14 ? 1 : 1 - sum / alpha[0], f_);
    if (auto failure = collide(1, dt * beta[0] / alpha[0], true)) return failure;
    f_.swap(stage_);
    K_[0].swap(K_[1]);
    return std::nullopt;
  }

  std::deque<PastLevel> past_;  ///< the newest first
  double dt_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_multistep_stepper(const System& system) {
  return std::make_unique<MultistepStepper>(system);
}

}  // namespace imexlab::detail
