// `check --format sarif`, and the command of the pre-commit hook.
#include "shell.hpp"

using namespace imexlab::test;

namespace {

const std::string mistyped_kutta = R"(import numpy as np
class Kutta:
    order = 3
    A = np.array([[0, 0, 0], [1/2, 0, 0],
                  [-1, 3, 0]])
    b = np.array([1/6, 2/3, 1/6])
)";

const std::string table_without_weights = "0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n";

nlohmann::json sarif_results(const Shell& shell, const std::string& arguments, int status) {
  const Outcome outcome = shell("imexlab check --format sarif " + arguments);
  BOOST_TEST(outcome.status == status, arguments << ": " << outcome.err);
  const auto log = outcome.json();
  BOOST_TEST(log.at("version") == "2.1.0");
  const auto& run = log.at("runs").at(0);
  for (const auto& result : run.at("results")) {
    const auto& rule =
        run.at("tool").at("driver").at("rules").at(result.at("ruleIndex").get<int>());
    BOOST_TEST(rule.at("id") == result.at("ruleId"));
  }
  return run.at("results");
}

std::string uri_and_line(const nlohmann::json& location) {
  const auto& place = location.at("physicalLocation");
  return place.at("artifactLocation").at("uri").get<std::string>() + ":" +
         place.at("region").at("startLine").dump();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sarif_suite)

BOOST_AUTO_TEST_CASE(a_failure_stands_at_its_suspect_under_a_relative_uri) {
  const Shell shell;
  shell.ok("mkdir 'my src'");
  shell.write("my src/é#.py", mistyped_kutta);
  for (const char* arguments : {". --all", "\"$PWD\" --all", "'my src/é#.py'"}) {
    const auto results = sarif_results(shell, arguments, 1);
    BOOST_REQUIRE(results.size() == 1U);
    BOOST_TEST(results[0]["ruleId"] == "order-not-met");
    BOOST_TEST(uri_and_line(results[0]["locations"][0]) == "my%20src/%C3%A9%23.py:5");
    BOOST_TEST(uri_and_line(results[0]["relatedLocations"].at(0)) == "my%20src/%C3%A9%23.py:5");
  }
}

BOOST_AUTO_TEST_CASE(a_table_fails_at_its_first_line_and_other_schemes_by_name) {
  const Shell shell;
  shell.write("heun.txt", "Heun\n\n0 | 0 0\n1/2 | 1 0\n---\n | 1/2 1/2\n");
  const auto table = sarif_results(shell, "heun.txt --out saved", 1).at(0);
  BOOST_TEST(table["ruleId"] == "node-mismatch");
  BOOST_TEST(uri_and_line(table["locations"][0]) == "heun.txt:3");
  BOOST_TEST(has(contents(shell.path / "saved/check.sarif"), "node-mismatch"));
  for (const char* arguments :
       {"- < heun.txt", "rk4 --order 5", "ars-222 --parameters gamma --order 4"})
    BOOST_TEST(
        !sarif_results(shell, arguments, 1).at(0)["locations"][0].contains("physicalLocation"));
}

BOOST_AUTO_TEST_CASE(the_log_is_written_when_all_passes_or_nothing_is_read) {
  const Shell shell;
  BOOST_TEST(sarif_results(shell, "rk4", 0).empty());
  BOOST_TEST(sarif_results(shell, ". --all", 2).empty());
  shell.write("rk4.txt", table_without_weights);
  BOOST_TEST(sarif_results(shell, ". --all", 2).at(0)["level"] == "warning");
  BOOST_TEST(sarif_results(shell, ". rk4 --all", 0).at(0)["ruleId"] == "not-read");
  BOOST_TEST(sarif_results(shell, ". rk4 --all --complete", 2).at(0)["level"] == "error");
  BOOST_TEST(sarif_results(shell, "rk4.txt", 2).at(0)["level"] == "error");
}

BOOST_AUTO_TEST_CASE(other_commands_refuse_the_format) {
  const Outcome outcome = Shell()("imexlab list --format sarif");
  BOOST_TEST(outcome.status == 2);
  BOOST_TEST(has(outcome.err, "only `check` writes sarif"));
}

BOOST_AUTO_TEST_CASE(the_hook_fails_only_on_a_faulty_scheme) {
  const Shell shell;
  const std::string hook = "$(sed -n 's/^  entry: //p' \"$root/.pre-commit-hooks.yaml\")";
  shell.write("notes.txt", "no scheme\n");
  shell.ok(hook);
  shell.write("rk4.txt", table_without_weights);
  shell.ok(hook);
  BOOST_TEST(shell(hook + " --complete").status == 2);
  shell.write("kutta.py", mistyped_kutta);
  BOOST_TEST(shell(hook).status == 1);
}

BOOST_AUTO_TEST_SUITE_END()
