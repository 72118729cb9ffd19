// One run of a case, with its conservation budget.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/case.hpp"
#include "imexlab/detail/system.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/case_findings.hpp"
#include "study/kinetic/history.hpp"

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
      if (space_.ends[i == 0 ? 0 : 1] != Side::Kind::free_flow) continue;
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

/// A mirror takes momentum, and a wall energy too.
std::vector<Value> drift_row(double time, const Totals& drift, const Problem& problem) {
  const bool heats = problem.left.T || problem.right.T;
  return {time, drift[0], has_walls(problem) ? Value() : drift[1], heats ? Value() : drift[2]};
}

/// The last time is drawn solid, and the initial data dashed and grey.
Plot profile_plot(const std::vector<std::pair<std::string, Moments>>& profiles) {
  Plot plot{"profiles", "The moments at the output times.", moment_panels(profiles)};
  for (Panel& panel : plot.panels) {
    const int last = static_cast<int>(panel.curves.size()) - 1;
    for (int k = 0; k <= last; ++k) panel.curves[k].style = k == 0 ? Curve::grey : last - k;
  }
  return plot;
}

}  // namespace

void validate_case(const Case& problem, const Tableau& scheme) {
  (void)kinetic_job(run_of(problem, CheckedScheme(scheme), problem.eps[0], problem.nx[0]));
}

Findings solve(const Case& problem, const Tableau& tableau, const JobContext& context,
               const std::function<void(const Snapshot&)>& output) {
  const CheckedScheme scheme(tableau);
  const KineticRun run = run_of(problem, scheme, problem.eps[0], problem.nx[0]);
  const Setup& setup = run.setup;
  Findings findings = start_findings(problem, {scheme.label});
  for (std::string& warning : scheme.warnings()) findings.warnings.push_back(std::move(warning));
  if (const std::string mode = growing_mode_of(run, scheme); !mode.empty())
    findings.warnings.push_back("The run may blow up: " + mode + ".");

  using enum Column::Kind;
  Dataset drift{"drift",
                "Relative drift of the conserved totals",
                {{"t", "t"},
                 {"mass", "Mass", error},
                 {"momentum", "Momentum", error},
                 {"energy", "Energy", error}}};
  const Problem& domain = setup.problem;
  const bool open =
      domain.boundary != Boundary::periodic &&
      (domain.left.kind == Side::Kind::free_flow || domain.right.kind == Side::Kind::free_flow);
  if (open)
    drift.caption +=
        ", less the flux through the ends, which is an estimate once a wave reaches them";
  DistributionGauge gauge(setup);
  const VelocityGrid& velocities = gauge.velocities();
  Dataset distribution{
      "distribution",
      velocities.reduced ? "The least value of f integrated across x, and the entropy ∬f log f of "
                           "an f that is Gaussian across x"
                         : "The least value of f, and the entropy ∬f log f where f is positive",
      {{"t", "t"}, {"least_f", "Minimum of f", error}, {"entropy", "Entropy", precise}}};
  std::vector<std::pair<std::string, Moments>> profiles;
  std::optional<Budget> budget;
  double observed = 0;
  const auto after_step = [&](const Solver& solver) {
    if (open && solver.time() > observed + setup.t_end / 50)
      budget->observe(observed = solver.time(), solver.moments());
  };
  const auto at_output = [&](const Solver& solver) {
    const double time = solver.time();
    const Moments moments = solver.moments();
    output({time, moments, solver.distribution(), velocities.v, velocities.reduced});
    const DistributionFigures figures = gauge(solver);
    distribution.rows.push_back({time, figures.least, figures.entropy});
    if (budget) {
      budget->observe(time, moments);
      drift.rows.push_back(drift_row(time, budget->drift(moments), domain));
    } else {
      budget.emplace(setup, moments);
      profiles.emplace_back("t = 0", moments);
    }
  };
  CaseSolution solution{scheme.label, problem.eps[0], problem.nx[0]};
  solution.read(kinetic_job(run, {after_step, at_output}).run(context), problem.times);
  if (!solution.record.failure.empty())
    findings.failure = "the run blew up: " + explain_blow_up(run, scheme, solution.record.failure);

  const std::size_t count = solution.times.size();
  const std::size_t stride = (count + 5) / 6;  // a figure holds about seven curves
  for (std::size_t k = 0; k < count; ++k) {
    if ((count - 1 - k) % stride == 0)
      profiles.emplace_back(fmt::format("t = {:g}", solution.times[k]), solution.profiles[k]);
  }
  if (!profiles.empty()) add_profiles(findings, problem, profile_plot(profiles));
  add_records(findings, problem, {solution}, {scheme.label});
  findings.datasets.insert(findings.datasets.end(), {drift, distribution});
  return findings;
}

}  // namespace imexlab::detail
