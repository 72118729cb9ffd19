// Arithmetic and comparisons on numbers, by the rules of the language.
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

bool is_literal(const Node& node) {
  return node.is(Syntax::number) || ((node.is(Syntax::unary) || node.is(Syntax::binary)) &&
                                     std::ranges::all_of(node.parts, is_literal));
}

/// Whether the operand k of an operator is written with numbers alone.
bool has_literal(const Node& node, std::size_t k) {
  return (node.is(Syntax::binary) || node.is(Syntax::assignment)) && is_literal(node[k]);
}

}  // namespace

/// + − × ÷ and powers.
Value Evaluator::arithmetic(char sign, const Value& x, const Value& y, const Node& node) {
  const int line = x.line > 0 && (y.line > 0 || sign == '+' || sign == '-')
                       ? x.line
                       : (is_unset(x) && sign != '+' && sign != '-' ? 0 : y.line);
  Type type = std::max({x.type, y.type, Type::integer});
  const Type least = std::min(x.type, y.type);
  if (in(Grammar::python) && x.type == Type::truth && y.type == Type::truth)
    return unknown(node, "arithmetic on truth values differs between Python and NumPy");
  if (in(Grammar::python) && x.type != y.type &&
      (x.type == Type::single || y.type == Type::single)) {
    // NumPy 2 keeps single precision beside a literal. Else both become doubles, as in NumPy 1.
    type = has_literal(node, x.type == Type::single ? 1 : 0) || least < Type::integer ? Type::single
                                                                                      : Type::real;
  } else if ((in(Grammar::matlab) || in(Grammar::go) || in(Grammar::rust)) &&
             least == Type::single) {
    type = Type::single;
  }
  if (in(Grammar::go) && sign == '/' && is_integral(least) && !is_integral(type) &&
      has_literal(node, is_integral(x.type) ? 1 : 0) &&
      !has_literal(node, is_integral(x.type) ? 0 : 1) && (is_integral(x.type) ? y : x).whole())
    return unknown(node, "a constant such as 2.0 may take the type of a whole number");
  if (in(Grammar::matlab) && is_integral(std::min(x.type, y.type)) &&
      std::min(x.type, y.type) != Type::truth)
    type = Type::integer;
  // Only C and its kin widen a short type before they compute.
  if (is_short(least) && is_integral(type) && !in(Grammar::c) && !in(Grammar::script)) type = least;
  const auto operand = [&](const Value& value) {
    return type == Type::single && value.type != type ? scalars_.rounded(value.scalar, node.line)
                                                      : value.scalar;
  };
  const Scalar* exact = scalars_.combined(sign, operand(x), operand(y));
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
  if (in(Grammar::c) && std::max(x.type, y.type) == Type::natural &&
      std::min(x.scalar->value, y.scalar->value) < 0)
    return unknown(node, "a negative number meets one without a sign");
  if (operation.size() == 1 && contains("+-*/^", operation))
    return arithmetic(operation[0], x, y, node);
  if (operation == "negated")
    return typed(
        number(scalars_.negated(x.scalar), std::max(x.type, Type::integer), x.line),
        x.type == Type::natural || (x.type == Type::byte && !in(Grammar::c)) ? x.type : Type::any,
        node.line);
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
  if (!p || !q || *q == 0 || !is_one_of(operation, "% modulo floor/")) return failure;
  const Type type = std::max(x.type, y.type);
  const auto quotient = static_cast<long long>(std::floor(static_cast<double>(*p) / *q));
  if (operation != "floor/") {
    const bool floors = operation == "modulo" || in(Grammar::python) || in(Grammar::r);
    const long long floored = *p - quotient * *q;
    if (language_->uncertain && floored != *p % *q) return failure;
    return number(scalars_.integer(floors ? floored : *p % *q), type, x.line);
  }
  if (*p % *q == 0) return number(scalars_.integer(quotient), type, x.line);
  return number(scalars_.truncated(scalars_.combined('/', x.scalar, y.scalar), quotient,
                                   fmt::format("line {}: {}//{} is {}, as it rounds down",
                                               node.line, *p, *q, quotient)),
                type, x.line);
}

}  // namespace imexlab::detail::source
