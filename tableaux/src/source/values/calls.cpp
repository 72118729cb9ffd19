// Calls: conversions and wrappers, the functions of arithmetic, and those of the file itself.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

bool is_conversion(std::string_view name) {
  if (is_one_of(
          name,
          "t t1 t2 t3 ft rt tt st f r s q n rc fp dp wp qp dble dfloat big mpf mpq mpfr sym vpa "
          "sympify nsimplify simplify single decimal fraction rational integer frac some ok new "
          "from "
          "from_f64 from_f32 from_i32 from_u8 from_u16 from_u32 from_i64 from_usize newinstance "
          "from_vec from_slice from_row_slice "
          "from_column_slice cast lit num number "
          "as.numeric copy deepcopy clone collect list tuple tensor as_tensor arr1 arr2 squeeze "
          "convert_to_tensor lowertriangular as atleast_1d atleast_2d full sparse move mat of "
          "aslist valueof zero one"))
    return true;
  const auto has_any = [name](std::string_view parts) {
    const auto all = split(parts, ' ');
    return std::any_of(all.begin(), all.end(), [name](auto part) { return contains(name, part); });
  };
  if (has_any("float double real const scalar _cast bigint int64 int128"))
    return !has_any("inv transp load read constr");
  // SVector and asarray convert, while mass_matrix computes.
  for (const std::string_view container : {"array", "vector", "matrix"}) {
    const std::size_t at = name.find(container);
    if (at == std::string_view::npos) continue;
    return name.size() - at - container.size() <= 3 &&
           (at <= 2 ||
            is_one_of(name.substr(0, at),
                      "as. as_ to_ make_ new asany ascontiguous asfortran row col column dense "
                      "full sparse static sized offset field immutable"));
  }
  return name.ends_with("_t") || name.ends_with("type") || name.starts_with("t_") ||
         is_one_of(name, "value f64 f32");
}

namespace {

/// Without its module, and without the decorations that libraries give the usual functions.
std::string common_name(std::string_view typed) {
  std::string name = lower(typed.substr(typed.find_last_of(">:%$") + 1));
  if (name.starts_with('.')) name.erase(0, 1);
  constexpr std::pair<std::string_view, const char*> variants[]{
      {"sqrtl sqrtf sqrtq dsqrt qsqrt sunrsqrt rsqrt_ petscsqrtreal petscsqrtscalar", "sqrt"},
      {"power powi powf powl petscpowreal petscpowrealint sunrpoweri sunrpowerr", "pow"},
      {"dcos cosl petsccosreal", "cos"},
      {"dsin sinl petscsinreal", "sin"},
      {"fabs dabs", "abs"},
      {"petscsqr sunsqr square", "sqr"},
      {"matmul", "dot"},
      {"len numel", "length"}};
  for (const auto& [names, common] : variants) {
    if (is_one_of(name, names)) return common;
  }
  return name;
}

/// Whether the call is like FPT(0.5): a macro from another file around a floating-point literal,
/// with a name that suggests no mathematical function.
bool wraps_a_literal(const Node& call) {
  const std::string& name = call[0].text;
  if (call.parts.size() != 2 || !call[0].is(Syntax::name) || name[0] < 'A' || name[0] > 'Z')
    return false;
  const Node& digits = call[1].is(Syntax::unary) && call[1].text == "-" ? call[1][0] : call[1];
  const auto functions =
      split("sq cub cbrt root pow exp log ln sin cos tan abs inv rec neg gam", ' ');
  return digits.is(Syntax::number) && contains(digits.text, ".") &&
         std::none_of(functions.begin(), functions.end(),
                      [&](std::string_view part) { return contains(lower(name), part); });
}

}  // namespace

Values Arguments::positional() const {
  Values given;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (keywords[k].empty()) given.push_back(values[k]);
  }
  return given;
}

const Value* Arguments::find(std::string_view wanted) const {
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!keywords[k].empty() && is_one_of(lower(keywords[k]), wanted)) return &values[k];
  }
  return nullptr;
}

Arguments Evaluator::arguments_of(const Node& node, std::size_t first) {
  Arguments arguments;
  arguments.values.reserve(node.parts.size());
  arguments.keywords.reserve(node.parts.size());
  for (std::size_t k = first; k < node.parts.size(); ++k) {
    // A block that is the argument of a macro is called after the argument before it.
    const bool titled = node[k].is(Syntax::block) && k > first;
    const std::string outer = titled ? std::exchange(target_, node[first].text) : "";
    arguments.values.push_back(evaluate(node[k]));
    arguments.keywords.push_back(node[k].is(Syntax::keyword) ? node[k].text : "");
    if (titled) target_ = outer;
  }
  return arguments;
}

