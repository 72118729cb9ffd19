#pragma once

#include "design/problem.hpp"

namespace imexlab::detail::design {

struct DescentLimits {
  int iterations = 100;
  double goal = 0;  ///< a norm of the residuals at which to stop
  /// It stops once ten iterations cut the norm by less than this fraction.
  double least_progress = 0.01;
};

/// Lowers the norm of the residuals by moving x, and returns that norm.
double descend(DesignProblem& problem, Vector<double>& x, const Emphasis& emphasis,
               const DescentLimits& limits);

}  // namespace imexlab::detail::design
