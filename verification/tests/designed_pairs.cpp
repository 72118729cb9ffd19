// What the manual claims of the designed pairs, against the only published pair of uniform order 3.
#include "imexlab/detail/compare.hpp"
#include "imexlab/detail/schedule.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

/// The largest error in f over ε, between so many transport terms and twice as many.
double envelope_at_cost(const std::string& id, int terms, InitialData data) {
  const Tableau scheme = load_tableau(id);
  const int steps = terms / transport_evaluations(coefficients(scheme));
  KineticStudy study = compare::comparison_study();
  study.levels = {steps, 2 * steps};
  study.quantity = Quantity::f;
  study.setup.problem = with_data(study.setup.problem, data);
  study.eps = compare::eps_sweep(1, 1e-6);
  double largest = 0;
  const ConvergenceResult result = converge({scheme}, study);
  for (const ConvergenceSeries& series : result.series)
    largest = std::max(largest, series.rows.at(0).error.value());
  return largest;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(designed_pairs_suite)

BOOST_AUTO_TEST_CASE(they_have_the_properties_that_they_were_designed_for) {
  for (const auto& [id, order, terms, limit] : {std::tuple{"ua3", 3, 5, 2.9},
                                                {"ua4", 4, 9, 4.1},
                                                {"ua3-layer", 3, 8, 2.4},
                                                {"ua4-layer", 4, 12, 3.6}}) {
    const CheckResult r = check(load_tableau(id), {.tolerance = 1e-40});
    BOOST_TEST((r.order.value == order && r.uniform_order->state == order), id);
    BOOST_TEST((r.embedded->value == order - 1 && r.stability().l_stable), id);
    BOOST_TEST(transport_evaluations(coefficients(r.tableau)) == terms);
    BOOST_TEST(r.joint_stability->least_imaginary_limit > limit);
    for (const Entry& entry : entries(r.tableau))
      BOOST_TEST(std::abs(at(r.tableau, entry).value.value()) <= 2);
    const auto explicit_nodes = row_sums(*r.tableau.explicit_part);
    const auto nodes = row_sums(*r.tableau.implicit_part);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      BOOST_TEST(std::abs((nodes[i] - explicit_nodes[i]).value()) < 1e-40);
      BOOST_TEST((nodes[i].value() >= 0 && nodes[i].value() <= 1));
    }
  }
}

BOOST_AUTO_TEST_CASE(their_envelopes_lie_below_that_of_bhr_at_equal_cost) {
  const double bhr = envelope_at_cost("bhr-553-star", 900, InitialData::prepared);
  BOOST_TEST(bhr / envelope_at_cost("ua3", 900, InitialData::prepared) > 6);
  BOOST_TEST(bhr / envelope_at_cost("ua4", 900, InitialData::prepared) > 20);
  BOOST_TEST(envelope_at_cost("bhr-553-star", 1800, InitialData::settled) /
                 envelope_at_cost("ua4", 1800, InitialData::settled) >
             50);
}

BOOST_AUTO_TEST_CASE(the_layer_pairs_lie_below_it_from_any_data) {
  const auto gain = [](const char* id, InitialData data) {
    return envelope_at_cost("bhr-553-star", 2000, data) / envelope_at_cost(id, 2000, data);
  };
  BOOST_TEST(gain("ua3-layer", InitialData::maxwellian) > 12);
  BOOST_TEST(gain("ua3-layer", InitialData::off_equilibrium) > 100);
  BOOST_TEST(gain("ua4-layer", InitialData::maxwellian) > 60);
}

BOOST_AUTO_TEST_SUITE_END()
