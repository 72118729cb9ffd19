// The functions that join, reshape and transpose arrays.
#include <algorithm>
#include <charconv>
#include <cmath>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

const char* const misfit = "the sizes do not fit the array";

/// Nothing unless the values, and the items of those that are arrays, are whole numbers.
std::optional<std::vector<int>> whole_numbers(const Values& values) {
  std::vector<int> numbers;
  for (const Value& value : values) {
    for (const Value& item :
         value.is_array() && value.size() < 5 ? items_of(value) : Values{value}) {
      if (!item.whole()) return std::nullopt;
      numbers.push_back(*item.whole());
    }
  }
  return numbers;
}

}  // namespace

/// `reshape`, `ravel` and R's `matrix`, in the order of the language unless an argument says
/// another.
Value Evaluator::reshape(const Call& call) {
  const auto& [node, function, arguments, all, is_method, is_statement] = call;
  Values given = all;
  if (const Value* data = arguments.find("data source")) given.insert(given.begin(), *data);
  const Value x = given[0];
  given.erase(given.begin());
  const Value* order = arguments.find("order byrow byro byr by b");
  Value last;
  if (!given.empty() &&
      (given.back().is(Value::Kind::text) || (in(Grammar::r) && given.size() == 3)))
    order = &(last = given.back()), given.pop_back();
  if (const Value* shape = arguments.find("shape dim newshape")) given.push_back(*shape);
  if (const Value* rows = arguments.find("nrow nro nr")) given.insert(given.begin(), *rows);
  if (const Value* columns = arguments.find("ncol nco nc"))
    given.resize(1, integer(-1, 0)), given.push_back(*columns);
  for (Value& size : given)
    size = size.is_array() && size.size() == 0 ? integer(-1, 0) : size;  // MATLAB's []
  std::optional<std::vector<int>> sizes = whole_numbers(given);
  const auto is_known = [](const std::string& key) {
    return is_one_of(lower(key),
                     " data source order byrow byro byr by b shape dim newshape nrow nro nr ncol "
                     "nco nc dimnames");
  };
  if (!sizes || !std::all_of(arguments.keywords.begin(), arguments.keywords.end(), is_known) ||
      (in(Grammar::fortran) && given.size() != 1))
    return unknown(node, misfit);
  bool by_columns = language_->column_major;
  if (order != nullptr) {
    const auto places = whole_numbers({*order});
    if (order->is(Value::Kind::text) ? !is_one_of(order->node->text, "C F") : !places)
      return unknown(node, "the order of the entries is not known");
    by_columns = order->is(Value::Kind::text)
                     ? order->node->text == "F"
                     : *places != (order->is_array() ? std::vector{2, 1} : std::vector{1});
  }
  if (in(Grammar::r)) sizes->resize(2, sizes->empty() ? 1 : -1);
  if (in(Grammar::r) && given.empty()) sizes->at(0) = -1;
  if (x.is_number())
    return in(Grammar::r) ? array_of(has_content(x) ? x : unset(), *sizes, Type::any, node)
                          : unknown(node, misfit);
  if (!x.is_array() || x.list->open) return unknown(node, misfit);
  // A list of Python becomes a new array. An array keeps its cells if they follow each other in
  // memory.
  const bool copies = x.list->sequence || function == "flatten" || !language_->shares_arrays;
  const Value source =
      copies ? (in(Grammar::python) ? as_array(x, std::nullopt, node.line) : heap_.copy(x)) : x;
  if (!source.is_array()) return source;
  const std::vector<Cell*> entries = cells_of(source, language_->column_major || by_columns);
  const int count = static_cast<int>(entries.size());
  std::optional<Value> result;
  if (sizes->size() < 2 && (sizes->empty() || sizes->at(0) == -1 || sizes->at(0) == count))
    result = heap_.list({.cells = entries, .column = in(Grammar::julia)});
  if (sizes->size() == 2) {
    for (const int k : {0, 1}) {
      if (sizes->at(k) == -1 && sizes->at(1 - k) > 0) sizes->at(k) = count / sizes->at(1 - k);
    }
    result = heap_.reshaped(entries, sizes->at(0), sizes->at(1), by_columns);
  }
  if (!result) return unknown(node, misfit);
  result->list->strided = in(Grammar::python) && by_columns;
  // The order of a matrix in memory is not followed, and decides whether NumPy copies it.
  if (in(Grammar::python) && !copies && (x.list->strided || by_columns || rank(x) > 1))
    entangled(*result, *result);
  return *result;
}

