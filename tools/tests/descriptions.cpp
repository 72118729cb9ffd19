// Descriptions of source code, in imexlab.json.
#include "shell.hpp"

using namespace imexlab::test;
using nlohmann::json;

namespace {

/// Williamson's method of order 3, Kutta's by columns, SSP(4,3), and ARS(2,2,2).
const std::string unusual_source = R"(module tables
  real(8), parameter :: g = 1 - 1/sqrt(2d0), d = 1 - 1/(2*g)
contains
  subroutine pick(name)
    real(8) :: p(2:3), r(3), w(3, 3), u(4), v(4), z(4)
    select case (name)
    case ('lean')
      p = [-5d0/9, -153d0/128]; r = [1d0/3, 15d0/16, 8d0/15]
    case ('third')
      w = reshape([0d0, 0d0, 0d0, 0.5d0, 0d0, 0d0, -1d0, 2d0, 0d0], [3, 3]); r = [1, 4, 1]
    case ('convex')
      u = [1d0, 1d0, 1d0/3, 1d0]; v = [0d0, 0d0, 2d0/3, 0d0]; z = [0.5d0, 0.5d0, 1d0/6, 0.5d0]
    end select
  end subroutine
end module
)";

struct Project : Shell {
  Project() {
    ok("mkdir -p tree/src");
    write("tree/src/rk.f90", unusual_source);
  }

  /// The scheme gets the file, unless it has one.
  [[nodiscard]] Outcome described(
      const std::string& scheme,
      const std::string& command = "imexlab check tree --all --complete --format json") const {
    json entry = json::parse(scheme);
    entry.emplace("file", "src/rk.f90");
    write("tree/imexlab.json", json{{"schema", "imexlab.audit/1"}, {"schemes", {entry}}}.dump());
    return (*this)(command);
  }

  [[nodiscard]] json scheme(const std::string& description) const {
    const Outcome outcome = described(description);
    BOOST_TEST_REQUIRE(!outcome.out.empty(), outcome.err);
    return outcome.json()["schemes"].at(0);
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(descriptions_suite)

BOOST_AUTO_TEST_CASE(arrays_forms_and_steps_have_their_published_orders) {
  const Project project;
  for (
      const char* description :
      {R"({"scope": "third", "A": "w.T", "b": "r / 6"})",
       R"({"scope": "pick/third", "A": [[], ["w[0, 1]"], "w[:, 2]"], "b": "r / 6", "c": [0, 0.5, 1]})",
       R"({"scope": "lean", "form": "2N", "A": "[0, p[0], p[1]]", "B": "r"})",
       R"({"scope": "convex", "form": "2S*", "gamma1": "u", "gamma2": "v", "beta": "z"})",
       R"j({"scope": "convex", "step": ["old = y", "for k in range(4):", "    y = u[k]*y + v[k]*old + z[k]*h*f(y)"]})j"}) {
    BOOST_TEST(project.scheme(description)["order"]["value"] == 3, description);
    project.ok(validating("tree/imexlab.json", "audit"));
  }
  const json pair =
      project.scheme(R"j({"scope": "tables", "order": 2, "step": ["c = 1 - 1/sqrt(2)", "f1 = f(y)",
      "Y = solve(t + c*h, c*h, y + c*h*f1)", "slope = (Y - y - c*h*f1) / c",
      "y = solve(t + h, c*h, y + h*(d*f1 + (1 - d)*f(Y)) + (1 - c)*slope)"]})j");
  BOOST_TEST((pair["type"] == "ARS" && pair["stages"] == 3 && pair["order"]["value"] == 2));
}

BOOST_AUTO_TEST_CASE(a_slip_is_found_at_its_line_in_the_code) {
  const Project project;
  project.ok("sed -i s/153d0/135d0/ tree/src/rk.f90");
  const json scheme = project.scheme(
      R"({"scope": "lean", "order": 3, "form": "2N", "A": "[0, p[0], p[1]]", "B": "r"})");
  BOOST_TEST((scheme["passed"] == false && scheme["suspects"].at(0)["origin"]["line"] == 8));
}

BOOST_AUTO_TEST_CASE(another_class_is_described_by_its_blocks) {
  const Project project;
  // SBDF2 without its leading 1, and RODAS3 in the transformed form with d₂ = 3/2 mistyped.
  project.write("tree/other.py", "p = [-4/3, 1/3]\nq = [4/3, -2/3]\ng = 0.5\ns2 = -1.5\n");
  BOOST_TEST(project.scheme(R"({"file": "other.py", "class": "multistep", "alpha": "[1] + p",
      "explicit": "[0] + q", "implicit": ["2/3", 0, 0]})")["order"]["value"] == 2);
  project.ok(validating("tree/imexlab.json", "audit"));
  const json rodas = project.scheme(R"({"file": "other.py", "class": "rosenbrock", "gamma": "g",
      "a": [[0], [0], [2], [2, 0, 1]], "C": [[0], [4], [1, -1], [1, -1, "-8/3"]], "m": [2, 0, 1, 1],
      "c": [0, 0, 1, 1], "d": ["g", "s2", 0, 0]})");
  BOOST_TEST((rodas["order"]["value"] == 3 && rodas["suspects"].at(0)["origin"]["line"] == 4));
  project.ok("imexlab check rodas4 dprkn4 strang sbdf2 --out . && " +
             validating("check.json", "check"));
  project.ok("imexlab convert rodas4 --to json > rodas.json && " +
             validating("rodas.json", "tableau"));
}

