#include "study_options.hpp"

namespace imexlab::tools {
namespace {

ExitStatus run_compare(const Arguments& arguments) {
  detail::require(!arguments.has("all") || arguments.operands.empty(),
                  "--all takes no schemes beside it");
  const StudyRequest request = read_request(arguments, true);
  detail::compare::CompareOptions options{.may_settle = !arguments.has("data")};
  options.tolerance = arguments.number("tolerance").value_or(options.tolerance);
  detail::require(options.tolerance > 0, "--tolerance: {} is not positive", options.tolerance);
  options.solve_weight = arguments.number("solve-cost").value_or(0);
  detail::require(options.solve_weight >= 0, "--solve-cost: {} is negative", options.solve_weight);
  detail::require(!arguments.has("solve-cost") || !request.study.subject->about.name,
                  "--solve-cost does not apply to your own program, whose solves are not known");
  const Output output(arguments);
  Computation computation(arguments, output);
  detail::compare::Comparison comparison =
      request.kinetic
          ? detail::compare::compare(request.schemes, *request.kinetic, computation.executor,
                                     options)
          : detail::compare::compare(request.schemes, request.study, computation.executor, options);
  comparison.warnings.insert(comparison.warnings.end(), request.warnings.begin(),
                             request.warnings.end());
  std::vector<std::string> failures;
  if (request.required_order) {
    failures = comparison.shortfalls(
        arguments.has("quantity") ? comparison.quantity : comparison.about.state,
        *request.required_order);
  }
  for (const detail::compare::SchemeRanking& ranking : comparison.schemes) {
    const std::vector<std::string>& failed = ranking.measurement.failed_runs;
    failures.insert(failures.end(), failed.begin(), failed.end());
  }
  return output.deliver(detail::compare_report(comparison), failures);
}

}  // namespace

Command compare_command() {
  Operands operands = scheme_operands(true);
  operands.required = false;
  const Options own{
      {"all", "", "The whole catalogue, as with no scheme"},
      {"tolerance", "T", "The relative error that the cost is for (default 1e-7)"},
      {"solve-cost", "W",
       "What an implicit solve costs, in evaluations of the explicit term (default 0)"},
      {"require-order", "P", "Exit 1 if a scheme is unstable or has a lower uniform order"}};
  return {"compare",
          "Rank schemes by the cost of an accuracy that holds at every stiffness",
          operands,
          own + study_options(),
          {"compare my-scheme.json bhr-553-star --out report", "compare --all --tolerance 1e-5",
           "compare ua4 sbdf4 ars-343 --problem van-der-pol --solve-cost 10"},
          run_compare,
          true};
}

}  // namespace imexlab::tools
