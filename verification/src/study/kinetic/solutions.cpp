#include "study/kinetic/solutions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/linear_theory.hpp"

namespace imexlab::detail {

void CaseSolution::read(const Record& found, const std::vector<double>& wanted) {
  record = found;
  times = output_times(found, wanted);
  for (std::size_t k = 0; k < times.size(); ++k) profiles.push_back(recorded_moments(found, k));
}

KineticRun run_of(const Case& problem, const CheckedScheme& scheme, double eps, int nx) {
  Setup setup = with_eps(problem.setup, eps);
  setup.grid.nx = nx;
  if (problem.dt)
    setup.cfl = *problem.dt * setup.grid.v_max * nx / (setup.problem.x_max - setup.problem.x_min);
  return {.scheme = at_place(printable(scheme.label), [&] { return scheme.imex(); }),
          .setup = setup,
          .dt = problem.dt ? *problem.dt : time_step(setup),
          .times = problem.times,
          .keeps_history = problem.history,
          .steady = problem.steady};
}

std::string growing_mode_of(const KineticRun& run, const CheckedScheme& scheme) {
  const LinearTheory theory(run.setup);
  const Model& model = run.setup.model;
  const RunScales scales{model.eps_profile ? 1 : model.eps, run.setup.grid.nx, run.dt};
  const std::string mode = theory.growing_mode(scheme, scales).cause;
  const auto cfl = mode.empty() ? std::nullopt : theory.stable_cfl(scheme, {scales});
  return cfl ? fmt::format("{}; it is stable at the CFL number {}", mode, brief(*cfl, 2)) : mode;
}

std::string explain_blow_up(const KineticRun& run, const CheckedScheme& scheme,
                            const std::string& failure) {
  const std::string mode = growing_mode_of(run, scheme);
  return fmt::format("{}. Likely cause: {}", failure,
                     mode.empty() ? other_cause(run.setup, scheme) : mode);
}

CaseSolutions solve_all(const Case& problem, const std::vector<Tableau>& tableaux,
                        Executor& executor) {
  const std::vector<CheckedScheme> schemes(tableaux.begin(), tableaux.end());
  CaseSolutions all;
  std::vector<std::tuple<const CheckedScheme*, KineticRun, Later<const Record&>>> runs;
  std::vector<Later<CaseSolution>> references;
  for (const double eps : problem.eps) {
    for (const int nx : problem.nx) {
      for (const CheckedScheme& scheme : schemes) {
        const KineticRun run = run_of(problem, scheme, eps, nx);
        const Job job = at_place(printable(scheme.label), [&] { return kinetic_job(run); });
        runs.emplace_back(&scheme, run, executor.submit(job));
        all.runs.push_back({scheme.label, eps, nx});
      }
    }
    for (const Reference reference : problem.references) {
      references.push_back(at_place("reference " + name_of(reference, reference_names), [&] {
        return submit_reference(problem, reference, eps, executor, all.warnings);
      }));
    }
  }
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const auto& [scheme, run, record] = runs[k];
    CaseSolution& solution = all.runs[k];
    solution.read(record(), problem.times);
    std::string& failure = solution.record.failure;
    if (!failure.empty()) {
      failure = explain_blow_up(run, *scheme, failure);
    } else if (const std::string mode = growing_mode_of(run, *scheme); !mode.empty()) {
      all.warnings.push_back(fmt::format("{} may be unstable at ε = {} on {} nodes: {}.",
                                         solution.name, brief(solution.eps), solution.nx, mode));
    }
  }
  for (const auto& reference : references) all.references.push_back(reference());
  for (const CheckedScheme& scheme : schemes) {
    for (std::string& warning : scheme.warnings()) all.warnings.push_back(std::move(warning));
  }
  return all;
}

Moments profile_at(const Case& problem, const CaseSolution& solution, std::size_t output,
                   const std::vector<double>& x) {
  if (solution.exact) return solution.exact(x, solution.times.at(output));
  const Moments& from = solution.profiles.at(output);
  const int n = static_cast<int>(from.x.size());
  const int points = std::min(problem.has_jumps ? 2 : 6, n);
  const bool periodic = problem.setup.problem.boundary == Boundary::periodic;
  const double dx = (from.x.back() - from.x[0]) / (n - 1);
  Moments result;
  result.x = x;
  for (const double place : x) {
    const double s = (place - from.x[0]) / dx;
    int first = static_cast<int>(std::floor(s + 1e-9)) + 1 - points / 2;
    if (!periodic) first = std::clamp(first, 0, n - points);
    std::vector<double> weights(points, 1);
    for (int j = 0; j < points; ++j) {
      for (int k = 0; k < points; ++k) weights[j] *= k == j ? 1 : (s - first - k) / (j - k);
    }
    for (const auto& [name, field] : moment_fields) {
      if (field == &Moments::x || (from.*field).empty()) continue;
      double& value = (result.*field).emplace_back();
      for (int j = 0; j < points; ++j) value += weights[j] * (from.*field)[(first + j + n) % n];
    }
  }
  return result;
}

}  // namespace imexlab::detail
