// Test 3, which is the case file data/cases/riemann.json.
#include <fmt/format.h>

#include "paper/experiments.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

/// In ρ, u, T and the heat flux.
std::array<double, 4> distances(const Moments& m, const Moments& reference) {
  return {relative_distance(m.rho, reference.rho), relative_distance(m.u, reference.u),
          relative_distance(m.T, reference.T), relative_distance(m.heat_flux, reference.heat_flux)};
}

}  // namespace

Findings riemann(const ExperimentOptions& options, Executor& executor) {
  Case test = built_in_case("riemann");
  test.setup.grid.kernel = options.kernel;
  if (options.quick) {
    test.nx = {48};
    test.setup.grid.nv = 64;
  }
  const std::vector<double>& eps = test.eps;
  const std::vector<double>& times = test.times;
  const int nx = test.nx[0];
  const CaseSolutions all = solve_test(test, executor);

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
  Findings findings{.settings = settings_of(test.setup)};
  std::array<std::array<std::array<double, 4>, 2>, 2> means{};  // [ε][ES-BGK, Navier–Stokes]
  for (std::size_t k = 0; k < eps.size(); ++k) {
    for (std::size_t t = 0; t < times.size(); ++t) {
      const std::vector<std::pair<std::string, Moments>> profiles{
          {"Boltzmann", all.references[2 * k].profiles[t]},
          {"ES-BGK", all.runs[k].profiles[t]},
          {"Navier–Stokes",
           profile_at(test, all.references[2 * k + 1], t, all.runs[k].profiles[t].x)}};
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
  findings.settings.insert(findings.settings.end(), {{"scheme", test.schemes[0]},
                                                     {"nx", nx},
                                                     {"nx_navier_stokes", 2 * nx},
                                                     {"eps", eps},
                                                     {"times", times},
                                                     {"tau", "0.9*pi*rho/2"},
                                                     {"B", 0.9}});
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
