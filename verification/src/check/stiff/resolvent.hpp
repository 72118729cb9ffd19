#pragma once

#include "conditions/method.hpp"

namespace imexlab::detail {

/// Solves (I + zA)x = v. A diagonally implicit A needs no factorisation.
template <class T>
class Resolvent {
 public:
  Resolvent(Matrix<T> A, const T& z) : M_(std::move(A)), triangular_(is_diagonally_implicit(M_)) {
    for (std::size_t i = 0; i < M_.size(); ++i) {
      for (T& a : M_[i]) {
        if (!is_zero(a)) a = z * a;
      }
      M_[i][i] += T(1);
    }
    if (!triangular_) factorise();
    for (std::size_t i = 0; i < M_.size(); ++i) singular_ = singular_ || is_zero(M_[i][i]);
  }

  [[nodiscard]] bool is_singular() const { return singular_; }

  /// M = LU, where L has the diagonal and U has ones on it.
  Vector<T> operator()(Vector<T> v) const {
    for (const auto& [k, pivot] : swaps_) std::swap(v[k], v[pivot]);
    for (std::size_t i = 0; i < v.size(); ++i) {
      T sum = 0;
      for (std::size_t j = 0; j < i; ++j) {
        if (!is_zero(M_[i][j])) add_product(sum, M_[i][j], v[j]);
      }
      v[i] = (v[i] - sum) / M_[i][i];
    }
    for (std::size_t i = v.size(); !triangular_ && i-- > 0;) {
      for (std::size_t j = i + 1; j < v.size(); ++j) v[i] = v[i] - M_[i][j] * v[j];
    }
    return v;
  }

 private:
  static double size_of(const T& x) {
    if constexpr (std::is_same_v<T, Number>) {
      return std::abs(x.value());
    } else if constexpr (requires { x.terms(); }) {
      return is_zero(x) ? 0 : 1.0 / x.terms();  // of rational functions, the shortest is the pivot
    } else if constexpr (std::is_constructible_v<double, T>) {
      return std::abs(static_cast<double>(x));
    } else {
      return abs(x);
    }
  }

  void factorise() {
    for (std::size_t k = 0; k < M_.size(); ++k) {
      std::size_t pivot = k;
      for (std::size_t i = k + 1; i < M_.size(); ++i) {
        if (size_of(M_[i][k]) > size_of(M_[pivot][k])) pivot = i;
      }
      if (is_zero(M_[pivot][k])) return;
      std::swap(M_[k], M_[pivot]);
      swaps_.emplace_back(k, pivot);
      for (std::size_t j = k + 1; j < M_.size(); ++j) {
        M_[k][j] = M_[k][j] / M_[k][k];
        for (std::size_t i = k + 1; i < M_.size(); ++i) M_[i][j] = M_[i][j] - M_[i][k] * M_[k][j];
      }
    }
  }

  Matrix<T> M_;
  bool triangular_;
  bool singular_ = false;
  std::vector<std::pair<std::size_t, std::size_t>> swaps_;
};

}  // namespace imexlab::detail
