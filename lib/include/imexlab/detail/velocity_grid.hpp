#pragma once

#include <span>
#include <vector>

#include "imexlab/solver.hpp"

namespace imexlab::detail {

/// The moments that fix a Gaussian. The temperature tensor has `along` and then `across` on its
/// diagonal. Unless a wall moves, the flow is symmetric across x, and the last two are zero.
struct Gaussian {
  double rho = 0;
  double u = 0;
  double along = 0;
  double across = 0;  ///< the mean over the directions across x
  double drift = 0;   ///< u₂
  double shear = 0;   ///< the entry (1, 2) of the tensor

  /// The sum of the variances across x, at a fixed v₁.
  [[nodiscard]] double variance_given_v1(int dimensions) const {
    return (dimensions - 1) * across - shear * shear / along;
  }

  [[nodiscard]] double temperature(int dimensions) const {
    return (along + (dimensions - 1) * across) / dimensions;
  }
};

/// ⟨f⟩, ⟨v₁f⟩, ⟨v₁²f⟩, ⟨|v⊥|²f⟩, ⟨v₂f⟩ and ⟨v₁v₂f⟩.
struct RawMoments {
  double mass = 0;
  double momentum = 0;
  double along = 0;
  double across = 0;
  double drift = 0;
  double shear = 0;

  /// ρ, u and Θ.
  [[nodiscard]] Gaussian central(int dimensions) const {
    const double volume = 1 / mass;
    const double u = momentum * volume;
    if (dimensions == 1) return {mass, u, along * volume - u * u};
    const double u2 = drift * volume;
    return {mass,
            u,
            along * volume - u * u,
            (across * volume - u2 * u2) / (dimensions - 1),
            u2,
            shear * volume - u * u2};
  }
};

/// The velocities at one x. A row of f is a stack of lines along v₁: one for d_v = 1, one for each
/// node of v₂ on the full grid, and the two lines g and h in the reduced form. If that is
/// `sheared`, it has a third, p = ∫v₂f dv⊥.
struct VelocityGrid {
  VelocityGrid(int velocity_dimensions, const Discretisation& grid, bool is_sheared = false);

  [[nodiscard]] int lines() const { return static_cast<int>(mass_weight.size()); }
  [[nodiscard]] int size() const { return nv * lines(); }
  [[nodiscard]] bool has_v2_axis() const { return dimensions > 1 && !reduced; }

  [[nodiscard]] RawMoments moments(std::span<const double> f) const;

  /// Extends the profiles by the node x, whose row is f.
  void append_moments(double x, std::span<const double> f, Moments& profiles) const;

  /// ∫f log f dv, over the velocities at which f is positive. In the reduced form it is that of the
  /// f which has these g and h and is Gaussian in v⊥; no other such f has less.
  [[nodiscard]] double entropy(std::span<const double> f) const;

  /// v₁ for each entry of a row.
  [[nodiscard]] std::vector<double> speeds() const;

  /// The normal density of the given mean and variance on the nodes; with the discrete
  /// equilibrium, the one whose sums are those moments, or NaN if the grid has none.
  void normal_density(double mean, double variance, std::span<double> out) const;

  /// Without shear, G is a product of `normal_density` in v₁ and this factor for each line.
  void line_factors(const Gaussian& g, std::span<double> out) const;

  /// G = ρ/√det(2π𝒯) · exp(−½ (v − u)ᵀ𝒯⁻¹(v − u)).
  void gaussian(const Gaussian& g, std::span<double> out) const;

  void sheared_gaussian(const Gaussian& g, std::span<double> out) const;

  int dimensions;
  int nv;
  double dv;
  bool reduced;
  bool sheared;  ///< f need not be even in v₂
  Equilibrium equilibrium;
  std::vector<double> v;
  std::vector<double> mass_weight;    ///< of each line in ⟨f⟩, Δv₁ included
  std::vector<double> across_weight;  ///< of each line in ⟨|v⊥|²f⟩
  std::vector<double> drift_weight;   ///< of each line in ⟨v₂f⟩; zeros unless it is sheared
};

}  // namespace imexlab::detail
