// Conditions as formulas in the blocks of a method. A class states them once, and they are then
// evaluated and differentiated in any number type.
#pragma once

#include <deque>
#include <map>

#include "conditions/system.hpp"

namespace imexlab::detail {

/// Each node is a vector that is made from earlier nodes.
class Circuit {
 public:
  using Node = int;

  enum class Operation { constant, block, sum, product, times_block, times_constant, sum_before };

  struct Step {
    Operation operation;
    Node x = -1, y = -1;
    Entry entry{};               ///< the first of a block
    Matrix<Number> constants{};  ///< one row for a vector
  };

  /// weightsᵀ·values = target
  struct Statement {
    Node weights, values;
    Number target;
    std::string formula;
  };

  Node constant(Vector<Number> x) { return add({Operation::constant, -1, -1, {}, {std::move(x)}}); }
  Node block(int part, Entry::Kind kind) { return add({Operation::block, -1, -1, {part, kind}}); }
  Node sum(Node x, Node y) { return add({Operation::sum, x, y}); }
  /// Entry by entry.
  Node product(Node x, Node y) { return add({Operation::product, x, y}); }
  /// The matrix of that part times x.
  Node times(int part, Node x) { return add({Operation::times_block, x, -1, {part}}); }
  Node times(Matrix<Number> M, Node x) {
    return add({Operation::times_constant, x, -1, {}, std::move(M)});
  }
  /// Entry i is x₁ + … + xᵢ₋₁.
  Node sum_before(Node x) { return add({Operation::sum_before, x}); }

  std::deque<Step> steps;
  std::vector<Statement> statements;
  std::map<int, Node> nodes;  ///< for each part, what its given nodes must equal

 private:
  Node add(Step step) {
    steps.push_back(std::move(step));
    return static_cast<Node>(steps.size()) - 1;
  }
};

/// A system whose class writes its conditions into a circuit, order by order.
class CircuitSystem : public ConditionSystem {
 public:
  using ConditionSystem::ConditionSystem;
  using Node = Circuit::Node;

  void append(Conditions& all, const Layout& layout, Entry::Kind on, int order) override {
    for (const Condition& condition : of_order(order)) {
      if (condition.on == on && layout.length(condition.part, on) > 0) all.push_back(condition);
    }
  }

  [[nodiscard]] std::string formula(const Condition& condition) const override {
    return circuit_.statements[condition.index].formula;
  }

  [[nodiscard]] int vectors(int order) override {
    int count = 0;
    for (int k = 1; k <= order; ++k)
      count += static_cast<int>(std::ranges::count(of_order(k), Entry::Kind::b, &Condition::on));
    return count;
  }

  [[nodiscard]] const Circuit* circuit() const override { return &circuit_; }

 protected:
  /// Calls `state` for each condition of this order. The lower orders have had their turn.
  virtual void state_order(int order) = 0;

  /// The condition belongs to the block `on` of that part, and is left out if there is none.
  void state(Entry::Kind on, int part, Circuit::Statement statement, double density,
             double symmetry = 1) {
    by_order_.back().push_back({on, part, static_cast<int>(circuit_.statements.size()), false,
                                static_cast<int>(by_order_.size()), density, symmetry});
    circuit_.statements.push_back(std::move(statement));
  }

  Circuit circuit_;

 private:
  const Conditions& of_order(int order) {
    while (std::ssize(by_order_) < order) {
      by_order_.emplace_back();
      state_order(static_cast<int>(by_order_.size()));
    }
    return by_order_[order - 1];
  }

  std::vector<Conditions> by_order_;
};

/// As ElementaryWeights, for the conditions of a circuit.
template <class T>
class CircuitValues {
 public:
  using Node = Circuit::Node;
  using enum Circuit::Operation;

  CircuitValues(const Circuit& circuit, Methods<T> methods)
      : circuit_(circuit), methods_(std::move(methods)) {}

  [[nodiscard]] const Methods<T>& methods() const { return methods_; }

  void set(const Entry& entry, const T& value) {
    entry.in(methods_[entry.part]) = value;
    ++version_;
  }

  T operator()(const Condition& condition) {
    if (condition.on == Entry::Kind::c)
      return value(circuit_.nodes.at(condition.part))[condition.index];
    const Circuit::Statement& statement = circuit_.statements[condition.index];
    return dot(value(statement.weights), value(statement.values));
  }

