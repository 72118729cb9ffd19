#include "imexlab/solver.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/require.hpp"
#include "wall_fluxes.hpp"

namespace imexlab {

using detail::require;

namespace {

/// How long the data runs through its initial layer (see Problem::settled). It is computed on 64
/// fixed nodes, since all grids of a study must settle for the same time.
double settling_time(const detail::System& system, const Problem& problem, double v_max) {
  const Model& model = system.model;
  const detail::SpaceGrid probes(problem, 64);
  double slowest = 0;
  for (int i = 0; i < probes.n; ++i) {
    const State s = initial_state(system.velocities, problem, probes.x(i));
    const double eps = model.eps_profile ? model.eps_profile(probes.x(i)) : model.eps;
    slowest = std::max(slowest, eps / detail::collision_frequency(model, s.rho, s.T));
  }
  return std::min(12 * slowest / std::min(1.0, 1 - model.nu),
                  (problem.x_max - problem.x_min) / (4 * v_max));
}

}  // namespace

BlowUp::BlowUp(double time, double x, const std::string& symptom)
    : std::runtime_error(fmt::format("{} at t = {:.6g}, x = {:.6g}", symptom, time, x)),
      time_(time),
      x_(x) {}

struct Solver::Impl {
  detail::System system;
  double v_max;
  Kernel kernel;
  int threads;
  std::unique_ptr<detail::Stepper> stepper{};
  double time = 0;
  double ahead = 0;  ///< by how much `time` is ahead of the walls' clock, while the data settles

  void make_stepper() {
    if (!system.multistep.alpha.empty()) {
      stepper = detail::make_multistep_stepper(system);
    } else if (kernel == Kernel::scalar) {
      stepper = detail::make_scalar_stepper(system);
    } else {
      stepper = detail::make_tuned_stepper(system, threads);
    }
  }

  /// Calls visit(node, row of f) from left to right.
  template <class Visit>
  void for_each_row(Visit visit) const {
    std::vector<double> f(system.velocities.size());
    for (int i = 0; i < system.space.n; ++i) {
      stepper->get_row(i, f);
      visit(i, f);
    }
  }
};

Solver::Solver(const ImexCoefficients& scheme, const Model& model, const Problem& problem,
               const Discretisation& grid, int threads)
    : Solver(scheme, MultistepWeights{}, model, problem, grid, threads) {}

Solver::Solver(const ImexCoefficients& start, const MultistepWeights& weights, const Model& model,
               const Problem& problem, const Discretisation& grid, int threads)
    : impl_(std::make_unique<Impl>(Impl{{{start, weights}, model, problem, grid},
                                        grid.v_max,
                                        detail::runs_tuned({start, weights}, model, problem, grid)
                                            ? Kernel::tuned
                                            : Kernel::scalar,
                                        threads})) {
  require(threads >= 1, "threads = {}: at least one is needed", threads);
  const detail::System& system = impl_->system;
  const int d = model.velocity_dimensions;
  impl_->make_stepper();
  const bool reuses = detail::reuses_last_collision(start);
  std::vector<double> f(system.velocities.size()), K(f.size());
  for (int i = 0; i < grid.nx; ++i) {
    const double x = system.space.x(i);
    initial_distribution(system.velocities, model, problem, x, system.eps[i], f);
    if (symptom(system.velocities.moments(f).central(d), d) != nullptr) {
      const State state = initial_state(system.velocities, problem, x);
      throw BlowUp(0, x,
                   fmt::format("{} velocities on ±{:g} cannot hold the initial state u = {:g}, "
                               "T = {:g}",
                               grid.nv, grid.v_max, state.u, state.T));
    }
    impl_->stepper->set_row(i, f);
    if (!reuses) continue;
    initial_collision(system.velocities, model, problem, x, system.eps[i], f, K);
    impl_->stepper->set_collision_row(i, K);
  }
  if (!problem.settled) return;
  const double layer = settling_time(system, problem, grid.v_max);
  impl_->ahead = layer;
  if (layer > 0) advance_to(layer, std::min(layer / 60, time_step(0.2)));
  impl_->time = impl_->ahead = 0;
}

Solver::Solver(const Solver& other)
    : impl_(
          std::make_unique<Impl>(Impl{other.impl_->system, other.impl_->v_max, other.impl_->kernel,
                                      other.impl_->threads, nullptr, other.impl_->time})) {
  impl_->make_stepper();
  impl_->stepper->copy_state(*other.impl_->stepper);
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

double Solver::time_step(double cfl) const { return cfl * impl_->system.space.dx / impl_->v_max; }

double Solver::time() const { return impl_->time; }

void Solver::step(double dt) {
  require(std::isfinite(dt) && dt > 0, "the time step {} is not positive", dt);
  if (const auto failure = impl_->stepper->step(impl_->time - impl_->ahead, dt)) {
    throw BlowUp(impl_->time + dt, impl_->system.space.x(failure->node), failure->symptom);
  }
  impl_->time += dt;
}

void Solver::advance_to(double t, double dt, const std::function<void()>& after_step) {
  const double start = impl_->time;
  const std::int64_t steps = detail::step_count(t - start, dt);
  for (std::int64_t n = 1; n <= steps; ++n) {
    step(n < steps ? dt : t - impl_->time);
    impl_->time = n < steps ? start + static_cast<double>(n) * dt : t;
    if (after_step) after_step();
  }
}

Moments Solver::moments() const {
  const detail::System& system = impl_->system;
  Moments m;
  impl_->for_each_row([&](int i, std::span<const double> f) {
    system.velocities.append_moments(system.space.x(i), f, m);
  });
  return m;
}

std::vector<double> Solver::distribution() const {
  std::vector<double> all;
  all.reserve(static_cast<std::size_t>(impl_->system.space.n) * impl_->system.velocities.size());
  impl_->for_each_row(
      [&](int, std::span<const double> f) { all.insert(all.end(), f.begin(), f.end()); });
  return all;
}

std::array<EndFluxes, 2> Solver::end_fluxes() const {
  require(!impl_->system.space.periodic, "a periodic domain has no ends");
  return detail::end_fluxes(impl_->system, *impl_->stepper, impl_->time);
}

double Solver::distance_to_equilibrium() const {
  const auto& velocities = impl_->system.velocities;
  std::vector<double> M(velocities.size());
  double distance = 0;
  double mass = 0;
  impl_->for_each_row([&](int, std::span<const double> f) {
    const detail::Gaussian g = velocities.moments(f).central(velocities.dimensions);
    const double T = g.temperature(velocities.dimensions);
    velocities.gaussian({g.rho, g.u, T, T, g.drift}, M);
    for (std::size_t j = 0; j < M.size(); ++j) M[j] = std::abs(f[j] - M[j]);
    distance += velocities.moments(M).mass;
    mass += g.rho;
  });
  return distance / mass;
}

}  // namespace imexlab
