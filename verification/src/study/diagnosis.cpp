#include "study/diagnosis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

constexpr int probes = 64;

/// ε/τ at a node of the initial data.
double relaxation_time(const Setup& setup, double x) {
  const State s = setup.problem.initial(x);
  const Model& model = setup.model;
  return (model.eps_profile ? model.eps_profile(x) : model.eps) /
         collision_frequency(model, s.rho, s.T);
}

/// The largest error in the mass, velocity and temperature of a Maxwellian sampled on ±v_max.
double quadrature_error(const Setup& setup, double v_max, int nv) {
  const VelocityGrid velocities(1, {.nv = nv, .v_max = v_max});
  const SpaceGrid space(setup.problem, probes);
  std::vector<double> M(nv);
  double largest = 0;
  for (int i = 0; i < probes; ++i) {
    const State s = setup.problem.initial(space.x(i));
    velocities.gaussian({1, s.u, s.T, s.T}, M);
    const Gaussian g = velocities.moments(M).central(1);
    const double error = std::max(
        {std::abs(g.rho - 1), std::abs(g.u - s.u) / std::sqrt(s.T), std::abs(g.along / s.T - 1)});
    largest = std::max(largest, std::isfinite(error) ? error : 1);
  }
  return largest;
}

}  // namespace

std::string growing_mode(const CheckResult& scheme, const Setup& setup, double dt) {
  const SpaceGrid space(setup.problem, probes);
  for (const Interval& interval : scheme.stability().unstable_real_intervals) {
    for (int i = 0; i < probes; ++i) {
      for (const double rate : {1.0, 1 - setup.model.nu}) {
        const double z = std::max(-rate * dt / relaxation_time(setup, space.x(i)), -1e300);
        if (z <= interval.from || z >= interval.to) continue;
        return fmt::format("{}τΔt/ε = {} puts z in {}, where the implicit part has |R(z)| > 1",
                           rate == 1 ? "" : "(1 − ν)", brief(-z), describe(interval));
      }
    }
  }
  return "";
}

std::vector<std::string> scheme_warnings(const CheckResult& scheme) {
  const std::string label = label_of(scheme.tableau);
  if (!scheme.faults().empty())
    return {fmt::format("{} fails `check`. {}", label, scheme.explain())};
  double defect = 0;
  for (const Butcher* part : parts(scheme.tableau)) {
    Number sum = -1;
    for (const Coefficient& b : part->b) sum += b.value;
    defect = std::max(defect, std::abs(sum.value()));
  }
  if (defect < 1e-13) return {};
  return {
      fmt::format("{} has rounded weights whose sum misses 1 by {}. That leaves an error of this "
                  "relative size, which no "
                  "refinement removes and no Richardson table shows; `imexlab polish` mends it.",
                  label, brief(defect, 2))};
}

/// Each step adds about one rounding error to a value, with either sign. An explicit collision
/// stage multiplies the rounding of G − f by τΔt/ε.
double round_off_floor(const KineticRun& run) {
  double amplification = 1;
  const SpaceGrid space(run.setup.problem, probes);
  for (int i = 0; i < probes && explicit_collision_stage(run.scheme) >= 0; ++i) {
    amplification = std::max(amplification, 0.2 * run.dt / relaxation_time(run.setup, space.x(i)));
  }
  return 1e-15 * std::sqrt(run.setup.t_end / run.dt) * amplification;
}

std::vector<std::string> velocity_warnings(const Setup& setup) {
  const auto [nv, v_max] = std::pair(setup.grid.nv, setup.grid.v_max);
  // The discrete equilibrium conserves on any grid, so only its accuracy is at stake.
  const double harmless = setup.grid.equilibrium == Equilibrium::sampled ? 1e-10 : 1e-4;
  const double coarse = quadrature_error(setup, 5 * v_max, 5 * (nv - 1) + 1);
  const double narrow = quadrature_error(setup, v_max, 8 * nv + 200);
  std::vector<std::string> warnings;
  const auto warn = [&](const char* fault, double error, const char* remedy) {
    warnings.push_back(fmt::format(
        "The velocity grid ({} points on ±{:g}) is too {} for the data: the moments of a sampled "
        "Maxwellian are off by {}. Raise {}.",
        nv, v_max, fault, brief(error, 2), remedy));
  };
  if (narrow > harmless) warn("narrow", narrow, "v_max");
  if (coarse > harmless) warn("coarse", coarse, "nv");
  return warnings;
}

}  // namespace imexlab::detail
