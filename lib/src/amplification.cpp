#include "imexlab/detail/amplification.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "imexlab/detail/schur_cohn.hpp"
#include "reconstruction.hpp"

namespace imexlab::detail {
namespace {

/// R has reached its limit here, and beyond it an explicit first stage would cancel digits.
constexpr double stiffest_z = -1e7;

using Spectrum = std::vector<std::complex<double>>;

/// The eigenvalues of the derivative on the waves exp(iθj), 0 ≤ θ ≤ π.
Spectrum spectrum_of(Space derivative) {
  constexpr int waves = 256;
  Spectrum spectrum;
  for (int k = 0; k <= waves; ++k) {
    const double theta = std::numbers::pi * k / waves;
    const auto face = [&](double phase) {
      const auto f = [&](int j) { return std::cos(theta * j - phase); };
      if (derivative == Space::upwind1) return f(0);
      return derivative == Space::weno3 ? (-f(-1) + 5 * f(0) + 2 * f(1)) / 6
                                        : upwind5(f(-2), f(-1), f(0), f(1), f(2));
    };
    const std::complex<double> value(face(0), face(std::numbers::pi / 2));
    spectrum.push_back(derivative == Space::fourier ? std::complex(0.0, theta)
                                                    : value * (1.0 - std::polar(1.0, -theta)));
  }
  return spectrum;
}

/// The coefficients of z̃ ↦ R(z̃, z), lowest first. Each stage is such a polynomial too.
std::vector<double> polynomial_at(const ImexCoefficients& scheme, double z) {
  const std::size_t s = scheme.explicit_b.size();
  std::vector<std::vector<double>> stages;
  for (std::size_t k = 0; k <= s; ++k) {
    const auto& a_tilde = k < s ? scheme.explicit_a[k] : scheme.explicit_b;
    const auto& a = k < s ? scheme.implicit_a[k] : scheme.implicit_b;
    std::vector<double> sum(k + 1);
    sum[0] = 1;
    for (std::size_t l = 0; l < k; ++l) {
      for (std::size_t power = 0; power <= l; ++power) {
        sum[power + 1] += a_tilde[l] * stages[l][power];
        sum[power] += z * a[l] * stages[l][power];
      }
    }
    for (double& coefficient : sum) coefficient /= k < s ? 1 - z * a[k] : 1;
    stages.push_back(std::move(sum));
  }
  return stages.back();
}

const Spectrum& eigenvalues(Space derivative) {
  static const std::array spectra{spectrum_of(Space::weno5), spectrum_of(Space::weno3),
                                  spectrum_of(Space::upwind5), spectrum_of(Space::fourier),
                                  spectrum_of(Space::upwind1)};
  return spectra.at(static_cast<std::size_t>(derivative));
}

double largest_modulus(const std::vector<double>& polynomial, Space derivative, double cfl) {
  double largest = 0;
  for (const std::complex<double>& eigenvalue : eigenvalues(derivative)) {
    std::complex<double> R = 0;
    for (auto c = polynomial.rbegin(); c != polynomial.rend(); ++c) R = *c - cfl * eigenvalue * R;
    if (!std::isfinite(std::norm(R))) return INFINITY;
    largest = std::max(largest, std::norm(R));
  }
  return std::sqrt(largest);
}

bool all_grow_less(const MultistepWeights& weights, Space derivative, double cfl, double z,
                   double radius) {
  const Spectrum& spectrum = eigenvalues(derivative);
  return std::all_of(spectrum.rbegin(), spectrum.rend(), [&](std::complex<double> eigenvalue) {
    return grows_less(weights, -cfl * eigenvalue, z, radius);
  });
}

/// The largest modulus of a root, by bisection to three digits of its excess over 1. Returns 1 if
/// the excess is below 1e-9.
double largest_root(const MultistepWeights& weights, Space derivative, double cfl, double z) {
  double low = 1e-9;
  double high = 1e9;
  if (all_grow_less(weights, derivative, cfl, z, 1 + low)) return 1;
  while (high > 1.001 * low) {
    const double middle = std::sqrt(low * high);
    (all_grow_less(weights, derivative, cfl, z, 1 + middle) ? high : low) = middle;
  }
  return 1 + high;
}

}  // namespace

bool grows_less(const MultistepWeights& weights, std::complex<double> explicit_z, double z,
                double radius) {
  Spectrum p(weights.alpha.size());
  for (std::size_t j = 0; j < p.size(); ++j)
    p[j] = weights.alpha[j] - explicit_z * weights.explicit_beta[j] - z * weights.implicit_beta[j];
  return has_roots_within(std::move(p), radius);
}

double amplification(const Integrator& scheme, Space derivative, double cfl, double z) {
  z = std::max(z, stiffest_z);
  if (scheme.is_multistep()) return largest_root(scheme.multistep, derivative, cfl, z);
  return largest_modulus(polynomial_at(scheme.pair, z), derivative, cfl);
}

double largest_stable_cfl(const Integrator& scheme, Space derivative) {
  // No consistent explicit method of s stages reaches beyond 2s² on the real axis.
  double cfl = 2 * square(static_cast<double>(scheme.pair.explicit_b.size()));
  for (int k = -49; k <= 7 * 16; ++k) {
    const double z = k < -48 ? 0 : -std::pow(10.0, k / 16.0);
    const auto R = polynomial_at(scheme.pair, z);
    const auto stable = [&](double c) {
      return scheme.is_multistep() ? all_grow_less(scheme.multistep, derivative, c, z, 1 + 1e-6)
                                   : largest_modulus(R, derivative, c) <= 1 + 1e-6;
    };
    if (stable(cfl)) continue;
    if (!stable(0)) return 0;
    double low = 0;
    while (cfl - low > 1e-4 * cfl + 1e-9) {
      const double middle = (low + cfl) / 2;
      (stable(middle) ? low : cfl) = middle;
    }
    cfl = low;
  }
  return cfl;
}

}  // namespace imexlab::detail
