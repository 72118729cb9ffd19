#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/system.hpp"
#include "tuned/tile_kernels.hpp"

namespace imexlab::detail {

/// Zeroed tiles that start on a cache line. Index t uses slot t mod depth, so a shallow one is a
/// ring buffer.
class Tiles {
 public:
  Tiles() = default;
  Tiles(int depth, std::size_t size, int blocks = 0);

  /// Indices may be as low as −2²⁰.
  [[nodiscard]] Tile operator[](int t) const {
    // The remainder by two multiplications (Lemire, Kaser and Kurz, 2019).
    const std::uint64_t fraction = reciprocal_ * (static_cast<unsigned>(t) + offset_);
    const auto slot = static_cast<std::size_t>(__uint128_t{fraction} * depth_ >> 64U);
    return {data_.get() + slot * stride_, first_lines_.get() + slot * blocks_};
  }
  [[nodiscard]] bool empty() const { return !data_; }

 private:
  struct Free {
    void operator()(double* p) const { std::free(p); }
  };
  unsigned depth_ = 1;
  unsigned offset_ = 0;
  std::uint64_t reciprocal_ = 0;
  std::size_t stride_ = 0;
  std::size_t blocks_ = 0;
  std::unique_ptr<double[], Free> data_;
  std::unique_ptr<int[]> first_lines_;
};

/// The tiles that hold `nodes` nodes. The last may have spare ones.
constexpr int tiles_for(int nodes) { return (nodes + tile_nodes - 1) / tile_nodes; }

/// The tuned layout of a tile and the operations on it, with scratch space for one thread.
///
/// Unless a wall moves, f is even in v₂, so only the lines with v₂ ≤ 0 are stored. Each sign of v₁
/// is padded outwards to whole vectors with entries that stay zero.
class TileOperators {
 public:
  explicit TileOperators(const System& system);
  TileOperators(const TileOperators&) = delete;
  TileOperators& operator=(const TileOperators&) = delete;

  /// Doubles at one node, and in a tile.
  [[nodiscard]] std::size_t width() const { return v1_.v.size() * shape_.lines; }
  [[nodiscard]] std::size_t size() const { return tile_nodes * width(); }

  [[nodiscard]] Tiles tiles(int depth) const { return {depth, size(), shape_.blocks}; }

  /// The values at node i of a tile, for reading; and for writing, which brings all lines to life.
  [[nodiscard]] Strided node(Tile tile, int i) const {
    return {tile.values + i * kernels_.lanes,
            static_cast<std::size_t>(tile_nodes * kernels_.lanes)};
  }
  [[nodiscard]] Strided written_node(Tile tile, int i) const {
    std::fill_n(tile.first_line, shape_.blocks, 0);
    return node(tile, i);
  }

  /// The values of one node in a plain row, and v₁ for each entry of that.
  [[nodiscard]] Strided row(double* first) const {
    return {first, static_cast<std::size_t>(kernels_.lanes)};
  }
  [[nodiscard]] std::vector<double> speeds() const;

  /// For each entry of that row, its index in the order of VelocityGrid; −1 in the padding.
  [[nodiscard]] std::vector<int> sources() const;

  void copy(Strided from, Strided to) const {
    kernels_.copy(from, to, static_cast<std::size_t>(shape_.blocks) * shape_.lines);
  }

  /// From and to the order of VelocityGrid.
  void pack(std::span<const double> f, Strided to) const;
  void unpack(Strided from, std::span<double> f) const;

  /// An error of this size at every velocity is one rounding error of the density `rho`.
  [[nodiscard]] double round_off(double rho) const;

  /// Forms the sum, and returns its moments.
  const PerNode<RawMoments>& explicit_sum(const ExplicitSum& sum) {
    kernels_.explicit_sum(shape_, sum, marginal_[0].values, moments_);
    return moments_;
  }

  /// Turns f* into the stage value, and keeps K unless null.
  void relax(const PerNode<Relaxation>& relaxations, double dt_a, double negligible, Tile f,
             Tile K);

  void trim(Tile tile, double negligible) const { kernels_.trim(shape_, tile, negligible); }

  /// This thread's copy.
  [[nodiscard]] const Model& model() const { return model_; }

 private:
  void relax_sheared(const PerNode<Relaxation>& relaxations, double dt_a, double negligible, Tile f,
                     Tile K);
  void sample_along(const Gaussian& g, int node);

  const VelocityGrid& velocities_;
  Model model_;
  TileKernels kernels_ = tile_kernels();
  TileShape shape_;
  int padding_ = 0;  ///< before the first node of v₁
  PaddedAxis v1_, v2_;
  std::vector<int> line_source_;  ///< the line of VelocityGrid that each one holds
  std::vector<double> across_weight_, drift_weight_, mass_weight_;
  Tiles marginal_, along_, factor_, tilt_;
  PerNode<RawMoments> moments_{};
};

}  // namespace imexlab::detail
