// A function that is evaluated as a step: its calls of the right-hand side, and what it leaves.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// Evaluates something in a frame of its own, on symbols, and undoes it.
Trace Evaluator::traced(const Hypothesis& hypothesis, const std::function<void()>& work) {
  Trace trace{.is_turn = hypothesis.loop != nullptr};
  Frame* const frame = frame_;
  const Language* const language = language_;
  const Flow flow = std::exchange(flow_, {});
  const auto depths = std::tuple(std::exchange(loops_, 0), std::exchange(calls_, 0),
                                 std::exchange(reads_, nullptr), std::exchange(target_, ""));
  const long long budget = std::exchange(budget_, 300'000);
  // Tracing has its own budget of evaluations, so that it cannot use up the budget for reading the
  // file's tables.
  const long long evaluations = std::exchange(evaluations_, 100'000'000);
  const Heap::Mark mark = heap_.mark();
  trace_ = &trace;
  hypothesis_ = &hypothesis;
  work();
  if (!ended_) note_outcomes(0);
  (void)heap_.undo(mark);
  trace_ = nullptr;
  ended_ = false;
  forms_.clear();
  written_.clear();
  clock_.reset();
  trace.steps = 100'000'000 - std::exchange(evaluations_, evaluations);
  budget_ = budget;
  std::tie(loops_, calls_, reads_, target_) = depths;
  flow_ = flow;
  language_ = language;
  frame_ = frame;
  return trace;
}

Trace Evaluator::trace(const Value& function, const Hypothesis& hypothesis) {
  return traced(hypothesis, [&] {
    if (function.closure == nullptr) {
      frame_ = nullptr;
      enter(Frame::Kind::file, "");
      return execute(*function.node);
    }
    const Node& node = *function.node;
    enter_function(function);
    for (const Node& parameter : node[0].parts) {
      if (!parameter.is(Syntax::parameter)) continue;
      Value value = parameter[1].is(Syntax::absent) || parameter.text.empty()
                        ? Value{}
                        : evaluate(parameter[1]);
      if (value.is_number())
        value.scalar =
            scalars_.annotated(Scalar::remark, value.scalar,
                               "the parameter " + quote(parameter.text) + " has its default value");
      if (!value.is_number() || value.scalar == nullptr)
        value = symbol({parameter.text, parameter.line});
      bind_parameter(parameter,
                     is_one_of(parameter.text, "self cls") && self().is_record() ? self() : value,
                     nullptr);
      if (Cell* cell = find(parameter.text)) {
        cell->parameter = true;
        if (value.is_symbol())
          trace_->atoms[forms_[value.list->form][0].atoms[0]].integral = is_integral(cell->type);
      }
    }
    Frame* const own = std::exchange(frame_, function.closure);
    forget_targets(node[1], true);
    frame_ = own;
    (void)run_body(node);
    // A routine without arguments has its variables from elsewhere, whatever their first letters.
    if (in(Grammar::fortran) && node[0].parts.empty()) trace_->faults.clear();
  });
}

Trace Evaluator::trace(const Node& step, const std::vector<Binding>& given) {
  const Hypothesis hypothesis{{"f", "g", "solve"}};
  return traced(hypothesis, [&] {
    enter_description();
    for (const Binding& binding : given) declare(binding.name, *frame_)->value = binding.value;
    for (const char* name : {"y", "t", "h"}) declare(name, *frame_)->value = symbol({name, 0});
    execute(step);
    trace_->outcomes.clear();
    flatten(flow_.result.value_or(content(*find("y"))), "", [&](const std::string&, Form form) {
      trace_->outcomes.push_back({Trace::Outcome::Kind::returned, "y", std::move(form)});
    });
    ended_ = true;
  });
}

/// A description sees the named arguments of the calls in its scope as variables too.
void Evaluator::enter_description() {
  const std::vector<Binding> keywords = frame_->keywords;
  language_ = &python_notation_;
  Frame& outer = enter(Frame::Kind::scope, "");
  for (const Binding& keyword : keywords) {
    if (!outer.parent->variables.contains(key_of(keyword.name)))
      declare(keyword.name, outer)->value = keyword.value;
  }
  enter(Frame::Kind::function, "");
}

Value Evaluator::value_of(const Node& expression) {
  Frame* const frame = frame_;
  const Language* const language = language_;
  const long long budget = std::exchange(budget_, 600'000);
  const Heap::Mark mark = heap_.mark();
  enter_description();
  const Value value = heap_.copy(evaluate(expression), deepest_list + 1);
  (void)heap_.undo(mark);
  budget_ = budget;
  language_ = language;
  frame_ = frame;
  return value;
}

/// Calls `take` with each form in the value, and the part that has it.
void Evaluator::flatten(const Value& value, const std::string& path,
                        const std::function<void(const std::string&, Form)>& take, int depth) {
  if (!value.is(Value::Kind::list) || depth > 3 || value.list->frame != nullptr || !afford(1))
    return;
  if (value.is_symbol() && !value.list->parted) return take(path, forms_[value.list->form]);
  for (std::size_t k = 0; k < std::min<std::size_t>(value.list->cells.size(), 64); ++k) {
    const bool keyed = !value.is_array() && k < value.list->keys.size();
    flatten(content(*value.list->cells[k]),
            path + (keyed ? value.list->keys[k] : fmt::format("[{}]", k + language_->first_index)),
            take, depth + 1);
  }
}

Value Evaluator::call_right_hand_side(const Node& node) {
  Trace::Call call{shown(node[0]), node.line};
  const std::size_t output = hypothesis_->output + 1;
  if (output >= node.parts.size()) return trace_->passed.insert(call.callee), unknown(node);
  const std::string name =
      output > 0 ? shown(node[output]) : (target_.empty() ? shown(node) : target_);
  const std::string target = std::exchange(target_, "");
  const Node* own = node[0].is(Syntax::name) ? locate(node[0]).value.node : nullptr;
  for (std::size_t k = 0; own != nullptr && own->is(Syntax::function) && k < (*own)[0].parts.size();
       ++k) {
    if (!mentions((*own)[1], {.kind = Syntax::name, .text = (*own)[0][k].text}))
      call.ignored.insert(std::to_string(k));
  }
  for (std::size_t k = 1; k < node.parts.size(); ++k) {
    if (k == output) continue;
    Value value = evaluate(node[k]);
    if (value.is_array() && value.list->address) value = Value(value[0]);
    const std::string slot = node[k].is(Syntax::keyword) ? node[k].text : std::to_string(k - 1);
    if (value.is_number()) call.inputs.emplace_back(slot, form_of(value).value_or(Form{}));
    flatten(value, slot, [&](const std::string& path, Form form) {
      call.inputs.emplace_back(path, std::move(form));
    });
  }
  if (clock_) call.inputs.emplace_back("clock", *clock_);
  target_ = target;
  Value slope = symbol({name, node.line, -1, static_cast<int>(trace_->calls.size())});
  // solve(t, w, r) is the Y with Y = r + w·g(t, Y), and so a stage of g.
  if (call.callee == "solve" && language_ != &program_.language && call.inputs.size() == 3) {
    slope = operate("+", symbol(call.inputs[2].second, node.line),
                    operate("*", symbol(call.inputs[1].second, node.line), slope, node), node);
    call = {"g", node.line, {}, {call.inputs[0], {"1", form_of(slope).value_or(Form{})}}};
  }
  trace_->calls.push_back(std::move(call));
  if (output == 0) return slope;
  const Node* place = node[output].is(Syntax::keyword) ? &node[output][0] : &node[output];
  while (place->is(Syntax::unary) || place->is(Syntax::cast)) place = &(*place)[0];
  // C passes an array as the address of its first entry, or as k.data().
  if (place != &node[output] && place->is(Syntax::index) && (*place)[1].text == "0" &&
      in(Grammar::c))
    place = &(*place)[0];
  const Found found = &array_in(*place) != place ? locate_entry(*place, true, most_entries + 2)
                                                 : locate(*place, true);
  if (found.value.is(Value::Kind::list)) {
    set_form(*found.value.list, slope, node);
  } else if (found.cell != nullptr) {
    heap_.edit(*found.cell).value = slope;
  }
  return unknown(node);
}

/// The vector operations of libraries, such as axpy, are short functions in Python's notation.
std::optional<Value> Evaluator::call_routine(const Call& call) {
  const Node* routine = routine_called(call.function, call.given.size(), call.is_method);
  const auto is_symbol = [](const Value& value) { return value.is_symbol(); };
  if (routine == nullptr || !call.is_statement ||
      std::none_of(call.given.begin(), call.given.end(), is_symbol))
    return std::nullopt;
  Frame& library = frames_.emplace_back(Frame{.notation = &python_notation_});
  const std::optional<Value> result =
      expand_call({.kind = Value::Kind::function, .node = routine, .closure = &library},
                  call.arguments, call.node.line);
  for (std::size_t k = 0; k < call.arguments.values.size(); ++k)
    note_written(*call.arguments.nodes[k], call.arguments.cells[k]);
  return result;
}

/// A function from elsewhere that is given a stage value alone, such as a boundary condition or an
/// observer, is taken to leave it. One that can combine it with something else makes both unknown.
Value Evaluator::call_on_symbols(const Call& call) {
  const auto& [node, function, arguments, given, is_method, is_statement] = call;
  if (fold(function) == "settime" && !given.empty()) clock_ = form_of(given.back());
  int stages = 0;
  int symbols = 0;
  bool combines = false;
  for (const Value& value : arguments.values) {
    note_outcome(Trace::Outcome::Kind::consumed, target_, value, node.line);
    flatten(value, "", [&](const std::string&, const Form& form) {
      const auto is_slope = [&](const Monomial& term) { return trace_->has_slope(term); };
      const bool is_step = form.size() == 1 && form[0].atoms.size() == 1 &&
                           names_step_size(trace_->atoms[form[0].atoms[0]].name);
      stages += trace_->has_slope(form) ? 1 : 0;
      combines =
          combines || is_step || (!form.empty() && std::all_of(form.begin(), form.end(), is_slope));
    });
    symbols += value.is(Value::Kind::list) ? 1 : 0;
  }
  const std::string name = lower(function);
  const auto has_any = [&](std::string_view list) {
    const auto words = split(list, ' ');
    return std::any_of(words.begin(), words.end(),
                       [&](std::string_view word) { return contains(name, word); });
  };
  const bool only_reads = has_any(
      "print write log disp show append push plot check assert free dealloc output save observ "
      "callback report");
  const bool in_place = is_statement && !in(Grammar::matlab) && !in(Grammar::r) && !only_reads;
  if (in_place && symbols > 1 &&
      (stages > 1 || (stages == 1 && combines) || has_any("copy cpy swap assign add axp scal"))) {
    for (const Value& value : arguments.values) {
      const std::optional<Form> form = form_of(value);
      const bool is_scalar =
          form &&
          std::all_of(form->begin(), form->end(),
                      [&](const Monomial& term) {
                        return term.atoms.empty() ||
                               names_step_size(trace_->atoms[term.atoms[0]].name) ||
                               names_time(trace_->atoms[term.atoms[0]].name);
                      }) &&
          !form->empty();
      if (value.is_symbol() && !is_scalar) set_form(*value.list, unknown(node), node);
      if (value.is_array()) set_form(*value.list, unknown(node), node);
    }
  } else if (in_place && stages > 0) {
    trace_->passed.insert(shown(node[0]));
  }
  return unknown(node);
}

void Evaluator::note_written(const Node& target, Cell* cell) {
  if (cell == nullptr) return;
  const Node& array = array_in(target);
  if (is_integral(cell->type) && trace_->faults.empty() &&
      trace_->has_slope(form_of(content(*cell)).value_or(Form{})))
    trace_->faults.push_back(
        {target.line,
         quote(shown(array)) + " has an integer type, which drops the fraction of a slope"});
  if (calls_ > 0) return;
  const bool lasting =
      !array.is(Syntax::name) ||
      (cell->parameter && (cell->pointer || &array != &target || cell->line != target.line)) ||
      heap_.is_old(*cell);
  written_.emplace_back(Member{shown(array), cell, target.line},
                        lasting ? Trace::Outcome::Kind::lasting : Trace::Outcome::Kind::local);
}

void Evaluator::note_outcome(Trace::Outcome::Kind kind, const std::string& name, const Value& value,
                             int line) {
  flatten(value, "", [&](const std::string&, Form form) {
    if ((kind == Trace::Outcome::Kind::returned || trace_->has_slope(form)) &&
        trace_->outcomes.size() < 2000)
      trace_->outcomes.push_back({kind, name, std::move(form), line});
  });
}

/// What the variables hold that have been written since the entry `first` of the list.
void Evaluator::note_outcomes(std::size_t first) {
  std::unordered_set<const Cell*> seen;
  for (std::size_t k = written_.size(); k-- > first;) {
    const auto& [member, kind] = written_[k];
    if (seen.insert(member.cell).second)
      note_outcome(kind, member.name, content(*member.cell), member.line);
  }
}

}  // namespace imexlab::detail::source
