// Ranks schemes by how uniformly accurate they are in ε.
#pragma once

#include "imexlab/detail/study.hpp"

namespace imexlab::detail {

/// Errors are compared at this many evaluations of the transport term.
constexpr int common_cost = 1600;

struct SchemeRanking {
  std::string scheme;
  bool stable = true;
  std::string instability{};
  std::optional<double> worst_order{};  ///< over all ε and rows, to two decimals
  std::optional<double> worst_eps{};
  int cost_per_step = 0;               ///< evaluations of the transport term
  std::vector<double> worst_errors{};  ///< of each row, over ε; NaN if one is unstable
  std::optional<double> error_at_common_cost{};
  std::optional<int> predicted_limit_order{};
  /// The order of the O(ε) part of the solution, on `contact` and on the study's problem.
  std::optional<double> limit_order_on_contact{}, limit_order_on_problem{};
  std::vector<ConvergenceSeries> series{};      ///< by falling ε
  std::vector<ConvergenceSeries> unprepared{};  ///< not part of the ranking
  bool unprepared_stable = true;
  std::optional<double> unprepared_worst_order{};
};

struct Comparison {
  Settings settings;
  std::vector<SchemeRanking> schemes{};  ///< best first
  std::vector<std::string> warnings{};
};

/// Time error alone on `acoustic`, at four values of ε in each decade from 1 to 1e-8.
[[nodiscard]] KineticStudy comparison_study();

/// The least order of a series.
[[nodiscard]] std::optional<double> worst_order(const ConvergenceSeries& series);

[[nodiscard]] Comparison compare(const std::vector<Tableau>& schemes, const KineticStudy& study,
                                 Executor& executor);

}  // namespace imexlab::detail
