#include <cmath>
#include <span>

#include "findings_access.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(paper_suite)

BOOST_AUTO_TEST_CASE(table1_follows_from_its_settings_for_the_schemes_of_type_ii) {
  auto cells = rows_of(experiment("table1", false).datasets[0]);
  BOOST_TEST_REQUIRE(cells.size() == 80U);
  int within_a_tenth = 0;
  for (auto& cell : std::span(cells).subspan(20)) {
    const double ratio = std::get<double>(cell["error"]) / std::get<double>(cell["published"]);
    BOOST_TEST((ratio > 0.5 && ratio < 2));
    within_a_tenth += std::abs(ratio - 1) <= 0.1 ? 1 : 0;
  }
  BOOST_TEST(within_a_tenth >= 50);
}

BOOST_AUTO_TEST_CASE(es_bgk_is_within_eps_squared_of_navier_stokes) {
  // For ε = 1e-1 … 1e-5, from an independent program.
  const std::array expected{4.27e-3, 7.05e-5, 6.90e-7, 6.93e-9, 7.1e-11};
  auto points = rows_of(experiment("navier-stokes", false).datasets[0]);
  for (std::size_t k = 0; k < expected.size(); ++k) {
    const double distance = std::get<double>(points.at(k)["distance"]);
    BOOST_TEST(distance == expected[k], boost::test_tools::tolerance(0.1));
    BOOST_TEST(std::get<double>(points[k]["discretisation_error"]) < distance);
  }
}

BOOST_AUTO_TEST_CASE(one_step_tends_to_the_limit_scheme_for_every_pair_of_either_type) {
  for (const Tableau& scheme : catalogue()) {
    if (scheme.id.starts_with("imkg")) continue;  // of neither type
    for (const LimitDefects& defects : limit_defects(scheme)) {
      BOOST_TEST((defects.euler < 1e-7 && defects.full < 1e-6),
                 scheme.id << ": " << defects.euler << ", " << defects.full);
    }
  }
  BOOST_TEST(has(refusal([] { return limit_defects(load_tableau("imkg-232a")); }), "neither type"));
}

BOOST_AUTO_TEST_CASE(the_theorems_form_is_off_by_a_power_of_the_step) {
  // The O(ε) part is O(Δt), so relative slopes of 0 and 1 are defects of O(Δt) and O(Δt²).
  for (const auto& [id, slope] :
       {std::pair{"ars-443", 0}, {"imex-ii-gsa3", 1}, {"imex-ii-isa3", 1}}) {
    const auto defects = limit_defects(load_tableau(id));
    BOOST_TEST(std::abs(std::log2(defects[1].as_in_theorem / defects[2].as_in_theorem) - slope) <
               0.1);
  }
  BOOST_TEST(limit_defects(load_tableau("si-imex-443"))[0].as_in_theorem < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
