// Literals, and what a type makes of a value.
#include <algorithm>
#include <charconv>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// The words of a declaration that do not change the type of its numbers.
constexpr std::string_view neutral_words =
    "const constexpr static inline extern volatile register signed final public private protected "
    "readonly internal mut std vector array Array valarray Vec Eigen Matrix initializer_list List "
    "Kokkos typename ref out in thread_local";

}  // namespace

Value Evaluator::evaluate_literal(const Node& node) {
  const std::string_view text = node.text;
  const std::size_t mark = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string digits(text.substr(0, mark));
  std::string suffix = lower(text.substr(mark));
  Type type = contains(digits, ".") || in(Grammar::matlab) || in(Grammar::script) || in(Grammar::r)
                  ? Type::real
                  : integer(0, 0).type;
  char exponent = ' ';
  if (suffix.size() > 1 && contains("edqf", suffix.substr(0, 1)) && !is_letter(suffix[1]) &&
      (!in(Grammar::rust) || suffix[0] != 'f')) {
    const std::size_t end = std::min(suffix.find_first_not_of("0123456789", 2), suffix.size());
    exponent = suffix[0];
    digits += (text[mark] == 'E' ? "E" : "e") + suffix.substr(1, end - 1);
    suffix.erase(0, end);
    type = exponent == 'f' ? Type::single : Type::real;
  }
  if (in(Grammar::fortran) && type == Type::real) {
    const bool has_kind = !node.parts.empty();
    type = has_kind ? fortran_type("real", evaluate(node[0]))
                    : (exponent == 'd' || exponent == 'q' || language_->uncertain ? Type::real
                                                                                  : Type::single);
  } else if (!node.parts.empty() && !in(Grammar::fortran)) {
    if (!is_one_of(node[0].text, "rt prt r real dp wp fp"))
      return unknown(node, "the suffix of a number is not known");
    type = Type::real;
  }
  if (is_one_of(suffix, "f f32")) type = Type::single;
  if (is_one_of(suffix, "d f64 m q") || (suffix == "l" && type == Type::real && !in(Grammar::r)))
    type = Type::real;
  if (is_one_of(suffix, "l ll i64") && is_integral(type)) type = Type::wide;
  if (is_one_of(suffix, "u ul ull usize u32 u64")) type = Type::natural;
  if (!is_one_of(suffix, " f l d q m u ul ll ull f32 f64 i32 i64 u32 u64 usize"))
    return unknown(node, "a number is not decimal, or has a suffix that is not known");
  if (digits.size() > 1 && digits[0] == '0' && language_->has_braces() && !in(Grammar::rust) &&
      language_->name != "C#" && digits.find_first_of(".eE") == std::string::npos &&
      (is_integral(type) || in(Grammar::script))) {
    int octal = 0;
    const auto [end, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), octal, 8);
    if (error != std::errc() || end != digits.data() + digits.size())
      return unknown(node, "a number with a leading zero is not octal");
    const Scalar* meant = scalars_.literal(digits);
    const std::string reason = fmt::format(
        "line {}: {} is {}, as a leading zero makes a number octal", node.line, digits, octal);
    return number(meant->value == octal ? meant : scalars_.truncated(meant, octal, reason), type,
                  node.line);
  }
  const Scalar* scalar = scalars_.literal(std::move(digits));
  if (scalar != nullptr && type == Type::integer && scalar->value > 2147483647.0) type = Type::wide;
  return number(type == Type::single ? scalars_.rounded(scalar, node.line) : scalar, type,
                node.line);
}

