// What `check` says of a pair as ε shrinks. The test suite `claims` measures each sentence.
#include <fmt/format.h>

#include <cmath>

#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

std::string uniform_line(const CheckResult& r) {
  if (!r.uniform_order) return "Uniform order: none, as " + r.no_uniform_order + ".";
  const UniformOrder& u = *r.uniform_order;
  std::string line = fmt::format(
      "Uniform order, with one error constant for all ε, from data with no initial layer: {} in "
      "the whole solution and {} in the non-stiff variables (ρ, u and T), {}.",
      u.state, u.slow, u.exact ? "exactly" : "to rounding");
  if (u.state < r.order.value)
    line += fmt::format(" Order {} fails because of {}.", u.state + 1, u.state_limited_by);
  if (u.slow == u.state && u.slow < r.order.value)
    line += " In the non-stiff variables it fails because of " + u.slow_limited_by + ".";
  if (!u.layer_limited_by.empty()) {
    line += fmt::format(" From any data{}, the order is lower because of {}.",
                        u.constant_rate.any_data == u.state ? " at a varying rate" : "",
                        u.layer_limited_by);
  }
  if (r.tableau.is_runge_kutta() && (u.state < r.order.value || !u.layer_limited_by.empty()))
    line += " The manual's page on the mathematics defines these conditions.";
  return line;
}

std::string joint_line(const JointStability& joint) {
  return fmt::format(
      "Joint stability, on y′ = λ̃y + λy with z̃ = λ̃Δt explicit and z = λΔt implicit. For every z ≤ "
      "0, "
      "an imaginary z̃ may reach {1} (the least imaginary limit), and a negative one {2} (the least "
      "real limit). At z = −∞ alone, the stiff imaginary limit is {0}. The largest stable disc "
      "|z̃ + r| ≤ r, which bounds the CFL number of upwind transport, has the radius {3}.",
      limit_text(joint.stiff_imaginary_limit), limit_text(joint.least_imaginary_limit),
      limit_text(joint.least_real_limit), limit_text(joint.disc_radius));
}

std::string monotonicity_line(const MonotonicityRegion& region) {
  if (region.corners.empty()) {
    return "Positivity: not assured for any step, as its region of absolute monotonicity is empty. "
           "That is true of most pairs; the region is sufficient for f ≥ 0, not necessary.";
  }
  std::vector<std::string> corners;
  for (const auto [x, y] : region.corners)
    corners.push_back(fmt::format("({}, {})", brief(x, 4), brief(y, 4)));
  return fmt::format(
      "Positivity: with first-order upwinding, f ≥ 0 is assured while the CFL number and τΔt/ε lie "
      "in the region of absolute "
      "monotonicity, whose corners are {}. That is sufficient, not necessary.",
      join(corners, ", "));
}

std::string euler_line(const Asymptotics& a) {
  if (!a.preserving) return "Euler limit: undecided, as " + a.reason + ".";
  if (!a.order) return "Euler limit: not asymptotic-preserving, as " + a.reason + ".";
  const bool any = !a.needs_prepared_data.value_or(true);
  const int off = a.order_from_any_data.value_or(0);
  std::string unprepared;
  if (off < *a.order) {
    unprepared = off > 0 ? fmt::format(" From data off equilibrium only order {} is assured.", off)
                         : " From data off equilibrium no order is assured.";
  }
  return fmt::format(
      "Euler limit: asymptotic-preserving{}. At ε = 0 alone, ρ, u and T have order {} from {} "
      "data: {}.{}",
      a.accurate.value_or(false) ? " and asymptotically accurate" : "", *a.order,
      any ? "any" : "prepared", a.reason, unprepared);
}

std::string navier_stokes_line(const CheckResult& r, const LimitScheme& limit) {
  const bool curved = has_curvature_defect(r);
  return fmt::format(
      "Navier–Stokes limit: a single step from prepared data has order {} in the viscous terms{}. "
      "b̃ᵀA⁻¹c̃² = {}{}. Over many steps the order can be higher or lower, by what each step hands "
      "to the next; `compare` measures it.",
      limit.order, curved && limit.order > 1 ? ", but 1 where the velocity varies" : "",
      brief(limit.curvature), curved ? ", where second order needs 1" : "");
}

}  // namespace

bool has_curvature_defect(const CheckResult& r) {
  return r.limit && std::abs(r.limit->curvature.value() - 1) > std::max(r.tolerance, 1e-12);
}

std::vector<std::string> stiff_properties(const CheckResult& r) {
  std::vector<std::string> lines;
  if (r.order.value == 0) return lines;
  if (r.uniform_order || !r.no_uniform_order.empty()) lines.push_back(uniform_line(r));
  if (r.joint_stability) lines.push_back(joint_line(*r.joint_stability));
  if (r.monotonicity) lines.push_back(monotonicity_line(*r.monotonicity));
  if (r.asymptotics) lines.push_back(euler_line(*r.asymptotics));
  if (r.limit) lines.push_back(navier_stokes_line(r, *r.limit));
  return lines;
}

}  // namespace imexlab::detail
