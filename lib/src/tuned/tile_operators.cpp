#include "tuned/tile_operators.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>

namespace imexlab::detail {
namespace {

template <class Integer>
Integer round_up(Integer n, Integer multiple) {
  return (n + multiple - 1) / multiple * multiple;
}

/// `size` entries, of which the grid's `nodes` follow `before` of padding.
PaddedAxis padded_axis(const VelocityGrid& grid, int before, int nodes, int size) {
  PaddedAxis axis{{}, {}, grid.dv, 1 / grid.dv};
  for (int j = -before; j < size - before; ++j) {
    const bool inside = j >= 0 && j < nodes;
    axis.v.push_back(inside ? grid.v[j] : grid.v[0] + j * grid.dv);
    axis.mask.push_back(inside ? 1 : 0);
  }
  return axis;
}

}  // namespace

Tiles::Tiles(int depth, std::size_t size, int blocks)
    : depth_(depth),
      offset_(round_up(1U << 20U, depth_)),
      reciprocal_(UINT64_MAX / depth_ + 1),
      blocks_(blocks),
      first_lines_(std::make_unique<int[]>(depth * blocks_)) {
  constexpr std::size_t cache_line = 64 / sizeof(double);
  // Tiles a multiple of a page apart would compete for the same sets of the cache.
  stride_ = round_up(size, cache_line) + (size % 512 == 0 ? 9 * cache_line : 0);
  data_.reset(static_cast<double*>(
      std::aligned_alloc(cache_line * sizeof(double), depth * stride_ * sizeof(double))));
  if (!data_) throw std::bad_alloc();
  std::fill_n(data_.get(), depth * stride_, 0.0);
}

TileOperators::TileOperators(const System& system)
    : velocities_(system.velocities), model_(system.model) {
  const int nv = velocities_.nv;
  const int lanes = kernels_.lanes;
  const int negative = nv / 2;
  const int first_positive = round_up(negative, lanes);
  padding_ = first_positive - negative;
  v1_ = padded_axis(velocities_, padding_, nv, first_positive + round_up(nv - negative, lanes));

  const bool both_ways = velocities_.has_v2_axis() && velocities_.sheared;
  const bool folded = velocities_.has_v2_axis() && !both_ways;
  const int lines = folded ? (nv + 1) / 2 : velocities_.lines();
  for (int line = 0; line < lines; ++line) {
    const int source = !both_ways ? line : (line % 2 == 0 ? line / 2 : nv - 1 - line / 2);
    const int copies = folded && 2 * line + 1 < nv ? 2 : 1;
    line_source_.push_back(source);
    mass_weight_.push_back(copies * velocities_.mass_weight[source]);
    across_weight_.push_back(copies * velocities_.across_weight[source]);
    drift_weight_.push_back(velocities_.drift_weight[source]);
  }
  v2_ = padded_axis(velocities_, 0, lines, round_up(lines, lanes));
  shape_ = {static_cast<int>(v1_.v.size()) / lanes,
            first_positive / lanes,
            lines,
            velocities_.has_v2_axis(),
            v1_.v.data(),
            mass_weight_.front(),
            mass_weight_.back(),
            across_weight_.data(),
            velocities_.sheared ? drift_weight_.data() : nullptr,
            mass_weight_.data()};
  marginal_ = Tiles(1, 2 * tile_nodes * v1_.v.size());
  tilt_ = Tiles(1, tile_nodes * v1_.v.size());
  std::fill_n(tilt_[0].values, tile_nodes * v1_.v.size(), 1.0);
  along_ = Tiles(1, tile_nodes * v1_.v.size());
  // `line_factors` writes the whole of the v₂ axis, which runs over into the next node's place.
  const std::size_t factors = tile_nodes * v2_.v.size() + nv;
  factor_ = Tiles(1, factors);
  std::fill_n(factor_[0].values, factors, 1.0);
}

std::vector<double> TileOperators::speeds() const {
  std::vector<double> speed(width());
  pack(velocities_.speeds(), row(speed.data()));
  return speed;
}

std::vector<int> TileOperators::sources() const {
  std::vector<double> numbers(velocities_.size());
  std::iota(numbers.begin(), numbers.end(), 1);
  std::vector<double> packed(width());
  pack(numbers, row(packed.data()));
  std::vector<int> source(width());
  std::ranges::transform(packed, source.begin(), [](double n) { return static_cast<int>(n) - 1; });
  return source;
}

void TileOperators::pack(std::span<const double> f, Strided to) const {
  const int nv = velocities_.nv;
  for (int j = 0; j < nv; ++j) {
    const auto [block, lane] = std::div(padding_ + j, kernels_.lanes);
    double* first = to.first + to.stride * block * shape_.lines + lane;
    for (std::ptrdiff_t line = 0; line < shape_.lines; ++line)
      first[line * to.stride] = f[line_source_[line] * std::ptrdiff_t{nv} + j];
  }
}

void TileOperators::unpack(Strided from, std::span<double> f) const {
  const int nv = velocities_.nv;
  for (int j = 0; j < nv; ++j) {
    const auto [block, lane] = std::div(padding_ + j, kernels_.lanes);
    const double* first = from.first + from.stride * block * shape_.lines + lane;
    for (std::ptrdiff_t line = 0; line < velocities_.lines(); ++line) {
      const bool stored = line < shape_.lines;
      f[(stored ? line_source_[line] : line) * nv + j] =
          first[(stored ? line : nv - 1 - line) * from.stride];
    }
  }
}

double TileOperators::round_off(double rho) const {
  const std::vector<double>& weights = velocities_.mass_weight;
  const double volume = velocities_.nv * std::accumulate(weights.begin(), weights.end(), 0.0);
  // The reduced form's h is about T times g, and a temperature that the grid resolves is above Δv².
  const double scale = velocities_.reduced ? std::min(1.0, velocities_.dv * velocities_.dv) : 1;
  return std::numeric_limits<double>::epsilon() / 2 * scale * rho / volume;
}

void TileOperators::relax(const PerNode<Relaxation>& relaxations, double dt_a, double negligible,
                          Tile f, Tile K) {
  if (velocities_.sheared) return relax_sheared(relaxations, dt_a, negligible, f, K);
  double* const along = along_[0].values;
  double* const factor = factor_[0].values;
  const bool sampled = velocities_.equilibrium == Equilibrium::sampled;
  const bool sampled_across = sampled && velocities_.has_v2_axis();
  const std::size_t nv = velocities_.nv;
  PerNode<double> rates;
  PerNode<NormalDensity> of_v1, of_v2;
  for (int i = 0; i < tile_nodes; ++i) {
    const Gaussian& g = relaxations[i].target;
    rates[i] = relaxations[i].rate;
    if (sampled) {
      of_v1[i] = NormalDensity::of(g.rho, g.u, g.along);
    } else {
      sample_along(g, i);
    }
    if (sampled_across) {
      of_v2[i] = NormalDensity::of(1, 0, g.across);
    } else if (velocities_.dimensions > 1) {
      velocities_.line_factors(g, {factor + i * v2_.v.size(), nv});
    }
  }
  if (sampled) kernels_.normal_densities(of_v1, v1_, along);
  if (sampled_across) kernels_.normal_densities(of_v2, v2_, factor);
  kernels_.relax(shape_, {along, factor, v2_.v.size(), negligible}, rates, dt_a, f, K);
}

void TileOperators::sample_along(const Gaussian& g, int node) {
  const std::span out(along_[0].values + node * v1_.v.size() + padding_, velocities_.nv);
  velocities_.normal_density(g.u, g.along, out);
  for (double& value : out) value *= g.rho;
}

/// With the inverse (a b; b d) of the tensor and c = v − u, the exponent on the full grid is
/// −a·c₁²/2 + b·c₁u₂ in `along`, −d·c₂²/2 in `factor`, and −b·c₁v₂ in the tilt.
void TileOperators::relax_sheared(const PerNode<Relaxation>& relaxations, double dt_a,
                                  double negligible, Tile f, Tile K) {
  double* const factor = factor_[0].values;
  const bool sampled = velocities_.equilibrium == Equilibrium::sampled;
  const bool full = velocities_.has_v2_axis();
  const int nv = velocities_.nv;
  const double dv = velocities_.dv;
  ShearedTarget G{{along_[0].values, factor, v2_.v.size(), negligible}, tilt_[0].values, nv};
  PerNode<double> rates;
  PerNode<NormalDensity> of_v1, of_v2;
  for (int i = 0; i < tile_nodes; ++i) {
    const Gaussian& g = relaxations[i].target;
    rates[i] = relaxations[i].rate;
    G.slope[i] = g.shear / g.along;
    G.offset[i] = g.drift - G.slope[i] * g.u;
    G.variance[i] = g.variance_given_v1(velocities_.dimensions);
    G.core = std::min(G.core,
                      nv - 2 * static_cast<int>(std::min<double>(std::abs(g.drift) / dv + 1, nv)));
    if (!sampled) {
      sample_along(g, i);
      if (full) velocities_.line_factors(g, {factor + i * v2_.v.size(), v2_.v.size()});
    } else if (!full || model_.nu == 0) {
      of_v1[i] = NormalDensity::of(g.rho, g.u, g.along);
      if (full) of_v2[i] = NormalDensity::of(1, g.drift, g.across);
    } else {
      const double determinant = g.along * G.variance[i];
      const double b = -g.shear / determinant;
      const double spread = determinant / g.across;  // 1/a
      const double mass =
          g.rho * std::sqrt(spread / g.along) * std::exp(square(b * g.drift) * spread / 2);
      of_v1[i] = NormalDensity::of(mass, g.u + b * g.drift * spread, spread);
      of_v2[i] = NormalDensity::of(1, g.drift, G.variance[i]);
      double* const tilt = tilt_[0].values + i * v1_.v.size() + padding_;
      const double ratio = std::exp(-b * dv * dv / 2);
      tilt[0] = std::exp(-b * dv / 2 * (velocities_.v[0] - g.u));
      for (int j = 1; j < nv; ++j) tilt[j] = tilt[j - 1] * ratio;
    }
  }
  if (sampled) kernels_.normal_densities(of_v1, v1_, along_[0].values);
  if (sampled && full) kernels_.normal_densities(of_v2, v2_, factor);
  kernels_.relax_sheared(shape_, G, rates, dt_a, f, K);
}

}  // namespace imexlab::detail
