// A tableau whose entries are listed as equations, such as a_{21} = 1/3 and \tilde b_2 = 1.
#include <algorithm>
#include <set>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/evidence.hpp"

namespace imexlab::detail {
namespace {

struct Equation {
  char letter;
  std::string accent;
  std::size_t row, column;
  Cell cell;
};

std::optional<Equation> as_equation(std::string_view name, const Cell& cell) {
  const std::size_t start = name.find_first_of("0123456789");
  if (start == std::string_view::npos || !contains("abc", lower(name.substr(0, 1))))
    return std::nullopt;
  const std::string accent = replace_all(name.substr(1, start - 1), "_", "");
  const auto indices = split(name.substr(start), '_');
  const char letter = lower(name)[0];
  const auto is_index = [](std::string_view digits) {
    return !digits.empty() && digits.size() <= 4 &&
           std::all_of(digits.begin(), digits.end(), is_digit);
  };
  if (!is_one_of(accent, " tilde hat bar hattilde tildehat") ||
      indices.size() > (letter == 'a' ? 2 : 1) ||
      !std::all_of(indices.begin(), indices.end(), is_index))
    return std::nullopt;
  Equation equation{letter, accent, std::stoul(std::string(indices[0])), 1, cell};
  if (indices.size() == 2) {
    equation.column = std::stoul(std::string(indices[1]));
  } else if (letter == 'a') {  // 32 is (3, 2), 103 is (10, 3) and 1211 is (12, 11)
    const std::size_t scale = indices[0].size() == 4 ? 100 : 10;
    equation.column = equation.row % scale;
    equation.row /= scale;
  }
  const bool fits = std::min(equation.row, equation.column) >= 1 &&
                    std::max(equation.row, equation.column) <= max_stages;
  return fits ? std::optional(equation) : std::nullopt;
}

/// Why the tables of one scheme cannot be checked, if they cannot.
std::string flaw_in(const std::vector<Draft>& tables, const std::vector<Equation>& equations,
                    const Listing& listing) {
  constexpr int nearby_lines = 10;
  for (const auto& [name, cell] : listing.foreign) {
    if (cell.line + nearby_lines >= equations.front().cell.line &&
        cell.line <= equations.back().cell.line + nearby_lines)
      return fmt::format(
          "{} at line {} belongs to a further matrix, for which a Runge–Kutta method or pair has "
          "no place",
          quote(name), cell.line);
  }
  if (tables.size() > 2) return "a third matrix is listed, while a pair has two";
  if (std::any_of(tables.begin(), tables.end(), [](const Draft& table) { return table.b.empty(); }))
    return "entries of a matrix are listed, but no weights with the same accent";
  if (!listing.whole) return "";
  std::map<std::string, std::size_t> lengths;
  for (const Equation& equation : equations)
    lengths[equation.letter + equation.accent] = equation.row;
  for (const auto& [name, length] : lengths) {
    if (length != tables[0].A.size())
      return fmt::format("the sizes differ: {} has {} {}, but there are {} stages", name, length,
                         name[0] == 'a' ? "rows" : "entries", tables[0].A.size());
  }
  return "";
}

/// A table for each accent that has a matrix. Weights with another accent are the embedding, and
/// those with both a hat and a tilde are that of the table with a tilde.
std::vector<Draft> listed_tables(const std::vector<Equation>& equations) {
  std::vector<Draft> tables;
  std::size_t s = 0;
  std::vector<std::string> accents;
  for (const Equation& equation : equations) {
    s = std::max({s, equation.row, equation.column});
    if (equation.letter == 'a' && std::count(accents.begin(), accents.end(), equation.accent) == 0)
      accents.push_back(equation.accent);
  }
  const auto is_doubled = [](const Equation& equation) { return equation.accent.size() > 5; };
  const bool has_doubled = std::any_of(equations.begin(), equations.end(), is_doubled);
  for (const std::string& accent : accents) {
    Draft table{.A = std::vector(s, Cells(s)),
                .inferences = {"entries that are not listed are zero"}};
    std::size_t nodes = 0;
    for (const Equation& equation : equations) {
      const bool own = equation.accent == accent;
      const bool spare = std::count(accents.begin(), accents.end(), equation.accent) == 0 &&
                         is_doubled(equation) == (accent == "tilde" && has_doubled);
      if (own && table.line == 0) table.line = equation.cell.line;
      if (own && equation.letter == 'a')
        table.A[equation.row - 1][equation.column - 1] = equation.cell;
      if (equation.letter == 'a' || (!own && (!spare || equation.letter != 'b'))) continue;
      Cells& vector = equation.letter == 'c' ? table.c : (own ? table.b : table.b_embedded);
      vector.resize(s);
      vector[equation.row - 1] = equation.cell;
      nodes += equation.letter == 'c' ? 1 : 0;
    }
    // A node that is not listed is not zero, but the sum of its row.
    for (std::size_t i = 0; nodes > 0 && i < s; ++i) {
      if (!table.c[i].text.empty()) continue;
      table.c[i] = {"0", table.line, table.line};
      for (const Cell& a : table.A[i])
        table.c[i].text += a.text.empty() ? "" : " + (" + a.text + ")";
    }
    tables.push_back(std::move(table));
  }
  return tables;
}

void add_listed_scheme(const std::vector<Equation>& equations, const Listing& listing,
                       Constants& constants, std::vector<Draft>& all) {
  std::vector<Draft> tables = listed_tables(equations);
  if (tables.empty()) return;
  for (Draft& table : tables) {
    table.drawn = !listing.whole;
    table.beside_previous = &table != tables.data();
  }
  const std::string flaw = flaw_in(tables, equations, listing);
  if (flaw.empty()) {
    std::move(tables.begin(), tables.end(), std::back_inserter(all));
    return;
  }
  Draft unread{.line = tables[0].line, .failure = fmt::format("line {}: {}", tables[0].line, flaw)};
  for (const Draft& table : tables)
    unread.evidence = std::max(unread.evidence, evidence_for(table, constants));
  all.push_back(std::move(unread));
}

}  // namespace

bool is_foreign_matrix(std::string_view name, bool is_entry) {
  std::string stem = lower(name);
  if (is_entry) {
    const std::size_t index = stem.find('_');
    if (index == std::string::npos) return false;
    const std::size_t end = std::min(stem.find_first_not_of("_0123456789", index), stem.size());
    if (end - index < 3) return false;
    stem.erase(index, end - index);
  }
  if (stem.starts_with("gamma")) return is_entry || name[0] == 'G';
  if (!stem.starts_with('a') || stem.size() < 2) return false;
  const std::string_view mark = std::string_view(stem).substr(1);
  const bool power = mark.starts_with("^(-") || (mark[0] == '^' && is_digit(mark.back()));
  return !power && (mark.find_first_of("^_'") != std::string_view::npos ||
                    is_one_of(mark, "dot ddot check breve"));
}

std::vector<Draft> read_equations(const Listing& listing, Constants& constants) {
  std::vector<Draft> tables;
  std::vector<Equation> equations;
  std::set<std::string> seen;
  // An entry that is listed again starts the next scheme.
  for (const auto& [name, cell] : listing.entries) {
    const auto equation = as_equation(name, constants.parameters.meant_by(name) != nullptr
                                                ? Cell{name, cell.line, cell.position}
                                                : cell);
    if (!equation) continue;
    if (!seen.insert(name).second) {
      require(tables.size() < 1000, "more than the limit of 1000 schemes are listed as equations");
      add_listed_scheme(std::exchange(equations, {}), listing, constants, tables);
      seen = {name};
    }
    equations.push_back(*equation);
  }
  add_listed_scheme(equations, listing, constants, tables);
  if (tables.empty() && !listing.foreign.empty()) {
    const auto& [name, cell] = listing.foreign[0];
    tables.push_back(
        {.line = cell.line,
         .failure = fmt::format("line {}: the role of {} is not known; call the matrices A and "
                                "\\tilde A, or print them as Butcher tables",
                                cell.line, quote(name)),
         .evidence = 1});
  }
  return tables;
}

}  // namespace imexlab::detail
