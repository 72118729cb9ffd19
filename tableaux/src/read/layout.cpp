#include "read/layout.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

bool is_blank(const Cell& cell) { return trim(cell.text).empty(); }

Cells trimmed(Cells cells) {
  while (!cells.empty() && is_blank(cells.back())) cells.pop_back();
  return cells;
}

double sum(std::span<const Cell> cells, Constants& constants) {
  double total = 0;
  for (const Cell& cell : cells) total += constants.estimate(cell);
  return total;
}

std::optional<int> order_in(const Cell& corner) {
  const std::string text(trim(corner.text));
  const bool small =
      !text.empty() && text.size() <= 2 && std::all_of(text.begin(), text.end(), is_digit);
  return small && std::stoi(text) > 0 ? std::optional(std::stoi(text)) : std::nullopt;
}

/// The number of matrix rows, where a rule or an empty corner shows it.
std::optional<std::size_t> marked_rows(std::span<const Row> rows) {
  const auto ruled = [](const Row& row) { return row.ruled; };
  const auto rule = std::find_if(rows.begin() + 1, rows.end(), ruled);
  const bool lined = rows.size() > 3 && std::all_of(rows.begin() + 1, rows.end(), ruled);
  if (rule != rows.end() && !lined) return rule - rows.begin();
  // Two indented rows under a matrix that is one column wider than tall.
  const auto indented = [](const Row& row) { return row.positional && is_blank(row.cells.at(0)); };
  if (const std::size_t s = rows.size() - 2;
      s > 0 && trimmed(rows[s].cells).size() <= s + 1 &&
      trimmed(rows[s + 1].cells).size() <= s + 1 &&
      std::find_if(rows.begin(), rows.end(), indented) == rows.end() - 2 && indented(rows.back()) &&
      rows[0].cells.size() == s + 1) {
    return s;
  }
  const auto is_corner = [](const Row& row) {
    const std::string head = fold(row.cells.at(0).text);
    return row.barred && (head.empty() || is_one_of(head, "b bt bhat d b2 bembedded"));
  };
  const auto corner = std::find_if(rows.begin() + 1, rows.end(), is_corner);
  if (corner == rows.end() || is_corner(rows[0])) return std::nullopt;
  return corner - rows.begin();
}

/// One reading of the rows.
struct Shape {
  std::size_t matrix_rows;
  bool leading_column;
  bool marked;
};

/// Takes the corner cell off a row of weights, and returns the order that it gives.
std::optional<int> take_corner(Cells& cells, const Row& row, const Shape& shape,
                               Constants& constants) {
  if (cells.empty()) return std::nullopt;
  const auto order = order_in(cells[0]);
  const bool spare =
      cells.size() > shape.matrix_rows && (order || constants.estimate(cells[0]) == 0) &&
      (shape.marked || std::abs(sum(std::span(cells).subspan(1), constants) - 1) < 1e-2);
  if (!row.barred && !(shape.leading_column && (is_blank(cells[0]) || spare))) return std::nullopt;
  cells.erase(cells.begin());
  return order;
}

void read_weights(Draft& draft, std::span<const Row> rows, const Shape& shape,
                  Constants& constants) {
  require(rows.size() <= 2,
          "line {}: a third row of weights; a table has b and at most one embedding",
          rows.back().line);
  draft.b = trimmed(rows[0].cells);
  draft.order = take_corner(draft.b, rows[0], shape, constants);
  if (rows.size() == 2) {
    draft.b_embedded = trimmed(rows[1].cells);
    draft.embedded_order = take_corner(draft.b_embedded, rows[1], shape, constants);
  }
}

/// Whether each row could be the one below it in an explicit matrix.
bool lacks_first_row(const Draft& draft) {
  for (std::size_t i = 0; i < draft.A.size(); ++i) {
    if (draft.A[i].size() != i + 1) return false;
  }
  return draft.b.size() == draft.A.size() + 1;
}

/// Whether the row that was taken for the weights may as well be the last stage, in a table where
/// no rule or empty corner tells. Its corner is then a node, and no order.
bool ends_with_a_stage(const Draft& draft, const Row& row, const Shape& shape,
                       Constants& constants) {
  const std::size_t s = draft.b.size();
  // In a matrix that is written out to its last column, a further stage would have no column.
  const bool has_room = std::all_of(draft.A.begin(), draft.A.end(),
                                    [s](const Cells& cells) { return cells.size() < s; });
  if (shape.leading_column || row.barred) {
    const bool has_corner = trimmed(row.cells).size() > s;
    const double corner = has_corner ? constants.estimate(row.cells[0]) : 0;
    if (corner == 0 || std::isnan(corner)) return false;
    return corner == 1 ? has_room : corner != std::round(corner) || corner < 0;
  }
  if (!lacks_first_row(draft)) return has_room && row.positional && row.cells.size() == s + 1;
  // Rows that end on a diagonal of zeros, or of one value.
  const auto is_like_last = [&](const Cells& cells) {
    return constants.estimate(cells.back()) == constants.estimate(draft.b.back());
  };
  return constants.estimate(draft.A[0][0]) == 0 ||
         std::all_of(draft.A.begin(), draft.A.end(), is_like_last);
}

