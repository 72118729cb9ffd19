// The members at which the conditions left hold, each with its own order and stability.
#include "check/analysis.hpp"
#include "family/algebra/real_solutions.hpp"
#include "family/family.hpp"

namespace imexlab::detail {
namespace {

/// Values that are no radicals have 150 digits, and a residual this small at them is zero.
constexpr double vanishing = 1e-90;

/// Whether a residual, relative to its target, is zero or at least within the tolerance. In the
/// latter case `exact` is cleared.
bool holds(const Number& residual, double weight, double tolerance, bool& exact) {
  const double size = weight * std::abs(residual.value());
  if (residual.is_exact() ? residual.is_zero() : size <= vanishing) return true;
  if (tolerance == 0 || size > tolerance) return false;
  exact = false;
  return true;
}

void find_member_order(ConditionSystem& system, const Methods<Number>& methods, double tolerance,
                       FamilyMember& member) {
  ConditionValues<Number> weights(system, methods);
  const auto s = static_cast<int>(methods[0].b.size());
  for (; member.order < std::min(2 * s, system.highest); ++member.order) {
    Conditions conditions;
    system.append(conditions, Layout(methods), Entry::Kind::b, member.order + 1);
    bool exact = member.exact;
    for (const Condition& condition : conditions) {
      ring().spend(3000.0 * s * s);
      if (!holds(weights.residual(condition), condition.density, tolerance, exact)) return;
    }
    member.exact = exact;
  }
}

bool are_close(const FamilyMember& x, const FamilyMember& y, double tolerance) {
  return std::equal(x.values.begin(), x.values.end(), y.values.begin(), [&](auto& p, auto& q) {
    return std::abs((p.value - q.value).value()) <= tolerance;
  });
}

}  // namespace

FamilySolutions find_members(const SymbolicTableau& family,
                             const std::vector<const ConditionList*>& lists,
                             const FamilyResult& result) {
  std::vector<Alternatives> equations;
  for (const ConditionList* list : lists) {
    for (const std::vector<PolyPower>& factors : list->numerators) {
      if (factors.empty()) return {};  // no value makes a constant vanish
      equations.emplace_back();
      for (const PolyPower& factor : factors) equations.back().push_back(factor.base);
    }
  }
  if (ring().parameters() > most_solved_parameters)
    throw BeyondLimit("there are more than " + std::to_string(most_solved_parameters) +
                      " parameters");
  std::vector<Poly> poles;
  for (const auto& pole : family.poles) poles.push_back(pole.first);
  const double tolerance = result.tolerance;
  const RealSolutions found = real_solutions(std::move(equations), poles, tolerance > 0);

  const SharedSystem system = class_of(result.tableau).system;
  FamilySolutions solutions;
  for (const RealComponent& component : found.components) {
    solutions.subfamilies.push_back({{}, component.dimension});
    for (const Poly& f : component.equations)
      solutions.subfamilies.back().equations.push_back(to_equation(f));
  }
  for (const std::vector<RealRoot>& point : found.points) {
    FamilyMember member;
    std::vector<Number> values;
    for (const RealRoot& x : point)
      values.push_back(member.values.emplace_back(x.described()).value);
    // With rounded entries the point is only a candidate, from as many conditions as fix it.
    bool meets_all = true;
    for (const ConditionList* list : lists) {
      for (const FamilyCondition& c : list->result.conditions) {
        const double weight =
            c.order > 0 && !c.expected.is_zero() ? 1 / c.expected.scale.value() : 1;
        meets_all = meets_all && (tolerance == 0 ||
                                  holds(c.residual.at(values), weight, tolerance, member.exact));
      }
    }
    const auto is_same = [&](const FamilyMember& x) { return are_close(x, member, tolerance); };
    auto& members = solutions.members;
    if (!meets_all || (tolerance > 0 && std::any_of(members.begin(), members.end(), is_same)))
      continue;
    const Methods<Number> methods = member_at(result.parts, values);
    find_member_order(*system, methods, tolerance, member);
    ring().spend(stability_work(methods[0].b.size()));
    const double slack = std::max(member.exact ? 0 : tolerance, least_slack);
    if (result.tableau.is_runge_kutta())
      member.stability = find_stability(stability_function(method_as<Real>(methods.back()), slack),
                                        member.order, slack);
    member.converges = system->converges(methods_as<Real>(methods), slack);
    members.push_back(std::move(member));
  }
  return solutions;
}

}  // namespace imexlab::detail
