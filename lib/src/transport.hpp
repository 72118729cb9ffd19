#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "ends.hpp"
#include "imexlab/detail/fourier.hpp"
#include "reconstruction.hpp"

namespace imexlab::detail {

/// L(f) = v₁∂ₓf in plain loops, for a field of one row per node.
class Transport {
 public:
  /// `velocities` must outlive it.
  Transport(const SpaceGrid& space, Space derivative, const VelocityGrid& velocities)
      : space_(space),
        derivative_(derivative),
        layout_(velocities),
        ends_(make_ends(space, velocities, derivative, layout_)) {
    if (derivative == Space::fourier) fourier_.emplace(space.n, space.n * space.dx, layout_.speed);
  }
  Transport(const Transport&) = delete;

  void operator()(std::span<const double> f, const Walls& walls, std::span<double> out) {
    if (fourier_) {
      (*fourier_)(f.data(), out.data());
      return;
    }
    const std::vector<double>& speed = layout_.speed;
    const std::size_t width = speed.size();
    const int n = space_.n;
    const auto row = [&](int i) {
      if (space_.periodic || (i >= 0 && i < n)) return &f[space_.node(i) * width];
      return i < 0 ? ends_[0]->outside()[-1 - i] : ends_[1]->outside()[i - n];
    };
    if (!space_.periodic) {
      ends_[0]->close({row(0), row(1), row(2)}, walls[0]);
      ends_[1]->close({row(n - 1), row(n - 2), row(n - 3)}, walls[1]);
    }
    std::vector<double> left(width);
    for (int i = -1; i < n; ++i) {
      const std::array r{row(i - 2), row(i - 1), row(i), row(i + 1), row(i + 2), row(i + 3)};
      for (std::size_t j = 0; j < width; ++j) {
        const double right =
            speed[j] >= 0 ? reconstruct(derivative_, r[0][j], r[1][j], r[2][j], r[3][j], r[4][j])
                          : reconstruct(derivative_, r[5][j], r[4][j], r[3][j], r[2][j], r[1][j]);
        if (i >= 0) out[i * width + j] = speed[j] * (right - left[j]) / space_.dx;
        left[j] = right;
      }
    }
    for (std::size_t side = 0; side < 2 && !space_.periodic; ++side) {
      const std::vector<double>& excess = ends_[side]->excess();
      for (std::size_t j = 0; j < excess.size(); ++j) out[side * (n - 1) * width + j] += excess[j];
    }
  }

 private:
  SpaceGrid space_;
  Space derivative_;
  RowLayout layout_;
  std::array<std::unique_ptr<End>, 2> ends_;
  std::optional<FourierDerivative> fourier_;
};

}  // namespace imexlab::detail
