#include "imexlab/detail/audit_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "check_report.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "json.hpp"

namespace imexlab::detail {
namespace {

Json place_json(const audit::Place& place) {
  if (place.file.empty()) return {};
  return {{"file", place.file}, {"line", place.line > 0 ? Json(place.line) : Json()}};
}

/// An entry of "schemes" in a description, or the "ignore" of one.
Json skeleton_json(const audit::Audit::Unread& scheme) {
  if (!scheme.skeleton) return {{"ignore", Json::array({scheme.path})}};
  const auto& [scope, matrix, is_step] = *scheme.skeleton;
  Json entry{{"file", scheme.path},
             {"name", scheme.name.empty() ? (matrix.empty() ? scheme.path : matrix) : scheme.name}};
  if (!scope.empty()) entry["scope"] = scope;
  const bool is_plain =
      !matrix.empty() && std::ranges::all_of(matrix, [](char c) { return is_word(c) || c == '.'; });
  if (is_step) entry["step"] = Json::array({to_fill_in});
  if (!is_step)
    entry.update({{"A", is_plain ? std::string_view(matrix) : to_fill_in}, {"b", to_fill_in}});
  return entry;
}

std::string audit_json(const audit::Audit& audit) {
  std::vector<CheckResult> results;
  for (const audit::Audit::Checked& scheme : audit.checked) results.push_back(scheme.result);
  Json report = Json::parse(check_json(results));
  report["settings"]["all"] = true;
  for (std::size_t k = 0; k < results.size(); ++k) {
    report["schemes"][k]["place"] = place_json(audit.checked[k].place);
    report["schemes"][k]["pick"] = audit.checked[k].pick;
  }
  report["unread"] = each(audit.unread, [](const audit::Audit::Unread& scheme) {
    return Json{{"name", scheme.name.empty() ? Json() : Json(scheme.name)},
                {"place", place_json(scheme.place)},
                {"reason", scheme.reason},
                {"skeleton", scheme.path.empty() ? Json() : skeleton_json(scheme)}};
  });
  return report.dump(1, ' ', true, Json::error_handler_t::replace) + "\n";
}

std::string counted(std::size_t count, const char* thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

/// In an audit of one file, the line is enough.
std::string audit_place(const audit::Audit& audit, const audit::Place& place) {
  return audit.files == 1 && place.line > 0 ? fmt::format("line {}", place.line) : describe(place);
}

Table audit_table(const audit::Audit& audit) {
  Table table{"", {"Pick", "Scheme", "Place", "Stages", "Order", "Claimed", "Verdict"}};
  for (const auto& [place, pick, result] : audit.checked) {
    const Headline verdict = headline(result);
    const Tone tone =
        verdict.level == Headline::Level::sound
            ? Tone::good
            : (verdict.level == Headline::Level::with_care ? Tone::doubtful : Tone::bad);
    const Tableau& tableau = result.tableau;
    const std::string embedded = result.embedded ? fmt::format("({})", result.embedded->value) : "";
    table.rows.push_back(
        {std::to_string(pick),
         tableau.name,
         audit_place(audit, place),
         tableau.is_runge_kutta()
             ? fmt::format("{}{}", tableau.stages(), tableau.is_pair() ? ", pair" : "")
             : size_text(tableau) + ", " + tableau.method_class,
         std::to_string(result.order.value) + embedded,
         tableau.order ? std::to_string(*tableau.order) : "",
         {verdict.text, tone}});
  }
  return table;
}

/// The faults and warnings of each scheme that has any, with the inferences that they rest on.
void add_audit_findings(Document& document, const audit::Audit& audit) {
  for (const auto& [place, pick, result] : audit.checked) {
    if (result.passed() && result.tableau.warnings.empty()) continue;
    document.add(Heading{2, fmt::format("{}, {}", result.tableau.name, audit_place(audit, place))});
    if (!result.passed()) document.add(List{result.faults()});
    add_warnings(document, result.tableau.warnings);
    if (!result.passed() && !result.tableau.inferences.empty())
      document.add(Paragraph{"Inferred: " + join(result.tableau.inferences, "; ") + "."});
  }
}

Document audit_document(const audit::Audit& audit) {
  const auto failed =
      std::count_if(audit.checked.begin(), audit.checked.end(),
                    [](const audit::Audit::Checked& scheme) { return !scheme.result.passed(); });
  const std::string files =
      audit.files == 1 && !audit.checked.empty() && !audit.checked[0].place.file.empty()
          ? audit.checked[0].place.file
          : counted(audit.files, "file");
  Document document{
      fmt::format("Audit of {} in {}", counted(audit.checked.size(), "scheme"), files)};
  document.add(
      Paragraph{fmt::format("Passed: {}. Failed: {}. Not read: {}.",
                            std::ssize(audit.checked) - failed, failed, audit.unread.size()),
                failed > 0 ? Tone::bad : (audit.unread.empty() ? Tone::good : Tone::doubtful)});
  if (!audit.checked.empty()) {
    document.add(audit_table(audit));
    document.add(Paragraph{
        "The order of an embedding is in brackets. Where no order is claimed, compare "
        "the order with the one "
        "that you expect. `check FILE --pick N --details` gives the full report on a scheme, with "
        "all that was inferred."});
  }
  add_audit_findings(document, audit);
  if (audit.unread.empty()) return document;
  document.add(Heading{2, "Not read"});
  document.add(
      Paragraph{"To have a scheme checked, fill in its skeleton and add it to the \"schemes\" of a "
                "description."});
  List list;
  for (const audit::Audit::Unread& scheme : audit.unread) {
    const std::string own_line = fmt::format("line {}: ", scheme.place.line);
    list.items.push_back(
        fmt::format("{}{}: {}. {}", scheme.name.empty() ? "" : scheme.name + ", ",
                    audit_place(audit, scheme.place),
                    scheme.reason.substr(scheme.reason.starts_with(own_line) ? own_line.size() : 0),
                    remedy(scheme)));
  }
  document.add(list);
  return document;
}

}  // namespace

std::string describe(const audit::Place& place) {
  if (place.file.empty()) return "catalogue";
  return place.line > 0 ? fmt::format("{}:{}", place.file, place.line) : place.file;
}

std::string remedy(const audit::Audit::Unread& scheme) {
  if (scheme.path.empty()) return "";
  const std::string json =
      skeleton_json(scheme).dump(-1, ' ', false, Json::error_handler_t::replace);
  return (scheme.skeleton ? "Skeleton for imexlab.json: "
                          : "To pass it over, imexlab.json takes ") +
         printable(json);
}

Report audit_report(const audit::Audit& audit) {
  return Report(ReportData{"check", audit_json(audit), audit_document(audit)});
}

}  // namespace imexlab::detail