/// A type that the file or the language has under this name.
std::optional<Type> Evaluator::type_named(std::string_view name) {
  const Cell* cell = find(name);
  if (cell == nullptr || cell->value.is(Value::Kind::undefined) ||
      (cell->value.is_symbol() && cell->value.node == nullptr))
    return type_called(last_name(name), language_->has_braces() && !in(Grammar::script));
  if (cell->value.is(Value::Kind::type)) return cell->value.type;
  // Julia's functions take types as arguments, under names in capitals.
  const bool given =
      cell->value.is(Value::Kind::parameter) || cell->value.is_symbol() || cell->value.is_unknown();
  if (const auto own = given ? type_called(name, false) : std::nullopt)
    return cell->value.node != nullptr
               ? type_called(last_name(cell->value.node->text), false).value_or(*own)
               : own;
  return cell->value.is(Value::Kind::parameter) ? std::nullopt : type_of(cell->value);
}

std::optional<Type> Evaluator::type_of(const Value& value) {
  if (value.is(Value::Kind::type)) return value.type;
  if (value.node == nullptr || value.is_number() || value.is_array() || value.cause != nullptr)
    return std::nullopt;
  const Node& node = *value.node;
  if (value.is(Value::Kind::text) && is_one_of(node.text, "f f4 i i4 i8 d f8"))
    return node.text[0] == 'i' ? Type::wide
                               : (is_one_of(node.text, "f f4") ? Type::single : Type::real);
  if (node.is(Syntax::call) && is_one_of(node[0].text, "eltype typeof real float constvalue"))
    return Type::real;
  if (node.is(Syntax::name) && node.text == "Rational") return Type::exact;
  return type_called(last_name(node.text), language_->has_braces() || (node.is(Syntax::member) &&
                                                                       node[0].text == "torch"));
}

/// Of the numbers in a variable that is declared with these words. A type from elsewhere is taken
/// to hold real numbers, unless its name says that it counts.
Type Evaluator::type_in(std::string_view declared) {
  Type type = Type::any;
  Type shortest = Type::any;  // as in `short int`
  bool foreign = false;
  for (const std::string_view word : split(declared, ' ')) {
    if (word.empty() || !is_letter(word[0]) || is_one_of(word, neutral_words)) continue;
    if (is_one_of(word, "auto var")) return Type::any;
    const std::optional<Type> known =
        is_one_of(word, "char byte sbyte") ? Type::byte : type_named(word);
    if (known && is_short(*known)) shortest = contains(declared, "unsigned") ? Type::byte : *known;
    if (const Cell* size = known ? nullptr : find(word); size != nullptr && size->value.is_number())
      continue;
    foreign = foreign || !known;
    if (known) type = std::max(type, known == Type::any ? Type::real : *known);
    if (!known && (word.ends_with("Int") || word.ends_with("_int") || word.ends_with("int_t") ||
                   contains(lower(word), "index")))
      type = std::max(type, Type::integer), foreign = false;
  }
  if (foreign && is_integral(type)) return Type::any;
  if (is_integral(type) && shortest != Type::any) return shortest;
  return foreign && type == Type::any ? Type::real : type;
}

/// A kind that the file does not give is taken for double precision.
Type Evaluator::fortran_type(std::string_view name, const Value& kind) {
  name = name.substr(0, name.find(' '));
  if (name == "integer" && (kind.whole() == 1 || kind.whole() == 2))
    return kind.whole() == 1 ? Type::byte : Type::narrow;
  if (name == "integer") return kind.whole() == 8 ? Type::wide : Type::integer;
  if (name == "dble") return Type::real;
  if (name != "real") return Type::any;
  return kind.is(Value::Kind::nothing) || kind.whole() == 4 ? Type::single : Type::real;
}

/// By the first letter, unless the name may be declared in another file.
Type Evaluator::implicit_type(std::string_view name) {
  const char letter = lower(name.substr(0, 1))[0];
  const Frame* unit = frame_;
  while (unit != nullptr && !unit->implicit) unit = unit->parent;
  return unit == nullptr || unit->imports || letter < 'a' || letter > 'z'
             ? Type::any
             : unit->implicit->at(letter - 'a');
}

