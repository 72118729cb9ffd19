// The steps of `check` beyond the order, one source file each.
#pragma once

#include "check/order.hpp"

namespace imexlab::detail {

/// R = P/Q, by rising powers.
struct StabilityFunction {
  Vector<Real> P, Q;
};

/// Of the method divided by `denominator`. What is at most `slack` away from stability counts as
/// stable.
[[nodiscard]] StabilityFunction stability_function(Method<Real> method, double slack,
                                                   const Real& denominator = 1);
[[nodiscard]] Stability find_stability(const StabilityFunction& R, int order, double slack);

/// The most that changes within `uncertainty` can do to |R| on the imaginary axis, where equal
/// entries change alike. 0 if that is unbounded.
[[nodiscard]] double reach_on_modulus(const Method<double>& method,
                                      const Vector<double>& uncertainty);

/// The z < 0 nearest to 0 with det(I − zA) = 0, for the stages of the last part that the result or
/// the embedding uses.
[[nodiscard]] std::optional<double> singular_point(Methods<Real> methods);

/// The largest Y with |R| ≤ 1 + slack from 0 to iY, or to −Y.
[[nodiscard]] double stability_limit(const StabilityFunction& R, bool imaginary, double slack);

[[nodiscard]] double ssp_coefficient(const Method<double>& method, double slack);

/// The tolerance of a result, or next to nothing if its coefficients are exact.
[[nodiscard]] double rounding_slack(const CheckResult& result);

/// Fills in the type, the type II conditions, and the limit scheme but for its order.
void find_limit(const Methods<Number>& pair, const Tolerance& tolerance, CheckResult& result);

/// Fills in the uniform order and the Euler limit of a result that has its type and stability.
void find_stiff_orders(const Methods<Number>& pair, CheckResult& result);

/// `at_zero` is the stability function of the explicit part.
[[nodiscard]] JointStability find_joint_stability(const Methods<Number>& pair,
                                                  const StabilityFunction& at_zero,
                                                  const CheckResult& result);

/// Fills in the order of the dense output, and adds the suspects among its coefficients.
void find_dense_order(CheckResult& result);

/// Whether the estimate Σ z(b − b̂)ᵀ(I − Σ zA)⁻¹1 on y′ = λy, with a z for each part, vanishes.
[[nodiscard]] bool has_blind_embedding(const Methods<Real>& methods, double slack);

void add_warnings(CheckResult& result);

}  // namespace imexlab::detail
