// The uniform order that `check` proves, against the one that `compare` measures.
#include <cmath>

#include "imexlab/detail/compare.hpp"
#include "imexlab/detail/subjects.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

/// Two values of ε in each decade.
KineticStudy half_sweep(std::vector<int> steps = {200, 400, 800}) {
  KineticStudy study = compare::comparison_study();
  study.levels = std::move(steps);
  study.eps.clear();
  for (int k = 0; k <= 13; ++k) study.eps.push_back(std::pow(10.0, -k / 2.0));
  return study;
}

/// A pair whose leading error term is small, by design or by chance, shows the next one too.
double excess_allowed(const std::string& id) {
  return id.ends_with("-layer") || id == "bpr-442" ? 0.6 : 0.3;
}

/// The state's slope is the proved order. A quantity that has a proof may do better on one problem,
/// but no worse.
void hold_together(const compare::Comparison& comparison, const std::string& state, double slack) {
  for (const compare::SchemeRanking& r : comparison.schemes) {
    const std::string& id = r.measurement.scheme;
    const compare::Envelope& whole = r.envelope(state);
    BOOST_TEST(r.stable == whole.proved.has_value(), id << ": " << r.instability);
    if (!r.stable) continue;
    const double excess = whole.order.value_or(-1) - whole.proved.value_or(-9);
    BOOST_TEST((excess > -slack && excess < std::max(slack, excess_allowed(id))),
               id << ": " << whole.order.value_or(-1));
    for (const compare::Envelope& e : r.envelopes) {
      // An error far below the state's is within the state's bound, whatever its own slope so far.
      if (e.proved == whole.proved && e.errors.back() < whole.errors.back() / 10) continue;
      BOOST_TEST((!e.proved || (!e.unbounded && e.order > *e.proved - slack)),
                 id << " in " << e.quantity << ": " << e.order.value_or(-1));
    }
  }
}

/// A solver whose largest error over ε is 1/n².
compare::Comparison model_comparison(double tolerance) {
  const auto solve = [](double eps, int n) {
    return std::vector{1 + std::min(eps / n + std::pow(n, -3), std::pow(n, -2))};
  };
  Executor executor;
  return compare::compare(
      {}, callable_study({"model", solve, compare::eps_sweep(), {100, 200, 400, 800}}), executor,
      {tolerance});
}

}  // namespace

BOOST_AUTO_TEST_SUITE(envelopes_suite)

BOOST_AUTO_TEST_CASE(the_catalogue_measures_what_is_proved_on_acoustic) {
  Executor executor;
  const compare::Comparison comparison =
      compare::compare(catalogue(), kinetic_study(compare::comparison_study(), true), executor);
  hold_together(comparison, "f", 0.3);
  // The pairs of uniform order 3 and 4 are the cheapest.
  for (std::size_t rank = 0; rank < comparison.schemes.size(); ++rank)
    BOOST_TEST((comparison.schemes[rank].envelope("f").proved >= 3) == (rank < 5));
  // The heat flux converges for every ε only if the pair is globally stiffly accurate.
  for (const compare::SchemeRanking& r : comparison.schemes) {
    const std::string& id = r.measurement.scheme;
    if (r.stable && !check(load_tableau(id)).globally_stiffly_accurate.value())
      BOOST_TEST(r.envelope("heat-flux").unbounded, id);
  }
}

