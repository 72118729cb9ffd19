// `reproduce`, `limit` and `solve` for people.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "imexlab/detail/text.hpp"
#include "report_data.hpp"

namespace imexlab::detail {
namespace {

TableCell cell_of(const Value& value, Column::Kind kind) {
  if (const double* x = std::get_if<double>(&value); x != nullptr && kind != Column::Kind::plain) {
    if (kind == Column::Kind::precise) return fmt::format("{:.12g}", *x);
    return kind == Column::Kind::error ? error_text(*x) : order_text(*x);
  }
  const std::string text = value_text(value);
  return {text, is_one_of(text, "differs unstable")
                    ? Tone::bad
                    : (text == "near" ? Tone::doubtful : Tone::plain)};
}

void add_dataset(Document& document, const Dataset& dataset) {
  std::vector<Table> tables;
  List notes;
  for (const std::vector<Value>& values : dataset.rows) {
    Table one{dataset.caption, {}, {{}}};
    for (std::size_t j = 0; j < values.size(); ++j) {
      const Column& column = dataset.columns[j];
      const TableCell cell = cell_of(values[j], column.kind);
      if (column.kind == Column::Kind::heading) {
        one.caption += (column.label.empty() ? " " : ": ") + cell.text;
      } else if (column.kind == Column::Kind::note) {
        if (!cell.text.empty() &&
            std::count(notes.items.begin(), notes.items.end(), cell.text) == 0)
          notes.items.push_back(cell.text);
      } else {
        one.header.push_back(column.label);
        one.rows[0].push_back(cell);
      }
    }
    const auto table = std::find_if(tables.begin(), tables.end(),
                                    [&](const Table& t) { return t.caption == one.caption; });
    if (table == tables.end()) {
      tables.push_back(std::move(one));
    } else {
      table->rows.push_back(std::move(one.rows[0]));
    }
  }
  for (Table& table : tables) document.add(std::move(table));
  document.add(notes);
}

void add_findings(Document& document, const Findings& findings) {
  if (!findings.failure.empty())
    document.add(Paragraph{"Not finished: " + findings.failure + ".", Tone::bad});
  for (const std::string& text : findings.paragraphs) document.add(Paragraph{text});
  add_warnings(document, findings.warnings);
  for (const Plot& plot : findings.plots) document.add(figure(plot));
  for (const Dataset& dataset : findings.datasets) {
    if (dataset.is_for_people()) add_dataset(document, dataset);
  }
  if (!findings.settings.empty()) add_settings(document, findings.settings);
}

const char* verdict_text(Verdict verdict) {
  return verdict == Verdict::contradicted ? "does not hold" : to_string(verdict);
}

void add_claims(Document& document, const std::vector<Findings>& experiments, bool linked) {
  Table table{"", {"Claim", "In our runs", "Evidence"}};
  for (const Findings& findings : experiments) {
    const std::string link = linked ? findings.key : "";
    if (!findings.failure.empty() && linked)
      table.rows.push_back(
          {{findings.title, Tone::plain, link}, {"not finished", Tone::bad}, findings.failure});
    for (const Claim& claim : findings.claims) {
      const Tone tone = std::array{Tone::good, Tone::doubtful, Tone::bad}.at(
          static_cast<std::size_t>(claim.verdict));
      table.rows.push_back({{claim.statement, Tone::plain, link},
                            {verdict_text(claim.verdict), tone},
                            claim.evidence});
    }
  }
  if (!table.rows.empty()) document.add(table);
}

}  // namespace

const char* to_string(Verdict verdict) {
  return std::array{"confirmed", "confirmed in part", "contradicted"}.at(
      static_cast<std::size_t>(verdict));
}

Report reproduce_report(const std::vector<Findings>& experiments, bool quick) {
  Document document{"Boscarino and Cho (arXiv:2411.09504), reproduced"};
  if (quick)
    document.add(
        Paragraph{"This is a quick run on coarse grids. Its figures and verdicts are a preview of "
                  "the full run's.",
                  Tone::doubtful});
  add_claims(document, experiments, true);
  for (const Findings& findings : experiments) {
    document.add(Heading{2, findings.title, findings.key});
    add_findings(document, findings);
  }
  return Report(ReportData{"reproduce", reproduce_json(experiments, quick), std::move(document)});
}

Report findings_report(const std::string& command, const Findings& findings) {
  Document document{findings.title};
  add_claims(document, {findings}, false);
  add_findings(document, findings);
  return Report(ReportData{command, findings_json(command, findings), std::move(document)});
}

}  // namespace imexlab::detail
