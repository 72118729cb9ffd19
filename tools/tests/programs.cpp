// Studies of a user's own program, and of the solutions that it saved.
#include <cmath>

#include <fmt/format.h>

#include "imexlab/detail/text.hpp"
#include "shell.hpp"

using namespace imexlab::test;

namespace {

/// `solver EPS LEVEL [FORMAT] [SHIFT] [EXTRA]` prints x + ε/n² at the nodes x = (i + SHIFT)/n, as
/// a row "x value" if the format has two numbers.
struct SolverShell : Shell {
  SolverShell() {
    write("solver", R"(#!/bin/sh
echo >> calls
awk -v eps="$1" -v n="$2" -v f="${3:-%.17g}" -v s="${4:-0}" -v more="${5:-0}" 'BEGIN {
  for (i = 0; i < n + more; i++) { x = (i + s)/n; u = 1 + x + eps/n^2
    if (f ~ /%.*%/) printf f "\n", x, u; else printf f "\n", u } }'
)");
    ok("chmod +x solver");
  }

  [[nodiscard]] nlohmann::json rows(const std::string& arguments, int status = 0) const {
    const Outcome outcome = (*this)("imexlab converge --format json " + arguments);
    BOOST_TEST_REQUIRE(outcome.status == status, arguments << ": " << outcome.err);
    return outcome.json().at("series").at(0).at("rows");
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(programs_suite)

BOOST_AUTO_TEST_CASE(every_layout_of_the_solution_shows_order_two) {
  const SolverShell shell;
  for (const std::string command :
       {"./solver {eps} {level}", "./solver {eps} {level} | tr \"\\n\" ,",
        "./solver {eps} {level} %.16e | tr e D", "./solver {eps} {level} %.17g 0 1",
        "echo [; ./solver {eps} {level} | paste -d\" \" - - - -; echo ]",
        "./solver {eps} {level} \"%.17g %.17g\"", "echo x,u; ./solver {eps} {level} %.17g,%.17g",
        "echo \"# x u\"; ./solver {eps} {level} \"%.17g %.17g\" 0.5",
        "echo x,T; ./solver {eps} {level} %.17g,%.17g 1", "./solver {eps} {level} %.17g 1 -1",
        "echo \"x;u\"; ./solver {eps} {level} \"%.17g;%.17g\" | tr . ,"}) {
    const auto rows = shell.rows("--levels 40,80,160 --eps 1 --command '" + command + "'");
    BOOST_TEST(std::abs(rows[1].value("order", 0.0) - 2) < 0.02, command);
  }
  const auto cells =
      shell.rows("--cells --levels 8,16 --eps 1 --command './solver {eps} {level} %.17g 0.5'");
  BOOST_TEST(cells[0]["error"].get<double>() == (1 / 64.0 - 1 / 256.0) / (1.5 + 1 / 256.0),
             boost::test_tools::tolerance(1e-10));
}

BOOST_AUTO_TEST_CASE(too_few_printed_digits_are_round_off) {
  const auto rows =
      SolverShell().rows("--levels 40,80,160,320 --eps 1 --command './solver {eps} {level} %g'");
  BOOST_TEST((rows[0]["status"] == "ok" && rows[2]["status"] == "round-off" &&
              rows[2]["order"].is_null()));
}

BOOST_AUTO_TEST_CASE(a_bad_run_is_named_and_costs_no_other) {
  const SolverShell shell;
  for (const auto& [fault, message] : std::vector<std::pair<std::string, std::string>>{
           {"echo no licence >&2; exit 3", "exit status 3, and said \"no licence\""},
           {"sleep 100", "time limit of 1 s"},
           {"kill -SEGV $$", "signal 11"},
           {"./solver 1 7; exit", "wrong length: 7 values"},
           {"echo 1 2 oops; exit", "line 1: \"oops\" is not a number"},
           {"exit", "no numbers"}}) {
    const std::string arguments =
        "--levels 10,20,40,80 --timeout 1 --command 'if [ {level} = 10 ]; then " + fault +
        "; fi; ./solver 1 {level}'";
    const auto rows = shell.rows(arguments, 1);
    BOOST_TEST(has(rows[0]["reason"], message));
    BOOST_TEST(rows[0]["cause"] == "failed-run");
    BOOST_TEST(std::abs(rows[2].value("order", 0.0) - 2) < 0.02);
  }
  BOOST_TEST(has(shell.rows("--levels 8,16 --command 'echo x,u; ./solver 1 {level} %g,%g 0.25'",
                            1)[0]["reason"],
                 "coordinates of the level before"));
  BOOST_TEST(shell.rows("--levels 1,2 --command 'echo nan {level}'")[0]["cause"] == "blow-up");
}

BOOST_AUTO_TEST_CASE(what_a_command_has_started_ends_with_it) {
  const Shell shell;
  shell(
      "imexlab converge --levels 1,2 --timeout 0.2 --command '(sleep 0.6; touch late) & sleep 9 # "
      "{level}'");
  shell(
      "imexlab converge --levels 1,2 --command 'touch began; sleep 0.6; touch late # {level}' & "
      "until [ -e began ]; do sleep 0.01; done; kill -9 $!");
  shell.ok("sleep 1; ! test -e late");
}

BOOST_AUTO_TEST_CASE(runs_are_resumed_until_the_program_changes) {
  const SolverShell shell;
  const std::string study =
      "imexlab converge --command './solver {eps} {level}' --levels 4,8,16 --eps 1,2 ";
  const std::string first = shell.ok(study + "--out out --require-order 1.9");
  BOOST_TEST(shell.ok(study + "--out out --baseline out/converge.json") == first);
  BOOST_TEST(shell.ok("wc -l < calls") == "6\n");
  BOOST_TEST(shell("sed -i s/n^2/n/ solver; " + study + "--out out --require-order 1.9").status ==
             1);
  BOOST_TEST(shell.ok("wc -l < calls") == "12\n");
}

BOOST_AUTO_TEST_CASE(only_numbers_reach_the_command) {
  const Shell shell;
  shell.ok(
      "imexlab converge --command 'echo {eps} >> seen; echo {level}' --levels 1,2 --eps "
      "'1E-2,(1)/4'");
  BOOST_TEST(shell.ok("sort -u seen") == "0.25\n1E-2\n");
  BOOST_TEST(shell("imexlab converge --command 'echo {eps} {level}' --eps '1; touch x'").status ==
             2);
}

BOOST_AUTO_TEST_CASE(saved_solutions_are_compared_column_by_column) {
  const SolverShell shell;
  shell.ok(
      "for e in 1 1e-02; do for n in 10 20 40; do (echo x,u; ./solver $e $n %.17g,%.17g) > \"a "
      "b_${e}_$n.csv\"; done; done");
  const std::string files =
      " --solutions 'a b_{eps}_{level}.csv' --eps 1,0.01 --format json --levels 10,20,40";
  const auto ranking = shell("imexlab compare --tolerance 1e-3" + files).json().at("schemes").at(0);
  BOOST_TEST(std::abs(ranking["envelopes"]["u"].value("order", 0.0) - 2) < 0.03);
  BOOST_TEST(std::abs(ranking["cost"].value("steps", 0.0) - std::sqrt(1e3 / 1.5)) < 1.5);
  const Outcome missing = shell("imexlab converge" + files + ",80");
  BOOST_TEST((missing.status == 1 && has(missing.err, "a b_1_80.csv: cannot open")));
}

BOOST_AUTO_TEST_CASE(an_option_without_effect_is_refused) {
  const Shell shell;
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"converge", "SCHEME is required"},
           {"converge --command 'echo 1'", "no {level}"},
           {"converge --command 'echo {level}' --eps 1,2", "no {eps}"},
           {"converge ars-222 --command 'echo {level}'", "none can be named"},
           {"converge ars-222 --timeout 1", "--timeout does not apply"},
           {"converge ars-222 --problem kaps --nv 8", "--nv does not apply"},
           {"converge ars-222 --problem kaps --quantity rho", "not one of state, y1, y2"},
           {"compare ars-222 --tolerance 0", "--tolerance"},
           {"solve \"$root/docs/examples/cases/sod.json\" --write-f", "needs --out"}}) {
    const Outcome outcome = shell("imexlab " + arguments);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty()), arguments);
    BOOST_TEST(has(outcome.err, cause));
  }
}

