#include "conditions/timed_trees.hpp"

namespace imexlab::detail {

/// A tree is a smaller one with one more child. The leaves for t are attached first, and then the
/// other children in rising order, so that each tree arises once.
void grow_timed_trees(std::vector<TimedTree>& trees, int parts, int order) {
  for (int part = 0; order == 1 && part < parts; ++part) trees.push_back({part});
  const int count = order == 1 ? 0 : static_cast<int>(trees.size());
  for (int t = 0; t < count; ++t) {
    TimedTree trunk = trees[t];
    const int size = order - trunk.order;
    trunk.density *= static_cast<double>(order) / std::exchange(trunk.order, order);
    trunk.density = std::round(trunk.density);
    if (size == 1 && trunk.children.empty()) ++trees.emplace_back(trunk).power;
    const auto first = std::partition_point(trees.begin(), trees.begin() + count,
                                            [&](const TimedTree& x) { return x.order < size; }) -
                       trees.begin();
    for (int k =
             std::max(static_cast<int>(first), trunk.children.empty() ? 0 : trunk.children.back());
         k < count && trees[k].order == size; ++k) {
      TimedTree& tree = trees.emplace_back(trunk);
      tree.children.push_back(k);
      tree.density *= trees[k].density;
    }
  }
}

TimedStep::TimedStep(Methods<double> methods) : methods_(std::move(methods)) {
  for (Method<double>& method : methods_) {
    if (method.c.empty()) method.c = method.A * Vector<double>(method.b.size(), 1);
  }
}

void TimedStep::take(const TimedTree& tree, std::span<const double> excess, double start) {
  const Method<double>& method = methods_[tree.part];
  const std::size_t s = method.b.size();
  slopes_.assign(s, 1);
  for (std::size_t i = 0; i < s; ++i) {
    for (int k = 0; k < tree.power; ++k) slopes_[i] *= method.c[i];
    for (const int child : tree.children) slopes_[i] *= stages_[child * s + i];
  }
  for (std::size_t i = 0; i < s; ++i)
    stages_.push_back(dot(method.A[i], slopes_) + (excess.empty() ? 0 : excess[i] * start));
}

std::optional<int> order_with_nodes(const Methods<double>& methods, bool embedded, int order,
                                    double tolerance) {
  constexpr std::size_t most_trees = 100'000;
  std::vector<TimedTree> trees;
  TimedStep step(methods);
  for (int n = 1; n <= order; ++n) {
    const std::size_t first = trees.size();
    if (first > most_trees) return std::nullopt;
    grow_timed_trees(trees, static_cast<int>(methods.size()), n);
    for (const TimedTree& tree : std::span(trees).subspan(first)) {
      step.take(tree);
      const Vector<double>& b = embedded ? methods[tree.part].b_embedded : methods[tree.part].b;
      if (!b.empty() && std::abs(dot(b, step.slopes()) - 1 / tree.density) > tolerance)
        return n - 1;
    }
  }
  return order;
}

}  // namespace imexlab::detail
