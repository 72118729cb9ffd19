#pragma once

#include <cmath>
#include <span>

#include "imexlab/detail/velocity_grid.hpp"

namespace imexlab::detail {

/// The collision term of a stage is K = rate·(G − f*), and the stage is f* + Δt·a_kk·K.
struct Relaxation {
  Gaussian target;
  double rate = 0;
};

/// τ(ρ, T).
inline double collision_frequency(const Model& model, double rho, double T) {
  return model.tau ? model.tau(rho, T) : 1;
}

/// The implicit stage in closed form (Boscarino and Cho, section 3.1), from the moments of the
/// explicit sum f*. With h = τΔt·a_kk: Θ = T·Id + ε/(ε + (1 − ν)h)·(Θ* − T·Id),
/// 𝒯 = (1 − ν)T·Id + νΘ and rate = τ/(ε + h), none of which divides by ε alone unless h = 0.
inline Relaxation relaxation(const Gaussian& star, const Model& model, double eps, double dt_a) {
  const double T = star.temperature(model.velocity_dimensions);
  const double tau = collision_frequency(model, star.rho, T);
  const double h = tau * dt_a;
  const double anisotropy = model.nu == 0 ? 0 : model.nu * eps / (eps + (1 - model.nu) * h);
  return {{star.rho, star.u, T + anisotropy * (star.along - T), T + anisotropy * (star.across - T),
           star.drift, anisotropy * star.shear},
          tau > 0 ? tau / (eps + h) : NAN};
}

/// What is wrong with these moments, or null.
inline const char* symptom(const Gaussian& g, int dimensions) {
  if (!std::isfinite(g.rho + g.along + g.across)) return "the moments are not finite";
  if (g.rho <= 0) return "the density is not positive";
  if (g.temperature(dimensions) <= 0) return "the temperature is not positive";
  return nullptr;
}

/// What keeps this relaxation from being carried out, or null.
inline const char* symptom(const Relaxation& r, int dimensions) {
  if (!std::isfinite(r.rate)) return "the collision rate is not positive and finite";
  if (r.target.along <= 0 ||
      (dimensions > 1 &&
       (dimensions - 1) * r.target.across * r.target.along <= r.target.shear * r.target.shear)) {
    return "the Gaussian's temperature tensor is not positive definite";
  }
  return nullptr;
}

/// The gas at one place, and how it changes along x.
struct LocalFlow {
  State state;
  State slope{0, 0, 0};
  double u2 = 0;
  double u2_slope = 0;
};

/// f = M + εf₁ with f₁ = −(M/τ)·(A(V):σ(u)/(2(1 − ν)) + 2B(V)·∇√T). A and B are those of
/// the paper's appendix. In the reduced form of a sheared flow, only g is complete.
/// `disequilibrium` is as in Problem.
void chapman_enskog(const VelocityGrid& velocities, const Model& model, const LocalFlow& flow,
                    double eps, std::span<double> f, double disequilibrium = 0);

/// The problem's initial f: its own `distribution` if it has one, or else `chapman_enskog` of its
/// data.
void initial_distribution(const VelocityGrid& velocities, const Model& model,
                          const Problem& problem, double x, double eps, std::span<double> f);

/// Whether the data is M + O(ε).
inline bool starts_near_equilibrium(const Problem& problem) {
  return !problem.distribution && problem.disequilibrium == 0;
}

/// K = τ(G − f)/ε for the initial data f. Where that would multiply the errors in the moments of G
/// by a large 1/ε, it is formed as τ((G − M)/ε − f₁), which also holds at ε = 0.
void initial_collision(const VelocityGrid& velocities, const Model& model, const Problem& problem,
                       double x, double eps, std::span<const double> f, std::span<double> K);

/// ρ, u and T at t = 0: the problem's own, or the moments of its `distribution` on this grid.
[[nodiscard]] State initial_state(const VelocityGrid& velocities, const Problem& problem, double x);

}  // namespace imexlab::detail
