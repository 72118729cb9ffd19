// What the Runge–Kutta and the multistep loops share.
#pragma once

#include "imexlab/detail/split_ode.hpp"

namespace imexlab::detail {

/// sum += weight·term
inline void add_multiple(std::vector<double>& sum, double weight, const std::vector<double>& term) {
  for (std::size_t i = 0; i < sum.size() && weight != 0; ++i) sum[i] += weight * term[i];
}

/// Raises the amplitudes to the present |y|, and says whether y is finite.
[[nodiscard]] bool observe(OdeState& state);

/// F + G as an implicit part, with no explicit one. `ode` must outlive it.
[[nodiscard]] SplitOde as_one_term(const SplitOde& ode);

void advance_runge_kutta(const ImexCoefficients& scheme, const SplitOde& ode, double duration,
                         int steps, OdeState& state);

void advance_multistep(const Integrator& integrator, const SplitOde& ode, double duration,
                       int steps, OdeState& state);

}  // namespace imexlab::detail