/// An array is converted in place, and its cells keep the type.
Value Evaluator::typed(const Value& value, Type type, int line) {
  if (type == Type::any) return value;
  if (value.is_array()) {
    std::size_t count = 0;
    const auto convert = [&](const auto& self, List& list, int depth) -> void {
      list.type = type;
      for (Cell* cell : list.cells) {
        if (++count > 2 * most_entries) return;
        if (cell->value.is_array() && depth < deepest_list)
          self(self, *cell->value.list, depth + 1);
        heap_.edit(*cell).type = type;
        if (cell->value.is_number()) cell->value = typed(cell->value, type, cell->value.line);
      }
    };
    convert(convert, *value.list, 0);
    return value;
  }
  if (value.is_number() && type == Type::coarse)
    return {.line = line, .cause = "half precision is not modelled"};
  if (!value.is_number() || (value.type == type && !is_integral(type))) return value;
  const Scalar* scalar = value.scalar;
  if (type == Type::single) scalar = scalars_.rounded(scalar, std::max(line, 1));
  if (type == Type::truth)
    scalar = scalar->varies ? nullptr : scalars_.integer(scalar->value != 0 ? 1 : 0);
  if (!is_integral(type) || type == Type::truth) return number(scalar, type, value.line);
  const double bound = type == Type::integer ? 2147483647.0 : 9e15;
  const bool whole = scalar->value == std::trunc(scalar->value);
  const bool unbounded = in(Grammar::python) || (whole && scalar->x == nullptr &&
                                                 type != Type::integer && scalar->value < 9.2e18);
  if ((std::abs(scalar->value) > bound && !(whole && unbounded)) ||
      ((type == Type::natural || type == Type::byte) && scalar->value < 0) ||
      (is_short(type) && std::abs(scalar->value) > (type == Type::byte ? 127 : 32767)))
    return {.line = line, .cause = "a whole number is beyond the range of its type"};
  if (whole && !scalar->varies) return number(scalar, type, value.line);
  if (in(Grammar::julia) || in(Grammar::matlab))
    return {.line = line, .cause = "a fraction is given to a type of whole numbers"};
  const auto kept = static_cast<long long>(scalar->value);
  return number(
      scalars_.truncated(scalar, kept,
                         fmt::format("line {}: {:g} becomes {}, as it is stored in an integer",
                                     line, scalar->value, kept)),
      type, value.line);
}

/// A new array of NumPy or Julia. Without a type, it has the one that its entries promote to.
Value Evaluator::as_array(const Value& value, std::optional<Type> type, int line) {
  if (!value.is_array())
    return value.is_number() && type ? typed(value, *type, line) : heap_.copy(value);
  if (!afford(entry_count(value) / 4))
    return {.line = line, .cause = "the limit on steps is reached"};
  const Value array = heap_.copy(value);
  if (!array.is_array()) return array;
  Type common = Type::truth;
  for (Cell* cell : cells_of(array)) {
    if (cell->value.is(Value::Kind::text) && type)
      cell->value = number(scalars_.formula(cell->value.node->text), Type::real, cell->value.line);
    common =
        cell->value.is_number() && common != Type::any
            ? std::max(common, is_unset(cell->value) && cell->type != Type::any ? cell->type
                                                                                : cell->value.type)
            : Type::any;
  }
  bool regular = true;
  for (std::size_t i = 0; i < array.size(); ++i)
    regular = regular && array[i].size() == array[0].size();
  if (in(Grammar::python)) {
    array.list->sequence = false;
    array.list->matrix = rank(array) > 1 && regular;
    for (std::size_t i = 0; i < array.size(); ++i) {
      if (array[i].is_array() && regular) array[i].list->sequence = false;
    }
  }
  const bool plain = regular && array.size() > 0 && (array.list->matrix || rank(array) == 1) &&
                     common != Type::exact;
  return typed(array, type.value_or(plain ? common : Type::any), line);
}

}  // namespace imexlab::detail::source
