#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(family_commands_suite)

namespace {

const std::string sdirk_file = " \"$root/docs/examples/sdirk-family.json\" ";

}  // namespace

BOOST_AUTO_TEST_CASE(the_json_report_has_the_conditions_and_the_solutions) {
  const Shell shell;
  const auto schemes =
      shell("imexlab check" + sdirk_file + "ars-222 --format json --out .").json()["schemes"];
  BOOST_TEST(schemes[0]["order"]["value"] == 2);
  const auto& found = schemes[0]["parameters"];
  BOOST_TEST(found["conditions"][0]["exact"] == "-(6*gamma^2 - 6*gamma + 1)/6");
  const auto& solution = found["solutions"][1];
  BOOST_TEST(solution["values"]["gamma"]["exact"] == "(3 + sqrt(3))/6");
  BOOST_TEST(solution["order"] == 3);
  BOOST_TEST(found["stability"]["a_stable"][0]["from"]["exact"] == "1/4");
  BOOST_TEST(schemes[1].at("parameters").is_null());
  BOOST_TEST(has(contents(shell.path / "family-1.svg"), "R(∞)"));
  BOOST_TEST(shell("imexlab check" + sdirk_file + "--order 4").status == 1);
  BOOST_TEST(has(shell.ok("imexlab check" + sdirk_file + "--format latex"),
                 "\\frac{6 \\gamma^{2} - 6 \\gamma + 1}{6} = 0"));
}

BOOST_AUTO_TEST_CASE(set_picks_a_member_for_every_command) {
  const Shell shell;
  shell.write("pair.json", R"({"parameters": ["g", "d"],
    "explicit": {"A": [[0, 0, 0], ["g", 0, 0], ["d", "1 - d", 0]], "b": ["d", "1 - d", 0]},
    "implicit": {"A": [[0, 0, 0], [0, "g", 0], [0, "1 - g", "g"]], "b": [0, "1 - g", "g"]}})");
  for (const std::string command :
       {"convert pair.json --to json", "polish pair.json", "limit pair.json",
        "converge pair.json --problem kaps --eps 1", "compare pair.json --problem kaps --eps 1",
        "solve \"$root/docs/examples/cases/two-bumps.json\" --nx 20 --scheme pair.json",
        "design --start pair.json --starts 1", "check pair.json --all"}) {
    const Outcome refused = shell("imexlab " + command);
    BOOST_TEST(refused.status == 2, command);
    BOOST_TEST(has(refused.err, "--set g=VALUE,d=VALUE"));
    shell.ok("imexlab " + command + " --set 'g=1-1/sqrt(2)' --set 'd=1-1/(2g)'");
  }
  shell.ok("imexlab check --set 'g=1+1/sqrt(2),d=1/sqrt(2)' pair.json --order 2 --strict");
  BOOST_TEST(shell("imexlab check pair.json --set g=1/3,d=1/2 --order 2").status == 1);
  BOOST_TEST(has(shell.ok("imexlab check pair.json --set g=1/3"), "Order 1 for all d"));
  for (const char* bad :
       {"--set g", "--set g=1,g=2", "--set x=1", "--set g=", "--parameters x", "--parameters 2"})
    BOOST_TEST(shell(std::string("imexlab check pair.json ") + bad).status == 2, bad);
}

BOOST_AUTO_TEST_CASE(nothing_is_said_of_all_values_that_a_special_member_contradicts) {
  const Shell shell;
  const std::string report = shell.ok("imexlab check ars-222 --parameters gamma");
  BOOST_TEST(has(report, "for general values. A special member may have another"));
  BOOST_TEST(has(report, "at which it is defined"));
}

BOOST_AUTO_TEST_SUITE_END()
