// Walls, against conservation, symmetry, and solutions of the linearised equation.
#include <boost/test/unit_test.hpp>
#include <numbers>
#include <numeric>

#include "fixtures.hpp"

using namespace imexlab;
using namespace imexlab::test;

namespace {

Side wall(double T, double u2 = 0, double accommodation = 1) {
  Side side{Side::Kind::wall, [=](double) { return T; }, {}, [=](double) { return accommodation; }};
  if (u2 != 0) side.u2 = [=](double) { return u2; };
  return side;
}

Problem between(Side left, Side right, State gas = {}) {
  return {.x_max = 1,
          .boundary = Boundary::sides,
          .initial = [=](double) { return gas; },
          .left = std::move(left),
          .right = std::move(right)};
}

/// On the left wall, per unit of j = ρ√(T/2π), at the rarefaction δ = 1/(ε√2).
EndFluxes steady_fluxes(const Problem& problem, Model model, double delta, Discretisation grid) {
  model.eps = 1 / (delta * std::numbers::sqrt2);
  Solver solver(ars443(), model, problem, grid);
  solver.advance_to(8 + 1.2 * delta, solver.time_step(0.9));
  const EndFluxes left = solver.end_fluxes()[0];
  const double j = 1 / std::sqrt(2 * std::numbers::pi);
  return {left.mass_flux / j, left.pressure, left.shear_stress / j, left.heat_flux / j};
}

double mass_of(const Solver& solver) {
  const std::vector<double> rho = solver.moments().rho;
  return std::accumulate(rho.begin(), rho.end(), 0.0) / static_cast<double>(rho.size());
}

constexpr Discretisation fine{.nx = 40, .nv = 96, .v_max = 7, .reduced = true};

}  // namespace

BOOST_AUTO_TEST_SUITE(walls_suite)

// From the eigenmodes of the linearised BGK equation, by an independent program.
BOOST_AUTO_TEST_CASE(couette_and_fourier_flow_have_the_fluxes_of_linear_theory) {
  const auto half_a_percent = boost::test_tools::tolerance(0.005);
  for (const auto& [delta, couette, fourier] :
       {std::tuple{0.1, 0.925797, std::array{0.944518, 0.938280, 0.935159}},
        {1.0, 0.600729, std::array{0.680618, 0.654162, 0.640853}},
        {5.0, 0.252246, std::array{0.330702, 0.304959, 0.291918}},
        {10.0, 0.147312, std::array{0.203672, 0.185153, 0.175788}}}) {
    const EndFluxes sheared =
        steady_fluxes(between(wall(1, 0.01), wall(1, -0.01)), {3}, delta, fine);
    BOOST_TEST(sheared.shear_stress / 0.02 == couette, half_a_percent);
    for (int d = 1; d <= 3; ++d) {
      const EndFluxes heated = steady_fluxes(between(wall(1.01), wall(0.99)), {d}, delta, fine);
      BOOST_TEST(heated.heat_flux / (0.01 * (d + 1)) == fourier.at(d - 1), half_a_percent);
      BOOST_TEST(std::abs(heated.mass_flux) < 1e-15);
    }
  }
}

BOOST_AUTO_TEST_CASE(without_collisions_partial_accommodation_passes_its_share) {
  // Two walls with the accommodation α pass α/(2 − α) of what diffuse ones do.
  Solver solver(ars443(), {.velocity_dimensions = 2, .eps = 1e9},
                between(wall(1, 0.01, 0.6), wall(1, -0.01, 0.6)),
                {.nx = 8, .nv = 64, .v_max = 6, .reduced = true});
  solver.advance_to(100, solver.time_step(0.9));
  BOOST_TEST(
      solver.end_fluxes()[1].shear_stress * std::sqrt(2 * std::numbers::pi) == 0.02 * 0.6 / 1.4,
      boost::test_tools::tolerance(0.003));
}

BOOST_AUTO_TEST_CASE(the_full_grid_agrees_with_the_reduced_form) {
  const auto run = [](bool reduced) {
    Solver solver(ars443(), es_bgk(0.05), between(wall(1.2, 0.8), wall(1, -0.3, 0.5)),
                  {.nx = 12, .nv = 40, .space = Space::upwind5, .reduced = reduced});
    solver.advance_to(0.3, solver.time_step(0.5));
    return solver.moments();
  };
  const Moments full = run(false), reduced = run(true);
  BOOST_TEST(std::abs(full.shear_stress[1]) > 0.01);
  for (const auto field :
       {&Moments::rho, &Moments::T, &Moments::u2, &Moments::shear_stress, &Moments::heat_flux})
    BOOST_TEST(distance(full.*field, reduced.*field) < 1e-9);
}

