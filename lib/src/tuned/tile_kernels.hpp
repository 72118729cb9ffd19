// The loops over one tile, compiled once for each instruction set.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "imexlab/detail/velocity_grid.hpp"
#include "tuned/tolerances.hpp"

namespace imexlab::detail {

/// A tile holds all velocities at this many neighbouring nodes of x. They share the differences of
/// their stencils, and the stencils reach no further than the next tile.
constexpr int tile_nodes = 4;

template <class T>
using PerNode = std::array<T, tile_nodes>;

/// A tile is stored as [block][line][node][lane]; a block is one vector of v₁ of a single sign.
struct TileShape {
  int blocks = 0;
  int negative_blocks = 0;  ///< the first ones
  int lines = 0;
  bool has_v2_axis = false;   ///< if so, the lines run from the largest |v₂| to the least
  const double* v = nullptr;  ///< [block][lane]
  double mass_weight = 0;     ///< of every line but the last
  double last_mass_weight = 0;
  const double* across_weight = nullptr;
  /// Null unless the flow is sheared. Then a v₂ axis has both signs in turn, the negative one
  /// first.
  const double* drift_weight = nullptr;
  const double* line_mass_weight = nullptr;
};

/// The lines of a block before its `first_line` hold zeros, and cost nothing.
struct Tile {
  double* values = nullptr;
  int* first_line = nullptr;  ///< [block]
};

/// weight·tile, one term of an explicit sum.
struct Term {
  double weight = 0;
  Tile tile;
};

/// The transport term L = v₁(f_{i+½} − f_{i−½})/Δx of the previous stage.
struct Stencil {
  Space space = Space::fourier;  ///< which stands for no stencil
  double inverse_dx = 0;
  Tolerances tolerances{};
  std::array<Tile, 3> tiles{};  ///< the left neighbour, the tile itself, the right one
  Tile L{};                     ///< where to keep L, or null
  double weight = 0;            ///< of L in the sum
};

/// result = base + Σ terms + the stencil's term
struct ExplicitSum {
  Tile result{};
  Tile base{};
  std::span<const Term> terms{};
  Stencil stencil{};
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
    return {mass * std::sqrt(precision * (std::numbers::inv_pi / 2)), mean, -precision / 2};
  }

  double peak, mean, decay;
};

/// G = along ⊗ factor at each node.
struct SeparableTarget {
  const double* along;   ///< [node][block][lane]
  const double* factor;  ///< [node][line], padded
  std::size_t factor_stride;
  double negligible;  ///< G up to this brings no line to life
};

/// The same for a sheared flow, whose mean of v₂ depends on v₁.
struct ShearedTarget : SeparableTarget {
  // On the full grid. `factor` is in the order of v₂.
  const double* tilt = nullptr;  ///< as `along`: by what G changes besides `factor` over Δv₂/2
  int core = 0;                  ///< from this line on, G may rise away from v₂ = 0
  // In the reduced form: the mean offset + slope·v₁ of v₂, and the variance across x about it.
  PerNode<double> offset{}, slope{}, variance{};
};

/// Vectors at equal distances, such as those of one node in a tile.
struct Strided {
  double* first;
  std::size_t stride;
};

struct TileKernels {
  int lanes;

  /// Forms the sum and its moments. `scratch` has room for two lines of a tile.
  void (*explicit_sum)(const TileShape& shape, const ExplicitSum& sum, double* scratch,
                       PerNode<RawMoments>& moments);

  /// K = rate·(G − f), kept unless null, and f += dt_a·K.
  void (*relax)(const TileShape& shape, const SeparableTarget& G, const PerNode<double>& rate,
                double dt_a, Tile f, Tile K);

  void (*relax_sheared)(const TileShape& shape, const ShearedTarget& G, const PerNode<double>& rate,
                        double dt_a, Tile f, Tile K);

  /// Drops the outermost lines in which no value is above `negligible`.
  void (*trim)(const TileShape& shape, Tile tile, double negligible);

  /// `out` is [node][entry of the axis].
  void (*normal_densities)(const PerNode<NormalDensity>& densities, const PaddedAxis& axis,
                           double* out);

  void (*copy)(Strided from, Strided to, std::size_t vectors);

  /// WENO5 alone and in full, from the tiles of the stencil into its `L`.
  void (*reconstruct)(const Stencil& stencil, std::size_t size);
};

/// The kernels of `vector_target()`.
[[nodiscard]] TileKernels tile_kernels();

}  // namespace imexlab::detail
