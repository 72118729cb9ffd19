// A request as residuals that vanish if it is met. They are the conditions of `check`, evaluated in
// double precision, with derivatives, or in 160 digits.
#pragma once

#include "check/stiff/error_vectors.hpp"
#include "conditions/runge_kutta.hpp"
#include "design/unknowns.hpp"

namespace imexlab::detail::design {

/// Which residuals are wanted, and how much they count.
struct Emphasis {
  double objective = 0;  ///< of the leading error terms
  double bounds = 1;     ///< of the inequalities
  /// How far beyond z ∈ [0, ∞] the uniform conditions are sampled, in units of that range.
  double reach = 0;
  double diagonal = 0;  ///< if positive, the last entry of the diagonal is drawn to this value
};

class DesignProblem {
 public:
  /// With `main`, the unknowns are weights that are to serve as an embedding of that pair.
  DesignProblem(DesignRequest request, Unknowns unknowns, std::optional<Methods<double>> main = {});

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  [[nodiscard]] Methods<double> pair_at(const Vector<double>& x) const;

  /// The equations, then by how much the inequalities are missed, and then the error terms.
  Vector<double> residuals(const Vector<double>& x, const Emphasis& emphasis);

  /// The columns of the Jacobian. `r` are the residuals at x.
  Matrix<double> jacobian(const Vector<double>& x, const Vector<double>& r,
                          const Emphasis& emphasis);

  Vector<Real> equations(const Vector<Real>& x, double reach);

  /// The size of the leading terms of the error, uniformly in ε.
  double error_constant(const Vector<double>& x);

  /// Each kind of condition with its largest residual, if that is above `tolerance`.
  std::vector<std::pair<std::string, double>> unmet(const Vector<double>& x, double tolerance);

 private:
  template <class T>
  class Evaluation;

  DesignRequest request_;
  Unknowns unknowns_;
  std::optional<Methods<double>> main_;
  Methods<double> base_ = methods_as<double>(unknowns_.base);
  bool same_nodes_ = main_ ? has_same_nodes(unknowns_.base, 1e-40) : shares_nodes(request_);
  ErrorTerms terms_{same_nodes_};
};

}  // namespace imexlab::detail::design
