// The functions that make arrays, and those that rearrange them.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// The whole numbers among the values and in their lists.
std::vector<int> sizes_among(const Values& values, std::size_t first) {
  std::vector<int> sizes;
  for (std::size_t k = first; k < values.size(); ++k) {
    for (const Value& size : values[k].is_list() && values[k].items().size() < 5
                                 ? values[k].items()
                                 : Values{values[k]}) {
      if (const auto whole = size.whole()) sizes.push_back(*whole);
    }
  }
  return sizes;
}

}  // namespace

Value Evaluator::array_of(const Value& entry, const std::vector<int>& sizes, const Node& node) {
  double count = static_cast<double>(entry_count(entry));
  for (const int size : sizes) count *= size < 0 ? 1e9 : std::max(size, 1);
  if (sizes.size() > 4 || count > most_entries || !afford(static_cast<std::size_t>(count) / 4))
    return unknown(node, "an array is above the limit on its size");
  Value array = filled(entry, sizes);
  if (sizes.size() == 2 && in(Grammar::matlab)) return from_rows(rows_of(array));
  if (sizes.size() == 1) own(array).column = in(Grammar::julia);
  return array;
}

/// Arrays of zeros or of one value, and ranges.
std::optional<Value> Evaluator::allocated(const std::string& function, const Arguments& arguments,
                                          const Node& node) {
  const Values given = arguments.positional();
  Value open = list_of({.open = true});
  if (is_one_of(function, "range arange seq_len") && !given.empty() && given.size() <= 3) {
    const std::vector<int> ends = sizes_among(given, 0);
    if (ends.size() != given.size() || (!in(Grammar::python) && function != "seq_len"))
      return given.back().is_unknown() ? given.back() : unknown(node);
    const int step = ends.size() == 3 ? ends[2] : 1;
    const int to = ends[ends.size() == 1 ? 0 : 1] + language_.first_index;
    List range{.sequence = function == "range"};
    for (int k = ends.size() == 1 ? language_.first_index : ends[0]; step > 0 ? k < to : k > to;
         k += step) {
      if (range.items.size() > 1000 || !afford(1))
        return unknown(node, "a range is above the limit on its size");
      range.items.push_back(integer(k, node.line));
    }
    return list_of(std::move(range));
  }
  if (is_one_of(function, "zeros_like empty_like similar zero") && !given.empty())
    return given[0].is_list() ? fitted(given[0], unset(), node) : open;
  if (contains(function, "alloc") && function != "allocate") return open;
  if (is_one_of(function, "fill full rep repeat construct") && given.size() >= 2 &&
      !(function == "construct" && given[1].whole() && has_content(given[1]))) {
    const bool value_first = function != "full" && function != "construct";
    const Value& entry = given[value_first ? 0 : 1];
    const std::vector<int> sizes = value_first ? sizes_among(given, 1) : sizes_among({given[0]}, 0);
    const bool blank = entry.is_number() && !has_content(entry);
    if (sizes.empty())
      return blank || (entry.is_list() && !has_content(entry)) ? open : unknown(node);
    if (function.starts_with("rep") && entry.is_list()) return unknown(node);
    return array_of(blank ? unset() : entry, sizes, node);
  }
  const bool undefined = !given.empty() && node.parts.size() > 1 && node[1].text == "undef";
  const bool by_size =
      is_one_of(function, "allocate construct numeric") ||
      ((contains(function, "vector") || contains(function, "matrix")) && in(Grammar::c) &&
       !given.empty() && sizes_among(given, 0).size() == given.size() && !given[0].is_list());
  const bool zeros = function.ends_with("zeros") || is_one_of(function, "empty zero buildarray") ||
                     undefined || by_size;
  if (!zeros && !is_one_of(function, "ones eye identity")) return std::nullopt;
  if (by_size && !given.empty() && given[0].is_list()) return given[0];
  Values stated = given;
  if (const Value* shape = arguments.find("shape")) stated.push_back(*shape);
  std::vector<int> sizes = sizes_among(stated, 0);
  // A first argument that is unknown may be a type, and so may a last one outside Julia.
  const auto is_missing = [&](const Value& value) {
    const bool type = in(Grammar::julia) || function == "buildarray"
                          ? &value < &stated[undefined ? 1 : 0] + 1 && stated.size() > 1
                          : &value != stated.data() && in(Grammar::python);
    return value.is_list() ? sizes_among({value}, 0).size() != value.items().size()
                           : value.is_unknown() && !type;
  };
  if (sizes.empty() || std::any_of(stated.begin(), stated.end(), is_missing))
    return zeros ? open : unknown(node);
  if (function == "buildarray" && sizes.back() < 0) return array_of(open, {sizes[0]}, node);
  const bool diagonal = !zeros && function != "ones";
  if (sizes.size() == 1 && (in(Grammar::matlab) || diagonal)) sizes.push_back(sizes[0]);
  Value array = array_of(function == "ones" ? integer(1, node.line) : unset(), sizes, node);
  if (!diagonal) return array;
  if (rank(array) != 2 || given.size() != arguments.values.size() || !afford(entry_count(array)))
    return unknown(node);
  for (int k = 0; k < std::min(sizes[0], sizes[1]); ++k)
    own(own(array).items[k]).items[k] = integer(1, node.line);
  return array;
}

