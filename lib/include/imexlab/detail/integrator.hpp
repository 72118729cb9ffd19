#pragma once

#include "imexlab/solver.hpp"

namespace imexlab::detail {

/// What advances a solution: a pair, or a multistep method with the pair that starts it. A single
/// method stands in both parts.
struct Integrator {
  Integrator(ImexCoefficients runge_kutta = {}, MultistepWeights weights = {})
      : pair(std::move(runge_kutta)), multistep(std::move(weights)) {}

  [[nodiscard]] bool is_multistep() const { return !multistep.alpha.empty(); }

  /// The steps that the pair takes before a multistep method has its history.
  [[nodiscard]] int starting_steps() const {
    return is_multistep() ? static_cast<int>(multistep.alpha.size()) - 2 : 0;
  }

  ImexCoefficients pair;
  MultistepWeights multistep;
};

/// Evaluations of the explicit term, and implicit solves.
struct Work {
  int evaluations = 0;
  int solves = 0;
};

[[nodiscard]] Work work_per_step(const Integrator& integrator);

/// What the starting steps take beyond `work_per_step`.
[[nodiscard]] Work work_to_start(const Integrator& integrator);

}  // namespace imexlab::detail
