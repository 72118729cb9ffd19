// From the calls of a step to stages, and from measured weights to coefficients.
#include "imexlab/identify.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "identify/trace.hpp"
#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/real.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace detail {
namespace {

constexpr int most_components = 1'000'000;

/// A short number is taken for a measured one only if it would lie that near by chance this rarely.
constexpr double coincidence = 1e-3;

/// The weights of the stages' slopes of f, and those of g.
using StageWeights = std::array<std::vector<double>, 2>;

struct MeasuredStage {
  StageWeights row;
  std::array<std::optional<double>, 2> node{};  ///< nothing for a term that it does not evaluate
};

struct MeasuredMethod {
  std::vector<MeasuredStage> stages{};
  StageWeights weights{};
};

double largest_weight(const StageWeights& row) {
  double largest = 1;
  for (const std::vector<double>& part : row) {
    for (const double weight : part) largest = std::max(largest, std::abs(weight));
  }
  return largest;
}

/// Calls at the same place share a stage: f and g there, and any call that is made twice.
MeasuredMethod gather_stages(const LinearStep& linear, double unit) {
  MeasuredMethod method;
  std::vector<std::size_t> stage_of;
  const auto by_stage = [&](const Combination& weights) {
    StageWeights row;
    row.fill(std::vector<double>(linear.calls.size()));
    for (std::size_t m = 1; m < weights.size(); ++m)
      row.at(linear.calls[m - 1].stiff ? 1 : 0)[stage_of[m - 1]] += weights[m];
    return row;
  };
  for (const LinearStep::Call& call : linear.calls) {
    stage_of.push_back(method.stages.size());
    const StageWeights row = by_stage(call.argument);
    const auto near = [radius = 8 * unit * largest_weight(row)](double x, double y) {
      return std::abs(x - y) <= radius;
    };
    const std::size_t part = call.stiff ? 1 : 0;
    const auto same = std::find_if(method.stages.begin(), method.stages.end(), [&](const auto& s) {
      return std::equal(row[0].begin(), row[0].end(), s.row[0].begin(), near) &&
             std::equal(row[1].begin(), row[1].end(), s.row[1].begin(), near) &&
             near(s.node.at(part).value_or(call.node), call.node);
    });
    stage_of.back() = same - method.stages.begin();
    if (same == method.stages.end()) method.stages.push_back({row});
    method.stages[stage_of.back()].node.at(part) = call.node;
  }
  method.weights = by_stage(linear.result);
  return method;
}

Butcher measured_part(const MeasuredMethod& method, std::size_t part, double unit, bool timed) {
  const auto spelt = [&](const std::vector<double>& weights) {
    std::vector<Coefficient> row(method.stages.size());
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (weights[j] != 0) row[j] = measured_coefficient(weights[j], unit);
    }
    return row;
  };
  Butcher butcher{{}, spelt(method.weights.at(part))};
  for (const MeasuredStage& stage : method.stages) butcher.A.push_back(spelt(stage.row.at(part)));
  if (!timed) return butcher;
  // A term that a stage does not evaluate has no time, and so cannot contradict its row.
  const std::vector<Number> sums = row_sums(butcher);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double node = method.stages[i].node.at(part).value_or(sums[i].value());
    butcher.c.push_back(measured_coefficient(node, unit));
  }
  return butcher;
}

Tableau identified(const ImexStep& step, const IdentifyOptions& options, bool pair) {
  require(options.size >= 1 && options.size <= most_components,
          "the size {} is outside the limits of 1 to {}", options.size, most_components);
  const LinearStep linear = probe_step(step, options.size, 1);
  if (linear.calls.empty()) refuse_step("it never calls the right-hand side that it is given");
  if (std::all_of(linear.result.begin() + 1, linear.result.end(), [](double w) { return w == 0; }))
    refuse_step("its result depends on no slope, as if the step had been rejected");
  const bool timed = !options.autonomous;
  const double unit = confirm_step(step, linear, timed);
  if (const std::string fault = lost_constant(linear, unit); !fault.empty()) refuse_step(fault);
  Tableau tableau = tableau_of(linear, unit, pair, timed);
  tableau.inferences = {
      fmt::format("the entries were measured on a step in {} precision, and one within round-off "
                  "of a short number is given as that",
                  unit > std::numeric_limits<double>::epsilon() ? "single" : "double"),
      timed ? "c holds the times of its calls" : "its stage times were not examined"};
  return tableau;
}

}  // namespace

Coefficient measured_coefficient(double x, double unit) {
  const double radius = 4 * unit * std::max(std::abs(x), 1.0);
  std::string text = fmt::format("{}", x);
  if (unit == std::numeric_limits<float>::epsilon()) {
    text = fmt::format("{}", static_cast<float>(x));
  } else if (unit > std::numeric_limits<double>::epsilon()) {
    text = inexact(x).decimal(std::max(static_cast<int>(-std::log10(radius)), 0));
  }
  for (int places = 0; radius * std::pow(10.0, places) < coincidence; ++places) {
    const double scale = std::pow(10.0, places);
    if (std::abs(std::round(x * scale) / scale - x) > radius) continue;
    text = inexact(x).decimal(places);
    break;
  }
  const Rational fraction = simplest_fraction(x, radius);
  const double q = to_double(Real(denominator(fraction)));
  const std::string as_fraction = exact(fraction).text();
  if (q * q * radius < coincidence && as_fraction.size() <= text.size()) text = as_fraction;
  return text.c_str();
}

std::string lost_constant(const LinearStep& linear, double unit) {
  for (std::size_t m = 0; m <= linear.calls.size(); ++m) {
    const bool last = m == linear.calls.size();
    const double weight = last ? linear.result[0] : linear.calls[m].argument[0];
    if (std::abs(weight - 1) > beyond_round_off(unit))
      return fmt::format(
          "{} weighs y by {}, not 1, so it would move a constant solution; the weights of the "
          "earlier stages in it must sum to 1",
          last ? "the result" : fmt::format("stage {}", m + 1), brief(weight, 12));
  }
  return "";
}

Tableau tableau_of(const LinearStep& linear, double unit, bool pair, bool timed) {
  const MeasuredMethod method = gather_stages(linear, unit);
  require_stages(method.stages.size());
  Tableau tableau{.name = "Identified step", .id = "step"};
  Butcher first = measured_part(method, 0, unit, timed);
  (pair || is_lower_triangular(first, 0) ? tableau.explicit_part : tableau.implicit_part) =
      std::move(first);
  if (pair) tableau.implicit_part = measured_part(method, 1, unit, timed);
  validate(tableau);
  return tableau;
}

}  // namespace detail

Tableau identify(const ExplicitStep& step, const IdentifyOptions& options) {
  detail::require(static_cast<bool>(step), "there is no step");
  return detail::identified(
      [&](const Term& f, const Term&, const ImplicitSolve&, double t, const std::vector<double>& y,
          double h) { return step(f, t, y, h); },
      options, false);
}

Tableau identify(const ImexStep& step, const IdentifyOptions& options) {
  detail::require(static_cast<bool>(step), "there is no step");
  return detail::identified(step, options, true);
}

}  // namespace imexlab
