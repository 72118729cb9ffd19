// The region of absolute monotonicity, against published regions and against upwind runs.
#include "imexlab/convergence.hpp"
#include "imexlab/detail/design.hpp"
#include "imexlab/detail/stability_regions.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

/// The least value of f during 30 steps from a narrow beam at one node, in a thin gas.
double least_after_steps(const Tableau& scheme, double cfl, double stiffness) {
  const Problem beam{.distribution = [](double x, double v, double, double) {
    return 1e-9 * std::exp(-v * v / 2) + (std::abs(x - 1) < 0.01 && std::abs(v) > 3 ? 1 : 0);
  }};
  const Discretisation grid{.nx = 20, .nv = 24, .v_max = 4, .space = Space::upwind1};
  const double dt = cfl * 0.1 / grid.v_max;
  Solver solver(coefficients(scheme), {.eps = dt / stiffness}, beam, grid);
  double least = 0;
  try {
    for (int n = 0; n < 30; ++n) {
      solver.step(dt);
      least = std::min(least, std::ranges::min(solver.distribution()));
    }
  } catch (const BlowUp&) {
    return -1;
  }
  return least;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(positivity_suite)

// Higueras (2006): the region of SSP2(2,2,2) is 0 ≤ r ≤ √2(1 − r̃), and that of SSP2(3,3,2) is
// trivial. With the implicit part below, it is r̃ ≤ 1, r ≤ (9r̃ − 28 + √(1264 − 984r̃ + 201r̃²))/4.
BOOST_AUTO_TEST_CASE(published_regions_are_found) {
  const auto close = boost::test_tools::tolerance(1e-6);
  const MonotonicityRegion triangle = check(load_tableau("ssp2-222")).monotonicity.value();
  BOOST_TEST(triangle.corners.size() == 2);
  for (const auto [x, y] : triangle.boundary)
    BOOST_TEST(1 + y == 1 + std::sqrt(2) * (1 - x), close);
  BOOST_TEST(check(load_tableau("ssp2-332")).monotonicity->corners.empty());

  const MonotonicityRegion curved = check(parse_tableau(R"({
    "explicit": {"A": [[0, 0, 0], [0.5, 0, 0], [0.5, 0.5, 0]], "b": ["1/3", "1/3", "1/3"]},
    "implicit": {"A": [["1/5", 0, 0], ["1/10", "1/5", 0], ["1/3", "1/3", "1/3"]], "b": ["1/3", "1/3", "1/3"]}})"))
                                        .monotonicity.value();
  BOOST_TEST(curved.corners.size() == 3);
  BOOST_TEST(curved.corners.back()[0] == 1, close);
  for (const auto [x, y] : curved.boundary) {
    if (y > 0) BOOST_TEST(4 * y == 9 * x - 28 + std::sqrt(1264 - 984 * x + 201 * x * x), close);
  }
  // Higueras, Happenhofer, Koch and Kupka (2014) give 1.2 for the explicit part of LSPUM.
  BOOST_TEST(check(load_tableau("ssp2-332-lspum")).monotonicity->corners.back()[0] == 1.2, close);
}

BOOST_AUTO_TEST_CASE(upwind_runs_inside_the_region_keep_f_positive) {
  int regions = 0;
  for (const Tableau& scheme : catalogue()) {
    const CheckResult r = check(scheme);
    const auto& boundary = r.monotonicity.value().boundary;
    regions += boundary.empty() ? 0 : 1;
    for (std::size_t k = 4; k + 4 < boundary.size(); k += 8) {
      const double cfl = 0.999 * boundary[k][0], stiffness = std::min(0.999 * boundary[k][1], 1e4);
      BOOST_TEST((is_monotonic_at(r, cfl, stiffness) &&
                  !is_monotonic_at(r, 1.01 * boundary.back()[0], 0)));
      BOOST_TEST(least_after_steps(scheme, cfl, stiffness) > -1e-16, scheme.id);
    }
  }
  BOOST_TEST((regions > 3 && 2 * regions < std::ssize(catalogue())));
  BOOST_TEST(least_after_steps(load_tableau("ssp2-222"), 1.2, 0.1) < -1e-3);
  BOOST_TEST(least_after_steps(load_tableau("ssp2-222"), 0.1, 8) < -1e-3);
}

BOOST_AUTO_TEST_CASE(design_can_ask_for_a_point) {
  Executor executor;
  const design::DesignResult result = design::design({.order = 2,
                                                      .stages = 3,
                                                      .type = SchemeType::I,
                                                      .l_stable = true,
                                                      .monotonic = {{0.8, 1}},
                                                      .starts = 4},
                                                     executor);
  BOOST_TEST(is_monotonic_at(result.found.value(), 0.8, 1));
  BOOST_TEST(least_after_steps(result.found->tableau, 0.8, 1) > -1e-16);
}

BOOST_AUTO_TEST_SUITE_END()