/// `vstack`, `cbind` and their like. The result is a new array.
Value Evaluator::join_blocks(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.size() != arguments.values.size() ||
      (in(Grammar::python) && given.size() != (function == "append" ? 2U : 1U)))
    return unknown(node);
  Values blocks = in(Grammar::python) && function != "append" ? items_of(given[0]) : given;
  const bool vectors =
      std::all_of(blocks.begin(), blocks.end(), [](const Value& block) { return rank(block) < 2; });
  if (function == "append" && !vectors) return unknown(node);
  for (Value& block : blocks) {
    if (block.is_unknown() && in(Grammar::python)) return unknown(node);
    if (rank(block) == 1 && !language_->spaces_separate)
      block = heap_.list({.cells = block.list->cells, .column = function == "cbind"});
  }
  const bool side_by_side = is_one_of(function, "cbind hcat horzcat hstack") ||
                            (vectors && is_one_of(function, "concatenate append"));
  const std::optional<Value> joined = heap_.joined(blocks, side_by_side);
  // R repeats a short row until it fits.
  for (std::size_t i = 0; joined && in(Grammar::r) && i < joined->size(); ++i) {
    if ((*joined)[i].size() != (*joined)[0].size()) return unknown(node, misfit);
  }
  if (!joined) return unknown(node, misfit);
  return in(Grammar::python) || in(Grammar::julia) ? as_array(*joined, std::nullopt, node.line)
                                                   : heap_.copy(*joined);
}

/// Triangles and diagonals.
Value Evaluator::triangle(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  const Value& x = given[0];
  const Value* stated = given.size() > 1 ? &given[1] : arguments.find("k diag");
  const auto offset = stated != nullptr ? stated->whole() : 0;
  if (!offset || std::abs(*offset) > 200 || arguments.values.size() > (stated != nullptr ? 2U : 1U))
    return unknown(node);
  if (function.starts_with("diag")) {
    if (rank(x) != 1 || x.list->open || in(Grammar::r) != (in(Grammar::r) && stated == nullptr))
      return unknown(node);
    const int size = static_cast<int>(x.size()) + std::abs(*offset);
    const Value matrix = array_of(
        unset(), {size, size},
        x.size() > 0 ? (x.list->sequence ? as_array(x, std::nullopt, node.line) : x).list->type
                     : Type::any,
        node);
    if (rank(matrix) != 2) return unknown(node);
    for (int k = 0; k < static_cast<int>(x.size()); ++k)
      store(*matrix[k + std::max(-*offset, 0)].list->cells[k + std::max(*offset, 0)], x[k], node);
    return matrix;
  }
  const int s = x.whole().value_or(static_cast<int>(x.size()));
  if ((rank(x) != 2 && function != "tril_indices") || s > 200 || !afford(s * s))
    return unknown(node);
  if (function == "tril" || function == "LowerTriangular") {
    const Value lower = in(Grammar::python) ? as_array(x, std::nullopt, node.line) : heap_.copy(x);
    for (int i = 0; i < static_cast<int>(lower.size()); ++i) {
      for (int j = std::max(i + *offset + 1, 0); j < static_cast<int>(lower[i].size()); ++j)
        lower[i].list->cells[j]->value = unset();
    }
    return function == "tril" ? lower : entangled(lower, x);
  }
  // R's lower.tri counts the entries by columns, and NumPy's tril_indices by rows.
  std::array<Values, 2> places;
  for (int n = 0; n < s * s; ++n) {
    if (in(Grammar::r) && n / s < n % s + *offset) places[0].push_back(integer(n + 1, node.line));
    if (in(Grammar::r) || n % s > n / s + *offset) continue;
    places[0].push_back(integer(n / s, node.line));
    places[1].push_back(integer(n % s, node.line));
  }
  if (in(Grammar::r))
    return rank(x) == 2 && x[0].size() == x.size() ? heap_.list(places[0]) : unknown(node);
  return heap_.list(Values{heap_.list(places[0]), heap_.list(places[1])}, {.generic = true});
}

