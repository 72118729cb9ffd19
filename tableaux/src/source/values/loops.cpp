// Loops. A short one is unrolled. Any other makes its targets unknown,
// except in a step, where it runs over time or over the components.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

constexpr int most_turns = 1000;
constexpr int most_passes = 8;
/// In a step, a longer loop is over the components.
constexpr std::size_t most_traced_turns = 40;

const Node* counter_of(const Node& loop) {
  if (loop.is(Syntax::for_each)) return &loop[0];
  if (loop.parts.size() < 3 || loop[2].parts.empty() || !loop[2][0].is(Syntax::assignment))
    return nullptr;
  return &loop[2][0][0];
}

bool is_an_index(const Node& counter, const Node& node) {
  const bool applied = node.is(Syntax::index) || node.is(Syntax::call);
  return (applied &&
          std::any_of(
              node.parts.begin() + 1, node.parts.end(),
              [&](const Node& index) { return index.height < 4 && mentions(index, counter); }) &&
          !is_built_in(last_name(node[0].text))) ||
         std::ranges::any_of(node.parts,
                             [&](const Node& part) { return is_an_index(counter, part); });
}

bool leaves_several_loops(const Node& node) {
  return (node.is(Syntax::jump) && node.text == "leave") ||
         std::ranges::any_of(node.parts, leaves_several_loops);
}

}  // namespace

void collect_targets(const Node& statement, std::vector<const Node*>& targets) {
  if (statement.is(Syntax::function) || statement.is(Syntax::type)) return;
  if (statement.is(Syntax::assignment) && statement[0].is(Syntax::list)) {
    for (const Node& target : statement[0].parts) targets.push_back(&target);
  } else if (statement.is(Syntax::assignment)) {
    targets.push_back(&statement[0]);
  }
  for (const Node& part : statement.parts) collect_targets(part, targets);
}

/// Whatever the body assigns may have been assigned by an earlier turn.
void Evaluator::forget_targets(const Node& body, bool entries_too) {
  std::vector<const Node*> targets;
  collect_targets(body, targets);
  for (const Node* target : targets) {
    const Node& array = array_in(*target);
    if ((&array != target && !entries_too) ||
        (!array.is(Syntax::name) && !array.is(Syntax::member)))
      continue;
    Cell* cell = array.is(Syntax::name) ? find(array.text) : locate(array).cell;
    if (cell == nullptr || cell->constant || cell->value.is_unknown() ||
        cell->value.is(Value::Kind::function))
      continue;
    if (!tracing() && cell->value.is_array()) continue;  // whose entries the turn shows to change
    heap_.edit(*cell).value =
        tracing() ? symbol({shown(array), array.line}) : unknown(body, altered_cause);
  }
}

/// Whether a loop of known length sets each component from those of a symbol.
bool Evaluator::is_over_components(const Node& body, const Node& variable) {
  bool reads_symbol = false;
  bool has_stage = false;
  const auto visit = [&](const auto& self, const Node& node) -> void {
    const bool applied = node.is(Syntax::index) || node.is(Syntax::call);
    if (node.is(Syntax::call))
      has_stage = has_stage || hypothesis_->callees.contains(shown(node[0]));
    const auto is_counter = [&](const Node& index) {
      return index.is(Syntax::name) && index.text == variable.text;
    };
    if (applied && (node[0].is(Syntax::name) || node[0].is(Syntax::member)) &&
        node.parts.size() == 2 && is_counter(node[1])) {
      const Value array = locate(node[0]).value;
      reads_symbol = reads_symbol || (array.is_symbol() && !array.list->parted &&
                                      !forms_[array.list->form].empty());
    }
    for (const Node& part : node.parts) self(self, part);
  };
  std::vector<const Node*> targets;
  collect_targets(body, targets);
  if (std::none_of(targets.begin(), targets.end(), [&](const Node* target) {
        return &array_in(*target) != target && mentions(*target, variable);
      }))
    return false;
  visit(visit, body);
  return reads_symbol && !has_stage;
}

