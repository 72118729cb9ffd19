#include "study/kinetic/history.hpp"

#include <algorithm>
#include <numbers>

namespace imexlab::detail {

DistributionGauge::DistributionGauge(const Setup& setup)
    : model_(setup.model),
      space_(setup.problem, setup.grid.nx),
      velocities_(setup.model.velocity_dimensions, setup.grid, is_sheared(setup.problem)) {
  if (setup.grid.space == Space::fourier)
    fourier_.emplace(space_.n, space_.n * space_.dx, std::vector{1.0});
}

/// The derivative in x: spectral if the run is, and otherwise by differences of fourth order, or of
/// second order within two nodes of a boundary.
std::vector<double> DistributionGauge::slope(const std::vector<double>& values) {
  std::vector<double> result(space_.n);
  if (values.empty()) return result;
  if (fourier_) (*fourier_)(values.data(), result.data());
  for (int i = 0; i < space_.n && !fourier_; ++i) {
    const auto f = [&](int offset) { return values[space_.node(i + offset)]; };
    const int room = space_.periodic ? 2 : std::min(i, space_.n - 1 - i);
    const int in = i == 0 ? 1 : -1;
    if (room == 0) {
      result[i] = in * (4 * f(in) - 3 * f(0) - f(2 * in)) / (2 * space_.dx);
    } else if (room == 1) {
      result[i] = (f(1) - f(-1)) / (2 * space_.dx);
    } else {
      result[i] = (8 * (f(1) - f(-1)) - (f(2) - f(-2))) / (12 * space_.dx);
    }
  }
  return result;
}

/// If f is M·(1 + aV₂) at some v₁, then p − u₂g is a√T·g, and ∫|f − M| dv⊥ is √(2/π)·|a|·g.
double DistributionGauge::distance_of_p(std::span<const double> row, const LocalFlow& flow,
                                        double eps) const {
  if (!velocities_.reduced || !velocities_.sheared) return 0;
  const auto [rho, u, T] = flow.state;
  const int nv = velocities_.nv;
  const double viscous =
      -eps * flow.u2_slope / (collision_frequency(model_, rho, T) * (1 - model_.nu));
  std::vector<double> normal(nv);
  velocities_.normal_density(u, T, normal);
  double sum = 0;
  for (int j = 0; j < nv; ++j)
    sum += std::abs(row[2 * nv + j] - flow.u2 * row[j] -
                    viscous * (velocities_.v[j] - u) * rho * normal[j]);
  return sum * velocities_.dv * std::sqrt(2 / (std::numbers::pi * T));
}

DistributionFigures DistributionGauge::operator()(const Solver& solver) {
  const Moments m = solver.moments();
  const std::vector<double> f = solver.distribution();
  const std::vector<double> du = slope(m.u), dT = slope(m.T), du2 = slope(m.u2);
  const std::size_t width = velocities_.size();
  DistributionFigures figures;
  std::vector<double> expected(width);
  double mass = 0;
  for (int i = 0; i < space_.n; ++i) {
    const std::span row(&f[i * width], width);
    const LocalFlow flow{
        {m.rho[i], m.u[i], m.T[i]}, {0, du[i], dT[i]}, m.u2.empty() ? 0 : m.u2[i], du2[i]};
    const auto distance = [&](double eps) {
      chapman_enskog(velocities_, model_, flow, eps, expected);
      const double sheared = distance_of_p(row, flow, eps);
      for (std::size_t j = 0; j < width; ++j) expected[j] = std::abs(row[j] - expected[j]);
      return velocities_.moments(expected).mass + sheared;
    };
    figures.from_maxwellian += distance(0);
    figures.from_chapman_enskog +=
        distance(model_.eps_profile ? model_.eps_profile(m.x[i]) : model_.eps);
    figures.least = std::min(
        figures.least, std::ranges::min(velocities_.reduced ? row.first(velocities_.nv) : row));
    figures.entropy += velocities_.entropy(row) * space_.dx;
    mass += m.rho[i];
  }
  figures.from_maxwellian /= mass;
  figures.from_chapman_enskog /= mass;
  return figures;
}

}  // namespace imexlab::detail
