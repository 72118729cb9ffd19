// From the weights that a step has left to its orders and its verdict.
#include "probe/judge.hpp"

#include <fmt/format.h>

#include "identify/trace.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace detail {
namespace {

constexpr std::size_t most_failures_named = 12;

/// Whether all are floats, and some too long to be so by chance.
bool are_floats(const Vector<double>& y) {
  const auto is_long = [](double x) {
    return x != 0 && std::fmod(std::ldexp(x, 18 - std::ilogb(x)), 1) != 0;
  };
  return std::ranges::all_of(y, [](double x) { return static_cast<float>(x) == x; }) &&
         std::ranges::any_of(y, is_long);
}

/// Which conditions are asked for, and how they are judged.
struct OrderRule {
  int claimed = 0;
  int highest = 0;
  double theta = 1;      ///< the part of the step
  bool exactly = false;  ///< a small residual is known not to be rounding
  std::function<bool(const ProbeComponent&)> takes = [](const ProbeComponent&) { return true; };
};

/// Above the claim, a small residual passes only if the lower orders have some of its size.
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

class StepJudge {
 public:
  StepJudge(const ProbeOutput& output, const ProbeOptions& options)
      : output_(output),
        problem_(output.state.problem),
        options_(options),
        step_{problem_, options, reduced(output.y), are_floats(output.y)},
        result_{problem_.order, options} {}

  ProbeResult run() {
    result_.undecided = hindrance(step_);
    if (!result_.undecided.empty()) return result_;
    const int unconverged = options_.autonomous ? 0 : unconverged_order(step_).value_or(0);
    find_orders(false);
    // A wrong time shows where t is, and an iteration that was stopped where y is.
    if (unconverged > result_.autonomous_order.value &&
        result_.order.value >= std::min(result_.autonomous_order.value, unconverged - 1))
      highest_ = unconverged - 1;
    read_calls();
    compare_with_schemes();
    const bool is_explained = result_.tableau || !result_.faults.empty() || known_.is_exact;
    if (!is_explained && highest_ < problem_.order) {
      result_.undecided = fmt::format(
          "from order {} on, the stage equations seem not to have been solved, as with a loose "
          "tolerance of Newton's method. Tighten it, and allow {} iterations",
          highest_ + 1, problem_.highest);
      return result_;
    }
    find_orders(has_small_slip());
    if (!is_explained && !known_.is_same) doubt_small_residuals();
    judge_orders();
    judge_extras();
    return result_;
  }

 private:
  [[nodiscard]] Vector<double> reduced(const Vector<double>& y) const {
    require(y.size() == problem_.components.size(),
            "the solution has {} components, but the probe has {}", y.size(),
            problem_.components.size());
    return problem_.reduced(y);
  }

  void find_orders(bool exactly) {
    const auto of = [&](std::function<bool(const ProbeComponent&)> takes) {
      return order_of(
          step_, step_.weights,
          {problem_.order, std::max(highest_, problem_.order), 1, exactly, std::move(takes)});
    };
    result_.order = of(OrderRule{}.takes);
    result_.autonomous_order = of([](const ProbeComponent& x) { return !x.is_timed; });
    if (problem_.parts == 1) return;
    result_.explicit_order = of([](const ProbeComponent& x) { return x.parts == 1; });
    result_.implicit_order = of([](const ProbeComponent& x) { return x.parts == 2; });
    result_.coupling_order = of([](const ProbeComponent& x) { return x.parts == 3; });
  }

  /// The first order that holds only to some digits; 0 if all hold to round-off.
  [[nodiscard]] int first_inexact_order() const {
    const int exact = order_of(step_, step_.weights, {problem_.order, highest_, 1, true}).value;
    return exact < std::min(result_.order.value, problem_.order) ? exact + 1 : 0;
  }

  void read_calls() {
    CalledMethod called = method_in_calls(step_, output_.state.calls, highest_);
    if (!called.fault.empty()) result_.faults.push_back("In its calls, " + called.fault + ".");
    if (called.tableau)
      result_.tableau = check(*called.tableau, {problem_.order, options_.tolerance});
  }

