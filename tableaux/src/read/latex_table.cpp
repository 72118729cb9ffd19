#include "read/latex_table.hpp"

#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/latex_math.hpp"

namespace imexlab::detail {

bool has_butchers_bar(const LatexTable& table) {
  return !table.bars.empty() && table.bars[0] == 1 && table.bars.size() <= 3 &&
         (table.bars.size() == 1 || table.bars[1] > 2);
}

bool is_general_linear(const LatexTable& table) {
  const std::vector<Row>& rows = table.rows;
  if (table.bars.size() != 1 || rows.size() != table.columns) return false;
  const std::size_t s = table.bars[0];
  const auto is_full = [&](const Row& row) { return row.cells.size() == table.columns; };
  if (!rows[s].ruled || !std::all_of(rows.begin(), rows.end(), is_full)) return false;
  const bool ones = std::all_of(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(s) + 1,
                                [s](const Row& row) { return row.cells[s].text == "1"; });
  return table.after_legend ||
         (ones && (s > 1 || (table.bracketed && !rows[1].cells[0].text.empty())));
}

bool is_legend(const LatexTable& table) {
  return table.rows.size() == 2 && table.rows[1].cells[0].text.starts_with('B') &&
         table.rows[1].cells.back().text == "V";
}

int words_in(std::string_view latex) {
  int words = 0;
  while (!latex.empty()) {
    if (latex[0] != '\\') {
      const auto letters = std::find_if_not(latex.begin(), latex.end(), is_letter) - latex.begin();
      words += letters > 2 ? 1 : 0;
      latex.remove_prefix(std::max<std::ptrdiff_t>(letters, 1));
    } else if (is_one_of(take_command(latex), "begin end label hspace vspace caption")) {
      take_argument(latex);
    }
  }
  return words;
}

std::pair<std::string, std::string> outer_and_inner(std::string_view rest) {
  std::pair<std::string, std::string> parts;
  rest = rest.substr(0, 20'000);
  for (int depth = 0; !rest.empty(); rest.remove_prefix(1)) {
    depth += rest.starts_with("\\begin") ? 1 : (rest.starts_with("\\end") ? -1 : 0);
    if (depth < 0) break;
    (depth == 0 ? parts.first : parts.second) += rest[0];
  }
  return parts;
}

bool has_inner_rule(std::string_view body) {
  const std::size_t rule =
      std::min(body.find("\\hline", body.find("\\\\")), body.find("\\midrule", body.find("\\\\")));
  return rule != std::string_view::npos && contains(body.substr(rule), "&");
}

std::string without_comments(std::string_view text) {
  std::string kept;
  for (const std::string_view line : split(text, '\n')) {
    std::size_t end = 0;
    while (end < line.size() && line[end] != '%') end += line[end] == '\\' ? 2 : 1;
    kept.append(line.substr(0, end)).append("\n");
  }
  return kept;
}

void read_columns(std::string_view spec, std::size_t& columns, std::vector<std::size_t>& bars,
                  bool repeats) {
  while (!spec.empty()) {
    const char c = spec[0];
    spec.remove_prefix(1);
    if (c == '*' && repeats) {
      const std::string count(trim(take_argument(spec)).substr(0, 3));
      const std::string_view unit = take_argument(spec).substr(0, 100);
      const bool valid = !count.empty() && is_digit(count[0]);
      for (int k = valid ? std::stoi(count) : 0; k > 0; --k)
        read_columns(unit, columns, bars, false);
    }
    if (c == '|' && columns > 0 && (bars.empty() || bars.back() != columns))
      bars.push_back(columns);
    if (is_letter(c)) ++columns;
    if (contains("pmb@<>!", std::string_view(&c, 1))) take_argument(spec);
    take_option(spec);
  }
}

std::string heading_in(std::string_view prose) {
  std::string_view heading;
  for (std::string_view line : split(prose, '\n')) {
    line = trim(line);
    if (line.starts_with("# ") || line.starts_with("## ") || line.starts_with("### ")) {
      heading = line.substr(line.find(' '));
    } else if (line.starts_with(".. c:") && contains(line, ":: ")) {
      heading = line.substr(line.find(":: ") + 2);
    } else if (line.starts_with('\\') &&
               is_one_of(take_command(line), "section subsection subsubsection paragraph")) {
      line.remove_prefix(line.starts_with('*') ? 1 : 0);
      heading = take_argument(line);
    }
  }
  return printable(trim(heading).substr(0, 100));
}

bool holds_blocks(std::string_view rest) {
  take_option(rest);
  std::size_t columns = 0;
  std::vector<std::size_t> bars;
  read_columns(take_argument(rest).substr(0, 100), columns, bars, true);
  if (bars.size() != 1 || bars[0] == columns || columns > 3) return false;
  const auto [outer, inner] = outer_and_inner(rest);
  return has_inner_rule(outer) && !contains(inner, "|") && !contains(outer + inner, "=") &&
         std::any_of(inner.begin(), inner.end(), is_digit) && words_in(outer) <= 4;
}

Draft general_linear(const LatexTable& table) {
  const std::size_t s = table.bars[0];
  require_stages(s);
  require(table.columns == s + 1 &&
              std::all_of(table.rows.begin(), table.rows.end(),
                          [](const Row& row) { return row.cells.back().text == "1"; }),
          "line {}: this general linear method is no Runge–Kutta method, as U and V are not one "
          "column of ones",
          table.line);
  Draft draft{.label = table.title, .line = table.line, .drawn = true};
  for (const Row& row : table.rows) draft.A.emplace_back(row.cells.begin(), row.cells.end() - 1);
  draft.b = std::move(draft.A.back());
  draft.A.pop_back();
  draft.inferences.push_back(
      fmt::format("the table at line {} is a general linear method, whose blocks A and B are the "
                  "matrix and the weights",
                  table.line));
  return draft;
}

}  // namespace imexlab::detail
