// The steps of the verdict on a probe, one source file each.
#pragma once

#include "probe/problem.hpp"

namespace imexlab::detail {

struct ProbeOutput {
  ProbeState state;
  Vector<double> y{};
  ProbeExtras extras{};
};

/// What a step has made of each component, and how far that can be trusted.
struct MeasuredStep {
  const ProbeProblem& problem;
  const ProbeOptions& options;
  Vector<double> weights;  ///< Φ
  bool is_single = false;  ///< the solver's numbers have single precision
  /// How far rounding can have moved it from a scheme: much less than that scheme's own error.
  double reach = INFINITY;

  /// The round-off that the solver's arithmetic may leave in component k.
  [[nodiscard]] double round_off(std::size_t k) const;
  [[nodiscard]] bool is_round_off(std::size_t k, double difference) const {
    return std::abs(difference) <= round_off(k);
  }
  /// Whether the difference is within the tolerance, or what rounding to six digits would cause.
  [[nodiscard]] bool is_small(std::size_t k, double difference) const;
  [[nodiscard]] bool counts(std::size_t k) const {
    return !options.autonomous || !problem.components[k].is_timed;
  }
};

/// Which conditions are asked for, and how they are judged.
struct OrderRule {
  int claimed = 0;
  int highest = 0;
  double theta = 1;      ///< the part of the step
  bool exactly = false;  ///< a small residual is known not to be rounding
  std::function<bool(const ProbeComponent&)> takes = [](const ProbeComponent&) { return true; };
};

[[nodiscard]] OrderResult order_of(const MeasuredStep& step, const Vector<double>& weights,
                                   const OrderRule& rule);

/// Why the step allows no verdict, for a cause that needs no order to be seen; empty if there is
/// none.
[[nodiscard]] std::string hindrance(const MeasuredStep& step);

/// Whether the powers of τ that need many steps are integrated to this relative error.
[[nodiscard]] bool integrates_counters(const MeasuredStep& step, double error);

/// The fault of a stage whose time is far from the step; empty if there is none. The conditions
/// take every time for t + c·h, and those of a low order hold for any c.
[[nodiscard]] std::string stray_time(const MeasuredStep& step, const std::vector<ProbeCall>& calls);

/// The first order at which the stage equations are seen not to have been solved, if there is one.
[[nodiscard]] std::optional<int> unconverged_order(const MeasuredStep& step);

/// What the calls of the right-hand side tell.
struct CalledMethod {
  std::optional<Tableau> tableau{};
  std::string fault{};  ///< which no tableau can show
};

/// The tableau that the calls show, kept only if it gives the measured weights up to the order
/// `highest`.
[[nodiscard]] CalledMethod method_in_calls(const MeasuredStep& step,
                                           const std::vector<ProbeCall>& calls, int highest);

struct Resemblance {
  std::optional<Tableau> scheme{};
  bool is_same = false;
  bool is_exact = false;  ///< to round-off, with the suspects if there are any
  std::vector<Suspect> suspects{};
};

/// Whether the solver's value is merely the right one with fewer digits, or within the tolerance.
[[nodiscard]] bool is_rounding(const Suspect& suspect, const ProbeOptions& options);

/// The scheme that the step is, up to the order `highest`. If it may `have_a_slip`, also one that
/// it differs from in one value, or in a few entries of the tableau that its calls show.
[[nodiscard]] Resemblance resemblance(const MeasuredStep& step, const std::vector<Tableau>& schemes,
                                      int highest, bool have_a_slip,
                                      const std::optional<Tableau>& called);

/// The schemes of the catalogue that a solver of this order may be. A part of a pair is one too.
[[nodiscard]] std::vector<Tableau> known_schemes(const ProbeProblem& problem);

[[nodiscard]] ProbeResult judge_step(const ProbeOutput& output, const ProbeOptions& options);

}  // namespace imexlab::detail
