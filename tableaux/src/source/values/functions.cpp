// The functions of arithmetic, and those that measure an array.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

std::optional<Value> Evaluator::computed(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (is_one_of(function, "zero one getZero getOne") && given.size() <= 1 &&
      (given.empty() || (!given[0].is_array() && (!given[0].is_symbol() || function != "zero")))) {
    const Type type =
        given.empty()
            ? Type::real
            : (given[0].is_number() ? given[0].type : type_of(given[0]).value_or(Type::real));
    return number(scalars_.integer(function.ends_with("ne") ? 1 : 0), type, node.line);
  }
  if (given.empty() ||
      (given.size() != arguments.values.size() && function != "selected_real_kind"))
    return std::nullopt;
  const Value& x = given[0];
  if (in(Grammar::fortran) && function == "kind" && x.is_number())
    return integer(x.type == Type::real || x.type == Type::wide ? 8 : 4, node.line);
  if (function == "selected_real_kind" && x.whole())
    return integer(*x.whole() <= 6 && (given.size() == 1 || given[1].whole() <= 37) ? 4 : 8,
                   node.line);
  if (given.size() == 1) {
    // C's own abs takes a whole number, and its own sqrt a double.
    const bool of_c = in(Grammar::c) && !language_->shares_arrays && node[0].text == function;
    if (function == "abs" && of_c && x.is_number() && !is_integral(x.type))
      return unknown(node, "abs drops the fraction in C, and may keep it in C++");
    if (last_name(node[0].text) == "fabs" && x.is_number() && (of_c || is_integral(x.type)))
      return operate("abs", typed(x, Type::real, node.line), unset(), node);
    if (function == "fabs" || function == "abs") return operate("abs", x, unset(), node);
    if (is_one_of(function, "sqrt cbrt sin cos"))
      return operate(function,
                     x.is_number() && (of_c || shown(node[0]).starts_with("math."))
                         ? typed(x, Type::real, node.line)
                         : x,
                     unset(), node);
    if (is_one_of(function, "sqrtf"))
      return operate("sqrt", typed(x, Type::single, node.line), unset(), node);
    if (is_one_of(function, "cospi sinpi") && afford(50))
      return operate(function.substr(0, 3),
                     operate("*", x, number(scalars_.formula("pi"), Type::real, node.line), node),
                     unset(), node);
    if (function == "negate") return operate("negated", x, unset(), node);
    if (function == "sqr") return operate("*", x, x, node);
    if (is_one_of(function, "inv recip reciprocal") && x.is_number() && !in(Grammar::python))
      return operate("/", number(scalars_.integer(1), std::max(x.type, Type::exact), node.line), x,
                     node);
  }
  if (is_one_of(function, "fraction") && given.size() == 3 && x.is_unknown())  // in a field x
    return operate("/", typed(given[1], Type::exact, node.line), given[2], node);
  if (is_one_of(function, "muladd fma mul_add") && given.size() == 3)
    return operate("+", operate("*", x, given[1], node), given[2], node);
  if (given.size() != 2) return std::nullopt;
  const Value& y = given[1];
  if (function == "pow")
    return operate("^",
                   x.is_number() && language_->has_braces() && !in(Grammar::rust)
                       ? typed(x, Type::real, node.line)
                       : x,
                   y, node);
  if (function == "dot" && (x.is_array() || y.is_array()))
    return in(Grammar::python) || (rank(x) < 2 && rank(y) < 2) || in(Grammar::fortran)
               ? matrix_product(
                     rank(x) == 1 ? heap_.list({.cells = x.list->cells}) : x,
                     rank(y) == 1 ? heap_.list({.cells = y.list->cells, .column = true}) : y, node)
               : unknown(node);
  constexpr std::pair<std::string_view, const char*> operations[]{
      {"add Add plus", "+"},
      {"subtract Subtract minus sub", "-"},
      {"multiply Multiply scalarMultiply mapMultiply times scale scaled mul mult", "*"},
      {"divide Divide", "/"}};
  if (function == (in(Grammar::fortran) ? "modulo" : "mod") && !language_->has_braces())
    return operate("modulo", x, y, node);
  if (function == "mod" && in(Grammar::fortran)) return operate("%", x, y, node);
  for (const auto& [names, operation] : operations) {
    const bool of_vectors = x.is_array() || y.is_array();
    if (is_one_of(function, names) && !is_statement &&
        (is_method || node[0].is(Syntax::member) || tracing()) &&
        (!of_vectors || in(Grammar::python)))
      return operate(
          operation,
          x.is_array()
              ? as_array(x, std::nullopt, node.line)
              : (operation[0] == '/' ? typed(x, std::max(x.type, Type::exact), node.line) : x),
          y, node);
  }
  if (function == "polyval" && rank(x) == 1 && afford(x.size()) &&
      !contains(shown(node[0]), "polynomial")) {
    Value horner = integer(0, node.line);
    for (const Value& coefficient : items_of(x))
      horner = operate("+", operate("*", horner, y, node), coefficient, node);
    return horner;
  }
  if (function == "nthroot")
    return operate("^", x, operate("/", integer(1, node.line), y, node), node);
  if (is_one_of(function, "min max") && x.is_number() && y.is_number() && !x.scalar->varies &&
      !y.scalar->varies) {
    const Value& chosen = (x.scalar->value < y.scalar->value) == (function == "min") ? x : y;
    return in(Grammar::python) ? chosen : typed(chosen, std::max(x.type, y.type), node.line);
  }
  return std::nullopt;
}

