#include "findings_access.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(full_paper_suite)

BOOST_AUTO_TEST_CASE(table2_does_not_follow_from_its_settings) {
  const Findings findings = experiment("table2", false);
  BOOST_TEST(findings.datasets[0].rows.size() == 80U);
  for (const Claim& claim : findings.claims)
    BOOST_TEST((claim.verdict == Verdict::contradicted), claim.statement);
  for (auto& cell : rows_of(findings.datasets[1])) {  // ARS(4,4,3) at t = 0.1 with linear weights
    const bool near_round_off = cell["fine"] == Value(1280);  // 12 % off, at 2e-12
    if (cell["eps"] == Value(1e-6) && !near_round_off)
      BOOST_TEST((cell["verdict"] == Value("agrees")));
  }
}

BOOST_AUTO_TEST_CASE(the_shock_tubes_are_as_the_paper_describes_them) {
  for (const char* key : {"riemann", "lax"}) {
    for (const Claim& claim : experiment(key, false).claims)
      BOOST_TEST((claim.verdict != Verdict::contradicted), claim.statement);
  }
}

BOOST_AUTO_TEST_SUITE_END()
