// Statements in order: branches, loops, and calls that change an array.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {
namespace {

/// Loops, calls and operations on whole arrays share a budget of steps. Each statement outside
/// them adds to it, so that the time grows linearly with the file.
constexpr long long most_steps = 1'000'000;
constexpr long long steps_per_statement = 10;
constexpr int most_iterations = 1000;

}  // namespace

void evaluate_program(Program& program, std::size_t file_size,
                      bool (*belongs_to_a_tableau)(std::string_view name)) {
  Evaluator(program, belongs_to_a_tableau).run(file_size);
}

void Evaluator::run(std::size_t file_size) {
  evaluations_ = 3 * most_steps + 2 * static_cast<long long>(file_size);
  budget_ = most_steps;
  Frame file;
  enter(file, Frame::Kind::file, "");
  execute(program_.tree);
  leave();
}

bool Evaluator::afford(std::size_t steps) {
  if (budget_ < static_cast<long long>(steps)) return false;
  budget_ -= static_cast<long long>(steps);
  return true;
}

void Evaluator::execute(const Node& statement) {
  budget_ = loops_ + calls_ > 0 ? budget_ - 1 : std::min(budget_ + steps_per_statement, most_steps);
  switch (statement.kind) {
    case Syntax::sequence:
      for (const Node& part : statement.parts) {
        if (frame_->jump == "goto" && calls_ == 0 && frame_->kind != Frame::Kind::branch) {
          // What follows is reached by a jump from elsewhere, so it starts afresh.
          end_group();
          std::erase_if(frame_->variables,
                        [](const auto& entry) { return !entry.second.declared; });
          frame_->jump = "";
        }
        if (frame_->kind == Frame::Kind::file && loops_ == 0) frame_->jump = "";
        if (frame_->jump.empty() || part.is(Syntax::function)) execute(part);
      }
      return;
    case Syntax::declaration:
      return run_declaration(statement);
    case Syntax::block: {
      Frame block;
      enter(block, Frame::Kind::block, target_.empty() ? statement.text : target_);
      const std::string outer_target = std::exchange(target_, "");
      execute(statement[0]);
      target_ = outer_target;
      const std::string_view jump = block.jump;
      leave();
      merge(block, true, statement);
      if (outer_target.empty()) frame_->jump = jump;
      if (block.result && outer_target.empty()) frame_->result = block.result;
      return;
    }
    case Syntax::type:
      return run_type(statement);
    case Syntax::function: {
      // A name with several definitions is not expanded, as the choice among them needs types.
      const Variable* earlier = find(key_of(statement.text));
      const bool overloaded =
          earlier != nullptr && earlier->binding.value.is(Value::Kind::function);
      if (earlier == nullptr || overloaded)
        bind(statement.text,
             {.kind = Value::Kind::function, .node = overloaded ? nullptr : &statement},
             statement.line, true);
      return frame_->functions.push_back(&statement);
    }
    case Syntax::choice:
      return run_choice(statement);
    case Syntax::for_each:
    case Syntax::repetition:
      return run_loop(statement);
    case Syntax::result:
      if (Value value = evaluate(statement[0]); !frame_->result) frame_->result = std::move(value);
      frame_->jump = statement.text.empty() ? "return" : "";
      return;
    case Syntax::jump:
      frame_->jump = statement.text;
      return;
    case Syntax::call:
      return run_call_statement(statement);
    default:
      (void)evaluate(statement);
  }
}

/// Each branch may hold a scheme, so all are evaluated, each from the state before the choice.
void Evaluator::run_choice(const Node& choice) {
  std::vector<std::pair<std::unique_ptr<Frame>, bool>> entered;
  bool decided = true;
  bool taken = false;
  for (const Node& branch : choice.parts) {
    const Value condition = branch[0].is(Syntax::absent) ? integer(1, 0) : evaluate(branch[0]);
    const bool possible = !taken && (!condition.is_number() || condition.scalar->value != 0);
    decided = decided && (!possible || condition.is_number());
    taken = taken || (possible && condition.is_number());
    if (loops_ + calls_ > 0 && decided) {
      if (possible) execute(branch[1]);
    } else if (possible || loops_ + calls_ == 0) {
      auto frame = std::make_unique<Frame>();
      enter(*frame, Frame::Kind::branch, branch.text);
      execute(branch[1]);
      const std::string_view jump = frame->jump;
      leave();
      frame->jump = jump;
      if (possible) entered.emplace_back(std::move(frame), decided);
    }
  }
  for (const auto& [frame, certain] : entered) {
    if (is_one_of(frame->jump, "raise throw")) continue;
    if (frame->result && !frame_->result)
      frame_->result = certain ? *frame->result : unknown(choice);
    if (frame->jump != "return" && frame->jump != "goto") merge(*frame, certain, choice);
    // An exit from a loop that the file does not decide leaves its further course open.
    const bool leaves_loop =
        is_one_of(frame->jump, "break continue") && !choice[0][0].is(Syntax::opaque);
    if (leaves_loop && loops_ > 0) frame_->jump = "undecided";
  }
}

/// Evaluates the body once, to learn what the loop changes.
void Evaluator::run_uncertain(const Node& loop) {
  Frame body;
  enter(body, Frame::Kind::branch, "");
  const bool counts = loop.is(Syntax::for_each);
  const Value step = unknown(loop, "the course of a loop is not known");
  if (counts) assign(loop[0], step, nullptr);
  if (!counts && loop.parts.size() > 2) {
    for (const Node& update : loop[2].parts) {
      if (update.is(Syntax::assignment)) assign(update[0], step, nullptr);
    }
  }
  execute(loop[counts ? 2 : 1]);
  leave();
  merge(body, false, loop);
}

