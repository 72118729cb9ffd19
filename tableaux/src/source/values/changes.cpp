// The calls that change an array. One whose effect is not modelled makes the array unknown.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Methods that leave an array as it is, even where their value is not used.
constexpr std::string_view readers =
    "reserve shrink_to_fit setflags print Print disp show display view tolist size length len dump "
    "save write copy clone sum dot toString begin end data cbegin cend";

/// Methods that change it, even where their value is used.
constexpr std::string_view mutators =
    "pop splice shift unshift insert sort reverse remove swap erase pop_back itemset put "
    "transposeInPlace";

/// Whether the name of a function from elsewhere says that it writes to an argument.
bool names_a_change(std::string_view function) {
  const std::string name = lower(function);
  const auto parts = split(
      "memcpy memmove memset arraycopy copy fill scal transform for_each reverse sort swap rotate "
      "iota generate normaliz normalis axpy inplace in_place shuffle getrf gesv transpose",
      ' ');
  return name.ends_with('!') || is_one_of(name, "put place putmask sscanf fscanf scanf fread") ||
         std::any_of(parts.begin(), parts.end(),
                     [&](std::string_view part) { return contains(name, part); });
}

}  // namespace

/// A setter from elsewhere, such as set_A(i, j, x) or gsl_matrix_set(A, i, j, x), is an assignment
/// to an entry. Returns whether the call is one.
bool Evaluator::set_entry(const Node& call, const Value& known) {
  const Node& callee = call[0];
  const std::string_view function = last_name(callee.text);
  if (known.is(Value::Kind::function) || call.parts.size() < 3 || call.parts.size() > 5 ||
      tracing())
    return false;
  const bool is_method = callee.is(Syntax::member);
  Node target{.kind = Syntax::index, .line = call.line};
  std::size_t first = 1;
  const std::string member(
      function.substr(std::min(function.find_first_not_of('_', 3), function.size())));
  if (is_one_of(function, "gsl_matrix_set gsl_vector_set")) {
    target.parts.push_back(call[first++]);
  } else if (is_method && is_one_of(function, "set set_index setEntry Set")) {
    target.parts.push_back(callee[0]);
  } else if (lower(function).starts_with("set") && member.size() <= 5 &&
             belongs_to_a_tableau(member)) {
    target.parts.push_back(
        is_method ? Node{Syntax::member,
                         0,
                         call.line,
                         callee.text.substr(0, callee.text.size() - function.size()) + member,
                         {callee[0]}}
                  : Node{Syntax::name, 0, call.line, member});
  } else {
    return false;
  }
  const bool has_array =
      std::any_of(call.parts.begin() + 1, call.parts.end() - 1, [&](const Node& part) {
        return &part != &call[first - 1] &&
               (part.is(Syntax::string) || (part.is(Syntax::name) && find(part.text) != nullptr &&
                                            find(part.text)->value.is_array()));
      });
  if (has_array || first + 1 >= call.parts.size()) return false;
  target.parts.insert(target.parts.end(), call.parts.begin() + static_cast<std::ptrdiff_t>(first),
                      call.parts.end() - 1);
  assign_entries(written_out_.emplace_back(std::move(target)), evaluate(call.parts.back()), false);
  return true;
}

