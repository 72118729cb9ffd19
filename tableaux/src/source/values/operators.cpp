// Operators, and what they do to arrays.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// The result of an operation on an unknown value is no view of anything.
Value without_view(Value value) {
  value.list = nullptr;
  if (value.is(Value::Kind::undefined)) value.kind = Value::Kind::unknown;
  return value;
}

}  // namespace

Value Evaluator::evaluate_unary(const Node& node) {
  const std::string& sign = node.text;
  if (sign == "&") return address_of(node[0]);
  if (sign == "*") return locate(node).value;
  if (sign == "view") {
    const bool outer = std::exchange(views_, true);
    const Value value =
        node[0].kind < Syntax::assignment ? evaluate(node[0]) : (execute(node[0]), Value{});
    views_ = outer;
    return value;
  }
  const Value x = evaluate(node[0]);
  if (x.is_unknown() || sign == "+" || sign == "ref") return x;
  if (sign == "...") return unknown(node, "an unpacked argument is not followed");
  if (sign == "'")
    return afford(entry_count(x)) ? heap_.transposed(x)
                                  : unknown(node, "the limit on steps is reached");
  if (sign == "!")
    return x.is_number() && (x.type == Type::truth || !in(Grammar::rust))
               ? operate("==", x, integer(0, x.line), node)
               : unknown(node);
  return operate(sign == "-" ? "negated" : (sign == "√" ? "sqrt" : sign), x, unset(), node);
}

Value Evaluator::evaluate_binary(const Node& node) {
  const Value x = evaluate(node[0]);
  if (node.text == "&&" || node.text == "||") {
    // Python and JavaScript give one of the two operands, and the others a truth value.
    const bool gives_operand = in(Grammar::python) || in(Grammar::script) || in(Grammar::julia);
    const bool known = x.is_number() && !x.scalar->varies;
    if (known && (x.scalar->value != 0) == (node.text == "||"))
      return gives_operand ? x : typed(x, Type::truth, node.line);
    if (known)
      return gives_operand ? evaluate(node[1]) : typed(evaluate(node[1]), Type::truth, node.line);
    const Heap::Mark mark = heap_.mark();
    const Value y = evaluate(node[1]);
    make_unknown(heap_.undo(mark), node);
    Value either = x.is_unknown() ? x : unknown(node);
    if (y.list != nullptr && gives_operand)
      either = unknown(node), either.list = heap_.any_of({x, y});
    return either;
  }
  const Value y = evaluate(node[1]);
  if (in(Grammar::c) && x.is_unknown() && x.list != nullptr && is_one_of(node.text, "+ -") &&
      !tracing())
    return x;  // which may be a pointer into its arrays
  return is_pointer(x) && is_one_of(node.text, "+ -") ? moved(x, node.text, y, node)
                                                      : operate(node.text, x, y, node);
}

/// A pointer with a number added or subtracted.
Value Evaluator::moved(const Value& pointer, std::string_view sign, const Value& by,
                       const Node& node) {
  const List& list = *pointer.list;
  List* origin = list.origin != nullptr ? list.origin : pointer.list;
  const int offset = sign == "+" && !list.open ? by.whole().value_or(-1) : -1;
  Value result = unknown(node, "an address is not followed");
  result.list = origin;
  if (offset >= 0 && offset <= std::ssize(list.cells))
    result =
        heap_.list({.cells = {list.cells.begin() + offset, list.cells.end()}, .origin = origin});
  result.reference = true;
  return result;
}

