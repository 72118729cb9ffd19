// Calls of the file's own functions, which are evaluated with their arguments.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int most_calls = 8;

constexpr long long steps_per_call = 30'000;

}  // namespace

/// `cell` holds the argument, for a parameter that is passed by reference.
void Evaluator::bind_parameter(const Node& parameter, const Value& value, Cell* cell) {
  const std::string name = parameter.text.substr(parameter.text.starts_with('*') ? 1 : 0);
  if (name.empty() && parameter[1].is(Syntax::list)) return unpack(parameter[1], value, true);
  const std::string& type = parameter[0].text;
  const bool by_reference =
      in(Grammar::fortran) || (in(Grammar::c) && (contains(type, "&") || type.starts_with("ref ") ||
                                                  type.starts_with("out ")));
  if (cell != nullptr && by_reference && !cell->constant) {
    frame_->variables[key_of(name)] = cell;
    return;
  }
  Cell& own = *declare(name, *frame_);
  own.pointer = by_reference || contains(type, "*") || contains(type, "&") ||
                (in(Grammar::go) && contains(type, "[ ]"));
  // Julia and Python check a type or ignore it, and never convert to it.
  if (language_->has_braces() && !in(Grammar::script))
    own.type = type_in(type.substr(0, in(Grammar::c) ? type.rfind(name) : type.size()));
  own.layout = layout_in(type.substr(0, type.rfind(name)));
  if (value.is_number() && value.type != Type::real && is_deduced(type)) {
    own.value = unknown(parameter, "the type of a template's parameter is not followed");
    return;
  }
  store(
      own,
      tracing() ? as_given(name, value, parameter.line) : or_parameter(name, value, parameter.line),
      parameter);
  own.refers = by_reference && in(Grammar::c) && !contains(type, "*");
}

Value Evaluator::run_body(const Node& function) {
  const Flow outer = std::exchange(flow_, {});
  const std::string target = std::exchange(target_, "");
  execute(function[1]);
  const bool has_results = function.parts.size() > 3 && !function[3].is(Syntax::absent);
  Value result = flow_.result.value_or(Value{.kind = Value::Kind::nothing});
  if (has_results && result.cause != undecided_cause) result = evaluate(function[3]);
  if (has_results && tracing() && calls_ == 0 && !ended_)
    note_outcome(Trace::Outcome::Kind::returned, "", result, function.line);
  if (function.parts.size() > 2 && result.is_number())
    result = typed(result, type_in(function[2].text), function.line);
  flow_ = outer;
  target_ = target;
  return result;
}

/// The value of a call to a function of the file. Nothing if it is not followed.
std::optional<Value> Evaluator::expand_call(const Value& function, const Arguments& arguments,
                                            int line) {
  const Node& node = *function.node;
  std::vector<const Node*> parameters;
  for (const Node& parameter : node[0].parts) {
    if (parameter.is(Syntax::parameter) && !is_one_of(parameter.text, "self cls") &&
        parameter.text != "void")
      parameters.push_back(&parameter);
    if (parameter.text == "self" && !function.closure->is_class) parameters.push_back(&parameter);
  }
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < arguments.values.size(); ++k) {
    if (arguments.keywords[k].empty()) places.push_back(k);
    if (arguments.keywords[k] == "...") return std::nullopt;
  }
  const auto gathers = [](const Node* parameter) { return parameter->text.starts_with('*'); };
  if (calls_ >= most_calls || depth_ > 300 || !may_go_on() || !afford(20) ||
      (places.size() > parameters.size() &&
       std::none_of(parameters.begin(), parameters.end(), gathers)))
    return std::nullopt;
  Frame* const caller = frame_;
  const Language* const language = language_;
  const std::optional<int> last_index = std::exchange(last_index_, std::nullopt);
  if (calls_++ == 0) {
    call_line_ = line;
    call_floor_ = tracing() ? 0 : budget_ - steps_per_call;
  }
  if (alone_ == 0 && !tracing()) called_.insert(&node);
  if (tracing()) trace_->expanded.insert(&node);
  // Fortran may take an entry for the start of an array.
  std::unordered_map<std::string, Value> tails;
  for (std::size_t k = 0;
       in(Grammar::fortran) && !tracing() && k < std::min(places.size(), parameters.size()); ++k) {
    const Node& argument = *arguments.nodes[places[k]];
    const Cell* entry = arguments.cells[places[k]];
    if (entry == nullptr || !argument.is(Syntax::call)) continue;
    const Value array = locate(array_in(argument)).value;
    const std::vector<Cell*> all =
        afford(entry_count(array) / 8) ? cells_of(array, true) : std::vector<Cell*>{};
    const auto first = std::ranges::find(all, entry);
    Value tail = unknown(argument, "an argument is declared in a shape that is not followed");
    tail.list = array.list;
    tails[key_of(parameters[k]->text)] =
        first == all.end() || array.list->open ? tail : heap_.list({.cells = {first, all.end()}});
  }
  Frame& frame = enter_function(function);
  frame.tails = std::move(tails);
  if (makes_groups()) {  // what it builds is known by the scope that calls it
    frame_ = caller;
    frame.name = group_frame().name;
    frame.context = group_frame().context.substr(0, 400) + " " + node.text;
    frame_ = &frame;
  }
  if (function.closure->is_class && in(Grammar::python)) declare("self", frame)->value = self();
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const Node& parameter = *parameters[k];
    const Value* keyed = arguments.find(lower(parameter.text));
    if (gathers(&parameter)) {
      Values rest;
      for (std::size_t n = k; n < places.size(); ++n) rest.push_back(arguments.values[places[n]]);
      places.clear();
      bind_parameter(parameter, heap_.list(rest, {.sequence = in(Grammar::python)}), nullptr);
    } else if (k < places.size()) {
      bind_parameter(parameter, arguments.values[places[k]], arguments.cells[places[k]]);
    } else if (keyed != nullptr) {
      bind_parameter(parameter, *keyed, arguments.cells[keyed - arguments.values.data()]);
    } else if (const auto preset = defaults_.find(&parameter);
               preset != defaults_.end() && !tracing()) {
      bind_parameter(parameter, preset->second, nullptr);
    } else {
      bind_parameter(parameter,
                     parameter[1].is(Syntax::absent) ? unknown(parameter) : evaluate(parameter[1]),
                     nullptr);
    }
  }
  const Value result = run_body(node);
  leave();
  if (--calls_ == 0) call_floor_ = 0;
  frame_ = caller;
  language_ = language;
  last_index_ = last_index;
  return result;
}

const Node* Evaluator::definition_of(const Node& callee, const Value& function) {
  Frame* const outer =
      std::exchange(frame_, function.closure != nullptr ? function.closure : frame_);
  const Cell* cell = callee.is(Syntax::name) ? find(callee.text) : nullptr;
  if (const Value object = self();
      callee.is(Syntax::member) && object.is_record() && is_one_of(callee[0].text, "self this"))
    cell = member_of(*object.list, last_name(callee.text), false);
  frame_ = outer;
  const bool defined =
      cell != nullptr && cell->value.is(Value::Kind::function) && cell->value.node != nullptr;
  return defined && cell->value.node->is(Syntax::function) ? cell->value.node : nullptr;
}

}  // namespace imexlab::detail::source