BOOST_AUTO_TEST_CASE(near_the_continuum_es_bgk_shows_its_prandtl_number) {
  // Between sliding walls, friction heats the gas: κT″ = −μ(u₂′)², so T + Pr·u₂²/(2c_p) is
  // constant.
  for (const double nu : {0.0, -0.5}) {
    Solver solver(ars443(), {3, nu, 0.02}, between(wall(1, 0.2), wall(1, -0.2)),
                  {.nx = 40, .nv = 32, .v_max = 8, .reduced = true});
    solver.advance_to(60, solver.time_step(0.9));
    const Moments m = solver.moments();
    const double prandtl = 5 * (m.T[19] - m.T[10]) / (m.u2[10] * m.u2[10] - m.u2[19] * m.u2[19]);
    BOOST_TEST(prandtl == 1 / (1 - nu), boost::test_tools::tolerance(0.01));
  }
}

BOOST_AUTO_TEST_CASE(mass_is_conserved_and_a_gas_at_the_walls_temperature_stays_at_rest) {
  Side restless = wall(1, 0, 0.8);
  restless.T = [](double t) { return 1.3 + 0.3 * std::sin(9 * t); };
  restless.u2 = [](double t) { return std::cos(5 * t); };
  for (const bool reduced : {false, true}) {
    for (const Space space : {Space::weno5, Space::weno3, Space::upwind5, Space::upwind1}) {
      const Discretisation grid{17, 16, 7, space, Equilibrium::discrete, reduced};
      Solver driven(bpr353(), es_bgk(0.01), between(restless, {Side::Kind::specular}, {1, 0.4, 1}),
                    grid);
      driven.advance_to(0.4, driven.time_step(0.5));
      BOOST_TEST(std::abs(mass_of(driven) - 1) < 1e-14);
      Solver still(ars443(), es_bgk(0.01), between(wall(0.8), wall(0.8, 0, 0.3), {2, 0, 0.8}),
                   grid);
      const std::vector<double> start = still.distribution();
      still.advance_to(0.4, still.time_step(0.9));
      BOOST_TEST(distance(still.distribution(), start) < 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(two_mirrors_give_half_of_a_symmetric_periodic_flow) {
  Problem half = between({Side::Kind::specular}, {Side::Kind::specular});
  half.initial = [](double x) {
    return State{1 + 0.3 * std::cos(std::numbers::pi * x), 0.4 * std::sin(std::numbers::pi * x), 1};
  };
  Solver mirrored(ars443(), bgk(0.1), half, {.nx = 15});
  Solver periodic(ars443(), bgk(0.1), {.initial = half.initial, .centred = true}, {.nx = 30});
  for (Solver* solver : {&mirrored, &periodic}) solver->advance_to(0.5, 0.005);
  std::vector<double> f = periodic.distribution();
  f.resize(f.size() / 2);
  BOOST_TEST(distance(mirrored.distribution(), f) < 1e-14);
}

BOOST_AUTO_TEST_CASE(a_wall_that_changes_is_taken_at_the_time_of_each_stage) {
  Side warming = wall(1);
  warming.T = [](double t) { return 1 + t * t; };
  const auto run = [&](int steps) {
    Solver solver(ars443(), bgk(1), between(warming, wall(1)), {.nx = 8, .space = Space::upwind5});
    solver.advance_to(0.4, 0.4 / steps);
    return solver.moments().T;
  };
  BOOST_TEST(std::abs(observed_order(run, 80) - 3) < 0.1);
}

BOOST_AUTO_TEST_CASE(threads_do_not_change_a_run_with_walls) {
  const auto run = [](int threads) {
    Solver solver(ars443(), es_bgk(0.1), between(wall(1.2, 0.3), wall(1), {1, 0.2, 1}), {.nx = 101},
                  threads);
    solver.advance_to(0.01, solver.time_step(0.9));
    return solver.distribution();
  };
  BOOST_TEST(distance(run(1), run(3)) == 0);
}

BOOST_AUTO_TEST_CASE(a_wall_that_makes_no_sense_is_refused) {
  Problem periodic = between(wall(1), {});
  periodic.boundary = Boundary::periodic;
  for (const Problem& problem :
       {periodic, between(wall(0), {}), between({}, wall(1, 0, 1.1)), between(wall(1, 0.1), {})})
    BOOST_CHECK_THROW(Solver(ars443(), bgk(1), problem, {}), std::invalid_argument);
}

BOOST_AUTO_TEST_SUITE_END()