/// `operation` is a sign, "negated", or the name of a function of x alone.
Value Evaluator::operate(std::string_view operation, const Value& x, const Value& y,
                         const Node& node) {
  const bool of_matrices = operation.starts_with("matrix");
  if (!x.is_array() && !y.is_array())
    return entrywise(operation.substr(of_matrices ? 6 : 0), x, y, node);
  if (x.is_unknown() || y.is_unknown()) return entrywise(operation, x, y, node);
  const auto is_sequence = [](const Value& value) {
    return value.is_array() && value.list->sequence;
  };
  const std::size_t size = std::max(entry_count(x), entry_count(y));
  if (!afford(size)) return unknown(node, "the limit on steps is reached");
  const auto times = is_sequence(x) ? y.whole() : x.whole();
  if ((operation == "+" && is_sequence(x) && is_sequence(y)) ||
      (operation == "*" && (is_sequence(x) || is_sequence(y)) && times)) {
    const int count = operation == "+" ? 2 : std::max(*times, 0);
    if (count * size > most_entries || !afford(count * size))
      return unknown(node, "an array is above the limit on its size");
    // The rows of [[0]*n]*n are one list, so what is set in one shows in all.
    Values items;
    for (int k = 0; k < count; ++k) {
      const Values more = items_of(is_sequence(x) && (k == 0 || operation == "*") ? x : y);
      items.insert(items.end(), more.begin(), more.end());
    }
    return heap_.list(items, {.sequence = true});
  }
  if (operation == "*" && (is_sequence(x) || is_sequence(y)) &&
      !has_content(is_sequence(x) ? x : y) && (x.is_symbol() || y.is_symbol()))
    return heap_.list(List{.open = true});
  if (in(Grammar::script) || language_->name == "Java" ||
      (operation.size() == 2 && operation != "//") || is_one_of(operation, "< >"))
    return unknown(node, "an operation on an array is not evaluated");
  const bool both = (x.is_array() || x.list == nullptr || x.list->parted) &&
                    (y.is_array() || y.list == nullptr || y.list->parted) && x.list != nullptr &&
                    y.list != nullptr;
  // Eigen multiplies matrices with a plain star, and its arrays entry by entry.
  if (operation == "*" && both && language_->has_braces() && x.is_array() && y.is_array())
    return unknown(node, "the product of two arrays depends on their library");
  if (has_matrix_class_ && x.is_array() && (operation == "^" || (operation == "*" && y.is_array())))
    return unknown(node, "the product of two arrays depends on their class");
  Value result = unknown(node, "the inverse or a power of a matrix is not evaluated");
  if (operation == "matrix*" && (both || in(Grammar::python))) {
    result = matrix_product(x, y, node);
  } else if (!of_matrices || operation == "matrix*" || (operation == "matrix/" && !y.is_array())) {
    // An array of NumPy keeps single precision where it meets a lone number.
    const auto beside = [&](const Value& one, const Value& other) {
      const std::vector<Cell*> cells =
          in(Grammar::python) && one.is_number() ? cells_of(other) : std::vector<Cell*>{};
      return !cells.empty() && cells[0]->type == Type::single ? typed(one, Type::single, node.line)
                                                              : one;
    };
    result = entrywise(operation.substr(of_matrices ? 6 : 0), beside(x, y), beside(y, x), node);
  }
  const bool has_type = in(Grammar::python) || in(Grammar::julia);
  if (!has_type || !result.is_array() || tracing()) return result;
  result = as_array(result, std::nullopt, node.line);
  // An unknown entry hides the type of the result, and so what it would make of a new entry.
  const auto converts = [](const Value& array) {
    return std::ranges::any_of(cells_of(array), [](const Cell* cell) {
      return cell->type != Type::any && cell->type != Type::real && cell->type != Type::exact;
    });
  };
  if (result.is_array() && result.list->type == Type::any && (converts(x) || converts(y))) {
    for (Cell* cell : cells_of(result)) cell->entangled = true;
  }
  return result;
}

