#include <cmath>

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
  KineticStudy study = comparison_study();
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

BOOST_AUTO_TEST_CASE(bhr_ranks_first_and_isa3_alone_is_unstable) {
  Executor executor;
  // ε = 1e-2 and 1e-3 put no step into ISA3's interval, so the probe has to find it.
  const Comparison comparison = compare({load_tableau("isa3"), load_tableau("gsa3"),
                                         load_tableau("ars443"), load_tableau("bhr-553-star")},
                                        in_time({1e-2, 1e-3}), executor);
  BOOST_TEST(comparison.schemes[0].scheme == "bhr-553-star");
  for (const SchemeRanking& ranking : comparison.schemes)
    BOOST_TEST(ranking.stable == (ranking.scheme != "imex-ii-isa3"));
  BOOST_TEST(has(comparison.schemes[3].instability, "ε = "));
}

BOOST_AUTO_TEST_SUITE_END()