std::optional<Value> Evaluator::arranged(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  const std::string& callee = node[0].text;
  if (arguments.values.empty()) return std::nullopt;
  const Value& x = arguments.values[0];
  const auto sized = [&](const std::vector<Cell*>& entries, int rows, int columns,
                         bool by_columns) {
    const std::optional<Value> matrix = heap_.reshaped(entries, rows, columns, by_columns);
    return matrix ? heap_.copy(*matrix) : unknown(call.node, misfit);
  };
  std::size_t count = 0;
  for (const Value& value : arguments.values) count += entry_count(value);
  if (count > most_entries) return std::nullopt;
  if (in(Grammar::r) && function == "c")
    return heap_.copy(heap_.list({.cells = cells_of(heap_.list(arguments.values))}));
  const bool of_nalgebra = in(Grammar::rust) && function == "new" && given.size() > 1 &&
                           (contains(callee, "Vector") || contains(callee, "Matrix"));
  const std::string_view angle =
      node[0].is(Syntax::name) && !node[0].parts.empty() ? std::string_view(node[0][0].text) : "";
  if ((is_one_of(function, "SMatrix MMatrix") && rank(x) < 2) ||
      (of_nalgebra && contains(callee, "Matrix"))) {
    const Value entries = given.size() == 1 && x.is_array() ? x : heap_.list(given);
    int rows = 0;
    std::from_chars(angle.data(), angle.data() + angle.size(), rows);
    if (rows <= 0) rows = static_cast<int>(std::lround(std::sqrt(entries.size())));
    // nalgebra lists a matrix row by row.
    const int columns =
        angle.empty() || !is_digit(angle[0]) ? rows : static_cast<int>(entries.size()) / rows;
    return typed(sized(entries.list->cells, rows, columns, !of_nalgebra),
                 angle.empty() ? Type::any : std::max(type_in(angle), Type::exact), node.line);
  }
  if (of_nalgebra || (is_one_of(function, "SVector MVector tuple of asList") && given.size() > 1 &&
                      !in(Grammar::python))) {
    const Value vector = heap_.list(given, {.column = in(Grammar::julia)});
    return angle.empty() || type_in(angle) < Type::exact
               ? vector
               : typed(heap_.copy(vector), type_in(angle), node.line);
  }
  const bool sized_first =
      is_one_of(function, "from_row_slice from_column_slice from_vec from_slice") ||
      (function == "Matrix" && in(Grammar::python));
  if (sized_first && given.size() == 3 && x.whole() && given[1].whole() && given[2].is_array())
    return sized(cells_of(given[2]), *x.whole(), *given[1].whole(),
                 !contains(function, "row") && !in(Grammar::python));
  const bool reshapes = is_one_of(function, "reshape vec flatten ravel") ||
                        (in(Grammar::r) && is_one_of(function, "matrix array"));
  const bool transposes = is_one_of(function, "transpose permutedims adjoint") ||
                          (function == "t" && (in(Grammar::r) || is_method));
  const bool joins =
      is_one_of(function,
                "rbind cbind vcat hcat vertcat horzcat vstack hstack concatenate stack") ||
      (function == "append" && in(Grammar::python) && !is_method);
  const bool cuts = is_one_of(
      function, "tril LowerTriangular diag diagm lower.tri tril_indices tril_indices_from");
  if (function == "view" && in(Grammar::julia) && node.parts.size() > 2) {
    Indexing indexing{node, {}};
    for (std::size_t k = 2; k < node.parts.size(); ++k) indexing.nodes.push_back(&node[k]);
    return pick(*heap_.cell(x), indexing, 0).value;
  }
  if (!(reshapes || transposes || joins || cuts) || (given.empty() && !reshapes))
    return std::nullopt;
  if (given.empty() && arguments.find("data source") == nullptr) return unknown(node);
  if (!afford(count / 2)) return unknown(node, "an array is above the limit on its size");
  if (x.is_symbol() && !joins && !cuts) return x;
  if (x.is_unknown() && !joins) return x;
  if (transposes)
    return arguments.values.size() > 1
               ? std::nullopt
               : std::optional(function == "permutedims" || (x.is_array() && x.list->sequence)
                                   ? as_array(heap_.transposed(x), std::nullopt, node.line)
                                   : heap_.transposed(x));
  return reshapes ? reshape(call) : (joins ? join_blocks(call) : triangle(call));
}

}  // namespace imexlab::detail::source