Value Evaluator::entrywise(std::string_view operation, const Value& x, const Value& y,
                           const Node& node, int depth) {
  if (x.is_unknown() || y.is_unknown())
    return without_view(x.is_unknown() && !(x.is(Value::Kind::parameter) && y.is_unknown()) ? x
                                                                                            : y);
  if (!x.is_array() && !y.is_array())
    return x.is_symbol() || y.is_symbol() ? on_symbols(operation, x, y, node)
                                          : on_numbers(operation, x, y, node);
  if ((x.is_symbol() && !x.list->parted && !has_content(y)) ||
      (y.is_symbol() && !y.list->parted && !has_content(x)))
    return on_symbols(operation, x, y, node);
  const bool both = x.is_array() && y.is_array();
  const Value& shape = rank(x) >= rank(y) ? x : y;
  // NumPy lays a vector along the rows of a matrix. The other languages differ among themselves.
  const bool along_rows = both && rank(x) != rank(y) && in(Grammar::python);
  const bool crossed = both && language_->spaces_separate && depth == 0 && rank(x) == 1 &&
                       x.list->column != y.list->column && x.size() > 1;
  if (depth > deepest_list || crossed ||
      (both && !along_rows && (rank(x) != rank(y) || x.size() != y.size())))
    return unknown(node, "the sizes of two arrays differ");
  const bool keeps_zeros = is_one_of(operation, "* negated") ||
                           (operation == "/" && &shape == &x) ||
                           (both && x.list->open && y.list->open);
  if (shape.list->open && !keeps_zeros) return unknown(node, "the size of an array is not known");
  Values results;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    const auto part = [&](const Value* value) -> Value {
      if (value->is_symbol() && value->list->parted)
        return part_of(*value->list, fmt::format("[{}]", k + language_->first_index))->value;
      return rank(*value) == rank(shape) ? (*value)[k] : *value;
    };
    results.push_back(entrywise(operation, part(&x), part(&y), node, depth + 1));
  }
  return heap_.list(results,
                    {.first_index = shape.list->open ? shape.list->first_index : std::nullopt,
                     .column = shape.list->column,
                     .matrix = shape.list->matrix,
                     .open = shape.list->open});
}

Value Evaluator::total(const Values& terms, const Node& node) {
  Value sum = terms.empty() ? integer(0, node.line) : terms[0];
  for (std::size_t k = 1; k < terms.size(); ++k) sum = entrywise("+", sum, terms[k], node);
  if (is_unset(sum)) sum.line = node.line;
  return heap_.copy(sum);
}

Value Evaluator::matrix_product(const Value& x, const Value& y, const Node& node) {
  if (!afford(entry_count(x) * std::max<std::size_t>(y.size() == 0 ? 1 : y[0].size(), 1)) ||
      rank(x) > 2 || rank(y) > 2)
    return unknown(node, "the limit on steps is reached");
  const auto product = [&](const Value& row, const Value& column) {
    if (!has_content(row) && !column.is_array()) return integer(0, node.line);
    if (!has_content(column) && !row.is_array()) return integer(0, node.line);
    if ((row.is_symbol() && !row.list->parted) || (column.is_symbol() && !column.list->parted) ||
        row.list == nullptr || column.list == nullptr)
      return unknown(node);
    const auto flat = [&](const Value& vector) {
      return vector.is_array() ? heap_.list({.cells = vector.list->cells}) : vector;
    };
    const Value terms = entrywise("*", flat(row), flat(column), node);
    return terms.is_array() ? total(items_of(terms), node) : terms;
  };
  if (rank(x) < 2 && rank(y) < 2) {
    const bool outer = language_->spaces_separate && x.is_array() && y.is_array() &&
                       (x.list->column || !y.list->column) && x.size() > 1;
    return outer ? unknown(node, "an outer product is not evaluated") : product(x, y);
  }
  const Value columns = rank(y) == 2 ? heap_.transposed(y) : Value{};
  const auto times_y = [&](const Value& row) {
    if (rank(y) < 2) return product(row, y);
    Values results;
    for (const Value& column : items_of(columns)) results.push_back(product(row, column));
    return columns.is_array() ? heap_.list(results) : columns;
  };
  if (rank(x) < 2) return times_y(x);
  Values rows;
  for (const Value& row : items_of(x)) rows.push_back(times_y(row));
  return heap_.list(rows, {.column = rank(y) < 2, .matrix = rank(y) == 2});
}

}  // namespace imexlab::detail::source