[[noreturn]] void refuse_missing_weights(std::span<const Row> rows) {
  refuse(
      "line {}: the weights are missing, as the table has {} rows for {} stages; if this row holds "
      "them, put a rule above it",
      rows.back().line, rows.size(), rows.size());
}

Draft read_as(std::span<const Row> rows, const Shape& shape, Constants& constants) {
  Draft draft{rows[0].title, rows[0].line};
  read_weights(draft, rows.subspan(shape.matrix_rows), shape, constants);
  for (const Row& row : rows.first(shape.matrix_rows)) {
    if (shape.leading_column) draft.c.push_back(row.cells.at(0));
    draft.A.push_back(
        trimmed({row.cells.begin() + (shape.leading_column ? 1 : 0), row.cells.end()}));
  }
  if (trimmed(draft.c).empty()) draft.c.clear();
  if (!shape.marked && ends_with_a_stage(draft, rows[shape.matrix_rows], shape, constants))
    refuse_missing_weights(rows);
  if (lacks_first_row(draft) && (shape.marked || std::abs(sum(draft.b, constants) - 1) < 1e-2)) {
    draft.A.insert(draft.A.begin(), Cells{});
    if (!draft.c.empty()) draft.c.insert(draft.c.begin(), Cell{});
    draft.inferences.push_back(
        fmt::format("the table at line {} leaves out its empty first row", draft.line));
  }
  const std::size_t s = draft.A.size();
  for (std::size_t k = shape.matrix_rows; k < rows.size(); ++k) {
    Cells& weights = k == shape.matrix_rows ? draft.b : draft.b_embedded;
    const bool blanks = rows[k].positional && (shape.marked || rows[k].cells.size() > s);
    if (blanks && weights.size() < s) weights.resize(s);
    if (!shape.marked && rows.size() == s + 1 &&
        (weights.size() == s + 1 || (shape.leading_column && weights.size() == s + 2)))
      refuse_missing_weights(rows);
    require(weights.size() == s, "line {}: {} weights follow {} rows of the matrix", rows[k].line,
            weights.size(), s);
  }
  make_square(draft.A, rows[0].positional);
  for (const Row& row : rows) {
    if (!row.nodes.empty()) draft.c = row.nodes;
  }
  draft.drawn = shape.marked && rows[shape.matrix_rows].barred;
  return draft;
}

/// Whether most of the first column is the sum of the rest of its row.
bool has_nodes(const Draft& draft, Constants& constants) {
  int balance = 0;
  for (std::size_t i = 0; i < std::min(draft.c.size(), draft.A.size()); ++i) {
    const double node = constants.estimate(draft.c[i]);
    const bool agrees = std::abs(node - sum(draft.A[i], constants)) < 1e-3;
    if (node != 0 || !agrees) balance += agrees ? 1 : -1;
  }
  return balance > 0;
}

/// With and without a column of nodes.
Draft read_split(std::span<const Row> rows, std::size_t matrix_rows, bool marked,
                 Constants& constants) {
  const auto matrix = rows.first(matrix_rows);
  const auto barred = [](const Row& row) { return row.barred; };
  if (std::any_of(matrix.begin(), matrix.end(), barred)) {
    const auto bare = std::find_if_not(matrix.begin(), matrix.end(), barred);
    if (bare != matrix.end()) refuse("line {}: the bar after the node is missing", bare->line);
    return read_as(rows, {matrix_rows, true, marked}, constants);
  }
  const bool wide = std::any_of(matrix.begin(), matrix.end(), [&](const Row& row) {
    return trimmed(row.cells).size() > matrix_rows;
  });
  const bool indented = !rows.back().barred && is_blank(rows.back().cells.at(0)) &&
                        rows.back().cells.size() > matrix_rows;
  try {
    Draft draft = read_as(rows, {matrix_rows, true, marked}, constants);
    // A square of numbers may be a matrix whose weights are missing.
    const bool square = !marked && !rows.back().barred && !indented &&
                        trimmed(rows.back().cells).size() > matrix_rows && !draft.order;
    if ((wide && !square) || indented || has_nodes(draft, constants)) {
      if (!draft.c.empty()) draft.inferences.emplace_back("the first column holds the nodes");
      return draft;
    }
  } catch (const std::invalid_argument&) {
    if (wide) throw;
  }
  return read_as(rows, {matrix_rows, false, marked}, constants);
}

}  // namespace

