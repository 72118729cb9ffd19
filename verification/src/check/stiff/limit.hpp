// The limit ε → 0 (Boscarino and Cho, section 3), in any exact number type. Row i of K weighs the
// viscous fluxes that stage i carries; then B = ÃK and ωᵀ = b̃ᵀK.
#pragma once

#include <optional>

#include "conditions/method.hpp"
#include "imexlab/check.hpp"
#include "imexlab/detail/arithmetic.hpp"

namespace imexlab::detail {

/// All but the type is empty for SchemeType::other.
template <class T>
struct ViscousLimit {
  SchemeType type = SchemeType::other;
  Method<T> full{}, as_in_theorem{};  ///< (B, ω)
  Vector<T> type_ii_residuals{};      ///< of the stages 2 … s and the weights; none for type I
  T curvature{};                      ///< b̃ᵀA⁻¹c̃², hatted for type II
};

/// row += factor·other. The digits of A⁻¹ grow with every stage. With many stages nobody reads
/// them, and they would cost minutes, so long numbers are then carried to 150 digits.
template <class T>
void add_multiple(Vector<T>& row, const T& factor, const Vector<T>& other, std::size_t stages) {
  for (std::size_t j = 0; j < row.size() && !is_zero(factor); ++j) {
    if (is_zero(other[j])) continue;
    add_product(row[j], factor, other[j]);
    if constexpr (std::is_same_v<T, Number>)
      row[j] = shortened(row[j], stages <= 16 ? 40'000 : 256);
  }
}

/// Solves AX = R by Gauss–Jordan elimination in the stages from `first` on; the rows of X before
/// them are zero. Nothing if that block is singular.
template <class T>
std::optional<Matrix<T>> solve_stages(Matrix<T> A, Matrix<T> R, std::size_t first) {
  const std::size_t s = A.size();
  for (std::size_t k = first; k < s; ++k) {
    std::size_t pivot = k;
    while (pivot < s && is_zero(A[pivot][k])) ++pivot;
    if (pivot == s) return std::nullopt;
    std::swap(A[k], A[pivot]);
    std::swap(R[k], R[pivot]);
    const T inverse = T(1) / A[k][k];
    for (auto* row : {&A[k], &R[k]}) {
      for (T& x : *row) x = x * inverse;
    }
    for (std::size_t i = first; i < s; ++i) {
      if (i == k || is_zero(A[i][k])) continue;
      const T factor = -A[i][k];
      add_multiple(A[i], factor, A[k], s);
      add_multiple(R[i], factor, R[k], s);
    }
  }
  for (std::size_t i = 0; i < first; ++i) R[i].assign(R[i].size(), T(0));
  return R;
}

template <class T>
ViscousLimit<T> viscous_limit(const Methods<T>& pair) {
  const Method<T>& ex = pair[0];
  const Method<T>& im = pair[1];
  const std::size_t s = ex.b.size();
  const auto is_zero_row = [](const Vector<T>& row) {
    return std::all_of(row.begin(), row.end(), is_zero<T>);
  };
  const std::size_t first = is_zero_row(im.A[0]) ? 1 : 0;

  // One elimination gives Â⁻¹(Ã | a | c̃²).
  Matrix<T> sides = ex.A;
  const Vector<T> c = ex.A * Vector<T>(s, T(1));
  for (std::size_t i = 0; i < s; ++i)
    sides[i].insert(sides[i].end(), {first == 1 ? im.A[i][0] : T(0), c[i] * c[i]});
  const auto solved = first < s ? solve_stages(im.A, sides, first) : std::nullopt;
  if (!solved) return {};

  ViscousLimit<T> limit{SchemeType::I};
  if (first == 1)
    limit.type =
        is_zero_row(column(im.A, 0)) && is_zero(im.b[0]) ? SchemeType::ARS : SchemeType::II;

  // The theorem's K has a zero first row and Â⁻¹ã below it. The full one has (1, 0, …) and
  // Â⁻¹(ã − a), so the first columns of (B; ωᵀ) differ by the residuals of the type II conditions.
  for (std::size_t i = 0; i <= s; ++i) {
    const Vector<T>& weights = i < s ? ex.A[i] : ex.b;
    Vector<T> row(s + 2);
    for (std::size_t j = 0; j < s; ++j) add_multiple(row, weights[j], (*solved)[j], s);
    const T residual = first == 1 ? row[s] - weights[0] : T(0);
    if (i == s) limit.curvature = row[s + 1];
    if (i > 0 && first == 1) limit.type_ii_residuals.push_back(residual);
    row.resize(s);
    (i < s ? limit.as_in_theorem.A.emplace_back() : limit.as_in_theorem.b) = row;
    row[0] = row[0] - residual;
    (i < s ? limit.full.A.emplace_back() : limit.full.b) = row;
  }
  return limit;
}

}  // namespace imexlab::detail
