#include <fmt/format.h>

#include <algorithm>

#include "check_report.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

constexpr int most_stages_printed = 40;
constexpr std::size_t longest_decimal = 14;
constexpr std::size_t longest_fraction = 20;

TableCell entry_cell(const CheckResult& r, const Entry& entry) {
  const Coefficient& a = at(r.tableau, entry);
  // The value of a name or an expression shows what the reader made of it.
  const bool literal = a.written.find_first_not_of("+-./0123456789") == std::string::npos;
  std::string text = literal && !a.written.empty() ? a.written : a.value.text();
  if (text.size() > (contains(text, ".") ? longest_decimal : longest_fraction))
    text = fmt::format("{:.10g}…", a.value.value());
  const bool suspect = std::any_of(r.suspects.begin(), r.suspects.end(), [&](const Suspect& s) {
    return (s.rank == 1 || s.tied) && s.entry == entry_name(r.tableau, entry) &&
           s.part == part_name(r.tableau, entry.part);
  });
  if (suspect) return {"»" + text + "«", Tone::bad};
  const bool upper = entry.kind == Entry::Kind::A && entry.column >= entry.row;
  return upper && a.value.is_zero() ? "" : text;
}

/// The header of a column, and then its cells down to the weights.
std::vector<TableCell> stage_column(const CheckResult& r, int part, int j) {
  const Butcher& method = *parts(r.tableau)[part];
  std::vector<TableCell> cells{j < 0 ? "c" : std::to_string(j + 1)};
  for (int i = 0; i < r.tableau.stages(); ++i)
    cells.push_back(entry_cell(r, {part, j < 0 ? Entry::Kind::c : Entry::Kind::A, i, j}));
  cells.push_back(j < 0 ? "" : entry_cell(r, {part, Entry::Kind::b, j}));
  if (!method.b_embedded.empty())
    cells.push_back(j < 0 ? "" : entry_cell(r, {part, Entry::Kind::b_embedded, j}));
  return cells;
}

/// Each column starts with its header.
void add_columns(Document& document, const CheckResult& r, const std::string& what, Table table,
                 const std::vector<std::vector<TableCell>>& columns) {
  table.caption = fmt::format("The {} as it was read{}", what,
                              r.suspects.empty() ? "" : ", with »suspects« marked");
  table.is_matrix = true;
  for (const std::vector<TableCell>& cells : columns) {
    table.header.push_back(cells[0].text);
    for (std::size_t i = 1; i < cells.size(); ++i) table.rows[i - 1].push_back(cells[i]);
  }
  document.add(std::move(table));
}

void add_part(Document& document, const CheckResult& r, int part) {
  const Butcher& method = *parts(r.tableau)[part];
  Table labels{"", {"Row"}};
  for (int i = 1; i <= r.tableau.stages(); ++i) labels.rows.push_back({std::to_string(i)});
  labels.rows.push_back({"b"});
  if (!method.b_embedded.empty()) labels.rows.push_back({"b̂"});
  std::vector<std::vector<TableCell>> columns;
  for (int j = method.c.empty() ? 0 : -1; j < r.tableau.stages(); ++j)
    columns.push_back(stage_column(r, part, j));
  add_columns(document, r,
              full_name(part_name(r.tableau, part), r.tableau.is_pair() ? "part" : "method"),
              labels, columns);
}

void add_blocks(Document& document, const CheckResult& r) {
  Table labels{"", {"Block"}};
  std::vector<std::vector<TableCell>> columns;
  for (int j = 1; j <= r.tableau.stages(); ++j) columns.push_back({std::to_string(j)});
  for (const Entry& entry : entries(r.tableau)) {
    const BlockRole& role = role_of(r.tableau, entry);
    const int j = role.is_matrix() ? entry.column : entry.row;
    if (j == 0)
      labels.rows.push_back(
          {role.is_matrix() ? fmt::format("{} {}", role.name, entry.row + 1) : role.name});
    columns[j].push_back(entry_cell(r, entry));
  }
  add_columns(document, r, "method", labels, columns);
}

}  // namespace

void add_tableau(Document& document, const CheckResult& result) {
  if (result.tableau.stages() > most_stages_printed) {
    return document.add(Paragraph{
        "The tableau is too large to show; `convert --to json` gives it as it was read."});
  }
  if (!result.tableau.is_runge_kutta()) return add_blocks(document, result);
  for (int part = 0; part < std::ssize(result.parts); ++part) add_part(document, result, part);
}

}  // namespace imexlab::detail
