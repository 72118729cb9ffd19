// The steps of `check`, one source file each.
#pragma once

#include "check/weights.hpp"
#include "imexlab/check.hpp"

namespace imexlab::detail {

/// When a residual counts as zero.
struct Tolerance {
  double size = 0;
  bool strict = false;

  [[nodiscard]] bool accepts(const Number& residual) const {
    return strict ? residual.is_exact() && residual.is_zero() : std::abs(residual.value()) <= size;
  }
};

struct OrderQuery {
  Tolerance tolerance;
  std::vector<std::string> accents;  ///< of each colour in formulas
  int claimed = 0;                   ///< failures are collected up to this order at least
  bool embedded = false;
  bool one_node_of_second_colour = false;
};

[[nodiscard]] OrderResult find_order(const Methods<Number>& methods, const OrderQuery& query);

/// The largest q with Acᵏ⁻¹ = cᵏ/k for k ≤ q, and at most `order`.
[[nodiscard]] int stage_order(const Method<Real>& method, int order, double tolerance);

/// R = P/Q, by rising powers.
struct StabilityFunction {
  Vector<Real> P, Q;
};

/// What is at most `slack` away from stability counts as stable.
[[nodiscard]] StabilityFunction stability_function(const Method<Real>& method, double slack);
[[nodiscard]] Stability find_stability(const Method<Real>& method, int order, double slack);

[[nodiscard]] double ssp_coefficient(const Method<double>& method, double slack);

/// Fills in the type, the type II conditions, the limit scheme but for its order, and the
/// asymptotics.
void find_limit(const Methods<Number>& pair, const Tolerance& tolerance, CheckResult& result);

/// Fills in the suspects of a result that has its orders and node mismatches.
void find_typos(CheckResult& result);

}  // namespace imexlab::detail
