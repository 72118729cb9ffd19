// The Gaussian of a gas whose temperature tensor has the entry 𝒯₁₂. For each v₁ it is normal in v₂,
// with the mean u₂ + (𝒯₁₂/𝒯₁₁)(v₁ − u) and the variance 𝒯₂₂ − 𝒯₁₂²/𝒯₁₁.
#include <array>
#include <cmath>
#include <numbers>

#include "imexlab/detail/velocity_grid.hpp"
#include "ode/band_matrix.hpp"

namespace imexlab::detail {
namespace {

/// Multiplies G by the quadratic in v that gives it exactly the moments of g on the grid. That
/// factor differs from 1 by about the error of the quadrature.
void correct_moments(const VelocityGrid& grid, const Gaussian& g, std::span<double> G) {
  constexpr int n = 6;
  const auto monomials = [&](std::size_t k) {
    const double x = (grid.v[k % grid.nv] - g.u) / std::sqrt(g.along);
    const double y = (grid.v[k / grid.nv] - g.drift) / std::sqrt(g.across);
    return std::array<double, n>{1, x, y, x * x, y * y, x * y};
  };
  BandMatrix gram(n, n);
  std::vector<double> defect{1, 0, 0, 1, 1, g.shear / std::sqrt(g.along * g.across)};
  for (std::size_t k = 0; k < G.size(); ++k) {
    const auto phi = monomials(k);
    const double weight = G[k] * grid.dv * grid.dv / g.rho;
    for (int i = 0; i < n; ++i) {
      defect[i] -= weight * phi[i];
      for (int j = 0; j < n; ++j) gram(i, j) += weight * phi[i] * phi[j];
    }
  }
  if (!gram.factor()) defect.assign(n, NAN);
  gram.solve(defect);
  for (std::size_t k = 0; k < G.size(); ++k) {
    const auto phi = monomials(k);
    double change = 0;
    for (int i = 0; i < n; ++i) change += defect[i] * phi[i];
    G[k] += G[k] * change;
  }
}

}  // namespace

void VelocityGrid::sheared_gaussian(const Gaussian& g, std::span<double> out) const {
  std::vector<double> along(nv);
  normal_density(g.u, g.along, along);
  const double variance = g.variance_given_v1(dimensions);
  for (int j = 0; j < nv; ++j) {
    const double mass = g.rho * along[j];
    const double mean = g.drift + g.shear / g.along * (v[j] - g.u);
    if (reduced) {
      out[j] = mass;
      out[nv + j] = mass * (mean * mean + variance);
      out[2 * nv + j] = mass * mean;
    }
    for (int line = 0; line < nv && !reduced; ++line) {
      out[line * nv + j] = mass * std::exp(-(v[line] - mean) * (v[line] - mean) / (2 * variance)) /
                           std::sqrt(2 * std::numbers::pi * variance);
    }
  }
  if (!reduced && equilibrium == Equilibrium::discrete) correct_moments(*this, g, out);
}

}  // namespace imexlab::detail