/// Joining, reshaping and transposing.
std::optional<Value> Evaluator::arranged(const std::string& function, const Arguments& arguments,
                                         const Node& node) {
  Values given = arguments.positional();
  if (const Value* data = arguments.find("data source")) given.insert(given.begin(), *data);
  if (in(Grammar::r) && function == "c") given = arguments.values;  // which may have names
  const bool nalgebra = in(Grammar::rust) && function == "new" && given.size() > 1 &&
                        (contains(node[0].text, "Vector") || contains(node[0].text, "Matrix"));
  const bool variadic =
      nalgebra || (in(Grammar::r) && function == "c") || function == "smatrix" ||
      ((contains(function, "vector") || is_one_of(function, "tuple of aslist")) &&
       given.size() > 1 && (given[0].is_number() || given[1].is_list()) && !in(Grammar::c));
  const bool reshapes =
      is_one_of(function, "reshape") || (in(Grammar::r) && is_one_of(function, "matrix array"));
  const bool sized_first =
      given.size() >= 3 && given[0].whole() && given[1].whole() && given[2].is_list() &&
      (function.starts_with("from_") || (function == "matrix" && in(Grammar::python)));
  if (given.empty() ||
      !(variadic || reshapes || sized_first ||
        is_one_of(function,
                  "transpose permutedims adjoint t tril vec flatten ravel diag diagm rbind cbind "
                  "vcat hcat vertcat horzcat vstack hstack concatenate append stack")))
    return std::nullopt;
  std::size_t count = 0;
  for (const Value& value : arguments.values) count += entry_count(value);
  if (count > most_entries || !afford(count / 4))
    return unknown(node, "an array is above the limit on its size");
  const Value& x = given[0];
  Value failure = unknown(node, "the sizes do not fit the array");
  if (sized_first)
    return reshaped(flattened(given[2], false), *given[0].whole(), *given[1].whole(),
                    !contains(function, "row") && !in(Grammar::python))
        .value_or(failure);
  if (function == "smatrix") {
    if (given.size() == 1 && rank(x) != 1) return x;
    const Values entries = given.size() == 1 ? x.items() : given;
    int rows = node[0].parts.empty() ? 0 : evaluate(node[0][0]).whole().value_or(0);
    while (node[0].parts.empty() && rows * rows < std::ssize(entries)) ++rows;
    return reshaped(entries, rows, static_cast<int>(entries.size()) / std::max(rows, 1), true)
        .value_or(failure);
  }
  if (nalgebra && contains(node[0].text, "Matrix")) {  // which lists a matrix row by row
    const auto rows = static_cast<int>(std::lround(std::sqrt(given.size())));
    return reshaped(given, rows, rows, false).value_or(failure);
  }
  if (variadic) {
    const Value list = list_of({.items = given, .column = in(Grammar::julia)});
    return function == "c" ? list_of({.items = flattened(list, false)}) : list;
  }
  if (function == "t" && !in(Grammar::r) && !in(Grammar::python)) return std::nullopt;
  if (function == "t" && !x.is_list()) return std::nullopt;
  if (x.is_unknown()) return x;
  if (is_one_of(function, "transpose permutedims adjoint t")) return transposed(x);
  if (is_one_of(function, "vec flatten ravel"))
    return list_of({.items = flattened(x, language_.column_major), .column = in(Grammar::julia)});
  if (reshapes) {
    std::vector<int> sizes = sizes_among(given, 1);
    if (const Value* shape = arguments.find("shape dim newshape")) sizes = sizes_among({*shape}, 0);
    if (const Value* rows = arguments.find("nrow"))
      sizes.insert(sizes.begin(), rows->whole().value_or(0));
    if (const Value* columns = arguments.find("ncol")) {
      if (sizes.empty()) sizes.push_back(-1);
      sizes.push_back(columns->whole().value_or(0));
    }
    bool by_columns = language_.column_major;
    const Value* order = arguments.find("order byrow");
    if (order == nullptr && given.size() == 4 && in(Grammar::r)) order = &given[3];
    if (order != nullptr && order->is_list())
      by_columns = sizes_among({*order}, 0) != std::vector{2, 1};
    if (order != nullptr && order->is(Value::Kind::text)) by_columns = order->node->text == "F";
    if (order != nullptr && order->is_number()) by_columns = !has_content(*order);
    if (order != nullptr && order->is_unknown()) {  // R's T and F
      if (order->node == nullptr || !is_one_of(order->node->text, "T F")) return *order;
      by_columns = order->node->text == "F";
    }
    if (in(Grammar::r)) sizes.resize(2, -1);
    if (x.is_number()) return array_of(has_content(x) ? x : unset(), sizes, node);
    const Values entries = flattened(x, language_.column_major || by_columns);
    const int total_count = static_cast<int>(entries.size());
    if (sizes.size() == 1 && given.size() == 2 && given[1].items().size() < 2)
      return list_of({.items = entries});
    if (sizes.size() != 2) return failure;
    for (const int k : {0, 1}) {
      if (sizes[k] == -1 && sizes[1 - k] > 0) sizes[k] = total_count / sizes[1 - k];
    }
    return reshaped(entries, sizes[0], sizes[1], by_columns).value_or(failure);
  }
  if (function == "tril") {
    const auto offset = given.size() > 1 ? given[1].whole() : 0;
    if (rank(x) != 2 || !offset || given.size() != arguments.values.size()) return unknown(node);
    std::vector<Values> rows = rows_of(x);
    for (int i = 0; i < std::ssize(rows); ++i) {
      for (int j = std::max(i + *offset + 1, 0); j < std::ssize(rows[i]); ++j) rows[i][j] = unset();
    }
    return from_rows(std::move(rows));
  }
  if (function.starts_with("diag")) {
    const Value* keyed = arguments.find("k");
    const auto offset =
        given.size() > 1 ? given[1].whole() : (keyed != nullptr ? keyed->whole() : 0);
    if (rank(x) != 1 || !offset || std::abs(*offset) > 200) return unknown(node);
    const int size = static_cast<int>(x.items().size()) + std::abs(*offset);
    Value matrix = array_of(unset(), {size, size}, node);
    if (rank(matrix) != 2 || !afford(entry_count(matrix))) return unknown(node);
    for (int k = 0; k < std::ssize(x.items()); ++k)
      own(own(matrix).items[k + std::max(-*offset, 0)]).items[k + std::max(*offset, 0)] =
          x.items()[k];
    return matrix;
  }
  if (arguments.find("axis dims") != nullptr) return unknown(node);
  Values blocks = in(Grammar::python) && function != "append" ? x.items() : given;
  const bool vectors =
      std::all_of(blocks.begin(), blocks.end(), [](const Value& block) { return rank(block) < 2; });
  for (Value& block : blocks) {
    if (rank(block) == 1 && !language_.spaces_separate) own(block).column = function == "cbind";
  }
  return joined(blocks, is_one_of(function, "cbind hcat horzcat hstack") ||
                            (vectors && is_one_of(function, "concatenate append")))
      .value_or(failure);
}

}  // namespace imexlab::detail::source
