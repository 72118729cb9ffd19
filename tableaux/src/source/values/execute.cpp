// Statements in order, and branches.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

const char* const undecided_cause =
    "the value is set in a branch or a loop that the file does not decide";
const char* const altered_cause =
    "the value is changed in a branch or a loop that the file does not decide";

namespace {

/// Loops, calls and operations on whole arrays share a budget of steps. Each statement outside
/// them adds to it, so that the time grows linearly with the file. The last part is kept for
/// arrays.
constexpr long long most_steps = 400'000;
constexpr long long kept_steps = 100'000;
constexpr long long steps_per_statement = 20;

/// What a condition such as `name == "rk4"` or `!strcmp(name, "rk4")` compares with a constant.
std::string subject_of(const Node& condition) {
  const bool compares = condition.is(Syntax::binary) && is_one_of(condition.text, "== ||");
  if (compares && (condition[0].is(Syntax::name) || condition[0].is(Syntax::member)))
    return shown(condition[0]);
  if (compares || (condition.is(Syntax::unary) && condition.text == "!"))
    return subject_of(condition[0]);
  if (!condition.is(Syntax::call) || condition.parts.size() < 2) return "";
  const bool with_text = std::any_of(condition.parts.begin(), condition.parts.end(),
                                     [](const Node& part) { return part.is(Syntax::string); });
  const bool compares_text =
      contains(lower(shown(condition[0])), "cmp") || contains(lower(shown(condition[0])), "equal");
  return compares_text || (with_text && condition.parts.size() == 2)
             ? shown(condition[0]) + shown(condition[condition[1].is(Syntax::string) ? 0 : 1])
             : "";
}

/// Whether the second choice goes on with the cases of the first, so that at most one is entered.
bool goes_on(const Node& first, const Node& second) {
  if (!second.is(Syntax::choice) || first.parts.empty() || second.parts.empty() ||
      first.parts.back()[0].is(Syntax::absent) || first[0].text == second[0].text)
    return false;
  const std::string subject = subject_of(first[0][0]);
  std::vector<const Node*> targets;
  if (subject.empty() || subject != subject_of(second[0][0])) return false;
  collect_targets(first, targets);
  return std::none_of(targets.begin(), targets.end(),
                      [&](const Node* target) { return mentions(first[0][0], array_in(*target)); });
}

bool is_same(const Value& x, const Value& y) {
  if (x.is_number() && y.is_number()) return x.scalar->value == y.scalar->value;
  return x.kind == y.kind && x.list == y.list && x.node == y.node && !x.is_number();
}

/// Whether the function only converts its argument, so that it does not matter which of several
/// such functions a branch has chosen.
bool only_converts(const Value& value) {
  if (!value.is(Value::Kind::function) || value.node == nullptr ||
      !value.node->is(Syntax::function))
    return false;
  const Node& body = (*value.node)[1];
  return body.is(Syntax::result) && body[0].is(Syntax::call) && body[0].parts.size() == 2 &&
         body[0][1].is(Syntax::name) && type_called(body[0][0].text, false) >= Type::exact &&
         type_called(body[0][0].text, false) != Type::single;
}

}  // namespace

Evaluator::Evaluator(Program& program, std::size_t file_size)
    : program_(program),
      scalars_(program.scalars),
      heap_(program.heap),
      language_(&program.language),
      budget_(most_steps),
      evaluations_(10 * most_steps + 3 * static_cast<long long>(file_size)) {}

void Evaluator::run(Observers observers) {
  observers_ = std::move(observers);
  Frame& file = enter(Frame::Kind::file, "");
  execute(program_.tree);
  leave();
  frame_ = &file;
  if (observers_.on_function)
    observers_.on_function({.kind = Value::Kind::function, .node = &program_.tree});
  // What is evaluated from now on sees none of the file's variables.
  frame_ = nullptr;
  enter(Frame::Kind::file, "");
  evaluations_ = std::max(evaluations_, 10 * most_steps);
}

bool Evaluator::afford(std::size_t steps) {
  if (budget_ < static_cast<long long>(steps)) return false;
  budget_ -= static_cast<long long>(steps);
  return true;
}

bool Evaluator::may_go_on() const { return budget_ > std::max(kept_steps, call_floor_); }

Value Evaluator::integer(long long n, int line) {
  const bool has_integers = !in(Grammar::matlab) && !in(Grammar::script);
  return number(
      scalars_.integer(n),
      has_integers ? (language_->divides_integers ? Type::integer : Type::wide) : Type::real, line);
}

