// Each discretisation shows its order p, and not p + 1.
#include <boost/test/unit_test.hpp>
#include <numbers>

#include "fixtures.hpp"

using namespace imexlab;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(design_order_suite)

BOOST_AUTO_TEST_CASE(in_time) {
  for (const auto& [pair, order] :
       {std::pair{ars443(), 3}, {ssp2_322(), 2}, {heun_trapezoid(), 2}}) {
    for (const Model& model : {bgk(1), es_bgk(1)}) {
      const auto run = [&, scheme = pair](int steps) {
        Solver solver(scheme, model, acoustic_problem(), {.nx = 12, .space = Space::fourier});
        solver.advance_to(0.1, 0.1 / steps);
        return solver.moments().rho;
      };
      BOOST_TEST(std::abs(observed_order(run, 40) - order) < 0.05);
    }
  }
}

BOOST_AUTO_TEST_CASE(in_space) {
  // While Δx²|∂ₓf|² falls through WENO's ε = 1e-6 the weights change, and so does the error
  // constant. A small wave stays below it on all grids.
  const Problem ripple{
      .initial = [](double x) { return State{1 + 1e-4 * std::sin(std::numbers::pi * x), 1, 1}; }};
  const auto order = [](Space space, const Problem& problem) {
    return observed_order(
        [&](int nx) {
          Solver solver(ars443(), bgk(1), problem, {.nx = nx, .space = space});
          solver.advance_to(0.05, 5e-5);
          return solver.moments().rho;
        },
        40);
  };
  BOOST_TEST(std::abs(order(Space::weno5, ripple) - 5) < 0.1);
  BOOST_TEST(std::abs(order(Space::upwind5, contact_problem()) - 5) < 0.1);
  BOOST_TEST(std::abs(order(Space::weno3, ripple) - 3) < 0.1);
}

BOOST_AUTO_TEST_CASE(free_streaming_is_exact_with_the_fourier_derivative) {
  // Without collisions ρ = 1 + a·exp(−π²Tt²/2)·sin π(x − ut).
  using std::numbers::pi;
  const Problem wave{.initial = [](double x) { return State{1 + 0.2 * std::sin(pi * x), 1, 1}; }};
  for (const int nx : {8, 9}) {
    Solver solver(ars443(), bgk(1e30), wave, {.nx = nx, .nv = 48, .space = Space::fourier});
    solver.advance_to(0.2, 5e-5);
    const Moments m = solver.moments();
    for (int i = 0; i < nx; ++i) {
      const double exact = 1 + 0.2 * std::exp(-pi * pi * 0.02) * std::sin(pi * (m.x[i] - 0.2));
      BOOST_TEST(std::abs(m.rho[i] - exact) < 1e-11);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