  void compare_with_schemes() {
    const std::optional<Tableau> called =
        result_.tableau ? std::optional(result_.tableau->tableau) : std::nullopt;
    const bool may_have_a_slip = result_.order.value < problem_.order || first_inexact_order() > 0;
    // All schemes of an order agree up to it.
    const bool is_telling = result_.order.value < highest_;
    if (is_telling)
      known_ = resemblance(step_, known_schemes(problem_), highest_, may_have_a_slip, called);
    if (const auto& expected = options_.expected) {
      require(expected->is_pair() == (problem_.parts == 2),
              "the expected scheme is {}, and the probe is {}for one",
              expected->is_pair() ? "a pair" : "no pair", expected->is_pair() ? "not " : "");
      const Resemblance own = resemblance(step_, {*expected}, highest_, true, called);
      if (own.is_same && !is_telling)
        result_.undecided = fmt::format(
            "the step meets all conditions that could be examined, up to order {}, so it cannot be "
            "told from other schemes of that order. Make the probe for the order of {}, and solve "
            "its stages to round-off",
            highest_, expected->name);
      if (!own.is_same)
        result_.faults.push_back(fmt::format("It is not {}{}.", expected->name,
                                             known_.is_same ? ", but " + known_.scheme->name : ""));
      if (own.scheme && (own.is_same || !known_.is_same)) known_ = own;
    }
    result_.nearest = known_.scheme;
    result_.is_nearest = known_.is_same;
    result_.suspects = known_.suspects;
    if (!known_.scheme && result_.tableau && !result_.tableau->passed())
      result_.suspects = result_.tableau->suspects;
  }

  /// One value explains the residuals, where rounding would spread them over all. But a constant
  /// that has merely been given fewer digits is rounded.
  [[nodiscard]] bool has_small_slip() {
    if (first_inexact_order() == 0 || result_.suspects.empty()) return false;
    const Suspect& first = result_.suspects[0];
    const Coefficient written(first.written.c_str());
    const double move = std::abs((written.value - first.suggestion.value).value());
    const bool is_rounded =
        move <= std::max(2 * written.uncertainty, options_.tolerance.value_or(0)) ||
        static_cast<float>(first.suggestion.value.value()) ==
            static_cast<float>(written.value.value());
    if (is_rounded && result_.order.value >= problem_.order && result_.faults.empty()) {
      result_.suspects.clear();
      known_.is_same = result_.is_nearest = result_.nearest.has_value();
    }
    return !is_rounded;
  }

  /// Rounded coefficients show in the first conditions.
  void doubt_small_residuals() {
    const int order = first_inexact_order();
    if (order <= 3 || step_.is_single || options_.tolerance || result_.order.value < problem_.order)
      return;
    const double below = order_of(step_, step_.weights, {order - 1, order - 1}).max_residual;
    if (result_.order.max_residual > 1e4 * std::max(below, 1e-14))
      result_.undecided = fmt::format(
          "the conditions hold to round-off up to order {}, but then only to {}. That may be a "
          "loose tolerance of Newton's method, several steps in place of one, or a slip in a late "
          "digit; --tol accepts it",
          order - 1, brief(result_.order.max_residual, 2));
  }

  void judge_orders() {
    const OrderResult& order = result_.order;
    const int autonomous = result_.autonomous_order.value;
    std::vector<std::string>& faults = result_.faults;
    if (order.value < problem_.order) {
      const std::string failure = describe(order.failed.at(0));
      faults.insert(
          faults.begin(),
          autonomous > order.value
              ? fmt::format("The order is {} where the right-hand side depends on time, and {} "
                            "where it does not: {}. A stage time is wrong{}.",
                            order.value, autonomous, failure,
                            result_.tableau ? "" : ", or a term in ∂f/∂t")
              : fmt::format("The order is {}, not {}: {}.", order.value, problem_.order, failure));
      if (std::abs(step_.weights[0] * Probe::h - 1) < 1e-5)
        faults.emplace_back("The step has the length 1, so a factor h is missing.");
      if (!result_.tableau && !known_.scheme && faults.size() == 1 && autonomous == order.value)
        result_.warnings.emplace_back(
            "an iteration for the stages that is stopped early lowers the order too; if the solver "
            "has one, tighten its tolerance");
    }
    if (!faults.empty() && !result_.suspects.empty())
      faults.push_back(result_.nearest
                           ? fmt::format("It differs from {}. {}", result_.nearest->name,
                                         typo_line(result_.suspects))
                           : typo_line(result_.suspects));
    if (step_.is_single) {
      result_.reservations.emplace_back(
          "the solver has single precision, which hides any slip below about 1e-5");
    } else if (first_inexact_order() > 0) {
      result_.reservations.push_back(
          fmt::format("the conditions hold to {} only, {}", brief(order.max_residual, 2),
                      known_.is_same || result_.tableau
                          ? "as its coefficients are rounded"
                          : "and rounded coefficients, Newton's tolerance and a slip in a late "
                            "digit cannot be told apart at that size"));
    }
  }

