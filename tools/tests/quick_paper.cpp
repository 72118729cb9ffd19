#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(quick_paper_suite)

BOOST_AUTO_TEST_CASE(the_quick_run_writes_every_experiment_with_its_figures) {
  const Shell shell;
  BOOST_TEST(has(shell.ok("imexlab reproduce --quick --out out"), "coarse grids"));
  const auto report = nlohmann::json::parse(contents(shell.path / "out/reproduce.json"));
  for (const char* name : {"table1", "table2", "navier-stokes", "riemann", "lax", "theorems"}) {
    const auto& experiment = report.at("experiments").at(name);
    BOOST_TEST((experiment.at("failure").is_null() && !experiment.at("claims").empty() &&
                !experiment.at("figures").empty()),
               name);
    for (const std::string figure : experiment.at("figures"))
      shell.ok("test -s out/" + figure + ".svg -a -s out/" + figure + ".csv");
  }
  int unstable = 0;
  for (const auto& cell : report["experiments"]["table2"]["cells"]) {
    if (cell["scheme"] == "imex-ii-isa3" && cell["eps"] == 1e-4 && cell["fine"] == 160)
      unstable += cell["verdict"] == "unstable" ? 1 : 0;
  }
  BOOST_TEST(unstable == 1);
}

BOOST_AUTO_TEST_SUITE_END()
