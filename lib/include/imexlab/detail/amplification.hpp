// Von Neumann analysis of an IMEX pair on ∂ₜf + v∂ₓf = −f/ε, with R(z̃, z) = 1 + (z̃b̃ + zb)ᵀ(I − z̃Ã −
// zA)⁻¹1. Here z = −Δt/ε, and z̃ runs over −cfl times the spectrum of the derivative on a grid of
// unit spacing. WENO is taken with its linear weights, which it has where f is smooth or small.
// For a multistep method, the largest root of ρ − z̃σ̃ − zσ takes the place of R.
#pragma once

#include <complex>

#include "imexlab/detail/integrator.hpp"

namespace imexlab::detail {

/// Whether no root of ρ − z̃σ̃ − zσ reaches the radius.
[[nodiscard]] bool grows_less(const MultistepWeights& weights, std::complex<double> explicit_z,
                              double z, double radius);

/// The largest |R(z̃, z)| over that spectrum, for a diagonally implicit pair. R is a polynomial in
/// z̃, so by the maximum principle this also covers all slower velocities.
[[nodiscard]] double amplification(const Integrator& scheme, Space derivative, double cfl,
                                   double z);

/// The largest cfl at which the amplification is at most 1 + 1e-6 for all z ≤ 0, of which it
/// samples 16 in each decade. It is 0 if the implicit part alone is unstable at one of them.
[[nodiscard]] double largest_stable_cfl(const Integrator& scheme, Space derivative);

}  // namespace imexlab::detail
