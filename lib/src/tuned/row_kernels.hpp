// The loops over one row of velocities, compiled once for each instruction set.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "imexlab/detail/velocity_grid.hpp"

namespace imexlab::detail {

/// A row is stored as [block][line][lane]; a block is one vector of v₁ of a single sign.
struct RowShape {
  int blocks = 0;
  int negative_blocks = 0;  ///< the first ones
  int lines = 0;
  const double* v = nullptr;  ///< [block][lane]
  const double* mass_weight = nullptr;
  const double* across_weight = nullptr;
};

/// weight·row, one term of an explicit sum.
struct Term {
  double weight = 0;
  const double* row = nullptr;
};

/// The transport term L = v₁(f_{i+½} − f_{i−½})/Δx of the previous stage at node i.
struct Stencil {
  Space space = Space::weno5;
  double inverse_dx = 0;
  std::array<const double*, 6> rows{};  ///< nodes i − 2 … i + 3
  double* face = nullptr;               ///< f_{i−½} on entry, f_{i+½} on return
  double* L = nullptr;                  ///< where to keep L, or null
  double weight = 0;                    ///< of L in the sum
};

/// Evenly spaced velocities in whole vectors. The mask is 1 on the grid and 0 in the padding.
struct PaddedAxis {
  std::vector<double> v, mask;
  double dv = 0;
  double inverse_dv = 0;
};

/// peak·exp(decay·(v − mean)²)
struct NormalDensity {
  static NormalDensity of(double mass, double mean, double variance) {
    const double precision = 1 / variance;
    return {mass * std::sqrt(precision / (2 * std::numbers::pi)), mean, -precision / 2};
  }

  double peak, mean, decay;
};

struct RowKernels {
  int lanes;

  /// sum = base + Σ terms (+ the stencil's term, unless null), and the moments of that sum.
  RawMoments (*explicit_sum)(const RowShape& shape, const double* base, std::span<const Term> terms,
                             const Stencil* stencil, double* sum);

  /// With G = along ⊗ factor: K = rate·(G − f), kept unless null, and f += dt_a·K.
  void (*relax)(const RowShape& shape, const double* along, const double* factor, double rate,
                double dt_a, double* f, double* K);

  void (*normal_density)(const NormalDensity& density, const PaddedAxis& axis, double* out);

  /// The reconstruction alone, from the first five rows of the stencil into its `face`.
  void (*reconstruct)(const Stencil& stencil, int size);
};

/// The kernels of `vector_target()`.
[[nodiscard]] RowKernels row_kernels();

}  // namespace imexlab::detail
