// The joint stability function R(z̃, z) = 1 + (z̃b̃ + zb)ᵀ(I − z̃Ã − zA)⁻¹1.
#pragma once

#include <array>
#include <complex>

#include "conditions/method.hpp"

namespace imexlab::detail {

using Complex = std::complex<double>;

/// |R| may exceed 1 by this much and still count as stable.
constexpr double joint_slack = 1e-6;

/// |R(z̃, z)|² of a diagonally implicit pair, in any real number type. `stages` is room for the real
/// and imaginary parts of the stages.
template <class T>
T joint_modulus_squared(const Methods<T>& pair, Complex explicit_z, Complex z,
                        Vector<std::array<T, 2>>& stages) {
  const std::size_t s = pair[0].b.size();
  stages.resize(s);
  const auto sum_before = [&](std::size_t i) {
    const Vector<T>& a_tilde = i < s ? pair[0].A[i] : pair[0].b;
    const Vector<T>& a = i < s ? pair[1].A[i] : pair[1].b;
    std::array<T, 2> explicit_slope{T(0), T(0)};
    std::array<T, 2> implicit_slope = explicit_slope;
    for (std::size_t j = 0; j < i; ++j) {
      add_product(explicit_slope[0], a_tilde[j], stages[j][0]);
      add_product(explicit_slope[1], a_tilde[j], stages[j][1]);
      add_product(implicit_slope[0], a[j], stages[j][0]);
      add_product(implicit_slope[1], a[j], stages[j][1]);
    }
    std::array<T, 2> sum{T(1), T(0)};
    const auto add = [&](Complex factor, const std::array<T, 2>& slope) {
      sum[0] += factor.real() * slope[0] - factor.imag() * slope[1];
      sum[1] += factor.real() * slope[1] + factor.imag() * slope[0];
    };
    add(explicit_z, explicit_slope);
    add(z, implicit_slope);
    return sum;
  };
  for (std::size_t i = 0; i < s; ++i) {
    const auto [x, y] = sum_before(i);
    const T u = 1 - z.real() * pair[1].A[i][i];
    const T v = -z.imag() * pair[1].A[i][i];
    const T divisor = u * u + v * v;
    stages[i] = {(x * u + y * v) / divisor, (y * u - x * v) / divisor};
  }
  const auto [x, y] = sum_before(s);
  return x * x + y * y;
}

class JointFunction {
 public:
  explicit JointFunction(const Methods<double>& pair);

  /// |R(z̃, z)|, which is infinite at a pole.
  double operator()(Complex explicit_z, Complex implicit_z);

  /// The largest Y up to `most` with |R(y·direction, z)| ≤ 1 + joint_slack for all y ≤ Y, from
  /// `points` samples and bisection.
  double limit(Complex direction, double z, double most, int points);

  /// Roughly the multiplications in one evaluation.
  [[nodiscard]] double cost() const;

 private:
  Methods<double> pair_;
  bool triangular_;
  Vector<std::array<double, 2>> stages_;
};

}  // namespace imexlab::detail
