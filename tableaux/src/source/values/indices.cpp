// What an index or a slice picks.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

Evaluator::Index Evaluator::slice_of(const Node& node) {
  Index slice{Index::Kind::slice};
  if (node.is(Syntax::absent)) return slice;
  std::array<Value, 3> ends;
  for (std::size_t k = 0; k < 3; ++k) ends.at(k) = evaluate(node[k]);
  const auto is_vague = [](const Value& end) {
    return !end.whole() && !end.is(Value::Kind::nothing);
  };
  if (std::any_of(ends.begin(), ends.end(), is_vague) || ends[2].whole() == 0) {
    if (!tracing()) return {};
    // Fortran's y(1:n) is all of y, while Python's y[:n] may be a half of it.
    const bool all =
        language_->first_index == 1 && ends[0].whole() == 1 && ends[2].is(Value::Kind::nothing);
    return {all ? Index::Kind::component : Index::Kind::key,
            {},
            {},
            {},
            1,
            "[" + symbolic_index(ends[0]).key + ":" + symbolic_index(ends[1]).key + "]"};
  }
  slice.from = ends[0].whole();
  slice.to = ends[1].whole();
  slice.step = ends[2].whole().value_or(1);
  const bool inclusive = language_->first_index == 1 || node.text == "..=";
  if (slice.to && inclusive) *slice.to += slice.step > 0 ? 1 : -1;
  return slice;
}

/// Each index is evaluated once, at the first list that it is used on.
const Evaluator::Index& Evaluator::index_at(Indexing& indexing, std::size_t level,
                                            const List& list) {
  if (level < indexing.indices.size()) return indexing.indices[level];
  const Node& node = *indexing.nodes[level];
  const bool sized = list.form < 0 && (!list.open || in(Grammar::matlab));
  const auto outer =
      std::exchange(last_index_, sized && language_->spaces_separate
                                     ? std::optional(static_cast<int>(list.cells.size()))
                                     : std::nullopt);
  Index index;
  // R and MATLAB make a vector of a range, which may then run backwards or be computed on.
  if ((node.is(Syntax::range) && !in(Grammar::r)) || node.is(Syntax::absent)) {
    index = slice_of(node);
  } else if (const Value value = evaluate(node); value.is_symbol()) {
    index = symbolic_index(value);
  } else if (rank(value) < 2 && afford(value.size())) {
    index.kind = value.is_array() ? Index::Kind::several : Index::Kind::single;
    for (const Value& item : value.is_array() ? items_of(value) : Values{value}) {
      if (!item.whole() || item.type == Type::truth) index.kind = Index::Kind::unknown;
      index.places.push_back(item.whole().value_or(0));
    }
    if (const Cell* cell = node.is(Syntax::name) ? find(last_name(node.text)) : nullptr;
        cell != nullptr && cell->constant)
      index.key = node.text;
  }
  last_index_ = outer;
  indexing.indices.resize(level + 1);
  return indexing.indices[level] = std::move(index);
}

/// The positions that an index selects, from 0. They may be beyond the end of the list, but not
/// before its start.
std::optional<std::vector<int>> Evaluator::places_of(const Index& index, const List& list,
                                                     std::size_t spread) {
  const int first = in(Grammar::python) && language_ != &program_.language
                        ? 0
                        : list.first_index.value_or(language_->first_index);
  const int count = static_cast<int>(list.cells.size());
  const auto place = [&](int k) {
    return k < 0 && in(Grammar::python) && !list.open ? k + count : k - first;
  };
  std::vector<int> places;
  if (index.kind == Index::Kind::slice) {
    const bool forward = index.step > 0;
    int from = index.from ? place(*index.from) : (forward ? 0 : count - 1);
    int to = index.to ? place(*index.to) : (forward ? count : -1);
    if (!index.to && list.open && spread > most_entries) return std::nullopt;
    if (!index.to && list.open && spread > 0) to = from + static_cast<int>(spread);
    if (in(Grammar::python) && !list.open) {
      from = std::clamp(from, forward ? 0 : -1, forward ? count : count - 1);
      to = std::clamp(to, forward ? 0 : -1, forward ? count : count - 1);
    }
    if (std::abs(to - from) > static_cast<int>(most_entries) || !afford(std::abs(to - from)))
      return std::nullopt;
    for (int k = from; forward ? k < to : k > to; k += index.step) places.push_back(k);
  } else if (index.kind == Index::Kind::single || index.kind == Index::Kind::several) {
    std::transform(index.places.begin(), index.places.end(), std::back_inserter(places), place);
  } else {
    return std::nullopt;
  }
  if (std::any_of(places.begin(), places.end(), [](int k) { return k < 0; })) return std::nullopt;
  return places;
}

}  // namespace imexlab::detail::source
