// Ranks schemes by the cost of an accuracy that holds at every ε.
#pragma once

#include <array>

#include "imexlab/detail/kinetic.hpp"

namespace imexlab::detail::compare {

/// The largest error of one quantity over ε, level by level.
struct Envelope {
  std::string quantity;
  bool against_exact = false;  ///< otherwise each level is compared with the next
  std::vector<int> levels{};
  std::vector<double> errors{};  ///< NaN where a run is unstable
  std::vector<double> eps{};     ///< at which each error is attained
  /// The leading levels at which some ε is above round-off. Only such ε count for these errors.
  std::size_t resolved = 0;
  double round_off = 0;  ///< the largest error that is round-off at the last level
  /// The measured uniform order: the slope between the finest two levels that round-off allows.
  std::optional<double> order{};
  bool steady = true;  ///< whether the slope before that one, if any, is within 0.5 of it
  /// Whether no order holds for all ε: the error still grows as 1/ε at the least ε, or it stays
  /// above 30 %.
  bool unbounded = false;
  std::optional<int> proved{};
};

/// What it takes to bring the error of the whole state below the tolerance at every ε.
struct AccuracyCost {
  double steps = 0;
  double evaluations = 0;  ///< of the explicit term, those of the start included
  double solves = 0;
  double total = 0;           ///< the evaluations, and the solves at their weight
  bool extrapolated = false;  ///< the steps lie outside those that were run
};

/// The figures that only a kinetic problem has.
struct KineticRanking {
  std::array<double, 5> largest_cfl{};  ///< by Space
  std::optional<int> predicted_limit_order{};
  /// The order of the O(ε) part of the solution, on `contact` and on the study's problem.
  std::optional<double> limit_order_on_contact{}, limit_order_on_problem{};
  std::vector<ErrorSeries> off_equilibrium{};  ///< of the study's quantity; no part of the ranking
  bool off_equilibrium_stable = true;
  std::vector<Envelope> off_equilibrium_envelopes{};
};

struct CompareOptions {
  double tolerance = 1e-7;
  double solve_weight = 0;  ///< what an implicit solve costs, in evaluations of the explicit term
  /// Whether a scheme of uniform order 4 or more is measured from settled data.
  bool may_settle = true;
};

/// `error_at_common_cost` is taken at this many evaluations of the explicit term.
constexpr int common_cost = 1600;

struct SchemeRanking {
  Measurement measurement;  ///< by falling ε
  bool stable = true;
  std::string instability{};
  std::vector<Envelope> envelopes{};
  bool from_settled_data = false;  ///< of the envelopes and the cost
  std::optional<AccuracyCost> cost{};
  std::string no_cost{};  ///< why a stable scheme has none
  Work per_step{1, 0};
  Work to_start{};  ///< what the start of a multistep method adds
  // These are of the study's own quantity. The least of many local slopes is a noisy figure.
  std::optional<double> worst_order{};
  std::optional<double> worst_eps{};
  std::optional<double> error_at_common_cost{};
  std::optional<KineticRanking> kinetic{};

  [[nodiscard]] const Envelope& envelope(const std::string& quantity) const;

  /// Of a run with so many steps.
  [[nodiscard]] AccuracyCost cost_of(double steps, double solve_weight) const;
};

struct Comparison {
  SubjectTraits about;
  Settings settings;
  std::string quantity;
  CompareOptions options;
  std::vector<SchemeRanking> schemes{};  ///< best first
  std::vector<std::string> warnings{};
  Space cfl_space = Space::weno5;  ///< the derivative whose CFL number the table shows

  /// A line for each scheme that is unstable, or whose uniform order in a quantity is lower.
  [[nodiscard]] std::vector<std::string> shortfalls(const std::string& of, double order) const;
};

/// Four values in each decade, from `largest` down to `least`.
[[nodiscard]] std::vector<double> eps_sweep(double largest = 1, double least = 1e-8);

/// Time error alone on `acoustic`, over that sweep.
[[nodiscard]] KineticStudy comparison_study();

/// The least order of any row.
[[nodiscard]] std::optional<double> worst_order(const std::vector<ErrorSeries>& series);

/// No order is given above `highest_order`, since only chance or instability gives such a slope.
[[nodiscard]] Envelope envelope_of(const Measured& measured, double highest_order);

/// A subject that takes no schemes is measured as it is.
[[nodiscard]] Comparison compare(const std::vector<Tableau>& schemes, const Study& study,
                                 Executor& executor, const CompareOptions& options = {});

/// The same, and the Navier–Stokes limit, data off equilibrium and the largest CFL numbers.
[[nodiscard]] Comparison compare(const std::vector<Tableau>& schemes, const KineticStudy& study,
                                 Executor& executor, const CompareOptions& options = {});

}  // namespace imexlab::detail::compare
