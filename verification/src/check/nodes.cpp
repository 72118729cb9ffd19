// The order on y′ = f(t, y) where the nodes c are not the row sums. A leaf of a tree then stands
// either for y, and gives A·1, or for t, and gives the c of the part that its parent belongs to.
#include "check/order.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_timed_trees = 200'000;

/// The stage weights of a tree, or of one child of its root.
struct TimedTree {
  Vector<double> weights;
  double density = 1;
  int order = 1;
  std::size_t last_child =
      0;  ///< children are attached in rising order, so that each set arises once
};

/// The trees whose root belongs to one part, and the children that such a root may have.
struct TimedForest {
  std::vector<TimedTree> trees{}, children{};

  void grow(int order) {
    for (std::size_t t = 0, count = trees.size(); t < count; ++t) {
      for (std::size_t k = trees[t].last_child;
           k < children.size() && children[k].order + trees[t].order <= order; ++k) {
        const TimedTree& trunk = trees[t];
        if (trunk.order + children[k].order < order) continue;
        trees.push_back({hadamard(trunk.weights, children[k].weights),
                         trunk.density / trunk.order * children[k].density * order, order, k});
      }
    }
  }
};

}  // namespace

std::optional<int> order_with_nodes(const Methods<double>& methods, bool embedded, int order,
                                    double tolerance) {
  const Vector<double> ones(methods[0].b.size(), 1);
  std::vector<TimedForest> forests;
  for (const Method<double>& method : methods)
    forests.push_back({{{ones}}, {{method.c.empty() ? method.A * ones : method.c}}});
  for (int n = 1; n <= order; ++n) {
    std::vector<TimedTree> branches;
    for (std::size_t part = 0; part < methods.size(); ++part) {
      if (forests[part].trees.size() > most_timed_trees) return std::nullopt;
      forests[part].grow(n);
      const Vector<double>& b = embedded ? methods[part].b_embedded : methods[part].b;
      for (const TimedTree& tree : forests[part].trees) {
        if (tree.order < n) continue;
        if (!b.empty() && std::abs(dot(b, tree.weights) - 1 / tree.density) > tolerance)
          return n - 1;
        branches.push_back({methods[part].A * tree.weights, tree.density, n});
      }
    }
    for (TimedForest& forest : forests)
      forest.children.insert(forest.children.end(), branches.begin(), branches.end());
  }
  return order;
}

}  // namespace imexlab::detail
