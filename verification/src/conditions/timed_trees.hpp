// The trees of y′ = Σ fₖ(t, y), where a leaf stands either for y or for t. A leaf for y gives the
// row sums A·1, and one for t the nodes c of the part that its parent belongs to.
#pragma once

#include <span>

#include "conditions/method.hpp"

namespace imexlab::detail {

struct TimedTree {
  int part = 0;                 ///< of its root
  int power = 0;                ///< how many children of its root stand for t
  std::vector<int> children{};  ///< the others, as earlier trees, in rising order
  int order = 1;
  double density = 1;  ///< γ
};

/// Appends all trees of this order to those of the lower ones.
void grow_timed_trees(std::vector<TimedTree>& trees, int parts, int order);

/// One step of length 1 on u′ = tᵖ·Π(the u of the children), a component for each tree, from u = 0.
/// The result is Φ, whose exact value is 1/γ.
class TimedStep {
 public:
  /// A part without nodes has its row sums.
  explicit TimedStep(Methods<double> methods);

  /// The stages of the next tree, whose children have been taken. A stage that weighs the old state
  /// by 1 + δ gains δ·`start`.
  void take(const TimedTree& tree, std::span<const double> excess = {}, double start = 0);

  /// The slopes of the stages, for the last tree.
  [[nodiscard]] const Vector<double>& slopes() const { return slopes_; }

 private:
  Methods<double> methods_;
  Vector<double> slopes_;
  Vector<double> stages_;  ///< tree by tree
};

/// The order with the given nodes as the times of the stages, as far as `order` at most. Nothing if
/// that takes too many conditions to tell.
[[nodiscard]] std::optional<int> order_with_nodes(const Methods<double>& methods, bool embedded,
                                                  int order, double tolerance);

}  // namespace imexlab::detail
