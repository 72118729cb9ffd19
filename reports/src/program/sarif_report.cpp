#include "imexlab/detail/sarif_report.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/report.hpp"
#include "json.hpp"

namespace imexlab::detail {
namespace {

/// In the order of `sarif_rules`.
enum class SarifRule { order, nodes, suspect, family, unread, code };

struct SarifRuleText {
  const char *id, *name, *summary, *help;
};

constexpr std::array<SarifRuleText, 6> sarif_rules{{
    {"order-not-met", "OrderNotMet", "A Runge–Kutta scheme misses its order",
     "The weights do not sum to 1, or the method, its embedding or its dense output fails a "
     "condition of the order that is claimed. Compare the suspect entries with the scheme's "
     "source, or correct the claim. `imexlab check FILE --pick N --details` gives the full "
     "report."},
    {"node-mismatch", "NodeMismatch", "A node is not the sum of its row",
     "The stage is evaluated at another time than its coefficients imply, which can lower the "
     "order on problems that depend on time. Compare the node and its row with the scheme's "
     "source. `imexlab check FILE --pick N --details` gives the full report."},
    {"suspect-entry", "SuspectEntry", "A coefficient looks mistyped",
     "The scheme contradicts no claim, but a small change to it gives a higher order. Compare the "
     "suspect entries with the scheme's source. `imexlab check FILE --pick N --details` gives the "
     "full "
     "report."},
    {"no-valid-member", "NoValidMember", "No member of a family has the claimed order",
     "No values of the free parameters meet the order conditions. `imexlab check FILE` lists the "
     "conditions on them."},
    {"not-read", "NotRead", "What looks like a scheme could not be read",
     "Nothing is known about this scheme, good or bad. The message names the cause. With "
     "--complete this is an error."},
    {"fault-in-code", "FaultInCode", "The code does not carry out its tableau",
     "An integer type drops a remainder, a stage time is not of the form t + c·h, or a stage does "
     "not keep a constant. The message names the line."},
}};

SarifRule rule_broken_by(const CheckResult& result) {
  const auto falls_short = [](const std::optional<OrderResult>& found, std::optional<int> claim) {
    return found && found->value < claim.value_or(1);
  };
  const Tableau& tableau = result.tableau;
  if (falls_short(result.order, tableau.order) ||
      falls_short(result.embedded, tableau.embedded_order) ||
      falls_short(result.dense, tableau.dense_order))
    return SarifRule::order;
  if (!result.node_mismatches.empty() && !result.nodes_are_harmless) return SarifRule::nodes;
  const auto& source = tableau.stored_form;
  return source && (!source->faults.empty() || !source->cause.empty()) ? SarifRule::code
                                                                       : SarifRule::suspect;
}

std::string percent_encoded(std::string_view path) {
  std::string encoded;
  for (const char c : path) {
    const bool plain = is_word(c) || c == '/' || c == '.' || c == '-' || c == '~';
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

/// Relative if the file lies in or below the working folder, whether or not through a link.
Json artifact_location(const std::string& file) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path root = fs::current_path(error);
  const fs::path path = (root / file).lexically_normal();
  for (const fs::path& spelling : {path, fs::weakly_canonical(root / file, error)}) {
    const fs::path relative = spelling.lexically_relative(root);
    if (!relative.empty() && *relative.begin() != "..")
      return {{"uri", percent_encoded(relative.generic_string())}, {"uriBaseId", "%SRCROOT%"}};
  }
  return {{"uri", "file://" + percent_encoded(path.generic_string())}};
}

Json sarif_text(const std::string& text) { return {{"text", text}}; }

/// The catalogue and standard input are no files, so there the name must do.
Json sarif_location(const audit::Place& place, const std::string& name) {
  Json location = Json::object();
  std::error_code error;
  const bool is_file =
      !place.file.empty() && (place.file != "stdin" || std::filesystem::exists(place.file, error));
  if (is_file) {
    location["physicalLocation"] = {{"artifactLocation", artifact_location(place.file)},
                                    {"region", {{"startLine", std::max(place.line, 1)}}}};
  }
  if (!is_file || !name.empty())
    location["logicalLocations"] = Json::array({{{"name", name.empty() ? place.file : name}}});
  return location;
}

Json sarif_result(SarifRule rule, const char* level, const std::string& message,
                  const audit::Place& place, const std::string& name) {
  const auto index = static_cast<std::size_t>(rule);
  return {{"ruleId", sarif_rules.at(index).id},
          {"ruleIndex", index},
          {"level", level},
          {"message", sarif_text(message)},
          {"locations", Json::array({sarif_location(place, name)})}};
}

Json failure_result(const audit::Audit::Checked& scheme) {
  const CheckResult& result = scheme.result;
  const std::string& name = result.tableau.name;
  const auto place_of = [&](const Suspect& suspect) {
    audit::Place place = scheme.place;
    if (suspect.origin && suspect.origin->line > 0) place.line = suspect.origin->line;
    return place;
  };
  audit::Place place = result.suspects.empty() ? scheme.place : place_of(result.suspects[0]);
  if (const auto& source = result.tableau.stored_form; source && !source->faults.empty())
    place.line = source->faults[0].line;
  Json json = sarif_result(rule_broken_by(result), "error",
                           fmt::format("{} fails. {}", name, result.explain()), place, name);
  int id = 0;
  json["relatedLocations"] = each(result.suspects, [&](const Suspect& suspect) {
    Json location = sarif_location(place_of(suspect), name);
    location["id"] = ++id;
    location["message"] =
        sarif_text(fmt::format("Suspect of rank {}: {}{} is {}, and may be meant as {}.",
                               suspect.rank, full_name(suspect.part, suspect.entry),
                               suspect.origin ? " (" + printable(suspect.origin->name) + ")" : "",
                               printable(suspect.written), printable(suspect.suggestion.written)));
    return location;
  });
  json["properties"] = {{"pick", scheme.pick}};
  return json;
}

Json rule_json(const SarifRuleText& rule) {
  const bool unread = &rule == &sarif_rules.at(static_cast<std::size_t>(SarifRule::unread));
  return {{"id", rule.id},
          {"name", rule.name},
          {"shortDescription", sarif_text(rule.summary)},
          {"fullDescription", sarif_text(rule.help)},
          {"help", {{"text", rule.help}, {"markdown", rule.help}}},
          {"defaultConfiguration", {{"level", unread ? "warning" : "error"}}},
          {"properties", {{"tags", Json::array({"correctness"})}}}};
}

}  // namespace

std::string sarif_log(const audit::Audit& audit, bool complete,
                      const std::vector<FailedFamily>& families) {
  Json results = Json::array();
  for (const audit::Audit::Checked& scheme : audit.checked) {
    if (!scheme.result.passed()) results.push_back(failure_result(scheme));
  }
  for (const auto& [place, name, explanation] : families) {
    results.push_back(sarif_result(SarifRule::family, "error",
                                   fmt::format("{} fails. {}", name, explanation), place, name));
  }
  for (const audit::Audit::Unread& scheme : audit.unread) {
    const std::string message =
        fmt::format("{} was not read, and so not checked: {}.",
                    scheme.name.empty() ? "This" : scheme.name, scheme.reason);
    results.push_back(sarif_result(SarifRule::unread, complete ? "error" : "warning", message,
                                   scheme.place, scheme.name));
  }
  const Json driver{{"name", "imexlab"},
                    {"version", version()},
                    {"semanticVersion", version()},
                    {"rules", each(sarif_rules, rule_json)}};
  const Json run{
      {"tool", {{"driver", driver}}},
      {"results", results},
      {"properties", {{"checked", audit.checked.size()}, {"unread", audit.unread.size()}}}};
  const Json log{{"$schema",
                  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
                  "sarif-schema-2.1.0.json"},
                 {"version", "2.1.0"},
                 {"runs", Json::array({run})}};
  return log.dump(1, ' ', true, Json::error_handler_t::replace) + "\n";
}

}  // namespace imexlab::detail
