// Absolute monotonicity of a pair (Higueras, "Strong stability for additive Runge–Kutta methods",
// 2006). With the weights as a last row of Ã and A, and N = (I + r̃Ã + rA)⁻¹, the stages are
//
//   Y = N1·y + r̃NÃ·(Y + (Δt/r̃)F(Y)) + rNA·(Y + (Δt/r)G(Y)).
//
// If N1, NÃ and NA have no negative entry, that is a convex combination of Euler steps. It then
// keeps whatever convex bound those keep, such as f ≥ 0.
#pragma once

#include "check/stiff/resolvent.hpp"
#include "imexlab/check.hpp"

namespace imexlab::detail {

/// Calls visit(value, can_be_positive) for each entry of N1, NÃ and NA. An entry of the last two
/// cannot be positive where Ã or A has a zero.
template <class T, class Visit>
void for_each_convex_weight(const Methods<T>& pair, double explicit_r, double implicit_r,
                            Visit visit) {
  const std::size_t s = pair[0].b.size();
  const auto entry = [&](int part, std::size_t i, std::size_t j) {
    return j == s ? T(0) : (i < s ? pair[part].A[i][j] : pair[part].b[j]);
  };
  Matrix<T> sum(s + 1, Vector<T>(s + 1));
  for (std::size_t i = 0; i <= s; ++i) {
    for (std::size_t j = 0; j <= s; ++j)
      sum[i][j] = explicit_r * entry(0, i, j) + implicit_r * entry(1, i, j);
  }
  const Resolvent<T> N(std::move(sum), T(1));
  for (const T& weight : N(Vector<T>(s + 1, T(1)))) visit(weight, true);
  for (int part = 0; part < 2; ++part) {
    for (std::size_t j = 0; j < s; ++j) {
      Vector<T> column(s + 1);
      for (std::size_t i = 0; i <= s; ++i) column[i] = entry(part, i, j);
      const Vector<T> weights = N(column);
      for (std::size_t i = 0; i <= s; ++i) visit(weights[i], static_cast<double>(column[i]) != 0);
    }
  }
}

/// Nothing if the pair has too many stages for it.
[[nodiscard]] std::optional<MonotonicityRegion> monotonicity_region(const Methods<double>& pair);

}  // namespace imexlab::detail
