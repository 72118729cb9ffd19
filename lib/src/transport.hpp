#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "imexlab/detail/fourier.hpp"
#include "imexlab/detail/system.hpp"
#include "reconstruction.hpp"

namespace imexlab::detail {

/// L(f) = v₁∂ₓf in plain loops, for a field of one row per node.
class Transport {
 public:
  /// `speed` is v₁ for each entry of a row.
  Transport(const SpaceGrid& space, Space derivative, std::vector<double> speed)
      : space_(space), derivative_(derivative), speed_(std::move(speed)) {
    if (derivative == Space::fourier) fourier_.emplace(space.n, space.n * space.dx, speed_);
  }

  void operator()(std::span<const double> f, std::span<double> out) {
    if (fourier_) {
      (*fourier_)(f.data(), out.data());
      return;
    }
    const std::size_t width = speed_.size();
    std::vector<double> left(width);
    for (int i = -1; i < space_.n; ++i) {
      const auto row = [&](int offset) { return &f[space_.node(i + offset) * width]; };
      const std::array r{row(-2), row(-1), row(0), row(1), row(2), row(3)};
      for (std::size_t j = 0; j < width; ++j) {
        const double right =
            speed_[j] >= 0 ? reconstruct(derivative_, r[0][j], r[1][j], r[2][j], r[3][j], r[4][j])
                           : reconstruct(derivative_, r[5][j], r[4][j], r[3][j], r[2][j], r[1][j]);
        if (i >= 0) out[i * width + j] = speed_[j] * (right - left[j]) / space_.dx;
        left[j] = right;
      }
    }
  }

 private:
  SpaceGrid space_;
  Space derivative_;
  std::vector<double> speed_;
  std::optional<FourierDerivative> fourier_;
};

}  // namespace imexlab::detail
