#include "study/kinetic/case_findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/sides.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

using enum Column::Kind;

/// Of a history in a figure. Its table has all.
constexpr std::size_t most_history_points = 400;

template <class T>
Value one_or_all(const std::vector<T>& values) {
  return values.size() == 1 ? Value(values[0]) : Value(values);
}

/// With several runs, each row starts with the run that it belongs to.
class RunTable {
 public:
  RunTable(Dataset dataset, bool several) : dataset_(std::move(dataset)), several_(several) {
    if (several)
      dataset_.columns.insert(dataset_.columns.begin(),
                              {{"scheme", "Scheme"}, {"eps", "ε"}, {"nx", "Nodes"}});
  }

  void add(const CaseSolution& run, std::vector<Value> row) {
    if (several_) row.insert(row.begin(), {run.name, run.eps, run.nx});
    dataset_.rows.push_back(std::move(row));
  }

  void add_to(Findings& findings) const {
    if (!dataset_.rows.empty()) findings.datasets.push_back(dataset_);
  }

 private:
  Dataset dataset_;
  bool several_;
};

/// The report has a row for each side, and the JSON report an object for each.
void add_walls(Findings& findings, const std::vector<CaseSolution>& runs) {
  const std::vector<Column> fluxes{{"mass_flux", "Mass flux", error},
                                   {"pressure", "Pressure", error},
                                   {"shear_stress", "Shear stress", error},
                                   {"heat_flux", "Heat flux", error}};
  Dataset nested{"walls", "", {{"t", "t"}}, {}, Dataset::Use::json};
  Dataset flat{"walls",
               "Fluxes through the ends towards +x, in the frame of each wall",
               {{"t", "t"}, {"side", "Side"}},
               {},
               Dataset::Use::people};
  flat.columns.insert(flat.columns.end(), fluxes.begin(), fluxes.end());
  for (const std::string side : {"left.", "right."}) {
    for (const Column& column : fluxes) nested.columns.push_back({side + column.key, ""});
  }
  RunTable data(nested, runs.size() > 1);
  RunTable shown(flat, runs.size() > 1);
  for (const CaseSolution& run : runs) {
    for (std::size_t k = 0; k < run.times.size(); ++k) {
      const std::vector<double>& f = run.record.fields.at(fmt::format("ends/{}", k));
      data.add(run, {run.times[k], f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7]});
      shown.add(run, {run.times[k], "left", f[0], f[1], f[2], f[3]});
      shown.add(run, {run.times[k], "right", f[4], f[5], f[6], f[7]});
    }
  }
  data.add_to(findings);
  shown.add_to(findings);
}

/// A cell that is wider than the path ε√(2T)/τ between collisions adds a viscosity of its own.
void warn_of_wide_cells(Findings& findings, const Case& problem, const CaseSolution& run,
                        const std::string& label) {
  if (run.profiles.empty()) return;
  const Setup setup = with_eps(problem.setup, run.eps);
  const Moments& m = run.profiles.back();
  for (const auto& [side, i] :
       {std::pair{&setup.problem.left, std::size_t{0}}, {&setup.problem.right, m.x.size() - 1}}) {
    const double eps = setup.model.eps_profile ? setup.model.eps_profile(m.x[i]) : setup.model.eps;
    const double path =
        eps * std::sqrt(2 * m.T[i]) / collision_frequency(setup.model, m.rho[i], m.T[i]);
    if (!side->T || m.x[1] - m.x[0] < path / 2) continue;
    findings.warnings.push_back(
        fmt::format("{}: Δx = {} is more than half of the mean free path at a wall, {}, so the "
                    "fluxes there may depend on the grid. Compare two values of nx.",
                    label, brief(m.x[1] - m.x[0], 2), brief(path, 2)));
    return;
  }
}

/// Δρ/max|∂ₓρ|, and that in upstream mean free paths λ = 16μ/(5ρ√(2πT)); if the same mass flux
/// enters at one end and leaves at the other, more densely.
std::vector<Value> shock_thickness(const Moments& m, const Setup& setup) {
  const std::size_t in = m.u[0] > 0 ? 0 : m.x.size() - 1;
  const std::size_t out = m.x.size() - 1 - in;
  const double flux = m.rho[in] * m.u[in];
  if (has_walls(setup.problem) || setup.problem.boundary == Boundary::periodic ||
      m.rho[out] < 1.001 * m.rho[in] || !(std::abs(m.rho[out] * m.u[out] / flux - 1) < 0.02))
    return {{}, {}};
  double steepest = 0;
  for (std::size_t i = 1; i < m.x.size(); ++i)
    steepest = std::max(steepest, std::abs(m.rho[i] - m.rho[i - 1]) / (m.x[i] - m.x[i - 1]));
  const Model& model = setup.model;
  const double eps = model.eps_profile ? model.eps_profile(m.x[in]) : model.eps;
  const double mu =
      eps * m.rho[in] * m.T[in] / ((1 - model.nu) * collision_frequency(model, m.rho[in], m.T[in]));
  const double path = 16 * mu / (5 * m.rho[in] * std::sqrt(2 * std::numbers::pi * m.T[in]));
  const double thickness = (m.rho[out] - m.rho[in]) / steepest;
  return {thickness, path > 0 ? Value(thickness / path) : Value()};
}