BOOST_AUTO_TEST_CASE(a_description_that_does_not_match_is_an_error) {
  const Project project;
  for (const auto& [description, message] : std::vector<std::pair<const char*, const char*>>{
           {R"({"file": "src/gone.f90", "A": "w", "b": "r"})", "there is no file \"src/gone.f90\""},
           {R"({"scope": "fourth", "A": "w", "b": "r"})",
            "no function, class or case label \"fourth\""},
           {R"({"scope": "third", "A": "w.T", "b": "weights"})",
            "b: \"weights\" has no known value"},
           {R"({"scope": "convex", "A": "[[0, 0], [1, 0]]", "b": "z"})",
            "A has 2 rows, but b has 4 entries"},
           {R"({"scope": "convex", "form": "2N", "A": "u", "B": "z[:3]"})", "A has 4 entries"},
           {R"({"scope": "third", "A": "w.T", "b": "..."})", "fill it in"},
           {R"({"scope": "third", "A": "w.T", "b": "r", "oder": 3})", "unknown key \"oder\""},
           {R"({"scope": "lean", "form": "4N"})", "4N"},
           {R"j({"scope": "lean", "step": "y = y + h*rate*f(y)"})j",
            "\"rate\" has no known value"}}) {
    const Outcome outcome = project.described(description);
    BOOST_TEST(outcome.status == 2, description);
    BOOST_TEST(has(outcome.err, "imexlab.json: scheme 1"));
    BOOST_TEST(has(outcome.err, message));
  }
}

BOOST_AUTO_TEST_CASE(it_applies_to_one_file_and_under_another_name) {
  const Project project;
  const std::string kutta = R"({"name": "Kutta", "scope": "third", "A": "w.T", "b": "r / 6"})";
  BOOST_TEST(has(project.described(kutta, "cd tree && imexlab check src/rk.f90 --pick Kutta").out,
                 "Sound: order 3"));
  BOOST_TEST(
      has(project.ok(
              "mv tree/imexlab.json other.json && imexlab check tree --all --describe other.json"),
          "Kutta"));
}

BOOST_AUTO_TEST_CASE(a_filled_in_skeleton_takes_the_place_of_its_entry) {
  const Shell shell;
  shell.write("rk.py",
              "def ralston():  # Runge-Kutta\n  A = [[0, 0], [2/3, 0]]\n  parts = [1, 3]\n");
  shell.write("heun.py", "A = [[0, 0], [1, 0]]; b = [1/2, 1/2]");
  json skeleton = shell("imexlab check . --all --format json").json()["unread"].at(0)["skeleton"];
  BOOST_TEST(
      (skeleton["file"] == "rk.py" && skeleton["scope"] == "ralston" && skeleton["A"] == "A"));
  BOOST_TEST(has(shell.ok("imexlab check . --all"), "Skeleton for imexlab.json"));
  skeleton["b"] = "[x / 4 for x in parts]";
  shell.write("imexlab.json", json{{"schemes", {skeleton}}}.dump());
  BOOST_TEST(
      has(shell.ok("imexlab check . --all --complete"), "Passed: 2. Failed: 0. Not read: 0."));
}

BOOST_AUTO_TEST_CASE(what_is_ignored_is_passed_over) {
  const Shell shell;
  shell.ok("mkdir -p third_party/deep src/old");
  shell.write("src/heun.m", "A = [0 0; 1 0]; b = [1 1]/2;");
  for (const char* file : {"third_party/deep/a.m", "src/old/b.m", "src/c.bak.m"})
    shell.write(file, "A = [0 0; 1 0]; b = [1 1]/2; order = 3;");
  shell.write("imexlab.json", R"({"ignore": ["third_party/**", "old", "*.bak.m"]})");
  BOOST_TEST(has(shell.ok("imexlab check . --all"), "Passed: 1. Failed: 0."));
  BOOST_TEST(has(shell.ok("imexlab check src --all"), "Passed: 1. Failed: 0."));
  BOOST_TEST(shell("imexlab check src/old/b.m --all").status == 1);
  shell.write("imexlab.json", R"({"ignore": ["third_party/*.m", "/old", "c.bak"]})");
  BOOST_TEST(has(shell("imexlab check . --all").out, "Failed: 3."));
}

BOOST_AUTO_TEST_SUITE_END()
