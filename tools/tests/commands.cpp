#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(commands_suite)

BOOST_AUTO_TEST_CASE(check_gives_the_fixed_keys_and_statuses) {
  const Shell shell;
  const Outcome isa3 = shell("imexlab check IMEX-II-ISA3 --format JSON");
  BOOST_TEST((isa3.status == 0 && isa3.err.empty()));
  const auto scheme = isa3.json().at("schemes").at(0);
  BOOST_TEST(scheme.at("limit").at("omega").at(1).at("exact") == "75/154");
  BOOST_TEST(scheme.at("type") == "ARS");
  BOOST_TEST(shell("imexlab check imex-ii-isa3 --strict").status == 1);
  BOOST_TEST(shell("imexlab check ars-443 --order 4").status == 1);
  const Outcome typo =
      shell("imexlab check - --format json < \"$root/docs/examples/mistyped.tex\"");
  BOOST_TEST(typo.status == 1);
  BOOST_TEST(typo.json()["schemes"][0]["suspects"][0]["suggestion"]["exact"] == "1/6");
}

BOOST_AUTO_TEST_CASE(the_status_is_1_whenever_the_text_says_not_to_use_it) {
  const Shell shell;
  shell.write("weights.txt", "0 0 0\n1/3 0 0\n0 2/3 0\n1/4 0 1/4\n");
  shell.write("embedding.json",
              R"({"A": [[0, 0], [1, 0]], "b": [0.5, 0.5], "b_embedded": [1, 1]})");
  for (const char* arguments : {"weights.txt", "embedding.json", "rk4 --order 5"}) {
    const Outcome outcome = shell(std::string("imexlab check ") + arguments);
    BOOST_TEST((outcome.status == 1 && has(outcome.out, "Do not use")), arguments);
  }
  BOOST_TEST(has(shell("imexlab check weights.txt --details").out, "1/4    0  »1/4«"));
  const std::string sound = shell.ok("imexlab check rk4 --details");
  BOOST_TEST((has(sound, "Leading error terms") && !has(sound, "fails")));
  BOOST_TEST(has(shell.ok("imexlab check ars-233"),
                 "Use with care: order 3, exact, but where ε is small, it is stable for waves"));
}

BOOST_AUTO_TEST_CASE(list_filters_by_what_is_proved) {
  const Shell shell;
  const auto ids = [&](const std::string& filters) {
    const auto report = shell("imexlab list --format json " + filters).json();
    std::string all;
    for (const auto& scheme : report.at("schemes")) all += scheme.at("id").get<std::string>() + " ";
    return all;
  };
  BOOST_TEST(has(ids("--uniform-order 3"), "bhr-553-star"));
  BOOST_TEST(!has(ids("--uniform-order 3"), "ars-343"));
  BOOST_TEST(ids("--slow-order 3 --type I") == "si-imex-443 ");
  BOOST_TEST(ids("--single --order 9") == "verner-98 ");
}

BOOST_AUTO_TEST_CASE(bad_input_gets_status_2_and_names_the_cause) {
  const Shell shell;
  shell.write("file", "");
  // The sanitizers reserve terabytes of address space.
  const std::string cap =
      std::getenv("IMEXLAB_TEST_SANITIZED") != nullptr ? "" : "ulimit -v 2000000; ";
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"chek", "nearest is check"},
           {"check", "SCHEME"},
           {"check missing.json", "missing.json: cannot open"},
           {"check file", "file: line 1: the file is empty"},
           {"check ars-444", "ars-443"},
           {"check /dev/zero", "limit"},
           {"check ars-443 --format pdf", "--format"},
           {"check ars-443 --tol x", "--tol"},
           {"check ars-443 --out file/x", "cannot write"},
           {"check ars-443 --bogus", "--bogus"},
           {"list > /dev/full", "standard output"},
           {"convert ars-443", "--to"},
           {"polish ars-443 --digits 1000", "digits"},
           {"converge ars-443 --eps -1", "eps = -1"},
           {"converge ars-443 --eps 0,001", "decimal comma"},
           {"converge ars-443 --nx 40,70", "must double"},
           {"converge ars-443 --nv 3", "four velocities"},
           {"converge ars-443 --model es-bgk --nu 1", "--nu"},
           {"converge ars-443 --nx 100000000,200000000", "limit"},
           {"converge bhr-553-star --eps 0", "divides by eps"},
           {"converge ars-443 --threads 0", "--threads"},
           {"converge ars-443 --steps 1,2", "--refine time"},
           {"converge ars-443 --baseline file", "--baseline"},
           {"converge ars-443 --problem nothing", "--problem"},
           {"reproduce table3", "table1"},
           {"solve file", "empty"}}) {
    const Outcome outcome = shell(cap + "imexlab " + arguments);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty()), arguments);
    BOOST_TEST(has(outcome.err, cause));
  }
}

BOOST_AUTO_TEST_CASE(spellings_locales_and_threads_give_one_report) {
  const Shell shell;
  const Outcome plain =
      shell("imexlab converge ars-443 --eps 1,1e-2 --nx 40,80,160 --format json --threads 1");
  BOOST_TEST(plain.err == "");
  BOOST_TEST(shell.ok("LC_ALL=de_DE.UTF-8 imexlab converge 'ARS(4,4,3)' --eps '1; 0,01' --nx '40, "
                      "80, 160' --format=json --threads 3") == plain.out);
}

