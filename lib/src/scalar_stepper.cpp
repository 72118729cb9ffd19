#include "scalar_stepper.hpp"

#include <algorithm>

#include "imexlab/detail/collision.hpp"

namespace imexlab::detail {

ScalarStepper::ScalarStepper(const System& system)
    : system_(system),
      width_(system.velocities.size()),
      transport_(system.space, system.derivative, system.velocities),
      f_(width_ * system.space.n),
      L_(system.stages(), f_),
      K_(system.stages(), f_) {}

void ScalarStepper::add(Field& sum, double weight, const Field& term) {
  if (weight == 0) return;
  for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += weight * term[j];
}

void ScalarStepper::set_row(int node, std::span<const double> f) {
  std::copy(f.begin(), f.end(), &f_[node * width_]);
}

void ScalarStepper::set_collision_row(int node, std::span<const double> K) {
  std::copy(K.begin(), K.end(), &K_[0][node * width_]);
}

void ScalarStepper::get_row(int node, std::span<double> f) const {
  std::copy_n(&f_[node * width_], width_, f.begin());
}

void ScalarStepper::copy_state(const Stepper& other) {
  f_ = dynamic_cast<const ScalarStepper&>(other).f_;
  K_ = dynamic_cast<const ScalarStepper&>(other).K_;
}

std::optional<Failure> ScalarStepper::step(double time, double dt) {
  const std::vector<Walls> walls = system_.walls_in_step(time, dt);
  const auto& [a_tilde, b_tilde, a, b] = system_.scheme;
  const int s = system_.stages();
  for (int k = 0; k < s; ++k) {
    explicit_sum(dt, a_tilde[k], a[k], k);
    const bool needed = a[k][k] != 0 || (is_used(a, b, k) && (k > 0 || !reuses_));
    if (auto failure = collide(k, dt * a[k][k], needed)) return failure;
    if (is_used(a_tilde, b_tilde, k)) transport_(stage_, walls[k], L_[k]);
  }
  explicit_sum(dt, b_tilde, b, s);
  if (auto failure = collide(s, 0, false)) return failure;
  f_.swap(stage_);
  if (reuses_) K_.front().swap(K_.back());
  return std::nullopt;
}

/// f* = fⁿ − Δt Σ ã_kl L(f⁽ˡ⁾) + Δt Σ a_kl K_l over l < k.
void ScalarStepper::explicit_sum(double dt, const std::vector<double>& a_tilde,
                                 const std::vector<double>& a, int k) {
  stage_ = f_;
  for (int l = 0; l < k; ++l) {
    add(stage_, -dt * a_tilde[l], L_[l]);
    add(stage_, dt * a[l], K_[l]);
  }
}

std::optional<Failure> ScalarStepper::collide(int k, double dt_a, bool needed) {
  const int d = system_.velocities.dimensions;
  Field G(width_);
  for (int i = 0; i < system_.space.n; ++i) {
    const std::span<double> f(&stage_[i * width_], width_);
    const Gaussian star = system_.velocities.moments(f).central(d);
    if (const char* wrong = symptom(star, d)) return Failure{k, i, wrong};
    if (!needed) continue;
    const Relaxation r = relaxation(star, system_.model, system_.eps[i], dt_a);
    if (const char* wrong = symptom(r, d)) return Failure{k, i, wrong};
    system_.velocities.gaussian(r.target, G);
    for (std::size_t j = 0; j < width_; ++j) {
      const double K = r.rate * (G[j] - f[j]);
      K_[k][i * width_ + j] = K;
      f[j] += dt_a * K;
    }
  }
  return std::nullopt;
}

std::unique_ptr<Stepper> make_scalar_stepper(const System& system) {
  return std::make_unique<ScalarStepper>(system);
}

}  // namespace imexlab::detail
