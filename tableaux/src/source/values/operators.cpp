// Arithmetic and comparisons, on numbers and on arrays, by the rules of the language.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

std::optional<bool> compared(std::string_view operation, double x, double y) {
  if (operation == "==" || operation == "!=") return (x == y) == (operation == "==");
  if (operation == "<" || operation == ">=") return (x < y) == (operation == "<");
  if (operation == ">" || operation == "<=") return (x > y) == (operation == ">");
  if (operation == "&&" || operation == "||")
    return operation == "&&" ? x != 0 && y != 0 : x != 0 || y != 0;
  return std::nullopt;
}

bool is_ordering(const Node& node) {
  return node.is(Syntax::binary) && is_one_of(node.text, "< <= > >=");
}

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
    return x.is_number() ? operate("==", x, integer(0, x.line), node) : unknown(node);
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
  if (is_ordering(node) && is_ordering(node[0]) &&
      (in(Grammar::python) || in(Grammar::julia)))  // 1 < i <= n
    return operate("&&", x, operate(node.text, evaluate(node[0][1]), y, node), node);
  if (in(Grammar::c) && x.is_array() && x.reference &&
      is_one_of(node.text, "+ -")) {  // a pointer moves
    const int offset = node.text == "+" && !x.list->open ? y.whole().value_or(-1) : -1;
    Value moved = unknown(node, "an address is not followed");
    moved.list = x.list;
    if (offset >= 0 && offset <= std::ssize(x.list->cells))
      moved = heap_.list({.cells = {x.list->cells.begin() + offset, x.list->cells.end()}});
    moved.reference = true;
    return moved;
  }
  return operate(node.text, x, y, node);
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
  Value result = unknown(node, "the inverse or a power of a matrix is not evaluated");
  if (operation == "matrix*" && (both || in(Grammar::python))) {
    result = matrix_product(x, y, node);
  } else if (!of_matrices || operation == "matrix*" || (operation == "matrix/" && !y.is_array())) {
    result = entrywise(operation.substr(of_matrices ? 6 : 0), x, y, node);
  }
  const bool has_type = in(Grammar::python) || in(Grammar::julia);
  return has_type && result.is_array() && !tracing() ? as_array(result, std::nullopt, node.line)
                                                     : result;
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

/// + − × ÷ and powers.
Value Evaluator::arithmetic(char sign, const Value& x, const Value& y, const Node& node) {
  const int line = x.line > 0 && (y.line > 0 || sign == '+' || sign == '-')
                       ? x.line
                       : (is_unset(x) && sign != '+' && sign != '-' ? 0 : y.line);
  Type type = std::max({x.type, y.type, Type::integer});
  // These languages keep single precision where it meets a plain number.
  const bool weak =
      in(Grammar::python) || in(Grammar::matlab) || in(Grammar::go) || in(Grammar::rust);
  if (weak && type == Type::real && std::min(x.type, y.type) == Type::single) type = Type::single;
  if (in(Grammar::matlab) && is_integral(std::min(x.type, y.type)) &&
      std::min(x.type, y.type) != Type::truth)
    type = Type::integer;
  const Scalar* exact = scalars_.combined(sign, x.scalar, y.scalar);
  const bool leaves_integers = sign == '/' || (sign == '^' && y.scalar->value < 0);
  if (is_integral(type) && leaves_integers && !language_->divides_integers && !in(Grammar::matlab))
    type = Type::real;
  if (exact == nullptr || !is_integral(type))
    return number(type == Type::single ? scalars_.rounded(exact, node.line) : exact, type, line);
  if (!leaves_integers || exact->value == std::trunc(exact->value) || in(Grammar::matlab))
    return typed(number(exact, type, line), type, node.line);
  // In a pasted snippet the language may be a poor guess, so the fraction stands, with a warning.
  const auto kept = static_cast<long long>(std::clamp(exact->value, -1e18, 1e18));
  const std::string reason = fmt::format(
      "line {}: {:g}{}{:g} is read as {}, {} {} divides integers and drops the remainder",
      node.line, x.scalar->value, sign == '/' ? "/" : "**", y.scalar->value,
      language_->uncertain ? "a fraction" : std::to_string(kept),
      language_->uncertain ? "but" : "as", language_->name == "C or C++" ? "C" : language_->name);
  if (std::abs(x.scalar->value) > 9e15 || std::abs(y.scalar->value) > 9e15)
    return unknown(node, "a whole number is beyond the range of its type");
  if (language_->uncertain)
    return number(scalars_.annotated(Scalar::doubt, exact, reason), Type::real, line);
  return number(scalars_.truncated(exact, kept, reason), type, line);
}

Value Evaluator::on_numbers(std::string_view operation, const Value& x, const Value& y,
                            const Node& node) {
  const auto truth = [&](bool holds) {
    return number(scalars_.integer(holds ? 1 : 0), Type::truth, node.line);
  };
  if (is_one_of(operation, "== !=") && x.is(Value::Kind::text) && y.is(Value::Kind::text) &&
      !language_->has_pointers())
    return truth((trim(x.node->text) == trim(y.node->text)) == (operation == "=="));
  if (is_one_of(operation, "== != is") &&
      (x.is(Value::Kind::nothing) || y.is(Value::Kind::nothing)) && operation != "is")
    return x.kind == y.kind ? truth(operation == "==") : unknown(node);
  const Value failure = unknown(node, "an operation is not evaluated");
  if (!x.is_number() || !y.is_number()) return failure;
  if (operation.size() == 1 && contains("+-*/^", operation))
    return arithmetic(operation[0], x, y, node);
  if (operation == "negated")
    return typed(number(scalars_.negated(x.scalar), std::max(x.type, Type::integer), x.line),
                 x.type == Type::natural ? x.type : Type::any, node.line);
  if ((x.scalar->varies || y.scalar->varies) && !is_one_of(operation, "sqrt cbrt sin cos"))
    return unknown(node, "the result depends on the value of a free parameter");
  if (operation == "abs")
    return x.scalar->value < 0 ? number(scalars_.negated(x.scalar), x.type, x.line) : x;
  if (is_one_of(operation, "sqrt cbrt sin cos")) {
    // C's sqrt returns a double whatever it is given, and that of C++ does not.
    const Scalar* value = scalars_.applied(operation, x.scalar);
    const bool single = x.type == Type::single &&
                        !language_->shares_arrays == !(in(Grammar::python) || in(Grammar::julia));
    return number(single ? scalars_.rounded(value, node.line) : value,
                  single ? Type::single : Type::real, x.line);
  }
  // Rounding may decide a comparison of numbers that are equal in exact arithmetic.
  const double gap = std::abs(x.scalar->value - y.scalar->value);
  if (const auto holds = compared(operation, x.scalar->value, y.scalar->value))
    return gap > 0 && gap < 1e-13 * std::abs(x.scalar->value) ? failure : truth(*holds);
  const auto p = x.whole();
  const auto q = y.whole();
  if (!p || !q || *q <= 0 || !is_one_of(operation, "% floor/") || (*p < 0 && operation == "%"))
    return failure;
  const Type type = std::max(x.type, y.type);
  if (operation == "%") return number(scalars_.integer(*p % *q), type, x.line);
  const auto quotient = static_cast<long long>(std::floor(static_cast<double>(*p) / *q));
  if (*p % *q == 0) return number(scalars_.integer(quotient), type, x.line);
  return number(scalars_.truncated(scalars_.combined('/', x.scalar, y.scalar), quotient,
                                   fmt::format("line {}: {}//{} is {}, as it rounds down",
                                               node.line, *p, *q, quotient)),
                type, x.line);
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
