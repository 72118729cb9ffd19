// From solutions on grids that double to errors and orders.
#pragma once

#include "imexlab/convergence.hpp"

namespace imexlab::detail {

struct LevelSolution {
  int level = 0;
  std::vector<double> values{};
  std::string failure{};
  double noise = 0;  ///< the round-off that a value may carry
  /// Whether theory predicts a growing mode, which makes a rise of the error evidence enough.
  bool amplifies = false;
};

/// Refuses lists that are too short or do not double. `name` is the setting's.
void validate_levels(const std::vector<int>& levels, const char* name);
void validate_eps(const std::vector<double>& eps);

/// Per node, so that it compares with a single value.
[[nodiscard]] double norm_of(const std::vector<double>& values, Norm norm);

/// Each node has `width` values.
[[nodiscard]] std::vector<ConvergenceRow> richardson(std::vector<LevelSolution> solutions,
                                                     Norm norm, std::size_t width = 1);

/// Σ|x − reference|/Σ|reference|
[[nodiscard]] double relative_distance(const std::vector<double>& x,
                                       const std::vector<double>& reference);

/// The value and the derivative at 0 of the polynomial through (k·h, samples[k − 1]), k = 1 … n.
[[nodiscard]] std::pair<std::vector<double>, std::vector<double>> extrapolate(
    const std::vector<std::vector<double>>& samples, double h);

}  // namespace imexlab::detail