BOOST_AUTO_TEST_CASE(the_catalogue_measures_what_is_proved_from_each_kind_of_data) {
  Executor executor;
  for (const Tableau& scheme : catalogue()) {
    const auto order = check(scheme).uniform_order;
    for (const InitialData data :
         {InitialData::prepared, InitialData::maxwellian, InitialData::off_equilibrium}) {
      // Below uniform order 4, M + εf₁ is as good as settled data, which the test above has.
      if (!order || (data == InitialData::prepared && order->state < 4)) continue;
      KineticStudy study = order->state < 4 ? half_sweep({400, 800, 1600}) : half_sweep();
      study.setup.problem = with_data(study.setup.problem, data);
      const compare::Envelope f =
          compare::compare({scheme}, kinetic_study(study, true), executor, {.may_settle = false})
              .schemes[0]
              .envelope("f");
      BOOST_TEST_CONTEXT(scheme.id << " from " << name_of(data, data_names)) {
        // Without damping, the layer is still there at the end.
        BOOST_TEST((f.proved || f.errors[0] > 1e-3));
        const double excess = f.proved ? f.order.value_or(0) - *f.proved : 0;
        BOOST_TEST((excess > -0.3 && excess < excess_allowed(scheme.id)), excess);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_catalogue_measures_what_is_proved_on_van_der_pol) {
  Study study = ode_study(built_in_ode("van-der-pol"));
  study.eps = compare::eps_sweep(1e-1, 1e-7);
  study.levels = {160, 320, 640};
  Executor executor;
  hold_together(compare::compare(catalogue(), study, executor), "z", 0.3);
}

BOOST_AUTO_TEST_CASE(van_der_pol_gives_the_slopes_of_an_independent_program) {
  Study study = ode_study(built_in_ode("van-der-pol"));
  study.eps = compare::eps_sweep(1e-1, 1e-7);
  Executor executor;
  for (const auto& [id, y, z] : {std::tuple{"bhr-553-star", 3.0, 3.0},
                                 {"ars-343", 3.0, 2.0},
                                 {"ars-443", 1.8, 1.8},
                                 {"ark436l2sa", 2.9, 1.9},
                                 {"ssp2-222", 1.9, 0.9}}) {
    const compare::SchemeRanking r =
        compare::compare({load_tableau(id)}, study, executor).schemes[0];
    BOOST_TEST(std::abs(r.envelope("y").order.value() - y) < 0.15, id);
    BOOST_TEST(std::abs(r.envelope("z").order.value() - z) < 0.15, id);
  }
}

BOOST_AUTO_TEST_CASE(order_four_shows_from_settled_data_only) {
  const Tableau scheme = load_tableau("ua4");
  const Study study = kinetic_study(half_sweep({100, 200, 400}), true);
  Executor executor;
  const compare::SchemeRanking r = compare::compare({scheme}, study, executor).schemes[0];
  BOOST_TEST(r.from_settled_data);
  BOOST_TEST(std::abs(r.envelope("f").order.value() - 4) < 0.2);
  BOOST_TEST(compare::envelope_of(r.measurement["f"], INFINITY).order.value() < 3.5);
}

BOOST_AUTO_TEST_CASE(the_cost_is_where_the_true_error_meets_the_tolerance) {
  for (const auto& [tolerance, steps, extrapolated] :
       {std::tuple{1 / 9e4, 300, false}, {1e-8, 10'000, true}, {1 / 400.0, 20, true}}) {
    const compare::SchemeRanking r = model_comparison(tolerance).schemes[0];
    BOOST_TEST(r.cost.value().steps == steps, boost::test_tools::tolerance(0.06));
    BOOST_TEST(r.cost->extrapolated == extrapolated);
  }
}

BOOST_AUTO_TEST_CASE(a_slope_that_is_noise_is_no_order) {
  Executor executor;
  KineticStudy study = compare::comparison_study();
  study.eps = {1e-8};
  // With R(∞) = −1 the solution is no polynomial in ε, so its O(ε) part cannot be extrapolated.
  const compare::Comparison both =
      compare::compare({load_tableau("ars-122"), load_tableau("ssp2-222")}, study, executor);
  for (const compare::SchemeRanking& r : both.schemes) {
    const compare::KineticRanking& k = r.kinetic.value();
    BOOST_TEST(k.limit_order_on_contact.has_value() == (r.measurement.scheme == "ssp2-222"));
    BOOST_TEST(std::abs(k.limit_order_on_problem.value_or(1) - 1) < 0.15);
  }
  const auto sudden = [](double, int n) {
    return std::vector{n < 40 ? 1 + 1.0 / n : 1 + 1e-9 / n};
  };
  const compare::Comparison jump =
      compare::compare({}, callable_study({"jump", sudden, {1}, {20, 40, 80}}), executor);
  BOOST_TEST((!jump.schemes[0].envelopes[0].order && !jump.schemes[0].worst_order));
}

BOOST_AUTO_TEST_CASE(a_probe_finds_the_unstable_interval_between_the_given_eps) {
  Executor executor;
  KineticStudy study = half_sweep();
  study.eps = {1e-2, 1e-3};
  const compare::Comparison comparison =
      compare::compare({load_tableau("isa3"), load_tableau("gsa3")}, study, executor);
  BOOST_TEST((comparison.schemes[0].stable && !comparison.schemes[1].stable));
  BOOST_TEST(has(comparison.schemes[1].instability, "ε = "));
  BOOST_TEST(has(comparison.schemes[0].no_cost, "weights miss 1 by 2.9e-7"));
}

BOOST_AUTO_TEST_SUITE_END()
