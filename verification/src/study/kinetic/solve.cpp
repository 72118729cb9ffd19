// One run of a case, with its conservation budget.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/case.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/linear_theory.hpp"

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

/// The least value of f, and H = ∬f log f, which the equation never raises between periodic ends.
std::vector<Value> distribution_row(const Snapshot& snapshot, const Setup& setup) {
  const VelocityGrid velocities(setup.model.velocity_dimensions, setup.grid);
  const std::size_t width = velocities.size();
  double least = INFINITY;
  double entropy = 0;
  for (std::size_t start = 0; start < snapshot.f.size(); start += width) {
    const std::span row(&snapshot.f[start], width);
    const auto values = velocities.reduced ? row.first(velocities.nv) : row;
    least = std::min(least, *std::min_element(values.begin(), values.end()));
    entropy += velocities.entropy(row);
  }
  return {snapshot.time, least, entropy * SpaceGrid(setup.problem, setup.grid.nx).dx};
}

/// The last time is drawn solid, and the initial data dashed and grey. With one velocity dimension
/// the stress is zero.
Plot profile_plot(const std::vector<std::pair<std::string, Moments>>& profiles, int dimensions) {
  Plot plot{"profiles", "The moments at the output times.", moment_panels(profiles)};
  if (dimensions == 1) plot.panels.erase(plot.panels.begin() + 3);
  for (Panel& panel : plot.panels) {
    const int last = static_cast<int>(panel.curves.size()) - 1;
    for (int k = 0; k <= last; ++k) panel.curves[k].style = k == 0 ? Curve::grey : last - k;
  }
  return plot;
}

std::string cfl_advice(std::optional<double> cfl) {
  return cfl ? fmt::format("; it is stable at the CFL number {}", brief(*cfl, 2)) : "";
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
  const CheckedScheme checked(scheme);
  const Integrator integrator = at_place(printable(checked.label), [&] { return checked.imex(); });
  (void)kinetic_job({integrator, problem.setup, time_step(problem.setup)});
}

Findings solve(const Case& problem, const Tableau& tableau, const JobContext& context,
               const std::function<void(const Snapshot&)>& output) {
  const Setup& setup = problem.setup;
  const double dt = time_step(setup);
  const CheckedScheme scheme(tableau);
  const LinearTheory theory(setup);
  const RunScales run{setup.model.eps_profile ? 1 : setup.model.eps, setup.grid.nx, dt};
  std::string mode = theory.growing_mode(scheme, run).cause;
  if (!mode.empty()) mode += cfl_advice(theory.stable_cfl(scheme, {run}));

  Findings findings{.key = "solve",
                    .title = problem.name,
                    .settings = settings_of(setup),
                    .warnings = velocity_warnings(setup)};
  findings.settings.insert(
      findings.settings.end(),
      {{"scheme", scheme.label}, {"nx", setup.grid.nx}, {"dt", dt}, {"times", problem.times}});
  findings.settings.insert(findings.settings.end(), problem.formulas.begin(),
                           problem.formulas.end());
  for (const auto& more : {problem.warnings, scheme.warnings()})
    findings.warnings.insert(findings.warnings.end(), more.begin(), more.end());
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
  const VelocityGrid velocities(setup.model.velocity_dimensions, setup.grid);
  Dataset distribution{"distribution",
                       velocities.reduced
                           ? "The least g, and the entropy ∬f log f of an f that is Gaussian in v⊥"
                           : "The least f, and the entropy ∬f log f where f is positive",
                       {{"t", "t"}, {"least_f", "Least", error}, {"entropy", "Entropy", precise}}};
  std::vector<std::pair<std::string, Moments>> profiles;
  const std::size_t stride = (problem.times.size() + 5) / 6;  // a figure holds about seven curves
  try {
    Solver solver(scheme.imex().pair, scheme.imex().multistep, setup.model, setup.problem,
                  setup.grid, context.threads);
    const auto observe = [&](double time) {
      const Snapshot snapshot{time, solver.moments(), solver.distribution(), velocities.v,
                              velocities.reduced};
      output(snapshot);
      distribution.rows.push_back(distribution_row(snapshot, setup));
      return snapshot.moments;
    };
    profiles.emplace_back("t = 0", observe(0));
    Budget budget(setup, profiles[0].second);
    double observed = 0;
    for (std::size_t k = 0; k < problem.times.size(); ++k) {
      solver.advance_to(problem.times[k], dt, [&] {
        context.report(solver.time() / setup.t_end);
        if (open && solver.time() > observed + setup.t_end / 50)
          budget.observe(observed = solver.time(), solver.moments());
      });
      const double time = problem.times[k];
      const Moments moments = observe(time);
      budget.observe(time, moments);
      const auto [mass, momentum, energy] = budget.drift(moments);
      drift.rows.push_back({time, mass, momentum, energy});
      if ((problem.times.size() - 1 - k) % stride == 0)
        profiles.emplace_back(fmt::format("t = {:g}", time), moments);
    }
  } catch (const BlowUp& blow_up) {
    findings.failure = fmt::format("the run blew up: {}. Likely cause: {}", blow_up.what(),
                                   mode.empty() ? other_cause(setup, scheme) : mode);
  }
  findings.datasets = {drift, distribution};
  if (!profiles.empty())
    findings.plots.push_back(profile_plot(profiles, setup.model.velocity_dimensions));
  return findings;
}

}  // namespace imexlab::detail