/// Sizes and sums.
std::optional<Value> Evaluator::measured(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.empty() || !given[0].is_array() || given.size() > 2) return std::nullopt;
  const Value& x = given[0];
  const Value* axis = given.size() > 1 ? &given[1] : arguments.find("axis dims dim");
  if (axis != nullptr && !axis->whole()) return std::nullopt;
  if (is_one_of(function, "sum rowSums fsum") && afford(entry_count(x)) &&
      arguments.values.size() == (axis != nullptr ? 2U : 1U)) {
    const bool plain =
        in(Grammar::python) && node[0].is(Syntax::name);  // which adds the rows, to a start
    if (plain) return axis == nullptr ? total(items_of(x), node) : unknown(node);
    if (rank(x) == 1)
      return axis == nullptr || (axis->whole() == 0 && in(Grammar::python))
                 ? total(items_of(x), node)
                 : unknown(node);
    if (rank(x) > 2) return unknown(node);
    const bool of_rows =
        function == "rowSums" ||
        (axis != nullptr && (axis->whole() == language_->first_index + 1 || axis->whole() == -1));
    if (!of_rows && axis == nullptr && !in(Grammar::matlab))
      return total(items_of(heap_.list({.cells = cells_of(x)})), node);
    Values sums;
    for (const Value& line : items_of(of_rows ? x : heap_.transposed(x)))
      sums.push_back(line.is_array() ? total(items_of(line), node) : line);
    const Value result = heap_.list(sums, {.column = of_rows});
    return in(Grammar::python) ? as_array(result, std::nullopt, node.line) : result;
  }
  if (is_one_of(function, "back front last first") && x.size() > 0 && !x.list->open &&
      given.size() == 1 && !x.list->matrix)
    return x[function[0] == 'f' ? 0 : x.size() - 1];
  if (!is_one_of(function, "shape len length size nrow ncol rows cols") || x.list->open ||
      rank(x) > 2)
    return std::nullopt;
  const auto count = [&](std::size_t n) { return integer(static_cast<int>(n), call.node.line); };
  const bool lying = rank(x) == 1 && language_->spaces_separate && !x.list->column;
  const std::size_t rows = lying ? 1 : x.size();
  const std::size_t columns = lying ? x.size() : (rank(x) == 2 ? x[0].size() : 1);
  if (axis != nullptr)
    return axis->whole() == language_->first_index ? count(rows) : count(columns);
  if (function == "shape" || (function == "size" && language_->spaces_separate))
    return rank(x) == 1 && !in(Grammar::matlab) && !lying
               ? heap_.list(Values{count(rows)})
               : heap_.list(Values{count(rows), count(columns)});
  if (function != "size" && function != "length")
    return count(function.ends_with("col") || function == "cols" ? columns : x.size());
  if (in(Grammar::matlab) && node[0].text == "length") return count(std::max(rows, columns));
  const bool all = x.list->matrix;
  return all && in(Grammar::c) ? unknown(node) : count(all ? rows * columns : x.size());
}

}  // namespace imexlab::detail::source
