// Reading and writing entries, rows and slices.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

bool is_matrix(const Value& value) { return rank(value) == 2 && value.list->matrix; }

}  // namespace

/// Nothing if the index is unknown or before the start. It may be beyond the end.
std::optional<Evaluator::Selection> Evaluator::select(const Node& index, const List& list,
                                                      std::size_t size) {
  const int first = list.first_index.value_or(language_.first_index);
  const int count = static_cast<int>(size);
  const auto place = [&](const Value& value) -> std::optional<int> {
    const auto whole = value.whole();
    if (!whole) return std::nullopt;
    return *whole < 0 && in(Grammar::python) ? *whole + count : *whole - first;
  };
  const auto value_of = [&](const Node& node) {
    const auto outer = std::exchange(last_index_, count - 1 + first);
    Value value = evaluate(node);
    last_index_ = outer;
    return value;
  };
  Selection selection;
  if (index.is(Syntax::range) || index.is(Syntax::absent)) {
    const auto given = [&](std::size_t k) {
      return index.is(Syntax::range) && !index[k].is(Syntax::absent);
    };
    const auto step = given(2) ? value_of(index[2]).whole() : 1;
    if (!step || *step == 0) return std::nullopt;
    const auto from = given(0) ? place(value_of(index[0])) : (*step > 0 ? 0 : count - 1);
    auto to =
        given(1) ? place(value_of(index[1])) : (*step > 0 ? count : -1);  // one beyond the last
    if (!from || !to || *from < 0 || *from > static_cast<int>(most_entries)) return std::nullopt;
    if (given(1) && language_.first_index == 1) *to += *step > 0 ? 1 : -1;
    if (in(Grammar::python)) to = std::min(*to, list.open ? *to : count);
    if (!given(1) && list.open) return Selection{{*from}, false, true};
    if (*to < -1 || !afford(std::abs(*to - *from))) return std::nullopt;
    for (int k = *from; *step > 0 ? k < *to : k > *to; k += *step) selection.places.push_back(k);
    return selection;
  }
  const Value value = value_of(index);
  selection.single = !value.is_list();
  if (value.is_list() && !afford(value.items().size())) return std::nullopt;
  for (const Value& item : value.is_list() ? value.items() : Values{value}) {
    const auto k = place(item);
    if (!k || *k < 0) return std::nullopt;
    selection.places.push_back(*k);
  }
  return selection;
}

Value Evaluator::indexed(const Value& array, const std::vector<const Node*>& indices,
                         std::size_t level, const Node& node) {
  if (level == indices.size() || array.is_unknown()) return array;
  Value failure = unknown(node, "an index is not known, or does not fit the array");
  if (!array.is_list()) return array.is_number() && array.line == 0 ? array : failure;
  const List& list = *array.list;
  if (language_.column_major && level == 0 && indices.size() == 1 && is_matrix(array)) {
    if (!afford(entry_count(array))) return failure;
    return indexed(list_of({.items = flattened(array, true), .column = true}), indices, 0, node);
  }
  if (rank(array) == 1 && indices.size() == 2 && level == 0 &&
      !list.open) {  // as a matrix of one row or column
    if (!afford(list.items.size())) return failure;
    const Value row = list_of({.items = {list_of({.items = list.items})}, .matrix = true});
    Value part = indexed(list.column ? transposed(row) : row, indices, 0, node);
    return rank(part) == 2 ? from_rows(rows_of(part)) : part;
  }
  auto selection = select(*indices[level], list, list.items.size());
  if (!selection) return failure;
  if (selection->to_end) {
    const int from = selection->places[0];
    selection->places.clear();
    for (int k = from; k < std::ssize(list.items) && afford(1); ++k) selection->places.push_back(k);
  }
  List part{
      .column = list.column || list.matrix, .sequence = list.sequence, .open = selection->to_end};
  for (const int k : selection->places) {
    const bool inside = k < std::ssize(list.items);
    if (!inside && !list.open) return failure;
    part.items.push_back(inside ? indexed(list.items[k], indices, level + 1, node) : unset());
  }
  if (selection->single) {
    // A row of a Julia matrix is an upright vector.
    if (in(Grammar::julia) && rank(part.items[0]) == 1 && list.matrix)
      own(part.items[0]).column = true;
    return part.items[0];
  }
  part.matrix = list.matrix && !part.items.empty() && part.items[0].is_list();
  return list_of(std::move(part));
}

