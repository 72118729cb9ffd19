#include "imexlab/detail/system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "imexlab/detail/collision.hpp"

namespace imexlab::detail {
namespace {

bool positive(double x) { return std::isfinite(x) && x > 0; }

void validate_part(const char* part, const std::vector<std::vector<double>>& a,
                   const std::vector<double>& b, std::size_t stages, std::size_t first_zero) {
  require(a.size() == stages && b.size() == stages,
          "the {} part has {} rows and {} weights, but the scheme has {} stages", part, a.size(),
          b.size(), stages);
  for (std::size_t i = 0; i < stages; ++i) {
    require(a[i].size() == stages, "{} row {} has {} entries, not {}", part, i + 1, a[i].size(),
            stages);
    require(std::isfinite(b[i]), "{} b[{}] is not finite", part, i + 1);
    for (std::size_t j = 0; j < stages; ++j) {
      require(std::isfinite(a[i][j]), "{} a[{},{}] is not finite", part, i + 1, j + 1);
      require(j < i + first_zero || a[i][j] == 0,
              "{} a[{},{}] is not zero: the solver needs a diagonally implicit pair", part, i + 1,
              j + 1);
    }
  }
}

void validate_multistep(const Integrator& integrator) {
  const auto& [alpha, beta_tilde, beta] = integrator.multistep;
  require(alpha.size() >= 2 && beta_tilde.size() == alpha.size() && beta.size() == alpha.size(),
          "a multistep method needs three lists of weights of one length, at least 2");
  for (std::size_t j = 0; j < alpha.size(); ++j)
    require(std::isfinite(alpha[j] + beta_tilde[j] + beta[j]), "weight {} is not finite", j + 1);
  require(alpha[0] != 0, "alpha[1] is zero, so the method does not give the new level");
  require(beta_tilde[0] == 0, "explicit[1] is not zero, so the transport term is not explicit");
  require(reuses_last_collision(integrator.pair),
          "the pair that starts a multistep method must be globally stiffly accurate, of type II");
}

void validate_model(const Model& model, const Discretisation& grid) {
  const int d = model.velocity_dimensions;
  require(d >= 1 && d <= 3, "there are {} velocity dimensions; use 1, 2 or 3", d);
  require(d < 3 || grid.reduced, "three velocity dimensions need the reduced form");
  require(model.nu < 1, "nu = {} is not below 1: the viscosity p/((1 − ν)τ) would not be positive",
          model.nu);
  require(d > 1 || model.nu == 0,
          "nu = {} needs ES-BGK with two or three velocity dimensions; BGK has nu = 0", model.nu);
  require(model.nu * (d - 1) >= -1,
          "nu = {} is below {}, where the Gaussian need not exist in {} velocity dimensions",
          model.nu, -1.0 / (d - 1), d);
}

/// Passes `grid` on, so that it can stand in a member initialiser.
Discretisation validated(const Integrator& integrator, const Model& model, const Problem& problem,
                         const Discretisation& grid) {
  const ImexCoefficients& scheme = integrator.pair;
  const std::size_t stages = scheme.explicit_b.size();
  require(stages > 0, "the scheme has no stages");
  validate_part("explicit", scheme.explicit_a, scheme.explicit_b, stages, 0);
  validate_part("implicit", scheme.implicit_a, scheme.implicit_b, stages, 1);
  if (integrator.is_multistep()) validate_multistep(integrator);
  validate_model(model, grid);
  require(problem.initial || problem.distribution, "the problem has no initial data");
  require(positive(problem.x_max - problem.x_min), "the domain [{}, {}] is empty", problem.x_min,
          problem.x_max);
  require(problem.boundary == Boundary::sides || !has_walls(problem),
          "a wall or a mirror needs Boundary::sides; a domain cannot be periodic on one side only");
  (void)walls_at(problem.left, problem.right, 0);
  require(!is_sheared(problem) || model.velocity_dimensions > 1,
          "a wall that moves along itself needs two or three velocity dimensions");
  require(grid.nx >= 4, "nx = {}: at least four nodes in x are needed", grid.nx);
  require(grid.nv >= 4, "nv = {}: at least four velocities are needed", grid.nv);
  require(grid.nv <= max_velocities, "nv = {} is above the limit of {} velocities per axis",
          grid.nv, max_velocities);
  require(positive(grid.v_max), "v_max = {} is not positive", grid.v_max);
  require(grid.space != Space::fourier || problem.boundary == Boundary::periodic,
          "the Fourier derivative needs periodic ends");
  require(!problem.distribution ||
              std::max(grid.nx, 64) * std::pow(grid.nv, model.velocity_dimensions) <= 1e9,
          "nx = {} with nv = {} samples the initial f at more than the limit of 1e9 points",
          grid.nx, grid.nv);
  const double bytes = run_bytes(integrator, model, problem, grid);
  require(bytes <= max_run_bytes,
          "nx = {} with nv = {} needs {:.1f} GiB of memory, above the limit of {} GiB for a run",
          grid.nx, grid.nv, bytes / (1U << 30U), max_run_bytes / (1U << 30U));
  return grid;
}

void validate_initial_state(const Model& model, const State& state, double x) {
  require(positive(state.rho), "the initial density rho = {} at x = {:g} is not positive",
          state.rho, x);
  require(std::isfinite(state.u), "the initial velocity u at x = {:g} is not finite", x);
  require(positive(state.T), "the initial temperature T = {} at x = {:g} is not positive", state.T,
          x);
  const double tau = collision_frequency(model, state.rho, state.T);
  require(positive(tau), "the collision frequency tau = {} at x = {:g} is not positive", tau, x);
}

}  // namespace

System::System(const Integrator& integrator, Model collisions, const Problem& problem,
               const Discretisation& grid)
    : scheme(integrator.pair),
      multistep(integrator.multistep),
      model(std::move(collisions)),
      derivative(validated(integrator, model, problem, grid).space),
      space(problem, grid.nx),
      velocities(model.velocity_dimensions, grid, is_sheared(problem)),
      left(problem.left),
      right(problem.right) {
  const int explicit_stage = explicit_collision_stage(scheme);
  for (int i = 0; i < space.n; ++i) {
    const double x = space.x(i);
    const double value = model.eps_profile ? model.eps_profile(x) : model.eps;
    require(std::isfinite(value) && value >= 0, "eps = {}{}: the Knudsen number must be 0 or more",
            value, model.eps_profile ? fmt::format(" at x = {:g}", x) : "");
    require(value > 0 || explicit_stage < 0,
            "eps = 0 is not possible with this scheme: stage {} evaluates the collision term "
            "explicitly, which divides by eps",
            explicit_stage + 1);
    require(value > 0 || !integrator.is_multistep() || multistep.implicit_beta[0] != 0,
            "eps = 0 is not possible with this method: its collision term is explicit");
    require(
        value > 0 || !reuses_last_collision(scheme) || starts_near_equilibrium(problem),
        "eps = 0 is not possible with this scheme from data off equilibrium: the collision term "
        "of that data, which stage 1 needs, divides by eps");
    validate_initial_state(model, initial_state(velocities, problem, x), x);
    eps.push_back(value);
  }
}

std::vector<Walls> System::walls_in_step(double time, double dt) const {
  std::vector<Walls> walls(scheme.explicit_a.size());
  for (std::size_t k = 0; k < walls.size() && (left.T || right.T); ++k) {
    const std::vector<double>& row = scheme.explicit_a[k];
    walls[k] = walls_at(time + dt * std::accumulate(row.begin(), row.end(), 0.0));
  }
  return walls;
}

bool is_used(const std::vector<std::vector<double>>& a, const std::vector<double>& b, int stage) {
  return b[stage] != 0 || std::any_of(a.begin() + stage + 1, a.end(),
                                      [stage](const auto& row) { return row[stage] != 0; });
}

bool reuses_last_collision(const ImexCoefficients& scheme) {
  const auto& [a_tilde, b_tilde, a, b] = scheme;
  return a_tilde.back() == b_tilde && a.back() == b && b.back() != 0 &&
         std::ranges::all_of(a[0], [](double x) { return x == 0; }) && is_used(a, b, 0);
}

int explicit_collision_stage(const ImexCoefficients& scheme) {
  for (int k = reuses_last_collision(scheme) ? 1 : 0; k < std::ssize(scheme.implicit_b); ++k) {
    if (scheme.implicit_a[k][k] == 0 && is_used(scheme.implicit_a, scheme.implicit_b, k)) return k;
  }
  return -1;
}

bool runs_tuned(const Integrator& integrator, const Model& model, const Problem& problem,
                const Discretisation& grid) {
  const bool fits_shear = is_sheared(problem) && model.nu != 0 && !grid.reduced &&
                          grid.equilibrium == Equilibrium::discrete;
  return grid.kernel == Kernel::tuned && !integrator.is_multistep() && !fits_shear;
}

double run_bytes(const Integrator& integrator, const Model& model, const Problem& problem,
                 const Discretisation& grid) {
  const auto stages =
      static_cast<double>(integrator.pair.explicit_b.size() + integrator.multistep.alpha.size());
  const bool scalar = !runs_tuned(integrator, model, problem, grid);
  const bool full = model.velocity_dimensions > 1 && !grid.reduced;
  const double few_lines = model.velocity_dimensions > 1 ? (is_sheared(problem) ? 3 : 2) : 1;
  const double lines =
      full ? (scalar || is_sheared(problem) ? grid.nv : std::ceil(grid.nv / 2.0)) : few_lines;
  const double row = (grid.nv + 14.0) * lines;  // with padding to the widest vectors
  const double rows = scalar || grid.space == Space::fourier
                          ? (3.0 * stages + 7) * grid.nx
                          : 4.0 * grid.nx + 4.0 * (stages + 8) * (stages + 8);
  return sizeof(double) * (row * rows + 8.0 * grid.nx);
}

std::int64_t step_count(double duration, double dt) {
  require(positive(dt), "the time step {} is not positive", dt);
  require(duration >= 0, "cannot advance by {}, a negative time", duration);
  // The factor keeps round-off from adding a last step of no length.
  const double steps = std::ceil(duration / dt * (1 - 1e-12));
  require(steps <= max_steps, "the run needs {:.3g} time steps, above the limit of {:g}", steps,
          max_steps);
  return static_cast<std::int64_t>(steps);
}

}  // namespace imexlab::detail
