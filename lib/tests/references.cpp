// The reference solvers, each on a known solution and at its design order.
#include <boost/test/unit_test.hpp>
#include <complex>
#include <numbers>

#include "fixtures.hpp"
#include "imexlab/detail/boltzmann.hpp"
#include "imexlab/detail/euler_riemann.hpp"
#include "imexlab/detail/navier_stokes.hpp"
#include "maxwell_collisions.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;
using std::numbers::pi;

namespace {

template <class Function>
std::vector<double> sample(int n, double L, Function f) {
  std::vector<double> values;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      values.push_back(f(L * ((2.0 * j + 1) / n - 1), L * ((2.0 * i + 1) / n - 1)));
    }
  }
  return values;
}

/// The solution of Bobylev, Krook and Wu for B = 1/(2π).
std::complex<double> bkw(std::complex<double> t, double v2) {
  const auto K = 1. - std::exp(-t / 8.) / 2.;
  return std::exp(-v2 / (2. * K)) / (2 * pi * K * K) * (2. * K - 1. + (1. - K) * v2 / (2. * K));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(references_suite)

BOOST_AUTO_TEST_CASE(euler_riemann_gives_the_star_states_of_sod) {
  // Sod (1978), γ = 1.4: p* = 0.30313, u* = 0.92745, ρ = 0.42632 and 0.26557; shock speed 1.75216.
  const EulerRiemann sod({1, 0, 1}, {0.125, 0, 0.8}, 1.4);
  BOOST_TEST(std::abs(sod(0.5).rho * sod(0.5).T - 0.30313) < 1e-5);
  BOOST_TEST(std::abs(sod(0.5).u - 0.92745) < 1e-5);
  BOOST_TEST(std::abs(sod(0.5).rho - 0.42632) < 1e-5);
  BOOST_TEST(std::abs(sod(1.752).rho - 0.26557) < 1e-5);
  BOOST_TEST(sod(1.753).rho == 0.125);
  const State fan = sod(-0.5);  // isentropic, with u − c = x/t
  BOOST_TEST(std::abs(fan.u - std::sqrt(1.4 * fan.T) + 0.5) < 1e-12);
  BOOST_TEST(std::abs(fan.T - std::pow(fan.rho, 0.4)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(kinetic_and_fluid_shock_tubes_converge_to_the_euler_solution) {
  const State left{1, 0, 1};
  const State right{0.125, 0, 0.8};
  const EulerRiemann exact(left, right, 2);
  const auto error = [&](const Moments& m) {
    std::vector<double> rho = m.x;
    for (double& value : rho) value = exact((value - 0.5) / 0.15).rho;
    return mean_distance(m.rho, rho);
  };
  const auto errors = [&](int nx) {
    Solver kinetic(ars443(), es_bgk(0), shock_tube(left, right),
                   {.nx = nx, .nv = 40, .reduced = true});
    kinetic.advance_to(0.15, kinetic.time_step(0.5));
    NavierStokes fluid(es_bgk(0), shock_tube(left, right), nx, Space::weno5);
    fluid.advance_to(0.15, 0.4);
    return std::array{error(kinetic.moments()), error(fluid.moments())};
  };
  const auto coarse = errors(100);
  const auto fine = errors(400);
  for (int solver = 0; solver < 2; ++solver) {
    BOOST_TEST(fine[solver] < 4e-3);
    BOOST_TEST(fine[solver] < coarse[solver] / 2.5);
  }
}

BOOST_AUTO_TEST_CASE(navier_stokes_damps_sound_at_the_rate_of_stokes_and_kirchhoff) {
  // A standing wave decays at εk²/2·(2(1 − 1/d)μ + (γ − 1)κ/c_p); here d = γ = c_p = κ = 2.
  const double eps = 1e-3;
  const double rate = eps * pi * pi / 2 * (2.0 / 3 + 1);
  const Problem sound{.initial = [](double x) { return State{1, 1e-6 * std::sin(pi * x), 1}; }};
  const double periods = 3 * std::numbers::sqrt2;
  for (const Space space : {Space::fourier, Space::weno5, Space::weno3}) {
    const int nx = space == Space::weno3 ? 512 : 64;
    NavierStokes solver(es_bgk(eps), sound, nx, space);
    solver.advance_to(periods, 0.2);
    BOOST_TEST(-std::log(solver.moments().u[nx / 4] / 1e-6) / periods == rate,
               boost::test_tools::tolerance(2e-3));
  }
}

BOOST_AUTO_TEST_CASE(navier_stokes_has_order_four) {
  const auto in_space = [](int nx) {
    NavierStokes solver(es_bgk(0.1), acoustic_problem(), nx, Space::upwind5);
    solver.advance_to(0.05, 0.2);
    return solver.moments().T;
  };
  BOOST_TEST(std::abs(observed_order(in_space, 160) - 4) < 0.2);
  const auto in_time = [](int refinement) {
    NavierStokes solver(es_bgk(0.01), acoustic_problem(), 16, Space::fourier);
    solver.advance_to(0.25, 0.2 / refinement);
    return solver.moments().T;
  };
  BOOST_TEST(std::abs(observed_order(in_time, 1) - 4) < 0.2);
}

BOOST_AUTO_TEST_CASE(the_collision_operator_converges_spectrally_on_the_bkw_solution) {
  const double L = 2 * (1 + 3 * std::numbers::sqrt2);
  const double h = 1e-20;  // a complex step gives ∂ₜf to round-off
  // An independent implementation gives 3.0e-3, 1.4e-5 and 1.6e-14.
  for (const auto& [n, bound] : {std::pair{16, 4e-3}, {32, 2e-5}, {64, 3e-14}}) {
    const auto f = sample(n, L, [](double a, double b) { return bkw(2, a * a + b * b).real(); });
    const auto rate =
        sample(n, L, [h](double a, double b) { return bkw({2, h}, a * a + b * b).imag() / h; });
    std::vector<double> Q(f.size());
    MaxwellCollisions(n, L, 1 / (2 * pi), 8)(f, Q);
    BOOST_TEST(distance(Q, rate) < bound);
  }
}

BOOST_AUTO_TEST_CASE(stress_relaxes_at_pi_b_rho_and_heat_flux_at_half_that) {
  const int n = 64;
  const double L = 14;
  const double B = 0.9;
  const auto f = sample(n, L, [](double a, double b) {
    return std::exp(-(a * a + b * b) / 2) / (2 * pi) *
           (1 + 0.1 * (a * a - b * b) + 0.05 * a * (a * a + b * b - 4));
  });
  std::vector<double> Q(f.size());
  MaxwellCollisions(n, L, B, 8)(f, Q);
  const auto rate = [&](auto weight) {
    const auto w = sample(n, L, weight);
    double change = 0;
    double moment = 0;
    for (std::size_t j = 0; j < w.size(); ++j) {
      change += w[j] * Q[j];
      moment += w[j] * f[j];
    }
    return -change / moment;
  };
  BOOST_TEST(std::abs(rate([](double a, double b) { return a * a - b * b; }) - pi * B) < 1e-4);
  BOOST_TEST(std::abs(rate([](double a, double b) { return a * (a * a + b * b); }) - pi * B / 2) <
             1e-4);
}

BOOST_AUTO_TEST_CASE(the_boltzmann_solver_has_order_three_in_time) {
  const auto run = [](int steps) {
    const Discretisation grid{.nx = 8, .nv = 24, .v_max = 8, .space = Space::fourier};
    return solve_boltzmann({{.initial = acoustic_problem().initial}, grid, {2}, 0.9, 0.1 / steps},
                           {0.1})[0]
        .rho;
  };
  BOOST_TEST(std::abs(observed_order(run, 8) - 3) < 0.1);
}

BOOST_AUTO_TEST_SUITE_END()
