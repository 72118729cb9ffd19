// Runge–Kutta–Nyström methods for y″ = f(y): kᵢ = f(y + cᵢhv + h²Σaᵢⱼkⱼ), and then
// y + hv + h²Σbᵢkᵢ and v + hΣb′ᵢkᵢ.
#include "classes/nystrom.hpp"

#include "classes/classes.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

std::string as_factor(const std::string& product) {
  return product.empty() ? "1" : (contains(product, "∘") ? "(" + product + ")" : product);
}

}  // namespace

NystromSystem::NystromSystem(int highest_order, std::size_t stages)
    : CircuitSystem(highest_order), trees_{{{circuit_.constant(Vector<Number>(stages, 1))}}} {}

/// Factors are attached in rising order, so that each product arises once.
void NystromSystem::grow() {
  const int degree = static_cast<int>(trees_.size());
  if (degree == 1) factors_.push_back({nodes(), 1, 1, 1, 0, 0, "c"});
  for (std::size_t k = 0; degree > 1 && k < trees_[degree - 2].size(); ++k) {
    const NystromTree& tree = trees_[degree - 2][k];
    factors_.push_back({times_matrix(tree.stages), degree, tree.density * degree * (degree - 1),
                        tree.symmetry, 0, 0, "A" + as_factor(tree.product)});
  }
  std::vector<NystromTree> fresh;
  for (int k = 0; k < std::ssize(factors_); ++k) {
    const NystromTree& factor = factors_[k];
    for (const NystromTree& trunk : trees_[degree - factor.degree]) {
      if (trunk.last_factor > k) continue;
      const int repeats = trunk.last_factor == k ? trunk.repeats + 1 : 1;
      std::string product = (trunk.degree > 0 ? trunk.product + "∘" : "") + factor.product;
      if (k == 0 && degree > 1) product = "c" + raised_digits(degree);
      fresh.push_back(
          {trunk.degree > 0 ? circuit_.product(trunk.stages, factor.stages) : factor.stages, degree,
           trunk.density * factor.density, trunk.symmetry * factor.symmetry * repeats, k, repeats,
           std::move(product)});
    }
  }
  trees_.push_back(std::move(fresh));
}

void NystromSystem::state_trees(int order, bool of_position, Entry::Kind on, int part,
                                Node weights) {
  const int degree = order - (of_position ? 2 : 1);
  if (degree < 0) return;
  while (std::ssize(trees_) <= degree) grow();
  const std::string b = of_position ? "b" : "b′";
  for (const NystromTree& tree : trees_[degree]) {
    const double density = tree.density * (degree + 1) * (of_position ? degree + 2 : 1);
    state(on, part,
          {weights, tree.stages, exact(Rational(Integer(1), Integer(density))),
           degree == 0 ? "Σ" + b : b + "ᵀ" + as_factor(tree.product)},
          density, tree.symmetry);
  }
}

namespace {

class NystromMethodSystem : public NystromSystem {
 public:
  NystromMethodSystem(const Tableau& tableau, bool of_position, bool of_velocity)
      : NystromSystem(max_order(tableau), tableau.stages()),
        of_{of_position, of_velocity},
        stages_(tableau.stages()) {}

  /// Counts how many of two usual simplifying assumptions hold: bᵢ = b′ᵢ(1 − cᵢ), and Σⱼaᵢⱼ =
  /// cᵢ²/2.
  [[nodiscard]] int habits(const Methods<double>& blocks) const override {
    const Vector<double>& c = blocks[2].b;
    Vector<double> rows = blocks[0].A * Vector<double>(c.size(), 1);
    add_scaled(rows, -0.5, hadamard(c, c));
    Vector<double> weights = hadamard(blocks[1].b, c);
    add_scaled(weights, 1.0, blocks[0].b);
    add_scaled(weights, -1.0, blocks[1].b);
    return (max_norm(rows) < 1e-6 ? 1 : 0) + (max_norm(weights) < 1e-6 ? 1 : 0);
  }

 private:
  Node nodes() override { return circuit_.block(2, Entry::Kind::b); }
  Node times_matrix(Node x) override { return circuit_.times(0, x); }

  void state_order(int order) override {
    for (const Entry::Kind on : {Entry::Kind::b, Entry::Kind::b_embedded}) {
      for (const int part : {1, 0}) {
        // Any embedding of the position has order 1, but with three stages none is meant to stop
        // there.
        const bool is_early =
            on == Entry::Kind::b_embedded && part == 0 && stages_ > 2 && order < 3;
        if (of_.at(part))
          state_trees(is_early ? 3 - order : order, part == 0, on, part, circuit_.block(part, on));
      }
    }
  }

  std::array<bool, 2> of_;
  int stages_;
};

/// Suris's conditions: bᵢ = b′ᵢ(1 − cᵢ) and b′ᵢ(bⱼ − aᵢⱼ) = b′ⱼ(bᵢ − aⱼᵢ).
Vector<Real> symplectic_residuals(const Methods<Real>& blocks) {
  const Matrix<Real>& A = blocks[0].A;
  const Vector<Real>& b = blocks[0].b;
  const Vector<Real>& v = blocks[1].b;
  Vector<Real> all;
  for (std::size_t i = 0; i < b.size(); ++i) {
    all.push_back(b[i] - v[i] * (1 - blocks[2].b[i]));
    for (std::size_t j = 0; j < i; ++j)
      all.push_back(v[i] * (b[j] - A[i][j]) - v[j] * (b[i] - A[j][i]));
  }
  return all;
}

/// If all rows but one or two sum to c²/2, the order of the quadrature rule (b′, c).
int hinted_order(const Methods<double>& blocks) {
  const Vector<double>& c = blocks[2].b;
  const Vector<double> sums = blocks[0].A * Vector<double>(c.size(), 1);
  int odd = 0;
  int regular = 0;
  for (std::size_t i = 0; i < c.size(); ++i)
    (std::abs(sums[i] - c[i] * c[i] / 2) > 1e-6 ? odd : regular) += c[i] != 0 ? 1 : 0;
  int order = 0;
  for (Vector<double> power(c.size(), 1);
       odd > 0 && odd <= 2 && regular >= odd &&
       std::abs(dot(blocks[1].b, power) * (order + 1) - 1) < 1e-7;
       ++order)
    power = hadamard(std::move(power), c);
  return order;
}

void examine_nystrom(CheckResult& result, double slack) {
  const Methods<Real> blocks = methods_of<Real>(result.tableau);
  result.properties = {
      {"explicit", "Explicit", is_lower_triangular(blocks_in_parts(result.tableau)[0], 0)},
      {"symplectic", "Symplectic", max_norm(symplectic_residuals(blocks)) <= slack}};
}

}  // namespace

MethodClass nystrom_class(const Tableau& tableau) {
  const auto system = [&](bool of_position, bool of_velocity) {
    return std::make_shared<NystromMethodSystem>(tableau, of_position, of_velocity);
  };
  return {system(true, true),
          {{"position", "of the position, in one step", system(true, false)},
           {"velocity", "of the velocity, in one step", system(false, true)}},
          examine_nystrom,
          symplectic_residuals,
          "In the conditions, b holds the weights of the position, and b′ those of the velocity.",
          hinted_order(methods_of<double>(tableau))};
}

}  // namespace imexlab::detail
