#include <fmt/format.h>

#include <cmath>
#include <thread>

#include "imexlab/detail/compare.hpp"
#include "imexlab/detail/text.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

ConvergenceResult study_of(const char* scheme, const KineticStudy& study) {
  return converge({load_tableau(scheme)}, study);
}

KineticStudy in_time(std::vector<double> eps, std::vector<int> steps = {200, 400, 800}) {
  KineticStudy study = compare::comparison_study();
  study.eps = std::move(eps);
  study.levels = std::move(steps);
  return study;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(studies_suite)

BOOST_AUTO_TEST_CASE(ars443_gives_the_errors_of_an_independent_program) {
  const auto expect = [](const KineticStudy& study,
                         const std::vector<std::vector<double>>& errors) {
    const ConvergenceResult result = study_of("ars-443", study);
    BOOST_TEST(result.warnings.empty());
    for (std::size_t k = 0; k < errors.size(); ++k) {
      for (std::size_t row = 0; row < errors[k].size(); ++row) {
        BOOST_TEST(result.series[k].rows[row].error.value() == errors[k][row],
                   boost::test_tools::tolerance(1e-3));
      }
    }
  };
  expect({.eps = {1, 1e-4}}, {{1.9787e-05, 7.8337e-07, 5.6052e-08, 6.1183e-09, 7.4550e-10},
                              {1.1388e-06, 3.5214e-08, 1.3327e-09, 8.0032e-10, 4.7849e-10}});
  expect({{.model = es_bgk_model()}, {1, 1e-4}, {40, 80, 160, 320, 640}},
         {{1.2257e-05, 5.7234e-07, 4.9177e-08, 5.6444e-09},
          {1.1501e-06, 3.3228e-08, 1.1294e-09, 6.2061e-10}});
}

BOOST_AUTO_TEST_CASE(gsa3_falls_to_order_1_6_where_bhr_keeps_order_3) {
  const ConvergenceResult gsa3 = study_of("imex-ii-gsa3", in_time({1e-4}));
  BOOST_TEST(std::abs(gsa3.series[0].rows[1].order.value() - 1.6) < 0.05);
  BOOST_TEST(has(gsa3.shortfalls(2.8).at(0), "imex-ii-gsa3 at ε = 1e-4, (400, 800)"));
  BOOST_TEST(has(gsa3.warnings.at(0), "2.9e-7"));
  for (const auto& series :
       study_of("bhr-553-star", in_time({1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7})).series) {
    BOOST_TEST((series.rows[1].order > 2.95 && series.rows[1].order < 3.9), "ε = " << series.eps);
  }
}

BOOST_AUTO_TEST_CASE(every_scheme_of_the_catalogue_shows_its_order_without_stiffness) {
  for (const Tableau& scheme : catalogue()) {
    KineticStudy study =
        in_time({1}, scheme.order < 4 ? std::vector{400, 800, 1600} : std::vector{50, 100, 200});
    study.setup.grid.nx = 8;
    study.quantity = Quantity::f;
    const double order = converge({scheme}, study).series[0].rows[1].order.value_or(0);
    BOOST_TEST((order > *scheme.order - 0.15 && order < *scheme.order + 0.9),
               scheme.id << ": " << order);
  }
}

BOOST_AUTO_TEST_CASE(growth_gives_no_order_even_while_it_is_finite) {
  for (const auto& series :
       study_of("imex-ii-isa3", {.eps = {6e-5, 4e-5}, .levels = {80, 160, 320}}).series) {
    for (const ConvergenceRow& row : series.rows)
      BOOST_TEST((row.status == CellStatus::unstable && !row.error && !row.order));
    BOOST_TEST(has(series.rows[0].reason, "−34.49 … −12.44"));
  }
  const ConvergenceRow finite =
      study_of("imex-ii-isa3", in_time({1e-4}, {100, 200})).series[0].rows[0];
  BOOST_TEST(has(finite.reason, "grew"));
  BOOST_TEST((study_of("ars-443", {{.cfl = 4}, {1}, {80, 160}}).series[0].rows[0].status ==
              CellStatus::unstable));
}

BOOST_AUTO_TEST_CASE(round_off_keeps_its_error_and_gives_no_order) {
  for (const auto& [scheme, study] : {std::pair{"ark548l2sa", in_time({1}, {1600, 3200, 6400})},
                                      {"bhr-553-star", in_time({1e-9}, {800, 1600, 3200})}}) {
    for (const ConvergenceRow& row : ConvergenceSeries(study_of(scheme, study).series[0]).rows) {
      BOOST_TEST((row.status == CellStatus::round_off && row.error && !row.order),
                 scheme << " " << row.error.value_or(0));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_poor_velocity_grid_is_named) {
  BOOST_TEST(has(join(velocity_warnings({.grid = {.nv = 12}}), ""), "too coarse"));
  BOOST_TEST(has(join(velocity_warnings({.grid = {.v_max = 4}}), ""), "too narrow"));
}

BOOST_AUTO_TEST_CASE(norms_and_orders_of_a_known_error) {
  // The error is (3, 0, 0, 0)/n² on a solution of (1, 1, 1, 1).
  for (const auto& [norm, size] : {std::pair{Norm::l1, 0.75}, {Norm::l2, 1.5}, {Norm::max, 3}}) {
    const auto solve = [](double eps, int n) {
      return std::vector{eps > 0 ? 1 + 4.0 / n / n : NAN, 1.0, 1.0, 1.0};
    };
    const ConvergenceResult result =
        converge({.solve = solve, .eps = {1, 0}, .levels = {1000, 2000, 4000}, .norm = norm});
    BOOST_TEST(result.series[0].rows[0].error.value() == size * 1e-6,
               boost::test_tools::tolerance(1e-5));
    BOOST_TEST(result.series[0].rows[1].order.value() == 2, boost::test_tools::tolerance(1e-5));
    BOOST_TEST((result.series[1].rows[0].status == CellStatus::unstable));
  }
}

BOOST_AUTO_TEST_CASE(a_function_is_called_in_order_on_the_calling_thread_and_may_throw) {
  std::string calls;
  const auto solve = [&, caller = std::this_thread::get_id()](double eps, int n) {
    calls += fmt::format("{}:{}{} ", eps, n, std::this_thread::get_id() == caller ? "" : "!");
    return std::vector{1 + eps / n};
  };
  (void)converge({.solve = solve, .eps = {1, 2}, .levels = {1, 2}});
  BOOST_TEST(calls == "1:1 1:2 2:1 2:2 ");
  const auto throwing = [](double, int) -> std::vector<double> { throw std::range_error("mine"); };
  BOOST_CHECK_THROW((void)converge({.solve = throwing}), std::range_error);
  const auto ragged = [](double, int n) { return std::vector<double>(n + n / 80 * 5, 1); };
  BOOST_TEST(
      has(refusal([&] { return converge({.solve = ragged}); }), "keep or double its length"));
}

BOOST_AUTO_TEST_CASE(an_error_that_keeps_rising_is_unstable) {
  const auto solve = [](double, int n) { return std::vector{1 + 1e-6 * n}; };
  const auto rows = converge({.solve = solve, .eps = {1}, .levels = {1, 2, 4, 8}}).series[0].rows;
  BOOST_TEST(rows[1].order.value() == -1, boost::test_tools::tolerance(1e-4));
  BOOST_TEST(has(rows[2].reason, "the error grew 2-fold"));
}

BOOST_AUTO_TEST_CASE(the_cfl_number_that_an_unstable_study_names_is_stable) {
  const auto mended = [](const Tableau& scheme, KineticStudy study) {
    const std::string reason = converge({scheme}, study).series[0].rows.back().reason;
    if (reason.empty()) return false;
    BOOST_TEST(has(reason, "the CFL number 0.9 is too large"));
    BOOST_TEST_REQUIRE(has(reason, "--cfl "));
    study.setup.cfl = std::stod(reason.substr(reason.find("--cfl ") + 6));
    const ConvergenceResult again = converge({scheme}, study);
    for (const ConvergenceRow& row : again.series[0].rows) {
      BOOST_TEST((row.status == CellStatus::ok && row.error < 1e-3 && row.order.value_or(2) > 1.8),
                 scheme.id << " at " << study.setup.cfl);
    }
    return true;
  };
  BOOST_TEST(mended(load_tableau("ars-222"), {.eps = {1}, .levels = {80, 160, 320, 640}}));
  // Exactly the pairs whose stiff imaginary limit is below 1.2 blow up.
  for (const Tableau& scheme : catalogue()) {
    BOOST_TEST(mended(scheme, {.eps = {1e-6}, .levels = {160, 320}}) ==
                   (check(scheme).joint_stability.value().stiff_imaginary_limit < 1.2),
               scheme.id);
  }
}

BOOST_AUTO_TEST_CASE(the_steps_that_an_unstable_study_names_are_stable) {
  KineticStudy study = in_time({1e-6}, {100, 200});
  study.setup.grid.nx = 64;
  const std::string reason = study_of("ars-233", study).series[0].rows[0].reason;
  BOOST_TEST_REQUIRE(has(reason, "--steps from "));
  const int steps = std::stoi(reason.substr(reason.find("--steps from ") + 13));
  study.levels = {steps, 2 * steps, 4 * steps};
  BOOST_TEST(std::abs(study_of("ars-233", study).series[0].rows[1].order.value_or(0) - 3) < 0.2);
}

BOOST_AUTO_TEST_CASE(a_gate_that_has_measured_no_order_fails) {
  const auto constant = [](double, int) { return std::vector{0.0, 1.0}; };
  BOOST_TEST(has(converge({.solve = constant, .eps = {1}}).shortfalls(4).at(0), "shows no order"));
}

BOOST_AUTO_TEST_CASE(levels_may_grow_by_any_whole_factor) {
  const auto cubic = [](double, int n) {
    std::vector<double> u;
    for (int i = 0; i <= n; ++i) u.push_back(std::exp(1.0 * i / n) + std::pow(n, -3));
    return u;
  };
  const ConvergenceResult result = converge({.solve = cubic, .eps = {1}, .levels = {4, 12, 36}});
  BOOST_TEST(std::abs(result.series[0].rows[1].order.value_or(0) - 3) < 0.02);
  BOOST_TEST(has(refusal([&] { return converge({.solve = cubic, .levels = {4, 12, 24}}); }),
                 "24 follows 12"));
}

BOOST_AUTO_TEST_SUITE_END()