void add_steady_states(Findings& findings, const Case& problem,
                       const std::vector<CaseSolution>& runs,
                       const std::vector<std::string>& labels) {
  RunTable states(
      {"steady",
       fmt::format(
           "The run is steady once ρ, u and T change by less than {} of their size in unit time",
           brief(problem.steady)),
       {{"reached", "Steady"}, {"t", "At t"}, {"rate", "Rate of change", error}}},
      runs.size() > 1);
  RunTable shocks({"shock",
                   "The thickness of the shock: the rise of ρ over its steepest slope",
                   {{"thickness", "Thickness", error},
                    {"in_mean_free_paths", "In upstream mean free paths", order}}},
                  runs.size() > 1);
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const CaseSolution& run = runs[k];
    if (!run.record.failure.empty()) continue;
    const std::string subject = runs.size() > 1 ? labels[k] : "The run";
    const double rate = run.record.fields.at("steady")[1];
    states.add(run, {rate <= problem.steady, run.times.back(),
                     std::isfinite(rate) ? Value(rate) : Value()});
    if (!(rate <= problem.steady))
      findings.warnings.push_back(fmt::format("{} is not yet steady at its last time, t = {:g}.",
                                              subject, run.times.back()));
    const Moments& m = run.profiles.back();
    const std::vector<Value> shock = shock_thickness(m, with_eps(problem.setup, run.eps));
    const double* thickness = std::get_if<double>(shock.data());
    if (thickness == nullptr) continue;
    shocks.add(run, shock);
    if (*thickness < 6 * (m.x[1] - m.x[0]))
      findings.warnings.push_back(
          subject + " has under six nodes in its shock, so the grid sets the thickness.");
  }
  states.add_to(findings);
  shocks.add_to(findings);
}

void add_histories(Findings& findings, const Case& problem, const std::vector<CaseSolution>& runs,
                   const std::vector<std::string>& labels) {
  const bool reduced = problem.setup.grid.reduced && problem.setup.model.velocity_dimensions > 1;
  RunTable table({"history",
                  "",
                  {{"t", ""},
                   {"distance_to_maxwellian", ""},
                   {"distance_to_chapman_enskog", ""},
                   {"least_f", ""},
                   {"entropy", ""}},
                  {},
                  Dataset::Use::json_and_csv},
                 runs.size() > 1);
  Plot plot{"history",
            std::string("The approach to equilibrium. M is the local Maxwellian, and f₁ the "
                        "Chapman–Enskog term. Distances are in L1, relative to the mass.") +
                (reduced ? " They and the least value are those of f integrated across x." : ""),
            {{"Distance from M", {"t"}, {"‖f − M‖", true}},
             {"Distance from M + εf₁", {"t"}, {"‖f − M − εf₁‖", true}},
             {"Minimum of f", {"t"}, {"min f"}},
             {"Entropy, less its initial value", {"t"}, {"∫f log f"}}}};
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const auto found = runs[k].record.fields.find("history");
    if (found == runs[k].record.fields.end()) continue;
    const std::vector<double>& all = found->second;
    const std::size_t steps = all.size() / 5;
    for (Panel& panel : plot.panels) panel.curves.push_back({labels[k]});
    for (std::size_t n = 0; n < steps; ++n) {
      const double* at = &all[5 * n];
      table.add(runs[k], {at[0], at[1], at[2], at[3], at[4]});
      // The first steps hold the initial layer, so none of them is left out.
      if (n > 50 && n % (1 + steps / most_history_points) != 0 && n + 1 < steps) continue;
      const std::array values{at[1] > 1e-14 ? at[1] : NAN, at[2] > 1e-14 ? at[2] : NAN, at[3],
                              at[4] - all[4]};
      for (std::size_t p = 0; p < values.size(); ++p) {
        plot.panels[p].curves.back().x.push_back(at[0]);
        plot.panels[p].curves.back().y.push_back(values[p]);
      }
    }
  }
  Panel& least = plot.panels[2];
  least.y.log = std::ranges::all_of(
      least.curves, [](const Curve& curve) { return std::ranges::min(curve.y) > 0; });
  table.add_to(findings);
  findings.plots.push_back(std::move(plot));
}

}  // namespace

