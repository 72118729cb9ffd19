#include "imexlab/check.hpp"

#include "check/analysis.hpp"
#include "check/stiff/monotonicity.hpp"
#include "check/typos/typos.hpp"
#include "classes/classes.hpp"
#include "imexlab/detail/stored_form.hpp"

namespace imexlab {
namespace {

using namespace detail;

constexpr double exact_slack = 1e-60;

/// For what is derived from the coefficients, such as stiff accuracy and the stiff conditions. They
/// inherit the rounding of the entries, or the noise that the order conditions reveal.
double derived_tolerance(const Criterion& criterion, const OrderResult& order) {
  if (criterion.coarsest)
    return std::min(criterion.tolerance.size, std::max(100 * order.max_residual, 1e-6));
  if (!criterion.precision) return criterion.tolerance.size;
  const double level = std::max(criterion.precision->scale, order.max_residual);
  return std::max(std::clamp(100 * level, 1e-12, 1e-5), std::min(20 * level, 1e-4));
}

bool is_stiffly_accurate(const Method<Number>& method, const Tolerance& tolerance) {
  return std::equal(
      method.b.begin(), method.b.end(), method.A.back().begin(),
      [&](const Number& b, const Number& a) { return b == a || tolerance.accepts(b - a); });
}

PartResult examine_part(const Methods<Number>& methods, int k, const Criterion& criterion,
                        const StabilityFunction& R, double slack, const CheckResult& result) {
  PartResult part{part_name(result.tableau, k), result.order, result.embedded};
  if (result.tableau.is_pair()) {
    const Criterion own = criterion.of_part(Layout(methods), k);
    TreeSystem system(1, {{k == 0 ? explicit_symbols : Symbols()}});
    part.order = find_order(system, {methods[k]}, own);
    part.embedded.reset();
    if (!methods[k].b_embedded.empty())
      part.embedded = find_order(system, {methods[k]}, own, {.embedded = true});
  }
  const Method<Real> method = method_as<Real>(used_stages(methods[k]));
  part.stage_order = stage_order(method, part.order.value, result.tolerance);
  if (criterion.precision && slack > exact_slack)
    slack =
        std::max(slack, 2 * reach_on_modulus(method_as<double>(methods[k]),
                                             criterion.precision->of_part(Layout(methods), k).own));
  part.stability = find_stability(R, part.order.value, slack);
  part.ssp_coefficient = ssp_coefficient(method_as<double>(method), 10 * result.order.max_residual);
  return part;
}

void examine_pair(const Methods<Number>& methods, const Tolerance& tolerance, CheckResult& result) {
  result.globally_stiffly_accurate =
      result.stiffly_accurate && is_stiffly_accurate(methods[0], tolerance);
  find_limit(methods, tolerance, result);
  if (auto& limit = result.limit) {
    const Methods<Number> viscous{{methods[0].A, methods[0].b}, {limit->full.B, limit->full.omega}};
    TreeSystem system(2, {.viscous = true});
    limit->order = find_order(system, viscous, {tolerance}).value;
  }
  find_stiff_orders(methods, result);
}

void examine_runge_kutta(const Criterion& criterion, CheckResult& result) {
  const Tolerance tolerance{result.tolerance, result.options.strict};
  const Methods<Number> methods = methods_of<Number>(result.tableau);
  const double slack = rounding_slack(result);
  std::vector<StabilityFunction> R;
  for (int k = 0; k < std::ssize(methods); ++k) {
    Cleared part({methods[k]});
    R.push_back(stability_function(std::move(part.methods[0]), slack, part.denominator));
    result.parts.push_back(examine_part(methods, k, criterion, R[k], slack, result));
  }
  result.stiffly_accurate = is_stiffly_accurate(methods.back(), tolerance);
  const Methods<Real> reals = methods_as<Real>(methods);
  result.singular_at = singular_point(reals);
  result.has_blind_embedding = has_blind_embedding(reals, slack);
  if (result.tableau.is_pair()) {
    examine_pair(methods, tolerance, result);
    result.monotonicity = monotonicity_region(used_stages(methods_as<double>(methods)));
    result.joint_stability = find_joint_stability(methods, R[0], result);
  }
}

}  // namespace

double detail::rounding_slack(const CheckResult& result) {
  const std::vector<Entry> all = entries(result.tableau);
  const bool rounded = !result.order.exact || result.options.tolerance ||
                       std::any_of(all.begin(), all.end(), [&](const Entry& entry) {
                         return at(result.tableau, entry).uncertainty > 0;
                       });
  return std::max(rounded ? result.tolerance : 0, exact_slack);
}

CheckResult check(const Tableau& tableau, const CheckOptions& options) {
  CheckResult result{.tableau = tableau, .options = options, .warnings = tableau.warnings};
  if (options.order) result.tableau.order = options.order;
  validate(result.tableau);

  const bool has_singles = mark_single_precision(result.tableau);
  const MethodClass of = class_of(result.tableau);
  Diagnosis diagnosis = diagnose_claim(of, result);
  result.order = std::move(diagnosis.found.order);
  result.embedded = std::move(diagnosis.found.embedded);
  // Rounding is judged for each system apart, but the weaker conditions follow from the method's
  // own.
  for (std::size_t k = 0; k < of.further.size(); ++k) {
    OrderResult& further = result.further_orders[k].order;
    if (!of.further[k].is_stricter && further.value < result.order.value) further = result.order;
  }
  // Conditions that hold exactly for rounded numbers do not hold for those that were meant.
  if (tableau.stored_form && tableau.stored_form->single_precision > 0) {
    result.order.exact = false;
  }
  // A designer may choose floats for free parameters, and compute the rest from them.
  result.single_precision =
      has_singles && std::max(result.order.max_residual,
                              result.embedded.value_or(OrderResult()).max_residual) > 1e-13;
  result.node_mismatches = std::move(diagnosis.found.node_mismatches);
  result.order_with_nodes = diagnosis.order_with_nodes;
  result.nodes_are_harmless = diagnosis.nodes_are_harmless;
  result.suspects = std::move(diagnosis.suspects);
  if (diagnosis.exhausted)
    result.warnings.emplace_back("the tableau is too large to try every entry for a typo");
  find_dense_order(result);

  result.tolerance = derived_tolerance(diagnosis.criterion, result.order);
  result.notation = of.notation;
  if (tableau.is_runge_kutta()) {
    examine_runge_kutta(diagnosis.criterion, result);
  } else {
    of.examine(result, rounding_slack(result));
  }
  add_warnings(result);
  return result;
}

const Stability& CheckResult::stability() const {
  static const Stability none;
  return parts.empty() ? none : parts.back().stability;
}

bool CheckResult::passed() const {
  return (claim_met_by || !misses(order, tableau.order)) && zero_stable.value_or(true) &&
         !misses(embedded, tableau.embedded_order) && !misses(dense, tableau.dense_order) &&
         (node_mismatches.empty() || nodes_are_harmless) && suspects.empty() &&
         (!tableau.stored_form ||
          (tableau.stored_form->faults.empty() && tableau.stored_form->cause.empty()));
}

}  // namespace imexlab