void make_square(std::vector<Cells>& A, bool any_length) {
  const std::size_t s = A.size();
  require_stages(s);
  const std::size_t first = A.empty() ? 0 : A[0].size();
  for (std::size_t i = 0; i < s; ++i) {
    const std::size_t length = A[i].size();
    const bool triangular = first <= 1 && (length == i || length == i + 1);
    const bool like_first = first + 1 == s && length == first;
    require(length == s || (length < s && (any_length || triangular || like_first)),
            "line {}: row {} has {} entries, but the matrix has {} rows",
            A[i].empty() ? 0 : A[i][0].line, i + 1, length, s);
    A[i].resize(s);
  }
}

Draft lay_out(std::span<const Row> rows, Constants& constants) {
  require(rows.size() >= 2, "line {}: a table needs rows of A and then the weights",
          rows.empty() ? 1 : rows[0].line);
  if (rows.size() > max_stages + 2) require_stages(rows.size() - 1);
  if (const auto marked = marked_rows(rows)) return read_split(rows, *marked, true, constants);
  std::optional<Draft> embedded;
  try {
    if (rows.size() > 2) embedded = read_split(rows, rows.size() - 2, false, constants);
  } catch (const std::invalid_argument&) {
    embedded.reset();
  }
  std::optional<Draft> plain;
  try {
    plain = read_split(rows, rows.size() - 1, false, constants);
  } catch (const std::invalid_argument&) {
    if (!embedded) throw;
    embedded->inferences.emplace_back("the second row of weights is the embedding");
    return *embedded;
  }
  require(!embedded || embedded->A.size() + 2 != rows.size() ||
              std::abs(sum(embedded->b, constants) - 1) > 1e-2,
          "line {}: this row could belong to the matrix or be the weights; put a rule (----) "
          "above the weights",
          rows[rows.size() - 2].line);
  return *plain;
}

std::vector<Draft> lay_out_all(std::span<const Row> rows, Constants& constants) {
  struct Best {
    double cost = INFINITY;
    std::size_t end = 0;
    Draft table{};
  };
  // best[i] is for the rows from i on. Only starts at which a table can end are visited.
  std::vector<Best> best(rows.size() + 1);
  best.back().cost = 0;
  int attempts = 0;
  for (std::size_t end = rows.size(); end > 0 && attempts < 4000; --end) {
    if (std::isinf(best[end].cost)) continue;
    const std::size_t width = trimmed(rows[end - 1].cells).size();
    for (std::size_t n = std::max<std::size_t>(width, 3) - 1; n <= std::min(width + 3, end); ++n) {
      const auto table = rows.subspan(end - n, n);
      double cost = best[end].cost + (table[0].after == Row::Break::none && n < end ? 1 : 0);
      for (const Row& row : table.subspan(1)) {
        cost += row.after == Row::Break::title ? 3 : (row.after == Row::Break::blank ? 0.01 : 0);
      }
      try {
        ++attempts;
        if (cost < best[end - n].cost) best[end - n] = {cost, end, lay_out(table, constants)};
      } catch (const std::invalid_argument&) {
        continue;
      }
    }
  }
  std::vector<Draft> tables;
  for (std::size_t start = 0; start < rows.size();) {
    std::size_t end = best[start].end;
    if (std::isinf(best[0].cost)) {  // cut at the breaks, so that the faulty table is the one named
      for (end = start + 1; end < rows.size() && rows[end].after == Row::Break::none;) ++end;
      best[start].table = lay_out(rows.subspan(start, end - start), constants);
    }
    tables.push_back(std::move(best[start].table));
    start = end;
  }
  return tables;
}

std::vector<Row> cut_columns(std::span<Row> rows, std::size_t column) {
  std::vector<Row> right;
  for (Row& row : rows) {
    if (row.cells.size() <= column) continue;
    const auto cut = row.cells.begin() + static_cast<std::ptrdiff_t>(column);
    Row moved = row;
    moved.cells.assign(cut, row.cells.end());
    moved.title.clear();
    row.cells.erase(cut, row.cells.end());
    if (!trimmed(moved.cells).empty()) right.push_back(std::move(moved));
  }
  if (!right.empty()) right[0].after = Row::Break::title;
  return right;
}

std::vector<std::string> split_at_spaces(std::string_view text) {
  const auto is_operator = [](char c) { return contains("+-*/^", std::string_view(&c, 1)); };
  std::vector<std::string> cells;
  bool open = false;  // the last cell awaits more
  int depth = 0;
  for (text = trim(text); !text.empty(); text = trim(text)) {
    const std::string_view token = text.substr(0, text.find_first_of(" \t\n"));
    text.remove_prefix(token.size());
    const bool sign = (token[0] == '-' || token[0] == '+') && token.size() > 1;
    if (!cells.empty() && (open || (is_operator(token[0]) && !sign))) {
      cells.back().append(" ").append(token);
    } else {
      cells.emplace_back(token);
    }
    for (const char c : token) depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
    open = depth > 0 || is_operator(token.back()) || token.ends_with("√");
  }
  return cells;
}

}  // namespace imexlab::detail
