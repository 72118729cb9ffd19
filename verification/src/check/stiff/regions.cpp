// |R| on a grid in the complex plane, for figures only: the verdicts come from the polynomials.
#include <algorithm>

#include "check/analysis.hpp"
#include "check/stiff/joint.hpp"
#include "imexlab/detail/stability_regions.hpp"

namespace imexlab::detail {
namespace {

Complex horner(const Vector<double>& p, Complex z) {
  Complex value = 0;
  for (auto c = p.rbegin(); c != p.rend(); ++c) value = value * z + *c;
  return value;
}

/// On the square from `left` to `left + size`, centred on the real axis.
template <class Modulus>
Panel region(std::string title, double left, double size, Modulus modulus) {
  constexpr int points = 101;
  Field field{"|R|"};
  for (int k = 0; k < points; ++k) {
    field.x.push_back(left + size * k / (points - 1));
    field.y.push_back(size * k / (points - 1) - size / 2);
  }
  for (const double y : field.y) {
    auto& row = field.values.emplace_back();
    for (const double x : field.x) row.push_back(std::min(10.0, modulus(Complex(x, y))));
  }
  return {std::move(title), {"Re z"}, {"Im z"}, {}, std::move(field)};
}

bool reaches_the_edge(const Field& field) {
  const auto is_stable = [](double modulus) { return modulus <= 1; };
  // The region is symmetric about the real axis.
  return std::any_of(field.values[0].begin(), field.values[0].end(), is_stable) ||
         std::any_of(field.values.begin(), field.values.end(), [&](const auto& row) {
           return is_stable(row.front()) || is_stable(row.back());
         });
}

/// The region of an explicit method is bounded, but may reach far beyond its intervals on the axes.
template <class Modulus>
Panel explicit_region(double reach, Modulus modulus) {
  double size = 1.9 * reach;
  Panel panel = region("Explicit part", -0.7 * size, size, modulus);
  for (int tries = 0; tries < 12 && reaches_the_edge(panel.field); ++tries) {
    size *= 1.2;
    panel = region("Explicit part", -0.6 * size, size, modulus);
  }
  return panel;
}

/// R(z̃, z) for one real z, as a polynomial in z̃: the stages are Σ z̃ᵏ((I − zA)⁻¹Ã)ᵏ(I − zA)⁻¹1.
Vector<double> joint_polynomial(const Methods<double>& pair, double z) {
  const Method<double>& im = pair[1];
  Vector<double> p(im.b.size() + 1);
  p[0] = 1;
  Vector<double> stage(im.b.size(), 1);
  for (std::size_t k = 0; k < im.b.size(); ++k) {
    for (std::size_t i = 0; i < stage.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) stage[i] += z * im.A[i][j] * stage[j];
      stage[i] /= 1 - z * im.A[i][i];
    }
    p[k] += z * dot(im.b, stage);
    p[k + 1] += dot(pair[0].b, stage);
    stage = pair[0].A * stage;
  }
  return p;
}

Panel joint_region(const CheckResult& result, double left, double size) {
  const Methods<double> pair = methods_of<double>(result.tableau);
  Matrix<double> polynomials{joint_polynomial(pair, 0)};
  for (int k = -16; k <= 48; ++k)
    polynomials.push_back(joint_polynomial(pair, -std::pow(10.0, k / 8.0)));
  for (const Interval& interval : result.stability().unstable_real_intervals) {
    if (std::isfinite(interval.from))
      polynomials.push_back(joint_polynomial(pair, (interval.from + interval.to) / 2));
  }
  return region("Explicit part, for every stiff z ≤ 0", left, size, [&](Complex z) {
    double largest = 0;
    for (const auto& p : polynomials) largest = std::max(largest, std::norm(horner(p, z)));
    return std::sqrt(largest);
  });
}

/// Both terms oscillate, as in atmospheric models that are implicit in the vertical only. The left
/// half of the plane is the right one turned about the origin.
Panel imaginary_plane(const CheckResult& result) {
  constexpr int points = 101;
  const double width = std::clamp(1.5 * result.parts[0].stability.imaginary_interval, 3.0, 30.0);
  JointFunction R(methods_of<double>(result.tableau));
  Field field{"|R|"};
  for (int k = 0; k < points; ++k) {
    field.x.push_back(width * k / (points - 1));
    field.y.push_back(40.0 * k / (points - 1) - 20);
  }
  for (const double y : field.y) {
    auto& row = field.values.emplace_back();
    for (const double x : field.x)
      row.push_back(std::min(10.0, R({0, x}, {0, y}) / (1 + joint_slack)));
  }
  return {"Both arguments imaginary", {"Im z, explicit"}, {"Im z, implicit"}, {}, std::move(field)};
}

/// An unbounded region is cut off.
Panel monotonicity_panel(const MonotonicityRegion& region) {
  const double top = region.corners[0][1];
  const double cut = std::isfinite(top) ? top : 10 * region.corners.back()[0];
  Curve edge{"edge of the region of absolute monotonicity"};
  for (const auto [x, y] : region.boundary) {
    edge.x.push_back(x);
    edge.y.push_back(std::min(y, cut));
  }
  return {std::isfinite(top) ? "Absolute monotonicity" : "Absolute monotonicity, unbounded above",
          {"explicit radius"},
          {"implicit radius"},
          {edge}};
}

}  // namespace

Plot stability_regions(const CheckResult& result) {
  const Methods<Real> methods = methods_of<Real>(result.tableau);
  const auto finite = [](double x) { return std::isfinite(x) ? std::abs(x) : 0; };
  Plot plot{"stability", "Stability regions: |R| ≤ 1 in the shaded area."};
  for (std::size_t k = 0; k < methods.size(); ++k) {
    const Stability& stability = result.parts[k].stability;
    const bool is_explicit = result.parts[k].part == "explicit";
    double reach = std::max({is_explicit ? 3.5 : 20.0, finite(stability.real_interval),
                             2 * finite(stability.imaginary_interval)});
    if (!is_explicit && !stability.unstable_real_intervals.empty())
      reach = std::max(reach, finite(stability.unstable_real_intervals[0].from));
    const StabilityFunction R = stability_function(methods[k], result.tolerance);
    const Vector<double> P = doubles(R.P);
    const Vector<double> Q = doubles(R.Q);
    const auto modulus = [&](Complex z) { return std::abs(horner(P, z) / horner(Q, z)); };
    plot.panels.push_back(is_explicit
                              ? explicit_region(reach, modulus)
                              : region("Implicit part", -1.2 * reach, 2.4 * reach, modulus));
  }
  if (result.tableau.is_pair() && is_lower_triangular(*parts(result.tableau).back(), 1)) {
    const std::vector<double>& x = plot.panels[0].field.x;
    plot.panels.push_back(joint_region(result, x.front(), x.back() - x.front()));
    plot.caption += " The third panel samples the stiff value z from 0 to −1e6.";
  }
  if (result.tableau.is_pair() && JointFunction(methods_of<double>(result.tableau)).cost() < 1e5) {
    plot.panels.push_back(imaginary_plane(result));
    plot.caption +=
        " The last is for two oscillatory terms, as in models of the atmosphere that are implicit "
        "in the vertical only.";
  }
  return plot;
}

Plot monotonicity_plot(const MonotonicityRegion& region) {
  return {"monotonicity",
          "Higueras's region of absolute monotonicity lies between the axes and the curve. A step "
          "in it keeps f ≥ 0 if Euler steps do. That is sufficient, not necessary.",
          {monotonicity_panel(region)}};
}

}  // namespace imexlab::detail
