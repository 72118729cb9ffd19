// Linear multistep methods: Σαⱼyₙ₊₁₋ⱼ = hΣ(β̃ⱼF + βⱼG)ₙ₊₁₋ⱼ for j = 0 … k. On y′ = z̃y + zy the
// growth factors are the roots of ρ − z̃σ̃ − zσ, the polynomials with these coefficients (Hairer and
// Wanner II, section V.1; Hundsdorfer and Verwer, section IV.4).
#include <complex>
#include <numbers>

#include <fmt/format.h>

#include "classes/classes.hpp"
#include "conditions/circuit.hpp"
#include "imexlab/detail/schur_cohn.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

using Complex = std::complex<double>;

/// A growth factor up to this counts as stable, as in JointStability.
constexpr double stable_growth = 1 + 1e-6;

/// jᵠ for j = 0 … k
Vector<Number> level_powers(int levels, int q, const Number& factor = 1) {
  Vector<Number> powers(levels, factor);
  for (int j = 0; j < levels; ++j) {
    for (int n = 0; n < q; ++n) powers[j] = powers[j] * j;
  }
  return powers;
}

/// No root of ρ is outside the circle, and none on it is a root of ρ′ too.
bool is_zero_stable(const Vector<Real>& rho, double slack) {
  Vector<Real> derivative(rho.size() - 1);
  for (std::size_t j = 0; j < derivative.size(); ++j)
    derivative[j] = rho[j] * (derivative.size() - j);
  const Real margin = std::max(slack, 1e-20);
  return has_roots_within(rho, Real(1 + margin)) && has_roots_within(derivative, Real(1 - margin));
}

/// The roots of ρ/(ζ − 1) are inside the circle.
bool is_strongly_stable(Vector<Real> rho, double slack) {
  rho.pop_back();
  for (std::size_t j = 1; j < rho.size(); ++j) rho[j] += rho[j - 1];
  return has_roots_within(rho, Real(1 - Real(std::max(slack, 1e-20))));
}

/// Order p asks that y = tᵠ is followed exactly for q ≤ p: Σjᵠαⱼ + qΣjᵠ⁻¹βⱼ = 0.
class MultistepSystem : public CircuitSystem {
 public:
  explicit MultistepSystem(const Tableau& tableau)
      : CircuitSystem(max_order(tableau)),
        levels_(tableau.stages()),
        size_(max_norm(methods_of<double>(tableau)[0].b)) {}

  /// Of k steps, by Dahlquist.
  [[nodiscard]] int barrier(const Methods<double>& /*blocks*/, bool /*embedded*/) const override {
    return 2 * (levels_ - 1);
  }

  [[nodiscard]] bool converges(const Methods<Real>& blocks, double slack) const override {
    return is_zero_stable(blocks[0].b, slack);
  }

 private:
  void state_order(int q) override {
    const Node alpha = circuit_.block(0, Entry::Kind::b);
    const Node ones = circuit_.constant(level_powers(levels_, 0));
    if (q == 1) state(Entry::Kind::b, 0, {ones, alpha, 0, "Σα"}, 1 / size_);
    const auto power = [](int n) { return n == 0 ? "" : (n == 1 ? "j" : "j" + raised_digits(n)); };
    for (const int part : {1, 2}) {
      const Node terms =
          circuit_.sum(circuit_.product(alpha, circuit_.constant(level_powers(levels_, q))),
                       circuit_.product(circuit_.block(part, Entry::Kind::b),
                                        circuit_.constant(level_powers(levels_, q - 1, q))));
      state(Entry::Kind::b, part,
            {ones, terms, 0,
             fmt::format("Σ{}αⱼ + {}Σ{}{}ⱼ", power(q), q > 1 ? std::to_string(q) : "", power(q - 1),
                         part == 1 ? "β\u0303" : "β")},
            std::pow(std::max(levels_ - 1, 2) / 2.0, -q) / size_, std::tgamma(q + 1));
    }
  }

