// Verdicts on source code: its types, its steps, and what was not understood.
#include "shell.hpp"

using namespace imexlab::test;

namespace {

Outcome audited(const std::string& file, const std::string& text,
                const std::string& options = "--all --format json") {
  const Shell shell;
  shell.write(file, text);
  return shell("imexlab check " + file + " " + options);
}

void test_truth(const Outcome& outcome, const std::string& truth, int order) {
  if (truth == "nothing") {
    BOOST_TEST(has(outcome.err, "no tableau found in the 1 files"));
    return;
  }
  BOOST_TEST(outcome.status == (truth == "faulty" ? 1 : (truth == "refused" ? 2 : 0)), outcome.err);
  if (outcome.status != 0) return;
  const nlohmann::json schemes = outcome.json()["schemes"];
  const auto is_meant = [&](const nlohmann::json& scheme) {
    return order == 0 ||
           (scheme["order"]["value"] == order && scheme["type"].is_null() == (truth != "pair"));
  };
  BOOST_TEST(std::any_of(schemes.begin(), schemes.end(), is_meant));
  BOOST_TEST((outcome.out.find("single precision") != std::string::npos) == (truth == "single"));
  if (truth == "doubtful") BOOST_TEST(has(schemes[0]["verdict"].dump(), "Use with care"));
  if (truth == "single") BOOST_TEST(schemes[0]["order"]["exact"] == false);
}

/// The classical method, with the time and the stage value of its last call left open.
std::string classical_step(const std::string& time, const std::string& stage = "y + h*k3") {
  return "def step(f, t, y, h):\n    k1 = f(t, y)\n    k2 = f(t + h/2, y + h/2*k1)\n    k3 = f(t + "
         "h/2, y + h/2*k2)\n    k4 = f(" +
         time + ", " + stage + ")\n    return y + h*(k1 + 2*k2 + 2*k3 + k4)/6\n";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sources_suite)

BOOST_AUTO_TEST_CASE(each_file_gets_the_verdict_that_it_is_listed_under) {
  const std::string all = contents(source_dir / "tools/tests/sources.txt");
  int count = 0;
  for (auto at = all.find("\n=== "); at != std::string::npos; ++count) {
    const std::size_t body = all.find('\n', at + 1);
    std::istringstream head(all.substr(at + 5, body - at - 5));
    at = all.find("\n=== ", body);
    std::string name;
    std::string truth;
    int order = 0;
    std::string claimed;
    head >> name >> truth >> order >> claimed;
    const Shell shell;
    shell.write(name, all.substr(body + 1, at - body));
    BOOST_TEST_CONTEXT(name) {
      test_truth(shell("imexlab check --all --format json " + (truth == "nothing" ? "." : name) +
                       (claimed.empty() ? "" : " --order " + claimed)),
                 truth, order);
    }
  }
  BOOST_TEST(count >= 60);
}

BOOST_AUTO_TEST_CASE(an_integer_type_is_named_as_the_cause_where_nothing_is_claimed) {
  const Outcome outcome =
      audited("midpoint.py", "A = np.array([[0, 0], [0, 0]]); A[1, 0] = 1/2\nb = [0, 1]", "");
  BOOST_TEST(outcome.status == 1);
  BOOST_TEST(
      has(outcome.err, "integer arithmetic, without which the order is 2: line 1: 0.5 becomes 0"));
}

BOOST_AUTO_TEST_CASE(a_step_has_its_stage_times_checked) {
  const auto sound = audited("rk.py", classical_step("t + h")).json()["schemes"].at(0);
  BOOST_TEST((sound["order"]["value"] == 4 && sound["passed"] == true));
  const auto early = audited("rk.py", classical_step("t + h/2")).json()["schemes"].at(0);
  BOOST_TEST(
      (early["suspects"].at(0)["entry"] == "c[4]" && early["suspects"][0]["origin"]["line"] == 5));
  BOOST_TEST(has(audited("rk.py", classical_step("t*h")).err,
                 "line 5: the time of stage 4 is not of the form"));
  BOOST_TEST(has(audited("rk.py", classical_step("next_time(t)")).out,
                 "the time of stage 4 (line 5) could not be checked"));
  BOOST_TEST(has(audited("rk.py", classical_step("t + h", "0.9*y + h*k3")).err,
                 "stage 4 has the old state with a weight of 0.9"));
}

BOOST_AUTO_TEST_CASE(the_step_overrules_the_constants) {
  const std::string constants = "a21 = 1/2; a31 = -1; a32 = 2; b1 = 1/6; b2 = 2/3; b3 = 1/6\n";
  const auto step = [](const std::string& last) {
    return "def step(f, y, h):\n    k1 = f(y)\n    k2 = f(y + h*a21*k1)\n    k3 = f(" + last +
           ")\n    return y + h*(b1*k1 + b2*k2 + b3*k3)\n";
  };
  BOOST_TEST(audited("rk.py", constants + step("y + h*(a31*k1 + a32*k2)"), "--order 3").status ==
             0);
  BOOST_TEST(audited("rk.py", constants + step("y + h*(a31*k2 + a32*k1)"), "--order 3").status ==
             1);
  BOOST_TEST(has(audited("rk.py", constants + step("limited(y, h*k2)"), "--all --format json").out,
                 "Only the constants were checked"));
}

BOOST_AUTO_TEST_CASE(no_verdict_rests_on_entries_that_were_filled_in) {
  // Kutta's a₃₁ = −1 and a₄₂ = −1 of the 3/8 rule may be set in another file.
  const Outcome outcome = audited(
      "rk.py", "a21 = 1/3; a32 = 1; a41 = 1; a43 = 1\nb1 = 1/8; b2 = 3/8; b3 = 3/8; b4 = 1/8",
      "--order 4");
  BOOST_TEST(outcome.status == 2);
  BOOST_TEST((has(outcome.err, "only on the assumption") || has(outcome.err, "in two ways")));
}

BOOST_AUTO_TEST_CASE(each_branch_of_the_preprocessor_is_named) {
  const auto schemes = audited("rk.c",
                               "#ifdef HEUN\n#define C 1.0\n#else\n#define C 0.5\n#endif\n"
                               "double A[2][2] = {{0, 0}, {C, 0}}, b[2] = {1 - 0.5 / C, 0.5 / C};")
                           .json()["schemes"];
  BOOST_REQUIRE(schemes.size() == 2U);
  BOOST_TEST(has(schemes[0]["inferences"].dump(), "the branch at line 3 is taken"));
  BOOST_TEST(has(schemes[1]["inferences"].dump(), "HEUN"));
}

BOOST_AUTO_TEST_CASE(nothing_is_dropped_in_silence) {
  const std::string heun = "A = [[0, 0], [1, 0]]; b = [1/2, 1/2]\n";
  for (const char* more :
       {"M = [[0, 0, 0], [1/3, 0, 0], [0, 2/3, 0]]\n",
        "def other():\n  A = [[0, 0], [2/3, 0]]; b = [1/4, 3/4, 0, 0]\n",
        "def pair():\n  A_ex = [[0, 0], [2/3, 0]]; b_ex = [1/4, 3/4]; A_im = computed()\n"}) {
    const Outcome outcome = audited("rk.py", heun + more, "--all --complete --format json");
    BOOST_TEST(outcome.status == 2, more);
    BOOST_TEST((outcome.json()["schemes"].size() == 1 && !outcome.json()["unread"].empty()), more);
  }
  const Shell shell;
  shell.ok("mkdir tree other && ln -s ../other tree/linked");
  shell.write("tree/heun.py", heun);
  const Outcome linked = shell("imexlab check tree --all --complete --format json");
  BOOST_TEST(linked.status == 2);
  BOOST_TEST(linked.json()["unread"].at(0)["skeleton"]["ignore"].at(0) == "linked");
}

BOOST_AUTO_TEST_SUITE_END()
