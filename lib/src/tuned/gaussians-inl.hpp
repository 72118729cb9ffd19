// The Gaussians of a tile's nodes along one axis. Highway includes this once for each target.
#if defined(IMEXLAB_GAUSSIANS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef IMEXLAB_GAUSSIANS_INL
#undef IMEXLAB_GAUSSIANS_INL
#else
#define IMEXLAB_GAUSSIANS_INL
#endif

#include "tuned/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

/// eˣ = 2ⁿeʳ with |r| ≤ ½ log 2, by Taylor's series, to one unit in the last place. Several at once
/// hide each other's latency, which makes this three times as fast as Highway's Exp.
template <int count>
HWY_INLINE void exponentiate(Vec (&x)[count]) {
  constexpr int degree = 13;
  static constexpr auto taylor = [] {
    std::array<double, degree + 1> c{1};
    double factorial = 1;
    for (int k = 1; k <= degree; ++k) c[k] = 1 / (factorial *= k);
    return c;
  }();
  constexpr double to_integer = 0x1.8p52;  // adding it leaves n in the lowest bits
  constexpr double log2_high = 0x1.62e42feep-1;
  constexpr double log2_low = 0x1.a39ef35793c76p-33;
  const hn::RebindToSigned<Tag> bits;
  Vec shifted[count], r[count];
  IMEXLAB_EACH (i, count) {
    const Vec bounded = hn::Max(x[i], all(-600));
    shifted[i] = hn::MulAdd(bounded, all(std::numbers::log2e), all(to_integer));
    const Vec n = hn::Sub(shifted[i], all(to_integer));
    r[i] = hn::NegMulAdd(n, all(log2_low), hn::NegMulAdd(n, all(log2_high), bounded));
    x[i] = all(taylor[degree]);
  }
  IMEXLAB_EACH (k, degree) {
    IMEXLAB_EACH (i, count) x[i] = hn::MulAdd(x[i], r[i], all(taylor[degree - 1 - k]));
  }
  IMEXLAB_EACH (i, count) {
    const auto exponent = hn::ShiftLeft<52>(hn::BitCast(bits, shifted[i]));
    x[i] = hn::BitCast(Tag(), hn::Add(hn::BitCast(bits, x[i]), exponent));
  }
}

/// From one vector to the next, a Gaussian changes by a ratio that itself changes by a constant. So
/// two vectors of exponentials serve the axis. A start at the peak leaves round-off to the tails.
inline void normal_densities(const PerNode<NormalDensity>& densities, const PaddedAxis& axis,
                             double* out) {
  const std::ptrdiff_t size = std::ssize(axis.v);
  const double* v = axis.v.data();
  const double* mask = axis.mask.data();
  const auto offset = [&](int i, std::ptrdiff_t j)
                          HWY_ATTR { return hn::Sub(load(v + j), all(densities[i].mean)); };
  const auto put = [&](int i, std::ptrdiff_t j, Vec g)
                       HWY_ATTR { store(hn::Mul(g, load(mask + j)), out + i * size + j); };
  const auto exponent = [&](int i, std::ptrdiff_t j) HWY_ATTR {
    return hn::Mul(all(densities[i].decay), hn::Mul(offset(i, j), offset(i, j)));
  };

  const double stride = lanes * axis.dv;
  bool recurs = size > 3 * lanes;
  PerNode<std::ptrdiff_t> centre{};
  for (int i = 0; i < tile_nodes && recurs; ++i) {
    const double peak_node = (densities[i].mean - v[0]) * axis.inverse_dv;
    recurs = peak_node >= 0 && peak_node < size && densities[i].decay * stride * stride > -30;
    if (recurs) centre[i] = static_cast<std::ptrdiff_t>(peak_node) / lanes * lanes;
  }
  if (!recurs) {
    for (std::ptrdiff_t j = 0; j < size; j += lanes) {
      TileVec g;
      IMEXLAB_EACH (i, tile_nodes) g[i] = exponent(i, j);
      exponentiate(g);
      IMEXLAB_EACH (i, tile_nodes) put(i, j, hn::Mul(all(densities[i].peak), g[i]));
    }
    return;
  }
  // The peak of each node, its first ratio, and then the constants of all nodes, side by side.
  constexpr int packed = (tile_nodes + lanes - 1) / lanes;
  std::array<double, packed * lanes> changes{};
  Vec e[2 * tile_nodes + packed];
  IMEXLAB_EACH (i, tile_nodes) {
    const double step = densities[i].decay * stride;
    e[i] = exponent(i, centre[i]);
    e[tile_nodes + i] = hn::Mul(all(step), hn::MulAdd(all(2), offset(i, centre[i]), all(stride)));
    changes[i] = 2 * step * stride;
  }
  IMEXLAB_EACH (k, packed) e[2 * tile_nodes + k] = load(changes.data() + k * lanes);
  exponentiate(e);
  IMEXLAB_EACH (k, packed) store(e[2 * tile_nodes + k], changes.data() + k * lanes);
  IMEXLAB_EACH (i, tile_nodes) {
    const Vec change = all(changes[i]);
    const Vec peak = hn::Mul(all(densities[i].peak), e[i]);
    Vec to_right = e[tile_nodes + i];
    Vec to_left = hn::Div(change, to_right);
    Vec value = peak;
    for (std::ptrdiff_t j = centre[i]; j < size; j += lanes) {
      put(i, j, value);
      value = hn::Mul(value, to_right);
      to_right = hn::Mul(to_right, change);
    }
    value = peak;
    for (std::ptrdiff_t j = centre[i] - lanes; j >= 0; j -= lanes) {
      value = hn::Mul(value, to_left);
      to_left = hn::Mul(to_left, change);
      put(i, j, value);
    }
  }
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