/// A[i, j], A(i, j), or a typed literal such as Julia's T[1, 2].
Value Evaluator::evaluate_index(const Node& node) {
  if (node.parts.size() == 2 && node[1].is(Syntax::string)) {
    if (const Variable* variable = find(key_of(path_of(node)))) return variable->binding.value;
  }
  const Value array = evaluate(node[0]);
  const std::string& name = node[0].text;
  const bool is_type = !name.empty() && (name[0] < 'a' || name[0] > 'z') && is_letter(name[0]) &&
                       (name.size() > 1 || name == "T" || name == "R") && !array.is_list();
  if ((in(Grammar::julia) && is_type && node.parts.size() > 2) ||
      (in(Grammar::julia) && name == "T") || name == ".r_") {
    const Values items = arguments_of(node, 1).values;
    return name == ".r_" ? joined(items, true).value_or(unknown(node))
                         : list_of({.items = items, .column = true});
  }
  if (array.is_list() && !array.list->keys.empty() && node.parts.size() == 2) {
    const Value key = evaluate(node[1]);
    const auto& keys = array.list->keys;
    if (!key.is(Value::Kind::text) || !afford(keys.size() / 8)) return unknown(node);
    const auto found = std::find(keys.begin(), keys.end(), key.node->text);
    return found != keys.end() ? array.items()[found - keys.begin()] : unknown(node);
  }
  std::vector<const Node*> indices;
  for (std::size_t k = 1; k < node.parts.size(); ++k) indices.push_back(&node[k]);
  return indexed(array, indices, 0, node);
}

/// Whether it has succeeded. If not, the array may be partly changed.
bool Evaluator::store(Value& array, const std::vector<const Node*>& indices, std::size_t level,
                      const Value& value) {
  if (level == indices.size()) {
    const bool one_entry = value.items().size() == 1 && rank(value) == 1 &&
                           language_.column_major && !in(Grammar::julia);
    if (array.is_list() && value.is_number()) {  // NumPy's A[1] = 0
      array = fitted(array, value, *indices.back());
    } else {
      array = one_entry ? value.items()[0] : value;
    }
    return true;
  }
  if (array.is_number() && array.line == 0) array = list_of({.open = true});
  if (!array.is_list() || !array.list->keys.empty()) return false;
  if (array.list.use_count() > 1 && !afford(array.items().size() / 4)) return false;
  if (level == 0 && indices.size() == 2 && rank(array) == 1 && !array.list->open &&
      language_.column_major) {
    if (!afford(array.items().size())) return false;
    const Value row = list_of({.items = {list_of({.items = array.items()})}, .matrix = true});
    array = array.list->column ? transposed(row) : row;
  }
  List& list = own(array);
  if (language_.column_major && level == 0 && indices.size() == 1 && is_matrix(array)) {
    if (!afford(entry_count(array))) return false;
    Value flat = list_of({.items = flattened(array, true)});
    if (list.items.empty() || !store(flat, indices, 0, value)) return false;
    const auto result = reshaped(flat.items(), static_cast<int>(list.items.size()),
                                 static_cast<int>(list.items[0].items().size()), true);
    return result && (array = *result, true);
  }
  auto selection = select(*indices[level], list, list.items.size());
  if (!selection) return false;
  const auto is_slice = [](const Node* index) {
    return index->is(Syntax::range) || index->is(Syntax::absent);
  };
  const bool sliced_further = std::any_of(indices.begin() + level + 1, indices.end(), is_slice);
  const bool spreads =
      !selection->single && value.is_list() && (!sliced_further || rank(value) > 1);
  if (selection->to_end) {
    const int from = selection->places[0];
    const auto end = spreads ? from + std::ssize(value.items()) : std::ssize(list.items);
    if (!spreads && has_content(value)) return false;
    selection->places.clear();
    for (int k = from; k < end; ++k) selection->places.push_back(k);
  }
  if (spreads && value.items().size() != selection->places.size()) return false;
  const bool grows = list.open || in(Grammar::matlab) || in(Grammar::r);
  for (std::size_t n = 0; n < selection->places.size(); ++n) {
    const std::size_t k = selection->places[n];
    if (k >= list.items.size()) {
      if (!grows || k > most_entries || !afford((k - list.items.size()) / 4)) return false;
      list.items.resize(k + 1, unset());
    }
    Value& item = list.items[k];
    const bool deeper = level + 1 < indices.size();
    if (deeper && item.is_number() && item.line == 0)
      item = list_of({.first_index = list.first_index, .open = true});
    if (!store(item, indices, level + 1, spreads ? value.items()[n] : value)) return false;
    list.depth = std::max(list.depth, rank(item) + 1);
    list.matrix = list.matrix || (deeper && language_.column_major);
  }
  return list.depth <= 6;
}

}  // namespace imexlab::detail::source
