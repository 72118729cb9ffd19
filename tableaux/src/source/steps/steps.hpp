// The methods that stepping code carries out. A step is evaluated on symbols (values/trace.hpp),
// and each call of the right-hand side is then a stage.
#pragma once

#include "source/method.hpp"
#include "source/values/evaluator.hpp"

namespace imexlab::detail::source {

/// The method that a trace of the file's own code shows. Nothing if it is no Runge–Kutta step; it
/// has a `failure` if it is one that cannot be read. Only `one_stage` admits Euler's method, which
/// any update y + h·g(…) would pass for.
[[nodiscard]] std::optional<Method> method_in_code(const Trace& trace, Program& program,
                                                   bool one_stage);

/// The same for a step in Python's notation, which has two parts if it calls both f and g. Refuses
/// any that is no Runge–Kutta step.
[[nodiscard]] std::vector<Method> methods_in_notation(const Trace& trace, Program& program);

/// The coefficients that a step takes from the file, each once.
[[nodiscard]] Terms stored_in(const Method& method, Heap& heap);

/// Gives a table what its step adds: the times, the faults and the doubts. Returns false, and
/// changes nothing, if the step carries out another tableau.
bool confirm_by_step(Method& table, const Method& step);

/// Finds the steps among the functions of a file.
class StepSearch {
 public:
  StepSearch(Program& program, Evaluator& evaluator) : program_(program), evaluator_(evaluator) {}

  /// For each function while its surroundings are alive, and for the file as a whole.
  void examine(const Value& function);

  /// Joins the steps to the schemes whose constants they use, and adds the others.
  void merge_into(std::vector<Scheme>& schemes);

  /// Gives each table the line of a step that it has not been checked with.
  void mark_unchecked(std::vector<Scheme>& schemes) const;

 private:
  struct Step {
    const Node* function = nullptr;
    Method method{};
    std::set<const Node*> expanded{};
    int credit = 0;
  };

  Step best_way(const Value& function, const std::vector<Hypothesis>& ways, const Group& group,
                bool may_be_euler);
  void drop_drivers();
  void list_unread(const std::vector<Scheme>& tables, std::vector<Scheme>& listed) const;

  Program& program_;
  Evaluator& evaluator_;
  std::vector<Step> steps_;
  std::vector<Step> unread_;  ///< have a failure if their stages or their name show a method
  long long steps_left_ = 1'500'000;
};

/// The ways in which the function may be a step, in sets of which at most one way is right. Empty
/// if it does not look like one.
[[nodiscard]] std::vector<std::vector<Hypothesis>> hypotheses_for(const Value& function,
                                                                  Evaluator& evaluator,
                                                                  const Language& language,
                                                                  bool one_stage);

}  // namespace imexlab::detail::source
