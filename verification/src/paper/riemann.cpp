// Test 3. τ = 0.9πρ/2 and ν = −1 give the viscosity and heat conduction of Maxwell molecules with
// the kernel B = 0.9.
#include <fmt/format.h>

#include <numbers>

#include "imexlab/detail/case.hpp"
#include "paper/experiments.hpp"
#include "study/kinetic/runs.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

constexpr double kernel_B = 0.9;

Setup riemann_setup(const ExperimentOptions& options, int nx, double eps) {
  const Model model{
      2, -1, eps, {}, [](double rho, double) { return kernel_B * std::numbers::pi * rho / 2; }};
  const Discretisation grid{
      .nv = options.quick ? 64 : 80, .v_max = 15, .space = Space::weno3, .kernel = options.kernel};
  return shock_tube({"riemann", {}, model, grid, 0.4, 0.5}, {1, 2.5 * std::numbers::sqrt2, 1},
                    {0.125, 0, 0.25}, -1, 2, nx);
}

/// In ρ, u, T and the heat flux.
std::array<double, 4> distances(const Moments& m, const Moments& reference) {
  return {relative_distance(m.rho, reference.rho), relative_distance(m.u, reference.u),
          relative_distance(m.T, reference.T), relative_distance(m.heat_flux, reference.heat_flux)};
}

}  // namespace

Findings riemann(const ExperimentOptions& options, Executor& executor) {
  const std::vector<double> eps{0.5, 0.1};
  const std::vector<double> times{0.1, 0.15, 0.2, 0.25, 0.4};
  const int nx = options.quick ? 48 : 150;
  const Tableau scheme = paper_schemes()[3];
  struct Runs {
    Later<const Record&> boltzmann, kinetic, fluid;
  };
  std::vector<Runs> runs;
  for (const double value : eps) {
    const Setup setup = riemann_setup(options, nx, value);
    runs.push_back(
        {executor.submit(boltzmann_job(setup, kernel_B, times)),
         executor.submit(kinetic_job({coefficients(scheme), setup, time_step(setup), times})),
         executor.submit(navier_stokes_job(riemann_setup(options, 2 * nx, value), times))});
  }

  using enum Column::Kind;
  Dataset table{"distances",
                "Relative L1 distance from the Boltzmann solution",
                {{"model", "Model", heading},
                 {"eps", "ε"},
                 {"t", "t"},
                 {"rho", "ρ", error},
                 {"u", "u", error},
                 {"T", "T", error},
                 {"heat_flux", "Heat flux", error}}};
  Findings findings{.settings = settings_of(riemann_setup(options, nx, 1))};
  std::array<std::array<std::array<double, 4>, 2>, 2> means{};  // [ε][ES-BGK, Navier–Stokes]
  for (std::size_t k = 0; k < eps.size(); ++k) {
    for (std::size_t t = 0; t < times.size(); ++t) {
      const std::vector<std::pair<std::string, Moments>> profiles{
          {"Boltzmann", moments_of(runs[k].boltzmann(), t)},
          {"ES-BGK", moments_of(runs[k].kinetic(), t)},
          {"Navier–Stokes", coarsened(moments_of(runs[k].fluid(), t))}};
      for (std::size_t model = 0; model < 2; ++model) {
        const auto d = distances(profiles[model + 1].second, profiles[0].second);
        table.rows.push_back({profiles[model + 1].first, eps[k], times[t], d[0], d[1], d[2], d[3]});
        for (std::size_t q = 0; q < 4; ++q)
          means[k][model][q] += d[q] / static_cast<double>(times.size());
      }
      if (times[t] != 0.2 && times[t] != 0.4) continue;
      std::vector<Panel> panels = moment_panels(profiles);
      panels.erase(panels.begin() + 3);  // the stress
      findings.plots.push_back(
          {fmt::format("riemann-eps{}-t{}", eps[k], times[t]),
           fmt::format("The Riemann problem at ε = {}, t = {}.", eps[k], times[t]), panels});
    }
  }
  int closer = 0;
  int shrinking = 0;
  for (std::size_t q = 0; q < 4; ++q) {
    closer += means[0][0][q] < means[0][1][q] / 2 ? 1 : 0;
    for (std::size_t model = 0; model < 2; ++model)
      shrinking += means[1][model][q] < means[0][model][q] ? 1 : 0;
  }
  findings.settings.insert(findings.settings.end(), {{"scheme", scheme.id},
                                                     {"nx", nx},
                                                     {"nx_navier_stokes", 2 * nx},
                                                     {"eps", eps},
                                                     {"times", times},
                                                     {"tau", "0.9*pi*rho/2"},
                                                     {"B", kernel_B}});
  findings.paragraphs = {
      "Test 3: (ρ, u, T) = (1, 2.5√2, 1) meets (1/8, 0, 1/4) at x = 0.5. The Boltzmann equation "
      "for Maxwell molecules is solved by the "
      "fast spectral method with 8 angles, on the same grids as ES-BGK. The paper gives no grids, "
      "so these are ours."};
  findings.datasets = {table};
  findings.claims = {
      {"At ε = 0.5, ES-BGK stays near the Boltzmann solution while Navier–Stokes does not.",
       verdict_of(closer, 4),
       fmt::format("Averaged over the times, ES-BGK is less than half as far in {} of 4 "
                   "quantities; in ρ it is {:.1f} % against {:.1f} %.",
                   closer, 100 * means[0][0][0], 100 * means[0][1][0])},
      {"At ε = 0.1 the three models are closer together.", verdict_of(shrinking, 8),
       fmt::format("{} of the 8 averaged distances shrink; in ρ they are {:.1f} % for ES-BGK and "
                   "{:.1f} % for Navier–Stokes.",
                   shrinking, 100 * means[1][0][0], 100 * means[1][1][0])}};
  return findings;
}

}  // namespace imexlab::detail
