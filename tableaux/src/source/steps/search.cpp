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
         contains(folded, "rungekutta") || contains(folded, "dormand") ||
         contains(folded, "cashkarp");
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

/// 3 for a consistent method. A slip in a step leaves its weights or its times in order; where
/// neither is, only the name says that the code is a whole step.
int credit_of(const Method& method, bool named) {
  if (!method.failure.empty()) return 1;
  const auto keeps = [](const Term& weight) { return near(weight.value(), 1); };
  const bool consistent = near(sum(method.b), 1) && std::ranges::all_of(method.constants, keeps);
  const double total = sum(method.b);
  const bool several_steps = total > 1.5 && near(total, std::round(total)) && method.stages() > 4;
  if (consistent) return 3;
  return !several_steps && method.stages() > 1 && (named || node_balance(method.c, method.A) > 1)
             ? 2
             : 0;
}

/// Error weights may have either sign.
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

/// The step is what runs, so it overrules the table. The table has the names and the claims.
void join(Method& table, const Method& step) {
  Method by_embedding = table;
  by_embedding.b = table.embedding;
  const bool agrees =
      table.failure.empty() &&
      (same_tableau(table, step) ||
       (!table.embedding.empty() && !table.differences && same_tableau(by_embedding, step))) &&
      step.stages() <= table.stages() && (step.embedding.empty() || same_embedding(table, step));
  if (!agrees) {
    Method own = step;
    own.name = table.name;
    own.group = table.group;
    own.line = table.line;
    own.order = table.order;
    own.embedded_order = table.embedded_order;
    table = std::move(own);
    return;
  }
  table.inferences.insert(table.inferences.end(), table.assumptions.begin(),
                          table.assumptions.end());
  table.inferences.push_back(
      fmt::format("the step at line {} carries out this tableau", step.line));
  table.assumptions.clear();
  table.faults = step.faults;
  table.warnings.insert(table.warnings.end(), step.warnings.begin(), step.warnings.end());
  if (table.stages() == step.stages()) table.constants = step.constants;
  // A node that the step does not use cannot harm it.
  if (!step.c.empty()) table.c.resize(table.stages());
  for (std::size_t i = 0; i < step.c.size(); ++i) {
    if (step.c[i].source != nullptr && !same_values({step.c[i]}, {table.c[i]}))
      table.c[i] = step.c[i];
  }
}

}  // namespace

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

void StepSearch::examine(const Value& function) {
  const std::string& own_name = function.closure != nullptr ? function.node->text : "";
  const auto says_euler = [](const std::string& text) { return contains(lower(text), "euler"); };
  const bool may_be_euler =
      says_euler(own_name) || (function.closure != nullptr && says_euler(function.closure->name));
  const auto sets = hypotheses_for(function, evaluator_, program_.language, may_be_euler);
  if (sets.empty()) return;
  const Group whole = evaluator_.group_in(function);
  const std::size_t before = steps_.size();
  Method unread{.line = function.node->line};
  for (const std::vector<Hypothesis>& ways : sets) {
    Group group = whole;
    for (const Node* branch : ways[0].branches) {
      if (branch->text.empty()) continue;
      if (sets.size() > 1) group.scope_name = branch->text;
      group.context += " " + branch->text;
      group.path += (group.path.empty() ? "" : "/") + branch->text;
    }
    const bool named = names_a_method(group.context);
    Step best{function.node};
    int credit = 0;
    for (const Hypothesis& way : ways) {
      if (credit == 3 || steps_left_ < 0) break;
      const Trace trace = evaluator_.trace(function, way);
      steps_left_ -= trace.steps + 50;
      std::optional<Method> method = method_in_code(trace, program_, may_be_euler && !named);
      if (!method || credit_of(*method, named) <= credit) continue;
      credit = credit_of(*method, named);
      for (const std::string& callee : trace.passed) {
        if (method->inferences.size() < 5)
          method->inferences.push_back(quote(callee) +
                                       " is taken to leave the stage value that it is given");
      }
      best = {function.node, std::move(*method), trace.expanded};
    }
    if (credit == 1 && unread.failure.empty()) unread.failure = best.method.failure;
    const auto repeats = [&](const Step& other) {
      return same_tableau(other.method, best.method) && same_values(other.method.c, best.method.c);
    };
    if (credit < 2 ||
        std::any_of(steps_.begin() + static_cast<std::ptrdiff_t>(before), steps_.end(), repeats))
      continue;
    best.method.group = &program_.groups.emplace_back(std::move(group));
    best.method.stored = stored_in(best.method, program_.heap);
    best.method.assumptions.emplace_back("the code is one whole step");
    steps_.push_back(std::move(best));
  }
  if (steps_.size() > before) return;
  if (!names_a_method(whole.scope_name) && !names_a_method(own_name))
    unread.failure.clear();
  else
    unread.failure =
        "its step could not be evaluated" + (unread.failure.empty() ? "" : ": " + unread.failure);
  unread.group = &program_.groups.emplace_back(whole);
  unread.is_step = true;
  unread_.push_back({function.node, std::move(unread)});
}

