#include "imexlab/detail/boltzmann.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/collision.hpp"
#include "maxwell_collisions.hpp"
#include "transport.hpp"

namespace imexlab::detail {
namespace {

constexpr int angles = 8;

class Boltzmann {
 public:
  explicit Boltzmann(const BoltzmannRun& run)
      : problem_(run.problem),
        space_(run.problem, run.grid.nx),
        velocities_(2, run.grid, is_sheared(run.problem)),
        width_(velocities_.size()),
        transport_(space_, run.grid.space, velocities_),
        collisions_(velocities_.nv, velocities_.nv * velocities_.dv / 2, run.B, angles),
        f_(width_ * space_.n),
        L_(f_.size()),
        Q_(width_) {
    for (int i = 0; i < space_.n; ++i) {
      eps_.push_back(run.model.eps_profile ? run.model.eps_profile(space_.x(i)) : run.model.eps);
      initial_distribution(velocities_, run.model, run.problem, space_.x(i), eps_[i], row(f_, i));
    }
  }

  void step(double time, double dt) {
    stage_ = f_;
    for (const auto& [share, node] : {std::pair{1.0, 0.0}, {1.0 / 4, 1.0}, {2.0 / 3, 0.5}}) {
      transport_(stage_, walls_at(problem_.left, problem_.right, time + node * dt), L_);
      for (int i = 0; i < space_.n; ++i) {
        collisions_(row(stage_, i), Q_);
        for (std::size_t j = 0, at = i * width_; j < width_; ++j, ++at) {
          const double euler = stage_[at] + dt * (Q_[j] / eps_[i] - L_[at]);
          stage_[at] = f_[at] + share * (euler - f_[at]);
        }
      }
    }
    f_.swap(stage_);
  }

  Moments moments(double time) {
    Moments m;
    for (int i = 0; i < space_.n; ++i) {
      if (const char* wrong = symptom(velocities_.moments(row(f_, i)).central(2), 2)) {
        throw BlowUp(time, space_.x(i), wrong);
      }
      velocities_.append_moments(space_.x(i), row(f_, i), m);
    }
    return m;
  }

 private:
  std::span<double> row(std::vector<double>& field, int i) const {
    return {&field[i * width_], width_};
  }

  const Problem& problem_;
  std::vector<double> eps_;
  SpaceGrid space_;
  VelocityGrid velocities_;
  std::size_t width_;
  Transport transport_;
  MaxwellCollisions collisions_;
  std::vector<double> f_, stage_, L_, Q_;
};

}  // namespace

std::vector<Moments> solve_boltzmann(const BoltzmannRun& run, const std::vector<double>& times) {
  Boltzmann solver(run);
  std::vector<Moments> snapshots;
  double time = 0;
  for (const double next : times) {
    const std::int64_t steps = step_count(next - time, run.dt);
    const double dt = (next - time) / static_cast<double>(steps);
    for (std::int64_t n = 1; n <= steps; ++n) {
      solver.step(time + static_cast<double>(n - 1) * dt, dt);
      if (run.progress) run.progress((time + static_cast<double>(n) * dt) / times.back());
    }
    time = next;
    snapshots.push_back(solver.moments(time));
  }
  return snapshots;
}

}  // namespace imexlab::detail