void Evaluator::execute(const Node& statement) {
  const bool nested = loops_ + calls_ > 0 || tracing();
  budget_ = nested ? budget_ - 1 : std::min(budget_ + steps_per_statement, most_steps);
  if (--evaluations_ < 0)
    refuse("line {}: the code takes more than the limit of steps for its size", statement.line);
  switch (statement.kind) {
    case Syntax::absent:
      return;
    case Syntax::sequence:
      return run_sequence(statement);
    case Syntax::declaration:
      return run_declaration(statement);
    case Syntax::block:
      return run_block(statement);
    case Syntax::type:
      return run_type(statement);
    case Syntax::function:
      return define(statement);
    case Syntax::choice: {
      std::vector<const Node*> branches;
      for (const Node& branch : statement.parts) branches.push_back(&branch);
      return run_choice(statement, branches);
    }
    case Syntax::for_each:
    case Syntax::repetition:
      return run_loop(statement);
    case Syntax::result: {
      const bool is_call = statement[0].is(Syntax::call) && !statement.text.empty();
      const Value value = is_call ? evaluate_call(statement[0], true) : evaluate(statement[0]);
      if (tracing() && calls_ == 0)
        note_outcome(Trace::Outcome::Kind::returned, "", value, statement.line);
      if (!flow_.result || flow_.result->cause != undecided_cause) flow_.result = value;
      if (statement.text.empty()) flow_.jump = "return";
      return;
    }
    case Syntax::jump:
      flow_.jump = statement.text;
      return;
    case Syntax::call:
      return (void)evaluate_call(statement, true);
    default:
      statement_ = &statement;
      (void)evaluate(statement);
  }
}

void Evaluator::run_sequence(const Node& sequence) {
  if (sequence.text == "scope") enter(Frame::Kind::scope, "");
  for (std::size_t k = 0; k < sequence.parts.size(); ++k) {
    const Node& part = sequence[k];
    const bool outermost =
        frame_->kind <= Frame::Kind::function && loops_ + calls_ == 0 && !tracing();
    if (outermost && (flow_.jump == "goto" || (in(Grammar::fortran) && !flow_.jump.empty())) &&
        !part.is(Syntax::function)) {
      // What follows is reached by a jump from elsewhere, so it starts afresh.
      const std::vector<Member> assigned = frame_->group;
      end_group();
      for (const Member& member : assigned) {
        const Value& value = member.cell->value;
        if (member.cell->constant ||
            (value.is_number() && is_integral(value.type) && member.cell->line == 0))
          continue;
        if (member.cell->shaped && value.is_array() && fill(value, unset(), part)) continue;
        heap_.edit(*member.cell).value = {.kind = Value::Kind::undefined};
      }
      frame_->arrays.clear();
      flow_.jump = "";
    }
    if (frame_->kind == Frame::Kind::file && loops_ == 0 && flow_.jump != "end") flow_.jump = "";
    if (!flow_.jump.empty() && !part.is(Syntax::function)) continue;
    if (!part.is(Syntax::choice)) {
      execute(part);
      continue;
    }
    std::vector<const Node*> branches;
    for (;; ++k) {
      for (const Node& branch : sequence[k].parts) branches.push_back(&branch);
      if (k + 1 == sequence.parts.size() || !goes_on(sequence[k], sequence[k + 1])) break;
    }
    run_choice(part, branches);
  }
  if (sequence.text == "scope") leave();
}

void Evaluator::run_block(const Node& block) {
  const std::size_t first_group = program_.groups.size();
  Frame& frame = enter(Frame::Kind::block, target_.empty() ? block.text : target_);
  const std::string target = std::exchange(target_, "");
  const Flow outer = flow_;
  execute(block[0]);
  leave();
  carry_out(frame, first_group, true);
  target_ = target;
  if (!target.empty()) flow_ = outer;
}

/// Does the work in a frame of its own, and undoes it.
Heap::Changes Evaluator::run_apart(const std::string& name, const std::function<void()>& work) {
  const std::size_t first_group = program_.groups.size();
  const std::size_t first_written = written_.size();
  const Heap::Mark mark = heap_.mark();
  Frame& frame = enter(Frame::Kind::branch, name);
  work();
  if (tracing()) note_outcomes(first_written);
  leave();
  Heap::Changes changes = heap_.undo(mark);
  std::size_t work_done = 4 + changes.cells.size();
  for (const auto& [list, after] : changes.lists) work_done += 4 + after.cells.size() / 8;
  evaluations_ -= static_cast<long long>(work_done);
  if (loops_ + calls_ > 0 || tracing()) budget_ -= static_cast<long long>(work_done);
  if (flow_.jump.empty() || flow_.jump == "break") carry_out(frame, first_group, false);
  return changes;
}

