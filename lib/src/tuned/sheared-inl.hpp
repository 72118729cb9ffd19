// The moments and the relaxation of a gas that moves across x. Highway includes this once for each
// target.
#if defined(IMEXLAB_SHEARED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef IMEXLAB_SHEARED_INL
#undef IMEXLAB_SHEARED_INL
#else
#define IMEXLAB_SHEARED_INL
#endif

#include "tuned/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

/// Adds one block to ⟨|v⊥|²f⟩, and stores its ∫f dv⊥ and ∫v₂f dv⊥ in two tiles of one line.
HWY_INLINE void integrate_sheared_lines(const TileShape& shape, const double* values, int block,
                                        int first, double* marginals, TileVec& across) {
  TileVec mass, drift;
  IMEXLAB_EACH (i, tile_nodes) mass[i] = drift[i] = all(0);
  for (int line = first; line < shape.lines; ++line) {
    const double* const at = values + (block * shape.lines + line) * line_size;
    IMEXLAB_EACH (i, tile_nodes) {
      const Vec f = load(at + i * lanes);
      mass[i] = hn::MulAdd(all(shape.line_mass_weight[line]), f, mass[i]);
      drift[i] = hn::MulAdd(all(shape.drift_weight[line]), f, drift[i]);
      across[i] = hn::MulAdd(all(shape.across_weight[line]), f, across[i]);
    }
  }
  IMEXLAB_EACH (i, tile_nodes) {
    store(mass[i], marginals + block * line_size + i * lanes);
    store(drift[i], marginals + (shape.blocks + block) * line_size + i * lanes);
  }
}

/// K = rate·(G − f), kept unless null, and f += dt_a·K, at one vector.
HWY_INLINE void relax_vector(Vec G, Vec rate, Vec dt_a, Tile f, Tile K, std::ptrdiff_t at) {
  const Vec star = load(f.values + at);
  const Vec term = hn::Mul(rate, hn::Sub(G, star));
  if (K.values != nullptr) store(term, K.values + at);
  store(hn::MulAdd(dt_a, term, star), f.values + at);
}

/// With the mean m(v₁) of v₂, the lines g, h and p of G are 1, m² + variance and m times `along`.
HWY_INLINE void relax_three_lines(const TileShape shape, const ShearedTarget G,
                                  const PerNode<double>& rate, double dt_a, Tile f, Tile K) {
  for (int block = 0; block < shape.blocks; ++block) {
    const Vec v = load(shape.v + block * lanes);
    IMEXLAB_EACH (i, tile_nodes) {
      const Vec g = load(G.along + (i * shape.blocks + block) * lanes);
      const Vec m = hn::MulAdd(all(G.slope[i]), v, all(G.offset[i]));
      const Vec lines[]{g, hn::Mul(g, hn::MulAdd(m, m, all(G.variance[i]))), hn::Mul(g, m)};
      IMEXLAB_EACH (line, 3) {
        relax_vector(lines[line], all(rate[i]), all(dt_a), f, K,
                     (3 * block + line) * line_size + i * lanes);
      }
    }
  }
}

/// G = along(v₁)·factor(v₂)·tilt(v₁)^(2v₂/Δv). The lines are taken in pairs ±v₂ from the centre
/// outwards, until they are dead in f and negligible in G.
HWY_INLINE void relax_both_ways(const TileShape shape, const ShearedTarget G,
                                const PerNode<double>& rate, double dt_a, Tile f, Tile K) {
  const int n = shape.lines;
  for (int block = 0; block < shape.blocks; ++block) {
    TileVec below, above, down, up;
    IMEXLAB_EACH (i, tile_nodes) {
      const std::ptrdiff_t at = (i * shape.blocks + block) * lanes;
      const Vec tilt = load(G.tilt + at);
      const Vec inverse = hn::Div(all(1), tilt);
      up[i] = hn::Mul(tilt, tilt);
      down[i] = hn::Mul(inverse, inverse);
      // An odd axis has v₂ = 0 alone as its last line.
      below[i] = hn::Mul(load(G.along + at), n % 2 == 0 ? inverse : all(1));
      above[i] = hn::Mul(load(G.along + at), n % 2 == 0 ? tilt : up[i]);
    }
    const auto relax_line = [&](int line, const TileVec& values) HWY_ATTR {
      IMEXLAB_EACH (i, tile_nodes) {
        relax_vector(values[i], all(rate[i]), all(dt_a), f, K,
                     (block * n + line) * line_size + i * lanes);
      }
    };
    const auto next = [&](TileVec& running, const TileVec& ratio, int node,
                          TileVec& values) HWY_ATTR {
      IMEXLAB_EACH (i, tile_nodes) {
        values[i] = hn::Mul(running[i], all(G.factor[i * G.factor_stride + node]));
        running[i] = hn::Mul(running[i], ratio[i]);
      }
    };
    TileVec low, high;
    if (n % 2 == 1) {
      next(below, down, n / 2, low);
      relax_line(n - 1, low);
    }
    int pair = n / 2 - 1;
    for (; pair >= 0; --pair) {
      next(below, down, pair, low);
      next(above, up, n - 1 - pair, high);
      if (2 * pair + 1 < std::min(f.first_line[block], G.core) && all_within(low, G.negligible) &&
          all_within(high, G.negligible))
        break;
      relax_line(2 * pair, low);
      relax_line(2 * pair + 1, high);
    }
    f.first_line[block] = 2 * (pair + 1);
    if (K.values != nullptr) set_first_line(shape, K, block, f.first_line[block]);
  }
}

inline void relax_sheared(const TileShape& shape, const ShearedTarget& G,
                          const PerNode<double>& rate, double dt_a, Tile f, Tile K) {
  if (shape.has_v2_axis) return relax_both_ways(shape, G, rate, dt_a, f, K);
  relax_three_lines(shape, G, rate, dt_a, f, K);
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
