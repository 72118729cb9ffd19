#include "study/kinetic/linear_theory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/amplification.hpp"
#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

constexpr int probes = 64;

/// A mode counts as growing if a run multiplies it by this, and as harmless below the second.
constexpr double harmful_growth = 1e3;
constexpr double harmless_growth = 10;

std::vector<State> probed_states(const Setup& setup, bool with_walls = false) {
  const VelocityGrid velocities(setup.model.velocity_dimensions, setup.grid);
  const SpaceGrid space(setup.problem, probes);
  std::vector<State> states(probes);
  for (int i = 0; i < probes; ++i) states[i] = initial_state(velocities, setup.problem, space.x(i));
  // The gas takes on the walls' temperatures, and on the full grid their speed counts like its own.
  for (const Side* side : {&setup.problem.left, &setup.problem.right}) {
    for (int k = 0; k <= 16 && with_walls && side->T; ++k) {
      const WallState wall = wall_at(*side, setup.t_end * k / 16);
      if (wall.accommodation > 0) states.push_back({1, setup.grid.reduced ? 0 : wall.u2, wall.T});
    }
  }
  return states;
}

/// The largest error in the mass, velocity and temperature of a Maxwellian sampled on ±v_max.
double quadrature_error(const std::vector<State>& states, double v_max, int nv) {
  const VelocityGrid velocities(1, {.nv = nv, .v_max = v_max});
  std::vector<double> M(nv);
  double largest = 0;
  for (const State& s : states) {
    velocities.gaussian({1, s.u, s.T, s.T}, M);
    const Gaussian g = velocities.moments(M).central(1);
    const double error = std::max(
        {std::abs(g.rho - 1), std::abs(g.u - s.u) / std::sqrt(s.T), std::abs(g.along / s.T - 1)});
    largest = std::max(largest, std::isfinite(error) ? error : 1);
  }
  return largest;
}

/// A problem's own f₀ at the ends of the axes v₁ and v₂, relative to its largest value on them.
double share_at_the_edge(const Setup& setup) {
  if (!setup.problem.distribution) return 0;
  const VelocityGrid velocities(1, setup.grid);
  const SpaceGrid space(setup.problem, probes);
  double peak = 0;
  double edge = 0;
  for (int i = 0; i < probes; ++i) {
    for (const double v : velocities.v) {
      const double along = setup.problem.distribution(space.x(i), v, 0, 0);
      peak = std::max(peak, along);
      if (v == velocities.v.front() || v == velocities.v.back()) edge = std::max(edge, along);
      if (setup.model.velocity_dimensions > 1)
        edge = std::max(edge, setup.problem.distribution(space.x(i), v, setup.grid.v_max, 0));
    }
  }
  return edge / peak;
}

/// The next number with two digits at or below x.
double two_digits(double x) {
  const double unit = std::pow(10.0, 1 - std::floor(std::log10(x)));
  return std::floor(x * unit * (1 + 1e-12)) / unit;
}

}  // namespace

LinearTheory::LinearTheory(const Setup& setup)
    : space_(setup.grid.space),
      nu_(setup.model.nu),
      t_end_(setup.t_end),
      crossing_time_((setup.problem.x_max - setup.problem.x_min) / setup.grid.v_max) {
  const SpaceGrid space(setup.problem, probes);
  const Model& model = setup.model;
  const double gamma = 1 + 2.0 / model.velocity_dimensions;
  for (const State& s : probed_states(setup)) {
    const double x = space.x(static_cast<int>(relaxation_.size()));
    if (relaxation_.empty()) first_tau_ = collision_frequency(model, s.rho, s.T);
    relaxation_.push_back((model.eps_profile ? model.eps_profile(x) : 1) /
                          collision_frequency(model, s.rho, s.T));
    sound_ = std::max(sound_, (std::abs(s.u) + std::sqrt(gamma * s.T)) / setup.grid.v_max);
  }
}

double LinearTheory::z_of(double relaxation, const RunScales& run) {
  return std::max(-run.dt / (run.eps * relaxation), -1e300);
}

std::string LinearTheory::collision_mode(const CheckedScheme& scheme, const RunScales& run) const {
  for (const Interval& interval : scheme.stability.unstable_real_intervals) {
    for (const double relaxation : relaxation_) {
      for (const double rate : {1.0, 1 - nu_}) {
        const double z = z_of(relaxation / rate, run);
        if (z <= interval.from || z >= interval.to) continue;
        return fmt::format("{}τΔt/ε = {} puts z in {}, where the implicit part has |R(z)| > 1",
                           rate == 1 ? "" : "(1 − ν)", brief(-z), describe(interval));
      }
    }
  }
  return "";
}

/// What is out of equilibrium moves at up to v_max, and is damped with z. Mass, momentum and energy
/// move with the speed of sound, and are not damped.
LinearTheory::Wave LinearTheory::fastest_growing(const CheckedScheme& scheme,
                                                 const RunScales& run) const {
  const double steps = t_end_ / run.dt;
  const auto wave = [&](double speed, double z) {
    const double factor = amplification(scheme.doubles, space_, speed * cfl(run), z);
    return Wave{factor, z, steps * std::log(factor)};
  };
  Wave worst = wave(std::min(sound_, 1.0), 0);
  const auto [least, most] = std::minmax_element(relaxation_.begin(), relaxation_.end());
  const double low = std::max(*least, 1e-9 * *most);
  const int intervals =
      low > 0 ? static_cast<int>(std::ceil(4 * std::log10(*most / low) - 1e-9)) : 0;
  for (int k = 0; k <= intervals; ++k) {
    const double relaxation = k == 0 ? low : low * std::pow(*most / low, 1.0 * k / intervals);
    if (const Wave other = wave(1, z_of(relaxation, run)); other.factor > worst.factor)
      worst = other;
  }
  return worst;
}

