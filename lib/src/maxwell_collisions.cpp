#include "maxwell_collisions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace imexlab::detail {

using std::numbers::pi;

MaxwellCollisions::MaxwellCollisions(int n, double L, double B, int angles)
    : size_(static_cast<std::size_t>(n) * n),
      modes_(static_cast<std::size_t>(n) * (n / 2 + 1)),
      weight_(2 * B * pi / angles),
      phi_(angles),
      loss_(modes_),
      first_(fftw_buffer<double>(size_)),
      second_(fftw_buffer<double>(size_)),
      spectrum_(fftw_buffer<std::complex<double>>(modes_)),
      filtered_(fftw_buffer<std::complex<double>>(modes_)),
      forward_(make_plan(fftw_plan_dft_r2c_2d, n, n, first_.get(), raw(spectrum_))),
      backward_(make_plan(fftw_plan_dft_c2r_2d, n, n, raw(filtered_), first_.get())) {
  const double R = 4 * L / (1 + 3 * std::numbers::sqrt2);
  for (int p = 0; p < angles; ++p) {
    const double theta = pi * p / angles;
    for (int row = 0; row < n; ++row) {
      for (int column = 0; column <= n / 2; ++column) {
        const int k = 2 * row < n ? row : row - n;
        const double z = pi * R / L * (column * std::cos(theta) + k * std::sin(theta));
        // The highest mode has no partner of opposite sign; leaving it out conserves mass.
        const bool unpaired = 2 * row == n || 2 * column == n;
        phi_[p].push_back(unpaired ? 0 : 2 * R * (z == 0 ? 1 : std::sin(z) / z));
      }
    }
  }
  for (int p = 0; p < angles; ++p) {
    const auto& perpendicular = phi_[(p + angles / 2) % angles];
    for (std::size_t k = 0; k < modes_; ++k) loss_[k] += weight_ * phi_[p][k] * perpendicular[k];
  }
}

void MaxwellCollisions::filter(const std::vector<double>& symbol, double* out) {
  const double normalisation = 1.0 / static_cast<double>(size_);
  for (std::size_t k = 0; k < modes_; ++k) filtered_[k] = normalisation * symbol[k] * spectrum_[k];
  fftw_execute_dft_c2r(backward_.get(), raw(filtered_), out);
}

void MaxwellCollisions::operator()(std::span<const double> f, std::span<double> Q) {
  std::copy(f.begin(), f.end(), first_.get());
  fftw_execute(forward_.get());
  filter(loss_, first_.get());
  for (std::size_t j = 0; j < size_; ++j) Q[j] = -f[j] * first_[j];
  // e_p⊥ is e_{p+M/2}, so each product occurs twice in the sum over p.
  const std::size_t half = phi_.size() / 2;
  for (std::size_t p = 0; p < half; ++p) {
    filter(phi_[p], first_.get());
    filter(phi_[p + half], second_.get());
    for (std::size_t j = 0; j < size_; ++j) Q[j] += 2 * weight_ * first_[j] * second_[j];
  }
}

}  // namespace imexlab::detail
