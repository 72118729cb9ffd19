// Linear least squares in double precision.
#pragma once

#include <memory>
#include <tuple>

#include "conditions/algebra/matrix.hpp"

namespace imexlab::detail {

/// Gives the y that minimises ‖By − z‖² + ‖y‖², for any z.
class RidgeSolver {
 public:
  explicit RidgeSolver(const Matrix<double>& B);
  Vector<double> operator()(const Vector<double>& z) const;

 private:
  struct Factors;
  std::shared_ptr<const Factors> factors_;
};

/// The number of pivots that are at least `threshold` times the largest.
[[nodiscard]] int numerical_rank(const Matrix<double>& B, double threshold);

/// The rows of the pseudo-inverse of a matrix with a few columns. A column that depends on those
/// before it gets a row of zeros.
[[nodiscard]] Matrix<double> pseudo_inverse(const Matrix<double>& columns);

/// Every pair k < l of columns as (what is left of ‖r‖² after a fit by both, k, l), least first.
[[nodiscard]] std::vector<std::tuple<double, int, int>> pairs_by_leftover(Matrix<double> columns,
                                                                          const Vector<double>& r);

}  // namespace imexlab::detail
