// Casts, and the functions that only put a value in a container.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Functions that give an array the entries that they are given.
constexpr std::string_view containers =
    "array asarray asanyarray ascontiguousarray asfortranarray matrix Matrix ImmutableMatrix mat "
    "tensor as_tensor convert_to_tensor constant Array Vector vector valarray SVector MVector "
    "SArray "
    "SMatrix MMatrix arr1 arr2 from_vec from_slice from collect sacollect sparse full atleast_1d "
    "atleast_2d squeeze as.matrix as.vector from_row_slice from_column_slice";

}  // namespace

/// Casts, and the functions that put a value in a container or take it out.
std::optional<Value> Evaluator::converted(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.empty()) return std::nullopt;
  const Node& callee = node[0];
  const auto cast = [&](const Value& value, Type type) {
    if (value.is(Value::Kind::text))
      return typed(afford(20) ? number(scalars_.formula(value.node->text), Type::real, value.line)
                              : unknown(call.node),
                   type, call.node.line);
    return value.is_array() ? as_array(value, type, call.node.line)
                            : typed(heap_.copy(value), type, call.node.line);
  };
  const Value& x = given[0];
  if (in(Grammar::fortran) &&
      is_one_of(function, "real float dble dfloat sngl int ifix idint integer")) {
    const Value* kind = given.size() > 1 ? &given[1] : arguments.find("kind");
    const bool whole = function[0] == 'i';
    return cast(
        x, whole ? Type::integer
                 : fortran_type(function[0] == 'd' ? "dble" : "real",
                                kind != nullptr ? *kind : Value{.kind = Value::Kind::nothing}));
  }
  if (is_one_of(function, "convert parse oftype sacollect") && given.size() == 2 &&
      in(Grammar::julia)) {
    const Node& type = *arguments.nodes[0];
    const Value result = cast(given[1], type.parts.empty() || type.is(Syntax::call)
                                            ? type_of(x).value_or(Type::real)
                                            : type_in(type.text + " " + type[0].text));
    return arguments.cells[1] != nullptr ? entangled(result, given[1]) : result;
  }
  const Value* stated = arguments.find("dtype");
  if (is_one_of(function, "array asarray astype to type tensor cast") && stated == nullptr &&
      given.size() == 2 && !given[1].is_array())
    stated = &given[1];
  std::optional<Type> type = stated != nullptr && !stated->is(Value::Kind::nothing)
                                 ? std::optional(type_of(*stated).value_or(Type::real))
                                 : std::nullopt;
  const std::size_t angle = callee.is(Syntax::member) ? 1 : 0;
  if (callee.parts.size() > angle && callee[angle].is(Syntax::string) &&
      type_in(callee[angle].text) != Type::any)
    type = type_in(callee[angle].text);
  const bool alone = given.size() == (stated == &given.back() && given.size() > 1 ? 2U : 1U);
  if (is_one_of(function, "Fraction Rational BigFraction Ratio mpq") && given.size() == 2 &&
      (x.is_number() || x.is_unknown()))
    return operate("/", typed(x, Type::exact, node.line), given[1], node);
  if (is_one_of(function, "astype to type cast static_cast as") && alone && type)
    return cast(x, *type);
  if (is_method && alone &&
      is_one_of(
          function,
          "unwrap expect into try_into to_subset item eval evalf cuda cpu detach contiguous numpy "
          "iter iter_mut into_iter cloned copied collect data as_slice as_ref view ToArray ToList"))
    return given.size() == 1 || function == "expect" ? x : unknown(node);
  if (function == "expect" && is_method) return x;
  if (is_one_of(
          function,
          "RCONST SUN_RCONST PetscRealConstant Some Ok move nsimplify simplify N constvalue") &&
      (alone || function == "N"))
    return x.is(Value::Kind::text) ? cast(x, Type::real)
                                   : (function.ends_with("CONST") || function == "PetscRealConstant"
                                          ? typed(x, Type::real, node.line)
                                          : x);
  if (is_one_of(function, "copy deepcopy clone Clone to_vec to_owned copyOf slice") &&
      (alone || (function == "copyOf" && given[1].whole() == std::ssize(items_of(x)))))
    return x.is(Value::Kind::list) && !afford(entry_count(x) / 4)
               ? unknown(node)
               : heap_.copy(x, function == "deepcopy" || !language_->shares_arrays ||
                                       (x.is_array() && x.list->matrix)
                                   ? deepest_list
                                   : 1);
  if (is_one_of(function, "list tuple tolist") && in(Grammar::python) && alone &&
      (x.is_array() || x.is_symbol())) {
    const Value copy = heap_.copy(x, function == "tolist" ? deepest_list : 1);
    for (Cell* cell : copy.is_array() ? copy.list->cells : std::vector<Cell*>{}) {
      cell->type = Type::any;
      if (function == "tolist" && cell->value.is_array()) cell->value.list->sequence = true;
    }
    if (function == "tolist")
      std::ranges::for_each(cells_of(copy), [](Cell* cell) { cell->type = Type::any; });
    if (copy.is_array())
      copy.list->sequence = true, copy.list->matrix = false, copy.list->type = Type::any;
    return copy;
  }
  // Rust's T::from_f64(x), and Java's Double.valueOf(x).
  const bool of_type = is_one_of(function,
                                 "from_f64 from_f32 from_i32 from_u8 from_u16 from_u32 from_i64 "
                                 "from_usize from valueOf newInstance") &&
                       !x.is_array();
  std::optional<Type> named;
  if (!is_method || is_one_of(function, "double float"))
    named = type_named(callee.is(Syntax::name) && find(callee.text) != nullptr ? callee.text
                                                                               : function);
  if (of_type && alone)
    named = type_named(std::string_view(callee.text).substr(0, callee.text.rfind("::")))
                .value_or(Type::real);
  if (function == "newInstance" && given.size() == 2) return cast(given[1], Type::real);
  if (named && (alone || is_one_of(function, "vpa mpf mpfr BigFloat"))) {
    // C++'s Real{2} is a number.
    const bool braced =
        in(Grammar::c) && x.size() == 1 && x[0].is_number() && node.parts.back().text == "{";
    if (function.ends_with("Array") && x.whole()) return std::nullopt;
    return cast(braced ? x[0] : x,
                function == "Rational" ? Type::exact : (*named == Type::any ? Type::real : *named));
  }
  const bool of_container = is_one_of(function, "valueOf from_slice") && x.is_array();
  if (!alone || !(of_container || is_one_of(function, containers)) ||
      (x.is_number() && (in(Grammar::c) || in(Grammar::script))))
    return std::nullopt;
  if (!x.is_array())
    return type && x.is_number() ? cast(x, *type)
                                 : (function.starts_with("as") ? x : heap_.copy(x));
  has_matrix_class_ =
      has_matrix_class_ ||
      (in(Grammar::python) && is_one_of(function, "matrix mat Matrix ImmutableMatrix"));
  // NumPy keeps the array itself if it has the type.
  const bool may_keep = (function.starts_with("as") || function.starts_with("atleast") ||
                         function == "squeeze" || arguments.find("copy") != nullptr) &&
                        in(Grammar::python) && !x.list->sequence;
  if (may_keep && !type && function == "asarray") return x;
  Value array =
      as_array(function == "squeeze" && x.size() == 1 && rank(x) > 1 ? x[0] : x,
               function.ends_with("Matrix") && in(Grammar::python) ? Type::any : type, node.line);
  if (may_keep) array = entangled(array, x);
  if (function == "tensor" && !type && callee.is(Syntax::member) && callee[0].text == "torch") {
    for (Cell* cell : cells_of(array)) {
      if (!cell->value.is_number() || scalars_.rounded(cell->value.scalar, 1) == cell->value.scalar)
        continue;
      cell->value = number(
          scalars_.annotated(Scalar::doubt, cell->value.scalar,
                             "a torch.tensor without a dtype has single precision unless the "
                             "default is changed; its entries are checked as they are written"),
          Type::real, cell->value.line);
    }
  }
  return array;
}

/// The copy of an array that may as well be that array. Where an entry is the same in both, they
/// get one cell, which any change makes unknown.
Value Evaluator::entangled(const Value& copy, const Value& original) {
  const std::vector<Cell*> cells = cells_of(original);
  std::size_t k = 0;
  const auto share = [&](const auto& self, const Value& array, int depth) -> void {
    for (std::size_t i = 0; i < array.size() && k < cells.size() && depth < deepest_list; ++i) {
      Cell*& own = array.list->cells[i];
      if (own->value.is_array()) {
        self(self, own->value, depth + 1);
      } else if (Cell* twin = cells[k++];
                 own->value.scalar == twin->value.scalar && own->value.type == twin->value.type) {
        own = &heap_.edit(*twin);
        own->entangled = true;
      }
    }
  };
  share(share, copy, 0);
  return copy;
}

}  // namespace imexlab::detail::source
