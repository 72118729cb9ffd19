#pragma once

#include <span>
#include <vector>

#include "fftw.hpp"

namespace imexlab::detail {

/// Boltzmann's collision operator for Maxwell molecules in two velocity dimensions,
/// Q(f) = ∫∫ B (f′f′* − ff*) dσ dv*, by the fast spectral method of Mouhot and Pareschi (2006):
/// Q̂_k = Σ_{l+m=k} (β(l,m) − β(m,m)) f̂_l f̂_m, β(l,m) = 2B(π/M) Σ_p φ(l·e_p) φ(m·e_p⊥).
class MaxwellCollisions {
 public:
  /// n × n equally spaced velocities, periodic on [−L, L]². `angles` is M, and even. The
  /// support radius is the largest that avoids aliasing, S = 2L/(1 + 3√2).
  MaxwellCollisions(int n, double L, double B, int angles);

  void operator()(std::span<const double> f, std::span<double> Q);

 private:
  void filter(const std::vector<double>& symbol, double* out);

  std::size_t size_;
  std::size_t modes_;
  double weight_;                         ///< 2Bπ/M
  std::vector<std::vector<double>> phi_;  ///< φ(k·e_p) for each p
  std::vector<double> loss_;              ///< β(k,k)
  FftwBuffer<double> first_, second_;
  FftwBuffer<std::complex<double>> spectrum_, filtered_;
  FftwPlan forward_, backward_;
};

}  // namespace imexlab::detail
