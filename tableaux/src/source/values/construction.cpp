// The functions that make arrays of zeros, or of one value.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

Value Evaluator::array_of(const Value& entry, const std::vector<int>& sizes, Type type,
                          const Node& node) {
  double count = static_cast<double>(entry_count(entry));
  for (const int size : sizes) count *= size < 0 ? 1e9 : std::max(size, 1);
  // A large array of zeros is work space, and is as well kept without its size.
  if (sizes.size() > 4 || count > (is_unset(entry) ? 2000 : most_entries) ||
      !afford(static_cast<std::size_t>(count) / 2))
    return unknown(node, "an array is above the limit on its size");
  evaluations_ -= static_cast<long long>(count) / 4;
  Value array =
      heap_.filled(typed(entry, entry.is_number() ? type : Type::any, node.line), sizes, type);
  if (entry.is(Value::Kind::list) && !language_->shares_arrays) array = heap_.copy(array);
  if (sizes.size() == 2 && in(Grammar::matlab) && count > 1)
    return heap_.from_rows(heap_.rows_of(array));
  if (sizes.size() == 1 && array.is_array()) array.list->column = in(Grammar::julia);
  return array;
}

std::optional<Value> Evaluator::allocated(const Call& call) {
  const auto& [node, function, arguments, all, is_method, is_statement] = call;
  const Node& callee = node[0];
  const bool zeros =
      is_one_of(function, "zeros Zero empty spzeros allocate make numeric buildArray") ||
      (!all.empty() && arguments.nodes[0]->text == "undef");
  const bool by_size = is_one_of(function,
                                 "construct vector Vector Matrix VectorXd MatrixXd Array "
                                 "Float64Array Float32Array SerialDenseMatrix SerialDenseVector") &&
                       (in(Grammar::c) || in(Grammar::script)) && !all.empty() &&
                       !all[0].is_array();
  const bool repeats = is_one_of(function, "fill full rep repeat") && all.size() >= 2;
  const bool alike = is_one_of(function, "zeros_like empty_like similar zero") && !all.empty();
  if (is_one_of(function, "Float64Array Float32Array Array") && arguments.values.empty() &&
      in(Grammar::script))
    return heap_.list(Values{});
  if (is_one_of(function, "malloc calloc alloca"))
    return Value{
        .kind = Value::Kind::list, .reference = true, .list = heap_.list(List{.open = true}).list};
  if (!zeros && !by_size && !repeats && !alike && !is_one_of(function, "ones eye identity"))
    return std::nullopt;
  if (function == "construct" && all[0].is_symbol() && all.size() == 1) return std::nullopt;
  // A type may stand before the sizes, after them, or in the name of the function.
  Values given = all;
  std::optional<Type> type = callee.parts.size() == 1 && callee.is(Syntax::name)
                                 ? std::optional(type_in(callee[0].text))
                                 : std::nullopt;
  if (const auto named = type_called(
          last_name(std::string_view(callee.text).substr(0, callee.text.rfind("::"))), false))
    type = named;
  if (const Value* stated = arguments.find("dtype");
      stated != nullptr && !stated->is(Value::Kind::nothing))
    type = type_of(*stated).value_or(Type::real);
  const bool type_first = (in(Grammar::julia) && given.size() > 1 && !repeats && !alike &&
                           !given[0].whole() && !given[0].is_array() &&
                           (type_of(given[0]) || !zeros || arguments.nodes[0]->text.size() > 1 ||
                            arguments.nodes[0]->text < "a")) ||
                          is_one_of(function, "make buildArray");
  if (type_first && !given.empty())
    type = type_of(given[0]).value_or(type.value_or(Type::real)), given.erase(given.begin());
  const bool type_last = given.size() > (repeats ? 2U : 1U) &&
                         (in(Grammar::python) || given.back().is(Value::Kind::text)) &&
                         !given.back().is_number();
  if (type_last) type = type_of(given.back()).value_or(Type::real), given.pop_back();
  if (function == "make" && given.size() == 2) given.pop_back();  // its capacity
  if (const Value* shape = arguments.find("shape")) given.push_back(*shape);
  const Value blank = heap_.list({.type = type.value_or(Type::any), .open = true});
  if (alike) {
    if (!given[0].is_array() || given[0].list->open) return blank;
    const Value copy = as_array(given[0], type, node.line);
    return copy.is_array() && fill(copy, unset(), node) ? copy : blank;
  }
  Value entry = function == "ones" ? integer(1, node.line) : unset();
  // C++ has the value after the size, but a matrix has two sizes.
  const bool has_entry =
      repeats || (by_size && given.size() == 2 &&
                  (!given[1].whole() || !has_content(given[1]) || function == "vector") &&
                  !given[1].is_unknown() && !given[1].is_symbol());
  if (has_entry) {
    const auto place = repeats && function != "full" ? given.begin() : given.end() - 1;
    entry = *place;
    given.erase(place);
    if (function.starts_with("rep") && entry.is_array()) return unknown(node);
    if (entry.is_number() && (in(Grammar::python) || in(Grammar::julia)))
      type = type.value_or(entry.type);
    if (entry.is_number() && !has_content(entry)) entry = unset();
  }
  std::vector<int> sizes;
  bool known = !given.empty() && std::all_of(arguments.keywords.begin(), arguments.keywords.end(),
                                             [](const std::string& key) {
                                               return is_one_of(key, " dtype shape device");
                                             });
  bool ragged = false;  // as in Java's new double[3][]
  for (const Value& size : given) {
    for (const Value& part : size.is_array() && size.size() < 5 ? items_of(size) : Values{size}) {
      ragged = ragged || part.is(Value::Kind::nothing) ||
               (function == "buildArray" && part.whole() == -1);
      if (!ragged) sizes.push_back(part.whole().value_or(0)), known = known && part.whole();
    }
  }
  const bool diagonal = function == "eye" || function == "identity";
  const auto shared = [&](Value array) { return array.reference = call.function == "make", array; };
  if (!known) return !has_content(entry) && !diagonal ? shared(blank) : unknown(node);
  if (sizes.size() == 1 && (in(Grammar::matlab) || diagonal)) sizes.push_back(sizes[0]);
  const bool typed_cells = !in(Grammar::r) && !in(Grammar::matlab) && !in(Grammar::script) &&
                           !language_->has_braces() && !entry.is(Value::Kind::list);
  Value array = array_of(ragged ? Value{.kind = Value::Kind::nothing} : entry, sizes,
                         type.value_or(typed_cells ? Type::real : Type::any), node);
  if (!array.is_array()) return has_content(entry) || diagonal ? array : shared(blank);
  if (function == "allocate" || (by_size && sizes.size() == 1)) array.list->matrix = false;
  if (!diagonal) return shared(array);
  if (rank(array) != 2) return unknown(node);
  for (int k = 0; k < std::min(sizes[0], sizes[1]); ++k)
    store(*array[k].list->cells[k], integer(1, node.line), node);
  return array;
}

}  // namespace imexlab::detail::source
