#include "imexlab/detail/collision.hpp"

namespace imexlab::detail {

void initial_distribution(const VelocityGrid& velocities, const Model& model,
                          const Problem& problem, double x, double eps, std::span<double> f) {
  const auto [rho, u, T] = problem.initial(x);
  const State slope = problem.gradient ? problem.gradient(x) : State{0, 0, 0};
  const double d = velocities.dimensions;
  const double eps_over_tau = eps / collision_frequency(model, rho, T);
  velocities.gaussian({rho, u, T, T}, f);

  for (int line = 0; line < velocities.lines(); ++line) {
    // |V⊥|². f₁ is linear in it, so g and h take its mean under M and under |v⊥|²M.
    const double transverse =
        velocities.has_v2_axis() ? velocities.v[line] * velocities.v[line] / T : d - 1 + 2 * line;
    for (int j = 0; j < velocities.nv; ++j) {
      const double V = (velocities.v[j] - u) / std::sqrt(T);
      const double speed2 = V * V + transverse;
      const double viscous = (V * V - speed2 / d) * slope.u / (1 - model.nu);
      const double thermal = V * (speed2 - d - 2) * slope.T / (2 * std::sqrt(T));
      const double hermite = (V * V - 6) * V * V + 3 + (V * V - 3) * V;
      f[line * velocities.nv + j] *=
          1 - eps_over_tau * (viscous + thermal) + problem.disequilibrium * hermite;
    }
  }
}

}  // namespace imexlab::detail