Value Evaluator::evaluate_call(const Node& node) {
  const Node& callee = node[0];
  const bool is_method = callee.is(Syntax::member);
  const Variable* variable = find(key_of(path_of(callee)));
  Value known = variable != nullptr && !callee.is(Syntax::call) ? variable->binding.value : Value{};
  const bool is_array = known.is_list() && known.list->keys.empty();
  if (is_array && language_.round_indices && node.parts.size() > 1) return evaluate_index(node);
  if ((is_array || known.is_number()) && node.parts.size() == 1) return known;  // a getter

  Arguments arguments = arguments_of(node, 1);
  std::string typed = callee.text;
  if (known.is(Value::Kind::function) && known.node != nullptr && known.node->is(Syntax::name))
    typed = known.node->text;
  // Q = sympy.Rational gives a function a second name.
  if (known.is(Value::Kind::unknown) && known.node != nullptr && known.cause == nullptr &&
      known.node->kind <= Syntax::member && !known.node->is(Syntax::call) &&
      !known.node->text.empty())
    typed = known.node->text;
  const std::string function = common_name(typed);
  if (known.is(Value::Kind::function) && known.node != nullptr &&
      known.node->is(Syntax::function)) {
    note_call(node, 1, arguments, callee.text);
    Value result = expand_call(*known.node, arguments, node.line).value_or(unknown(node));
    if (result.is_number() && result.line > 0) result.line = node.line;
    return result;
  }
  if (is_method) {
    Value owner = evaluate(callee[0]);
    if (owner.is_number() || (owner.is_list() && owner.list->keys.empty())) {
      if (is_one_of(function,
                    "astype to unwrap expect into type to_vec to_owned tolist data toarray eval "
                    "evalf cuda cpu detach numpy view contiguous to_subset item iter into_iter "
                    "try_into cloned copied"))
        return owner;
      if (is_one_of(function, "back front last") && !owner.items().empty() && !owner.list->open)
        return function == "front" ? owner.items()[0] : owner.items().back();
      if (is_one_of(function, "get get_index at getentry") && node.parts.size() > 1) {
        std::vector<const Node*> indices;
        for (std::size_t k = 1; k < node.parts.size(); ++k) indices.push_back(&node[k]);
        return indexed(owner, indices, 0, node);
      }
      arguments.values.insert(arguments.values.begin(), owner);
      arguments.keywords.insert(arguments.keywords.begin(), "");
    } else if (owner.is_unknown() &&
               (node.parts.size() == 1 ||
                !path_of(callee[0]).empty() == callee[0].is(Syntax::call)) &&
               !is_one_of(function, "getzero getone zero one")) {
      return owner;
    }
  }
  const bool as_written = arguments.values.size() + 1 == node.parts.size();
  for (const auto step :
       {&Evaluator::computed, &Evaluator::arranged, &Evaluator::allocated, &Evaluator::converted}) {
    if (auto result = (this->*step)(function, arguments, node)) return std::move(*result);
  }
  if (as_written)
    note_call(node, 1, arguments, callee.text.substr(callee.text.find_last_of(".:") + 1));
  if (arguments.values.empty() || arguments.keywords.back().empty()) {
    const auto given =
        std::find_if(arguments.values.begin(), arguments.values.end(),
                     [](const Value& value) { return value.is(Value::Kind::parameter); });
    return given != arguments.values.end() ? *given : unknown(node);
  }
  // A call with keywords, such as dict(A=…) or a constructor, is taken to keep them as members.
  if (!is_one_of(function, "dict list namedtuple simplenamespace struct")) return unknown(node);
  const Value record =
      list_of({.items = std::move(arguments.values), .keys = std::move(arguments.keywords)});
  return entry_count(record) > most_entries ? unknown(node) : record;
}

