// Real solvers, unchanged, on the probe's files. The programs are in probed/.
#include <fmt/format.h>

#include "shell.hpp"

using namespace imexlab::test;

namespace {

struct Workshop : Shell {
  Workshop() { ok("cp \"$root\"/tools/tests/probed/* ."); }

  /// The report on a C or C++ program, which `build` compiles.
  [[nodiscard]] nlohmann::json probed(const std::string& problem, const std::string& build,
                                      const std::string& arguments) const {
    ok(fmt::format("imexlab probe --to c {} > imexlab_probe.h && {}", problem, build));
    const Outcome outcome = (*this)(
        fmt::format("imexlab probe {} --format json --command './a.out {}'", problem, arguments));
    BOOST_TEST_REQUIRE(!outcome.out.empty(), outcome.err);
    BOOST_TEST((outcome.status == 0) == (outcome.json()["passed"] == true));
    return outcome.json();
  }
};

void test_is(const nlohmann::json& report, int order, const char* id) {
  BOOST_TEST(
      (report["passed"] == true && report["order"]["value"] == order && report["nearest"] == id),
      id << ": " << report["verdict"] << report["faults"]);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(probes_suite)

BOOST_AUTO_TEST_CASE(the_file_of_each_language_is_compiled_and_run) {
  const Workshop shop;
  const std::string strict = " -Wall -Wextra -Werror -pedantic ";
  for (const auto& [language, extension, command] : std::vector<std::array<std::string, 3>>{
           {"c", "h", "cc -std=c99" + strict + "stepper.c && ./a.out"},
           {"c", "h", "c++ -xc++" + strict + "stepper.c && ./a.out"},
           {"fortran", "f90",
            "gfortran -std=f2003" + strict +
                "-fcheck=all imexlab_probe.f90 stepper.f90 && ./a.out | sed s/^/rank0:/"},
           {"python", "py", "python3 -S stepper.py"},
           {"julia", "jl", "julia stepper.jl"},
           {"matlab", "m", "octave-cli --norc stepper.m"},
           {"rust", "rs", "rustc -D warnings stepper.rs && ./stepper"}}) {
    if (shop("command -v " + command.substr(0, command.find(' '))).status != 0) continue;
    const std::string out =
        shop.ok(fmt::format("imexlab probe --to {} --order 2 --imex > imexlab_probe.{} && imexlab "
                            "probe --format json --command '{}'",
                            language, extension, command));
    BOOST_TEST_CONTEXT(command) {
      const auto report = nlohmann::json::parse(out);
      test_is(report, 2, "ars-122");
      BOOST_TEST((report["embedded_order"]["value"] == 2 && report["dense_order"]["value"] == 4 &&
                  report["tableau"]["stages"] == 2));
    }
  }
}

BOOST_AUTO_TEST_CASE(sundials_steps_have_their_published_orders) {
  const Workshop shop;
  if (shop("echo '#include <arkode/arkode.h>' | cc -E -").status != 0) return;
  const std::string build = "cc sundials.c -lsundials_arkode -lsundials_nvecserial -lm";
  test_is(shop.probed("--order 5", build, "erk ARKODE_CASH_KARP_6_4_5"), 5, "cash-karp");
  test_is(shop.probed("--order 4", build, "dirk ARKODE_SDIRK_5_3_4"), 4, "sdirk-54");
  const std::string pair = "ark ARKODE_ARK436L2SA_DIRK_6_3_4 ARKODE_ARK436L2SA_ERK_6_3_4";
  test_is(shop.probed("--order 4 --imex", build + " -DPAIR", pair), 4, "ark436l2sa");
  // Two parts that were not made for each other.
  const auto mixed = shop.probed("--order 4 --imex", build + " -DPAIR",
                                 "ark ARKODE_SDIRK_5_3_4 ARKODE_ZONNEVELD_5_3_4");
  BOOST_TEST((mixed["explicit_order"] == 4 && mixed["implicit_order"] == 4 &&
              mixed["coupling_order"] == 1),
             mixed["verdict"]);
}

BOOST_AUTO_TEST_CASE(gsl_steps_have_their_published_orders) {
  const Workshop shop;
  if (shop("echo '#include <gsl/gsl_odeiv2.h>' | cc -E -").status != 0) return;
  for (const auto& [name, order, id] : {std::tuple{"rkf45", 5, "fehlberg"},
                                        {"rkck", 5, "cash-karp"},
                                        {"rk8pd", 8, "prince-dormand-87"}}) {
    const auto report = shop.probed(fmt::format("--order {}", order), "cc gsl.c -lgsl -lm", name);
    test_is(report, order, id);
    BOOST_TEST(report["embedded_order"]["value"] == order - 1);
  }
}

BOOST_AUTO_TEST_CASE(odeints_rosenbrock_method_has_order_1_with_time_where_its_d4_is_positive) {
  const Workshop shop;
  const auto rosenbrock = shop.probed("--order 4", "c++ -std=c++17 odeint.cc", "rosenbrock4");
  // Hairer and Wanner's RODAS has d4 = −0.0362.
  const bool has_the_slip =
      shop("c++ -E odeint.cc | grep -q 'd4 *( *static_cast< *value_type *>( *0.36'").status == 0;
  BOOST_TEST((rosenbrock["autonomous_order"] == 4 &&
              rosenbrock["order"]["value"] == (has_the_slip ? 1 : 4)),
             rosenbrock["verdict"] << rosenbrock["faults"]);
  const auto dopri = shop.probed("--order 4", "true", "dopri5");
  BOOST_TEST((dopri["order"]["value"] == 5 && dopri["embedded_order"]["value"] == 4));
  shop.ok("imexlab probe --command './a.out dopri5' --out . && " +
          validating("probe.json", "probe"));
}

BOOST_AUTO_TEST_CASE(output_that_cannot_be_judged_gets_a_clear_error) {
  const Workshop shop;
  shop.ok(
      "imexlab probe --to c --order 2 --imex > imexlab_probe.h && cc stepper.c && ./a.out > out");
  shop.ok("sed 's/^/[rank 0] /; s/$/\\r/' out | imexlab probe - --order 2");
  for (const auto& [arguments, message] : std::vector<std::pair<const char*, const char*>>{
           {"out --order 3", "a different probe, made with --order 2 --imex"},
           {"<(head -c -200 out)", "cut short"},
           {"<(cat out; sed 's/solution 0 [0-9]/&1/' out)", "a second solution"},
           {"--command 'echo 1 2 3'", "no result of a probe"},
           {"--command 'echo broken >&2; exit 3'", "exit status 3, and said \"broken\""},
           {"--command 'sleep 60' --timeout 0.2", "time limit"},
           {"out --expect rk4", "is no pair"},
           {"--to c --order 9", "1 to 8"}}) {
    const Outcome outcome = shop(std::string("imexlab probe ") + arguments);
    BOOST_TEST(outcome.status == 2, arguments);
    BOOST_TEST(has(outcome.err, message));
  }
}

BOOST_AUTO_TEST_SUITE_END()
