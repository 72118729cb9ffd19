#include "imexlab/detail/plot.hpp"

#include <fmt/format.h>

#include <cmath>

#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {

void share_y_range(const std::vector<Panel*>& panels) {
  double least = NAN;
  double largest = NAN;
  for (const Panel* panel : panels) {
    for (const Curve& curve : panel->curves) {
      for (const double y : curve.y) {
        if (!std::isfinite(y) || (panel->y.log && y <= 0)) continue;
        least = std::fmin(least, y);
        largest = std::fmax(largest, y);
      }
    }
  }
  for (Panel* panel : panels) panel->y.covers = {least, largest};
}

Curve reference_slope(double x, double y, double x_end, int slope) {
  return {fmt::format("order {}", std::abs(slope)),
          {x, x_end},
          {y, y * std::pow(x_end / x, slope)},
          Curve::Kind::reference};
}

std::string power_of_ten(double x, bool always) {
  if (x == 0 || !std::isfinite(x)) return fmt::format("{:g}", std::abs(x));
  const std::string sign = x < 0 ? "−" : "";
  const std::string text = fmt::format("{:.6e}", std::abs(x));
  const double mantissa = std::stoi(replace_all(text.substr(0, 8), ".", "")) / 1e6;
  const int exponent = std::stoi(text.substr(9));
  if (!always && exponent >= -2 && exponent < 5 && (exponent != -2 || mantissa != 1))
    return sign + fmt::format("{:.7g}", std::abs(x));
  const std::string power = (exponent < 0 ? "10⁻" : "10") + raised_digits(std::abs(exponent));
  return sign + (mantissa == 1 ? power : fmt::format("{:.7g}×{}", mantissa, power));
}

}  // namespace imexlab::detail
