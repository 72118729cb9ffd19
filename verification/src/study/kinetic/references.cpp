// The solutions that a case's runs are compared with.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/euler_riemann.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/solutions.hpp"

namespace imexlab::detail {
namespace {

/// A Boltzmann run of more cells times steps would take hours.
constexpr double most_boltzmann_work = 5e10;

Later<CaseSolution> from_job(CaseSolution solution, const Job& job, const Case& problem,
                             Executor& executor) {
  return [solution, record = executor.submit(job), times = problem.times]() mutable {
    solution.read(record(), times);
    return solution;
  };
}

/// The setup for a fluid solver, on a finer grid. A given f is replaced by its moments.
Setup fluid_setup(Setup setup, int refinement) {
  require(!has_walls(setup.problem), "the fluid solvers have no walls; `resolved` has");
  setup.grid.nx *= refinement;
  setup.cfl = std::min(setup.cfl, 0.5);  // of the linear limit, which WENO does not bear at a jump
  if (setup.grid.space == Space::upwind1) setup.grid.space = Space::weno5;
  if (!setup.problem.distribution) return setup;
  setup.problem.initial = [velocities = VelocityGrid(setup.model.velocity_dimensions, setup.grid),
                           given = setup.problem](double x) {
    return initial_state(velocities, given, x);
  };
  return setup;
}

/// The exact Euler solution of the Riemann problem on the whole line, which free-flow boundaries
/// imitate.
CaseSolution exact_euler(const Case& problem, const Setup& setup, double eps) {
  const auto& [left, right, jump] = *problem.riemann;
  const EulerRiemann exact(left, right, 1 + 2.0 / setup.model.velocity_dimensions);
  CaseSolution solution{"Euler, exact", eps, setup.grid.nx, problem.times};
  solution.has_fluxes = false;
  solution.exact = [exact, jump = jump](const std::vector<double>& x, double t) {
    Moments m{x, {}, {}, {}, std::vector<double>(x.size()), std::vector<double>(x.size())};
    for (const double place : x) {
      const State s = exact((place - jump) / t);
      m.rho.push_back(s.rho);
      m.u.push_back(s.u);
      m.T.push_back(s.T);
    }
    return m;
  };
  const SpaceGrid space(setup.problem, std::clamp(2 * setup.grid.nx, 400, 4000));
  std::vector<double> x(space.n);
  for (int i = 0; i < space.n; ++i) x[i] = space.x(i);
  for (const double t : problem.times) solution.profiles.push_back(solution.exact(x, t));
  return solution;
}

/// Maxwell molecules with the kernel B have μ = T/(πB), and the model has μ = ρT/((1 − ν)τ).
Job matching_boltzmann_job(Setup setup, const std::vector<double>& times,
                           std::vector<std::string>& warnings) {
  const Model& model = setup.model;
  require(model.velocity_dimensions == 2,
          R"(the Boltzmann solver has two velocity dimensions; set "velocity_dimensions" to 2)");
  require(setup.grid.nv % 2 == 0, "the Boltzmann solver needs an even nv");
  setup.grid.reduced = false;
  const VelocityGrid velocities(2, setup.grid);
  const SpaceGrid space(setup.problem, setup.grid.nx);
  std::vector<double> kernels;
  double B = 0;
  double stiffest = 0;  // ρ/ε
  for (int i = 0; i < space.n; ++i) {
    const State s = initial_state(velocities, setup.problem, space.x(i));
    kernels.push_back((1 - model.nu) * collision_frequency(model, s.rho, s.T) /
                      (std::numbers::pi * s.rho));
    B += kernels.back() / space.n;
    stiffest =
        std::max(stiffest, s.rho / (model.eps_profile ? model.eps_profile(space.x(i)) : model.eps));
  }
  B = std::stod(fmt::format("{:.12g}", B));
  const auto warn = [&](const std::string& text) {
    if (std::ranges::count(warnings, text) == 0) warnings.push_back(text);
  };
  const double doubled = collision_frequency(model, 2, 1.5) / collision_frequency(model, 1, 1);
  if (std::abs(doubled - 2) > 1e-9) {
    warn(
        fmt::format("τ is not proportional to ρ, so the Boltzmann reference, with the kernel B = "
                    "{}, has the model's viscosity only on average.",
                    brief(B, 4)));
  }
  if (model.nu != -1) {
    warn(
        "The Boltzmann reference has the Prandtl number 1/2, which the model has only with "
        "ν = −1.");
  }
  // Its steps are explicit, and collisions deplete f at the rate 2πBρ/ε.
  const double longest = 0.6 / (2 * std::numbers::pi * B * stiffest);
  setup.cfl = std::min(setup.cfl, setup.grid.space == Space::fourier ? 0.5 : 0.9);
  const double dt = std::min(time_step(setup), longest);
  require(times.back() / dt * space.n * velocities.size() <= most_boltzmann_work,
          "the Boltzmann solver is explicit, and would take hours; raise ε, or lower nx or nv");
  return boltzmann_job(setup, B, dt, times);
}

}  // namespace

Later<CaseSolution> submit_reference(const Case& problem, Reference reference, double eps,
                                     Executor& executor, std::vector<std::string>& warnings) {
  const int nx = std::ranges::max(problem.nx);
  if (reference == Reference::resolved) {
    // A factor of 3 keeps the nodes, also if they are centred. The second scheme is for ε = 0.
    const bool divides = eps == 0 && !starts_near_equilibrium(problem.setup.problem);
    const CheckedScheme scheme(
        *std::ranges::find(catalogue(), divides ? "si-imex-443" : "ua3-layer", &Tableau::id));
    Case fine = problem;
    fine.history = false;
    fine.setup.cfl =
        std::min(run_of(problem, scheme, eps, nx).setup.cfl, default_cfl(problem.setup.grid.space));
    fine.dt.reset();
    if (fine.setup.grid.space == Space::upwind1) fine.setup.grid.space = Space::weno5;
    return from_job({"resolved", eps, 3 * nx}, kinetic_job(run_of(fine, scheme, eps, 3 * nx)),
                    problem, executor);
  }
  require(!problem.setup.problem.settled, "it cannot start from settled data; `resolved` can");
  Setup setup = with_eps(problem.setup, eps);
  setup.grid.nx = nx;
  if (reference == Reference::boltzmann) {
    return from_job({"Boltzmann", eps, nx}, matching_boltzmann_job(setup, problem.times, warnings),
                    problem, executor);
  }
  if (reference == Reference::navier_stokes) {
    return from_job({"Navier–Stokes", eps, 2 * nx},
                    navier_stokes_job(fluid_setup(setup, 2), problem.times), problem, executor);
  }
  setup.model.eps_profile = {};
  setup.model.eps = 0;
  const Setup fluid = fluid_setup(setup, 3);
  if (problem.riemann && setup.problem.boundary != Boundary::periodic &&
      problem.riemann->jump > setup.problem.x_min && problem.riemann->jump < setup.problem.x_max)
    return [solution = exact_euler(problem, setup, eps)] { return solution; };
  return from_job({.name = "Euler", .eps = eps, .nx = 3 * nx, .has_fluxes = false},
                  navier_stokes_job(fluid, problem.times), problem, executor);
}

}  // namespace imexlab::detail
