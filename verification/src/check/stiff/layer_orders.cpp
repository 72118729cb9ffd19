#include "check/stiff/layer_orders.hpp"

#include <fmt/format.h>

#include "check/analysis.hpp"
#include "check/stiff/error_vectors.hpp"
#include "conditions/algebra/polynomial.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// How large a layer's remainder is when R(−z)ⁿ fails to damp it. A layer of size εᵐ leaves an
/// error of order m times the value.
enum class Damping {
  weak = 1,     ///< |R(−z)| = 1 at a finite z, or tends to 1 faster than 1/z does to 0
  fading = 2,   ///< |R(−z)| ≈ 1 − k/z, so layers last to the end only if ε < Δt²
  complete = 0  ///< nothing is left
};

Damping damping_of(const Method<Real>& method, const Stability& stability, double tolerance) {
  const double margin = std::max(tolerance, 1e-14);
  const bool at_infinity = std::abs(stability.at_infinity) < 1 - margin;
  // By the maximum principle, an A-stable R stays inside the unit disc, and leaves it transversely.
  if (stability.a_stable) return at_infinity ? Damping::complete : Damping::fading;
  const auto [P, Q] = stability_function(method, tolerance);
  const Real bound = 1 - Real(2 * margin);
  const std::vector<Interval> undamped = negative_intervals(
      {reflected(difference(bound, Q, P)), reflected(difference(bound, Q, product(P, {-1})))});
  // One interval starts at z = 0, where the step resolves the layer.
  if (std::ssize(undamped) > (at_infinity ? 1 : 2)) return Damping::weak;
  if (at_infinity) return Damping::complete;
  const std::size_t n = Q.size() - 1;
  return n > 0 && P.size() > n && abs(P[n - 1] / P[n] - Q[n - 1] / Q[n]) > 100 * margin
             ? Damping::fading
             : Damping::weak;
}

/// The first of `count` conditions that fails, with its largest value; or `count`.
std::pair<int, std::string> first_failure(const Methods<Real>& pair, int count, double tolerance) {
  std::vector<LayerTerms<Real>> layers;
  for (std::size_t n = 0; n < stiffness_points.size() && count > 0; ++n)
    layers.emplace_back(pair, stiffness_points[n]);
  for (int k = 0; k < count; ++k) {
    Vector<double> values;
    for (const LayerTerms<Real>& layer : layers) values.push_back(to_double(layer.residual(k)));
    const auto largest = std::ranges::max_element(values, {}, [](double x) { return std::abs(x); });
    if (std::abs(*largest) <= tolerance) continue;
    return {k,
            fmt::format("{}, which is {} at Δt/ε = {} instead of 0", layer_conditions[k].formula,
                        brief(*largest, 3), brief(stiffness_points[largest - values.begin()], 4))};
  }
  return {count, ""};
}

/// Each S is a ratio of polynomials in z of degree s at most, so enough points prove an identity.
bool layer_conditions_are_exact(const Methods<Number>& pair, int count) {
  const int s = static_cast<int>(pair[0].b.size());
  const int degree = count == 0 ? -1 : s * layer_conditions[count - 1].resolvents + s;
  if (degree * s * s > 100'000) return false;
  for (int z = 0; z <= degree; ++z) {
    const LayerTerms<Number> layer(pair, z);
    for (int k = 0; k < count; ++k) {
      if (!Tolerance{0, true}.accepts(layer.residual(k))) return false;
    }
  }
  return true;
}

int layer_order(int conditions_met, LayerRate rate) {
  int order = highest_layer_order;
  while (layer_condition_count(order, rate) > conditions_met) --order;
  return order;
}

}  // namespace

void find_orders_through_layer(const Methods<Number>& pair, const CheckResult& result,
                               UniformOrder& order) {
  const double tolerance = rounding_slack(result);
  const Methods<Real> reals = methods_as<Real>(pair);
  const Damping damping = damping_of(reals[1], result.stability(), tolerance);
  const auto [met, failure] =
      first_failure(reals, layer_condition_count(order.state, LayerRate::of_layer), tolerance);
  // From a layer of size εᵐ.
  const auto from = [&, met = met](int m, LayerRate rate) {
    const int kept = std::min(order.state, m + layer_order(met, rate));
    return damping == Damping::complete ? kept : std::min(kept, m * static_cast<int>(damping));
  };
  order.constant_rate = {from(2, LayerRate::constant), from(1, LayerRate::constant)};
  order.varying_rate = {from(2, LayerRate::of_flow), from(1, LayerRate::of_flow)};
  if (damping == Damping::complete) {
    order.constant_rate.any_data = from(0, LayerRate::constant);
    order.varying_rate.any_data = from(0, LayerRate::of_layer);
  }
  order.exact = order.exact && layer_conditions_are_exact(pair, layer_conditions_behind(order));

  if (damping != Damping::complete) {
    order.layer_limited_by = std::abs(result.stability().at_infinity) > 0.999
                                 ? "|R(∞)| = 1, which does not damp the layer"
                                 : "|R(z)| = 1 at a z < 0, which does not damp the layer";
  } else if (order.varying_rate.any_data < order.state) {
    order.layer_limited_by =
        failure.empty() ? "the conditions that are known, which end at order 3" : failure;
  }
}

int layer_conditions_behind(const UniformOrder& order) {
  const OrdersThroughLayer& constant = order.constant_rate;
  const OrdersThroughLayer& varying = order.varying_rate;
  return std::max({layer_condition_count(constant.any_data.value_or(0), LayerRate::constant),
                   layer_condition_count(constant.chapman_enskog - 2, LayerRate::constant),
                   layer_condition_count(varying.maxwellian - 1, LayerRate::of_flow),
                   layer_condition_count(varying.any_data.value_or(0), LayerRate::of_layer)});
}

}  // namespace imexlab::detail
