// Butcher tables in array and tabular environments, and the constants defined around them.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/evidence.hpp"
#include "read/latex_math.hpp"
#include "read/latex_table.hpp"

namespace imexlab::detail {
namespace {

constexpr std::string_view environments =
    "array tabular tabular* tabularx longtable NiceArray NiceTabular tblr";

/// The last word before an equals sign, in lower case, if it starts as A, b and c do.
std::string array_name(std::string_view left) {
  left = trim(left);
  const std::string name = lower(left.substr(left.find_last_of(" ;,(") + 1));
  return !name.empty() && contains("abc", name.substr(0, 1)) ? name : "";
}

/// What stands before an equals sign, from its last space on, with its raised and lowered marks.
std::string last_symbol(std::string_view left) {
  const std::string joined = replace_all(replace_all(trim(left), " ^", "^"), " '", "'");
  return joined.substr(joined.find_last_of(" ;,") + 1);
}

class LatexReader {
 public:
  LatexReader(std::string_view text, const Parameters& parameters)
      : text_(LatexMath::with_layout_expanded(without_comments(text))),
        math_(text_),
        drafts_{{}, Constants(parameters)} {}

  Drafts read() {
    std::vector<LatexTable> tables = scan();
    const auto is_tableau = [&](const LatexTable& table) {
      return !table.failure.empty() || is_general_linear(table) ||
             (has_butchers_bar(table) && !is_heading(table.rows[0].cells));
    };
    const bool any_barred = std::any_of(tables.begin(), tables.end(), [&](const LatexTable& table) {
      return table.failure.empty() && is_tableau(table);
    });
    const auto is_wanted = [&](const LatexTable& table) {
      return is_tableau(table) || (!any_barred && !is_heading(table.rows[0].cells));
    };
    std::vector<int> lines;
    for (const LatexTable& table : tables) {
      if (table.failure.empty() && is_wanted(table)) lines.push_back(table.line);
    }
    if (!lines.empty()) drafts_.constants.set_prose_extent(lines.front(), lines.back());
    bool follows_draft = false;
    for (LatexTable& table : tables) {
      const std::size_t count = drafts_.tables.size();
      is_wanted(table) ? add(table) : note_if_like_a_tableau(table);
      if (drafts_.tables.size() > count)
        drafts_.tables[count].beside_previous = follows_draft && table.beside_previous;
      follows_draft = drafts_.tables.size() > count;
    }
    add_equations(!lines.empty());
    return std::move(drafts_);
  }

