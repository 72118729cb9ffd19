#include "common.hpp"
#include "imexlab/detail/files.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

ExitStatus run_solve(const Arguments& arguments) {
  require(arguments.cluster.size == 1,
          "solve is a single run, which ranks cannot share; use --threads");
  const std::string& path = arguments.operands[0];
  const Case problem = load_case(path);
  const Tableau scheme =
      arguments.has("scheme")
          ? load_tableau(arguments.options.at("scheme"), arguments.integer("pick"))
          : at_place(path + ": scheme",
                     [&] { return load_tableau(problem.scheme, arguments.integer("pick")); });
  announce(scheme);
  at_place(path, [&] { validate_case(problem, scheme); });
  const int threads = read_threads(arguments);
  const Output output(arguments);
  Progress progress("solve");
  const Findings findings =
      solve(problem, scheme, {threads, std::ref(progress)}, [&](const Snapshot& snapshot) {
        if (!output.folder().empty())
          write_file(output.folder() / fmt::format("moments-t{}.csv", snapshot.time),
                     moments_csv(snapshot));
      });
  if (output.folder().empty()) say("add --out DIR to keep the moments as CSV, and their figure");
  return output.deliver(findings_report("solve", findings), findings.failure.empty()
                                                                ? std::vector<std::string>{}
                                                                : std::vector{findings.failure});
}

}  // namespace

Command solve_command() {
  return {"solve",
          "One run of your own problem",
          {"CASE", "A case file, or - for standard input"},
          Options{{"scheme", "SCHEME", "In place of the case's scheme"}} + scheme_options() +
              thread_options() + output_options(),
          {"solve sod.json --out sod"},
          run_solve};
}

}  // namespace imexlab::tools
