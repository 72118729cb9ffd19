// One run of a case, with its conservation budget.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/case.hpp"
#include "imexlab/detail/system.hpp"
#include "study/diagnosis.hpp"

namespace imexlab::detail {
namespace {

using Totals = std::array<double, 3>;

/// Mass, momentum and energy, less what has flowed in through free-flow ends.
class Budget {
 public:
  Budget(const Setup& setup, const Moments& start)
      : space_(setup.problem, setup.grid.nx),
        dimensions_(setup.model.velocity_dimensions),
        start_(totals(start)),
        rate_(inflow(start)) {}

  /// The trapezoidal rule, which is exact until a wave reaches an end.
  void observe(double time, const Moments& m) {
    const Totals rate = inflow(m);
    for (std::size_t c = 0; c < 3; ++c) entered_[c] += (time - time_) * (rate[c] + rate_[c]) / 2;
    rate_ = rate;
    time_ = time;
  }

  /// Relative to the initial totals; momentum, which may start at 0, to √(2·mass·energy).
  [[nodiscard]] Totals drift(const Moments& m) const {
    const Totals scale{start_[0], std::sqrt(2 * start_[0] * start_[2]), start_[2]};
    Totals drift = totals(m);
    for (std::size_t c = 0; c < 3; ++c)
      drift[c] = std::abs(drift[c] - entered_[c] - start_[c]) / scale[c];
    return drift;
  }

 private:
  [[nodiscard]] Totals densities(const Moments& m, int i) const {
    return {m.rho[i], m.rho[i] * m.u[i], m.rho[i] * (m.u[i] * m.u[i] + dimensions_ * m.T[i]) / 2};
  }

  [[nodiscard]] Totals totals(const Moments& m) const {
    Totals sum{};
    for (int i = 0; i < space_.n; ++i) {
      for (std::size_t c = 0; c < 3; ++c) sum[c] += space_.dx * densities(m, i)[c];
    }
    return sum;
  }

  [[nodiscard]] Totals inflow(const Moments& m) const {
    Totals net{};
    if (space_.periodic) return net;
    for (const auto& [i, sign] : {std::pair{0, 1}, {space_.n - 1, -1}}) {
      const double pressure = m.rho[i] * m.T[i] + m.stress[i];
      const Totals extra{0, pressure, pressure * m.u[i] + m.heat_flux[i]};
      for (std::size_t c = 0; c < 3; ++c) net[c] += sign * (densities(m, i)[c] * m.u[i] + extra[c]);
    }
    return net;
  }

  SpaceGrid space_;
  int dimensions_;
  Totals start_, rate_, entered_{};
  double time_ = 0;
};

std::string likely_cause(const Setup& setup, const CheckResult& scheme, const std::string& mode) {
  if (!mode.empty()) return mode;
  if (!scheme.faults().empty()) return "the scheme fails `check`";
  if (setup.cfl > 1.1 * default_cfl(setup.grid.space))
    return fmt::format("the time step is too long at cfl = {:g}", setup.cfl);
  if (!velocity_warnings(setup).empty()) return "the velocity grid is too coarse or too narrow";
  if (setup.grid.space == Space::fourier || setup.grid.space == Space::upwind5) {
    return "a linear derivative oscillates at steep gradients; use weno5 or weno3";
  }
  return "the data is too steep for this step, or has outgrown the velocity grid; lower cfl, or "
         "raise v_max and nv";
}

}  // namespace

std::vector<Panel> moment_panels(const std::vector<std::pair<std::string, Moments>>& profiles) {
  std::vector<Panel> panels;
  for (const auto& [title, symbol, member] : {std::tuple{"Density", "ρ", &Moments::rho},
                                              {"Velocity", "u", &Moments::u},
                                              {"Temperature", "T", &Moments::T},
                                              {"Stress", "stress", &Moments::stress},
                                              {"Heat flux", "q", &Moments::heat_flux}}) {
    Panel& panel = panels.emplace_back(Panel{title, {"x"}, {symbol}});
    for (const auto& [label, moments] : profiles)
      panel.curves.push_back({label, moments.x, moments.*member});
  }
  return panels;
}

void validate_case(const Case& problem, const Tableau& scheme) {
  (void)kinetic_job({coefficients(scheme), problem.setup, time_step(problem.setup)});
}

Findings solve(const Case& problem, const Tableau& scheme, const JobContext& context,
               const std::function<void(const Snapshot&)>& output) {
  const Setup& setup = problem.setup;
  const double dt = time_step(setup);
  const ImexCoefficients pair = coefficients(scheme);

  const CheckResult checked = check(scheme);
  const std::string mode = growing_mode(checked, setup, dt);

  Findings findings{.key = "solve",
                    .title = problem.name,
                    .settings = settings_of(setup),
                    .warnings = velocity_warnings(setup)};
  findings.settings.insert(
      findings.settings.end(),
      {{"scheme", label_of(scheme)}, {"nx", setup.grid.nx}, {"dt", dt}, {"times", problem.times}});
  findings.settings.insert(findings.settings.end(), problem.formulas.begin(),
                           problem.formulas.end());
  for (std::string& warning : scheme_warnings(checked))
    findings.warnings.push_back(std::move(warning));
  if (!mode.empty()) findings.warnings.push_back("The run may blow up: " + mode + ".");

  using enum Column::Kind;
  Dataset drift{"drift",
                "Relative drift of the conserved totals",
                {{"t", "t"},
                 {"mass", "Mass", error},
                 {"momentum", "Momentum", error},
                 {"energy", "Energy", error}}};
  const bool open = setup.problem.boundary == Boundary::free_flow;
  if (open)
    drift.caption +=
        ", less the flux through the ends, which is an estimate once a wave reaches them";
  std::vector<std::pair<std::string, Moments>> profiles;
  const std::size_t stride = (problem.times.size() + 5) / 6;  // a figure holds about seven curves
  try {
    Solver solver(pair, setup.model, setup.problem, setup.grid, context.threads);
    profiles.emplace_back("t = 0", solver.moments());
    output({0, profiles[0].second});
    Budget budget(setup, profiles[0].second);
    double observed = 0;
    for (std::size_t k = 0; k < problem.times.size(); ++k) {
      solver.advance_to(problem.times[k], dt, [&] {
        context.report(solver.time() / setup.t_end);
        if (open && solver.time() > observed + setup.t_end / 50)
          budget.observe(observed = solver.time(), solver.moments());
      });
      const Snapshot snapshot{problem.times[k], solver.moments()};
      output(snapshot);
      budget.observe(snapshot.time, snapshot.moments);
      const auto [mass, momentum, energy] = budget.drift(snapshot.moments);
      drift.rows.push_back({snapshot.time, mass, momentum, energy});
      if ((problem.times.size() - 1 - k) % stride == 0)
        profiles.emplace_back(fmt::format("t = {:g}", snapshot.time), snapshot.moments);
    }
  } catch (const BlowUp& blow_up) {
    findings.failure = fmt::format("the run blew up: {}. Likely cause: {}", blow_up.what(),
                                   likely_cause(setup, checked, mode));
  }
  findings.datasets.push_back(std::move(drift));
  if (!profiles.empty())
    findings.plots.push_back(
        {"profiles", "The moments at the output times.", moment_panels(profiles)});
  return findings;
}

}  // namespace imexlab::detail