BOOST_AUTO_TEST_CASE(a_users_ci_fails_on_a_low_order_or_a_moved_cell) {
  const Shell shell;
  const std::string study =
      "imexlab converge gsa3 --refine time --problem acoustic --space fourier --nx 16 --nv 44 "
      "--steps 200,400,800 --eps 1e-4";
  shell.ok(study + " --require-order 1.5 --out saved");
  const Outcome low = shell(study + " --require-order 2.8");
  BOOST_TEST((low.status == 1 && has(low.err, "(400, 800) has order 1.")));
  shell.ok(study + " --baseline saved/converge.json");
  const Outcome moved = shell(study + " --t-end 0.3 --baseline saved/converge.json");
  BOOST_TEST((moved.status == 1 && has(moved.err, "coarse=200 fine=400 error moved")));
  BOOST_TEST(shell("imexlab compare gsa3 --eps 1e-4 --require-order 2.8").status == 1);
}

BOOST_AUTO_TEST_CASE(a_blow_up_gets_status_1_and_keeps_the_output) {
  const Shell shell;
  shell.write(
      "case.json",
      R"json({"schema": "imexlab.case/1", "domain": [0, 2], "boundary": "periodic", "eps": 6e-5,
    "initial": {"rho": "1 + 0.2*sin(pi*x)", "u": 1, "T": 1}, "scheme": "imex-ii-isa3", "nx": 160, "times": [0.01, 1]})json");
  const Outcome outcome = shell("imexlab solve case.json --out out");
  BOOST_TEST(outcome.status == 1);
  for (const char* part : {"at t = ", ", x = ", "−34.49 … −12.44"})
    BOOST_TEST(has(outcome.err, part));
  shell.ok(
      "test $(wc -l < out/moments-t0.01.csv) = 161 && test -s out/solve.html && ! test -e "
      "out/moments-t1.csv");
}

BOOST_AUTO_TEST_CASE(a_file_is_replaced_whole_or_not_at_all) {
  const Shell shell;
  shell.ok("imexlab check ars-222 --out out");
  const std::string before = contents(shell.path / "out/stability.csv");
  const Outcome full = shell("ulimit -f 100; imexlab check ars-443 --out out");
  BOOST_TEST((full.status == 2 && has(full.err, "cannot write")));
  BOOST_TEST((contents(shell.path / "out/stability.csv") == before));
  BOOST_TEST(shell.ok("ls -A out | grep -c tmp || true") == "0\n");
}

BOOST_AUTO_TEST_CASE(help_to_a_full_disk_is_an_error) {
  for (const std::string request : {"--help", "--version", "check --help"}) {
    const Outcome full = Shell()("imexlab " + request + " >/dev/full");
    BOOST_TEST((full.status == 2 && has(full.err, "cannot write to standard output")), request);
  }
}

BOOST_AUTO_TEST_CASE(memory_that_runs_out_in_exact_arithmetic_gets_status_2) {
  if (std::getenv("IMEXLAB_TEST_SANITIZED") != nullptr) return;
  // Whether GMP or `new` is refused first depends on the limit, so limits rise until one suffices.
  const Shell shell;
  int refusals = 0;
  for (int kilobytes = 600; kilobytes < 100'000; kilobytes += kilobytes / 10) {
    const Outcome outcome =
        shell("ulimit -d " + std::to_string(kilobytes) + "; imexlab check verner-98");
    if (outcome.status == 0) break;
    if (refusals == 0 && outcome.status != 2 && !has(outcome.err, "GNU MP")) continue;  // at start
    BOOST_TEST((outcome.status == 2 && has(outcome.err, "not enough memory")), outcome.err);
    ++refusals;
  }
  BOOST_TEST(refusals > 0);
}

BOOST_AUTO_TEST_CASE(the_thread_limit_of_openmp_overrides_the_option) {
  // A job that finds the lock taken runs beside another, and fails.
  const std::string study =
      " imexlab converge --command 'mkdir lock && sleep 0.2 && rmdir lock && echo 1.0{level}' "
      "--levels 1,2,4 --threads 2";
  BOOST_TEST(!has(Shell()("OMP_THREAD_LIMIT=1" + study).err, "lock"));
  BOOST_TEST(has(Shell()("OMP_THREAD_LIMIT=2" + study).err, "lock"));
}

BOOST_AUTO_TEST_CASE(a_killed_study_goes_on_to_the_same_report) {
  const Shell shell;
  const std::string study =
      "imexlab converge ars-443 --model es-bgk --nx 40,80,160 --threads 1 --out ";
  shell.ok(study + "whole");
  const Outcome killed = shell(study +
                               "cut & until ls cut/runs/*.run; do kill -0 $! || break; sleep 0.01; "
                               "done; kill -9 $!; wait $!");
  BOOST_TEST_REQUIRE(killed.status == 137);
  BOOST_TEST(has(shell(study + "cut").err, "finished runs taken"));
  shell.ok("diff -r whole cut -x '*.tmp'");
}

BOOST_AUTO_TEST_SUITE_END()
