// Release 1.0 wrote the files in release-1.0/ from the case there, and the second release (89f0b00)
// those in second/. They are regression baselines, and must not be renewed.
#include "imexlab/solver.hpp"
#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(release_1_0_suite)

BOOST_AUTO_TEST_CASE(its_reports_hold_as_baselines) {
  const Shell shell;
  shell.ok("cp -r \"$root\"/tools/tests/release-1.0/* .");
  shell.ok(
      "imexlab converge ars-443 --problem case.json --baseline converge.json --baseline-tol 1e-8");
  shell.ok("imexlab compare bhr-553-star ars-122 --eps 1e-2,1e-6 --baseline compare.json");
  shell.ok("imexlab reproduce navier-stokes --quick --baseline reproduce.json");
  BOOST_TEST(shell("imexlab compare bhr-553-star --eps 1e-2,1e-6 --baseline compare.json").status ==
             1);
}

BOOST_AUTO_TEST_CASE(its_case_file_gives_the_same_moments) {
  const Shell shell;
  shell.ok("cp -r \"$root\"/tools/tests/release-1.0/* . && imexlab solve case.json --out out");
  BOOST_TEST(
      shell.ok(
          "paste -d, moments-t0.1.csv out/moments-t0.1.csv | awk -F, 'NR > 1 { for (i = 1; i <= 7; "
          "i++) n += ($i - $(i + 7))^2 < 1e-26 } END { print n }'") == "56\n");
}

BOOST_AUTO_TEST_CASE(its_saved_runs_are_resumed_where_it_would_resume_them) {
  const Shell shell;
  shell.ok("cp -r \"$root\"/tools/tests/release-1.0/* .");
  // Round-off differs among compilers and vector targets, so each keeps runs of its own.
  const bool same_platform =
      shell("grep -qF ' " __VERSION__ " " + imexlab::vector_target() + " little-endian' runs/*")
          .status == 0;
  const Outcome outcome = shell(
      "imexlab converge ars-443 --problem case.json --out . --baseline converge.json "
      "--baseline-tol 1e-8");
  BOOST_TEST(outcome.status == 0);
  BOOST_TEST((outcome.err.find("output folder: 3") != std::string::npos) == same_platform);
  BOOST_TEST(shell.ok("ls runs | wc -l") == "3\n");  // the keys are the same in any case
}

BOOST_AUTO_TEST_CASE(the_second_release_s_reports_hold_and_its_runs_are_resumed) {
  const Shell shell;
  shell.ok("cp -r \"$root\"/tools/tests/release-1.0/second/* .");
  const bool same_platform =
      shell("grep -qF ' " __VERSION__ " " + imexlab::vector_target() + " little-endian' runs/*")
          .status == 0;
  for (const auto& [problem, report] : {std::pair{"ode.json --steps 4,8", "ode-report.json"},
                                        {"contact --nx 8,16", "kinetic-report.json"}}) {
    const std::string study =
        std::string("imexlab converge bpr-353 --eps 1e-3 --baseline-tol 1e-8 --problem ") +
        problem + " --baseline " + report;
    shell.ok(study);
    BOOST_TEST((shell(study + " --out .").err.find("output folder: 2") != std::string::npos) ==
               same_platform);
  }
}

BOOST_AUTO_TEST_SUITE_END()
