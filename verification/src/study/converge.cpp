#include <algorithm>
#include <cmath>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/diagnosis.hpp"
#include "study/richardson.hpp"

namespace imexlab {
namespace detail {
namespace {

KineticRun run_of(const ImexCoefficients& scheme, const KineticStudy& study, double eps,
                  int level) {
  KineticRun run{.scheme = scheme,
                 .setup = with_eps(study.setup, eps),
                 .keeps_f = study.quantity == Quantity::f};
  if (study.refinement == Refinement::both) run.setup.grid.nx = level;
  run.dt = study.refinement == Refinement::both ? time_step(run.setup) : study.setup.t_end / level;
  return run;
}

void add_jobs(const Sweep& sweep, std::vector<Job>& jobs) {
  const KineticStudy& study = sweep.study;
  validate_levels(study.levels, study.refinement == Refinement::both ? "nx" : "steps");
  validate_eps(study.eps);
  for (const Tableau& scheme : sweep.schemes) {
    const ImexCoefficients pair = coefficients(scheme);
    for (const double eps : study.eps) {
      // The finest first, since it is the one that may be beyond a limit.
      for (auto level = study.levels.rbegin(); level != study.levels.rend(); ++level) {
        jobs.push_back(at_place(printable(label_of(scheme)),
                                [&] { return kinetic_job(run_of(pair, study, eps, *level)); }));
      }
    }
  }
}

/// The size of the terms that a quantity is summed from, which its round-off is relative to.
double scale_of(const Record& record, const KineticStudy& study,
                const std::vector<double>& values) {
  const Moments m = moments_of(record);
  const double rho = norm_of(m.rho, study.norm);
  const double speed = norm_of(m.u, study.norm) + std::sqrt(norm_of(m.T, study.norm));
  switch (study.quantity) {
    case Quantity::u:
      return speed;
    case Quantity::T:
      return speed * speed;
    case Quantity::stress:
      return rho * speed * speed;
    case Quantity::heat_flux:
      return rho * speed * speed * speed;
    default:
      return norm_of(values, study.norm);
  }
}

/// `records` come from the finest level to the coarsest.
ConvergenceSeries series_of(const CheckResult& scheme, const KineticStudy& study, double eps,
                            const Record* records, std::vector<std::string>& warnings) {
  const ImexCoefficients pair = coefficients(scheme.tableau);
  std::vector<LevelSolution> solutions;
  std::vector<std::string> modes;
  std::size_t width = 1;
  for (std::size_t k = 0; k < study.levels.size(); ++k) {
    const KineticRun run = run_of(pair, study, eps, study.levels[k]);
    const Record& record = records[study.levels.size() - 1 - k];
    modes.push_back(growing_mode(scheme, run.setup, run.dt));
    LevelSolution solution{.level = study.levels[k],
                           .failure = instability(record, study.quantity),
                           .amplifies = !modes.back().empty()};
    if (solution.failure.empty()) {
      solution.values = record.fields.at(name_of(study.quantity, quantity_names) + "/0");
      solution.noise = round_off_floor(run) * scale_of(record, study, solution.values);
      width = solution.values.size() / run.setup.grid.nx;
    }
    solutions.push_back(std::move(solution));
  }
  ConvergenceSeries series{label_of(scheme.tableau), eps,
                           richardson(std::move(solutions), study.norm, width)};
  for (std::size_t k = 0; k < modes.size(); ++k) {
    if (modes[k].empty()) continue;
    bool seen = false;
    for (ConvergenceRow& row : series.rows) {
      if (!row.reason.starts_with(fmt::format("at level {},", study.levels[k]))) continue;
      row.reason += "; " + modes[k];
      seen = true;
    }
    if (seen) continue;
    warnings.push_back(
        fmt::format("{} at ε = {}, level {}: {}. The growth has not spoilt this error yet, but a "
                    "longer run blows up.",
                    series.scheme, brief(eps), study.levels[k], modes[k]));
  }
  return series;
}

Settings settings_of(const KineticStudy& study) {
  const bool time = study.refinement == Refinement::time;
  Settings settings = detail::settings_of(study.setup);
  if (time) settings.back().second = {};  // the steps replace the CFL number
  settings.insert(settings.end(), {{"refine", name_of(study.refinement, refinement_names)},
                                   {"nx", time ? std::vector{study.setup.grid.nx} : study.levels},
                                   {"steps", time ? Value(study.levels) : Value()},
                                   {"eps", study.eps},
                                   {"quantity", name_of(study.quantity, quantity_names)},
                                   {"norm", name_of(study.norm, norm_names)}});
  return settings;
}

}  // namespace

std::vector<ConvergenceResult> converge(const std::vector<Sweep>& sweeps, Executor& executor) {
  std::vector<Job> jobs;
  for (const Sweep& sweep : sweeps) add_jobs(sweep, jobs);
  const std::vector<Record> records = executor.run(jobs);
  const Record* next = records.data();
  std::vector<ConvergenceResult> results;
  for (const auto& [schemes, study] : sweeps) {
    ConvergenceResult result{settings_of(study), {}, velocity_warnings(study.setup)};
    if (study.setup.model.eps_profile)
      result.warnings.emplace_back(
          "ε varies with x here, so each value of ε is a factor on that profile.");
    if (study.quantity == Quantity::stress && study.setup.model.velocity_dimensions == 1) {
      result.warnings.emplace_back("With one velocity dimension the stress is zero.");
    }
    for (const Tableau& scheme : schemes) {
      const CheckResult checked = check(scheme);
      for (std::string& warning : scheme_warnings(checked))
        result.warnings.push_back(std::move(warning));
      for (const double eps : study.eps) {
        result.series.push_back(series_of(checked, study, eps, next, result.warnings));
        next += study.levels.size();
      }
    }
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace detail

ConvergenceResult converge(const std::vector<Tableau>& schemes, const KineticStudy& study,
                           int threads) {
  detail::Executor executor({.threads = threads});
  return detail::converge({{schemes, study}}, executor)[0];
}

}  // namespace imexlab
