// The Navier–Stokes limit and the uniform order of a family of pairs.
#include <fmt/format.h>

#include "check/stiff/error_vectors.hpp"
#include "check/stiff/layer.hpp"
#include "check/stiff/limit.hpp"
#include "family/family.hpp"
#include "imexlab/detail/family_wording.hpp"

namespace imexlab::detail {
namespace {

/// The last entry of an error vector vanishes for all z if each coefficient of its numerator does.
/// The denominator is scaled so that its lowest power of z has the coefficient 1.
void add_coefficients(ConditionList& list, int order, const std::string& name,
                      const Function& last) {
  const std::vector<Poly> top = last.numerator().coefficients(ring().z());
  const std::vector<Poly> bottom = last.denominator().coefficients(ring().z());
  const Function scale(*std::find_if_not(bottom.begin(), bottom.end(), is_zero<Poly>));
  const bool constant = top.size() == 1 && bottom.size() == 1;
  for (std::size_t k = 0; k < top.size(); ++k) {
    list.add(order,
             constant ? name : fmt::format("[z{}] {}", raised_digits(static_cast<int>(k)), name), 0,
             Function(top[k]) / scale);
  }
}

FamilyOrder layer_order_of(const LayerTerms<Function>& layer, LayerRate rate,
                           const FamilyOrder& state, double tolerance) {
  ConditionList list(tolerance);
  const int highest = std::clamp(state.target, 2, highest_layer_order);
  for (int order = 2, k = 0; list.continues_after(order - 1, highest) && order <= highest;
       ++order) {
    for (; k < layer_condition_count(order, rate); ++k)
      add_coefficients(list, order, "L" + lowered_digits(k + 1), layer.residual(k));
  }
  list.result.value = std::min(list.result.value, state.value);
  list.result.exact = list.result.exact && state.exact;
  return list.result;
}

}  // namespace

std::string layer_notation() {
  std::string text =
      "With S = (I + zA)⁻¹, w = S1, R = 1 − z·bᵀw, d = b\u0303 − b and ℓᵀ = b\u0303ᵀ − dᵀS, they "
      "are";
  for (int k = 0; k < std::ssize(layer_conditions); ++k)
    text += fmt::format("{} L{} = {}", k > 0 ? ";" : "", lowered_digits(k + 1),
                        layer_conditions.at(k).formula);
  return text + ".";
}

void find_family_limit(const Methods<Function>& pair, FamilyResult& result) {
  const ViscousLimit<Function> found = viscous_limit(pair);
  result.type = found.type;
  if (found.type == SchemeType::other) return;
  FamilyLimit limit{to_formulas(found.full),
                    to_formulas(found.as_in_theorem),
                    to_formula(found.curvature),
                    {},
                    true};
  for (const Function& residual : found.type_ii_residuals) {
    limit.type_ii_residuals.push_back(to_formula(residual));
    limit.type_ii_hold = limit.type_ii_hold && is_negligible(residual, result.tolerance);
  }
  result.limit = std::move(limit);
  attempt(result, "the conditions for the limit order", 3 * step_work, [&] {
    TreeSystem system(2, {{explicit_symbols, {"ω", "B", "B1"}}, 0, true});
    result.limit->order = family_conditions(system, {pair[0], found.full}, result.tolerance,
                                            result.tableau.order.value_or(0))
                              .result;
  });
}

void find_family_uniform_order(const Methods<Function>& pair, FamilyResult& result) {
  const Methods<Function> used = used_stages(pair);
  Vector<Function> gap = used[0].A * Vector<Function>(used[0].b.size(), 1);
  add_scaled(gap, Function(-1), used[1].A * Vector<Function>(gap.size(), 1));
  ErrorTerms terms(std::all_of(gap.begin(), gap.end(), [&](const Function& x) {
    return is_negligible(x, result.tolerance);
  }));
  const Function z(Poly::variable(ring().z()));

  // Uniform order 1 has no condition of its own, and none is above the classical order.
  const int highest = std::max(result.order.target, 2);
  ErrorVectors<Function> local(terms, used, z, false);
  ConditionList state(result.tolerance);
  const auto finished = [&](const ConditionList& list) {
    FamilyOrder order = list.result;
    order.value = std::min(order.value, result.order.value);
    order.exact = order.exact && result.order.exact;
    return order;
  };
  const int claimed = result.tableau.order.value_or(0);
  for (int k = 1; k < highest && state.continues_after(k, claimed); ++k) {
    for (const std::vector<int>& set : {terms.stiff(k), terms.slow(k + 1)}) {
      for (const int term : set)
        add_coefficients(state, k + 1, terms.formula(term, "S"), local.last(term));
    }
    state.continues_after(k + 1, claimed);
    result.uniform_order = {finished(state)};
  }

  if ((local.response().back() - 1).is_zero()) return;  // R = 1 has no S̄
  attempt(result, "the conditions for an initial layer", step_work / 2, [&] {
    const LayerTerms<Function> layer(used, z);
    FamilyUniformOrder& uniform = *result.uniform_order;
    uniform.any_data = layer_order_of(layer, LayerRate::constant, uniform.state, result.tolerance);
    uniform.any_data_varying_rate =
        layer_order_of(layer, LayerRate::of_layer, uniform.state, result.tolerance);
  });
  attempt(result, "further conditions for the uniform order of the non-stiff variables",
          step_work / 2, [&] {
            ErrorVectors<Function> global(terms, used, z, true);
            ConditionList slow(result.tolerance);
            slow.continues_after(1, claimed);
            for (int k = 2; k <= state.result.target; ++k) {
              for (const int term : terms.slow(k))
                add_coefficients(slow, k, terms.formula(term, "S\u0304"), global.last(term));
              slow.continues_after(k, claimed);
              // The slow part has the order of the state, or one more.
              FamilyOrder& order = result.uniform_order->slow.emplace(finished(slow));
              const int of_state = result.uniform_order->state.value;
              order.value = std::clamp(order.value, of_state, of_state + 1);
            }
          });
}

}  // namespace imexlab::detail