  void judge_extras() {
    const auto judge = [&](const char* what, const std::optional<OrderResult>& order,
                           const std::optional<int>& claimed) {
      require(order || !claimed, "an order is claimed for the {}, but none was given", what);
      require(claimed.value_or(1) <= problem_.highest,
              "the order {} of the {} is beyond this probe", claimed.value_or(1), what);
      if (order && order->value < claimed.value_or(1) && !order->failed.empty())
        result_.faults.push_back(fmt::format("The order of the {} is {}{}: {}.", what, order->value,
                                             claimed ? fmt::format(", not {}", *claimed) : "",
                                             describe(order->failed[0])));
    };
    Vector<double> embedded = output_.extras.embedded;
    if (embedded.empty() && !output_.extras.error.empty()) {
      require(output_.extras.error.size() == output_.y.size(),
              "the error has {} components, but the probe has {}", output_.extras.error.size(),
              output_.y.size());
      add_scaled(embedded = output_.y, -1.0, output_.extras.error);
    }
    if (!embedded.empty())
      result_.embedded =
          order_of(step_, reduced(embedded), {options_.embedded_order.value_or(1), highest_});
    if (embedded == output_.y)
      result_.warnings.emplace_back(
          "the embedded solution is the solution itself, so it estimates no error");
    for (const auto& [t, y] : output_.extras.dense) {
      require(tau_of(t) > 0.05 && tau_of(t) < 0.95,
              "dense output at t = {} says nothing of its order; take a time well within the step, "
              "such as t0 + 0.3·h",
              t);
      OrderResult order =
          order_of(step_, reduced(y), {options_.dense_order.value_or(1), highest_, tau_of(t)});
      if (!result_.dense || order.value < result_.dense->value) result_.dense = std::move(order);
    }
    if (output_.extras.dense.size() == 1 &&
        std::abs(tau_of(output_.extras.dense[0].first) - 0.5) < 1e-6)
      result_.warnings.emplace_back(
          "dense output often gains an order in the middle of the step; take another time too");
    judge("embedded solution", result_.embedded, options_.embedded_order);
    judge("dense output", result_.dense, options_.dense_order);
  }

  const ProbeOutput& output_;
  const ProbeProblem& problem_;
  const ProbeOptions& options_;
  MeasuredStep step_;
  ProbeResult result_;
  int highest_ = problem_.highest;  ///< the order up to which the weights are the method's own
  Resemblance known_;
};

}  // namespace

ProbeResult judge_step(const ProbeOutput& output, const ProbeOptions& options) {
  require(options.tolerance.value_or(0) >= 0 && options.tolerance.value_or(0) < 1,
          "the tolerance {} is not in [0, 1)", options.tolerance.value_or(0));
  return StepJudge(output, options).run();
}

Headline headline(const ProbeResult& r) {
  using enum Headline::Level;
  if (!r.undecided.empty()) return {"No verdict: " + r.undecided + ".", with_care};
  if (!r.passed()) return {"Do not use this as it stands.", do_not_use};
  std::string order =
      fmt::format("order {}{}", r.order.value, r.order.error_norm ? "" : " or more");
  if (r.options.autonomous) order += " where the right-hand side does not depend on time";
  const std::string scheme = r.is_nearest ? " It is " + r.nearest->name + "." : "";
  if (r.reservations.empty()) return {"Sound: " + order + ", to round-off." + scheme, sound};
  return {
      fmt::format("Use with care: {}, but {}.{}", order, join(r.reservations, ", and "), scheme),
      with_care};
}

}  // namespace detail

std::string ProbeResult::explain() const {
  std::vector<std::string> lines = undecided.empty() ? faults : std::vector<std::string>{};
  lines.insert(lines.begin(), detail::headline(*this).text);
  return detail::join(lines, " ");
}

ProbeResult Probe::judge(const State& y, const ProbeOptions& options, const ProbeExtras& extras) {
  return detail::judge_step({{state_->problem, std::exchange(state_->calls, {})}, y, extras},
                            options);
}

ProbeResult probe(const ExplicitStep& step, int order, const ProbeOptions& options) {
  detail::require(static_cast<bool>(step), "there is no step");
  Probe problem(order);
  return problem.judge(step([&](double t, const auto& y) { return problem.f(t, y); }, Probe::t0,
                            problem.initial(), Probe::h),
                       options);
}

ProbeResult probe(const ImexStep& step, int order, const ProbeOptions& options) {
  detail::require(static_cast<bool>(step), "there is no step");
  Probe problem(order, true);
  return problem.judge(
      step([&](double t, const auto& y) { return problem.f(t, y); },
           [&](double t, const auto& y) { return problem.g(t, y); },
           [&](double t, double w, const auto& r) { return problem.solve(t, w, r); }, Probe::t0,
           problem.initial(), Probe::h),
      options);
}

}  // namespace imexlab
