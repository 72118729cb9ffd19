#include <utility>

#include "common.hpp"
#include "imexlab/detail/audit_report.hpp"
#include "imexlab/detail/family_report.hpp"
#include "imexlab/detail/files.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/sarif_report.hpp"
#include "imexlab/detail/source_verdict.hpp"

namespace imexlab::tools {
namespace {

ExitStatus run_audit(const Arguments& arguments) {
  detail::require(!arguments.has("pick"), "--all and --pick exclude each other");
  detail::require(!arguments.has("parameters"),
                  "--all and --parameters exclude each other; choose a family with --pick");
  const Output output(arguments);
  const detail::audit::Audit audit =
      detail::audit::audit(arguments.operands, read_claim(arguments), read_parameters(arguments),
                           read_description(arguments));
  const bool complete = arguments.has("complete");
  const std::string sarif = output.wants_sarif() ? detail::sarif_log(audit, complete) : "";
  const bool lacks_schemes = audit.checked.empty() && !arguments.has("allow-empty");
  if (lacks_schemes && audit.unread.size() <= 1) {
    if (output.wants_sarif()) (void)output.deliver(detail::audit_report(audit), {}, sarif);
    detail::require(!audit.unread.empty(), "no tableau found in the {} files that were searched",
                    audit.files);
    detail::refuse("{}: {}. {}", audit.unread[0].place.file, audit.unread[0].reason,
                   detail::remedy(audit.unread[0]));
  }
  std::vector<std::string> failures;
  std::vector<Tableau> schemes;
  for (const auto& [place, pick, result] : audit.checked) {
    schemes.push_back(result.tableau);
    if (!result.passed())
      failures.push_back(fmt::format("{}: {} fails. {}", detail::describe(place),
                                     result.tableau.name, result.explain()));
  }
  detail::require_used(audit.parameters, schemes);
  const ExitStatus status = output.deliver(detail::audit_report(audit), failures, sarif);
  if (audit.unread.empty()) return status;
  say(fmt::format("not read, and so not checked: {}", audit.unread.size()));
  return status == done && (lacks_schemes || complete) ? bad_input : status;
}

/// Finds the scheme of each operand, for SARIF. A file that cannot be read moves from the operands
/// to `audit.unread`. A pipe is kept as a text, since it can be read only once.
std::vector<detail::audit::Audit::Checked> locate(Arguments& arguments,
                                                  detail::audit::Audit& audit) {
  std::vector<detail::audit::Audit::Checked> located;
  const detail::Pick pick = read_pick(arguments);
  const Parameters parameters = read_parameters(arguments);
  for (const std::string& operand : std::exchange(arguments.operands, {})) {
    detail::audit::Audit::Checked scheme{};
    try {
      if (detail::names_a_file(operand)) {
        scheme.place.file = operand == "-" ? "stdin" : detail::printable(operand);
        std::error_code error;
        const std::string bytes = arguments.texts.contains(operand)
                                      ? arguments.texts.at(operand)
                                      : detail::read_file(operand, detail::max_file_bytes);
        const bool is_plain = std::filesystem::is_regular_file(operand, error);
        if (!is_plain) arguments.texts.emplace(operand, bytes);
        const auto described =
            is_plain
                ? detail::Descriptions(operand, read_description(arguments)).schemes_of(operand)
                : std::vector<detail::DescribedScheme>{};
        const detail::Contents contents = detail::find_schemes(bytes, detail::extension_of(operand),
                                                               {false, parameters, described});
        (void)pick_scheme(contents, pick);
        const std::size_t index = picked_index(contents, pick);
        scheme.place.line = contents.schemes[index].line;
        scheme.pick = static_cast<int>(index) + 1;
      }
      located.push_back(std::move(scheme));
      arguments.operands.push_back(operand);
    } catch (const std::invalid_argument& error) {
      audit.unread.push_back({scheme.place, "", error.what()});
    }
  }
  return located;
}

ExitStatus run_check(Arguments arguments) {
  for (const char* option : {"complete", "allow-empty"})
    detail::require(arguments.has("all") || !arguments.has(option), "--{} needs --all", option);
  if (arguments.has("all")) return run_audit(arguments);
  detail::audit::Audit audit{read_claim(arguments)};
  const Output output(arguments);
  auto located = output.wants_sarif()
                     ? locate(arguments, audit)
                     : std::vector<detail::audit::Audit::Checked>(arguments.operands.size());
  const std::vector<Tableau> schemes = arguments.operands.empty()
                                           ? std::vector<Tableau>()
                                           : load_families(arguments, arguments.operands);
  std::vector<detail::SchemeOrFamily> results;
  std::vector<detail::FailedFamily> families;
  std::vector<std::string> failures;
  for (std::size_t k = 0; k < schemes.size(); ++k) {
    const Tableau& scheme = schemes[k];
    const auto keep = [&](const auto& result) {
      if (!result.passed())
        failures.push_back(fmt::format("{} fails. {}", scheme.id, result.explain()));
      results.emplace_back(result);
    };
    const auto judge = [&] {
      if (scheme.parameters.free.empty()) {
        located[k].result = detail::audit::check_as_stored(scheme, audit.options);
        keep(audit.checked.emplace_back(std::move(located[k])).result);
        return;
      }
      const FamilyResult family = check_family(scheme, audit.options);
      if (!family.passed()) families.push_back({located[k].place, scheme.name, family.explain()});
      keep(family);
    };
    try {
      detail::at_place(scheme.id, judge);
    } catch (const std::invalid_argument& error) {
      if (!output.wants_sarif()) throw;
      audit.unread.push_back({located[k].place, scheme.name, error.what()});
    }
  }
  const ExitStatus status = output.deliver(
      results.empty() ? detail::audit_report(audit)
                      : detail::check_report(results, arguments.has("details")),
      failures, output.wants_sarif() ? detail::sarif_log(audit, true, families) : "");
  for (const detail::audit::Audit::Unread& file : audit.unread)
    say(fmt::format("{}: {}", file.place.file, file.reason));
  return audit.unread.empty() ? status : bad_input;
}

}  // namespace

Command check_command() {
  return {
      "check",
      "What the coefficients prove, and which entry is wrong if they fail",
      scheme_operands(true),
      claim_options() +
          Options{{"details", "",
                   "Print the whole report, not one screen. The other formats always have it"},
                  {"strict", "", "Accept only conditions that hold exactly"},
                  {"all", "", "Every scheme in each file, or in each folder and below it"},
                  {"complete", "", "With --all, exit 2 if a scheme could not be read"},
                  {"describe", "FILE",
                   "The description of the source code (default: imexlab.json beside it)"},
                  {"allow-empty", "", "With --all, exit 0 even if no scheme could be checked"},
                  {"parameters",
                   "NAMES",
                   "Leave these names free, and give the conditions on them",
                   {},
                   true}} +
          scheme_options() + output_options(true),
      {"check ars-443 imex-ii-isa3", "check my-scheme.tex --order 3 --out report",
       "check ua3 --details", "check src/ --all", "check . --all --format sarif > imexlab.sarif",
       "check ars-222 --parameters gamma,delta", "check - --format json < tableau.csv"},
      run_check};
}

}  // namespace imexlab::tools
