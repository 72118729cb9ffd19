#include "source/values/value.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int deepest_list = 12;

std::string shown(const Node& node) {
  if (node.is(Syntax::member)) return shown(node[0]) + node.text;
  if (node.is(Syntax::call)) return shown(node[0]) + "(…)";
  return node.is(Syntax::index) ? shown(node[0]) + "[…]" : node.text;
}

void count_entries(const Value& value, std::size_t& count) {
  count += value.items().empty() ? 1 : 0;
  for (const Value& item : value.items()) {
    if (count > most_entries) return;
    count_entries(item, count);
  }
}

}  // namespace

const Values& Value::items() const {
  static const Values none;
  return is_list() ? list->items : none;
}

std::optional<int> Value::whole() const {
  if (!is_number() || std::abs(scalar->value) > 1e9 || scalar->value != std::round(scalar->value))
    return std::nullopt;
  return static_cast<int>(scalar->value);
}

Value number(const Scalar* scalar, int line) {
  if (scalar != nullptr) return {.kind = Value::Kind::number, .line = line, .scalar = scalar};
  return {.line = line, .cause = "a value is not a finite real number within the limits"};
}

Value unknown(const Node& node, const char* cause) {
  return {.line = node.line, .node = &node, .cause = cause};
}

Value list_of(List list) {
  list.depth = 1;
  for (const Value& item : list.items) list.depth = std::max(list.depth, rank(item) + 1);
  const int line = list.items.empty() ? 0 : list.items[0].line;
  if (list.depth > deepest_list)
    return {.line = line, .cause = "the nesting is deeper than the limit"};
  return {.kind = Value::Kind::list, .line = line, .list = std::make_shared<List>(std::move(list))};
}

Value unset() {
  static const Scalar zero{.text = "0"};
  return number(&zero, 0);
}

std::string cause_of(const Value& value) {
  const Node* node = value.node;
  std::string cause = value.cause != nullptr ? value.cause : "";
  if (!value.is_unknown() || (cause.empty() && node == nullptr)) cause = "an entry is no number";
  if (cause.empty() && node->is(Syntax::opaque)) cause = node->text;
  if (cause.empty() && node->is(Syntax::call)) {
    cause = quote(shown(*node)) + " is not evaluated, as code is never run";
    if (contains(lower(shown(*node)), "symbol")) cause += "; " + parameter_hint("NAME");
  }
  if (cause.empty()) {
    const bool given = value.is(Value::Kind::parameter);
    cause = quote(shown(*node)) + (given ? " is a parameter" : " has no known value");
    const std::string path = shown(*node);
    if (node->is(Syntax::name) || given)
      cause += "; " + parameter_hint(path.substr(path.find_last_of(".>%:") + 1));
  }
  return fmt::format("line {}: {}", node != nullptr ? node->line : value.line, cause);
}

int rank(const Value& value) { return value.is_list() ? value.list->depth : 0; }

std::size_t entry_count(const Value& value) {
  std::size_t count = 0;
  count_entries(value, count);
  return count;
}

bool has_content(const Value& value) {
  if (!value.is_list())
    return value.is_unknown() || (value.is_number() && value.scalar->value != 0);
  return std::any_of(value.items().begin(), value.items().end(), has_content);
}

List& own(Value& value) {
  if (value.list.use_count() > 1) value.list = std::make_shared<List>(*value.list);
  return *value.list;
}

Value filled(const Value& entry, const std::vector<int>& sizes) {
  Value array = entry;
  for (auto size = sizes.rbegin(); size != sizes.rend(); ++size)
    array = list_of({.items = Values(*size, array), .matrix = size != sizes.rbegin()});
  return array;
}

Values flattened(const Value& array, bool by_columns) {
  if (!array.is_list()) return {array};
  if (rank(array) == 1) return array.items();
  const Value ordered = by_columns && array.list->matrix ? transposed(array) : array;
  Values entries;
  for (const Value& row : ordered.items()) {
    const Values part = flattened(row, false);
    entries.insert(entries.end(), part.begin(), part.end());
  }
  return entries;
}

Value transposed(const Value& array) {
  Value result = array;
  if (rank(array) == 1) own(result).column = !array.list->column;
  if (rank(array) < 2) return result;
  const Values& rows = array.items();
  std::vector<Values> columns;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Values& row = rows[i].items();
    if (!rows[i].is_list()) return rows[i].is_unknown() ? rows[i] : Value{.line = rows[i].line};
    if (row.size() * rows.size() > most_entries)
      return {.line = array.line, .cause = "an array is above the limit on its size"};
    if (row.size() > columns.size()) columns.resize(row.size(), Values(rows.size(), unset()));
    for (std::size_t j = 0; j < row.size(); ++j) columns[j][i] = row[j];
  }
  List matrix{.matrix = true};
  for (Values& column : columns) matrix.items.push_back(list_of({.items = std::move(column)}));
  return list_of(std::move(matrix));
}

std::optional<Value> reshaped(const Values& entries, int rows, int columns, bool by_columns) {
  if (rows < 1 || columns < 1 || std::ssize(entries) != static_cast<long long>(rows) * columns)
    return std::nullopt;
  List matrix{.matrix = true};
  for (int i = 0; i < rows; ++i) {
    Values row;
    for (int j = 0; j < columns; ++j)
      row.push_back(entries[by_columns ? j * rows + i : i * columns + j]);
    matrix.items.push_back(list_of({.items = std::move(row)}));
  }
  return list_of(std::move(matrix));
}

std::vector<Values> rows_of(const Value& block) {
  if (!block.is_list()) return {{block}};
  if (block.items().empty()) return {};
  if (rank(block) == 1 && !block.list->column) return {block.items()};
  std::vector<Values> rows;
  for (const Value& row : block.items()) rows.push_back(row.is_list() ? row.items() : Values{row});
  return rows;
}

Value from_rows(std::vector<Values> rows) {
  if (rows.size() == 1) return list_of({.items = std::move(rows[0])});
  const bool column =
      std::all_of(rows.begin(), rows.end(), [](const Values& row) { return row.size() == 1; });
  List list{.column = column, .matrix = !column};
  for (Values& row : rows)
    list.items.push_back(column ? row[0] : list_of({.items = std::move(row)}));
  return list_of(std::move(list));
}

std::optional<Value> joined(const Values& blocks, bool side_by_side) {
  std::vector<Values> rows;
  for (const Value& block : blocks) {
    if (side_by_side && rows.size() == 1 && !block.is_list()) {
      rows[0].push_back(block);
      continue;
    }
    std::vector<Values> more = rows_of(block);
    if (!side_by_side || rows.empty()) {
      std::move(more.begin(), more.end(), std::back_inserter(rows));
    } else if (more.size() == rows.size()) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i].insert(rows[i].end(), more[i].begin(), more[i].end());
    } else if (!more.empty()) {
      return std::nullopt;
    }
  }
  return from_rows(std::move(rows));
}

}  // namespace imexlab::detail::source