BOOST_AUTO_TEST_CASE(solve_takes_its_options_and_writes_f) {
  const Shell shell;
  const auto report =
      shell(
          "imexlab solve \"$root/docs/examples/cases/two-bumps.json\" --nx 20 --eps 0.5 "
          "--scheme bpr-353 --write-f --out out --format json")
          .json();
  BOOST_TEST((report["settings"]["nx"] == 20 && report["settings"]["scheme"] == "bpr-353"));
  // The sum of f over the velocities at the first node is its density.
  BOOST_TEST(shell.ok("awk -F, 'NR > 1 && NR <= 65 { s += $4*16/63 } END { printf \"%.10f\", s }' "
                      "out/f-t0.5.csv") ==
             shell.ok("awk -F, 'NR == 2 { printf \"%.10f\", $3 }' out/moments-t0.5.csv"));
}

BOOST_AUTO_TEST_CASE(a_spreadsheets_file_is_read_or_refused_and_never_misread) {
  const auto study = [](const std::string& head, const std::string& row,
                        const std::string& more = "") {
    const Shell shell;
    for (const int n : {10, 20, 40}) {
      std::string text = n == 20 ? imexlab::detail::lower(head) : head;
      for (int i = 0; i <= n; ++i)
        text += imexlab::detail::replace_all(
            imexlab::detail::replace_all(row, "X", fmt::format("{:g}", 1.0 * i / n)), "U",
            fmt::format("{:.17g}", 1 + 1.0 * i / n + 1.0 / (n * n)));
      shell.write(fmt::format("u{}.csv", n), text);
    }
    return shell(
        "imexlab converge --solutions 'u{level}.csv' --levels 10,20,40 --format json "
        "--require-order 1.9" +
        more);
  };
  for (const auto& [head, row] :
       std::vector<std::pair<const char*, const char*>>{{"Run 7 of 12.3.2024,\n\nx,Rho\n", "X,U\n"},
                                                        {"x,Rho\n[m],kg/m^3\n", "X,U\n"},
                                                        {"x,Rho\nmetres,volts\n", "X,U\n"},
                                                        {"My run\nx,Rho\n", "X,U\n"},
                                                        {"sep=;\nX;RHO\n", "X;U\n"},
                                                        {"x,Rho,\n", "X,U,\n"}}) {
    const Outcome outcome = study(head, row, " --quantity rho");
    BOOST_TEST(outcome.status == 0, head << outcome.err);
  }
  BOOST_TEST(has(study("x,u\nN/A,N/A\n", "X,U\n").err, "is not a number"));
  BOOST_TEST(has(study("u\n1.0.5\n", "U\n").err, "is not a number"));
  BOOST_TEST(study("", "(np.float64(X), np.float64(U))\n").status == 0);
  // The coordinates have few digits, which say nothing of those of the solution.
  BOOST_TEST(study("", "X U\n").status == 0);
  for (const auto& [row, message] : {std::pair{"X,(U)\n", "negative number"},
                                     {"X,U%\n", "is not a number"},
                                     {"X,,U\n", "empty cell"},
                                     {"X,\"1,000.5\"\n", "thousands"}}) {
    const Outcome outcome = study("", row);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty()), row);
    BOOST_TEST(has(outcome.err, message));
  }
}

BOOST_AUTO_TEST_CASE(an_error_that_round_off_swamps_is_not_called_round_off) {
  const auto report =
      Shell()(
          "imexlab converge bhr-553-star --refine time --problem acoustic --space fourier --nv 44 "
          "--steps 400,800 --eps 1e-9 --quantity heat-flux --format json")
          .json();
  const auto& row = report["series"][0]["rows"][0];
  BOOST_TEST((row["error"] > 0.01 && row["status"] == "ok" && row["swamped"] == true));
  BOOST_TEST(has(report["warnings"].dump(), "lost in round-off"));
}

BOOST_AUTO_TEST_CASE(a_command_keeps_the_users_settings_of_mpi) {
  const std::string study =
      "OMPI_MCA_btl=7 imexlab converge --levels 1,2 --command 'echo {level} ${OMPI_MCA_btl:?} "
      "${OMPI_COMM_WORLD_RANK:+x}'";
  BOOST_TEST(Shell()(study).status == 0);
  BOOST_TEST(Shell()("OMPI_COMM_WORLD_RANK=0 " + study).status == 0);
}

BOOST_AUTO_TEST_SUITE_END()
