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

/// Whether all values are exact in single precision, and some have too many bits for that to be
/// chance.
bool are_floats(const Vector<double>& y) {
  const auto is_long = [](double x) {
    return x != 0 && std::fmod(std::ldexp(x, 18 - std::ilogb(x)), 1) != 0;
  };
  return std::ranges::all_of(y, [](double x) { return static_cast<float>(x) == x; }) &&
         std::ranges::any_of(y, is_long);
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
    // A wrong stage time spoils the trees with a leaf for t, whereas an unconverged iteration
    // spoils those with a leaf for y.
    if (unconverged > result_.autonomous_order.value &&
        result_.order.value >= std::min(result_.autonomous_order.value, unconverged - 1))
      highest_ = unconverged - 1;
    step_.reach = std::max(result_.order.error_norm.value_or(INFINITY) / 100,
                           100 * result_.order.max_residual);
    read_calls();
    compare_with_schemes();
    const bool is_explained = result_.tableau || !result_.faults.empty() || known_.is_exact;
    if (!is_explained && highest_ < problem_.order) {
      result_.undecided = unsolved_stages();
      return result_;
    }
    find_orders(has_small_slip());
    if (!is_explained && !known_.is_same) doubt_small_residuals();
    judge_orders();
    judge_embedding();
    judge_dense_output();
    if (result_.faults.empty()) result_.suspects.clear();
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
    if (std::string fault = stray_time(step_, output_.state.calls);
        !fault.empty() && !options_.autonomous)
      result_.faults.push_back(std::move(fault));
    if (called.tableau)
      result_.tableau = check(*called.tableau, {problem_.order, options_.tolerance});
  }

  void compare_with_schemes() {
    const std::optional<Tableau> called =
        result_.tableau ? std::optional(result_.tableau->tableau) : std::nullopt;
    const bool may_have_a_slip = result_.order.value < problem_.order || first_inexact_order() > 0;
    // All schemes of order p have the same weights up to order p, so only higher trees identify
    // one.
    const bool is_telling = result_.order.value < highest_;
    if (is_telling)
      known_ = resemblance(step_, known_schemes(problem_), highest_, may_have_a_slip, called);
    if (const auto& expected = options_.expected) {
      require_runge_kutta(*expected, "--expect");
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
      is_unexpected_ = !own.is_same;
      if (own.scheme && (own.is_same || !known_.is_same)) {
        known_ = own;
      } else {
        result_.faults.push_back(fmt::format("It is not {}{}.", expected->name,
                                             known_.is_same ? ", but " + known_.scheme->name : ""));
      }
    }
    result_.nearest = known_.scheme;
    result_.is_nearest = known_.is_same;
    result_.suspects = known_.suspects;
    if (!known_.scheme && result_.tableau && !result_.tableau->passed())
      result_.suspects = result_.tableau->suspects;
  }

  /// One value explains the residuals, where rounding would spread them over all. But a constant
  /// that has merely been given fewer digits is rounded.
  [[nodiscard]] bool has_small_slip() const {
    return first_inexact_order() > 0 && !result_.suspects.empty() &&
           !is_rounding(result_.suspects[0], options_);
  }

  /// Rounded coefficients would already show at low orders. If small residuals first appear at a
  /// higher order, rounding may not be their cause, and the verdict may be left undecided.
  void doubt_small_residuals() {
    const int order = first_inexact_order();
    if (order <= 2 || step_.is_single || result_.order.value < problem_.order) return;
    const double below = order_of(step_, step_.weights, {order - 1, order - 1}).max_residual;
    const bool has_substeps = integrates_counters(step_, 0.5);
    if (has_substeps || (order > 3 && !options_.tolerance &&
                         result_.order.max_residual > 1e4 * std::max(below, 1e-14)))
      result_.undecided =
          fmt::format("the conditions hold to round-off up to order {}, but then only to {}. {}",
                      order - 1, brief(result_.order.max_residual, 2),
                      has_substeps ? "The solver seems to have taken several steps in place of one"
                                   : "That may be a loose tolerance of Newton's method, several "
                                     "steps in place of one, or a slip in a "
                                     "late digit");
  }

  void judge_orders() {
    const OrderResult& order = result_.order;
    const int autonomous = result_.autonomous_order.value;
    std::vector<std::string>& faults = result_.faults;
    if (order.value < problem_.order) {
      const std::string failure = describe(order.failed.at(0));
      faults.push_back(
          autonomous > order.value
              ? fmt::format("The order is {} where the right-hand side depends on time, and {} "
                            "where it does not: {}. A stage time is wrong{}.",
                            order.value, autonomous, failure,
                            result_.tableau ? "" : ", or a term in ∂f/∂t")
              : fmt::format("The order is {}, not {}: {}.", order.value, problem_.order, failure));
      if (std::abs(step_.weights[0] * Probe::h - 1) < 1e-5)
        faults.emplace_back("The step has the length 1, so a factor h is missing.");
      if (order.value == 0 && !known_.is_exact)
        result_.warnings.emplace_back(
            "an exponential method or a W-method fails in this way too, unless its matrix is the "
            "exact Jacobian or zero");
      if (order.value > 0 && !known_.scheme && faults.size() == 1)
        result_.warnings.emplace_back(
            "an iteration for the stages that is stopped early lowers the order too; if the solver "
            "has one, tighten its tolerance");
    }
    if ((is_unexpected_ || !faults.empty()) && !result_.suspects.empty())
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
                          ? "as with rounded coefficients or a part in single precision"
                          : "and round-off, rounded coefficients, Newton's tolerance and a slip in "
                            "a late digit cannot be told apart at that size"));
    }
  }

  /// Of an embedded solution, or of dense output at the part θ of the step.
  OrderResult judge_extra(const std::string& what, const Vector<double>& y,
                          const std::optional<int>& claimed, double theta) {
    require(claimed.value_or(1) <= problem_.highest, "the order {} of the {} is beyond this probe",
            claimed.value_or(1), what);
    const Vector<double> weights = reduced(y);

    if (!std::ranges::all_of(std::span(weights).first(problem_.trees),
                             [](double x) { return std::isfinite(x); })) {
      result_.faults.push_back(fmt::format("The {} is not finite.", what));
      return {.exact = false, .error_norm = 1};
    }
    OrderResult order = order_of(step_, weights, {claimed.value_or(1), highest_, theta});
    if (order.value >= claimed.value_or(1)) {
      if (result_.reservations.empty() &&
          order_of(step_, weights, {order.value, order.value, theta, true}).value < order.value)
        result_.reservations.push_back(fmt::format("the conditions on the {} hold to {} only", what,
                                                   brief(order.max_residual, 2)));
    } else if (!order.failed.empty()) {
      result_.faults.push_back(fmt::format("The order of the {} is {}{}: {}.", what, order.value,
                                           claimed ? fmt::format(", not {}", *claimed) : "",
                                           describe(order.failed[0])));
    } else if (result_.faults.empty()) {
      result_.undecided = unsolved_stages();
    }
    return order;
  }

  void judge_embedding() {
    Vector<double> embedded = output_.extras.embedded;
    if (embedded.empty() && !output_.extras.error.empty()) {
      require(output_.extras.error.size() == output_.y.size(),
              "the error has {} components, but the probe has {}", output_.extras.error.size(),
              output_.y.size());
      add_scaled(embedded = output_.y, -1.0, output_.extras.error);
    }
    require(!embedded.empty() || !options_.embedded_order,
            "an order is claimed for the embedded solution, but none was given");
    if (embedded.empty()) return;
    result_.embedded = judge_extra("embedded solution", embedded, options_.embedded_order, 1);
    if (embedded == output_.y)
      result_.faults.emplace_back(
          "The embedded solution is the solution itself, so it estimates no error.");
  }

  void judge_dense_output() {
    const auto& dense = output_.extras.dense;
    require(!dense.empty() || !options_.dense_order,
            "an order is claimed for the dense output, but none was given");
    const std::size_t faults = result_.faults.size();
    for (const auto& [t, y] : dense) {
      require(tau_of(t) > 0.05 && tau_of(t) < 0.95,
              "dense output at t = {} says nothing of its order; take a time well within the step, "
              "such as t0 + 0.3·h",
              t);
      if (result_.faults.size() > faults) continue;
      OrderResult order = judge_extra("dense output", y, options_.dense_order, tau_of(t));
      if (!result_.dense || order.value < result_.dense->value) result_.dense = std::move(order);
    }
    if (dense.size() == 1 && std::abs(tau_of(dense[0].first) - 0.5) < 1e-6)
      result_.warnings.emplace_back(
          "dense output often gains an order in the middle of the step; take another time too");
  }

  [[nodiscard]] std::string unsolved_stages() const {
    return fmt::format(
        "from order {} on, the stage equations seem not to have been solved, as with a loose "
        "tolerance of Newton's method. Tighten it, and allow {} iterations",
        highest_ + 1, problem_.highest);
  }

  const ProbeOutput& output_;
  const ProbeProblem& problem_;
  const ProbeOptions& options_;
  MeasuredStep step_;
  ProbeResult result_;
  int highest_ = problem_.highest;  ///< the order up to which the weights are the method's own
  Resemblance known_;
  bool is_unexpected_ = false;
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