void Evaluator::run_loop(const Node& loop) {
  const bool counts = loop.is(Syntax::for_each);
  const Value values = counts ? evaluate(loop[1]) : Value{};
  // One loop gets a tenth of the budget at most, so that a long one does not starve the others.
  const long long floor = std::max(budget_ - most_steps / 10, 0LL);
  bool finished = false;
  ++loops_;
  for (int k = 0; k < most_iterations && budget_ > floor && !finished; ++k) {
    if (counts) {
      if (!values.is_list() || values.items().size() > most_iterations ||
          !values.list->keys.empty())
        break;
      finished = k == std::ssize(values.items());
      if (!finished) assign(loop[0], values.items()[k], nullptr);
    } else {
      const Value condition = evaluate(loop[0]);
      if (!condition.is_number()) break;
      finished = condition.scalar->value == 0;
    }
    if (finished) break;
    execute(loop[counts ? 2 : 1]);
    const std::string_view jump = frame_->jump;
    if (jump != "return") frame_->jump = "";
    if (jump == "undecided" || jump == "goto") break;
    finished = !jump.empty() && jump != "continue";
    if (!finished && !counts && loop.parts.size() > 2) execute(loop[2]);
  }
  --loops_;
  if (!finished && (loops_ + calls_ == 0 || budget_ > -most_steps)) run_uncertain(loop);
}

/// A call whose value is not used is there for its effect on an array.
void Evaluator::run_call_statement(const Node& call) {
  const Node& callee = call[0];
  const bool is_method = callee.is(Syntax::member);
  std::string function = lower(callee.text);
  function.erase(0, function.find_last_of(".>:%$") + 1);
  const bool changes_first = function.ends_with('!') ||
                             is_one_of(function, "memcpy memmove fill_diagonal") ||
                             function.ends_with("_set");
  const bool sets = is_one_of(function, "set set_index setentry") || function.ends_with("_set");
  const std::size_t first = changes_first ? 2 : 1;
  // A setter such as set_A(i, j, x) fills the member A.
  const std::size_t named = lower(callee.text).rfind("set");
  const std::string member =
      named == std::string::npos
          ? ""
          : callee.text.substr(
                std::min(callee.text.find_first_not_of('_', named + 3), callee.text.size()));
  if (function.starts_with("set") && member.size() <= 5 && belongs_to_a_tableau_(member) &&
      (call.parts.size() == 3 || call.parts.size() == 4)) {
    const Values given = arguments_of(call, 1).values;
    std::vector<const Node*> indices{&call[1]};
    if (call.parts.size() == 4) indices.push_back(&call[2]);
    if (given[0].is_list()) return;
    return store_in(is_method ? path_of(callee[0]) + callee.text.substr(0, named) + member : member,
                    indices, given.back(), call);
  }
  if (function == "copy" && call.parts.size() == 4) return spoil(call[3], unknown(call));
  if ((!is_method && !changes_first) || call.parts.size() < first) return (void)evaluate(call);
  const Node& target = first == 1 ? callee[0] : call[1];
  if (is_one_of(function, "reserve shrink_to_fit setflags print disp show display view tolist"))
    return;
  const Value array = evaluate(target);
  const bool grows =
      is_one_of(function, "append push_back emplace_back push add push! extend append!");
  const bool resets = is_one_of(function, "clear setzero resize assign setsize");
  const bool undefined = array.is(Value::Kind::parameter) ||
                         (array.is_unknown() && array.node != nullptr && array.cause == nullptr &&
                          array.node->text == target.text);
  if (!array.is_list() && !resets && !(undefined && (sets || function.ends_with("_back"))))
    return (void)evaluate(call);
  const Values given = arguments_of(call, first).values;
  if (grows && given.size() == 1 && afford(array.items().size() + 1)) {
    List longer = array.is_list() ? *array.list : List{};
    const Values more = function == "extend" || function == "append!" ? given[0].items() : given;
    longer.items.insert(longer.items.end(), more.begin(), more.end());
    longer.open = false;
    const Value result = more.empty() ? unknown(call) : list_of(std::move(longer));
    return assign(target, entry_count(result) > most_entries ? unknown(call) : result, &target);
  }
  if (function == "assign" && given.size() == 1) return assign(target, given[0], nullptr);
  const bool blank = function == "assign"
                         ? given.size() == 2 && !has_content(given[1])
                         : (given.size() < 2 || given[1].whole() || !has_content(given[1]));
  if (resets && blank && (!function.ends_with("size") || !array.is_list() || !has_content(array)))
    return assign(target, list_of({.open = true}), nullptr);
  const int size = given.size() == 1 ? given[0].whole().value_or(-1) : -1;
  if (function == "resize" && rank(array) == 1 && size >= 0 && size <= 1000 && afford(size)) {
    List resized = *array.list;
    resized.items.resize(size, unset());
    return assign(target, list_of(std::move(resized)), &target);
  }
  if (sets && given.size() > 1 && given.size() < 4) {
    std::vector<const Node*> indices;
    for (std::size_t k = first; k + 1 < call.parts.size(); ++k) indices.push_back(&call[k]);
    return store_in(path_of(target), indices, given.back(), call);
  }
  // What is copied from a parameter is the caller's to give.
  const bool copied =
      function.starts_with("mem") && !given.empty() && given[0].is(Value::Kind::parameter);
  if (array.is_list() && array.list->keys.empty()) spoil(target, copied ? given[0] : unknown(call));
}

}  // namespace imexlab::detail::source
