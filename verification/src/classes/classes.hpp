// What each class of methods gives the analysis. A class is one source file beside this one.
#pragma once

#include <functional>
#include <memory>

#include "conditions/system.hpp"
#include "imexlab/check.hpp"

namespace imexlab::detail {

using SharedSystem = std::shared_ptr<ConditionSystem>;

/// Conditions for another kind of problem, or on a part of the result.
struct FurtherSystem {
  const char* key;
  const char* of;  ///< as in FurtherOrder
  SharedSystem system;
  bool may_be_claimed = false;  ///< authors state this order as that of the method
  bool is_stricter = false;     ///< its conditions do not follow from the method's own
};

struct MethodClass {
  SharedSystem system;
  std::vector<FurtherSystem> further{};
  /// Adds its properties to a result that has its orders. What is at most `slack` away from a
  /// property has it.
  std::function<void(CheckResult&, double slack)> examine{};
  /// What a designer may have imposed besides the order. `polish` keeps those that vanish.
  std::function<Vector<Real>(const Methods<Real>&)> side_conditions{};
  std::string notation{};  ///< of its formulas, as a sentence
  /// If some entries break a habit that the others follow: the highest order that it may be meant
  /// to have.
  int hinted_order = 0;
};

[[nodiscard]] MethodClass rosenbrock_class(const Tableau& tableau);
[[nodiscard]] MethodClass nystrom_class(const Tableau& tableau);
[[nodiscard]] MethodClass splitting_class(const Tableau& tableau);
[[nodiscard]] MethodClass multistep_class(const Tableau& tableau);

/// A Runge–Kutta method or pair gets only its system; `check` knows the rest.
[[nodiscard]] MethodClass class_of(const Tableau& tableau);

}  // namespace imexlab::detail
