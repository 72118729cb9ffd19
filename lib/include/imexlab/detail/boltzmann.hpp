#pragma once

#include <vector>

#include "imexlab/solver.hpp"

namespace imexlab::detail {

/// ∂ₜf + v₁∂ₓf = Q(f)/ε for Maxwell molecules in two velocity dimensions, with the constant
/// kernel B: μ = T/(πB) and κ = 4μ.
struct BoltzmannRun {
  Problem problem;
  Discretisation grid;
  Model model{2};  ///< gives ε, and the Chapman–Enskog term of prepared data
  double B = 1;
  double dt = 0;
  std::function<void(double fraction)> progress{};
};

/// The moments at each of `times`, by the third-order SSP Runge–Kutta method of Shu and Osher.
[[nodiscard]] std::vector<Moments> solve_boltzmann(const BoltzmannRun& run,
                                                   const std::vector<double>& times);

}  // namespace imexlab::detail
