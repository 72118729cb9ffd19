#include "imexlab/problem.hpp"

#include <cmath>
#include <numbers>

namespace imexlab {

using std::numbers::pi;

Problem contact_problem() {
  const auto initial = [](double x) -> State {
    const double rho = 1 + 0.2 * std::sin(pi * x);
    return {rho, 1, 1 / rho};
  };
  const auto gradient = [initial](double x) -> State {
    const double rho = initial(x).rho;
    const double slope = 0.2 * pi * std::cos(pi * x);
    return {slope, 0, -slope / (rho * rho)};
  };
  return {.initial = initial, .gradient = gradient};
}

Problem acoustic_problem() {
  const auto initial = [](double x) -> State {
    return {1 + 0.2 * std::sin(pi * x), 1 + 0.2 * std::cos(pi * x), 1 + 0.1 * std::sin(pi * x + 1)};
  };
  const auto gradient = [](double x) -> State {
    return {0.2 * pi * std::cos(pi * x), -0.2 * pi * std::sin(pi * x),
            0.1 * pi * std::cos(pi * x + 1)};
  };
  return {.initial = initial, .gradient = gradient};
}

}  // namespace imexlab
