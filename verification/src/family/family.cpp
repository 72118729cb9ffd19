#include "family/family.hpp"

#include "check/order.hpp"
#include "imexlab/detail/family_wording.hpp"
#include "imexlab/detail/parameters.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

/// A thousand times the coarsest rounding, which allows for the sums and products of a condition.
double family_tolerance(const Tableau& tableau, const CheckOptions& options) {
  if (options.strict) return 0;
  if (options.tolerance) {
    require(*options.tolerance >= 0 && *options.tolerance < 1, "the tolerance {} is not in [0, 1)",
            *options.tolerance);
    return *options.tolerance;
  }
  double rounding = 0;
  for (const Entry& entry : entries(tableau))
    rounding = std::max(rounding, at(tableau, entry).uncertainty);
  return rounding == 0 ? 0 : std::clamp(1000 * rounding, 1e-12, 1e-4);
}

std::vector<std::string> with_name_of_z(std::vector<std::string> names) {
  std::string z = "z";
  for (int k = 0; std::find(names.begin(), names.end(), z) != names.end(); ++k)
    z = "z" + std::to_string(k);
  names.push_back(z);
  return names;
}

ConditionList node_conditions(ConditionSystem& system, const Methods<Function>& methods,
                              const FamilyResult& result) {
  ConditionValues<Function> weights(system, methods);
  ConditionList list(result.tolerance);
  for (const Condition& node : system.conditions(Layout(methods), {.nodes = true})) {
    const bool is_pair = result.tableau.is_pair();
    const char* matrix = node.part == 0 ? (is_pair ? "Ã" : "A") : (is_pair ? "A" : "Γ");
    list.add(0, fmt::format("({}1){}", matrix, lowered_digits(node.index + 1)),
             weights.target(node), weights.residual(node));
  }
  return list;
}

bool ends_in_its_weights(const Method<Function>& method, double tolerance) {
  return std::equal(method.b.begin(), method.b.end(), method.A.back().begin(),
                    [&](auto& b, auto& a) { return is_negligible(b - a, tolerance); });
}

/// A member at irregular values, with the rounding of the family's entries.
Tableau general_member(Tableau family) {
  for (const Entry& entry : entries(family)) {
    Number& x = at(family, entry).value;
    if (depends_on_parameters(x)) x = inexact(to_real(x));
  }
  return family;
}

/// Lowers the tolerance until it lets no order pass that `check` would deny to a general member,
/// whose rounding it follows entry by entry.
ConditionList order_conditions(ConditionSystem& system, const Methods<Function>& methods,
                               FamilyResult& result) {
  const int claimed = result.tableau.order.value_or(0);
  ConditionList list = family_conditions(system, methods, result.tolerance, claimed);
  if (list.result.exact || result.options.tolerance) return list;
  const Tableau member = general_member(result.tableau);
  const SharedSystem bounded = class_of(member).system;
  bounded->highest = list.result.value;
  const int most = assess(*bounded, member, criterion_for(member, {})).order.value;
  while (list.result.value > most && !list.result.exact) {
    result.tolerance = result.tolerance > 1e-30 ? result.tolerance / 10 : 0;
    list = family_conditions(system, methods, result.tolerance, claimed);
  }
  return list;
}

void examine_orders(const SymbolicTableau& family, FamilyResult& result) {
  const Methods<Function>& methods = family.methods;
  const Tableau& tableau = result.tableau;
  const MethodClass of = class_of(tableau);
  result.notation = of.notation;
  const ConditionList order = order_conditions(*of.system, methods, result);
  const ConditionList nodes = node_conditions(*of.system, methods, result);
  result.order = order.result;
  result.node_conditions = nodes.result.conditions;
  result.stiffly_accurate =
      tableau.is_runge_kutta() && ends_in_its_weights(methods.back(), result.tolerance);
  if (tableau.is_pair()) {
    result.globally_stiffly_accurate =
        result.stiffly_accurate && ends_in_its_weights(methods[0], result.tolerance);
  }
  std::vector<const ConditionList*> imposed{&order, &nodes};
  ConditionList embedded(0);
  if (has_embedding(methods)) {
    const int claimed = tableau.embedded_order.value_or(1);
    embedded =
        family_conditions(*of.system, methods, result.tolerance, claimed, Entry::Kind::b_embedded);
    result.embedded = embedded.result;
    if (embedded.result.value < claimed) imposed.push_back(&embedded);
  }
  const double work = tableau.parameters.free.size() <= 3 ? 15 * step_work : step_work;
  attempt(result, "the solutions of the conditions", work,
          [&] { result.solutions = find_members(family, imposed, result); });

  const bool needs_more = order.result.value < std::max(tableau.order.value_or(1), 1);
  const bool has_side_conditions = imposed.size() > 2 || !result.node_conditions.empty();
  if (result.solutions && needs_more) result.has_valid_member = !result.solutions->empty();
  if (needs_more) return;
  if (!has_side_conditions || (result.solutions && !result.solutions->empty())) {
    result.has_valid_member = true;
    return;
  }
  // The next order is not claimed, so only the nodes and the embedding have to be met.
  imposed.erase(imposed.begin());
  attempt(result, "the members that meet the claims", work,
          [&] { result.has_valid_member = !find_members(family, imposed, result).empty(); });
}

