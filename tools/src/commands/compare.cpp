#include "common.hpp"

namespace imexlab::tools {
namespace {

std::vector<std::string> shortfalls(const detail::Comparison& comparison, double order) {
  std::vector<std::string> lines;
  for (const detail::SchemeRanking& ranking : comparison.schemes) {
    const std::vector<std::string> cells =
        ConvergenceResult{.series = ranking.series}.shortfalls(order);
    lines.insert(lines.end(), cells.begin(), cells.end());
    if (cells.empty() && !ranking.stable)
      lines.push_back(fmt::format("{} is unstable: {}", ranking.scheme, ranking.instability));
  }
  return lines;
}

ExitStatus run_compare(const Arguments& arguments) {
  detail::require(!arguments.has("all") || arguments.operands.empty(),
                  "--all takes no schemes beside it");
  const std::vector<Tableau> schemes =
      arguments.operands.empty() ? catalogue() : load_schemes(arguments);
  const KineticStudy study = read_study(arguments, detail::comparison_study());
  const auto order = required_order(arguments, study);
  const Output output(arguments);
  Computation computation(arguments, output);
  const detail::Comparison comparison = detail::compare(schemes, study, computation.executor);
  return output.deliver(detail::compare_report(comparison),
                        order ? shortfalls(comparison, *order) : std::vector<std::string>{});
}

}  // namespace

Command compare_command() {
  Operands operands = scheme_operands(true);
  operands.required = false;
  return {"compare",
          "Rank schemes by stability, worst order over the Knudsen number, and cost",
          operands,
          Options{{"all", "", "The whole catalogue, as with no scheme"}} + study_options() +
              scheme_options() + thread_options() + baseline_options() + output_options(),
          {"compare my-scheme.json bhr-553-star --out report", "compare --all"},
          run_compare};
}

}  // namespace imexlab::tools
