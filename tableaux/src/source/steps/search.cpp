// Tries each way in which a function may be a step, and joins the steps to the tables they use.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/names.hpp"
#include "source/steps/steps.hpp"

namespace imexlab::detail::source {
namespace {

bool names_a_method(const std::string& text) {
  const Name name{.words = words_of(text)};
  const std::string folded = fold(text);
  return name.has("rk erk rkf rkck ssprk lsrk tvdrk heun ralston dopri") ||
         (name.has("imex") && name.has("step")) || contains(folded, "rungekutta") ||
         contains(folded, "dormand") || contains(folded, "cashkarp");
}

bool has_fraction(const Node& node) {
  const bool divides =
      node.is(Syntax::binary) && node.text.ends_with('/') && node[1].is(Syntax::number);
  return divides ||
         (node.is(Syntax::number) &&
          (node.text.starts_with("0.5") || node.text.starts_with(".5"))) ||
         std::ranges::any_of(node.parts, has_fraction);
}

bool names_any(const Node& node, const std::set<std::string>& names) {
  return ((node.is(Syntax::name) || node.is(Syntax::member) || node.is(Syntax::keyword)) &&
          names.contains(lower(last_name(node.text)))) ||
         std::ranges::any_of(node.parts, [&](const Node& part) { return names_any(part, names); });
}

/// How credible the code is as a whole step: 3 if the method is consistent; 2 if it is not, but its
/// name, its number of stages or its nodes suggest a step with a typo; 1 if unreadable; else 0.
int credit_of(const Method& method, bool named) {
  if (!method.failure.empty()) return 1;
  const auto keeps = [](const Term& weight) { return near(weight.value(), 1); };
  const bool consistent = near(sum(method.b), 1) && std::ranges::all_of(method.constants, keeps);
  const double total = sum(method.b);
  const bool several_steps = total > 1.5 && near(total, std::round(total)) && method.stages() > 4;
  if (consistent) return 3;
  return !several_steps && method.stages() > 1 &&
                 (named || method.stages() > 2 || node_balance(method.c, method.A) > 1)
             ? 2
             : 0;
}

/// Whether two methods have the same error weights b̂ − b. Magnitudes are compared, since programs
/// use either sign.
bool same_embedding(const Method& x, const Method& y) {
  const auto error = [](const Method& method, std::size_t i) {
    if (i >= method.embedding.size()) return 0.0;
    return std::abs(method.embedding[i].value() - (method.differences ? 0 : method.b[i].value()));
  };
  for (std::size_t i = 0; i < std::max(x.stages(), y.stages()); ++i) {
    if (std::abs(error(x, i) - error(y, i)) > 1e-13) return false;
  }
  return true;
}

/// Notes the external functions that are passed a stage value. They may modify it, or be the
/// implicit part of an IMEX method, in which case the method is marked as unreadable.
void heed_passed(Method& method, const Trace& trace, const Group& group) {
  for (const std::string& callee : trace.passed) {
    if (says_additive(group.context) || Name{.words = words_of(callee)}.has("implicit impl solve"))
      method.failure = quote(callee) + " is given a stage, and may be the implicit part";
  }
  if (!trace.passed.empty())
    method.reservations.push_back(fmt::format(
        "{} is given a stage value, and is taken not to change it", quote(*trace.passed.begin())));
}

/// The table that the step takes its coefficients from: the first nearby one of whose entries the
/// step uses more than half. Null if there is none.
Method* table_of(const Method& step, std::vector<Scheme>& schemes) {
  constexpr std::ptrdiff_t reach = 200;
  UsedNumbers used;
  used.add(step);
  const auto is_before = [&](const Scheme& scheme) { return scheme.parts[0].line < step.line; };
  const std::ptrdiff_t place = std::ranges::count_if(schemes, is_before);
  for (std::ptrdiff_t k = std::max(place, reach) - reach;
       k < std::min(place + reach, std::ssize(schemes)); ++k) {
    Method& table = schemes[k].parts[0];
    Rows entries = table.stored.empty() ? table.A : Rows{table.stored};
    if (table.stored.empty()) entries.push_back(table.b);
    if (schemes[k].parts.size() == 1 && table.form == nullptr && used.share(entries) > 0.5)
      return &table;
  }
  return nullptr;
}

/// The step is what runs, so it overrules the table. The table has the names and the claims.
void overrule(Method& table, Method step) {
  step.name = table.name;
  step.group = table.group;
  step.step_line = std::exchange(step.line, table.line);
  step.order = table.order;
  step.embedded_order = table.embedded_order;
  table = std::move(step);
}

}  // namespace

bool confirm_by_step(Method& table, const Method& step) {
  Method by_embedding = table;
  by_embedding.b = table.embedding;
  const bool by_weights = same_tableau(table, step);

  if (!table.failure.empty() || step.stages() > table.stages() ||
      (!by_weights &&
       (table.embedding.empty() || table.differences || !same_tableau(by_embedding, step))) ||
      !(step.embedding.empty() || same_embedding(table, step)))
    return false;
  table.step_line = step.step_line > 0 ? step.step_line : step.line;
  table.inferences.insert(table.inferences.end(), table.assumptions.begin(),
                          table.assumptions.end());
  table.inferences.push_back(
      fmt::format("the step at line {} carries out this tableau", table.step_line));
  table.assumptions.clear();
  table.faults = step.faults;
  table.reservations = step.reservations;
  if (!by_weights)
    table.reservations.push_back(
        fmt::format("the step at line {} advances with the embedding", table.step_line));
  table.warnings.insert(table.warnings.end(), step.warnings.begin(), step.warnings.end());
  if (!step.constants.empty()) table.constants = step.constants;
  // A node that the step does not use cannot harm it.
  if (!step.c.empty()) table.c.resize(table.stages());
  for (std::size_t i = 0; i < step.c.size(); ++i) {
    if (step.c[i].source != nullptr && !same_values({step.c[i]}, {table.c[i]}))
      table.c[i] = step.c[i];
  }
  return true;
}

Terms stored_in(const Method& method, Heap& heap) {
  Terms stored;
  std::set<const Scalar*> seen;
  const auto add = [&](const Term& term) {
    for_each_operand(term.source != nullptr ? term.source->scalar : nullptr, seen,
                     [&](const Scalar& scalar) {
                       if (scalar.operation == Scalar::stored && scalar.line > 0)
                         stored.push_back({heap.kept(number(&scalar, Type::real, scalar.line))});
                       return scalar.operation != Scalar::stored;
                     });
  };
  for (const Terms& row : method.A) std::ranges::for_each(row, add);
  std::ranges::for_each(method.b, add);
  return stored;
}

StepSearch::Step StepSearch::best_way(const Value& function, const std::vector<Hypothesis>& ways,
                                      const Group& group, bool may_be_euler) {
  const bool named = names_a_method(group.context);
  Step best{function.node, {.line = function.node->line}};
  for (const Hypothesis& way : ways) {
    if (best.credit == 3 || steps_left_ < 0) break;
    const Trace trace = evaluator_.trace(function, way);
    steps_left_ -= trace.steps + 50;
    std::optional<Method> method = method_in_code(trace, program_, may_be_euler && !named);
    if (method && method->failure.empty()) heed_passed(*method, trace, group);
    if (const int credit = method ? credit_of(*method, named) : 0; credit > best.credit)
      best = {function.node, std::move(*method), trace.expanded, credit};
  }
  if (steps_left_ < 0 && best.credit < 2)
    best.method.failure = "the file has more steps than are followed";
  return best;
}

void StepSearch::examine(const Value& function) {
  const std::string& own_name = function.closure != nullptr ? function.node->text : "";
  if (steps_left_ < 0 && (unread_.size() > 100 || !names_a_method(own_name))) return;
  const auto says_euler = [](const std::string& text) { return contains(lower(text), "euler"); };
  const bool may_be_euler =
      says_euler(own_name) || (function.closure != nullptr && says_euler(function.closure->name));
  const auto sets = hypotheses_for(function, evaluator_, program_.language, may_be_euler);
  if (sets.empty()) return;
  const Group whole = evaluator_.group_in(function);
  const auto before = std::ssize(steps_);
  Step unread{function.node};
  for (const std::vector<Hypothesis>& ways : sets) {
    Group group = whole;
    for (const Node* branch : ways[0].branches) {
      if (branch->text.empty()) continue;
      if (sets.size() > 1) group.scope_name = branch->text;
      group.context += " " + branch->text;
      group.path += (group.path.empty() ? "" : "/") + branch->text;
    }
    Step best = best_way(function, ways, group, may_be_euler);
    if (best.credit < 2) {
      // Beside a step that is read, only a branch with a label stands for another method.
      if (!best.method.failure.empty() && (unread.credit == 0 || group.path != whole.path))
        unread = {function.node,
                  {.group = &program_.groups.emplace_back(group), .failure = best.method.failure},
                  {},
                  1};
      continue;
    }
    const auto repeats = [&](const Step& other) { return same_method(other.method, best.method); };
    if (std::any_of(steps_.begin() + before, steps_.end(), repeats)) continue;
    best.method.group = &program_.groups.emplace_back(std::move(group));
    best.method.stored = stored_in(best.method, program_.heap);
    best.method.assumptions.emplace_back("the code is one whole step");
    steps_.push_back(std::move(best));
  }
  Method& method = unread.method;
  if (std::ssize(steps_) == before) method.group = &program_.groups.emplace_back(whole);
  if (std::ssize(steps_) > before && (unread.credit == 0 || method.group->path == whole.path))
    return;
  const bool is_method = names_a_method(whole.scope_name) || names_a_method(own_name) ||
                         (steps_left_ < 0 && !steps_.empty()) ||
                         (unread.credit > 0 && has_fraction(*function.node));
  if (!method.failure.empty()) method.failure.insert(0, ": ");
  method.failure = is_method ? "its step could not be evaluated" + method.failure : "";
  method.line = function.node->line;
  method.is_step = true;
  unread_.push_back(std::move(unread));
}

/// Drops drivers: functions that look like a step only because they call one. If the inner step
/// returns just an increment, it takes over the faults that were found in its driver.
void StepSearch::drop_drivers() {
  std::multimap<const Node*, Method*> by_function;
  for (Step& step : steps_) by_function.emplace(step.function, &step.method);
  for (Step& outer : steps_) {
    for (const Node* function : outer.expanded) {
      for (auto [found, end] = by_function.equal_range(function); found != end; ++found) {
        Method& inner = *found->second;
        if (&inner == &outer.method || (inner.stages() == 1 && outer.method.stages() > 1)) continue;
        outer.credit = 0;
        if (inner.is_increment && inner.faults.empty() && same_tableau(inner, outer.method))
          inner.faults = outer.method.faults;
      }
    }
  }
  std::erase_if(steps_, [](const Step& step) { return step.credit == 0; });
}

/// A step that takes its coefficients from the tables is no scheme of its own, nor is a driver.
void StepSearch::list_unread(const std::vector<Scheme>& tables, std::vector<Scheme>& listed) const {
  if (unread_.empty()) return;
  std::set<std::string> table_names;
  std::set<std::string> unjoined_names;
  for (const Scheme& table : tables) {
    for_each_term(table.parts[0], [&](const Term& term) {
      if (term.binding == nullptr) return;
      table_names.insert(lower(last_name(term.binding->name)));
      if (table.parts[0].step_line == 0)
        unjoined_names.insert(lower(last_name(term.binding->name)));
    });
  }
  std::set<std::string> step_names;
  for (const Step& step : steps_) step_names.insert(lower(last_name(step.function->text)));
  for (const Step& step : unread_) {
    const Node& function = *step.function;
    const auto holds = [&](const Step& other) {
      return function.is(Syntax::function) && mentions(function[1], *other.function);
    };
    const bool is_own = tables.empty() || (step.credit > 0 && unjoined_names.empty()) ||
                        (has_fraction(function) && !names_any(function, table_names));
    const bool is_last = steps_left_ < 0 && !steps_.empty() && &step == &unread_.back();
    if (is_last || (!step.method.failure.empty() && is_own && !names_any(function, step_names) &&
                    (steps_.size() > 100 || std::ranges::none_of(steps_, holds))))
      listed.push_back({.parts = {step.method}, .name = step.method.group->scope_name});
  }
}

void StepSearch::merge_into(std::vector<Scheme>& schemes) {
  drop_drivers();
  std::vector<Scheme> added;
  for (const Step& found : steps_) {
    const Method& step = found.method;
    Method* table = table_of(step, schemes);
    if (table != nullptr && table->step_line == 0) {
      if (!confirm_by_step(*table, step)) overrule(*table, step);
    } else if (table == nullptr || !same_tableau(*table, step) ||
               defects_of(step) > defects_of(*table) ||
               step.reservations.size() > table->reservations.size() ||
               (!step.embedding.empty() && !same_embedding(*table, step))) {
      added.push_back({.parts = {step}, .name = step.group->scope_name});
    }
  }
  list_unread(schemes, added);
  std::ranges::stable_sort(added, {}, [](const Scheme& scheme) { return scheme.parts[0].line; });
  std::ranges::move(added, std::back_inserter(schemes));
}

void StepSearch::mark_unchecked(std::vector<Scheme>& schemes) const {
  const std::vector<Step>& steps = unread_.empty() ? steps_ : unread_;
  for (Scheme& scheme : schemes) {
    const bool has_step =
        scheme.parts[0].is_step || scheme.parts[0].step_line > 0 ||
        (scheme.described != nullptr && scheme.described->keys.find("step") != nullptr);
    if (!has_step && !steps.empty()) scheme.unread_step = steps[0].method.line;
  }
}

}  // namespace imexlab::detail::source