/// The functions of arithmetic. Nothing if the function is none of them.
std::optional<Value> Evaluator::computed(const std::string& function, const Arguments& arguments,
                                         const Node& node) {
  const Values given = arguments.positional();
  if (is_one_of(function, "zero one getzero getone") && given.size() <= 1) {
    if (!given.empty() && (given[0].is_list() || node[0].text.ends_with("::Zero")))
      return std::nullopt;
    return integer(function.ends_with("one") ? 1 : 0, node.line);
  }
  if (given.empty()) return std::nullopt;
  const Value& x = given[0];
  if (given.size() == 1) {
    if (is_one_of(function, "sqrt cbrt sin cos abs")) return operate(function, x, unset(), node);
    if (is_one_of(function, "cospi sinpi") && afford(50))
      return operate(function.substr(0, 3),
                     operate("*", x, number(scalars_.formula("pi"), node.line), node), unset(),
                     node);
    if (function == "negate") return operate("negated", x, unset(), node);
    if (function == "sqr") return operate("*", x, x, node);
    if (is_one_of(function, "inv recip reciprocal") && x.is_number())
      return operate("/", integer(1, node.line), x, node);
    if (function == "int" && (x.whole() || x.is_unknown())) return x;
  }
  if (function == "shape" && rank(x) == 2)
    return list_of({.items = {integer(std::ssize(x.items()), node.line),
                              integer(std::ssize(x.items()[0].items()), node.line)}});
  if (is_one_of(function, "length size nrow ncol") && x.is_list() && !x.list->open) {
    const auto axis = given.size() > 1 ? given[1].whole() : std::nullopt;
    const bool across = function == "ncol" || axis == 2;
    const std::size_t rows =
        rank(x) == 1 && in(Grammar::matlab) && axis && !x.list->column ? 1 : x.items().size();
    const std::size_t count = entry_count(x);
    if (function == "size" && !axis && !in(Grammar::fortran) && !language_.has_semicolons())
      return list_of({.items = {integer(static_cast<int>(rows), node.line),
                                integer(static_cast<int>(count / std::max<std::size_t>(rows, 1)),
                                        node.line)}});
    const bool all = !axis && (function == "size" ? in(Grammar::fortran)
                                                  : function == "length" && x.list->matrix &&
                                                        (in(Grammar::julia) || in(Grammar::r)));
    return integer(
        static_cast<int>(all ? count : (across ? count / std::max<std::size_t>(rows, 1) : rows)),
        node.line);
  }
  if (is_one_of(function, "sum rowsums")) {
    if (!x.is_list() || !afford(entry_count(x))) return x.is_unknown() ? x : unknown(node);
    const Value* axis = given.size() > 1 ? &given[1] : arguments.find("axis dims dim");
    if (rank(x) == 1) return axis == nullptr ? total(x.items(), node) : unknown(node);
    const bool of_rows =
        function == "rowsums" ||
        (axis != nullptr && (axis->whole() == language_.first_index + 1 || axis->whole() == -1));
    if (!of_rows && axis == nullptr && !in(Grammar::matlab))
      return in(Grammar::python) && node[0].is(Syntax::name) ? unknown(node)
                                                             : total(flattened(x, false), node);
    List sums{.column = of_rows};
    const Value lines = of_rows ? x : transposed(x);
    for (const Value& line : lines.items())
      sums.items.push_back(line.is_list() ? total(line.items(), node) : line);
    return list_of(std::move(sums));
  }
  if (function == "fraction" && given.size() == 3 && x.is_unknown())
    return operate("/", given[1], given[2], node);  // in a field x
  if (given.size() != 2) return std::nullopt;
  const Value& y = given[1];
  constexpr std::pair<std::string_view, const char*> operations[]{
      {"pow", "^"},      {"dot", "matrix*"},
      {"add", "+"},      {"subtract", "-"},
      {"multiply", "*"}, {"divide", "/"},
      {"mod", "%"},      {"fraction rational mpq frac f r q ratio rat", "/"}};
  for (const auto& [names, operation] : operations) {
    if (is_one_of(function, names) && (function.size() != 1 || (x.whole() && y.whole())))
      return operate(operation, x, y, node);
  }
  if (function == "polyval" && rank(x) == 1 && afford(x.items().size())) {
    Value horner = integer(0, node.line);
    for (const Value& coefficient : x.items())
      horner = operate("+", operate("*", horner, y, node), coefficient, node);
    return horner;
  }
  if (function == "nthroot")
    return operate("^", x, operate("/", integer(1, node.line), y, node), node);
  if (is_one_of(function, "min max") && x.is_number() && y.is_number() && !x.scalar->varies &&
      !y.scalar->varies)
    return (x.scalar->value < y.scalar->value) == (function == "min") ? x : y;
  return std::nullopt;
}