std::optional<Value> Evaluator::changed(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.empty() || in(Grammar::matlab) || in(Grammar::r)) return std::nullopt;
  const Node& target = *arguments.nodes[0];
  Value array = given[0];
  const bool grows = is_method
                         ? is_one_of(function, "append push_back emplace_back push add Add extend")
                         : is_one_of(function, "push! append!");
  const bool resets =
      is_method && is_one_of(function, "clear Clear setZero resize assign setSize size shape") &&
      (is_statement && (given.size() > 1 || function[0] != 's' || function == "setZero"));
  const bool fills = is_method ? function == "fill" : is_one_of(function, "fill! fill_diagonal");
  const bool blank = array.kind < Value::Kind::unknown || is_unset(array);
  if (function == "append" && in(Grammar::go) && array.is_array() && !array.list->open) {
    const Value longer = heap_.list(items_of(array));
    for (std::size_t k = 1; k < given.size(); ++k)
      longer.list->cells.push_back(heap_.cell(given[k], array.list->type));
    return Value{.kind = Value::Kind::list, .reference = true, .list = longer.list};
  }
  if (is_method && (array.is_symbol() || array.is_number())) {
    if (array.is_symbol() && fills && given.size() == 2)
      return set_form(*array.list, given[1], node), array;
    if (array.is_symbol() && resets && function == "setZero")
      return set_form(*array.list, unset(), node), array;
    return std::nullopt;
  }
  if (blank && (resets || function.ends_with("_back")) && !path_of(target).empty()) {
    Cell* cell = locate(target, true).cell;
    if (cell != nullptr && open_up(*cell, false, target)) array = cell->value;
  }
  if (array.is_array() && (grows || resets || fills)) {
    Cell* cell = locate(array_in(target)).cell;
    if (cell != nullptr && resets) before_assignment(path_of(target), *cell, unset(), false);
    if (!change_list(call, array, grows, fills)) lose(array, node);
    if (cell != nullptr)
      note_change(cell, node.line), touch(path_of(array_in(target)), array_in(target), cell);
    return array;
  }
  const bool may_change =
      is_method ? (is_statement && array.is_array() && !is_one_of(function, readers)) || fills ||
                      grows || is_one_of(function, mutators)
                : names_a_change(function) && (is_statement || function.ends_with('!'));
  if (!may_change || tracing()) return std::nullopt;
  // Of memcpy(to, from) and its like only the first is changed, and of std::copy only the last.
  const bool first_only = is_method || function.ends_with('!') || function.starts_with("mem") ||
                          (function == "copy" && in(Grammar::go)) || function == "copyto";
  const bool is_given =
      given.size() > 1 && given[1].is(Value::Kind::parameter) && function.starts_with("mem");
  for (std::size_t k = function == "copy" && given.size() == 3 ? 2 : 0;
       k < (first_only ? 1 : given.size()); ++k) {
    if (given[k].is_record() || (function == "memset" && given.size() == 3 &&
                                 given[1].whole() == 0 && !has_content(given[k])))
      continue;
    if (is_method && given[k].is_array()) lose(given[k], node);
    heap_.spoil(given[k], is_given ? given[1] : unknown(node));
  }
  return std::nullopt;
}

/// Appends, resizes or fills. Returns whether the effect is modelled.
bool Evaluator::change_list(const Call& call, const Value& array, bool grows, bool fills) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (given.size() != arguments.values.size() || !afford(array.size() / 8 + 1)) return false;
  List& list = heap_.edit(*array.list);
  if (function == "fill_diagonal") {
    for (std::size_t k = 0;
         given.size() == 2 && given[1].is_number() && k < std::min(array.size(), array[0].size());
         ++k)
      store(*array[k].list->cells[k], given[1], node);
    return given.size() == 2 && given[1].is_number() && !list.open;
  }
  if (fills) return given.size() == 2 && !given[1].is_array() && fill(array, given[1], node);
  if (grows) {
    const bool extends = function == "extend" || function == "append!";
    if (given.size() < 2 || (extends && !given[1].is_array()) ||
        (given.size() > 2 && !function.starts_with("push")) || list.cells.size() > most_entries ||
        (list.open && !list.cells.empty()))
      return false;
    for (const Value& item :
         extends ? items_of(given[1]) : Values(given.begin() + 1, given.end())) {
      list.cells.push_back(heap_.cell({}, list.type));
      store(*list.cells.back(), item, node);
    }
    list.open = false;
    return true;
  }
  if (function == "assign" && given.size() == 2 && given[1].is_array())
    return list.cells = typed(heap_.copy(given[1]), list.type, node.line).list->cells,
           list.open = false, true;
  const int size = given.size() == 2 ? given[1].whole().value_or(-1) : -1;
  if (function == "resize" && rank(array) == 1 && has_content(array) && size >= 0 && size <= 1000 &&
      !in(Grammar::python)) {
    while (std::ssize(list.cells) < size) list.cells.push_back(heap_.cell(unset(), list.type));
    list.cells.resize(size);
    list.open = false;
    return true;
  }
  const bool keeps = function == "resize" && has_content(array);
  if (keeps || (given.size() == 3 && has_content(given[2]) &&
                (function == "assign" || !given[2].whole()) && !given[2].is_unknown()))
    return false;
  list.cells.clear();
  list.open = true;
  return true;
}

}  // namespace imexlab::detail::source
