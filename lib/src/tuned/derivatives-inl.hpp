// The formulas of reconstruction.hpp, on vectors and for the four nodes of a tile at once. Highway
// includes this once for each target.
//
// Nine values u₀ … u₈ run downwind, with the tile at u₃ … u₆. Their first, second and third
// differences are d, c and t. The face behind u_{k+2} has the WENO5 value
//   u_{k+2} + (d_{k+1} + 2d_{k+2} − q_k)/6,  q_k = 2ω₀t_k + ω₂t_{k+1}.
#if defined(IMEXLAB_DERIVATIVES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef IMEXLAB_DERIVATIVES_INL
#undef IMEXLAB_DERIVATIVES_INL
#else
#define IMEXLAB_DERIVATIVES_INL
#endif

#include "reconstruction.hpp"
#include "tuned/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

/// One vector of velocities in three neighbouring tiles.
template <bool negative>
struct Downwind {
  const double *left, *centre, *right;

  /// The node of the tile at which u_{m+3} lies.
  static constexpr int node(int m) { return negative ? tile_nodes - 1 - m : m; }

  HWY_INLINE Vec operator[](int j) const {
    const int i = node(j - 3);
    if (i < 0) return load(left + (i + tile_nodes) * lanes);
    return i < tile_nodes ? load(centre + i * lanes) : load(right + (i - tile_nodes) * lanes);
  }
};

template <int n>
HWY_INLINE void differences(const Vec (&of)[n + 1], Vec (&result)[n]) {
  IMEXLAB_EACH (j, n) result[j] = hn::Sub(of[j + 1], of[j]);
}

/// Σx² in two chains, which halves the latency.
template <int n>
HWY_INLINE Vec sum_of_squares(const Vec (&x)[n]) {
  Vec sums[]{hn::Mul(x[0], x[0]), hn::Mul(x[1], x[1])};
  IMEXLAB_EACH (j, n - 2) sums[j % 2] = hn::MulAdd(x[j + 2], x[j + 2], sums[j % 2]);
  return hn::Add(sums[0], sums[1]);
}

// Each formula turns d into the downwind derivative at u₃ … u₆, in units of `scale`/Δx. It returns
// false if it cannot stand in for WENO5 here; see Tolerances.

struct Upwind1 {
  static constexpr double scale = 1;

  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& /*within*/, TileVec& slope) {
    IMEXLAB_EACH (m, tile_nodes) slope[m] = d[m + 2];
    return true;
  }
};

/// The linear weights: (2, −13, 47, 27, −3)·d/60.
struct Upwind5 {
  static constexpr double scale = 47.0 / 60;

  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& /*within*/, TileVec& slope) {
    IMEXLAB_EACH (m, tile_nodes) {
      Vec sum = hn::MulAdd(all(2.0 / 47), d[m], d[m + 2]);
      sum = hn::MulAdd(all(-13.0 / 47), d[m + 1], sum);
      sum = hn::MulAdd(all(27.0 / 47), d[m + 3], sum);
      slope[m] = hn::MulAdd(all(-3.0 / 47), d[m + 4], sum);
    }
    return true;
  }
};

/// The linear weights, where the first differences are small.
struct Flat : Upwind5 {
  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& within, TileVec& slope) {
    const Vec size = sum_of_squares(d);
    Upwind5::apply(d, within, slope);
    return hn::AllTrue(Tag(), hn::Le(size, all(within.flat)));
  }
};

/// The linear weights, where the third differences are small.
struct Smooth {
  static constexpr double scale = 0.5;

  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& within, TileVec& slope) {
    Vec c[7], t[6];
    differences(d, c);
    differences(c, t);
    const Vec S = sum_of_squares(t);
    const Vec ends = hn::MulAdd(d[7], d[7], hn::Mul(d[0], d[0]));
    IMEXLAB_EACH (m, tile_nodes) {
      Vec sum = hn::MulAdd(all(1.0 / 15), t[m], hn::Add(d[m + 2], d[m + 3]));
      sum = hn::MulAdd(all(-0.3), t[m + 1], sum);
      slope[m] = hn::MulAdd(all(-0.1), t[m + 2], sum);
    }
    const Vec bound = hn::Mul(hn::MulAdd(all(36), S, ends), hn::Mul(S, S));
    return hn::AllTrue(Tag(), hn::Le(bound, all(within.smooth)));
  }
};