/// Executes a loop iteration by iteration. Returns whether it reached the loop's end.
bool Evaluator::unroll(const Node& loop, const Value& values) {
  const bool counts = loop.is(Syntax::for_each);
  if (counts && (!values.is_array() || values.list->open || values.list->generic ||
                 values.size() > (tracing() ? 5 * most_traced_turns : most_turns)))
    return false;
  if (leaves_several_loops(loop)) return false;
  const bool scoped = language_->has_braces() || in(Grammar::julia);
  // One loop gets a tenth of the budget at most, so that a long one does not starve the others.
  const long long floor = budget_ - std::max(budget_ / 10, 20'000LL);
  // MATLAB runs over the columns of a matrix, and R and Julia over its entries.
  const bool by_columns =
      counts && language_->column_major &&
      (rank(values) > 1 ? values.list->matrix : in(Grammar::matlab) && values.list->column);
  bool finished = false;
  ++loops_;
  for (std::size_t k = 0;
       k < most_turns && budget_ > floor && may_go_on() && !finished && !by_columns; ++k) {
    const Value condition = counts ? integer(k < values.size() ? 1 : 0, 0) : evaluate(loop[0]);
    if (!condition.is_number() || condition.scalar->varies) break;
    finished = condition.scalar->value == 0;
    if (finished) break;
    if (scoped) enter(Frame::Kind::scope, "");
    if (counts && loop.text == "&" && loop[0].is(Syntax::name)) {
      frame_->variables[key_of(loop[0].text)] = values.list->cells[k];
    } else if (counts) {
      unpack(loop[0], values[k], scoped);
    }
    execute(loop[counts ? 2 : 1]);
    if (scoped) leave();
    const std::string_view jump = flow_.jump;
    if (is_one_of(jump, "break continue undecided goto")) flow_.jump = "";
    if (jump == "undecided" || jump == "goto") break;
    finished = !jump.empty() && jump != "continue";
    if (!finished && !counts && loop.parts.size() > 2) execute(loop[2]);
  }
  --loops_;
  if (finished && counts && in(Grammar::fortran))
    assign(loop[0], unknown(loop, "a counter is read after its loop"));
  return finished;
}

/// Evaluates the body once, for an arbitrary iteration.
void Evaluator::run_once(const Node& loop, const Value& values) {
  const Node& body = loop[loop.is(Syntax::for_each) ? 2 : 1];
  const Node* counter = counter_of(loop);
  const bool over_time = tracing() && hypothesis_->loop == &loop;
  const auto turn = [&] {
    forget_targets(tracing() ? body : loop, over_time || (tracing() && counter == nullptr));
    Value item = unknown(loop, "the course of a loop is not known");
    item.list = values.list;
    if (over_time)
      item =
          symbol({counter != nullptr ? shown(*counter) : "", loop.line, -1, -1, "", false, true});
    if (tracing() && !over_time) {
      item = symbol({"", loop.line, -1, -1, "", true});
      if (values.is_symbol() && !values.list->generic) item = values;
      if (values.is_array() && values.list->generic) item = values[0];
    }
    if (counter != nullptr)
      unpack(*counter, item,
             loop.is(Syntax::for_each) && (language_->has_braces() || in(Grammar::julia)));
    if (tracing() && loop.text == "&" && counter->is(Syntax::name))
      find(counter->text)->pointer = true;
    if (!tracing() && loop.text == "&" && counter->is(Syntax::name)) {
      std::vector<const Node*> targets;
      collect_targets(body, targets);
      if (std::any_of(targets.begin(), targets.end(),
                      [&](const Node* target) { return mentions(*target, *counter); }))
        heap_.spoil(values, item);
    }
    execute(body);
  };
  const Flow before = flow_;
  // Any other loop, such as an iteration for an implicit stage, leaves its targets unknown.
  const bool over_items = values.is_symbol() != (values.list != nullptr && values.list->generic);
  if (over_time ||
      (tracing() && counter != nullptr && (over_items || is_an_index(*counter, body)))) {
    if (over_time) trace_->calls.clear(), trace_->outcomes.clear(), written_.clear();
    for (Atom& atom : trace_->atoms) atom.call = over_time ? -1 : atom.call;
    enter(Frame::Kind::scope, "");
    turn();
    if (over_time) note_outcomes(0), ended_ = true;
    leave();
    if (!over_time) forget_targets(body, false);
    flow_ = over_time ? Flow{"end"} : before;
    return;
  }
  Heap::Changes changes = run_apart("", turn);
  const bool may_return = flow_.result && (!before.result || flow_.jump == "return");
  flow_ = before;
  if (may_return) flow_.result = unknown(loop, undecided_cause);
  // What one turn changes may change what the next one does, so go on until nothing more is lost.
  const auto loses = [&] {
    const auto known = [](const auto& change) { return change.first->value.is_number(); };
    const auto count = std::ranges::count_if(changes.cells, known);
    make_unknown(changes, loop);
    return std::ranges::count_if(changes.cells, known) < count;
  };
  for (int pass = 1; loses() && !tracing(); ++pass) {
    if (pass == most_passes || !may_go_on()) {
      for (const auto& [cell, value] : changes.cells) {
        if (cell->value.is_number()) heap_.edit(*cell).value = unknown(loop, altered_cause);
      }
      break;
    }
    const Flow flow = std::exchange(flow_, before);
    const std::size_t first_group = program_.groups.size();
    ++loops_;
    changes = run_apart("", turn);
    --loops_;
    for (std::size_t k = first_group; k < program_.groups.size(); ++k)
      program_.groups[k].withdrawn = true;
    flow_ = flow;
  }
}

void Evaluator::run_loop(const Node& loop) {
  const bool counts = loop.is(Syntax::for_each);
  const Node* counter = counter_of(loop);
  if (counts && in(Grammar::rust) && !tracing()) forget_borrowed(loop[1]);
  looped_ = counts && loop[0].is(Syntax::list) ? &loop[1] : nullptr;
  const Value values = counts ? evaluate(loop[1]) : Value{};
  bool once = false;
  if (tracing()) {
    const Value bound = !counts && loop[0].is(Syntax::binary) ? evaluate(loop[0][1]) : Value{};
    const bool is_long = std::max<std::size_t>(values.size(), std::abs(bound.whole().value_or(0))) >
                         most_traced_turns;
    once = hypothesis_->loop == &loop ||
           (counter != nullptr && is_long && language_ == &program_.language &&
            is_over_components(loop[counts ? 2 : 1], *counter));
  }
  if ((once || !unroll(loop, values)) && budget_ > 0) return run_once(loop, values);
  if (budget_ <= 0) forget_targets(loop, true);
}

}  // namespace imexlab::detail::source