/// Zero-stability is decided if α is constant, or if only a few members meet the claim.
void examine_convergence(FamilyResult& result) {
  const Tableau& tableau = result.tableau;
  const auto varies = [](const Coefficient& a) { return depends_on_parameters(a.value); };
  if (std::ranges::none_of(find_block(tableau, "alpha")->rows[0], varies)) {
    result.diverges = !class_of(tableau).system->converges(
        methods_of<Real>(general_member(tableau)), result.tolerance);
    return;
  }
  const auto& solutions = result.solutions;
  result.diverges = result.order.value < tableau.order.value_or(1) && solutions &&
                    !solutions->members.empty() && solutions->subfamilies.empty() &&
                    std::ranges::none_of(solutions->members, &FamilyMember::converges);
  result.warnings.emplace_back(
      "zero-stability is checked only for the solutions, and for a member that --set picks");
}

void examine_stability(const SymbolicTableau& family, FamilyResult& result) {
  attempt(result, "R(z)", 2 * step_work, [&] {
    const Function R = family_stability_function(family.methods.back(), result.tolerance);
    const std::optional<Function> limit = value_at_infinity(R);
    result.stability = {to_formula(R), limit ? std::optional(to_formula(*limit)) : std::nullopt};
    if (ring().parameters() > 1) return;
    attempt(result, "the intervals of A-stability", 15 * step_work,
            [&] { find_stable_intervals(family, R, result); });
  });
}

void add_family_warnings(FamilyResult& result) {
  const auto all = parts(result.tableau);
  if (std::any_of(all.begin(), all.end(),
                  [](const Butcher* part) { return !part->b_dense.empty(); }))
    result.warnings.emplace_back(
        "the dense output is checked for a member only, which --set picks");
  if (result.tolerance > 0) {
    result.warnings.push_back(fmt::format(
        "{}, so a condition counts as met within {} of its value; the formulas and solutions are "
        "those of the digits as written, and rounding can hide a multiple root or a subfamily",
        result.options.tolerance ? "a tolerance is given" : "some entries may be rounded",
        brief(result.tolerance, 2)));
  }
}

}  // namespace
}  // namespace detail

FamilyResult check_family(const Tableau& family, const CheckOptions& options) {
  using namespace detail;
  FamilyResult result{.tableau = family, .options = options, .warnings = family.warnings};
  if (options.order) result.tableau.order = options.order;
  validate_family(result.tableau);
  const auto count = static_cast<int>(family.parameters.free.size());
  require(count > 0, "the tableau has no free parameter");
  require(count <= max_family_parameters,
          "{} parameters are above the limit of {}; fix some with --set", count,
          max_family_parameters);
  result.variables = with_name_of_z(family.parameters.free);
  result.tolerance = family_tolerance(family, options);

  Ring polynomials(count, constants_in(family));
  polynomials.allow(6 * step_work);
  const SymbolicTableau symbolic = symbolic_tableau(family);
  try {
    for (const Method<Function>& method : symbolic.methods)
      result.parts.push_back(to_formulas(method));
    examine_orders(symbolic, result);
  } catch (const BeyondLimit& limit) {
    refuse(
        "the order conditions of the family are too large: {}; ask for a lower --order, or fix "
        "some parameters with --set",
        limit.what());
  }
  attempt(result, "the zeros of the denominators and the diagonal", 2 * step_work,
          [&] { result.degeneracies = find_degeneracies(symbolic, family); });
  if (family.method_class == "multistep") examine_convergence(result);
  if (family.is_runge_kutta()) examine_stability(symbolic, result);
  if (family.is_pair()) {
    attempt(result, "B and ω", 2 * step_work, [&] { find_family_limit(symbolic.methods, result); });
    attempt(result, "further conditions for uniform order", 2 * step_work,
            [&] { find_family_uniform_order(symbolic.methods, result); });
  }
  add_family_warnings(result);
  return result;
}

}  // namespace imexlab
