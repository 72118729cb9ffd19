// Numbers that carry their derivatives with respect to a few unknowns (forward differentiation).
#pragma once

#include <array>
#include <cmath>

namespace imexlab::detail::design {

using detail::operator*;  // of matrices, which the one below would hide

struct Dual {
  static constexpr int width = 16;

  Dual(double constant = 0) : value(constant) {}

  [[nodiscard]] bool is_zero() const { return value == 0 && !varies; }
  explicit operator double() const { return value; }

  /// slopes += factor·other.slopes
  void add_slopes(double factor, const Dual& other) {
    if (!other.varies) return;
    const std::array<double, width> from = other.slopes;
    for (int k = 0; k < width; ++k) slopes[k] += factor * from[k];
    varies = true;
  }

  Dual& operator+=(const Dual& other) {
    value += other.value;
    add_slopes(1, other);
    return *this;
  }

  double value;
  bool varies = false;  ///< most numbers depend on none of the few unknowns, and cost little
  std::array<double, width> slopes{};
};

/// The function of x and y with this value and these partial derivatives.
inline Dual chained(double value, double by_x, const Dual& x, double by_y, const Dual& y) {
  Dual result(value);
  result.add_slopes(by_x, x);
  result.add_slopes(by_y, y);
  return result;
}

inline Dual operator+(const Dual& x, const Dual& y) {
  return chained(x.value + y.value, 1, x, 1, y);
}
inline Dual operator-(const Dual& x, const Dual& y) {
  return chained(x.value - y.value, 1, x, -1, y);
}
inline Dual operator-(const Dual& x) { return 0 - x; }
inline Dual operator*(const Dual& x, const Dual& y) {
  return chained(x.value * y.value, y.value, x, x.value, y);
}
inline Dual operator/(const Dual& x, const Dual& y) {
  const double quotient = x.value / y.value;
  return chained(quotient, 1 / y.value, x, -quotient / y.value, y);
}
inline Dual sqrt(const Dual& x) {
  return chained(std::sqrt(x.value), 0.5 / std::sqrt(x.value), x, 0, x);
}

inline void add_product(Dual& sum, const Dual& x, const Dual& y) {
  sum.value += x.value * y.value;
  sum.add_slopes(y.value, x);
  sum.add_slopes(x.value, y);
}

}  // namespace imexlab::detail::design
