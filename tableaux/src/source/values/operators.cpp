// Arithmetic and comparisons, on numbers and on arrays.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Whether C would give the expression an integer type, as far as its literals show.
bool has_integer_type(const Node& node, int depth = 0) {
  if (node.is(Syntax::number)) return node.text.find_first_of(".eEdDfF") == std::string::npos;
  const bool arithmetic =
      (node.is(Syntax::unary) || node.is(Syntax::binary)) && is_one_of(node.text, "+ - * /");
  return arithmetic && depth < 8 &&
         std::all_of(
             node.parts.begin(), node.parts.end(),
             [&](const Node& part) { return has_integer_type(part, depth + 1); });
}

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

}  // namespace

Value Evaluator::evaluate_unary(const Node& node) {
  if (node.text == "&" && in(Grammar::c)) {  // &A[0][0] is how C passes A
    const Node* array = &node[0];
    while (array->is(Syntax::index) && array->parts.size() == 2 && (*array)[1].text == "0")
      array = &(*array)[0];
    return evaluate(*array);
  }
  Value x = evaluate(node[0]);
  if (x.is_unknown() || node.text == "+" || node.text == "&") return x;
  if (node.text == "*")
    return language_.has_semicolons() ? x : unknown(node, "an unpacked argument is not followed");
  if (node.text == "'")
    return afford(entry_count(x)) ? transposed(x) : unknown(node, "the limit on steps is reached");
  if (node.text == "!") return operate("==", x, integer(0, x.line), node);
  return operate(node.text == "-" ? "negated" : "sqrt", x, integer(0, x.line), node);
}

Value Evaluator::evaluate_binary(const Node& node) {
  Value x = evaluate(node[0]);
  if ((node.text == "&&" || node.text == "||") && x.is_number() &&
      (x.scalar->value != 0) == (node.text == "||"))
    return x;
  const Value y = evaluate(node[1]);
  if (is_ordering(node) && is_ordering(node[0]) &&
      (in(Grammar::python) || in(Grammar::julia)))  // 1 < i <= n
    return operate("&&", x, operate(node.text, evaluate(node[0][1]), y, node), node);
  if (node.text == "<<" && x.is_list() && y.is_number() && entry_count(x) == 1)
    return unknown(node);
  Value result = operate(node.text, x, y, node);
  if (node.text != "/" || !language_.divides_integers || !result.is_number() || result.whole() ||
      !has_integer_type(node))
    return result;
  // In a pasted snippet the language is only a guess, so the fraction stands, with a warning.
  const auto truncated = static_cast<long long>(std::clamp(result.scalar->value, -1e18, 1e18));
  const std::string doubt = fmt::format(
      "line {}: {:g}/{:g} is read as {}, {} {} divides integers and drops the remainder", node.line,
      x.scalar->value, y.scalar->value,
      language_.guessed ? "a fraction" : std::to_string(truncated),
      language_.guessed ? "but" : "as", language_.preprocessed ? "C" : language_.name);
  return number(
      scalars_.annotated(Scalar::doubt,
                         language_.guessed ? result.scalar : scalars_.integer(truncated), doubt),
      result.line);
}

/// `operation` is a sign, "negated", or the name of a function of x alone.
Value Evaluator::operate(std::string_view operation, const Value& x, const Value& y,
                         const Node& node) {
  if (x.is_unknown() || y.is_unknown())
    return x.is(Value::Kind::unknown) || !y.is_unknown() ? x : y;
  if (!x.is_list() && !y.is_list())
    return entrywise(operation.substr(operation.starts_with("matrix") ? 6 : 0), x, y, node);
  const auto is_sequence = [](const Value& value) {
    return value.is_list() && value.list->sequence;
  };
  const std::size_t size = std::max(entry_count(x), entry_count(y));
  if (!afford(size)) return unknown(node, "the limit on steps is reached");
  if (operation == "+" && is_sequence(x) && is_sequence(y) && 2 * size < most_entries) {
    List both = *x.list;
    both.items.insert(both.items.end(), y.items().begin(), y.items().end());
    both.keys.clear();
    return list_of(std::move(both));
  }
  const auto times = is_sequence(x) ? y.whole() : x.whole();
  if (operation == "*" && (is_sequence(x) || is_sequence(y)) && times) {
    if (*times < 0 || *times * size > most_entries || !afford(*times * size))
      return unknown(node, "an array is above the limit on its size");
    const Value& unit = is_sequence(x) ? x : y;
    // The rows of [[0]*n]*n are one list, so what is set in one shows in all.
    if (rank(unit) > 1) return unknown(node, "the rows of a repeated list are one and the same");
    List repeated{.sequence = true};
    for (int k = 0; k < *times; ++k)
      repeated.items.insert(repeated.items.end(), unit.items().begin(), unit.items().end());
    return list_of(std::move(repeated));
  }
  if (!operation.starts_with("matrix")) return entrywise(operation, x, y, node);
  if (operation == "matrix*" && x.is_list() && y.is_list()) return matrix_product(x, y, node);
  if (operation == "matrix*" || (operation == "matrix/" && !y.is_list()))
    return entrywise(operation.substr(6), x, y, node);
  return unknown(node, "the inverse or a power of a matrix is not evaluated");
}

