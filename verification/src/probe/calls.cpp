// The tableau from the calls of the right-hand side. The slopes of the probe are independent
// vectors, so each stage is one combination of the old state and of those before it.
#include "conditions/algebra/least_squares.hpp"
#include "identify/trace.hpp"
#include "probe/judge.hpp"

namespace imexlab::detail {
namespace {

/// Weights that the calls fix no better than this say too little.
constexpr double coarsest_weight = 1e-9;

/// A basis that grows call by call. Its vectors are in units of the initial state.
class CallBasis {
 public:
  explicit CallBasis(std::size_t size)
      : columns_{Vector<double>(size, 1)}, inverse_(pseudo_inverse(columns_)) {}

  /// The weights of the columns, if the vector is a combination of them.
  [[nodiscard]] std::optional<Combination> combination(const Vector<double>& x) {
    Combination weights(columns_.size());
    Vector<double> rest = x;
    for (int round = 0; round < 3; ++round) {
      const Vector<double> more = inverse_ * rest;
      for (std::size_t m = 0; m < more.size(); ++m) add_scaled(rest, -more[m], columns_[m]);
      add_scaled(weights, 1.0, more);
    }
    double size = max_norm(x);
    for (std::size_t m = 0; m < weights.size(); ++m)
      size += std::abs(weights[m]) * max_norm(columns_[m]);
    if (!(max_norm(rest) <= 1e-14 * size)) return std::nullopt;
    for (const Vector<double>& row : inverse_)
      unit = std::max(unit, 2e-16 * size * std::sqrt(dot(row, row)));
    return weights;
  }

  /// Returns whether it is independent of the others.
  bool add(Vector<double> column) {
    columns_.push_back(std::move(column));
    Matrix<double> inverse = pseudo_inverse(columns_);
    if (max_norm(inverse.back()) == 0) return columns_.pop_back(), false;
    inverse_ = std::move(inverse);
    return true;
  }

  double unit = 1e-15;  ///< the error of the weights so far

 private:
  Matrix<double> columns_;
  Matrix<double> inverse_;
};

/// An iterate of Newton's method, or a call for a difference quotient, is no such combination.
std::optional<LinearStep> linear_step(const MeasuredStep& step, const std::vector<ProbeCall>& calls,
                                      double& unit) {
  const std::vector<ProbeComponent>& all = step.problem.components;
  const std::size_t size = calls[0].y.size();
  const auto as_state = [&](Vector<double> u) {
    u.resize(size);
    for (std::size_t k = 0; k < size; ++k) u[k] = 1 + u[k] / all[k].start;
    return u;
  };
  CallBasis basis(size);
  LinearStep linear;
  for (const ProbeCall& call : calls) {
    const Vector<double> u = step.problem.reduced(call.y);
    const double tau = tau_of(call.t);
    Vector<double> slope(size);
    for (std::size_t k = 0; k < size; ++k)
      slope[k] = all[k].part == call.part ? step.problem.slope(k, tau, u) / all[k].start : 0;
    std::optional<Combination> argument = basis.combination(as_state(u));
    CallBasis wider = basis;
    if (!wider.add(std::move(slope))) continue;
    // The explicit term of a pair is never solved for.
    if (!argument && call.part + 1 == step.problem.parts) argument = wider.combination(as_state(u));
    if (!argument) continue;
    basis = std::move(wider);
    argument->resize(linear.calls.size() + 2);
    linear.calls.push_back({call.part == 1, tau, std::move(*argument)});
  }
  const std::optional<Combination> result = basis.combination(as_state(step.weights));
  if (!result || basis.unit > coarsest_weight) return std::nullopt;
  linear.result = *result;
  unit = basis.unit;
  return linear;
}

/// Leaves out the calls that the result does not depend on, such as those for the error estimate.
void drop_unused_calls(LinearStep& linear, double unit) {
  const auto settle = [&](Combination& weights) {
    for (double& weight : weights) weight = std::abs(weight) <= 4 * unit ? 0 : weight;
  };
  settle(linear.result);
  for (LinearStep::Call& call : linear.calls) settle(call.argument);
  for (auto m = std::ssize(linear.calls); m > 0; --m) {
    const auto later = std::span(linear.calls).subspan(m);
    if (linear.result[m] != 0 ||
        std::ranges::any_of(later, [&](const auto& call) { return call.argument[m] != 0; }))
      continue;
    linear.result.erase(linear.result.begin() + m);
    for (LinearStep::Call& call : later) call.argument.erase(call.argument.begin() + m);
    linear.calls.erase(linear.calls.begin() + m - 1);
  }
}

}  // namespace

CalledMethod method_in_calls(const MeasuredStep& step, const std::vector<ProbeCall>& calls,
                             int highest) {
  double unit = 0;
  std::optional<LinearStep> linear =
      calls.empty() || step.is_single ? std::nullopt : linear_step(step, calls, unit);
  if (linear) drop_unused_calls(*linear, unit);
  if (!linear || linear->calls.empty()) return {};
  const Tableau tableau =
      tableau_of(*linear, unit, step.problem.parts == 2, !step.options.autonomous);
  const Methods<double> methods = methods_of<double>(tableau);
  TimedStep again(methods);
  bool is_near = true;
  bool is_exact = true;
  for (std::size_t k = 0; k < step.problem.trees_up_to(highest); ++k) {
    const ProbeComponent& x = step.problem.components[k];
    again.take(x);
    const double difference = dot(methods[x.part].b, again.slopes()) - step.weights[k];
    is_near = is_near && (!step.counts(k) || step.is_small(k, difference));
    is_exact = is_exact && (!step.counts(k) || step.is_round_off(k, difference));
  }
  // The weight of y may be rounded, and has no effect in the first guess of an iteration.
  std::string fault =
      lost_constant(*linear, std::max(unit, step.options.tolerance.value_or(2e-6) / 100));
  if (!fault.empty()) return {.fault = is_exact ? "" : std::move(fault)};
  return is_near ? CalledMethod{tableau} : CalledMethod{};
}

}  // namespace imexlab::detail
