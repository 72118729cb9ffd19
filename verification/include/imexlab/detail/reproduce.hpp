// The experiments of Boscarino and Cho, arXiv:2411.09504.
#pragma once

#include "imexlab/detail/executor.hpp"
#include "imexlab/detail/findings.hpp"

namespace imexlab::detail {

struct ExperimentOptions {
  bool quick = false;  ///< coarse grids
  Kernel kernel = Kernel::tuned;
};

struct Experiment {
  std::string key;
  std::string title;
  std::function<Findings(const ExperimentOptions&, Executor&)> run;
};

[[nodiscard]] const std::vector<Experiment>& experiments();

/// An experiment that throws leaves its `failure`, so that others can go on.
[[nodiscard]] Findings reproduce(const Experiment& experiment, const ExperimentOptions& options,
                                 Executor& executor);

/// One kinetic step against the limit scheme, in the relative L1 norm of (ρ, ρu, E).
struct LimitDefects {
  double dt = 0;
  double euler = 0;  ///< at ε → 0, relative to the change that the step makes
  /// Of the O(ε) part and relative to it, with the full B and ω and with those of the theorem.
  double full = 0;
  double as_in_theorem = 0;
};

/// For a pair of type I or II, at three step sizes.
[[nodiscard]] std::vector<LimitDefects> limit_defects(const Tableau& scheme);

/// The same for several schemes, with a table and a figure.
[[nodiscard]] Findings measure_theorems(const std::vector<Tableau>& schemes);

}  // namespace imexlab::detail