  int levels_;
  double size_;
};

class GrowthFactors {
 public:
  GrowthFactors(const Methods<double>& blocks, double slack)
      : blocks_(blocks), radius_(stable_growth + slack), slack_(std::max(slack, 1e-14)) {
    for (Method<double>& block : blocks_) block.b.resize(blocks[0].b.size());
  }

  [[nodiscard]] bool are_stable(Complex explicit_z, Complex z) const {
    Vector<Complex> p;
    for (std::size_t j = 0; j < blocks_[0].b.size(); ++j)
      p.push_back(blocks_[0].b[j] - explicit_z * blocks_[1].b[j] - z * blocks_[2].b[j]);
    return has_roots_within(std::move(p), radius_);
  }

  /// The largest x up to which all is stable; infinite from 1e6 on.
  static double limit(const std::function<bool(double)>& is_stable, double most = 1e6) {
    double low = 0;
    double high = 1e-3;
    while (high < most && is_stable(high)) low = std::exchange(high, 1.03 * high);
    if (high >= most) return INFINITY;
    // To six digits; round-off would decide any further ones.
    for (int k = 0; k < 15; ++k) (is_stable((low + high) / 2) ? low : high) = (low + high) / 2;
    return low;
  }

  /// The α of A(α)-stability in degrees, from the boundary locus z = ρ/σ on the unit circle.
  [[nodiscard]] double stable_angle() const {
    constexpr int points = 20'000;
    double angle = are_stable(0, -1) ? 90 : 0;
    Complex before = 0;
    for (int k = 1; k <= points && angle > 0; ++k) {
      const Complex zeta = std::polar(1.0, std::numbers::pi * k / points);
      std::array<Complex, 3> values{};
      for (std::size_t j = 0; j < blocks_[0].b.size(); ++j) {
        for (const int part : {0, 2}) values.at(part) = values.at(part) * zeta + blocks_[part].b[j];
      }
      const Complex z = values[0] / values[2];
      if (!(z.real() < -slack_ * (1 + std::norm(z)))) continue;
      const bool meets_axis = k == points || (before.real() < 0 && before.imag() * z.imag() < 0);
      angle = meets_axis ? 0 : std::min(angle, std::abs(std::arg(-z)) * 180 / std::numbers::pi);
      before = z;
    }
    return angle;
  }

  /// Over z = 0 and −1e-3 … −1e6.
  [[nodiscard]] JointStability joint() const {
    const auto least = [&](const std::function<bool(double, double)>& is_stable) {
      double found = limit([&](double x) { return is_stable(x, 0); });
      for (int k = -24; k <= 48; ++k) {
        const double z = -std::pow(10.0, k / 8.0);
        found = std::min(
            found, limit([&](double x) { return is_stable(x, z); }, std::min(1.03 * found, 1e6)));
      }
      return found;
    };
    const auto holds_disc = [&](double r, double z) {
      for (int k = 24; k > 0; --k) {
        if (!are_stable(std::polar(r, std::numbers::pi * k / 24) - r, z)) return false;
      }
      return true;
    };
    return {has_roots_within(blocks_[2].b, radius_) ? INFINITY : 0,
            least([&](double y, double z) { return are_stable({0, y}, z); }),
            least([&](double x, double z) { return are_stable(-x, z); }), least(holds_disc)};
  }

 private:
  Methods<double> blocks_;
  double radius_, slack_;
};

/// Cₚ₊₁/σ(1), where the local error is Cₚ₊₁·hᵖ⁺¹·y⁽ᵖ⁺¹⁾. BDFk has −1/(k + 1).
std::optional<Number> error_constant(const Vector<Number>& alpha, const Vector<Number>& beta,
                                     int p) {
  const int levels = static_cast<int>(alpha.size());
  Number scale = dot(beta, level_powers(levels, 0));
  if (scale.is_zero()) return std::nullopt;
  for (int n = 1; n <= p + 1; ++n) scale = scale * -n;
  return (dot(alpha, level_powers(levels, p + 1)) + dot(beta, level_powers(levels, p, p + 1))) /
         scale;
}

