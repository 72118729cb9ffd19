// The steps of `check_family`, and what they share.
#pragma once

#include "classes/classes.hpp"
#include "conditions/values.hpp"
#include "family/algebra/factors.hpp"

namespace imexlab::detail {

using Function = RationalFunction;

/// The work that a step may take is a small multiple of this; see Ring::allow.
constexpr double step_work = 3e8;
constexpr int most_solved_parameters = 10;

/// The least tolerance in stability tests. Parameter values have only 150 digits, so |R| = 1 cannot
/// be tested exactly.
constexpr double least_slack = 1e-70;

/// The estimated work of `find_stability` for one member of the family.
[[nodiscard]] inline double stability_work(std::size_t stages) {
  return 1e4 * std::pow(stages + 2, 3);
}

/// The entries of a family as functions of its parameters.
struct SymbolicTableau {
  Methods<Function> methods;
  /// Each factor that is divided by, with the entries in which it is.
  std::vector<std::pair<Poly, std::vector<std::string>>> poles;
};

/// The numbers in the entries, whose square roots the ring needs. Refuses those that are not exact.
[[nodiscard]] std::vector<Number> constants_in(const Tableau& family);
[[nodiscard]] SymbolicTableau symbolic_tableau(const Tableau& family);

[[nodiscard]] Equation to_equation(const Poly& f);
[[nodiscard]] FormulaTableau to_formulas(const Method<Function>& method);

/// The member at these values of the parameters.
[[nodiscard]] Methods<Number> member_at(const std::vector<FormulaTableau>& parts,
                                        const std::vector<Number>& values);

/// Whether x is zero, or all coefficients of its numerator are at most `tolerance` times the
/// largest of its denominator, as the rounding of the entries leaves them.
[[nodiscard]] bool is_negligible(const Function& x, double tolerance);

/// Collects conditions order by order, each once, and finds the order that holds for all values.
class ConditionList {
 public:
  explicit ConditionList(double tolerance) : tolerance_(tolerance) {}

  /// The residual counts as zero if `weight` times it is negligible.
  void add(int order, std::string formula, const Function& expected, const Function& residual,
           double weight = 1);

  /// Ends an order, and says whether the next is needed for the claimed one or the first that
  /// fails.
  bool continues_after(int order, int claimed);

  FamilyOrder result;
  /// Of each condition, the factors of its numerator.
  std::vector<std::vector<PolyPower>> numerators;

 private:
  double tolerance_;
  bool exact_ = true;
  std::vector<Poly> expanded_;
};

[[nodiscard]] ConditionList family_conditions(ConditionSystem& system,
                                              const Methods<Function>& methods, double tolerance,
                                              int claimed, Entry::Kind on = Entry::Kind::b);

/// `lists` hold the conditions of the result that a member must meet.
[[nodiscard]] FamilySolutions find_members(const SymbolicTableau& family,
                                           const std::vector<const ConditionList*>& lists,
                                           const FamilyResult& result);

[[nodiscard]] std::vector<Degeneracy> find_degeneracies(const SymbolicTableau& family,
                                                        const Tableau& tableau);

/// R(z) = 1 + z·bᵀ(I − zA)⁻¹1
[[nodiscard]] Function family_stability_function(const Method<Function>& method, double tolerance);
[[nodiscard]] std::optional<Function> value_at_infinity(const Function& R);

/// Fills in the intervals of a family with one parameter.
void find_stable_intervals(const SymbolicTableau& family, const Function& R, FamilyResult& result);

/// Fill in the type and the limit, and the uniform order.
void find_family_limit(const Methods<Function>& pair, FamilyResult& result);
void find_family_uniform_order(const Methods<Function>& pair, FamilyResult& result);

/// Runs a step that the result can do without, and notes it if it is beyond the limits.
template <class Step>
void attempt(FamilyResult& result, const std::string& what, double work, Step step) {
  ring().allow(work);
  try {
    step();
  } catch (const BeyondLimit& limit) {
    result.omissions.push_back(what + ", as " + limit.what());
  }
}

}  // namespace imexlab::detail
