#include "imexlab/detail/euler_riemann.hpp"

#include <cmath>

#include "imexlab/detail/require.hpp"

namespace imexlab::detail {
namespace {

State mirrored(State s) { return {s.rho, -s.u, s.T}; }

}  // namespace

EulerRiemann::EulerRiemann(State left, State right, double gamma)
    : left_(left), right_(right), gamma_(gamma) {
  const auto mismatch = [&](double p) {
    return velocity_jump(left, p) + velocity_jump(right, p) + right.u - left.u;
  };
  require(mismatch(0) < 0, "the two states part into a vacuum");
  double low = 0;
  double high = left.rho * left.T;
  while (mismatch(high) < 0) high *= 2;
  for (int halving = 0; halving < 200; ++halving) {
    p_star_ = (low + high) / 2;
    (mismatch(p_star_) < 0 ? low : high) = p_star_;
  }
  u_star_ = left.u - velocity_jump(left, p_star_);
}

/// Across the shock (p above the side's pressure) or the rarefaction that leads to p.
double EulerRiemann::velocity_jump(const State& side, double p) const {
  const double g = gamma_;
  const double p_side = side.rho * side.T;
  if (p > p_side) {
    return (p - p_side) * std::sqrt(2 / (side.rho * ((g + 1) * p + (g - 1) * p_side)));
  }
  return 2 * std::sqrt(g * side.T) / (g - 1) * (std::pow(p / p_side, (g - 1) / (2 * g)) - 1);
}

State EulerRiemann::left_of_contact(const State& side, double u_star, double speed) const {
  const double g = gamma_;
  const double ratio = p_star_ / (side.rho * side.T);
  const double c = std::sqrt(g * side.T);
  if (ratio > 1) {
    if (speed < side.u - c * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g))) return side;
    const double rho = side.rho * ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1);
    return {rho, u_star, p_star_ / rho};
  }
  if (speed < side.u - c) return side;
  const double c_star = c * std::pow(ratio, (g - 1) / (2 * g));
  const bool in_fan = speed < u_star - c_star;
  const double sound = in_fan ? (2 * c + (g - 1) * (side.u - speed)) / (g + 1) : c_star;
  return {side.rho * std::pow(sound / c, 2 / (g - 1)), in_fan ? speed + sound : u_star,
          sound * sound / g};
}

State EulerRiemann::operator()(double speed) const {
  if (speed <= u_star_) return left_of_contact(left_, u_star_, speed);
  return mirrored(left_of_contact(mirrored(right_), -u_star_, -speed));
}

}  // namespace imexlab::detail
