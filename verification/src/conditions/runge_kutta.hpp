// The order conditions Φ(t) = 1/γ(t) and the node conditions A1 = c, in any number type.
#pragma once

#include <deque>

#include "conditions/system.hpp"
#include "conditions/trees.hpp"

namespace imexlab::detail {

/// The trees in so many colours, grown once for each thread.
[[nodiscard]] Forest& forest_of(std::size_t colours);

struct TreeOptions {
  std::vector<Symbols> symbols{};  ///< of each colour, if not the usual ones
  /// If positive, b holds the terms in this power of θ of dense output. They must give 1/γ(t) on
  /// the trees of this order, and 0 on the others.
  int power = 0;
  bool viscous = false;  ///< the second method is (B, ω), and has one node of a tree at most
};

/// The rooted-tree conditions of a single method, or of a pair, whose trees have two colours.
class TreeSystem : public ConditionSystem {
 public:
  explicit TreeSystem(std::size_t colours, TreeOptions options = {});

  void append(Conditions& all, const Layout& layout, Entry::Kind on, int order) override;
  [[nodiscard]] std::string formula(const Condition& condition) const override;
  [[nodiscard]] int vectors(int order) override { return forest_.count(order); }
  [[nodiscard]] int evidence(int order) override { return forest_of(1).count(order); }
  [[nodiscard]] int barrier(const Methods<double>& methods, bool embedded) const override;
  [[nodiscard]] int habits(const Methods<double>& methods) const override;

 private:
  Forest& forest_;
  TreeOptions options_;
};

/// Those on the weights, of the orders `lowest` to `order`.
template <class T>
Conditions tree_conditions(const Methods<T>& methods, int order, int lowest = 1) {
  Conditions all;
  for (int k = lowest; k <= order; ++k)
    TreeSystem(methods.size()).append(all, Layout(methods), Entry::Kind::b, k);
  return all;
}

/// For the pair (Ã, b̃), (B, ω): those on the trees with just one viscous node.
template <class T>
Conditions viscous_conditions(const Methods<T>& pair, int order) {
  Conditions all = tree_conditions(pair, order);
  std::erase_if(all, [](const Condition& condition) {
    return forest_of(2)[condition.index].second_colour + condition.part != 1;
  });
  return all;
}

/// Φ(t) = bᵀg(t), with g(leaf) = 1 and g(trunk ∘ branch) = g(trunk)∘A·g(branch).
template <class T>
class ElementaryWeights {
 public:
  explicit ElementaryWeights(Methods<T> methods) : methods_(std::move(methods)) {}

  [[nodiscard]] const Methods<T>& methods() const { return methods_; }

  void set(const Entry& entry, const T& value) {
    entry.in(methods_[entry.part]) = value;
    if (entry.kind == Entry::Kind::A) ++version_;
  }

  /// Φ(t), or the sum of a row.
  T operator()(const Condition& condition) {
    if (condition.on == Entry::Kind::c) return branch(0, condition.part)[condition.index];
    return dot(weights(condition), stage_weights(condition.index));
  }

  /// 1/γ(t), or the given node.
  [[nodiscard]] T target(const Condition& condition) const {
    if (condition.on == Entry::Kind::c) return methods_[condition.part].c[condition.index];
    if (condition.vanishes) return T(0);
    const double density = condition.density;
    if constexpr (std::is_constructible_v<T, double>) {
      return T(1) / T(density);
    } else {
      return T(exact(Rational(Integer(1), Integer(density))));
    }
  }

  T residual(const Condition& condition) { return (*this)(condition)-target(condition); }

  /// The gradient of the residual with respect to the entries, as `layout` numbers them.
  Vector<T> gradient(const Condition& condition, const Layout& layout) {
    Vector<T> result(layout.size());
    const int s = static_cast<int>(methods_[0].b.size());
    if (condition.on == Entry::Kind::c) {
      const int row = layout.index({condition.part, Entry::Kind::A, condition.index});
      std::fill_n(result.begin() + row, s, T(1));
      result[layout.index({condition.part, condition.on, condition.index})] = -1;
      return result;
    }
    const Vector<T>& g = stage_weights(condition.index);
    std::copy(g.begin(), g.end(), result.begin() + layout.index({condition.part, condition.on}));
    add_gradient(result, layout, condition.index, weights(condition));
    return result;
  }

 private:
  struct Memo {
    Vector<T> value;
    long version = -1;
  };

  [[nodiscard]] const Vector<T>& weights(const Condition& condition) const {
    const Method<T>& method = methods_[condition.part];
    return condition.on == Entry::Kind::b ? method.b : method.b_embedded;
  }

  /// A deque keeps references valid while the recursion extends it.
  static Memo& slot(std::deque<Memo>& memos, std::size_t index) {
    if (memos.size() <= index) memos.resize(index + 1);
    return memos[index];
  }

  /// A·g(tree), with the A of that colour.
  const Vector<T>& branch(int tree, int colour) {
    Memo& memo = slot(branches_, tree * methods_.size() + colour);
    if (memo.version == version_) return memo.value;
    const Vector<T>& g = stage_weights(tree);
    memo.value.resize(g.size());
    for (std::size_t i = 0; i < g.size(); ++i) memo.value[i] = dot(methods_[colour].A[i], g);
    memo.version = version_;
    return memo.value;
  }

  const Vector<T>& stage_weights(int tree) {
    Memo& memo = slot(stage_weights_, tree);
    if (memo.version == version_) return memo.value;
    memo.version = version_;
    if (tree == 0) {
      memo.value.assign(methods_[0].b.size(), T(1));
      return memo.value;
    }
    const Tree& t = forest_[tree];
    memo.value = branch(t.branch, t.colour);
    if (t.trunk > 0) memo.value = hadamard(std::move(memo.value), stage_weights(t.trunk));
    return memo.value;
  }

  /// Adds the derivatives of λᵀg(tree), going through the recursion backwards.
  void add_gradient(Vector<T>& result, const Layout& layout, int tree, Vector<T> lambda) {
    for (; tree > 0; tree = forest_[tree].trunk) {
      const Tree& t = forest_[tree];
      const Vector<T> mu = hadamard(lambda, stage_weights(t.trunk));
      const Vector<T>& g = stage_weights(t.branch);
      Vector<T> below(g.size());
      for (int i = 0; i < std::ssize(g); ++i) {
        if (is_zero(mu[i])) continue;
        const int row = layout.index({t.colour, Entry::Kind::A, i});
        for (std::size_t j = 0; j < g.size(); ++j) add_product(result[row + j], mu[i], g[j]);
        if (t.branch > 0) add_scaled(below, mu[i], methods_[t.colour].A[i]);
      }
      add_gradient(result, layout, t.branch, std::move(below));
      lambda = hadamard(std::move(lambda), branch(t.branch, t.colour));
    }
  }

  Methods<T> methods_;
  const Forest& forest_ = forest_of(methods_.size());
  long version_ = 0;
  std::deque<Memo> stage_weights_, branches_;
};

}  // namespace imexlab::detail
