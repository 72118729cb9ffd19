#include "read/arrays.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_cells = 1'000'000;

Array transposed(Array array) {
  if (!array.is_matrix()) return array;
  std::vector<Cells> columns;
  for (std::size_t i = 0; i < array.rows.size(); ++i) {
    columns.resize(std::max(columns.size(), array.rows[i].size()), Cells(array.rows.size()));
    for (std::size_t j = 0; j < array.rows[i].size(); ++j) columns[j][i] = array.rows[i][j];
  }
  array.rows = std::move(columns);
  return array;
}

class ArrayBuilder {
 public:
  ArrayBuilder(const Source& source, Constants& constants)
      : source_(source), constants_(constants) {}

  std::vector<Array> build() {
    for (const Assignment& assignment : source_.assignments) {
      ++position_;
      statement_ = &assignment;
      counted_ = 0;
      line_ = assignment.line;
      at_place(fmt::format("line {}", assignment.line), [&] { assign(assignment); });
    }
    return std::move(arrays_);
  }

 private:
  Array* find(std::string_view name) {
    const auto found = latest_.find(name);
    return found == latest_.end() ? nullptr : &arrays_[found->second];
  }

  Array& store(Array array) {
    array.name = statement_->name;
    array.line = statement_->line;
    array.position = position_;
    latest_[array.name] = arrays_.size();
    require(arrays_.size() < 2000, "more than the limit of 2000 arrays");
    return arrays_.emplace_back(std::move(array));
  }

  void assign(const Assignment& assignment) {
    const std::string_view value = assignment.value;
    Array* earlier = find(assignment.name);
    const bool declaration = source_.is_c && value.starts_with('{');
    if (assignment.updates) {
      if (earlier != nullptr) earlier->defect = fmt::format("line {} changes it", assignment.line);
    } else if (!assignment.indices.empty() && !declaration) {
      assign_elements(earlier != nullptr ? *earlier : store({.grows = true}), assignment);
    } else if (auto array = read(value, 0)) {
      // A = A/2 replaces A, while a second literal starts a second scheme.
      const bool replaces = earlier != nullptr && !contains(value, "[") && !contains(value, "{") &&
                            !contains(value, "zeros");
      if (replaces) earlier->name.clear();
      store(std::move(*array));
    } else if (contains(value, "ARKodeButcherTable_Alloc")) {
      for (const char* member : {"->A", "->b", "->c", "->d"})
        latest_.erase(assignment.name + member);
    } else {
      if (earlier != nullptr) earlier->defect = fmt::format("line {} computes it", assignment.line);
      constants_.define(assignment.name, cell(value));
    }
  }

  void spend(std::size_t cells) {
    cells_ += cells;
    require(cells_ <= most_cells, "the arrays are above the limit of {} stages", max_stages);
  }

  /// `text` is a part of the current statement's value, at or after the previous one.
  Cell cell(std::string_view text) {
    spend(1);
    advance(text);
    return {replace_all(replace_all(trim(text), "\n", " "), "\v", " "), line_, position_};
  }

  void advance(std::string_view text) {
    const std::string& value = statement_->value;
    for (const auto end = static_cast<std::size_t>(trim(text).data() - value.data());
         counted_ < end; ++counted_) {
      line_ += value[counted_] == '\n' || value[counted_] == '\v' ? 1 : 0;
    }
  }

  std::optional<std::size_t> whole(std::string_view text, int base) {
    const double number = constants_.estimate({std::string(text), line_, position_}) - base;
    if (trim(text).empty() || !(number >= 0) || number != std::round(number)) return std::nullopt;
    require_stages(static_cast<std::size_t>(std::min(number, 1e9)));
    return static_cast<std::size_t>(number);
  }

  /// A[i][j] = x, b(i) = x, or A(i, :) = [x y].
  void assign_elements(Array& array, const Assignment& assignment) {
    const auto& indices = assignment.indices;
    const auto row = read(assignment.value, 0);
    const auto i = whole(indices[0], source_.first_index);
    const auto j = row ? std::optional<std::size_t>(0) : whole(indices.back(), source_.first_index);
    const bool from_start =
        indices.size() == 1 || indices[1].starts_with(':') || indices[1].starts_with("1:");
    if (!i || !j || indices.size() > 2 || (row && !from_start)) {
      array.defect = fmt::format("line {} computes its entries", assignment.line);
      return;
    }
    const bool matrix = indices.size() == 2 || row;
    if (!matrix) array.rows = {array.flat()};
    array.nested = array.nested || (matrix && array.grows);
    if (matrix) array.rows.resize(std::max(array.rows.size(), *i + 1));
    Cells& target = array.rows[matrix ? *i : 0];
    const Cells cells = row ? row->flat() : Cells{cell(assignment.value)};
    spend(*j / 50);
    target.resize(std::max(target.size(), *j + cells.size()));
    std::copy(cells.begin(), cells.end(), target.begin() + static_cast<std::ptrdiff_t>(*j));
  }

  std::optional<Array> read(std::string_view text, int depth) {
    text = trim(text);
    if (text.empty() || depth > 8) return std::nullopt;
    if (const Array* known = find(text)) {
      spend(known->flat().size());
      return *known;
    }
    for (const std::string_view mark : {".'", "'", ".T", ".copy()"}) {
      if (!text.ends_with(mark)) continue;
      auto array = read(text.substr(0, text.size() - mark.size()), depth + 1);
      return array && mark != ".copy()" ? transposed(*array) : array;
    }
    if (const auto factors = split_outside(text, "*/"); factors.size() > 1)
      return scaled(text, factors, depth);
    const std::size_t open = opening_of(text);
    if (open == npos) return std::nullopt;
    const std::string_view head = trim(text.substr(0, open));
    const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
    if (const Array* known = find(head)) return row_of(*known, inside);
    if (split_outside(head, "+-").size() > 1) return std::nullopt;
    if (text[open] != '(' || (head.empty() && split_outside(inside, ",").size() > 1))
      return literal(inside, depth);
    return call(lower(head), inside, depth);
  }

