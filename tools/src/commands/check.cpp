#include "common.hpp"

namespace imexlab::tools {
namespace {

ExitStatus run_check(const Arguments& arguments) {
  const CheckOptions options = read_claim(arguments);
  const std::vector<Tableau> schemes = load_schemes(arguments, false);
  const Output output(arguments);
  std::vector<CheckResult> results;
  std::vector<std::string> failures;
  for (const Tableau& scheme : schemes) {
    const CheckResult& result =
        results.emplace_back(detail::at_place(scheme.id, [&] { return check(scheme, options); }));
    if (!result.passed())
      failures.push_back(fmt::format("{} fails. {}", scheme.id, result.explain()));
  }
  return output.deliver(Report(results), failures);
}

}  // namespace

Command check_command() {
  return {"check",
          "What the coefficients prove, and which entry is wrong if they fail",
          scheme_operands(true),
          claim_options() + Options{{"strict", "", "Accept only conditions that hold exactly"}} +
              scheme_options() + output_options(),
          {"check ars-443 imex-ii-isa3", "check my-scheme.tex --order 3 --out report",
           "check - --format json < tableau.csv"},
          run_check};
}

}  // namespace imexlab::tools
