// From a rounded scheme to a nearby one that meets its order conditions to many digits.
#pragma once

#include <stdexcept>

#include "imexlab/check.hpp"

namespace imexlab {

struct PolishResult {
  Tableau tableau;
  double distance = 0;         ///< the largest change of an entry of A, b or the embedding
  double residual_before = 0;  ///< the largest among the order conditions
  double residual_after = 0;
  std::vector<std::string> changes{};  ///< the properties that differ, a line each
};

/// The scheme fails its order by more than rounding, or has no exact neighbour.
class NoNearbyScheme : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Meets the conditions of the claimed order, or else of the order found, to between 1 and 100
/// digits. Zeros, equal entries and stiff accuracy are kept.
[[nodiscard]] PolishResult polish(const Tableau& tableau, int digits,
                                  const CheckOptions& options = {});

}  // namespace imexlab
