// From solutions on nested grids to errors and orders.
#pragma once

#include <cmath>

#include "imexlab/detail/study.hpp"

namespace imexlab::detail {

/// One quantity at one level.
struct LevelSolution {
  int level = 0;
  const Observable* observed = nullptr;  ///< null only if the run failed
  std::string failure{};
  RunFault fault = RunFault::blow_up;
};

/// How a table of errors is judged.
struct RichardsonRules {
  Norm norm = Norm::l1;
  double highest_order = INFINITY;  ///< a steeper slope is chance or instability, not an order
  bool few_values = false;          ///< see `SubjectTraits`
  bool has_theory = false;          ///< whether `growing_mode` can tell
  /// The mode that theory expects to grow at a level. It makes any rise of the error evidence
  /// enough.
  std::function<std::string(int level)> growing_mode = [](int) { return std::string(); };
  /// The scheme keeps an initial layer for a time that depends on Δt, so the error may rise by
  /// that.
  bool keeps_layer = false;
  /// Names a level in the reason of an unstable row.
  std::function<std::string(int level)> level_text = [](int n) { return std::to_string(n); };
};

/// The rows and, if the solutions know it, the errors against the exact solution. From one level to
/// the next there are as many nodes on an axis, or they are refined by the ratio of the levels.
[[nodiscard]] ErrorSeries richardson(std::vector<LevelSolution> solutions,
                                     const RichardsonRules& rules);

/// The fine solution at the nodes of a coarse one. An axis of n nodes there has n here, or r·n, or
/// r times as many intervals between them or around them.
[[nodiscard]] std::vector<double> restricted(const Observable& fine,
                                             const std::vector<std::size_t>& coarse,
                                             std::size_t ratio);

/// No slope above this is taken as an order of the scheme on that subject.
[[nodiscard]] double highest_order(const SubjectTraits& about, std::optional<int> order);

/// Refuses lists that are too short or do not grow by one whole factor. `name` is the setting's.
void validate_levels(const std::vector<int>& levels, const std::string& name);

/// Per node, so that it compares with a single value.
[[nodiscard]] double norm_of(const std::vector<double>& values, Norm norm);

/// Σ|x − reference|/Σ|reference| on the nodes of x, of which the reference may have twice as many.
[[nodiscard]] double relative_distance(const std::vector<double>& x,
                                       const std::vector<double>& reference);

/// The value and the derivative at 0 of the polynomial through (k·h, samples[k − 1]), k = 1 … n.
[[nodiscard]] std::pair<std::vector<double>, std::vector<double>> extrapolate(
    const std::vector<std::vector<double>>& samples, double h);

}  // namespace imexlab::detail
