#include "check/stiff/joint.hpp"

#include <numbers>

#include "check/analysis.hpp"
#include "check/stiff/resolvent.hpp"
#include "conditions/algebra/polynomial.hpp"

namespace imexlab::detail {
namespace {

/// R(·, z) = P/Q. With S = (I − zA)⁻¹, the stages are Σ z̃ᵏ(SÃ)ᵏS1, and Q = det(I − z̃SÃ).
StabilityFunction at_stiff_value(const Methods<Real>& pair, const Real& z) {
  const std::size_t s = pair[0].b.size();
  const Resolvent<Real> S(pair[1].A, -z);
  Polynomial series(s + 2);
  series[0] = 1;
  // Where all later stages are implicit, each power of z̃ brings a factor of 1/z.
  bool decays = is_diagonally_implicit(pair[1].A);
  for (std::size_t i = 1; i < s; ++i) decays = decays && abs(z * pair[1].A[i][i]) > 1e20;
  Vector<Real> stages(s, 1);
  for (std::size_t k = 0; k <= s && !(decays && max_norm(stages) < cancellation); ++k) {
    stages = S(std::move(stages));
    series[k] += z * dot(pair[1].b, stages);
    series[k + 1] += dot(pair[0].b, stages);
    stages = pair[0].A * stages;
  }
  Polynomial Q{1};
  if (!is_diagonally_implicit(pair[1].A)) {
    Matrix<Real> transposed;
    for (std::size_t j = 0; j < s; ++j) transposed.push_back(S(column(pair[0].A, j)));
    Q = characteristic(transposed);
  }
  Polynomial P = product(series, Q);
  P.resize(s + 1);
  Q.resize(s + 1);
  return {P, Q};
}

/// R(·, −∞), or nothing if it is unbounded. Two values of z tell each coefficient's limit from a
/// term that grows with z, of which rounding may leave a trace.
std::optional<StabilityFunction> stiff_function(const Methods<Real>& pair, double slack) {
  const Real z = -1e40;
  StabilityFunction R = at_stiff_value(pair, z);
  const StabilityFunction farther = at_stiff_value(pair, 2 * z);
  const double negligible = std::max(slack, 1e-25);
  for (std::size_t k = 0; k < R.P.size(); ++k) {
    if (abs((farther.P[k] - R.P[k]) / z) > negligible) return std::nullopt;
    R.P[k] = 2 * R.P[k] - farther.P[k];
  }
  for (Polynomial* p : {&R.P, &R.Q}) {
    while (p->size() > 1 && abs(p->back()) <= negligible) p->pop_back();
  }
  return R;
}

/// Over z = 0 and a logarithmic grid, which is then refined around the least value.
double least_limit(JointFunction& R, Complex direction, double most) {
  const int thinning = R.cost() > 1e5 ? 8 : (R.cost() > 2000 ? 3 : 1);
  const int points = 192 / thinning;
  double least = R.limit(direction, 0, most, 4 * points);
  double centre = 2;
  double radius = 5;
  for (int round = 0; round < 4 && least > 0; ++round) {
    const int count = (round == 0 ? 40 : 4) / std::min(thinning, 4);
    const double around = centre;
    for (int k = -count; k <= count; ++k) {
      const double exponent = around + radius * k / count;
      const double limit = R.limit(direction, -std::pow(10.0, exponent), least, points);
      if (limit < least) centre = exponent;
      least = limit;
    }
    radius /= count;
  }
  return least;
}

/// The discs are nested, and |R| is largest on the edge. So each z can only cut the radius so far.
double disc_radius(JointFunction& R, double radius) {
  const int thinning = R.cost() > 1e5 ? 8 : (R.cost() > 2000 ? 3 : 1);
  const int angles = 64 / thinning;
  const auto is_stable = [&](double r, double z) {
    for (int k = angles; k > 0; --k) {
      if (R(std::polar(r, std::numbers::pi * k / angles) - r, z) > 1 + joint_slack) return false;
    }
    return true;
  };
  for (int k = 56; k >= -24 - thinning; k -= thinning) {
    const double z = k < -24 ? 0 : -std::pow(10.0, k / 8.0);
    if (is_stable(radius, z)) continue;
    double low = 0;
    while (radius - low > 1e-4 * radius && radius > 1e-6)
      (is_stable((low + radius) / 2, z) ? low : radius) = (low + radius) / 2;
    radius = low;
  }
  return radius;
}

}  // namespace

JointFunction::JointFunction(const Methods<double>& pair)
    : pair_(used_stages(pair)),
      triangular_(is_diagonally_implicit(pair_[1].A)),
      stages_(pair_[0].b.size()) {}

double JointFunction::cost() const { return std::pow(stages_.size(), triangular_ ? 2 : 3); }

double JointFunction::operator()(Complex explicit_z, Complex implicit_z) {
  const std::size_t s = stages_.size();
  double modulus = 0;
  if (triangular_) {
    modulus = std::sqrt(joint_modulus_squared(pair_, explicit_z, implicit_z, stages_));
  } else {
    Matrix<Complex> M(s, Vector<Complex>(s));
    Vector<Complex> weights(s);
    for (std::size_t i = 0; i < s; ++i) {
      weights[i] = explicit_z * pair_[0].b[i] + implicit_z * pair_[1].b[i];
      for (std::size_t j = 0; j < s; ++j)
        M[i][j] = explicit_z * pair_[0].A[i][j] + implicit_z * pair_[1].A[i][j];
    }
    modulus =
        std::abs(1.0 + dot(weights, Resolvent<Complex>(std::move(M), -1)(Vector<Complex>(s, 1))));
  }
  return std::isnan(modulus) ? INFINITY : modulus;
}

double JointFunction::limit(Complex direction, double z, double most, int points) {
  const auto is_stable = [&](double y) { return (*this)(y * direction, z) <= 1 + joint_slack; };
  int k = 0;
  while (k <= points && is_stable(most * k / points)) ++k;
  if (k == 0 || k > points) return k == 0 ? 0 : most;
  double low = most * (k - 1) / points;
  double high = most * k / points;
  while (high - low > 1e-7 * high && high > 1e-12)
    (is_stable((low + high) / 2) ? low : high) = (low + high) / 2;
  return low;
}

JointStability find_joint_stability(const Methods<Number>& pair, const StabilityFunction& at_zero,
                                    const CheckResult& result) {
  const Methods<Real> used = used_stages(methods_as<Real>(pair));
  JointStability limits;
  if (used[0].b.empty()) return {INFINITY, INFINITY, INFINITY, INFINITY};
  double stiff_real_limit = 0;
  if (const auto R = stiff_function(used, rounding_slack(result))) {
    limits.stiff_imaginary_limit = stability_limit(*R, true, joint_slack);
    stiff_real_limit = stability_limit(*R, false, joint_slack);
  }
  if (!result.stability().unstable_real_intervals.empty()) return limits;
  // The limits at z = 0 and z = −∞ bound the least ones.
  JointFunction R(methods_as<double>(used));
  const auto least = [&](bool imaginary, double stiff) {
    const double most = std::min(stiff, stability_limit(at_zero, imaginary, joint_slack));
    return std::isfinite(most) ? least_limit(R, imaginary ? Complex(0, 1) : -1, most) : most;
  };
  limits.least_imaginary_limit = least(true, limits.stiff_imaginary_limit);
  limits.least_real_limit = least(false, stiff_real_limit);
  limits.disc_radius = std::isfinite(limits.least_real_limit)
                           ? disc_radius(R, limits.least_real_limit / 2)
                           : INFINITY;
  return limits;
}

}  // namespace imexlab::detail
