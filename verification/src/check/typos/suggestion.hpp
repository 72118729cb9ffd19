// How to write the value that mends an entry.
#pragma once

#include <map>

#include "conditions/algebra/matrix.hpp"
#include "imexlab/tableau.hpp"

namespace imexlab::detail {

/// The best value, and how far from it the true one may be.
struct Fit {
  Real value;
  double close = 0;  ///< by the residuals that the fit leaves
  double loose = 0;  ///< by the rounding of the other entries
};

struct Suggestion {
  enum class Basis { keystroke, repeated, fitted };
  Coefficient value{};
  Basis basis = Basis::fitted;
  double cost = 0;    ///< −log₁₀ of how likely it is that this value was meant
  double chance = 1;  ///< that a keystroke fits so well by coincidence
};

class Suggester {
 public:
  explicit Suggester(const Tableau& tableau);

  /// The likeliest first. The last is the fitted number itself.
  [[nodiscard]] std::vector<Suggestion> operator()(const Coefficient& written, const Fit& fit);

 private:
  struct Slip {
    std::string text;
    Real value;
  };

  const std::vector<Slip>& slips_of(const Coefficient& written);

  std::map<std::string, std::vector<Slip>> slips_;
  std::vector<std::pair<Real, const Coefficient*>> values_;  ///< the distinct ones in the tableau
};

}  // namespace imexlab::detail