 private:
  /// The line of `rest`, which only moves forward.
  int line_of(std::string_view rest) {
    const auto offset = static_cast<std::size_t>(rest.data() - text_.data());
    for (; counted_ < offset; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    math_.advance_to(rest);
    return line_;
  }

  std::vector<LatexTable> scan() {
    std::vector<LatexTable> tables;
    std::string_view rest = text_;
    std::string_view prose = rest;
    std::string_view gap = rest;  // from the last table on
    std::string section;
    bool after_legend = false;
    for (auto at = rest.find("\\begin"); at != std::string_view::npos; at = rest.find("\\begin")) {
      const std::string_view before = prose.substr(0, prose.size() - rest.size() + at);
      rest.remove_prefix(at);
      take_command(rest);
      const std::string_view name = take_argument(rest);
      if (is_one_of(name, "pmatrix bmatrix")) note_matrix(before, rest);
      if (!is_one_of(name, environments)) continue;
      const std::size_t end = rest.find("\\end");
      const bool nests = end != std::string_view::npos && contains(rest.substr(0, end), "\\begin");
      if (nests && !holds_blocks(rest)) continue;  // a frame
      read_prose(before);
      LatexTable table;
      table.line = line_of(rest);
      require(end != std::string_view::npos, "line {}: the {} environment has no \\end", table.line,
              name);
      table.title = before.substr(before.size() - std::min<std::size_t>(before.size(), 60));
      table.name = heading_in(before);
      table.section = section = table.name.empty() ? section : table.name;
      table.bracketed = trim(before).ends_with('[') && !trim(before).ends_with("\\[");
      table.after_legend = after_legend && contains(before, "=") && words_in(before) == 0;
      const std::string_view between = gap.substr(0, before.end() - gap.begin());
      table.beside_previous =
          between.size() < 1000 && words_in(between) <= 4 && heading_in(between).empty();
      if (name == "tabular*" || name == "tabularx") take_argument(rest);
      const auto [outer, inner] =
          nests ? outer_and_inner(rest) : std::pair<std::string, std::string>();
      const std::string_view body =
          rest.substr(0, nests ? outer.size() + inner.size() : rest.find("\\end"));
      rest.remove_prefix(body.size());
      prose = contains(body, "=") ? std::string_view(body.data(), body.size() + rest.size()) : rest;
      read_body(body, nests, table);
      after_legend = is_legend(table);
      if (table.failure.empty() && !holds_numbers(table)) continue;
      tables.push_back(std::move(table));
      gap = rest;
    }
    read_prose(prose);
    return tables;
  }

  /// Leaves a table without rows if it is none, and with a failure if it looks like a tableau.
  void read_body(std::string_view body, bool nests, LatexTable& table) {
    take_option(body);
    read_columns(take_argument(body).substr(0, 10'000), table.columns, table.bars, true);
    std::erase(table.bars, table.columns);
    try {
      require(!nests, "the table is made of blocks; write it as one array");
      // Without the bar and the rule, these are definitions set in columns.
      require(!contains(body, "="), "a cell of the table holds an equation");
      read_rows(body, table);
    } catch (const std::invalid_argument& error) {
      table.rows.clear();
      const std::string_view first_row = body.substr(0, body.find("\\\\"));
      if (nests || (has_butchers_bar(table) && has_inner_rule(body) && words_in(first_row) == 0))
        table.failure = fmt::format("line {}: {}", table.line, error.what());
    }
    if (!table.rows.empty()) table.line = table.rows[0].line;
  }

  /// Beside tables, equations mostly give the values of their entries, or repeat them. Only a
  /// scheme that does neither is listed.
  void add_equations(bool beside_tables) {
    const auto is_matrix = [](const auto& entry) { return entry.first.starts_with('a'); };
    Equations& entries = listing_.entries;
    listing_.whole = std::any_of(entries.begin(), entries.end(), is_matrix);
    if (!listing_.whole) {
      const Equations& listed = drafts_.constants.in_order();
      entries.insert(entries.end(), listed.begin(), listed.end());
    }
    std::stable_sort(entries.begin(), entries.end(),
                     [](const auto& x, const auto& y) { return x.second.line < y.second.line; });
    std::vector<Draft> listed = read_equations(listing_, drafts_.constants);
    if (beside_tables) {
      if (!listing_.whole && has_named_entries()) return;
      std::erase_if(listed, [&](const Draft& table) { return !is_further_scheme(table); });
      for (Draft& table : listed) {
        table = {.line = table.line,
                 .failure = fmt::format("line {}: equations are not read in a document that has "
                                        "tables; put this scheme in a file of its own",
                                        table.line),
                 .evidence = enough_evidence};
      }
    }
    std::move(listed.begin(), listed.end(), std::back_inserter(drafts_.tables));
  }

  /// Whether a table has an entry such as a_21.
  [[nodiscard]] bool has_named_entries() const {
    const auto is_named = [](const Cell& cell) { return contains(cell.text, "_"); };
    return std::any_of(drafts_.tables.begin(), drafts_.tables.end(), [&](const Draft& table) {
      return std::any_of(table.A.begin(), table.A.end(), [&](const Cells& row) {
        return std::any_of(row.begin(), row.end(), is_named);
      });
    });
  }

  bool is_further_scheme(const Draft& listed) {
    Constants& constants = drafts_.constants;
    if (evidence_for(listed, constants) < enough_evidence + (listed.drawn ? 2 : 0)) return false;
    const auto same = [&](const Cell& x, const Cell& y) {
      return !(std::abs(constants.estimate(x) - constants.estimate(y)) > 1e-3);
    };
    return std::none_of(drafts_.tables.begin(), drafts_.tables.end(), [&](const Draft& table) {
      return !table.b.empty() &&
             std::equal(table.b.begin(), table.b.end(), listed.b.begin(), listed.b.end(), same);
    });
  }

  /// A = \begin{pmatrix} … lists the entries of A, as a_{21} = … does.
  void note_matrix(std::string_view before, std::string_view rest) {
    before = trim(before);
    const std::string_view body = rest.substr(0, rest.substr(0, 20'000).find("\\end"));
    if (!before.ends_with('=') || body.size() == rest.size() || listing_.entries.size() > 10'000)
      return;
    const std::string left =
        math_.prose(before.substr(before.size() - std::min<std::size_t>(before.size(), 40)));
    const std::string symbol = last_symbol(std::string_view(left).substr(0, left.rfind('=')));
    const std::string name = array_name(symbol);
    const bool foreign = is_foreign_matrix(symbol, false);
    if (name.empty() && !foreign) return;
    const int line = line_ + static_cast<int>(std::count(std::string_view(text_).begin() + counted_,
                                                         rest.begin(), '\n'));
    if (foreign) {
      listing_.foreign.emplace_back(symbol, Cell{"", line, line});
      return;
    }
    const std::string rows = replace_all(body, "\\\\", "\v");
    int row = 0;
    int place = 0;
    for (const std::string_view cells : split(rows, '\v')) {
      if (trim(cells).empty()) continue;
      int column = 0;
      ++row;
      for (const std::string_view cell : split(cells, '&')) {
        const std::string index =
            name[0] == 'a' ? fmt::format("{}_{}", row, ++column) : std::to_string(++place);
        listing_.entries.emplace_back(name + "_" + index, Cell{math_.cell(cell), line, line});
      }
    }
  }

  void read_prose(std::string_view prose) {
    for (const std::string_view line : split(prose, '\n')) {
      if (!contains(line, "=") && !contains(line, "\\approx") && !contains(line, "\\coloneqq"))
        continue;
      const int number = line_of(line);
      at_place(fmt::format("line {}", number), [&] {
        const std::string plain = math_.prose(line);
        drafts_.constants.define_from_prose(plain, number);
        note_tuples(plain, number);
      });
    }
  }

  /// b = (1/4, 0, 3/4) lists the entries of b, and γ_21 = 1 shows a further matrix.
  void note_tuples(std::string_view plain, int line) {
    const auto sides = split(plain, '=');
    for (std::size_t k = 1; k < sides.size() && listing_.entries.size() < 10'000; ++k) {
      if (const std::string symbol = last_symbol(sides[k - 1]);
          is_foreign_matrix(symbol, true) && listing_.foreign.size() < 1000)
        listing_.foreign.emplace_back(symbol, Cell{"", line, line});
      const std::string name = array_name(sides[k - 1]);
      const std::string_view right = trim(sides[k]);
      if (name.empty() || name[0] == 'a' || !right.starts_with('(')) continue;
      Cells cells(1, {"", line, line});
      int depth = 1;
      for (const char c : right.substr(1)) {
        depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
        if (depth == 0) break;
        c == ',' && depth == 1 ? cells.push_back({"", line, line}) : cells.back().text.push_back(c);
      }
      for (std::size_t n = 0; depth == 0 && cells.size() > 1 && n < cells.size(); ++n)
        listing_.entries.emplace_back(fmt::format("{}_{}", name, n + 1), cells[n]);
    }
  }

  /// Different words, none of them a constant. A first stage has a number, or repeats its node.
  [[nodiscard]] bool is_heading(const Cells& row) {
    const auto is_text = [&](const Cell& cell) {
      return !cell.text.empty() && is_letter(cell.text[0]) &&
             std::isnan(drafts_.constants.estimate(cell));
    };
    return row.size() > 1 && row[0].text != row[1].text &&
           std::all_of(row.begin(), row.end(), is_text);
  }

  bool holds_numbers(const LatexTable& table) {
    return table.rows.size() > 1 &&
           std::any_of(table.rows.begin(), table.rows.end(), [&](const Row& row) {
             return std::any_of(row.cells.begin(), row.cells.end(), [&](const Cell& cell) {
               const std::size_t first = cell.text.find_first_not_of("+-.( ");
               return (first != std::string::npos && is_digit(cell.text[first])) ||
                      drafts_.constants.parameters.meant_by(cell.text) != nullptr;
             });
           });
  }

  void read_rows(std::string_view rest, LatexTable& table) {
    Row row{.positional = true};
    std::string cell;
    const auto end_cell = [&] {
      if (row.cells.empty()) row.line = line_of(rest);
      row.cells.push_back({math_.cell(std::exchange(cell, "")), row.line, row.line});
      require(row.cells.size() <= 2 * max_stages + 10 && table.rows.size() <= 2 * max_stages + 10,
              "the table is above the limit of {} stages", max_stages);
    };
    const auto end_row = [&] {
      end_cell();
      const bool empty = std::all_of(row.cells.begin(), row.cells.end(),
                                     [](const Cell& c) { return c.text.empty(); });
      // An empty first row is a stage; elsewhere it is spacing.
      const bool stage = !empty || (table.rows.empty() && row.cells.size() > 1);
      if (stage) table.rows.push_back(row);
      row = {.positional = true, .ruled = row.ruled && !stage};
    };
    while (!rest.empty()) {
      const std::string_view start = rest;
      if (rest[0] != '\\') {
        rest.remove_prefix(1);
        start[0] == '&' ? end_cell() : cell.push_back(start[0]);
      } else if (const std::string_view name = take_command(rest);
                 is_one_of(name, "\\ cr tabularnewline")) {
        take_option(rest);
        end_row();
      } else if (is_one_of(name, "hline hdashline toprule midrule bottomrule cline cmidrule")) {
        take_option(rest);
        take_option(rest, '(', ')');
        if (name[0] == 'c') take_argument(rest);
        row.ruled = true;
      } else {
        cell += start.substr(0, name.size() + 1);
      }
    }
    end_row();
  }

  void add(LatexTable& table) {
    if (!table.failure.empty()) return add_failure(table, table.failure, 1);
    const bool blocks = is_general_linear(table);
    if (blocks) table.name = table.section;
    const bool barred = has_butchers_bar(table);
    const bool drawn = (barred || blocks) && table.rows.back().cells[0].text.empty();
    const std::vector<Row> rows = table.rows;
    try {
      std::vector<Draft> sides =
          blocks ? std::vector{general_linear(table)} : sides_of(table, barred);
      sides[0].name = table.name;
      drafts_.tables.insert(drafts_.tables.end(), sides.begin(), sides.end());
    } catch (const std::invalid_argument& error) {
      add_failure(table, error.what(),
                  evidence_for(rows, drafts_.constants) + (drawn || blocks ? 1 : 0));
    }
  }

  void add_failure(const LatexTable& table, std::string failure, int evidence) {
    drafts_.tables.push_back({.label = table.title,
                              .line = table.line,
                              .name = table.name,
                              .failure = std::move(failure),
                              .evidence = evidence});
  }

  void note_if_like_a_tableau(const LatexTable& table) {
    const bool headed = is_heading(table.rows[0].cells);
    if (evidence_for(std::span(table.rows).subspan(headed ? 1 : 0), drafts_.constants) <
        enough_evidence)
      return;
    add_failure(
        table,
        fmt::format("line {}: the table has nodes and rows like a tableau, but {}", table.line,
                    headed ? "starts with a row of headings" : "no single bar after the nodes"),
        enough_evidence);
  }

  std::vector<Draft> sides_of(LatexTable& table, bool barred) {
    for (Row& row : table.rows) row.barred = barred;
    table.rows[0].title = table.title;
    const std::vector<Row> right = barred && table.bars.size() > 1
                                       ? cut_columns(table.rows, table.bars.back() - 1)
                                       : std::vector<Row>{};
    std::vector<Draft> sides{lay_out(table.rows, drafts_.constants)};
    if (right.empty()) return sides;
    sides.push_back(lay_out(right, drafts_.constants));
    sides[1].beside_previous = true;
    return sides;
  }

  std::string text_;
  LatexMath math_;
  Drafts drafts_;
  Listing listing_;
  std::size_t counted_ = 0;
  int line_ = 1;
};

}  // namespace

bool is_latex(std::string_view text) {
  const auto names = split(environments, ' ');
  const bool equations = (contains(text, "a_{") || contains(text, "a}_{")) &&
                         (contains(text, "b_") || contains(text, "b}_") || contains(text, "b =") ||
                          contains(text, "b=") || contains(text, "b^")) &&
                         text.find_first_of("\\$") != std::string_view::npos;
  return equations || contains(text, "\\begin{pmatrix}") || contains(text, "\\begin{bmatrix}") ||
         std::any_of(names.begin(), names.end(), [&](std::string_view name) {
           return contains(text, fmt::format("\\begin{{{}}}", name));
         });
}

Drafts read_latex(std::string_view text, const Parameters& parameters) {
  return LatexReader(text, parameters).read();
}

}  // namespace imexlab::detail
