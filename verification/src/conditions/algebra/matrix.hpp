// Vectors and matrices of any number type: exact, 160 digits, or double precision.
#pragma once

#include <cmath>
#include <vector>

#include "imexlab/detail/real.hpp"

namespace imexlab::detail {

template <class T>
using Vector = std::vector<T>;
/// A list of rows.
template <class T>
using Matrix = std::vector<std::vector<T>>;

template <class T>
bool is_zero(const T& x) {
  if constexpr (requires { x.is_zero(); }) {
    return x.is_zero();
  } else {
    return x == T(0);
  }
}

/// sum += x·y
template <class T>
void add_product(T& sum, const T& x, const T& y) {
  sum += x * y;
}

/// sum += x·y without allocating a temporary, which would take as long as the product.
template <class Backend>
void add_product(Multiprecision<Backend>& sum, const Multiprecision<Backend>& x,
                 const Multiprecision<Backend>& y) {
  static thread_local Multiprecision<Backend> product;
  multiply(product, x, y);
  sum += product;
}

template <class T>
T dot(const Vector<T>& x, const Vector<T>& y) {
  T sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (std::is_floating_point_v<T> || !(is_zero(x[i]) || is_zero(y[i])))
      add_product(sum, x[i], y[i]);
  }
  return sum;
}

/// Fractions are summed as such, which spares a Number for each product and each partial sum.
inline Number dot(const Vector<Number>& x, const Vector<Number>& y) {
  static thread_local std::vector<Factors> fractions;
  fractions.clear();
  Number rest;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Rational* p = fraction_in(x[i]);
    const Rational* q = fraction_in(y[i]);
    if (p != nullptr && q != nullptr) {
      fractions.emplace_back(p, q);
    } else if (!x[i].is_zero() && !y[i].is_zero()) {
      rest += x[i] * y[i];
    }
  }
  return rest + exact(sum_of_products(fractions));
}

template <class T>
Vector<T> operator*(const Matrix<T>& A, const Vector<T>& x) {
  Vector<T> y;
  y.reserve(A.size());
  for (const Vector<T>& row : A) y.push_back(dot(row, x));
  return y;
}

/// x∘y, entry by entry.
template <class T>
Vector<T> hadamard(Vector<T> x, const Vector<T>& y) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if constexpr (std::is_same_v<T, Real>) {
      x[i] *= y[i];
    } else {
      x[i] = x[i] * y[i];
    }
  }
  return x;
}

/// y += a·x
template <class T>
void add_scaled(Vector<T>& y, const T& a, const Vector<T>& x) {
  for (std::size_t i = 0; i < x.size(); ++i) add_product(y[i], a, x[i]);
}

template <class T>
Vector<T> column(const Matrix<T>& M, std::size_t j) {
  Vector<T> result;
  result.reserve(M.size());
  for (const auto& row : M) result.push_back(row[j]);
  return result;
}

/// The largest absolute value of an entry; NaN if any entry is NaN.
template <class T>
T max_norm(const Vector<T>& vector) {
  using std::abs;
  T largest = 0;
  for (const T& x : vector) {
    if (!(abs(x) <= largest) && largest == largest) largest = abs(x);
  }
  return largest;
}

inline Vector<double> doubles(const Vector<Real>& x) {
  Vector<double> result;
  result.reserve(x.size());
  for (const Real& entry : x) result.push_back(to_double(entry));
  return result;
}

}  // namespace imexlab::detail
