// The vectors that multiply Δtᵏ in the stage errors on y′ = F(y) + G(y)/ε; docs/mathematics.md
// derives them. The weights are a last row of Ã and A, so the error of a step is the last entry.
// With c = Ã1, z = Δt/ε, S = (I + zA)⁻¹, τ̃ₖ = cᵏ/k − Ãcᵏ⁻¹ and τₖ = cᵏ/k − Acᵏ⁻¹:
//
//   productsₖ = c∘Xₖ₋₁ ∪ Xᵢ∘Xⱼ (i + j = k)      stiffₖ = S·({τₖ} ∪ slowₖ ∪ productsₖ)
//   slowₖ     = {τ̃ₖ} ∪ Ã·Xₖ₋₁                   Xₖ     = slowₖ ∪ stiffₖ ∪ productsₖ
#pragma once

#include <array>
#include <deque>
#include <string>

#include "check/stiff/resolvent.hpp"

namespace imexlab::detail {

/// Where an identity in z is tried. They are irregular, so that no designer's root falls on one.
inline constexpr std::array stiffness_points{0.31, 1.07, 3.3, 10.9, 41.0, 307.0};

/// How a vector is made from earlier ones.
struct ErrorTerm {
  enum class Kind { explicit_defect, implicit_defect, transported, relaxed, times_nodes, product };
  Kind kind;
  int first = 0;  ///< the k of a defect, or the term that it is made from
  int second = 0;
  int resolvents = 0;  ///< how often S stands in it
};

/// The sets, each generated when it is first asked for. They list indices of terms.
class ErrorTerms {
 public:
  /// With c̃ = c, τ₁ vanishes, and so do most terms.
  explicit ErrorTerms(bool same_nodes) : same_nodes_(same_nodes) {}

  [[nodiscard]] const ErrorTerm& operator[](int term) const { return terms_[term]; }
  [[nodiscard]] std::size_t size() const { return terms_.size(); }

  std::vector<int> slow(int k);
  std::vector<int> stiff(int k);

  /// The terms whose last entries vanish if the state has this uniform order, lowest order first.
  std::vector<int> of_state_order(int order);
  /// The same for the slow part, with S̄.
  std::vector<int> of_slow_order(int order);

  /// Such as "ÃSτ₂"; `resolvent` names S.
  [[nodiscard]] std::string formula(int term, const std::string& resolvent) const;

 private:
  struct Level {
    std::vector<int> slow, stiff, all;
  };

  int add(ErrorTerm term);

  bool same_nodes_;
  std::vector<ErrorTerm> terms_;
  std::vector<Level> levels_{1};
};

/// Whether c̃ = c.
[[nodiscard]] bool has_same_nodes(const Methods<Real>& pair, double tolerance);

/// The values of the terms at one z. The terms and the pair must outlive it.
template <class T>
class ErrorVectors {
 public:
  /// If `handed_on`, S̄v = Sv + S1·(Sv)ₗₐₛₜ/(1 − R(−z)) stands for S. It adds the error that the
  /// stiff part brings along from the steps before.
  ErrorVectors(const ErrorTerms& terms, const Methods<T>& pair, const T& z, bool handed_on)
      : terms_(terms),
        explicit_(pair[0]),
        implicit_(pair[1]),
        S_(with_weights(implicit_), z),
        c_(times(explicit_, Vector<T>(explicit_.b.size(), T(1)))),
        response_(S_(Vector<T>(c_.size(), T(1)))),
        handed_on_(handed_on) {}

  /// S1: how the stages answer an error in the stiff part of the data. Its last entry is R(−z).
  [[nodiscard]] const Vector<T>& response() const { return response_; }

  const Vector<T>& operator()(int term) {
    if (std::ssize(values_) <= term) values_.resize(term + 1);
    Vector<T>& value = values_[term];
    if (value.empty()) value = evaluate(terms_[term]);
    return value;
  }

  /// The last entry alone, which is cheaper.
  T last(int term) {
    const ErrorTerm& t = terms_[term];
    if (t.kind == ErrorTerm::Kind::transported) return dot(explicit_.b, (*this)(t.first));
    return (*this)(term).back();
  }

 private:
  static Matrix<T> with_weights(const Method<T>& method) {
    const std::size_t s = method.b.size();
    Matrix<T> M(s + 1);
    for (std::size_t i = 0; i <= s; ++i) {
      M[i].reserve(s + 1);
      M[i] = i < s ? method.A[i] : method.b;
      M[i].emplace_back(0);
    }
    return M;
  }

  /// with_weights(method)·v
  static Vector<T> times(const Method<T>& method, const Vector<T>& v) {
    Vector<T> result;
    result.reserve(method.b.size() + 1);
    for (const Vector<T>& row : method.A) result.push_back(dot(row, v));
    result.push_back(dot(method.b, v));
    return result;
  }

  [[nodiscard]] Vector<T> defect(const Method<T>& method, int k) const {
    Vector<T> power(c_.size(), T(1));
    for (int n = 1; n < k; ++n) power = hadamard(std::move(power), c_);
    Vector<T> tau = times(method, power);
    for (std::size_t i = 0; i < tau.size(); ++i) tau[i] = power[i] * c_[i] / T(k) - tau[i];
    return tau;
  }

  Vector<T> evaluate(const ErrorTerm& t) {
    using enum ErrorTerm::Kind;
    if (t.kind == explicit_defect) return defect(explicit_, t.first);
    if (t.kind == implicit_defect) return defect(implicit_, t.first);
    const Vector<T>& v = (*this)(t.first);
    if (t.kind == transported) return times(explicit_, v);
    if (t.kind != relaxed) return hadamard(v, t.kind == times_nodes ? c_ : (*this)(t.second));
    Vector<T> w = S_(v);
    if (handed_on_) add_scaled(w, T(w.back() / (T(1) - response_.back())), response_);
    return w;
  }

  const ErrorTerms& terms_;
  const Method<T>& explicit_;
  const Method<T>& implicit_;
  Resolvent<T> S_;
  Vector<T> c_, response_;
  bool handed_on_;
  std::deque<Vector<T>> values_;  ///< a deque keeps references valid as it grows
};

}  // namespace imexlab::detail
