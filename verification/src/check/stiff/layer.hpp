// Data off equilibrium decays within a time ε, and on the way hands the slow part an amount of
// order ε. A step does not resolve this initial layer, so it must get the amount right for every
// z = Δt/ε. docs/mathematics.md derives the conditions. Here A, Ã and S = (I + zA)⁻¹ are without
// the row of weights, and c = Ã1, w = S1, R = 1 − z·bᵀw, d = b̃ − b and ℓᵀ = b̃ᵀ − dᵀS.
#pragma once

#include <array>
#include <string_view>

#include "check/stiff/resolvent.hpp"

namespace imexlab::detail {

/// An expression that must vanish for all z ≥ 0.
struct LayerCondition {
  int order;
  std::string_view formula;
  int resolvents;  ///< how often S stands in one of its terms
};

/// Each claim needs a first few of these; `layer_condition_count` says how many.
inline constexpr std::array<LayerCondition, 7> layer_conditions{
    {{2, "dᵀw", 1},
     {3, "dᵀSÃw", 2},
     {3, "b̃ᵀÃw − bᵀAw", 1},
     {3, "dᵀSÃSw", 3},
     {3, "ℓᵀ(c∘w) − bᵀw + bᵀAw", 2},
     {3, "ℓᵀ(w∘Ãw) − (bᵀw)²/2", 3},
     {3, "ℓᵀ(w∘ÃSw) − (bᵀw)²/4 − R·bᵀSAw/2", 4}}};

/// No conditions are known for a higher order through a layer.
inline constexpr int highest_layer_order = 3;

/// What the collision rate depends on while the layer decays.
enum class LayerRate {
  constant,
  of_flow,   ///< it varies in x and t, but a layer of size ε is too small to change it
  of_layer,  ///< the layer changes it too
};

[[nodiscard]] constexpr int layer_condition_count(int order, LayerRate rate) {
  return order < 2 ? 0 : (order == 2 ? 1 : std::array{3, 5, 7}[static_cast<std::size_t>(rate)]);
}

/// The layer's expressions at one z. The pair must outlive it.
template <class T>
class LayerTerms {
 public:
  LayerTerms(const Methods<T>& pair, const T& z)
      : explicit_(pair[0]), implicit_(pair[1]), z_(z), S_(implicit_.A, z), d_(explicit_.b) {
    add_scaled(d_, T(-1), implicit_.b);
  }

  /// The value of `layer_conditions[k]`.
  [[nodiscard]] T residual(int k) const {
    if (k == 0) return dot(d_, w_);
    const Vector<T> transported = explicit_.A * w_;
    if (k == 1) return dot(d_, S_(transported));
    const T bAw = dot(implicit_.b, implicit_.A * w_);
    if (k == 2) return dot(explicit_.b, transported) - bAw;
    if (k == 3) return dot(d_, S_(explicit_.A * S_(w_)));
    const T bw = dot(implicit_.b, w_);
    if (k == 4) return ell(hadamard(explicit_.A * ones_, w_)) - bw + bAw;
    if (k == 5) return ell(hadamard(w_, transported)) - bw * bw / T(2);
    return ell(hadamard(w_, explicit_.A * S_(w_))) - bw * bw / T(4) -
           (T(1) - z_ * bw) * dot(implicit_.b, S_(implicit_.A * w_)) / T(2);
  }

  /// What multiplies Δt³ on a linear problem, once the conditions of order 3 hold. With D = Ã − A:
  /// dᵀSÃSÃw, dᵀSÃÃw, b̃ᵀDSÃw and b̃ᵀÃDw.
  [[nodiscard]] Vector<T> third_order_errors() const {
    const Vector<T> transported = explicit_.A * w_;
    const Vector<T> relaxed = S_(transported);
    return {dot(d_, S_(explicit_.A * relaxed)), dot(d_, S_(explicit_.A * transported)),
            dot(explicit_.b, difference(relaxed)), dot(explicit_.b, explicit_.A * difference(w_))};
  }

 private:
  /// ℓᵀv
  [[nodiscard]] T ell(const Vector<T>& v) const { return dot(explicit_.b, v) - dot(d_, S_(v)); }

  /// (Ã − A)v
  [[nodiscard]] Vector<T> difference(const Vector<T>& v) const {
    Vector<T> result = explicit_.A * v;
    add_scaled(result, T(-1), implicit_.A * v);
    return result;
  }

  const Method<T>& explicit_;
  const Method<T>& implicit_;
  T z_;
  Resolvent<T> S_;
  Vector<T> d_;
  Vector<T> ones_ = Vector<T>(d_.size(), T(1));
  Vector<T> w_ = S_(ones_);
};

}  // namespace imexlab::detail
