// The order of a tableau, and its nodes, by one criterion for when a condition holds.
#pragma once

#include "check/precision.hpp"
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

struct Criterion {
  Tolerance tolerance{};
  /// If given, the rounding of the entries decides in place of the tolerance.
  std::optional<Precision> precision{};
  /// If not empty, the tableau without a small typo. What that typo spoils fails, even where the
  /// rounding of other entries could have done as much.
  Methods<Real> mended{};
  /// Set for a tolerance of the user's, which may be so loose that it would let any order through:
  /// the rounding of the coarsest entry.
  std::optional<double> coarsest{};

  [[nodiscard]] Criterion of_part(const Layout& layout, int part) const;
};

[[nodiscard]] Criterion criterion_for(const Tableau& tableau, const CheckOptions& options);

struct OrderQuery {
  int claimed = 0;  ///< failures are collected up to this order at least
  bool embedded = false;
};

[[nodiscard]] OrderResult find_order(ConditionSystem& system, const Methods<Number>& methods,
                                     const Criterion& criterion, const OrderQuery& query = {});

/// What a tableau meets of what it claims.
struct Assessment {
  OrderResult order{};
  std::optional<OrderResult> embedded{};
  std::vector<NodeMismatch> node_mismatches{};
  Conditions contradicted{};  ///< the same nodes
  bool exact_nodes = true;    ///< every given node is the sum of its row, without rounding
};

[[nodiscard]] Assessment assess(ConditionSystem& system, const Tableau& tableau,
                                const Criterion& criterion);

/// Whether the weights miss the claimed order, or do not even sum to 1.
[[nodiscard]] inline bool misses(const std::optional<OrderResult>& order,
                                 const std::optional<int>& claimed) {
  return order && order->value < std::max(claimed.value_or(1), 1);
}

/// The largest q with Acᵏ⁻¹ = cᵏ/k for k ≤ q, and at most `order`.
[[nodiscard]] int stage_order(const Method<Real>& method, int order, double tolerance);

}  // namespace imexlab::detail
