#pragma once

#include <array>
#include <optional>
#include <vector>

#include "imexlab/detail/fourier.hpp"
#include "imexlab/detail/system.hpp"

namespace imexlab::detail {

/// The compressible Navier–Stokes equations ∂ₜU = −∂ₓF(U) + ε∂ₓS(U) for U = (ρ, ρu, E), with the
/// transport coefficients of the ES-BGK model: μ = p/((1 − ν)τ), κ = (d_v + 2)p/(2τ).
///
/// With Space::fourier all derivatives are spectral. Otherwise F is split by Lax–Friedrichs and
/// reconstructed upwind, and S is differenced to fourth order, or with WENO3 to second.
class NavierStokes {
 public:
  /// [node][ρ, ρu, E]
  using Field = std::vector<double>;

  NavierStokes(Model model, const Problem& problem, int nx, Space derivative);

  /// Classical Runge–Kutta, at `cfl` times the advective and the diffusive limit.
  void advance_to(double t, double cfl);

  /// One step of the explicit pair whose (explicit_a, explicit_b) weigh −∂ₓF, and whose
  /// (implicit_a, implicit_b), here B and ω, weigh ε∂ₓS.
  void step(const ImexCoefficients& pair, double dt);

  [[nodiscard]] Moments moments();

 private:
  [[nodiscard]] State state(const Field& U, int i) const;
  [[nodiscard]] Field euler_term(const Field& U);
  [[nodiscard]] Field viscous_term(const Field& U);
  [[nodiscard]] Field central_derivative(const Field& field);
  [[nodiscard]] double stable_step() const;

  Model model_;
  SpaceGrid space_;
  Space derivative_;
  std::optional<FourierDerivative> fourier_;
  std::vector<double> eps_;  ///< at each node
  Field U_;
  double time_ = 0;
};

/// The Navier–Stokes stress −εμσ₁₁ and heat flux −εκ∂ₓT, σ₁₁ = 2(1 − 1/d_v)∂ₓu.
[[nodiscard]] std::array<double, 2> stress_and_heat_flux(const Model& model, const State& state,
                                                         const State& slope, double eps);

/// `moments` with the stress and heat flux that those laws give for its own ρ, u and T.
[[nodiscard]] Moments with_navier_stokes_fluxes(Moments moments, const Model& model,
                                                const Problem& problem);

}  // namespace imexlab::detail