/// What may or may not have been changed is not known.
void Evaluator::make_unknown(const Heap::Changes& changes, const Node& node) {
  for (const auto& [cell, value] : changes.cells) {
    const Value& old = cell->value;
    if (is_same(old, value) || old.cause == undecided_cause) continue;
    Value doubtful = unknown(
        node, old.is(Value::Kind::undefined) || old.is(Value::Kind::parameter) || !has_content(old)
                  ? undecided_cause
                  : altered_cause);
    // It may be either array, so a change under its name may reach both.
    if (old.list != nullptr || value.list != nullptr) doubtful.list = heap_.any_of({old, value});
    heap_.edit(*cell).value = only_converts(value) ? value : doubtful;
  }
  for (const auto& [list, after] : changes.lists) {
    const Value old{.kind = Value::Kind::list, .list = list};
    if (list->lost != nullptr) continue;
    if (tracing() && (list->form >= 0 || after.form >= 0)) {
      if (list->form != after.form) set_form(*list, unknown(node), node);
      if (after.parted) heap_.edit(*list).parted = true;
      continue;
    }
    heap_.edit(*list).lost =
        heap_.kept(unknown(node, has_content(old) ? altered_cause : undecided_cause));
  }
}

/// Within `case 3:` or `if (n == 3)`, a variable that is not known has that value.
void Evaluator::take_for_granted(const Node& condition) {
  if (!condition.is(Syntax::binary) || condition.text != "==" || !condition[0].is(Syntax::name) ||
      !condition[1].is(Syntax::number))
    return;
  Cell* cell = find(condition[0].text);
  const Value value = evaluate(condition[1]);
  if (cell != nullptr && cell->value.is_unknown() && value.whole()) heap_.edit(*cell).value = value;
}

/// Each branch may hold a scheme, so all are evaluated, each from the state before the choice.
void Evaluator::run_choice(const Node& choice, const std::vector<const Node*>& branches) {
  const bool all = loops_ + calls_ == 0 && makes_groups();
  const auto is_forced = [&](const Node* branch) {
    return tracing() &&
           std::count(hypothesis_->branches.begin(), hypothesis_->branches.end(), branch) > 0;
  };
  const bool has_forced = std::any_of(branches.begin(), branches.end(), is_forced);
  const Node* certain = nullptr;
  bool settled = false;  // no later branch can be reached
  bool decided = true;
  bool leaves_loop = false;
  std::vector<Heap::Changes> possible;
  const Flow before = flow_;
  std::optional<Value> result = flow_.result;
  for (const Node* branch : branches) {
    const Node& test = (*branch)[0];
    const Value condition = test.is(Syntax::absent) || settled ? integer(1, 0) : evaluate(test);
    const bool known = condition.is_number() && !condition.scalar->varies;
    const bool may_hold = !settled && (!known || condition.scalar->value != 0);
    if (may_hold && ((known && decided) || is_forced(branch))) certain = branch;
    decided = decided && (known || !may_hold || has_forced);
    settled = settled || (may_hold && known) || certain != nullptr;
    const bool never =
        test.is(Syntax::number) || (test.is(Syntax::name) && lower(test.text) == "false");
    if (branch == certain || has_forced || (!may_hold && (!all || never))) continue;
    Heap::Changes changes = run_apart(branch->text, [&] {
      if (all) take_for_granted(test);
      execute((*branch)[1]);
    });
    const Flow after = std::exchange(flow_, before);
    if (!may_hold || is_one_of(after.jump, "raise throw")) continue;
    const bool ends_case = after.jump == "break" && choice.text == "switch";
    if (after.result &&
        (after.jump == "return" || !before.result || !is_same(*after.result, *before.result)))
      result = unknown(choice, tracing() && after.jump == "return" && !after.result->is_symbol()
                                   ? nullptr
                                   : undecided_cause);
    leaves_loop =
        leaves_loop || (!ends_case && is_one_of(after.jump, "break continue leave undecided"));
    // A step is taken not to be cut short. A function that may return early may leave either state.
    if (after.jump.empty() || ends_case ||
        (!tracing() && (calls_ > 0 || loops_ > 0 || is_one_of(after.jump, "break continue leave"))))
      possible.push_back(std::move(changes));
  }
  flow_.result = result;
  if (certain != nullptr && !all) {
    enter(Frame::Kind::scope, "");
    execute((*certain)[1]);
    leave();
  } else if (certain != nullptr) {
    const std::size_t first_group = program_.groups.size();
    Frame& frame = enter(Frame::Kind::branch, certain->text);
    execute((*certain)[1]);
    leave();
    carry_out(frame, first_group, true);
  }
  if (flow_.jump == "break" && choice.text == "switch") flow_.jump = "";
  for (const Heap::Changes& changes : possible) make_unknown(changes, choice);
  // An exit from a loop that the file does not decide leaves its further course open.
  if (leaves_loop && loops_ > 0) flow_.jump = "undecided";
}

}  // namespace imexlab::detail::source
