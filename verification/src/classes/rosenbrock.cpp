// Rosenbrock methods: kᵢ = f(y + hΣaᵢⱼkⱼ) + hJΣγᵢⱼkⱼ (Hairer and Wanner II, section IV.7). They
// have Butcher's trees, but an only child enters through B = A + Γ. If J is any matrix, as in a
// W-method, the terms in Γ must vanish on their own.
#include "check/analysis.hpp"
#include "classes/classes.hpp"
#include "conditions/circuit.hpp"
#include "conditions/runge_kutta.hpp"

namespace imexlab::detail {
namespace {

bool is_transformed(const Tableau& tableau) { return find_block(tableau, "C") != nullptr; }

class RosenbrockSystem : public CircuitSystem {
 public:
  RosenbrockSystem(const Tableau& tableau, bool any_jacobian)
      : CircuitSystem(max_order(tableau)),
        stages_(tableau.stages()),
        is_transformed_(is_transformed(tableau)),
        forest_(forest_of(any_jacobian ? 2 : 1)) {
    products = is_transformed_ ? stages_ : 1;
    add_stages(0, circuit_.constant(Vector<Number>(stages_, 1)), "1");
    circuit_.nodes = {{0, of_[0].by_A}, {1, of_[0].by_gamma}};
  }

 private:
  /// The stage values g of a tree, and what A and Γ make of them.
  struct Stages {
    Node weighed;  ///< g, or Γg for the transformed weights m = bΓ⁻¹
    Node by_A, by_gamma;
    Node children;  ///< Π A·g(child), which is g unless there is one child
    std::string formula, children_formula{};
  };

  /// In the transformed form Γ⁻¹ = diag(1/γ) − C, so u = Γx solves u = γ∘(x + Cu). As C is strictly
  /// lower triangular, each round settles a stage.
  Node times_gamma(Node x) {
    if (!is_transformed_) return circuit_.times(1, x);
    Node u = circuit_.product(diagonal_, x);
    for (int i = 1; i < stages_; ++i)
      u = circuit_.product(diagonal_, circuit_.sum(x, circuit_.times(1, u)));
    return u;
  }

  Stages& add_stages(int tree, Node g, std::string formula) {
    const Node by_gamma = times_gamma(g);
    const Node weighed = is_transformed_ ? by_gamma : g;
    return of_[tree] = {weighed, circuit_.times(0, weighed), by_gamma, g, std::move(formula)};
  }

  /// Colour 1 stands for Γ, which takes only children. Returns whether the tree occurs.
  bool add_tree(int k) {
    const Tree& tree = forest_[k];
    if (!of_.contains(tree.trunk) || !of_.contains(tree.branch) ||
        (tree.trunk > 0 && (tree.colour == 1 || forest_[tree.trunk].colour == 1)))
      return false;
    const Stages& branch = of_[tree.branch];
    const Stages& trunk = of_[tree.trunk];
    const std::string factor = tree.branch == 0 ? "c" : "A" + branch.formula;
    Node children = branch.by_A;
    std::string product = factor;
    if (tree.trunk > 0) {
      children = circuit_.product(trunk.children, children);
      product = trunk.children_formula + "∘" + factor;
    }
    Stages& added =
        tree.trunk > 0 ? add_stages(k, children, "(" + product + ")")
        : forest_.colours() == 1
            ? add_stages(k, circuit_.sum(branch.by_A, branch.by_gamma), "B" + branch.formula)
        : tree.colour == 1 ? add_stages(k, branch.by_gamma, "Γ" + branch.formula)
                           : add_stages(k, children, factor);
    added.children = children;
    added.children_formula = product;
    return true;
  }

  void state_order(int order) override {
    for (int k = forest_.count(order - 1); k < forest_.count(order); ++k) {
      if (k > 0 && !add_tree(k)) continue;
      const Tree& tree = forest_[k];
      const Number target = tree.second_colour > 0 ? 0 : 1 / Number(static_cast<int>(tree.density));
      for (const Entry::Kind on : {Entry::Kind::b, Entry::Kind::b_embedded})
        state(
            on, 0,
            {circuit_.block(0, on), of_[k].weighed, target, k == 0 ? "Σb" : "bᵀ" + of_[k].formula},
            tree.density, tree.symmetry);
    }
  }

  int stages_;
  bool is_transformed_;
  Forest& forest_;
  Node diagonal_ = circuit_.block(2, Entry::Kind::b);
  std::map<int, Stages> of_;
};

/// The Runge–Kutta method (A + Γ, b), which does the same on y′ = λy.
Method<Real> on_linear_problems(const Methods<Real>& blocks) {
  Method<Real> method = blocks[0];
  Matrix<Real> gamma = blocks[1].A;
  const std::size_t s = gamma.size();
  const auto times_gamma = [&](Vector<Real>& row) {
    Vector<Real> product(row.size());
    for (std::size_t j = 0; j < row.size(); ++j) add_scaled(product, row[j], gamma[j]);
    row = std::move(product);
  };
  if (blocks.size() > 2) {
    for (std::size_t i = 0; i < s; ++i) {
      times_gamma(gamma[i]);
      gamma[i][i] = 1;
      gamma[i] = hadamard(std::move(gamma[i]), Vector<Real>(s, blocks[2].b[i]));
    }
    std::ranges::for_each(method.A, times_gamma);
    times_gamma(method.b);
    times_gamma(method.b_embedded);
  }
  for (std::size_t i = 0; i < s; ++i) add_scaled(method.A[i], Real(1), gamma[i]);
  return method;
}

/// bᵢ − βₛᵢ, which vanish for a stiffly accurate method, and then R(∞).
Vector<Real> stiff_residuals(const Methods<Real>& blocks) {
  const Method<Real> method = on_linear_problems(blocks);
  Vector<Real> all = method.b;
  add_scaled(all, Real(-1), method.A.back());
  Vector<Real> solved(all.size());
  for (std::size_t i = 0; i < solved.size(); ++i) {
    if (method.A[i][i] == 0) return all;
    solved[i] = (1 - dot(method.A[i], solved)) / method.A[i][i];
  }
  all.push_back(1 - dot(method.b, solved));
  return all;
}

void examine_rosenbrock(CheckResult& result, double slack) {
  const Methods<Real> blocks = methods_of<Real>(result.tableau);
  const Method<Real> method = on_linear_problems(blocks);
  Vector<Real> stiff = stiff_residuals(blocks);
  stiff.resize(method.b.size());
  const Real last_node = dot(method.A.back(), Vector<Real>(stiff.size(), 1));
  result.stiffly_accurate = max_norm(stiff) <= slack && abs(last_node - 1) <= slack;
  result.parts.push_back({"implicit", result.order, result.embedded});
  result.parts[0].stability =
      find_stability(stability_function(method, slack), result.order.value, slack);
  result.has_blind_embedding = has_blind_embedding({method}, slack);
}

}  // namespace

MethodClass rosenbrock_class(const Tableau& tableau) {
  return {
      std::make_shared<RosenbrockSystem>(tableau, false),
      {{"w_method", "as a W-method, with any matrix for J",
        std::make_shared<RosenbrockSystem>(tableau, true), false, true}},
      examine_rosenbrock,
      stiff_residuals,
      std::string("In the conditions, B = A + Γ and c = A1.") +
          (is_transformed(tableau) ? " They are those of the method with Γ = (diag(1/γ) − C)⁻¹, "
                                     "A = aΓ and bᵀ = mᵀΓ."
                                   : "")};
}

}  // namespace imexlab::detail
