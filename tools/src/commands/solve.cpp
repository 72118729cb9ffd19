#include "common.hpp"
#include "imexlab/detail/files.hpp"
#include "mpi_world.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

/// As in a study, --eps is a factor if the case's ε varies with x.
Case with_options(Case problem, const Arguments& arguments) {
  Setup& setup = problem.setup;
  setup.grid.nx = arguments.integer("nx").value_or(setup.grid.nx);
  if (arguments.has("data")) {
    const InitialData data = arguments.choice("data", data_names, InitialData::prepared);
    setup.problem = at_place("--data", [&] { return with_data(setup.problem, data); });
  }
  const auto eps = arguments.number("eps");
  if (!eps) return problem;
  require(*eps >= 0, "--eps: {} is negative", *eps);
  setup = with_eps(setup, *eps);
  for (auto& [key, value] : problem.formulas) {
    if (key != "eps_formula") continue;
    value = setup.model.eps_profile ? fmt::format("{}*({})", *eps, std::get<std::string>(value))
                                    : fmt::format("{}", *eps);
  }
  if (setup.model.eps_profile)
    problem.warnings.emplace_back("ε varies with x here, so --eps is a factor on that profile");
  return problem;
}

ExitStatus run_solve(const Arguments& arguments) {
  if (launched_ranks() > 1)
    warn("ranks cannot share a single run, so each computes it whole; use --threads");
  const std::string& path = arguments.operands[0];
  const Case problem = with_options(
      arguments.texts.contains(path) ? load_case(path, arguments.texts.at(path)) : load_case(path),
      arguments);
  for (const std::string& warning : problem.warnings) warn(warning);
  require(arguments.has("out") || !arguments.has("write-f"), "--write-f needs --out");
  const Tableau scheme =
      arguments.has("scheme")
          ? load_scheme(arguments, arguments.options.at("scheme"))
          : at_place(path + ": scheme", [&] { return load_scheme(arguments, problem.scheme); });
  at_place(path, [&] { validate_case(problem, scheme); });
  const int threads = read_threads(arguments);
  const Output output(arguments);
  Progress progress("solve");
  const Findings findings =
      solve(problem, scheme, {threads, std::ref(progress)}, [&](const Snapshot& snapshot) {
        if (output.folder().empty()) return;
        write_file(output.folder() / fmt::format("moments-t{}.csv", snapshot.time),
                   moments_csv(snapshot));
        if (arguments.has("write-f"))
          write_file(output.folder() / fmt::format("f-t{}.csv", snapshot.time),
                     distribution_csv(snapshot));
      });
  if (output.folder().empty()) say("add --out DIR to keep the moments as CSV, and their figure");
  return output.deliver(findings_report("solve", findings), findings.failure.empty()
                                                                ? std::vector<std::string>{}
                                                                : std::vector{findings.failure});
}

}  // namespace

Command solve_command() {
  return {
      "solve",
      "One run of your own problem",
      {"CASE", "A case file, or - for standard input"},
      Options{{"scheme", "SCHEME", "In place of the case's scheme"},
              {"eps", "EPS", "In place of the case's Knudsen number, or a factor on its profile"},
              {"nx", "N", "In place of the case's nodes in x"},
              {"data", "KIND", "The initial data", data_names},
              {"write-f", "", "With --out, also write the distribution at each output time"}} +
          scheme_options() + thread_options() + output_options(),
      {"solve sod.json --out sod", "solve two-bumps.json --nx 200 --write-f --out bumps"},
      run_solve};
}

}  // namespace imexlab::tools
