// R(z) of a family, and the values of its one parameter at which it is A-stable. R = P/Q is
// A-stable if it has no pole in the left half-plane and E(y²) = |Q(iy)|² − |P(iy)|² is never
// negative (Hairer and Wanner II, section IV.3). That can change only where roots of E meet or pass
// through 0 or ∞, where a pole passes through ∞, or where it crosses the imaginary axis together
// with a zero. Those values are found exactly. Then each of them, and one between each two, is
// tested as a scheme is.
#include "check/analysis.hpp"
#include "check/stiff/resolvent.hpp"
#include "family/algebra/real_solutions.hpp"
#include "family/family.hpp"

namespace imexlab::detail {
namespace {

/// |p(iy)|², with z standing for −y².
Poly squared_modulus(const Poly& p) {
  const int z = ring().z();
  const auto even = product_over_surds(p, p.substituted(z, 0 - Poly::variable(z))).coefficients(z);
  Poly result;
  for (int k = 0; k < std::ssize(even); k += 2)
    result = result + even[k] * Poly::variable(z, k / 2);
  return result;
}

std::vector<Poly> critical_polynomials(const Function& R) {
  const int z = ring().z();
  const RationalFormula factored = to_formula(R);
  Poly P = to_poly(factored.scale);
  Poly Q = 1;
  std::vector<Poly> zeros;
  std::vector<Poly> poles;
  for (const PolyPower& factor : factors_of(R)) {
    Poly& side = factor.power > 0 ? P : Q;
    for (int k = 0; k < std::abs(factor.power); ++k) side = product_over_surds(side, factor.base);
    (factor.power > 0 ? zeros : poles).push_back(factor.base);
  }
  std::vector<Poly> critical = projection({squared_modulus(Q) - squared_modulus(P)}, z);
  critical.push_back(P.coefficients(z).back());  // where R(∞) vanishes
  for (const Poly& q : poles) {
    critical.insert(critical.end(), {q.coefficients(z).front(), q.coefficients(z).back()});
    for (const Poly& p : zeros) {
      if (p.degree(z) > 0 && q.degree(z) > 0)
        critical.push_back(product_over_surds(resultant(p, q, z), 1));
    }
  }
  return critical;
}

/// `holds` is for the gap before the first root, that root, the next gap, and so on.
std::vector<ParameterInterval> intervals_where(const std::vector<bool>& holds,
                                               const std::vector<RealRoot>& roots) {
  std::vector<ParameterInterval> intervals;
  for (std::size_t k = 0; k < holds.size(); ++k) {
    if (!holds[k]) continue;
    if (k == 0 || !holds[k - 1]) {
      intervals.push_back({.includes_from = k % 2 == 1});
      if (k > 0) intervals.back().from = roots[(k - 1) / 2].described();
    }
    if (k + 1 < holds.size() && !holds[k + 1]) {
      intervals.back().to = roots[k / 2].described();
      intervals.back().includes_to = k % 2 == 1;
    }
  }
  return intervals;
}

}  // namespace

Function family_stability_function(const Method<Function>& method, double tolerance) {
  const Method<Function> used = used_stages(method);
  const Function z(Poly::variable(ring().z()));
  const Vector<Function> ones(used.b.size(), 1);
  const Function R = 1 + z * dot(used.b, Resolvent<Function>(used.A, -z)(ones));
  // Rounding leaves a trace of the powers that a method is built to cancel.
  Poly P = R.numerator();
  const Function leading(R.denominator().coefficients(ring().z()).back());
  for (int n = 0; (n = P.degree(ring().z())) >= std::max(R.denominator().degree(ring().z()), 1);) {
    const Poly top = P.coefficients(ring().z()).back();
    if (R.denominator().degree(ring().z()) == 0 ||
        !is_negligible(Function(top) / leading, tolerance))
      break;
    P = P - top * Poly::variable(ring().z(), n);
  }
  return P == R.numerator() ? R : Function(P) / Function(R.denominator());
}

std::optional<Function> value_at_infinity(const Function& R) {
  const std::vector<Poly> P = R.numerator().coefficients(ring().z());
  const std::vector<Poly> Q = R.denominator().coefficients(ring().z());
  if (P.size() > Q.size()) return std::nullopt;
  return P.size() < Q.size() ? 0 : Function(P.back()) / Function(Q.back());
}

void find_stable_intervals(const SymbolicTableau& family, const Function& R, FamilyResult& result) {
  std::vector<Poly> critical = critical_polynomials(R);
  for (const auto& pole : family.poles) critical.push_back(pole.first);
  const std::vector<RealRoot> roots = real_roots_of_norms(critical, 0);
  const std::vector<Rational> samples = samples_around(roots);

  const Method<Function>& method = family.methods.back();
  const bool rounded = !result.order.exact || !(R - family_stability_function(method, 0)).is_zero();
  const double slack = std::max(rounded ? result.tolerance : 0, least_slack);
  std::vector<bool> a_stable;
  std::vector<bool> l_stable;
  for (std::size_t k = 0; k < roots.size() + samples.size(); ++k) {
    const RealRoot* root = k % 2 == 1 ? &roots[k / 2] : nullptr;
    const auto is_pole = [&](const auto& pole) { return vanishes_at(pole.first, {root}); };
    Stability stability;
    if (root == nullptr || std::none_of(family.poles.begin(), family.poles.end(), is_pole)) {
      ring().spend(stability_work(method.b.size()));
      const Number value = root != nullptr ? root->value() : exact(samples[k / 2]);
      const Method<Number> member = member_at({result.parts.back()}, {value})[0];
      stability = find_stability(stability_function(method_as<Real>(member), slack), 0, slack);
    }
    a_stable.push_back(stability.a_stable);
    // Within a gap R(∞) can be small, but is zero only if it is so throughout.
    const auto& at_infinity = result.stability->at_infinity;
    l_stable.push_back(root != nullptr
                           ? stability.l_stable
                           : stability.a_stable && at_infinity && at_infinity->is_zero());
  }
  std::vector<ParameterInterval> intervals = intervals_where(a_stable, roots);
  result.stability->l_stable = intervals_where(l_stable, roots);
  result.stability->a_stable = std::move(intervals);
}

}  // namespace imexlab::detail