Value Evaluator::entrywise(std::string_view operation, const Value& x, const Value& y,
                           const Node& node) {
  if (x.is_unknown() || y.is_unknown()) return x.is_unknown() ? x : y;
  if (x.is_list() || y.is_list()) {
    const bool both = x.is_list() && y.is_list();
    const Value& shape = rank(x) >= rank(y) ? x : y;
    // NumPy lays a vector along the rows of a matrix. The other languages differ among themselves.
    const bool along_rows = both && rank(x) != rank(y) && in(Grammar::python);
    if (both && !along_rows && (rank(x) != rank(y) || x.items().size() != y.items().size()))
      return unknown(node, "the sizes of two arrays differ");
    List result = *shape.list;
    result.sequence = false;
    for (std::size_t k = 0; k < result.items.size(); ++k) {
      const auto part = [&](const Value* value) {
        return rank(*value) == rank(shape) ? &value->items()[k] : value;
      };
      result.items[k] = entrywise(operation, *part(&x), *part(&y), node);
    }
    return list_of(std::move(result));
  }
  Value failure = unknown(node, "an operation is not evaluated");
  if (x.is(Value::Kind::text) && y.is(Value::Kind::text) && is_one_of(operation, "== !="))
    return integer((x.node->text == y.node->text) == (operation == "==") ? 1 : 0, node.line);
  if (!x.is_number() || !y.is_number()) return failure;
  const int line = x.line > 0 || operation.size() > 1 ? x.line : y.line;
  if (operation.size() == 1 && contains("+-*/^", operation))
    return number(scalars_.combined(operation[0], x.scalar, y.scalar), line);
  if (operation == "negated") return number(scalars_.negated(x.scalar), line);
  if ((x.scalar->varies || y.scalar->varies) && is_one_of(operation, "abs < <= > >="))
    return unknown(node, "the result depends on the value of a free parameter");
  if (operation == "abs") return x.scalar->value < 0 ? number(scalars_.negated(x.scalar), line) : x;
  if (is_one_of(operation, "sqrt cbrt sin cos"))
    return number(scalars_.applied(operation, x.scalar), line);
  if (const auto holds = compared(operation, x.scalar->value, y.scalar->value))
    return integer(*holds ? 1 : 0, line);
  const auto p = x.whole();
  const auto q = y.whole();
  if (!p || !q || *q <= 0 || !is_one_of(operation, "% floor/") || (*p < 0 && operation == "%"))
    return failure;
  return integer(
      operation == "%" ? *p % *q : static_cast<long long>(std::floor(static_cast<double>(*p) / *q)),
      line);
}

Value Evaluator::total(const Values& terms, const Node& node) {
  Value sum = unset();
  for (const Value& term : terms) sum = entrywise("+", sum, term, node);
  if (sum.is_number() && sum.line == 0) sum.line = node.line;
  return sum;
}

Value Evaluator::matrix_product(const Value& x, const Value& y, const Node& node) {
  if (!afford(entry_count(x) *
              std::max<std::size_t>(y.items().empty() ? 1 : y.items()[0].items().size(), 1)) ||
      rank(x) > 2 || rank(y) > 2)
    return unknown(node, "the limit on steps is reached");
  if (rank(x) == 1 && rank(y) == 1) {
    if (language_.spaces_separate && (x.list->column || !y.list->column))
      return unknown(node, "an outer product is not evaluated");
    const Value terms = entrywise("*", x, y, node);
    return terms.is_list() ? total(terms.items(), node) : terms;
  }
  const auto product = [&](const Value& row, const Value& column) {
    const Value terms = entrywise("*", row, column, node);
    return terms.is_list() ? total(terms.items(), node) : terms;
  };
  const Value columns = rank(y) == 2 ? transposed(y) : Value{};
  const auto times_y = [&](const Value& row) {
    if (rank(y) == 1) return product(row, y);
    List result;
    for (const Value& column : columns.items()) result.items.push_back(product(row, column));
    return columns.is_list() ? list_of(std::move(result)) : columns;
  };
  if (rank(x) == 1) return times_y(x);
  List result{.column = rank(y) == 1, .matrix = rank(y) == 2};
  for (const Value& row : x.items()) result.items.push_back(times_y(row));
  return list_of(std::move(result));
}

}  // namespace imexlab::detail::source