  [[nodiscard]] T target(const Condition& condition) const {
    return condition.on == Entry::Kind::c ? methods_[condition.part].c[condition.index]
                                          : as<T>(circuit_.statements[condition.index].target);
  }

  /// Goes through the circuit backwards, with the derivative by each node that the residual has.
  Vector<T> gradient(const Condition& condition, const Layout& layout) {
    Vector<T> result(layout.size());
    std::map<Node, Vector<T>, std::greater<>> derivatives;
    const auto of = [&](Node node) -> Vector<T>& {
      return derivatives.try_emplace(node, value(node).size()).first->second;
    };
    if (condition.on == Entry::Kind::c) {
      of(circuit_.nodes.at(condition.part))[condition.index] = 1;
      result[layout.index({condition.part, condition.on, condition.index})] = -1;
    } else {
      const Circuit::Statement& statement = circuit_.statements[condition.index];
      add_scaled(of(statement.weights), T(1), value(statement.values));
      add_scaled(of(statement.values), T(1), value(statement.weights));
    }
    for (const auto& [node, lambda] : derivatives) {
      const Circuit::Step& step = circuit_.steps[node];
      const int first = layout.index(step.entry);
      const int n = static_cast<int>(lambda.size());
      switch (step.operation) {
        case constant:
          break;
        case block:
          for (int i = 0; i < n; ++i) result[first + i] += lambda[i];
          break;
        case sum:
          for (const Node term : {step.x, step.y}) add_scaled(of(term), T(1), lambda);
          break;
        case product:
          add_scaled(of(step.x), T(1), hadamard(lambda, value(step.y)));
          add_scaled(of(step.y), T(1), hadamard(lambda, value(step.x)));
          break;
        case times_block: {
          const Vector<T>& x = value(step.x);
          Vector<T>& below = of(step.x);
          for (int i = 0; i < n; ++i) {
            for (int j = 0; j < n; ++j) add_product(result[first + i * n + j], lambda[i], x[j]);
            add_scaled(below, lambda[i], methods_[step.entry.part].A[i]);
          }
          break;
        }
        case times_constant:
          for (int i = 0; i < n; ++i) add_scaled(of(step.x), lambda[i], memos_[node].constants[i]);
          break;
        case sum_before: {
          Vector<T>& below = of(step.x);
          T later = 0;
          for (int i = n - 1; i > 0; --i) below[i - 1] += (later += lambda[i]);
        }
      }
    }
    return result;
  }

 private:
  struct Memo {
    Vector<T> value;
    Matrix<T> constants;
    long version = -1;
  };

  /// A deque keeps references valid while it is extended.
  const Vector<T>& value(Node node) {
    if (std::ssize(memos_) <= node) memos_.resize(circuit_.steps.size());
    Memo& memo = memos_[node];
    if (memo.version == version_) return memo.value;
    const Circuit::Step& step = circuit_.steps[node];
    for (std::size_t i = memo.constants.size(); i < step.constants.size(); ++i)
      memo.constants.push_back(as<T>(step.constants[i]));
    const Method<T>& method = methods_[step.entry.part];
    switch (step.operation) {
      case constant:
        memo.value = memo.constants[0];
        break;
      case block:
        memo.value = step.entry.kind == Entry::Kind::b ? method.b : method.b_embedded;
        break;
      case sum:
        add_scaled(memo.value = value(step.x), T(1), value(step.y));
        break;
      case product:
        memo.value = hadamard(value(step.x), value(step.y));
        break;
      case times_block:
        memo.value = method.A * value(step.x);
        break;
      case times_constant:
        memo.value = memo.constants * value(step.x);
        break;
      case sum_before: {
        const Vector<T>& x = value(step.x);
        memo.value.assign(x.size(), T(0));
        for (std::size_t i = 1; i < x.size(); ++i) memo.value[i] = memo.value[i - 1] + x[i - 1];
      }
    }
    memo.version = version_;
    return memo.value;
  }

  const Circuit& circuit_;
  Methods<T> methods_;
  long version_ = 0;
  std::deque<Memo> memos_;
};

// Otherwise the linker may take the copy from a library that is hardly optimised.
extern template class CircuitValues<double>;

}  // namespace imexlab::detail
