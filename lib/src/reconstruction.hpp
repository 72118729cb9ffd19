// Upwind reconstructions of the value at a cell face. The arguments run downwind, and the face
// lies between c and d.
#pragma once

#include "imexlab/solver.hpp"

namespace imexlab::detail {

constexpr double weno_epsilon = 1e-6;

inline double square(double x) { return x * x; }

/// Jiang and Shu (1996).
inline double weno5(double a, double b, double c, double d, double e) {
  const double beta0 = 13.0 / 12 * square(a - 2 * b + c) + square(a - 4 * b + 3 * c) / 4;
  const double beta1 = 13.0 / 12 * square(b - 2 * c + d) + square(b - d) / 4;
  const double beta2 = 13.0 / 12 * square(c - 2 * d + e) + square(3 * c - 4 * d + e) / 4;
  const double alpha0 = 0.1 / square(weno_epsilon + beta0);
  const double alpha1 = 0.6 / square(weno_epsilon + beta1);
  const double alpha2 = 0.3 / square(weno_epsilon + beta2);
  return (alpha0 * (2 * a - 7 * b + 11 * c) + alpha1 * (-b + 5 * c + 2 * d) +
          alpha2 * (2 * c + 5 * d - e)) /
         (6 * (alpha0 + alpha1 + alpha2));
}

inline double weno3(double b, double c, double d) {
  const double alpha0 = 1 / square(weno_epsilon + square(c - b));
  const double alpha1 = 2 / square(weno_epsilon + square(d - c));
  return (alpha0 * (3 * c - b) + alpha1 * (c + d)) / (2 * (alpha0 + alpha1));
}

inline double upwind5(double a, double b, double c, double d, double e) {
  return (2 * a - 13 * b + 47 * c + 27 * d - 3 * e) / 60;
}

inline double reconstruct(Space space, double a, double b, double c, double d, double e) {
  if (space == Space::weno5) return weno5(a, b, c, d, e);
  if (space == Space::upwind1) return c;
  return space == Space::weno3 ? weno3(b, c, d) : upwind5(a, b, c, d, e);
}

}  // namespace imexlab::detail
