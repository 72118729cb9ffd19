// Rooted trees with coloured nodes (Butcher; Araújo, Murua and Sanz-Serna for additive methods).
#pragma once

#include <string>
#include <vector>

namespace imexlab::detail {

/// The Butcher product trunk ∘ branch: `trunk` with `branch` as one more child of its root.
/// The root's own colour only selects the weights b, so it is left open.
struct Tree {
  int trunk = -1;
  int branch = -1;
  int colour = 0;  ///< of the branch's root
  int order = 1;
  int repeats = 0;        ///< how many children equal the branch
  int second_colour = 0;  ///< nodes below the root that have colour 1
  double density = 1;     ///< γ(t) = |t|·Πγ(children), exact in a double up to order 18
  double symmetry = 1;    ///< σ(t), the order of the tree's automorphism group
};

/// How the formulas spell one colour.
struct Symbols {
  const char* weights = "b";
  const char* matrix = "A";
  const char* nodes = "c";
};

constexpr Symbols explicit_symbols{"b\u0303", "Ã", "c\u0303"};

/// All trees, each once, generated order by order as they are asked for. Tree 0 is the leaf.
class Forest {
 public:
  explicit Forest(int colours) : colours_(colours) {}

  [[nodiscard]] int colours() const { return colours_; }
  [[nodiscard]] const Tree& operator[](int tree) const { return trees_[tree]; }

  /// How many trees have at most this order. They come first.
  int count(int order);

  /// The elementary weight as a formula such as "b̃ᵀAc̃".
  [[nodiscard]] std::string formula(int tree, int root, const std::vector<Symbols>& symbols) const;

 private:
  void grow();
  [[nodiscard]] std::vector<std::string> factors(int tree,
                                                 const std::vector<Symbols>& symbols) const;

  int colours_;
  std::vector<Tree> trees_{1};
  std::vector<int> counts_{0, 1};
};

}  // namespace imexlab::detail