void StepSearch::merge_into(std::vector<Scheme>& schemes) {
  // A driver that calls a step is not a second one.
  const auto calls_a_step = [&](const Step& outer) {
    return std::ranges::any_of(steps_, [&](const Step& inner) {
      return &inner != &outer && outer.expanded.contains(inner.function) &&
             (inner.method.stages() > 1 || outer.method.stages() == 1);
    });
  };
  const std::size_t tables = schemes.size();
  std::vector<bool> joined(tables);
  std::vector<Scheme> added;
  for (const Step& step : steps_) {
    if (calls_a_step(step)) continue;
    UsedNumbers used;
    used.add(step.method);
    const auto is_used = [&](const Scheme& scheme) {
      const Method& table = scheme.parts[0];
      Rows entries = table.stored.empty() ? table.A : Rows{table.stored};
      if (table.stored.empty()) entries.push_back(table.b);
      return scheme.parts.size() == 1 && used.share(entries) > 0.5;
    };
    const auto table = std::find_if(schemes.begin(), schemes.end(), is_used);
    const std::size_t k = table - schemes.begin();
    if (table != schemes.end() && !joined[k]) {
      joined[k] = true;
      join(table->parts[0], step.method);
    } else if (table == schemes.end() || !same_tableau(table->parts[0], step.method) ||
               !step.method.faults.empty() ||
               node_balance(step.method.c, step.method.A) <
                   node_balance(table->parts[0].c, table->parts[0].A)) {
      added.push_back({.parts = {step.method}, .name = step.method.group->scope_name});
    }
  }
  const int line =
      !unread_.empty() ? unread_[0].method.line : (!steps_.empty() ? steps_[0].method.line : 0);
  for (std::size_t k = 0; k < tables; ++k) schemes[k].unread_step = joined[k] ? 0 : line;
  std::set<std::string> table_names;
  for (std::size_t k = 0; k < tables && !unread_.empty(); ++k) {
    for_each_term(schemes[k].parts[0], [&](const Term& term) {
      if (term.binding != nullptr) table_names.insert(lower(last_name(term.binding->name)));
    });
  }
  for (const Unread& step : unread_) {
    // A step that takes its coefficients from the tables is no scheme of its own, nor is a driver.
    const auto is_called = [&](const Step& other) {
      return mentions(*step.function, {.kind = Syntax::name, .text = other.function->text}) ||
             (step.function->is(Syntax::function) &&
              mentions((*step.function)[1], *other.function));
    };
    if (!step.method.failure.empty() &&
        (tables == 0 ||
         (has_fraction(*step.function) && !names_any(*step.function, table_names))) &&
        std::ranges::none_of(steps_, is_called))
      added.push_back({.parts = {step.method}, .name = step.method.group->scope_name});
  }
  std::ranges::stable_sort(added, {}, [](const Scheme& scheme) { return scheme.parts[0].line; });
  std::ranges::move(added, std::back_inserter(schemes));
}

}  // namespace imexlab::detail::source
