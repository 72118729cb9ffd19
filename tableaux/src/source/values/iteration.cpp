// Comprehensions, maps and ranges.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// The items of a comprehension, from the loop whose variable is the part `loop` on.
Value Evaluator::generate(const Node& node, std::size_t loop) {
  if (loop >= node.parts.size()) return evaluate(node[0]);
  const Value values = evaluate(node[loop + 1]);
  if (tracing() && (values.is_symbol() || (values.is_array() && values.list->generic))) {
    const bool counts = values.is_symbol() && values.list->generic;
    unpack(node[loop],
           counts ? symbol({"", node.line, -1, -1, "", true})
                  : (values.is_symbol() ? values : values[0]),
           true);
    return heap_.copy(generate(node, loop + 2));
  }
  if (!values.is_array() || values.list->open || loop > 5 ||
      (in(Grammar::julia) && values.list->matrix))
    return values.is_unknown() ? values : unknown(node[loop + 1]);
  Values items;
  for (const Value& value : items_of(values)) {
    if (!may_go_on() || !afford(4)) return unknown(node, "the limit on steps is reached");
    unpack(node[loop], value, true);
    items.push_back(generate(node, loop + 2));
  }
  return heap_.list(items, {.column = in(Grammar::julia),
                            .matrix = loop + 2 < node.parts.size(),
                            .sequence = in(Grammar::python)});
}

/// A function on the items of some arrays, on each entry of a matrix, or on one component.
Value Evaluator::mapped(const Value& function, const Values& arrays, const Node& node) {
  const Value& first = arrays[0];
  const auto apply = [&](const auto& item_of, const Value& index) {
    Arguments arguments;
    for (const Value& array : arrays) arguments.add(item_of(array), &node);
    if (in(Grammar::script) && (*function.node)[0].parts.size() > 1) arguments.add(index, &node);
    return expand_call(function, arguments, node.line).value_or(unknown(node));
  };
  if (first.is_symbol() || (first.is_array() && first.list->generic)) {
    const Value index = symbol({"", node.line, -1, -1, "", true});
    return heap_.copy(apply(
        [&](const Value& x) {
          return x.is_array() && x.list->generic ? x[0]
                                                 : (x.is_symbol() && x.list->generic ? index : x);
        },
        index));
  }
  const auto fits = [&](const Value& array) {
    return array.is_array() && !array.list->open && array.size() == first.size();
  };
  if (!std::all_of(arrays.begin(), arrays.end(), fits) || depth_ > 400)
    return first.is_unknown() ? first : unknown(node);
  Values results;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (!may_go_on()) return unknown(node, "the limit on steps is reached");
    const bool by_entries = first.list->matrix && language_->column_major && arrays.size() == 1;
    ++depth_;
    results.push_back(by_entries ? mapped(function, {first[k]}, node)
                                 : apply([k](const Value& x) { return x[k]; },
                                         integer(static_cast<int>(k), node.line)));
    --depth_;
    if (results.back().is_number() && first[k].line > 0) results.back().line = first[k].line;
  }
  return heap_.list(results, {.column = first.list->column,
                              .matrix = first.list->matrix && language_->column_major,
                              .sequence = in(Grammar::python)});
}

/// Ranges, and the functions that run over arrays. In a step, the range of all the components is a
/// symbol that is marked as generic.
std::optional<Value> Evaluator::iterated(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.empty()) return std::nullopt;
  const auto components = [&] {
    if (!tracing()) return call.given.back().is_unknown() ? call.given.back() : unknown(call.node);
    const Value all = symbol({"", call.node.line});
    all.list->generic = true;
    return all;
  };
  if (is_one_of(function, "range arange xrange prange") && in(Grammar::python) &&
      given.size() <= 3) {
    if (!std::all_of(given.begin(), given.end(), [](const Value& x) { return x.whole(); }))
      return components();
    const int from = given.size() > 1 ? *given[0].whole() : 0;
    const int span = *given[given.size() > 1 ? 1 : 0].whole() - from;
    const int step = given.size() == 3 ? *given[2].whole() : 1;
    if (step == 0) return unknown(node);
    const Value range =
        range_of(from, std::max((span + step - (step > 0 ? 1 : -1)) / step, 0), step, node);
    if (!range.is_array()) return components();
    return function == "arange" ? as_array(range, std::nullopt, node.line) : range;
  }
  if (is_one_of(function, "eachindex seq_len seq_along") &&
      (function != "eachindex" || rank(given[0]) <= 1 || !in(Grammar::julia))) {
    const bool sized =
        given[0].is_array() && !given[0].list->open && (!tracing() || has_content(given[0]));
    if (!sized && !given[0].whole()) return components();
    return range_of(language_->first_index,
                    sized ? static_cast<int>(given[0].size()) : *given[0].whole(), 1, node);
  }
  if (is_one_of(function, "zip izip enumerate") && given.size() == arguments.values.size() &&
      (function != "enumerate" || given.size() == 1)) {
    const auto is_generic = [](const Value& x) {
      return (x.is_symbol() && !x.list->parted) || (x.is_array() && x.list->generic);
    };
    const bool generic = std::all_of(given.begin(), given.end(), is_generic);
    std::size_t count = generic ? 1 : most_entries;
    for (const Value& array : given) {
      if (!generic && !array.is_symbol() &&
          (!array.is_array() || array.list->open || array.list->generic ||
           (language_->column_major && array.list->matrix)))
        return std::nullopt;
      if (!generic && array.is_array()) count = std::min(count, array.size());
    }
    if (count == most_entries || !afford(count)) return std::nullopt;
    Values tuples;
    for (std::size_t k = 0; k < count; ++k) {
      const int place = static_cast<int>(k) + language_->first_index;
      Values tuple;
      if (function == "enumerate")
        tuple.push_back(generic ? symbol({"", node.line, -1, -1, "", true})
                                : integer(place, node.line));
      for (const Value& array : given)
        tuple.push_back(
            array.is_array()
                ? array[k]
                : (generic ? array : part_of(*array.list, fmt::format("[{}]", place))->value));
      tuples.push_back(heap_.list(tuple, {.sequence = true}));
      // A loop sees what its earlier turns have made of the entries.
      for (std::size_t n = 0; &node == looped_ && !tracing() && n < given.size(); ++n) {
        if (given[n].is_array() && (language_->shares_arrays || given[n].reference))
          tuples.back().list->cells[tuple.size() - given.size() + n] = given[n].list->cells[k];
      }
    }
    return heap_.list(tuples, {.sequence = true, .generic = generic});
  }
  if (!is_one_of(function, "map mapv broadcast ntuple Select sapply") || given.size() < 2)
    return std::nullopt;
  const std::size_t place = is_method || function == "sapply" ? 1 : 0;
  const Value& rule = given[place];
  Values arrays = given;
  arrays.erase(arrays.begin() + static_cast<std::ptrdiff_t>(place));
  if (function == "ntuple" && arrays[0].whole())
    arrays[0] = range_of(1, *arrays[0].whole(), 1, node);
  if (rule.is(Value::Kind::function) && rule.node != nullptr && rule.node->is(Syntax::function))
    return mapped(rule, arrays, node);
  const auto type = arrays.size() == 1 ? type_of(rule) : std::nullopt;
  return type ? std::optional(typed(heap_.copy(arrays[0]), *type, node.line)) : std::nullopt;
}

}  // namespace imexlab::detail::source