Findings start_findings(const Case& problem, const std::vector<std::string>& schemes) {
  Findings findings{.key = "solve",
                    .title = problem.name,
                    .settings = settings_of(problem.setup),
                    .warnings = velocity_warnings(problem.setup)};
  std::vector<double> steps;
  for (const int nx : problem.nx) {
    Setup setup = problem.setup;
    setup.grid.nx = nx;
    steps.push_back(problem.dt ? *problem.dt : time_step(setup));
  }
  for (auto& [key, value] : findings.settings) {
    if (key == "cfl" && problem.dt) value = {};
  }
  findings.settings.insert(findings.settings.end(), {{"scheme", join(schemes, ", ")},
                                                     {"nx", one_or_all(problem.nx)},
                                                     {"dt", one_or_all(steps)},
                                                     {"times", problem.times}});
  if (problem.eps.size() > 1) findings.settings.emplace_back("eps", problem.eps);
  findings.settings.insert(findings.settings.end(), problem.formulas.begin(),
                           problem.formulas.end());
  findings.warnings.insert(findings.warnings.end(), problem.warnings.begin(),
                           problem.warnings.end());
  return findings;
}

std::vector<Panel> moment_panels(const std::vector<std::pair<std::string, Moments>>& profiles) {
  std::vector<Panel> panels;
  for (const auto& [title, symbol, member] :
       {std::tuple{"Density", "ρ", &Moments::rho},
        {"Velocity", "u", &Moments::u},
        {"Temperature", "T", &Moments::T},
        {"Stress", "stress", &Moments::stress},
        {"Heat flux", "q", &Moments::heat_flux},
        {"Velocity along the walls", "u₂", &Moments::u2},
        {"Shear stress", "shear stress", &Moments::shear_stress}}) {
    Panel panel{title, {"x"}, {symbol}};
    for (const auto& [label, moments] : profiles) {
      if (!(moments.*member).empty()) panel.curves.push_back({label, moments.x, moments.*member});
    }
    if (!panel.curves.empty()) panels.push_back(std::move(panel));
  }
  return panels;
}

Panel zoomed(Panel panel, Interval range) {
  panel.title += ", zoom";
  for (Curve& curve : panel.curves) {
    const Curve whole = std::exchange(curve, {curve.label, {}, {}, curve.kind, curve.style});
    for (std::size_t i = 0; i < whole.x.size(); ++i) {
      // One node more on each side lets the curve reach the ends of the range.
      if (whole.x[std::min(i + 1, whole.x.size() - 1)] <= range.from ||
          whole.x[i > 0 ? i - 1 : 0] >= range.to)
        continue;
      curve.x.push_back(whole.x[i]);
      curve.y.push_back(whole.y[i]);
    }
  }
  return panel;
}

/// With one velocity dimension the stress is zero. Between sliding walls it is of second order.
void add_profiles(Findings& findings, const Case& problem, Plot plot) {
  if (problem.setup.model.velocity_dimensions == 1 || is_sheared(problem.setup.problem))
    std::erase_if(plot.panels, [](const Panel& panel) { return panel.title == "Stress"; });
  // What a steady run between walls leaves of u is no more than its tolerance.
  std::erase_if(plot.panels, [&](const Panel& panel) {
    const auto is_still = [&](const Curve& curve) {
      return norm_of(curve.y, Norm::max) < 10 * problem.steady;
    };
    return panel.title == "Velocity" && std::ranges::all_of(panel.curves, is_still);
  });
  findings.plots.push_back(plot);
  if (!problem.zoom) return;
  for (Panel& panel : plot.panels) panel = zoomed(panel, *problem.zoom);
  plot.key += "-zoom";
  plot.caption +=
      fmt::format(" Only {:g} ≤ x ≤ {:g} is shown.", problem.zoom->from, problem.zoom->to);
  findings.plots.push_back(std::move(plot));
}

void add_records(Findings& findings, const Case& problem, const std::vector<CaseSolution>& runs,
                 const std::vector<std::string>& labels) {
  if (has_walls(problem.setup.problem)) {
    add_walls(findings, runs);
    for (std::size_t k = 0; k < runs.size(); ++k)
      warn_of_wide_cells(findings, problem, runs[k], labels[k]);
  }
  if (problem.steady > 0) add_steady_states(findings, problem, runs, labels);
  if (problem.history) add_histories(findings, problem, runs, labels);
}

}  // namespace imexlab::detail