/// With r = (4(ε + β))², the weights are multiplied by r₀r₁r₂, which leaves one division a face.
struct Weno5 {
  static constexpr double scale = 0.5;

  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& /*within*/, TileVec& slope) {
    Vec c[7], t[6], curved[7], q[5];
    differences(d, c);
    differences(c, t);
    IMEXLAB_EACH (j, 7) {
      curved[j] = hn::MulAdd(hn::Mul(all(13.0 / 3), c[j]), c[j], all(4 * weno_epsilon));
    }
    IMEXLAB_EACH (k, 5) {
      const Vec middle = hn::Add(d[k + 1], d[k + 2]);
      const Vec rises[]{hn::Sub(middle, t[k]), middle, hn::Sub(middle, t[k + 1])};
      Vec r[3];
      IMEXLAB_EACH (j, 3) {
        const Vec root = hn::MulAdd(rises[j], rises[j], curved[k + j]);
        r[j] = hn::Mul(root, root);
      }
      // α₀ : α₁ : α₂ = r₁r₂ : 6r₀r₂ : 3r₀r₁, so q_k/3 = r₁(⅔r₂t_k + r₀t_{k+1})/Σα.
      const Vec sides = hn::MulAdd(all(3), r[0], r[2]);
      const Vec total = hn::MulAdd(all(6), hn::Mul(r[0], r[2]), hn::Mul(r[1], sides));
      const Vec weighted = hn::MulAdd(all(2.0 / 3), hn::Mul(r[2], t[k]), hn::Mul(r[0], t[k + 1]));
      q[k] = hn::Div(hn::Mul(r[1], weighted), total);
    }
    IMEXLAB_EACH (m, tile_nodes) {
      const Vec central = hn::MulAdd(all(-1.0 / 3), t[m + 1], hn::Add(d[m + 2], d[m + 3]));
      slope[m] = hn::Sub(central, hn::Sub(q[m + 1], q[m]));
    }
    return true;
  }
};

struct Weno3 {
  static constexpr double scale = 0.5;

  static HWY_INLINE bool apply(const Vec (&d)[8], const Tolerances& /*within*/, TileVec& slope) {
    Vec r[8], rise[5];
    IMEXLAB_EACH (j, 8) {
      const Vec root = hn::MulAdd(d[j], d[j], all(weno_epsilon));
      r[j] = hn::Mul(root, root);
    }
    IMEXLAB_EACH (k, 5) {
      const Vec alpha1 = hn::Add(r[k + 1], r[k + 1]);
      rise[k] = hn::Div(hn::MulAdd(r[k + 2], d[k + 1], hn::Mul(alpha1, d[k + 2])),
                        hn::Add(r[k + 2], alpha1));
    }
    IMEXLAB_EACH (m, tile_nodes) {
      slope[m] = hn::MulAdd(all(2), d[m + 2], hn::Sub(rise[m + 1], rise[m]));
    }
    return true;
  }
};

/// The formula's result in the order of the tile's nodes.
template <class Formula, bool negative>
HWY_INLINE bool derivative(const Downwind<negative>& u, const Tolerances& within, TileVec& slope) {
  Vec d[8];
  TileVec downwind;
  IMEXLAB_EACH (j, 8) d[j] = hn::Sub(u[j + 1], u[j]);
  const bool valid = Formula::apply(d, within, downwind);
  IMEXLAB_EACH (m, tile_nodes) slope[u.node(m)] = downwind[m];
  return valid;
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