/// A function of the file on each item of a list, on each entry of a matrix, or on 1 … n.
Value Evaluator::mapped(const Node& function, const Value& over, const Node& node) {
  List results = over.is_list() ? *over.list : List{.column = true};
  for (int k = 1; k <= std::min(over.whole().value_or(0), 200); ++k)
    results.items.push_back(integer(k, node.line));
  if (results.items.empty()) return over.is_unknown() ? over : unknown(node);
  for (Value& item : results.items) {
    if (!afford(1)) return unknown(node, "the limit on steps is reached");
    const int line = item.line;
    item = results.matrix && item.is_list()
               ? mapped(function, item, node)
               : expand_call(function, {{item}, {""}}, node.line).value_or(unknown(node));
    if (item.is_number() && over.is_list()) item.line = line;
  }
  const Value list = list_of(std::move(results));
  return entry_count(list) > most_entries ? unknown(node) : list;
}

/// Casts and wrappers, which leave the value as it is.
std::optional<Value> Evaluator::converted(const std::string& function, const Arguments& arguments,
                                          const Node& node) {
  const Values given = arguments.positional();
  if (given.empty() ||
      (function == "list" && in(Grammar::r) && given.size() != arguments.values.size()))
    return std::nullopt;
  const bool maps = is_one_of(function, "map broadcast mapv") && given.size() == 2;
  if (maps || (function == "ntuple" && given.size() == 2)) {
    const bool is_method = given[0].is_list();
    const Value& rule = given[is_method ? 1 : 0];
    if (rule.is(Value::Kind::function) && rule.node != nullptr && rule.node->is(Syntax::function))
      return mapped(*rule.node, given[is_method ? 0 : 1], node);
    if (is_method && is_conversion(common_name(node.parts.back().text))) return given[0];
  }
  const auto names_type = [&](const Node& type, const Value& value) {
    return is_conversion(lower(type.text.substr(type.text.find_last_of('.') + 1))) ||
           (value.is(Value::Kind::parameter) && type.text < "a");
  };
  const bool type_first =
      given.size() == 2 && (is_one_of(function, "convert parse oftype sacollect") ||
                            (maps && node.parts.size() == 3 && names_type(node[1], given[0])));
  const Variable* variable = node[0].is(Syntax::name) ? find(key_of(node[0].text)) : nullptr;
  const bool type_parameter =
      in(Grammar::julia) && variable != nullptr && names_type(node[0], variable->binding.value);
  if (!type_first && !type_parameter && !is_conversion(function)) {
    if (!in(Grammar::c) || variable != nullptr || !wraps_a_literal(node)) return std::nullopt;
    const std::string remark = quote(node[0].text) + " is taken to leave a number as it is";
    return number(scalars_.annotated(Scalar::remark, given[0].scalar, remark), given[0].line);
  }
  // What follows the value may only say how to store it, as a kind or a data type does.
  const bool more = std::any_of(given.begin() + 1, given.end(), [](const Value& value) {
    return value.is_list() || value.is_number();
  });
  if (!type_first && more && !in(Grammar::fortran) &&
      !is_one_of(function, "vpa mpf mpfr n float bigfloat"))
    return std::nullopt;
  const auto keyed_array = [](const Value& value) { return value.is_list(); };
  if (std::count_if(arguments.values.begin(), arguments.values.end(), keyed_array) > 1)
    return std::nullopt;
  Value value = given[type_first ? 1 : 0];
  if (value.is(Value::Kind::text))
    return afford(20) ? number(scalars_.formula(value.node->text), value.line) : unknown(node);
  if (!value.is_list()) return value;
  if (function == "lowertriangular") return arranged("tril", arguments, node);
  // C++'s Real{2} is a number.
  if (in(Grammar::c) && value.items().size() == 1 && rank(value) == 1 &&
      node.parts.back().text == "{" && !contains(function, "array") && !contains(function, "vec") &&
      !contains(function, "mat"))
    return value.items()[0];
  if (!afford(entry_count(value) / 8)) return unknown(node, "the limit on steps is reached");
  if (function == "squeeze" && value.items().size() == 1 && rank(value) > 1)
    value = Value(value.items()[0]);
  const bool stays = is_one_of(function, "list tuple copy deepcopy") && value.list->sequence;
  if (in(Grammar::python)) own(value).sequence = stays || is_one_of(function, "list tuple");
  if (in(Grammar::python) && rank(value) == 2 && !value.list->sequence) {
    own(value).matrix = true;
    for (Value& row : own(value).items) {
      if (row.is_list()) own(row).sequence = false;
    }
  }
  return value;
}

}  // namespace imexlab::detail::source
