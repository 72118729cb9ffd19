// The tuned stepper against its scalar twin.
#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <limits>
#include <random>

#include "fixtures.hpp"
#include "reconstruction.hpp"
#include "tuned/subnormals.hpp"
#include "tuned/tile_operators.hpp"

using namespace imexlab;
using namespace imexlab::test;

namespace {

struct Setting {
  Model model;
  Problem problem;
  Discretisation grid;
};

std::vector<double> run(const ImexCoefficients& scheme, Setting s, Kernel kernel, int threads = 1) {
  s.grid.kernel = kernel;
  Solver solver(scheme, s.model, s.problem, s.grid, threads);
  const double dt = solver.time_step(0.3);
  solver.advance_to(8.5 * dt, dt);
  return solver.distribution();
}

std::vector<Setting> settings(double eps) {
  const Problem tube = shock_tube({1, 0, 1}, {0.5, 0.2, 0.8});
  const Model varying{.velocity_dimensions = 3,
                      .nu = -0.5,
                      .eps_profile = [eps](double x) { return eps * (1 + x); },
                      .tau = [](double rho, double T) { return rho * std::sqrt(T); }};
  const auto between = [](Side left, Side right) {
    Problem problem = acoustic_problem();
    problem.boundary = Boundary::sides;
    problem.left = std::move(left);
    problem.right = std::move(right);
    return problem;
  };
  const Side mirror{Side::Kind::specular};
  const Side warm{
      Side::Kind::wall, [](double t) { return 1.2 + t; }, {}, [](double) { return 0.7; }};
  const Side sliding{Side::Kind::wall, [](double) { return 0.9; },
                     [](double t) { return 1.5 - 9 * t; }};
  return {
      {bgk(eps), between(warm, mirror), {.nx = 21, .nv = 31, .space = Space::upwind1}},
      {es_bgk(eps), between({}, warm), {.nx = 4, .nv = 24, .v_max = 8, .space = Space::weno3}},
      {es_bgk(eps), between(sliding, warm), {.nx = 10, .nv = 26}},
      {es_bgk(eps), between(mirror, sliding), {.nx = 9, .nv = 27}},
      {{2, 0, eps},
       between(sliding, {}),
       {.nx = 7, .nv = 14, .v_max = 6, .equilibrium = Equilibrium::discrete}},
      {varying, between(sliding, sliding), {.nx = 23, .nv = 30, .reduced = true}},
      {bgk(eps), contact_problem(), {.nx = 37, .nv = 32}},
      {bgk(eps), acoustic_problem(), {.nx = 5, .nv = 27, .space = Space::upwind5}},
      {bgk(eps), tube, {.nx = 23, .nv = 35, .space = Space::weno3}},
      {es_bgk(eps), acoustic_problem(), {.nx = 13, .nv = 21, .v_max = 8}},
      {es_bgk(eps), acoustic_problem(), {.nx = 9, .nv = 22, .space = Space::fourier}},
      {es_bgk(eps), tube, {.nx = 11, .nv = 10, .v_max = 5, .equilibrium = Equilibrium::discrete}},
      {varying, tube, {.nx = 19, .nv = 30, .reduced = true}}};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(kernels_suite)

BOOST_AUTO_TEST_CASE(every_vector_target_agrees_with_the_scalar_stepper) {
  for (const double eps : {1.0, 1e-3, 1e-8, 0.0}) {
    for (const auto& scheme : {ars443(), bpr353(), ssp2_322(), heun_trapezoid()}) {
      const bool explicit_collision = scheme.implicit_b.size() == 2;
      if (explicit_collision && eps < 1e-3) continue;  // round-off grows as 1/ε
      for (const Setting& setting : settings(eps)) {
        const auto expected = run(scheme, setting, Kernel::scalar);
        for (const std::string& target : vector_targets()) {
          setenv("IMEXLAB_VECTOR_TARGET", target.c_str(), 1);
          BOOST_TEST_INFO(target << ", eps " << eps << ", nx " << setting.grid.nx);
          BOOST_TEST(distance(run(scheme, setting, Kernel::tuned), expected) < 1e-12);
          BOOST_TEST(vector_target() == target);
        }
      }
    }
  }
  unsetenv("IMEXLAB_VECTOR_TARGET");
}

BOOST_AUTO_TEST_CASE(the_shortcuts_add_no_error_over_many_steps) {
  // Hot gas runs into thin, cold gas, so the edge of the live velocities moves far.
  const Problem blast = shock_tube({1, 0, 2}, {0.1, -0.3, 0.5});
  for (const Problem& problem : {acoustic_problem(), blast}) {
    for (const auto& [scheme, eps] :
         {std::pair(ars443(), 1.0), {ars443(), 1e-6}, {bpr353(), 1e-2}}) {
      std::vector<Moments> results;
      for (const Kernel kernel : {Kernel::scalar, Kernel::tuned}) {
        Solver solver(scheme, es_bgk(eps), problem,
                      {.nx = 42, .nv = 40, .v_max = 13, .kernel = kernel});
        solver.advance_to(100 * solver.time_step(0.4), solver.time_step(0.4));
        results.push_back(solver.moments());
      }
      BOOST_TEST(distance(results[0].rho, results[1].rho) < 5e-14);
      BOOST_TEST(distance(results[0].T, results[1].T) < 5e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(only_values_below_round_off_are_dropped) {
  const Setting s{es_bgk(1e-4), contact_problem(), {.nx = 40}};
  const auto expected = run(ars443(), s, Kernel::scalar);
  const auto f = run(ars443(), s, Kernel::tuned);
  double largest = 0;
  for (std::size_t j = 0; j < f.size(); ++j) {
    if (f[j] == 0) largest = std::max(largest, std::abs(expected[j]));
  }
  BOOST_TEST(std::ranges::count(f, 0.0) > std::ssize(f) / 10);
  BOOST_TEST(largest * 400 < std::numeric_limits<double>::epsilon());  // 400 is the grid's area
}

BOOST_AUTO_TEST_CASE(linear_weights_are_taken_only_within_the_tolerance) {
  using namespace detail;
  constexpr double tolerance = 1e-12;  // far above round-off, so that the shortcuts show
  const System system(ars443(), bgk(1), contact_problem(), {.nv = 4, .v_max = 3});
  TileOperators operators(system);
  const Tiles tiles = operators.tiles(5);
  const Stencil stencil{Space::weno5, 1, Tolerances::of(tolerance), {tiles[0], tiles[1], tiles[2]},
                        {},           1};
  std::mt19937 random(1);
  const auto uniform = [&] { return std::uniform_real_distribution(-1.0, 1.0)(random); };
  double worst = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    // Noise on a ramp, each of any size, at the velocity 1.
    const double slope = std::pow(10, 4 * uniform() - 6);
    const double noise = std::pow(10, 2 * uniform() - 7);
    std::array<double, 12> u{};
    std::vector<double> row(4);
    for (int i = 0; i < 12; ++i) {
      row[2] = u[i] = slope * i + noise * uniform();
      operators.pack(row, operators.node(tiles[i / 4], i % 4));
    }
    operators.explicit_sum({tiles[3], tiles[4], {}, stencil});
    const auto face = [&](int i) { return weno5(u[i - 2], u[i - 1], u[i], u[i + 1], u[i + 2]); };
    for (int i = 4; i < 8; ++i) {
      operators.unpack(operators.node(tiles[3], i - 4), row);
      worst = std::max(worst, std::abs(row[2] - (face(i) - face(i - 1))));
    }
  }
  BOOST_TEST(worst < 2 * tolerance);
  BOOST_TEST(worst > 1e-3 * tolerance);
}

BOOST_AUTO_TEST_CASE(threads_do_not_change_a_single_bit) {
  for (Setting setting : settings(1e-3)) {
    // Smaller runs are not shared.
    setting.grid.nx = setting.model.velocity_dimensions == 2 ? 611 : 1500;
    if (setting.grid.space == Space::fourier) setting.grid.nx = 32;
    for (const auto& scheme : {ars443(), bpr353(), ssp2_322()}) {
      // The thread sanitizer does not see the loads and stores of wide vectors.
      for (const std::string& target : {vector_targets().front(), vector_targets().back()}) {
        setenv("IMEXLAB_VECTOR_TARGET", target.c_str(), 1);
        const auto expected = run(scheme, setting, Kernel::tuned);
        for (const int threads : {2, 3})
          BOOST_TEST(distance(run(scheme, setting, Kernel::tuned, threads), expected) == 0);
      }
    }
  }
  unsetenv("IMEXLAB_VECTOR_TARGET");
}

#if defined(__SSE2__) || defined(__aarch64__)
BOOST_AUTO_TEST_CASE(subnormal_numbers_are_flushed_within_a_step_only) {
  const volatile double least = std::numeric_limits<double>::min();
  volatile double half = 1;
  {
    const detail::FlushSubnormals flush;
    half = least / 2;
  }
  BOOST_TEST((half == 0));
  Solver(ars443(), bgk(1), contact_problem(), {}).step(1e-3);
  half = least / 2;
  BOOST_TEST((half > 0));
}
#endif

BOOST_AUTO_TEST_CASE(a_blow_up_keeps_the_last_state) {
  for (const Kernel kernel : {Kernel::scalar, Kernel::tuned}) {
    Solver solver(ars443(), bgk(1e-3), acoustic_problem(), {.kernel = kernel}, 2);
    const auto before = solver.distribution();
    BOOST_CHECK_THROW(solver.step(50), BlowUp);
    BOOST_TEST(solver.time() == 0);
    BOOST_TEST(distance(solver.distribution(), before) == 0);
  }
}

BOOST_AUTO_TEST_CASE(impossible_settings_are_refused) {
  const auto refused = [](const ImexCoefficients& scheme, const Model& model, Discretisation grid) {
    BOOST_CHECK_THROW(Solver(scheme, model, contact_problem(), grid), std::invalid_argument);
  };
  refused(ars443(), bgk(-1), {});
  refused(ars443(), bgk(1), {.nv = 3});
  refused(ars443(), bgk(1), {.nx = 2000000000});
  refused(ars443(), {.velocity_dimensions = 2, .nu = 1}, {});
  refused(ars443(), {.velocity_dimensions = 3}, {});
  refused(heun_trapezoid(), bgk(0), {});
  refused({{{1}}, {1}, {{1}}, {1}}, bgk(1), {});
  refused({{{0}}, {1}, {{1, 2}}, {1}}, bgk(1), {});
}

BOOST_AUTO_TEST_SUITE_END()
