// Both solutions are spectral in x, and the kinetic one is in the reduced form, so that distances
// of 1e-10 are resolved. The scheme is of type I, whose round-off does not grow as ε falls.
#include <fmt/format.h>

#include <cmath>

#include "imexlab/detail/wording.hpp"
#include "paper/experiments.hpp"
#include "study/kinetic/runs.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {

Findings navier_stokes_distance(const ExperimentOptions& options, Executor& executor) {
  const std::vector<double> eps{1e-1, 1e-2, 1e-3, 1e-4, 1e-5};
  const Tableau scheme = paper_schemes()[0];
  const Setup fine{.model = es_bgk_model(),
                   .grid = {48, 64, 12, Space::fourier, Equilibrium::sampled, true, options.kernel},
                   .t_end = 0.5,
                   .cfl = options.quick ? 0.08 : 0.02};
  // Coarser in x, v and t at once, so its distance from the fine run bounds that run's error.
  Setup coarse = fine;
  coarse.grid.nx /= 2;
  coarse.grid.nv = 44;
  coarse.grid.v_max = 11;

  struct Runs {
    Later<const Record&> kinetic, fluid;
  };
  const auto submit = [&](Setup setup) {
    Runs runs{executor.submit(kinetic_job({coefficients(scheme), setup, time_step(setup)})), {}};
    setup.cfl /= 4;
    runs.fluid = executor.submit(navier_stokes_job(setup, {setup.t_end}));
    return runs;
  };
  std::vector<Runs> on_fine, on_coarse;
  for (const double value : eps) {
    on_fine.push_back(submit(with_eps(fine, value)));
    on_coarse.push_back(submit(with_eps(coarse, value)));
  }

  using enum Column::Kind;
  Dataset points{"points",
                 "Relative L1 distance in ρ at t = 0.5",
                 {{"eps", "ε"},
                  {"distance", "Distance", error},
                  {"slope", "Slope", order},
                  {"discretisation_error", "Discretisation error", error}}};
  Curve distances{"ES-BGK to Navier–Stokes", eps};
  Curve errors{"discretisation error, at most", eps};
  int resolved = 0;
  int quadratic = 0;
  for (std::size_t k = 0; k < eps.size(); ++k) {
    const auto rho = [](const Later<const Record&>& run) { return moments_of(run()).rho; };
    distances.y.push_back(relative_distance(rho(on_fine[k].kinetic), rho(on_fine[k].fluid)));
    errors.y.push_back(relative_distance(rho(on_coarse[k].kinetic), rho(on_fine[k].kinetic)) +
                       relative_distance(rho(on_coarse[k].fluid), rho(on_fine[k].fluid)));
    const double slope = k > 0 ? std::log10(distances.y[k - 1] / distances.y[k]) : NAN;
    resolved += errors.y[k] < distances.y[k] ? 1 : 0;
    quadratic += k > 1 && std::abs(slope - 2) < 0.1 ? 1 : 0;
    points.rows.push_back({eps[k], distances.y[k], k > 0 ? Value(slope) : Value(), errors.y[k]});
  }

  Findings findings{.settings = settings_of(fine), .datasets = {points}};
  findings.settings.insert(findings.settings.end(),
                           {{"scheme", scheme.id}, {"nx", fine.grid.nx}, {"eps", eps}});
  findings.paragraphs = {
      fmt::format("ES-BGK against a compressible Navier–Stokes solver with the model's viscosity "
                  "and heat conduction, on the data of Test 2. "
                  "The discretisation error is how far both solutions move when x, v and t are all "
                  "made coarser. It lies below the distance "
                  "at {} of {} points.",
                  resolved, eps.size())};
  findings.plots = {
      {"navier-stokes",
       "The distance between the kinetic and the fluid density.",
       {{"Distance to Navier–Stokes",
         {"ε", true},
         {"relative L1 distance", true},
         {distances, errors, reference_slope(eps[0], 10 * distances.y[0], eps.back(), 2)}}}}};
  findings.claims = {{"ES-BGK is within O(ε²) of Navier–Stokes.", verdict_of(quadratic, 3),
                      fmt::format("The slope is within 0.1 of 2 in {} of the 3 decades below ε = "
                                  "1e-2, down to a distance of {} at ε = 1e-5.",
                                  quadratic, brief(distances.y.back(), 2))}};
  return findings;
}

}  // namespace imexlab::detail
