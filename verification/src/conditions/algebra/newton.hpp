// Values that make residuals small: a fit in double precision, and its refinement to many digits.
#pragma once

#include <functional>

#include "conditions/algebra/matrix.hpp"

namespace imexlab::detail {

/// Gauss–Newton on a few values, with slopes by differences. Each residual has a scale, which is
/// the size at which it passes. Returns the largest that is left, in those units. The last call of
/// `residuals` is at the final values.
double fit_values(Vector<double>& values,
                  const std::function<Vector<double>(const Vector<double>&)>& residuals,
                  const Vector<double>& scales);

/// Newton's method with residuals from 160 digits and a Jacobian in double precision, which gains
/// up to 15 digits a step. `correct` takes the step for the given residuals. Returns 0 once they
/// are below the goal, or else the largest, once a step cuts it by less than the least gain.
double refine_values(const std::function<Vector<double>(int iteration)>& residuals,
                     const std::function<void(const Vector<double>&)>& correct, double goal,
                     double least_gain, int most_steps);

}  // namespace imexlab::detail
