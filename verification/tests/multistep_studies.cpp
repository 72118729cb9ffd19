// Multistep methods in the studies: their order, their start and their cost.
#include "imexlab/detail/compare.hpp"
#include "imexlab/detail/subjects.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

std::vector<Tableau> imex_multistep() {
  std::vector<Tableau> all;
  for (const char* id : {"sbdf2", "sbdf3", "sbdf4", "cnab2", "imex-tvb-33", "imex-tvb-44"})
    all.push_back(load_tableau(id));
  return all;
}

void has_its_proved_order(const compare::Comparison& comparison, const std::string& state) {
  for (const compare::SchemeRanking& r : comparison.schemes) {
    const compare::Envelope& e = r.envelope(state);
    BOOST_TEST(r.stable, r.instability);
    BOOST_TEST((!e.proved || std::abs(e.order.value_or(-1) - *e.proved) < 0.25),
               r.measurement.scheme << ": " << e.order.value_or(-1));
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(multistep_studies_suite)

BOOST_AUTO_TEST_CASE(each_has_its_order_at_every_eps_on_an_exact_solution) {
  Study study = ode_study(built_in_ode("kaps"));
  study.eps = compare::eps_sweep();
  study.levels = {80, 160, 320};
  Executor executor;
  const compare::Comparison comparison = compare::compare(imex_multistep(), study, executor);
  has_its_proved_order(comparison, "state");
  for (const compare::SchemeRanking& r : comparison.schemes)
    BOOST_TEST(
        (r.envelope("state").against_exact && r.envelope("state").proved == r.measurement.order));
}

BOOST_AUTO_TEST_CASE(each_has_the_proved_order_from_each_kind_of_kinetic_data) {
  Executor executor;
  for (const InitialData data : {InitialData::settled, InitialData::off_equilibrium}) {
    KineticStudy study = compare::comparison_study();
    study.setup.problem = with_data(study.setup.problem, data);
    study.levels = {200, 400, 800};
    study.eps = {1, 1e-2, 1e-3, 3e-4, 1e-4, 1e-6};
    has_its_proved_order(compare::compare(imex_multistep(), kinetic_study(study, true), executor),
                         "f");
  }
}

BOOST_AUTO_TEST_CASE(a_shortened_last_step_and_eps_0_keep_the_order) {
  KineticStudy study;
  study.setup.cfl = 0.1;
  study.setup.grid.space = Space::fourier;
  study.levels = {20, 40, 80};
  study.eps = {1, 0};
  for (const ConvergenceSeries& series : converge({load_tableau("sbdf2")}, study).series)
    BOOST_TEST(std::abs(series.rows[1].order.value() - 2) < 0.1, series.eps);
}

BOOST_AUTO_TEST_CASE(single_methods_take_the_sum_of_both_terms) {
  Study study = ode_study(built_in_ode("kaps"));
  study.eps = {0.5};
  study.levels = {80, 160};
  Executor executor;
  for (const auto& [id, order] :
       {std::pair{"bdf5", 5}, {"adams-bashforth-3", 3}, {"adams-moulton-4", 4}}) {
    const StudyResult result = converge({load_tableau(id)}, study, executor)();
    BOOST_TEST(
        std::abs(result.measurements[0]["state"].series[0].exact[1].order.value() - order) < 0.2,
        id);
  }
  BOOST_TEST(has(refusal([&] { return converge({load_tableau("bdf6")}, study, executor); }),
                 "up to order 5"));
  BOOST_TEST(has(refusal([] { return converge({load_tableau("bdf2")}, KineticStudy()); }),
                 "needs an IMEX pair"));
}

BOOST_AUTO_TEST_CASE(the_cost_counts_the_start_and_weighs_the_solves) {
  Study study = ode_study(built_in_ode("kaps"));
  study.eps = {1, 1e-4};
  Executor executor;
  const auto ranking = [&](double weight) {
    return compare::compare({load_tableau("sbdf4"), load_tableau("ars-343")}, study, executor,
                            {.solve_weight = weight})
        .schemes;
  };
  // Three steps of ua4 have nine terms and nine solves each.
  const compare::AccuracyCost sbdf = ranking(10)[0].cost.value();
  BOOST_TEST((sbdf.evaluations == sbdf.steps - 3 + 27 && sbdf.total == 11 * sbdf.evaluations));
  const compare::AccuracyCost ars = ranking(10)[1].cost.value();
  BOOST_TEST(ars.total == (4 + 10 * 3) * ars.steps);
}

BOOST_AUTO_TEST_CASE(a_layer_or_rounded_weights_give_no_false_advantage) {
  OdeProblem layered = built_in_ode("pareschi-russo");
  layered.variables[1].initial = "3";
  Study study = ode_study(layered);
  study.eps = {1e-1, 1e-3, 1e-6};
  study.levels = {80, 160, 320};
  Executor executor;
  const compare::Comparison both =
      compare::compare({load_tableau("sbdf4"), load_tableau("ua3-layer")}, study, executor);
  BOOST_TEST(
      (both.schemes[0].measurement.scheme == "ua3-layer" && !both.schemes[1].from_settled_data));
  BOOST_TEST(has(join(both.warnings, " "), "initial layer"));

  const Tableau rounded = parse_tableau(
      R"({"class": "multistep", "order": 3, "alpha": [1, -1.636364, 0.818182, -0.181818],
    "explicit": [0, 1.636364, -1.636364, 0.545455], "implicit": [0.545455, 0, 0, 0]})");
  BOOST_TEST(
      !compare::compare({rounded}, ode_study(built_in_ode("kaps")), executor).schemes[0].cost);
}

BOOST_AUTO_TEST_SUITE_END()
