// The formulas of reconstruction.hpp on vectors. Highway includes this once for each target.
#if defined(IMEXLAB_RECONSTRUCTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef IMEXLAB_RECONSTRUCTION_INL
#undef IMEXLAB_RECONSTRUCTION_INL
#else
#define IMEXLAB_RECONSTRUCTION_INL
#endif

#include <hwy/highway.h>

#include "reconstruction.hpp"

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;

HWY_INLINE Vec all(double x) { return hn::Set(Tag(), x); }
HWY_INLINE Vec load(const double* p) { return hn::LoadU(Tag(), p); }
HWY_INLINE void store(Vec x, double* p) { hn::StoreU(x, Tag(), p); }

/// (4(ε + β))² for the smoothness indicator β = 13/12·curvature² + slope²/4.
HWY_INLINE Vec roughness(Vec curvature, Vec slope) {
  const Vec r = hn::MulAdd(hn::Mul(all(13.0 / 3), curvature), curvature,
                           hn::MulAdd(slope, slope, all(4 * weno_epsilon)));
  return hn::Mul(r, r);
}

/// The central candidate plus the weighted differences of the other two from it. Multiplying the
/// three weights by the product of their denominators leaves one division.
HWY_INLINE Vec weno5(Vec a, Vec b, Vec c, Vec d, Vec e) {
  const Vec two = all(2);
  const Vec left = hn::Sub(c, b);
  const Vec right = hn::Sub(d, c);
  const Vec curvature0 = hn::Sub(left, hn::Sub(b, a));
  const Vec curvature1 = hn::Sub(right, left);
  const Vec curvature2 = hn::Sub(hn::Sub(e, d), right);
  const Vec r0 = roughness(curvature0, hn::MulAdd(two, left, curvature0));
  const Vec r1 = roughness(curvature1, hn::Add(left, right));
  const Vec r2 = roughness(curvature2, hn::NegMulAdd(two, right, curvature2));
  const Vec alpha0 = hn::Mul(r1, r2);                     // twice the share of 1/10
  const Vec alpha2 = hn::Mul(hn::Mul(r0, r1), all(1.5));  // the share of 3/10
  const Vec half_total = hn::MulAdd(all(3), hn::Mul(r0, r2), hn::MulAdd(all(0.5), alpha0, alpha2));
  const Vec correction = hn::MulAdd(alpha0, hn::Sub(curvature0, curvature1),
                                    hn::Mul(alpha2, hn::Sub(curvature1, curvature2)));
  const Vec rise = hn::Add(hn::MulAdd(two, right, left), hn::Div(correction, half_total));
  return hn::MulAdd(all(1.0 / 6), rise, c);
}

HWY_INLINE Vec weno3(Vec b, Vec c, Vec d) {
  const Vec left = hn::Sub(c, b);
  const Vec right = hn::Sub(d, c);
  const Vec r0 = hn::MulAdd(left, left, all(weno_epsilon));
  const Vec r1 = hn::MulAdd(right, right, all(weno_epsilon));
  const Vec alpha0 = hn::Mul(r1, r1);
  const Vec alpha1 = hn::Mul(hn::Add(r0, r0), r0);
  const Vec slope =
      hn::Div(hn::MulAdd(alpha0, left, hn::Mul(alpha1, right)), hn::Add(alpha0, alpha1));
  return hn::MulAdd(all(0.5), slope, c);
}

HWY_INLINE Vec upwind5(Vec a, Vec b, Vec c, Vec d, Vec e) {
  const Vec upwind = hn::MulAdd(all(2), hn::Sub(a, c), hn::Mul(all(13), hn::Sub(c, b)));
  const Vec downwind = hn::MulAdd(all(27), hn::Sub(d, c), hn::Mul(all(3), hn::Sub(c, e)));
  return hn::MulAdd(all(1.0 / 60), hn::Add(upwind, downwind), c);
}

/// The face value from five rows that run downwind.
template <Space space>
HWY_INLINE Vec face_value(const std::array<const double*, 5>& r, std::size_t at) {
  const Vec b = load(r[1] + at);
  const Vec c = load(r[2] + at);
  const Vec d = load(r[3] + at);
  if constexpr (space == Space::weno3) return weno3(b, c, d);
  if constexpr (space == Space::weno5) return weno5(load(r[0] + at), b, c, d, load(r[4] + at));
  return upwind5(load(r[0] + at), b, c, d, load(r[4] + at));
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
