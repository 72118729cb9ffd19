#include "conditions/trees.hpp"

#include <array>
#include <utility>

#include "conditions/runge_kutta.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

std::string product(const std::vector<std::string>& factors) {
  return factors.size() == 1 ? factors[0] : "(" + join(factors, "∘") + ")";
}

}  // namespace

Forest& forest_of(std::size_t colours) {
  static thread_local std::array forests{Forest(1), Forest(2)};
  return forests.at(colours - 1);
}

int Forest::count(int order) {
  while (std::ssize(counts_) <= order) grow();
  return counts_[order];
}

/// Children are attached in rising (tree, colour), so that each multiset of them arises once.
void Forest::grow() {
  const int order = static_cast<int>(counts_.size());
  for (int t = 0; t < counts_[order - 1]; ++t) {
    const Tree trunk = trees_[t];
    const int size = order - trunk.order;
    for (int b = std::max(counts_[size - 1], trunk.branch); b < counts_[size]; ++b) {
      const Tree branch = trees_[b];
      for (int colour = b == trunk.branch ? trunk.colour : 0; colour < colours_; ++colour) {
        const int repeats = b == trunk.branch && colour == trunk.colour ? trunk.repeats + 1 : 1;
        trees_.push_back({t, b, colour, order, repeats,
                          trunk.second_colour + branch.second_colour + colour,
                          trunk.density / trunk.order * branch.density * order,
                          trunk.symmetry * branch.symmetry * repeats});
      }
    }
  }
  counts_.push_back(static_cast<int>(trees_.size()));
}

std::vector<std::string> Forest::factors(int tree, const std::vector<Symbols>& symbols) const {
  std::vector<std::string> all;
  while (tree > 0) {
    const Tree& t = trees_[tree];
    const Symbols& symbol = symbols[t.colour];
    std::string factor =
        t.branch == 0 ? symbol.nodes : symbol.matrix + product(factors(t.branch, symbols));
    if (t.repeats > 1)
      factor = (t.branch == 0 ? factor : "(" + factor + ")") + raised_digits(t.repeats);
    all.insert(all.begin(), factor);
    for (int k = 0; k < t.repeats; ++k) tree = trees_[tree].trunk;
  }
  return all;
}

std::string Forest::formula(int tree, int root, const std::vector<Symbols>& symbols) const {
  const std::string b = symbols[root].weights;
  return tree == 0 ? "Σ" + b : b + "ᵀ" + product(factors(tree, symbols));
}

}  // namespace imexlab::detail
