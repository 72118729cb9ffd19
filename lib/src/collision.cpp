#include "imexlab/detail/collision.hpp"

#include <algorithm>

namespace imexlab::detail {
namespace {

/// The reduced form sums f₀ over the other velocities, on the nodes of v₁.
void sample_distribution(const VelocityGrid& velocities, const Problem& problem, double x,
                         std::span<double> f) {
  const std::vector<double> none{0};
  const std::vector<double>& v = velocities.v;
  const std::vector<double>& v2 = velocities.dimensions > 1 ? v : none;
  const std::vector<double>& v3 = velocities.dimensions > 2 ? v : none;
  const double cell = std::pow(velocities.dv, velocities.dimensions - 1);
  std::fill(f.begin(), f.end(), 0);
  for (std::size_t k = 0; k < v2.size(); ++k) {
    for (const double w : v3) {
      for (std::size_t j = 0; j < v.size(); ++j) {
        const double value = problem.distribution(x, v[j], v2[k], w);
        if (velocities.reduced) {
          f[j] += cell * value;
          f[v.size() + j] += cell * (v2[k] * v2[k] + w * w) * value;
        } else {
          f[k * v.size() + j] = value;
        }
      }
    }
  }
}

}  // namespace

State initial_state(const VelocityGrid& velocities, const Problem& problem, double x) {
  if (!problem.distribution) return problem.initial(x);
  std::vector<double> f(velocities.size());
  sample_distribution(velocities, problem, x, f);
  const Gaussian g = velocities.moments(f).central(velocities.dimensions);
  return {g.rho, g.u, g.temperature(velocities.dimensions)};
}

void initial_distribution(const VelocityGrid& velocities, const Model& model,
                          const Problem& problem, double x, double eps, std::span<double> f) {
  if (problem.distribution) return sample_distribution(velocities, problem, x, f);
  const State slope = problem.gradient ? problem.gradient(x) : State{0, 0, 0};
  chapman_enskog(velocities, model, {problem.initial(x), slope}, eps, f, problem.disequilibrium);
}

void chapman_enskog(const VelocityGrid& velocities, const Model& model, const LocalFlow& flow,
                    double eps, std::span<double> f, double disequilibrium) {
  const auto [rho, u, T] = flow.state;
  const State& slope = flow.slope;
  const double d = velocities.dimensions;
  const double eps_over_tau = eps / collision_frequency(model, rho, T);
  velocities.gaussian({rho, u, T, T, flow.u2}, f);

  for (int line = 0; line < velocities.lines(); ++line) {
    // |V⊥|². f₁ is linear in it, so g and h take its mean under M and under |v⊥|²M.
    const double c2 = velocities.has_v2_axis() ? velocities.v[line] - flow.u2 : 0;
    const double transverse = velocities.has_v2_axis() ? c2 * c2 / T : d - 1 + 2 * line;
    for (int j = 0; j < velocities.nv; ++j) {
      const double V = (velocities.v[j] - u) / std::sqrt(T);
      const double speed2 = V * V + transverse;
      const double viscous =
          ((V * V - speed2 / d) * slope.u + V * c2 / std::sqrt(T) * flow.u2_slope) / (1 - model.nu);
      const double thermal = V * (speed2 - d - 2) * slope.T / (2 * std::sqrt(T));
      const double hermite = (V * V - 6) * V * V + 3 + (V * V - 3) * V;
      f[line * velocities.nv + j] *=
          1 - eps_over_tau * (viscous + thermal) + disequilibrium * hermite;
    }
  }
}

void initial_collision(const VelocityGrid& velocities, const Model& model, const Problem& problem,
                       double x, double eps, std::span<const double> f, std::span<double> K) {
  constexpr double small_eps = 1e-3;
  const int d = velocities.dimensions;
  if (eps >= small_eps || !starts_near_equilibrium(problem)) {
    const Relaxation r = relaxation(velocities.moments(f).central(d), model, eps, 0);
    velocities.gaussian(r.target, K);
    for (std::size_t j = 0; j < K.size(); ++j) K[j] = r.rate * (K[j] - f[j]);
    return;
  }
  const auto [rho, u, T] = problem.initial(x);
  const double tau = collision_frequency(model, rho, T);
  // G − M is smooth in ε, and an error in K reaches f only multiplied by ε.
  const double eta = std::max(eps, 1e-5);
  const double shear = problem.gradient ? problem.gradient(x).u : 0;
  const double stress = -2 * eta * T * shear / (d * tau * (1 - model.nu));
  std::vector<double> M(K.size()), prepared(K.size());
  velocities.gaussian({rho, u, T, T}, M);
  velocities.gaussian({rho, u, T + model.nu * (d - 1) * stress, T - model.nu * stress}, K);
  initial_distribution(velocities, model, problem, x, 1, prepared);
  for (std::size_t j = 0; j < K.size(); ++j)
    K[j] = tau * ((K[j] - M[j]) / eta - (prepared[j] - M[j]));

  // On a coarse grid f₁ has moments of its own. They are taken out, as the collisions conserve
  // them.
  const auto maxwellian_of = [&](std::vector<double>& g) {
    const Gaussian moments = velocities.moments(g).central(d);
    velocities.gaussian({moments.rho, moments.u, moments.temperature(d), moments.temperature(d)},
                        g);
  };
  const double step = small_eps / tau;
  for (std::size_t j = 0; j < K.size(); ++j) prepared[j] = M[j] + step * K[j];
  maxwellian_of(prepared);
  maxwellian_of(M);
  for (std::size_t j = 0; j < K.size(); ++j) K[j] -= (prepared[j] - M[j]) / step;
}

}  // namespace imexlab::detail
