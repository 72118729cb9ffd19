// The order conditions of a family, from the tree recursion that serves numbers too.
#include "family/family.hpp"

#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

double largest_coefficient(const std::vector<Monomial>& terms) {
  double largest = 0;
  for (const Monomial& term : terms)
    largest = std::max(largest, std::abs(term.coefficient.value()));
  return largest;
}

/// Whether two polynomials are multiples of each other, to rounding.
bool are_proportional(const Poly& f, const Poly& g, double tolerance) {
  if (f == g) return true;
  if (tolerance == 0 || f.degree() != g.degree() || std::abs(f.terms() - g.terms()) > 2)
    return false;
  const auto monic = [](const Poly& p) { return p * Poly(1 / p.coefficient(0)); };
  return is_negligible(Function(monic(f) - monic(g)), tolerance);
}

}  // namespace

bool is_negligible(const Function& x, double tolerance) {
  if (x.is_zero() || tolerance == 0) return x.is_zero();
  return largest_coefficient(to_monomials(x.numerator())) <=
         tolerance * largest_coefficient(to_monomials(x.denominator()));
}

void ConditionList::add(int order, std::string formula, const Function& expected,
                        const Function& residual, double weight) {
  if (is_negligible(residual, tolerance_ / weight)) {
    exact_ = exact_ && residual.is_zero();
    return;
  }
  const auto is_known = [&](const Poly& numerator) {
    ring().spend(50.0 * std::ssize(expanded_));
    for (std::size_t k = 0; k < expanded_.size(); ++k) {
      if (!are_proportional(expanded_[k], numerator, tolerance_)) continue;
      result.conditions[k].equivalents.push_back(formula);
      return true;
    }
    return false;
  };
  // Without square roots the numerator is in lowest terms already, which saves factoring it.
  if (!has_surds(residual.numerator()) && is_known(residual.numerator().primitive())) return;
  const std::vector<PolyPower> factors = factors_of(residual);
  std::vector<PolyPower> above;
  Poly numerator = 1;
  for (const PolyPower& factor : factors) {
    if (factor.power > 0) above.push_back(factor);
    for (int k = 0; k < factor.power; ++k) numerator = product_over_surds(numerator, factor.base);
  }
  if (is_known(numerator.primitive())) return;
  result.conditions.push_back(
      {order, std::move(formula), to_formula(expected), to_formula(residual, factors)});
  expanded_.push_back(numerator.primitive());
  numerators.push_back(std::move(above));
}

bool ConditionList::continues_after(int order, int claimed) {
  result.target = order;
  if (!result.conditions.empty()) return order < claimed;
  result.value = order;
  result.exact = exact_;
  return true;
}

ConditionList family_conditions(ConditionSystem& system, const Methods<Function>& methods,
                                double tolerance, int claimed, Entry::Kind on) {
  ConditionValues<Function> weights(system, methods);
  ConditionList list(tolerance);
  int order = 0;
  do {
    if (++order > system.highest) throw BeyondLimit("the order is beyond the limit");
    Conditions conditions;
    system.append(conditions, Layout(methods), on, order);
    for (const Condition& condition : conditions)
      list.add(order, system.formula(condition), weights.target(condition),
               weights.residual(condition), condition.density);
  } while (list.continues_after(order, claimed));
  return list;
}

}  // namespace imexlab::detail
