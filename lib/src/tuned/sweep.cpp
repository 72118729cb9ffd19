#include "tuned/sweep.hpp"

#include <algorithm>
#include <tuple>

#include "tuned/subnormals.hpp"

namespace imexlab::detail {

void SweepOutcome::merge(const SweepOutcome& other) {
  least_density = std::min(least_density, other.least_density);
  if (!other.failure) return;
  const auto place = [](const Failure& f) { return std::tie(f.stage, f.node); };
  if (!failure || place(*other.failure) < place(*failure)) failure = other.failure;
}

Sweep::Sweep(const System& system, const Carried& now, const Carried& next)
    : system_(system), now_(now), next_(next) {
  const bool whole = system.derivative == Space::fourier;
  if (whole)
    fourier_.emplace(system.space.n, system.space.n * system.space.dx, operators_.speeds());
  const auto ring = [&](int reach) { return operators_.tiles(whole ? tiles_ : reach + 1); };
  for (int k = 0; k < last(); ++k) {
    const Level& level = levels_[k];
    Buffers& kept = buffers_[k];
    const bool differentiated = level.last_transport_reader >= 0;
    if (!level.is_trivial()) kept.value = ring(differentiated ? 2 : 0);
    if (!level.is_trivial() && differentiated && !system.space.periodic) {
      kept.ends = ring(1);
      kept.excess = ends_.excess_tiles();
    }
    if (level.last_transport_reader > k + 1 || (differentiated && whole))
      kept.L = ring(levels_[level.last_transport_reader].lag - levels_[k + 1].lag);
    if (level.last_collision_reader >= 0 && level.relaxes)
      kept.K = ring(levels_[level.last_collision_reader].lag - level.lag);
  }
}

SweepOutcome Sweep::run(Stretch& stretch, double dt, const std::vector<Walls>& walls,
                        const Tolerances& tolerances) {
  walls_ = &walls;
  const FlushSubnormals flush;
  dt_ = dt;
  sum_.stencil.tolerances = tolerances;
  outcome_ = {};
  if (fourier_) {
    stretch.claim(tiles_);
    run_level_by_level();
  } else {
    run_wavefront(stretch);
  }
  return outcome_;
}

/// While the last level is at tile t, each of the others is ahead by its overlap.
void Sweep::run_wavefront(Stretch& stretch) {
  const int total_lag = levels_.back().lag;
  const int begin = stretch.begin();
  for (int t = begin - 2 * total_lag; t < stretch.claim(t + 1); ++t) {
    for (int k = 0; k <= last(); ++k) {
      const int overlap = total_lag - levels_[k].lag;
      const int own = t + overlap;
      const bool exists = system_.space.periodic || (own >= 0 && own < tiles_);
      if (exists && own >= begin - overlap) evaluate(k, own);
    }
  }
}

/// A Fourier derivative needs the whole of the level before.
void Sweep::run_level_by_level() {
  for (int k = 0; k <= last(); ++k) {
    if (levels_[k].differentiates) {
      for (int i = 0; i < system_.space.n; ++i) {
        operators_.copy(operators_.node(value(k - 1, i / tile_nodes), i % tile_nodes),
                        operators_.row(fourier_->row(i)));
      }
      fourier_->differentiate_rows();
      for (int i = 0; i < system_.space.n; ++i) {
        operators_.copy(operators_.row(fourier_->row(i)),
                        operators_.written_node(buffers_[k - 1].L[i / tile_nodes], i % tile_nodes));
      }
    }
    for (int t = 0; t < tiles_; ++t) evaluate(k, t);
  }
}

Tile Sweep::value(int k, int t) const {
  if (k == last()) return next_.f[t];
  if (levels_[k].is_trivial()) return now_.f[t];
  const bool beyond = !system_.space.periodic && (t < 0 || t >= tiles_);
  return beyond ? buffers_[k].ends[t < 0 ? 0 : 1] : buffers_[k].value[t];
}

/// Level k on tile t, which lies outside the domain in the overlap across a periodic end.
void Sweep::evaluate(int k, int t) {
  const Level& level = levels_[k];
  if (level.is_trivial() && k < last()) return;
  const Tile f = value(k, t);
  const PerNode<RawMoments>& moments = explicit_sum(k, t, f);

  const int d = system_.velocities.dimensions;
  const double dt_a = dt_ * level.diagonal;
  const bool wraps = system_.space.periodic && !fourier_;
  // Spare nodes of the last tile mean nothing, and take the moments of the last node.
  const int nodes = wraps ? tile_nodes : std::min(tile_nodes, system_.space.n - t * tile_nodes);
  bool failed = false;
  for (int i = 0; i < nodes; ++i) {
    const int node = system_.space.node(t * tile_nodes + i);
    const Gaussian star = moments[i].central(d);
    const char* wrong = symptom(star, d);
    if (wrong == nullptr && level.relaxes) {
      relaxations_[i] = relaxation(star, operators_.model(), system_.eps[node], dt_a);
      wrong = symptom(relaxations_[i], d);
    }
    if (wrong != nullptr) outcome_.merge({Failure{k, node, wrong}});
    failed = failed || wrong != nullptr;
    if (k == last()) outcome_.least_density = std::min(outcome_.least_density, star.rho);
  }
  const double negligible = sum_.stencil.tolerances.negligible;
  const Tiles& K = k == last() ? next_.K : buffers_[k].K;
  if (level.relaxes && !failed) {
    std::fill(relaxations_.begin() + nodes, relaxations_.end(), relaxations_[nodes - 1]);
    operators_.relax(relaxations_, dt_a, negligible, f, K.empty() ? Tile() : K[t]);
  }
  if (!buffers_[k].ends.empty()) close_ends(k, t);
  if (k < last()) return;
  operators_.trim(f, negligible);
  if (!K.empty()) operators_.trim(K[t], negligible / dt_);
}

const PerNode<RawMoments>& Sweep::explicit_sum(int k, int t, Tile result) {
  const Level& level = levels_[k];
  const bool fused = level.differentiates && !fourier_;
  Stencil& stencil = sum_.stencil;
  stencil.space = fused ? system_.derivative : Space::fourier;
  stencil.L = fused && !buffers_[k - 1].L.empty() ? buffers_[k - 1].L[t] : Tile();
  stencil.weight = 0;
  if (fused) stencil.tiles = {value(k - 1, t - 1), value(k - 1, t), value(k - 1, t + 1)};
  Term* term = terms_.data();
  for (const auto& [l, a] : level.transports) {
    if (fused && l == k - 1) {
      stencil.weight = -dt_ * a;
    } else {
      *term++ = {-dt_ * a, buffers_[l].L[t]};
    }
  }
  // The transport terms of the stencils lack the excess at a wall.
  for (int side = 0; side < 2 && !now_.excess.empty(); ++side) {
    if (!ends_.is_wall(side) || t != ends_.tile_at(side)) continue;
    for (const auto& [l, a] : level.transports)
      *term++ = {-dt_ * a, (levels_[l].is_trivial() ? now_.excess : buffers_[l].excess)[side]};
  }
  for (const auto& [l, a] : level.collisions)
    *term++ = {dt_ * a, levels_[l].relaxes ? buffers_[l].K[t] : now_.K[t]};
  sum_.result = result;
  sum_.base = now_.f[t];
  sum_.terms = {terms_.data(), term};
  return operators_.explicit_sum(sum_);
}

void Sweep::close_ends(int k, int t) {
  for (int side = 0; side < 2; ++side) {
    if (t != ends_.tile_at(side)) continue;
    ends_.close(
        side, [&](int tile) { return value(k, tile); }, (*walls_)[k][side], buffers_[k].excess);
  }
}

}  // namespace imexlab::detail