/// A step has no stages that could be less accurate than its result, so the defect is O(Δtᵖ⁺¹) at
/// every ε. But the explicit term is extrapolated from levels that an initial layer has not left,
/// which makes an error of Δt times the layer's size. As z → ∞, the roots of σ must damp the layer.
UniformOrder multistep_uniform_order(const Vector<Real>& sigma, const CheckResult& result,
                                     double slack) {
  const int p = result.order.value;
  const bool damps = has_roots_within(sigma, Real(1 - Real(std::max(slack, 1e-20))));
  OrdersThroughLayer orders{std::min(p, 3), std::min(p, 2), 1};
  if (!damps) orders = {std::min(p, 2), is_a_stable(result) ? std::min(p, 2) : 1};
  UniformOrder order{
      p, p, result.order.exact, "the classical order", "the classical order", orders, orders};
  if (orders.any_data != p) {
    order.layer_limited_by = damps
                                 ? "the extrapolation of the explicit term across the layer"
                                 : "a root of σ on the unit circle, which does not damp the layer";
  }
  return order;
}

void examine_multistep(CheckResult& result, double slack) {
  const Methods<Number> blocks = methods_of<Number>(result.tableau);
  const bool has_explicit = !blocks[1].b.empty();
  const bool has_implicit = !blocks[2].b.empty();
  if (result.order.value == 0) return;
  std::vector<MethodProperty>& all = result.properties;
  for (const auto& [part, key, name] :
       {std::tuple{1, "explicit_error_constant", "Error constant of the explicit weights"},
        {2, "implicit_error_constant", "Error constant of the implicit weights"}}) {
    if (blocks[part].b.empty()) continue;
    if (const auto constant = error_constant(blocks[0].b, blocks[part].b, result.order.value))
      all.push_back({key, name, *constant});
  }
  const Vector<Real> rho = as<Real>(blocks[0].b);
  result.zero_stable = is_zero_stable(rho, slack);
  if (!*result.zero_stable) return;
  all.push_back({"strongly_stable", "Strongly stable (1 is the only root of ρ on the unit circle)",
                 is_strongly_stable(rho, slack)});
  const GrowthFactors growth(methods_as<double>(blocks), slack);
  if (has_implicit) {
    const double angle = growth.stable_angle();
    all.push_back({"a_stable", "A-stable", angle == 90});
    all.push_back({"stability_angle", "The α of A(α)-stability, in degrees", angle});
    const double reach = GrowthFactors::limit([&](double x) { return growth.are_stable(0, -x); });
    if (std::isfinite(reach)) result.unstable_from = reach < 1e-3 ? 0 : -reach;
  }
  if (has_explicit && has_implicit) {
    result.joint_stability = growth.joint();
    if (!result.unstable_from && is_strongly_stable(rho, slack))
      result.uniform_order = multistep_uniform_order(as<Real>(blocks[2].b), result, slack);
    else
      result.no_uniform_order = result.unstable_from ? "it is unstable for some stiff z"
                                                     : "the proof needs a strongly stable method";
    return;
  }
  for (const auto& [way, key, name] :
       {std::tuple{Complex(-1), "real_interval",
                   "Real stability interval, with a slight growth allowed"},
        {Complex(0, 1), "imaginary_interval", "Imaginary stability interval, likewise"}}) {
    all.push_back({key, name, GrowthFactors::limit([&, direction = way](double x) {
                     return growth.are_stable(x * direction, x * direction);
                   })});
  }
}

}  // namespace

MethodClass multistep_class(const Tableau& tableau) {
  return {std::make_shared<MultistepSystem>(tableau),
          {},
          examine_multistep,
          {},
          "In the conditions, j counts the levels back from the newest, which has j = 0. β\u0303 "
          "holds the explicit weights, and β the implicit ones."};
}

}  // namespace imexlab::detail
