#include "imexlab/detail/velocity_grid.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace imexlab::detail {
namespace {

/// Finds w ∝ exp(aξ + bξ²), ξ = (v − mean)/√variance, with E[ξ] = 0 and E[ξ²] = 1 on the nodes
/// (the discrete equilibrium of Mieussens, 2000), by Newton's method from the continuous one.
bool fit_normal_density(std::span<const double> v, double dv, double mean, double variance,
                        std::span<double> w) {
  const double scale = 1 / std::sqrt(variance);
  double a = 0;
  double b = -0.5;
  bool last_pass = false;
  for (int iteration = 0; iteration < 60; ++iteration) {
    std::array<double, 5> m{};
    for (std::size_t j = 0; j < v.size(); ++j) {
      const double xi = (v[j] - mean) * scale;
      w[j] = std::exp((a + b * xi) * xi);
      double term = w[j];
      for (double& sum : m) {
        sum += term;
        term *= xi;
      }
    }
    const double total = m[0];
    for (double& sum : m) sum /= total;
    const double residual = std::abs(m[1]) + std::abs(m[2] - 1);
    if (last_pass || residual < 1e-15) {
      for (std::size_t j = 0; j < v.size(); ++j) w[j] /= total * dv;
      return true;
    }
    last_pass = residual < 1e-9;  // convergence is quadratic
    const double c11 = m[2] - m[1] * m[1];
    const double c12 = m[3] - m[1] * m[2];
    const double c22 = m[4] - m[2] * m[2];
    const double det = c11 * c22 - c12 * c12;
    const double da = (c12 * (m[2] - 1) - c22 * m[1]) / det;
    const double db = (c12 * m[1] - c11 * (m[2] - 1)) / det;
    const double damping = 1 / std::max({1.0, std::abs(da), 2 * std::abs(db)});
    a += damping * da;
    b += damping * db;
  }
  return false;
}

}  // namespace

VelocityGrid::VelocityGrid(int velocity_dimensions, const Discretisation& grid, bool is_sheared)
    : dimensions(velocity_dimensions),
      nv(grid.nv),
      dv(2 * grid.v_max / (grid.nv - 1)),
      reduced(grid.reduced && velocity_dimensions > 1),
      sheared(is_sheared),
      equilibrium(grid.equilibrium) {
  for (int j = 0; j < nv; ++j) v.push_back((j - 0.5 * (nv - 1)) * dv);
  if (dimensions == 1) {
    mass_weight = {dv};
    across_weight = {0};
  } else if (reduced) {
    mass_weight = {dv, 0};
    across_weight = {0, dv};
    if (sheared) drift_weight = {0, 0, dv};
    mass_weight.resize(sheared ? 3 : 2);
    across_weight.resize(mass_weight.size());
  } else {
    for (const double v2 : v) {
      mass_weight.push_back(dv * dv);
      across_weight.push_back(dv * dv * v2 * v2);
      if (sheared) drift_weight.push_back(dv * dv * v2);
    }
  }
  drift_weight.resize(mass_weight.size());
}

RawMoments VelocityGrid::moments(std::span<const double> f) const {
  RawMoments m;
  for (int line = 0; line < lines(); ++line) {
    RawMoments sum;
    for (int j = 0; j < nv; ++j) {
      const double value = f[line * nv + j];
      sum.mass += value;
      sum.momentum += v[j] * value;
      sum.along += v[j] * v[j] * value;
    }
    m.mass += mass_weight[line] * sum.mass;
    m.momentum += mass_weight[line] * sum.momentum;
    m.along += mass_weight[line] * sum.along;
    m.across += across_weight[line] * sum.mass;
    m.drift += drift_weight[line] * sum.mass;
    m.shear += drift_weight[line] * sum.momentum;
  }
  return m;
}

void VelocityGrid::append_moments(double x, std::span<const double> f, Moments& profiles) const {
  const Gaussian g = moments(f).central(dimensions);
  const double T = g.temperature(dimensions);
  double heat_flux = 0;
  for (int line = 0; line < lines(); ++line) {
    const double across =
        across_weight[line] + g.drift * (g.drift * mass_weight[line] - 2 * drift_weight[line]);
    for (int j = 0; j < nv; ++j) {
      const double c = v[j] - g.u;
      heat_flux += c * (c * c * mass_weight[line] + across) * f[line * nv + j] / 2;
    }
  }
  profiles.x.push_back(x);
  profiles.rho.push_back(g.rho);
  profiles.u.push_back(g.u);
  profiles.T.push_back(T);
  profiles.stress.push_back(g.rho * (g.along - T));
  profiles.heat_flux.push_back(heat_flux);
  if (!sheared) return;
  profiles.u2.push_back(g.drift);
  profiles.shear_stress.push_back(g.rho * g.shear);
}

double VelocityGrid::entropy(std::span<const double> f) const {
  double sum = 0;
  for (int k = 0; k < (reduced ? nv : size()); ++k) {
    if (f[k] <= 0) continue;
    // Of the reduced form: ∫|v⊥ − its mean|²f dv⊥.
    const double spread =
        !reduced ? 1 : f[nv + k] - (sheared ? f[2 * nv + k] / f[k] * f[2 * nv + k] : 0);
    if (spread <= 0) continue;
    double logarithm = std::log(f[k]);
    if (reduced) {
      const double log_variance = std::log(spread / (dimensions - 1)) - logarithm;
      logarithm -= (dimensions - 1) * (std::log(2 * std::numbers::pi) + log_variance + 1) / 2;
    }
    sum += mass_weight[k / nv] * f[k] * logarithm;
  }
  return sum;
}

std::vector<double> VelocityGrid::speeds() const {
  std::vector<double> speed;
  for (int line = 0; line < lines(); ++line) speed.insert(speed.end(), v.begin(), v.end());
  return speed;
}

void VelocityGrid::normal_density(double mean, double variance, std::span<double> out) const {
  if (equilibrium == Equilibrium::discrete) {
    if (!fit_normal_density(v, dv, mean, variance, out)) {
      std::fill_n(out.begin(), nv, std::numeric_limits<double>::quiet_NaN());
    }
    return;
  }
  const double peak = 1 / std::sqrt(2 * std::numbers::pi * variance);
  for (int j = 0; j < nv; ++j) {
    out[j] = peak * std::exp(-(v[j] - mean) * (v[j] - mean) / (2 * variance));
  }
}

void VelocityGrid::line_factors(const Gaussian& g, std::span<double> out) const {
  if (has_v2_axis()) {
    normal_density(g.drift, g.across, out);
    return;
  }
  out[0] = 1;
  if (reduced) out[1] = (dimensions - 1) * g.across + g.drift * g.drift;
  if (reduced && sheared) out[2] = g.drift;
}

void VelocityGrid::gaussian(const Gaussian& g, std::span<double> out) const {
  if (g.shear != 0) return sheared_gaussian(g, out);
  std::vector<double> along(nv);
  std::vector<double> factor(lines());
  normal_density(g.u, g.along, along);
  line_factors(g, factor);
  for (int line = 0; line < lines(); ++line) {
    for (int j = 0; j < nv; ++j) out[line * nv + j] = g.rho * along[j] * factor[line];
  }
}

}  // namespace imexlab::detail
