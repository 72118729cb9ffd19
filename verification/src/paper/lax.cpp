// Test 4 as the paper's text gives it, which is the case file data/cases/lax.json.
#include <fmt/format.h>

#include <cmath>

#include "imexlab/detail/navier_stokes.hpp"
#include "imexlab/detail/wording.hpp"
#include "paper/experiments.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

/// Stress and heat flux of f₁ = (f − M)/ε.
Moments per_eps(Moments m, double eps) {
  for (auto* values : {&m.stress, &m.heat_flux}) {
    for (double& value : *values) value /= eps;
  }
  return m;
}

}  // namespace

Findings lax(const ExperimentOptions& options, Executor& executor) {
  Case test = built_in_case("lax");
  test.setup.grid.kernel = options.kernel;
  if (options.quick) {
    test.nx = {100};
    test.setup.grid.reduced = true;
    // That keeps the paper's Δt. At twice that, ISA3 is unstable for ε = 1e-4.
    test.setup.cfl /= 2;
  }
  const std::vector<double>& eps = test.eps;
  const int nx = test.nx[0];
  const CaseSolutions all = solve_test(test, executor);
  const auto zoom = [&](const Panel& panel) { return zoomed(panel, test.zoom.value()); };

  using enum Column::Kind;
  Dataset states{"distances",
                 "Relative L1 distance of ES-BGK from the fluid solutions",
                 {{"eps", "ε"},
                  {"reference", "From"},
                  {"rho", "ρ", error},
                  {"u", "u", error},
                  {"T", "T", error}}};
  Dataset fluxes{
      "fluxes",
      "Relative L1 distance of the distribution's stress and heat flux from the Navier–Stokes laws",
      {{"eps", "ε"},
       {"reference", "Laws applied to"},
       {"stress", "Stress", error},
       {"heat_flux", "Heat flux", error}}};
  Findings findings{.settings = settings_of(test.setup)};
  std::vector<double> to_fluid;
  int matching = 0;
  for (std::size_t k = 0; k < eps.size(); ++k) {
    const Setup setup = with_eps(test.setup, eps[k]);
    const Moments kinetic = per_eps(all.runs[k].profiles[0], eps[k]);
    const Moments fluid = per_eps(profile_at(test, all.references[2 * k], 0, kinetic.x), eps[k]);
    const Moments laws =
        per_eps(with_navier_stokes_fluxes(kinetic, setup.model, setup.problem), eps[k]);
    const Moments euler = profile_at(test, all.references[2 * k + 1], 0, kinetic.x);
    for (const auto& [name, m] : {std::pair{"Navier–Stokes", &fluid}, {"Euler", &euler}}) {
      states.rows.push_back({eps[k], name, relative_distance(kinetic.rho, m->rho),
                             relative_distance(kinetic.u, m->u),
                             relative_distance(kinetic.T, m->T)});
    }
    for (const auto& [name, m] : {std::pair{"its own moments", &laws}, {"Navier–Stokes", &fluid}}) {
      const double stress = relative_distance(kinetic.stress, m->stress);
      const double heat = relative_distance(kinetic.heat_flux, m->heat_flux);
      matching += (stress < 0.1 ? 1 : 0) + (heat < 0.1 ? 1 : 0);
      fluxes.rows.push_back({eps[k], name, stress, heat});
    }
    to_fluid.push_back(relative_distance(kinetic.rho, fluid.rho));

    std::vector<Panel> panels =
        moment_panels({{"ES-BGK", kinetic}, {"Navier–Stokes", fluid}, {"Euler, exact", euler}});
    const std::string at = brief(eps[k]);
    findings.plots.push_back({"lax-eps" + at,
                              "The Lax shock tube at ε = " + at + ".",
                              {panels[0], zoom(panels[0]), panels[1], panels[2]}});
    panels = moment_panels({{"from the distribution", kinetic},
                            {"from Navier–Stokes", fluid},
                            {"from the kinetic run's moments", laws}});
    findings.plots.push_back({"lax-fluxes-eps" + at,
                              "Stress and heat flux, divided by ε = " + at + ", in three ways.",
                              {panels[3], zoom(panels[3]), panels[4], zoom(panels[4])}});
  }
  findings.settings.insert(findings.settings.end(), {{"scheme", test.schemes[0]},
                                                     {"nx", nx},
                                                     {"nx_navier_stokes", 2 * nx},
                                                     {"eps", eps},
                                                     {"tau", "2/3*rho*sqrt(T)"}});
  findings.paragraphs = {
      "Test 4: (ρ, u, p) = (0.445, 0.698, 3.528) meets (0.5, 0, 0.571) at x = 0. With two velocity "
      "dimensions, γ = 2, μ = √T and κ = 3√T. "
      "Where the shock is thinner than a cell, stress and heat flux there are set by the grid."};
  findings.datasets = {states, fluxes};
  findings.claims = {
      {"On the Lax shock tube, ES-BGK is close to Navier–Stokes.",
       verdict_of((to_fluid[0] < 0.02 ? 1 : 0) + (to_fluid[1] < 0.02 ? 1 : 0), 2),
       fmt::format("The distance in ρ is {:.2f} % at ε = 1e-2 and {:.2f} % at 1e-4; below 2 % "
                   "counts as close.",
                   100 * to_fluid[0], 100 * to_fluid[1])},
      {"The stress and heat flux of the distribution follow the Navier–Stokes laws.",
       verdict_of(matching, 8), fmt::format("{} of the 8 distances are below 10 %.", matching)}};
  return findings;
}

}  // namespace imexlab::detail