  /// As in [1 2 2 1]/6.
  std::optional<Array> scaled(std::string_view text, const std::vector<std::string_view>& factors,
                              int depth) {
    for (std::string_view factor : factors) {
      if (factors.size() > 20) break;
      if (factor.ends_with('.')) factor.remove_suffix(1);
      auto array = read(factor, depth + 1);
      if (!array) continue;
      const auto start = static_cast<std::size_t>(factor.data() - text.data());
      for (Cells& row : array->rows) {
        for (Cell& entry : row) {
          if (entry.text.empty()) continue;
          entry.text = fmt::format("{}({}){}", text.substr(0, start), entry.text,
                                   text.substr(start + factor.size()));
          entry.position = position_;
          spend(entry.text.size() / 50);
        }
      }
      return array;
    }
    return std::nullopt;
  }

  /// A(end, :), A[-1] or A[2, :].
  std::optional<Array> row_of(const Array& matrix, std::string_view inside) {
    const auto indices = split_outside(inside, ",");
    if (!matrix.is_matrix() || (indices.size() > 1 && trim(indices[1]) != ":")) return std::nullopt;
    const bool last = is_one_of(trim(indices[0]), "end -1");
    const auto i = last ? matrix.rows.size() - 1 : whole(indices[0], source_.first_index);
    if (!i || *i >= matrix.rows.size()) return std::nullopt;
    Array row{.rows = {matrix.rows[*i]}};
    row.rows[0].resize(matrix.rows.size());
    spend(matrix.rows.size());
    return row;
  }

  std::optional<Array> call(const std::string& function, std::string_view inside, int depth) {
    if (function.ends_with("zeros")) {
      std::vector<std::size_t> sizes;
      const std::string bare = replace_all(replace_all(inside, "(", ""), ")", "");
      for (const auto argument : split(bare, ',')) {
        if (const auto size = whole(argument, 0)) sizes.push_back(*size);
      }
      if (sizes.empty()) return Array{.grows = true};
      const bool square = sizes.size() == 1 && function == "zeros" && !contains(inside, ",");
      const std::size_t rows = sizes.size() > 1 || square ? sizes[0] : 1;
      spend(rows * sizes.back());
      return Array{.rows = std::vector<Cells>(rows, Cells(sizes.back()))};
    }
    if (contains(function, "svector") && !contains(inside, "[")) return literal(inside, depth);
    const bool keeps = function.empty() || contains(function, "array") ||
                       contains(function, "matrix") || contains(function, "vector") ||
                       function.ends_with("copy") ||
                       is_one_of(function, "sym vpa double vec big. float. transpose np.transpose");
    auto array = keeps ? read(split_outside(inside, ",")[0], depth + 1) : std::nullopt;
    return array && function.ends_with("transpose") ? transposed(*array) : array;
  }

  /// Rows end at ";" and, where spaces separate the cells, at a line break.
  Array literal(std::string_view inside, int depth) {
    const auto items = split_outside(inside, ",");
    const bool is_list =
        source_.first_index == 0 || (trim(inside).starts_with('[') && items.size() > 1) ||
        (items.size() > 1 && split_outside(inside, ";").size() == 1 &&
         std::none_of(items.begin(), items.end(),
                      [](std::string_view item) { return contains(trim(item), "\n"); }));
    Array array;
    for (const std::string_view row : split_outside(inside, is_list ? ";" : ";\n")) {
      Cells cells;
      for (const std::string_view item : split_outside(row, ",")) {
        if (trim(item).empty()) continue;
        if (const auto inner = read(item, depth + 1)) {
          array.rows.insert(array.rows.end(), inner->rows.begin(), inner->rows.end());
          if (inner->rows.empty()) array.rows.emplace_back();
          array.nested = true;
        } else if (const Cell whole = cell(item); source_.first_index == 0) {
          cells.push_back(whole);
        } else {
          for (std::string& text : split_at_spaces(whole.text))
            cells.push_back({std::move(text), line_, position_});
          spend(cells.size() / 100);
        }
      }
      if (!cells.empty()) array.rows.push_back(std::move(cells));
      if (array.rows.size() > max_stages + 2)
        refuse("the array is above the limit of {} stages", max_stages);
    }
    return array;
  }

  const Source& source_;
  Constants& constants_;
  std::vector<Array> arrays_;
  std::map<std::string, std::size_t, std::less<>> latest_;
  const Assignment* statement_ = nullptr;
  std::size_t counted_ = 0;
  std::size_t cells_ = 0;
  int line_ = 0;
  int position_ = 0;
};

}  // namespace

bool Array::is_matrix() const {
  const bool wide =
      std::any_of(rows.begin(), rows.end(), [](const Cells& row) { return row.size() > 1; });
  return rows.size() > 1 && (wide || (nested && (rows[0].empty() || grows)));
}

Cells Array::flat() const {
  Cells cells;
  for (const Cells& row : rows) cells.insert(cells.end(), row.begin(), row.end());
  return cells;
}

std::vector<Array> build_arrays(const Source& source, Constants& constants) {
  return ArrayBuilder(source, constants).build();
}

}  // namespace imexlab::detail
