// From one start to a pair that meets a request, and from there to many digits.
#pragma once

#include "design/problem.hpp"

namespace imexlab::detail::design {

struct Candidate {
  Methods<double> pair;
  bool converged = false;
  double figure = INFINITY;  ///< the error constant, or else the largest residual that is left
};

/// `is_near` says that the start is close to a solution, whose diagonal is then not held.
[[nodiscard]] Candidate solve_from(const DesignRequest& request, const Methods<double>& start,
                                   bool is_near);

/// The candidate to 55 digits, or nothing if the solution is too singular for that.
[[nodiscard]] std::optional<Methods<Real>> refined(const DesignRequest& request,
                                                   const Methods<double>& pair);

/// The pair with embedded weights of one order less, or nothing.
[[nodiscard]] std::optional<Methods<Real>> with_embedding(const DesignRequest& request,
                                                          Methods<Real> pair);

}  // namespace imexlab::detail::design
