// The order that measured weights have.
#include "identify/trace.hpp"
#include "probe/judge.hpp"

namespace imexlab::detail {

constexpr std::size_t most_failures_named = 12;

/// The order that the weights attain. Above the claimed order, a residual passes as rounding of the
/// coefficients only if it is at most 100 times the largest at the lower orders.
OrderResult order_of(const MeasuredStep& step, const Vector<double>& weights,
                     const OrderRule& rule) {
  OrderResult result{.exact = false};
  const ProbeProblem& problem = step.problem;
  for (int order = 1; order <= rule.highest && order <= std::max(result.value + 1, rule.claimed);
       ++order) {
    double largest = 0;
    double squares = 0;
    int count = 0;
    for (std::size_t k = problem.trees_up_to(order - 1); k < problem.trees_up_to(order); ++k) {
      const ProbeComponent& x = problem.components[k];
      if (!step.counts(k) || !rule.takes(x)) continue;
      const double exact = std::pow(rule.theta, order) / x.density;
      const double residual = std::abs(weights[k] - exact);
      ++count;
      largest = std::max(largest, residual);
      squares += residual * residual;
      const bool may_be_rounding =
          !rule.exactly && (order <= rule.claimed || residual <= 100 * result.max_residual);
      if (may_be_rounding ? step.is_small(k, residual) : step.is_round_off(k, residual)) continue;
      if (++result.failed_count > static_cast<int>(most_failures_named)) continue;
      const auto spelt = [&](double value, double unit) {
        return measured_coefficient(std::fmin(value, 1e30), unit).value;
      };
      result.failed.push_back(
          {order, problem.formula(k),
           rule.theta == 1 ? 1 / Number(static_cast<int>(x.density)) : spelt(exact, 1e-15),
           spelt(std::fmax(weights[k], -1e30), step.is_single ? 1e-7 : 1e-14)});
    }
    if (order != result.value + 1) continue;
    if (result.failed_count > 0) {
      result.error_norm = std::sqrt(squares);
    } else {
      result = {order, false, std::max(result.max_residual, largest), result.conditions + count};
    }
  }
  return result;
}

}  // namespace imexlab::detail