GrowingMode LinearTheory::growing_mode(const CheckedScheme& scheme, const RunScales& run) const {
  if (std::string mode = collision_mode(scheme, run); !mode.empty()) return {mode};
  const Wave wave = fastest_growing(scheme, run);
  if (wave.log_growth < std::log(harmful_growth)) return {};
  const std::string stiffness = wave.z < -1e6 ? "ε → 0" : "τΔt/ε = " + brief(-wave.z, 2);
  return {fmt::format("the CFL number {} is too large for this scheme{}, where a step multiplies "
                      "waves of the {} "
                      "derivative by up to |R(z̃, z)| = {}",
                      brief(cfl(run)), wave.z == 0 ? "" : " at " + stiffness,
                      name_of(space_, space_names),
                      wave.factor < 1.01 ? "1 + " + brief(wave.factor - 1, 2) : brief(wave.factor)),
          true};
}

std::optional<double> LinearTheory::stable_cfl(const CheckedScheme& scheme,
                                               const std::vector<RunScales>& runs) const {
  const double given = cfl(runs[0]);
  const auto is_harmless = [&](double number) {
    return std::all_of(runs.rbegin(), runs.rend(), [&](RunScales run) {
      run.dt *= number / given;
      return collision_mode(scheme, run).empty() &&
             fastest_growing(scheme, run).log_growth < std::log(harmless_growth);
    });
  };
  if (is_harmless(given)) return given;
  // The margin is for WENO's weights and for τ, which both change as the run goes on.
  for (double number = two_digits(0.9 * given); number > 1e-3 * std::min(given, 1.0);) {
    if (is_harmless(1.1 * number) && is_harmless(number) && is_harmless(0.9 * number))
      return number;
    number = two_digits(0.96 * number);
  }
  return std::nullopt;
}

/// Each step adds about one rounding error to a value, with either sign. An explicit collision
/// stage multiplies the rounding of G − f by τΔt/ε.
double LinearTheory::round_off_floor(const CheckedScheme& scheme, const RunScales& run) const {
  const double z = z_of(*std::min_element(relaxation_.begin(), relaxation_.end()), run);
  const double factor =
      explicit_collision_stage(scheme.doubles.pair) >= 0 ? std::max(1.0, -0.2 * z) : 1;
  return 1e-15 * std::sqrt(t_end_ / run.dt) * factor;
}

/// A stiff step replaces f by a sampled Gaussian. Its moments are off by a few rounding errors,
/// with the same sign in every step.
double LinearTheory::collision_drift(const RunScales& run) const {
  const double z = z_of(*std::min_element(relaxation_.begin(), relaxation_.end()), run);
  return 6e-16 * t_end_ / run.dt * std::min(1.0, -z / 100);
}

std::string other_cause(const Setup& setup, const CheckedScheme& scheme) {
  if (!scheme.checked.faults().empty()) return "the scheme fails `check`";
  if (!velocity_warnings(setup).empty()) return "the velocity grid is too coarse or too narrow";
  if (setup.grid.space == Space::fourier || setup.grid.space == Space::upwind5)
    return "a linear derivative oscillates at steep gradients; use weno5 or weno3";
  if (has_walls(setup.problem) && setup.grid.space == Space::weno5)
    return "the flow is too steep or too thin for weno5; lower cfl, or use weno3";
  return "the data is too steep for this step, or has outgrown the velocity grid; lower cfl, or "
         "raise v_max and nv";
}

std::vector<std::string> velocity_warnings(const Setup& setup) {
  const int nv = setup.grid.nv;
  const double v_max = setup.grid.v_max;
  // The discrete equilibrium conserves on any grid, so only its accuracy is at stake.
  const double harmless = setup.grid.equilibrium == Equilibrium::sampled ? 1e-10 : 1e-4;
  const std::vector<State> states = probed_states(setup, true);
  const double coarse = quadrature_error(states, 5 * v_max, 5 * (nv - 1) + 1);
  const double narrow = quadrature_error(states, v_max, 8 * nv + 200);
  std::vector<std::string> warnings;
  const auto warn = [&](const char* fault, double error, const char* remedy) {
    warnings.push_back(fmt::format(
        "The velocity grid ({} points on ±{:g}) is too {} for the data{}: the moments of a sampled "
        "Maxwellian are off by {}. Raise {}.",
        nv, v_max, fault, has_walls(setup.problem) ? " or a wall" : "", brief(error, 2), remedy));
  };
  if (narrow > harmless) warn("narrow", narrow, "v_max");
  if (coarse > harmless) warn("coarse", coarse, "nv");
  if (setup.problem.left.T || setup.problem.right.T) {
    // A sum over half of the axis has this error, since v₁M(v₁) has a kink at 0.
    const double coldest = std::ranges::min(states, {}, &State::T).T;
    const double error = std::pow(2 * v_max / (nv - 1), 2) / (nv % 2 == 0 ? 24 : 12) / coldest;
    if (error > 0.005) {
      warnings.push_back(
          fmt::format("With {} velocities on ±{:g}, the fluxes at a wall are off by about {} % "
                      "from that alone. Raise nv{}.",
                      nv, v_max, brief(100 * error, 2), nv % 2 == 0 ? "" : ", and make it even"));
    }
  }
  if (const double edge = share_at_the_edge(setup); edge > 1e-8) {
    warnings.push_back(fmt::format(
        "The initial distribution is cut off: at ±{:g} it is still {} of its peak. Raise v_max.",
        v_max, brief(edge, 2)));
  }
  return warnings;
}

}  // namespace imexlab::detail
