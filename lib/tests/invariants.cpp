// What the equations keep or fix: conserved totals, equilibria, and the Chapman–Enskog term.
#include <boost/test/unit_test.hpp>
#include <numbers>

#include "fixtures.hpp"

using namespace imexlab;
using namespace imexlab::test;

namespace {

/// The largest change in the mean mass, momentum and energy over a run.
double drift(const ImexCoefficients& scheme, const Model& model, const Discretisation& grid) {
  Solver solver(scheme, model, acoustic_problem(), grid);
  const auto totals = [&] {
    const Moments m = solver.moments();
    std::vector<double> sum(3);
    for (int i = 0; i < grid.nx; ++i) {
      sum[0] += m.rho[i] / grid.nx;
      sum[1] += m.rho[i] * m.u[i] / grid.nx;
      sum[2] += m.rho[i] * (m.u[i] * m.u[i] + model.velocity_dimensions * m.T[i]) / (2 * grid.nx);
    }
    return sum;
  };
  const auto before = totals();
  solver.advance_to(0.1, solver.time_step(0.5));
  return distance(totals(), before);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(invariants_suite)

BOOST_AUTO_TEST_CASE(mass_momentum_and_energy_are_conserved) {
  for (const double eps : {1.0, 1e-3, 0.0}) {
    for (const auto& scheme : {ars443(), ssp2_322()}) {
      BOOST_TEST(drift(scheme, bgk(eps), {.nx = 24, .nv = 48, .v_max = 11}) < 1e-13);
      BOOST_TEST(drift(scheme, es_bgk(eps), {.nx = 24, .nv = 48, .v_max = 11}) < 1e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(only_the_discrete_equilibrium_conserves_on_a_coarse_grid) {
  for (const Model& model : {bgk(1e-4), es_bgk(1e-4)}) {
    Discretisation grid{.nx = 24, .nv = 8, .v_max = 5};
    BOOST_TEST(drift(ars443(), model, grid) > 1e-5);
    grid.equilibrium = Equilibrium::discrete;
    BOOST_TEST(drift(ars443(), model, grid) < 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(a_uniform_maxwellian_stays_put) {
  for (const Boundary boundary : {Boundary::periodic, Boundary::free_flow}) {
    for (const double eps : {1.0, 1e-6, 0.0}) {
      const Problem uniform{.boundary = boundary,
                            .initial = [](double) { return State{1.3, 0.4, 0.9}; }};
      Solver solver(ars443(), es_bgk(eps), uniform, {.nx = 10, .nv = 44});
      const auto before = solver.distribution();
      solver.advance_to(0.5, solver.time_step(0.9));
      BOOST_TEST(distance(solver.distribution(), before) < 1e-13);
      BOOST_TEST(solver.distance_to_equilibrium() < 1e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(prepared_data_carries_the_navier_stokes_fluxes) {
  const double eps = 1e-2;
  const double nu = -0.5;
  const double tau = 2;
  const Problem problem = acoustic_problem();
  for (const auto& [d, reduced] : {std::pair{2, false}, {2, true}, {3, true}}) {
    const Model model{.velocity_dimensions = d, .nu = nu, .eps = eps, .tau = [tau](double, double) {
                        return tau;
                      }};
    const Moments m =
        Solver(ars443(), model, problem, {.nx = 8, .nv = 50, .v_max = 12, .reduced = reduced})
            .moments();
    for (int i = 0; i < 8; ++i) {
      const State s = problem.initial(m.x[i]);
      const State slope = problem.gradient(m.x[i]);
      const double mu = s.rho * s.T / ((1 - nu) * tau);
      const double kappa = (d + 2) * s.rho * s.T / (2 * tau);
      BOOST_TEST(std::abs(m.T[i] - s.T) < 1e-13);
      BOOST_TEST(std::abs(m.stress[i] + eps * mu * (2 - 2.0 / d) * slope.u) < 1e-13);
      BOOST_TEST(std::abs(m.heat_flux[i] + eps * kappa * slope.T) < 1e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_euler_limit_carries_the_contact_wave_unchanged) {
  for (const auto& scheme : {ars443(), ssp2_322()}) {
    Solver solver(scheme, es_bgk(0), contact_problem(),
                  {.nx = 32, .nv = 44, .space = Space::fourier});
    solver.advance_to(0.25, 2.5e-4);
    const Moments m = solver.moments();
    for (int i = 0; i < 32; ++i) {
      const double rho = 1 + 0.2 * std::sin(std::numbers::pi * (m.x[i] - 0.25));
      BOOST_TEST(std::abs(m.rho[i] - rho) < 1e-6);
      BOOST_TEST(std::abs(m.u[i] - 1) < 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_reduced_form_matches_the_full_grid_with_a_linear_derivative) {
  const auto run = [](bool reduced) {
    Solver solver(ars443(), es_bgk(0.1), acoustic_problem(),
                  {.nx = 20, .nv = 48, .space = Space::upwind5, .reduced = reduced});
    solver.advance_to(0.1, solver.time_step(0.9));
    return solver.moments();
  };
  const Moments full = run(false);
  const Moments reduced = run(true);
  BOOST_TEST(distance(full.rho, reduced.rho) < 1e-12);
  BOOST_TEST(distance(full.stress, reduced.stress) < 1e-12);
  BOOST_TEST(distance(full.heat_flux, reduced.heat_flux) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
