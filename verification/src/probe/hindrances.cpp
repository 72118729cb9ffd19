// What can make a sound solver look wrong, or a wrong one sound.
#include <fmt/format.h>

#include "imexlab/detail/wording.hpp"
#include "probe/judge.hpp"

namespace imexlab::detail {
namespace {

/// θ, if the first two orders of the claim are those of a step of θ·h. A slip in one weight can
/// mimic that up to (θ − 1)².
std::optional<double> other_length(const MeasuredStep& step) {
  const double theta = step.weights[0];
  if (step.is_small(0, theta - 1)) return std::nullopt;
  for (std::size_t k = 0; k < step.problem.trees_up_to(std::min(2, step.problem.order)); ++k) {
    const ProbeComponent& x = step.problem.components[k];
    const double scaled = std::pow(theta, x.order) / x.density;
    if (step.counts(k) && !step.is_round_off(k, step.weights[k] - scaled) &&
        std::abs(step.weights[k] - scaled) >
            1e-5 * std::abs(scaled) * std::min(1.0, std::pow(theta - 1, 2)))
      return std::nullopt;
  }
  return theta;
}

}  // namespace

/// Round-off grows with the entries of a tableau, which are larger at higher orders.
double MeasuredStep::round_off(std::size_t k) const {
  const ProbeComponent& x = problem.components[k];
  return (is_single ? 1e-6 * std::pow(2, x.order) : 1e-13 * std::pow(3, x.order)) / x.density;
}

bool MeasuredStep::is_small(std::size_t k, double difference) const {
  const double relative = std::abs(difference) * problem.components[k].density;
  if (is_round_off(k, difference)) return true;
  if (options.tolerance) return std::abs(difference) <= *options.tolerance && relative < 0.05;
  return is_single ? std::abs(difference) <= 2e-5 && relative <= 2e-3
                   : std::abs(difference) <= 2e-6 && relative <= 1e-4;
}

bool integrates_counters(const MeasuredStep& step, double error) {
  const auto is_accurate = [&](std::size_t k) {
    return std::abs(step.weights[k] * step.problem.components[k].density - 1) < error;
  };
  return is_accurate(step.problem.trees) && is_accurate(step.problem.trees + 1);
}

/// A message if a stage is evaluated at a time far outside the step; empty otherwise. The scaled
/// time τ = (t − t₀)/h should be the node c. Code that omits t₀ gives τ = c − 10/3, and code that
/// omits h gives 8c/3. A multistep method also evaluates far from the step, but there the first
/// component of the state agrees with τ, so such calls are not reported.
std::string stray_time(const MeasuredStep& step, const std::vector<ProbeCall>& calls) {
  bool times_matter = false;
  for (std::size_t k = 0; k < step.problem.trees; ++k) {
    const int twin = step.problem.components[k].twin;
    times_matter |= twin >= 0 && !step.is_small(k, step.weights[k] - step.weights[twin]);
  }
  for (const ProbeCall& call : calls) {
    const double tau = tau_of(call.t);
    if (times_matter && (tau < -1.5 || tau > 2) &&
        std::abs(tau - step.problem.reduced(call.y)[0]) > 1.2)
      return fmt::format(
          "A stage has the time {}, far from the step, which goes from {} to {}: t or a factor h "
          "is "
          "missing there.",
          brief(call.t, 6), Probe::t0, Probe::t0 + Probe::h);
  }
  return "";
}

std::string hindrance(const MeasuredStep& step) {
  const ProbeProblem& problem = step.problem;
  const Vector<double>& weights = step.weights;
  const std::size_t first_mirror = problem.trees + problem.counters;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    if (!std::isfinite(weights[k]) && (k < problem.trees || k >= first_mirror))
      return fmt::format(
          "component {} of the solution is not finite, though the right-hand side is a polynomial",
          k + 1);
  }
  for (std::size_t k = 0; k < problem.mirrors; ++k) {
    if (step.is_small(k, (weights[k] - weights[first_mirror + k]) / (1 + std::abs(weights[k]))))
      continue;
    return fmt::format(
        "components {} and {} differ only in sign and size, but the step has treated them "
        "unequally. A limiter, a filter or a projection does that, and so does a loop that misses "
        "a component. Switch any limiter off",
        k + 1, first_mirror + k + 1);
  }
  if (const auto theta = other_length(step); theta && step.is_round_off(0, *theta)) {
    return "the solution is still the initial state, as if the step had been rejected. Switch the "
           "error control off, or give it a large absolute tolerance";
  } else if (theta && std::abs(*theta * Probe::h - 1) > 1e-5) {
    return fmt::format(
        "the step had the length {}·h, as if it had been rejected and shortened, or given another "
        "size{}. Fix the size at h = {}, and switch the error control off",
        brief(*theta, 6), problem.order == 1 ? "; or its weights do not sum to 1" : "", Probe::h);
  }
  if (integrates_counters(step, 1e-3))
    return fmt::format(
        "the solver has taken many steps in place of one, which hides its order. Fix the size at h "
        "= {}, and switch the error control off",
        Probe::h);
  return "";
}

/// An unconverged iteration shows as a tree whose weight differs from that of its twin, the same
/// tree with t for its leaves: Newton's method fixes one level of branches per iteration, but t is
/// right from the start. If a tall tree, which is linear, differs too, the stage times are not the
/// row sums, and nothing follows.
std::optional<int> unconverged_order(const MeasuredStep& step) {
  const std::vector<ProbeComponent>& all = step.problem.components;
  std::optional<int> order;
  for (std::size_t k = 0; k < step.problem.trees; ++k) {
    if (all[k].twin < 0 || step.is_small(k, step.weights[k] - step.weights[all[k].twin])) continue;
    if (all[k].is_tall) return std::nullopt;
    order = order.value_or(all[k].order);
  }
  return order;
}

}  // namespace imexlab::detail
