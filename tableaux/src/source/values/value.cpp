#include "source/values/value.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

/// An array may hold itself, so the walk is bounded. Returns whether it has come to the end.
template <class Visit>
bool walk(const Value& array, int depth, std::size_t& count, Visit visit) {
  for (Cell* cell : array.list->cells) {
    const Value& item = content(*cell);
    if (item.size() > 0 && depth < deepest_list) {
      if (!walk(item, depth + 1, count, visit)) return false;
    } else if (++count > most_entries || !visit(cell)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<int> Value::whole() const {
  if (!is_number() || scalar->varies || std::abs(scalar->value) > 1e9 ||
      scalar->value != std::round(scalar->value))
    return std::nullopt;
  return static_cast<int>(scalar->value);
}

Value number(const Scalar* scalar, Type type, int line) {
  if (scalar == nullptr)
    return {.line = line, .cause = "a value is not a finite real number within the limits"};
  return {.kind = Value::Kind::number, .type = type, .line = line, .scalar = scalar};
}

Value unknown(const Node& node, const char* cause) {
  return {.line = node.line, .node = &node, .cause = cause};
}

Value unset() {
  static const Scalar zero{.text = "0"};
  return number(&zero, Type::real, 0);
}

std::string shown(const Node& node) {
  if (node.is(Syntax::member)) return shown(node[0]) + node.text;
  if (node.is(Syntax::call)) return shown(node[0]) + "(…)";
  if (node.is(Syntax::unary) || node.is(Syntax::cast)) return shown(node[0]);
  return node.is(Syntax::index) ? shown(node[0]) + "[…]" : node.text;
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
    const std::string path = shown(*node);
    cause = quote(path) + (given ? " is a parameter" : " has no known value");
    if (node->is(Syntax::name) || node->is(Syntax::member) || given)
      cause += "; " + parameter_hint(path.substr(path.find_last_of(".>%:") + 1));
  }
  return fmt::format("line {}: {}", node != nullptr ? node->line : value.line, cause);
}

int rank(const Value& value) {
  int depth = 0;
  for (const Value* array = &value; array != nullptr && array->is_array() && depth < deepest_list;
       ++depth) {
    // The longest row of a triangle is its last, and a first one may be empty or missing.
    const Value* row = nullptr;
    for (std::size_t k = 0; k < std::min<std::size_t>(array->size(), 64) && row == nullptr; ++k) {
      if ((*array)[array->size() - 1 - k].is_array()) row = &(*array)[array->size() - 1 - k];
      if (row == nullptr && (*array)[k].is_array()) row = &(*array)[k];
    }
    array = row;
  }
  return depth;
}

std::size_t entry_count(const Value& value) {
  std::size_t count = 0;
  if (value.size() > 0) walk(value, 0, count, [](const Cell*) { return true; });
  return std::max<std::size_t>(count, 1);
}

bool has_content(const Value& value) {
  const auto is_zero = [](const Value& entry) {
    return entry.is_number()
               ? entry.scalar->value == 0 && entry.scalar->operation != Scalar::truncated
               : entry.is(Value::Kind::nothing) || (entry.is_array() && entry.size() == 0);
  };
  std::size_t count = 0;
  return value.is_array()
             ? !walk(value, 0, count, [&](const Cell* cell) { return is_zero(content(*cell)); })
             : !is_zero(value);
}

Values items_of(const Value& array) {
  Values items;
  items.reserve(array.size());
  for (std::size_t k = 0; k < array.size(); ++k) items.push_back(array[k]);
  return items;
}

std::vector<Cell*> cells_of(const Value& array, bool by_columns) {
  std::vector<Cell*> cells;
  if (!array.is_array()) return cells;
  if (by_columns && array.list->matrix && rank(array) == 2) {
    for (std::size_t j = 0; j < array[0].size() && cells.size() <= most_entries; ++j) {
      for (std::size_t i = 0; i < array.size(); ++i) {
        if (j < array[i].size()) cells.push_back(array[i].list->cells[j]);
      }
    }
    return cells;
  }
  std::size_t count = 0;
  walk(array, 0, count, [&](Cell* cell) {
    if (!cell->value.is_array()) cells.push_back(cell);
    return true;
  });
  return cells;
}

}  // namespace imexlab::detail::source
