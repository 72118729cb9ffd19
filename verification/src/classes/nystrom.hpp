// The trees of y″ = f(y) (Hairer, Nørsett and Wanner, section II.14), which splittings have too.
#pragma once

#include "conditions/circuit.hpp"

namespace imexlab::detail {

/// The stage values of a tree are a product of factors c and A·g, where g are those of another
/// tree. If the exact ones are e·τⁿ, then b′ᵀg = e/(n + 1) has the order n + 1, and bᵀg = e/((n +
/// 1)(n + 2)) has the next.
class NystromSystem : public CircuitSystem {
 protected:
  struct NystromTree {
    Node stages;
    int degree = 0;      ///< n
    double density = 1;  ///< 1/e
    double symmetry = 1;
    int last_factor = 0, repeats = 0;
    std::string product{};
  };

  NystromSystem(int highest_order, std::size_t stages);

  virtual Node nodes() = 0;
  virtual Node times_matrix(Node x) = 0;

  /// States the conditions of this order on the weights of the velocity, or of the position.
  void state_trees(int order, bool of_position, Entry::Kind on, int part, Node weights);

 private:
  void grow();

  std::vector<std::vector<NystromTree>> trees_;  ///< by degree
  std::vector<NystromTree> factors_;             ///< by rising degree
};

}  // namespace imexlab::detail
