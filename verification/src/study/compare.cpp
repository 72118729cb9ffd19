#include "imexlab/detail/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/schedule.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/diagnosis.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail {
namespace {

constexpr double disequilibrium = 0.05;

// The O(ε) part of a solution is extrapolated from ε = h … 6h, far below these time steps.
constexpr std::array limit_steps{20, 40, 80};
constexpr double limit_h = 1e-5;
constexpr int limit_samples = 6;

/// The study with an ε more for each unstable interval, which puts its two finest runs inside.
KineticStudy probing(KineticStudy study, const CheckResult& scheme) {
  const State s = study.setup.problem.initial(study.setup.problem.x_min);
  const double tau_dt =
      collision_frequency(study.setup.model, s.rho, s.T) * study.setup.t_end / study.levels.back();
  for (const auto [from, to] : scheme.stability().unstable_real_intervals) {
    const double z =
        std::isfinite(from) ? std::sqrt(from * std::min(to, from / 100)) : std::max(-4 * to, 1.0);
    if (std::count(study.eps.begin(), study.eps.end(), tau_dt / z) == 0)
      study.eps.push_back(tau_dt / z);
  }
  std::sort(study.eps.rbegin(), study.eps.rend());
  return study;
}

KineticStudy unprepared(KineticStudy study) {
  study.setup.problem.gradient = {};
  study.setup.problem.disequilibrium = disequilibrium;
  std::vector<double> decades;
  for (const double eps : study.eps) {
    if (decades.empty() || std::abs(std::log10(eps / decades.back())) > 0.99)
      decades.push_back(eps);
  }
  study.eps = decades;
  return study;
}

void add_limit_jobs(const Tableau& scheme, Setup setup, std::vector<Job>& jobs) {
  setup.model.eps_profile = {};
  for (const int steps : limit_steps) {
    for (int k = 1; k <= limit_samples; ++k) {
      jobs.push_back(
          kinetic_job({coefficients(scheme), with_eps(setup, k * limit_h), setup.t_end / steps}));
    }
  }
}

/// The Richardson order of ∂T/∂ε at ε = 0. Moves `records` on.
std::optional<double> limit_order(const Record*& records) {
  std::vector<LevelSolution> solutions;
  for (const int steps : limit_steps) {
    LevelSolution solution{.level = steps, .noise = 1e-14 / limit_h};
    std::vector<std::vector<double>> samples;
    for (int k = 0; k < limit_samples; ++k, ++records) {
      solution.failure += instability(*records);
      if (solution.failure.empty()) samples.push_back(moments_of(*records).T);
    }
    if (solution.failure.empty()) solution.values = extrapolate(samples, limit_h).second;
    solutions.push_back(std::move(solution));
  }
  return richardson(std::move(solutions), Norm::l1).back().order;
}

const ConvergenceRow* first_unstable(const ConvergenceSeries& series) {
  const auto row = std::find_if(series.rows.begin(), series.rows.end(),
                                [](const auto& r) { return r.status == CellStatus::unstable; });
  return row == series.rows.end() ? nullptr : &*row;
}

void summarise(SchemeRanking& ranking, const CheckResult& scheme) {
  ranking.worst_errors.assign(ranking.series[0].rows.size(), 0);
  for (const ConvergenceSeries& series : ranking.series) {
    if (const ConvergenceRow* row = first_unstable(series);
        row != nullptr && ranking.instability.empty()) {
      ranking.instability = fmt::format("ε = {}: {}", brief(series.eps), row->reason);
    }
    if (const auto order = worst_order(series);
        order && *order < ranking.worst_order.value_or(INFINITY)) {
      ranking.worst_order = order;
      ranking.worst_eps = series.eps;
    }
    for (std::size_t k = 0; k < series.rows.size(); ++k) {
      double& worst = ranking.worst_errors[k];
      const ConvergenceRow& row = series.rows[k];
      if (!std::isnan(worst) && row.status != CellStatus::round_off)
        worst = row.error ? std::max(worst, *row.error) : NAN;
    }
  }
  if (ranking.worst_order) ranking.worst_order = std::round(100 * *ranking.worst_order) / 100;
  const auto& intervals = scheme.stability().unstable_real_intervals;
  if (ranking.instability.empty() && !intervals.empty()) {
    ranking.instability =
        "|R(z)| > 1 for z in " + describe(intervals) + ", though too little to show in these runs";
  }
  ranking.stable = ranking.instability.empty();
  for (const ConvergenceSeries& series : ranking.unprepared) {
    ranking.unprepared_stable = ranking.unprepared_stable && first_unstable(series) == nullptr;
    if (const auto order = worst_order(series))
      ranking.unprepared_worst_order =
          std::min(*order, ranking.unprepared_worst_order.value_or(*order));
  }
}

/// Along the straight line, on log–log axes, through the two nearest rows.
std::optional<double> error_at_common_cost(const SchemeRanking& ranking,
                                           const std::vector<int>& levels) {
  const std::vector<double>& errors = ranking.worst_errors;
  const double doublings =
      std::log2(static_cast<double>(common_cost) / std::max(ranking.cost_per_step, 1) / levels[0]);
  const int k =
      std::clamp(static_cast<int>(std::floor(doublings)), 0, static_cast<int>(errors.size()) - 2);
  const double error = errors[k] * std::pow(errors[k + 1] / errors[k], doublings - k);
  return std::isfinite(error) && error > 0 ? std::optional(error) : std::nullopt;
}

}  // namespace

KineticStudy comparison_study() {
  KineticStudy study{
      {"acoustic", acoustic_problem(), {}, {.nx = 16, .nv = 44, .space = Space::fourier}},
      {},
      {100, 200, 400, 800},
      Refinement::time};
  for (int k = 0; k <= 32; ++k) {
    const auto [decade, quarter] = std::div(k + 3, 4);
    study.eps.push_back(std::array{56.0, 32.0, 18.0, 10.0}.at(quarter) /
                        std::pow(10.0, decade + 1));
  }
  return study;
}

std::optional<double> worst_order(const ConvergenceSeries& series) {
  std::optional<double> worst;
  for (const ConvergenceRow& row : series.rows) {
    if (row.order) worst = std::min(*row.order, worst.value_or(*row.order));
  }
  return worst;
}

Comparison compare(const std::vector<Tableau>& schemes, const KineticStudy& study,
                   Executor& executor) {
  validate_levels(study.levels, "steps");
  require(study.levels.size() >= 3, "steps: an order needs at least three levels");
  std::vector<CheckResult> checks;
  std::vector<Sweep> sweeps{{{}, study}};  // the first gives the settings
  std::vector<Job> limit_jobs;
  Setup contact = study.setup;
  contact.problem_name = Setup().problem_name;
  contact.problem = contact_problem();
  for (const Tableau& scheme : schemes) {
    checks.push_back(check(scheme));
    sweeps.push_back({{scheme}, probing(study, checks.back())});
    sweeps.push_back({{scheme}, unprepared(study)});
    for (const Setup& setup : {contact, study.setup}) add_limit_jobs(scheme, setup, limit_jobs);
  }
  const std::vector<ConvergenceResult> results = converge(sweeps, executor);
  const std::vector<Record> limit_records = executor.run(limit_jobs);
  const Record* next = limit_records.data();

  Comparison comparison{results[0].settings, {}, results[0].warnings};
  comparison.settings.insert(comparison.settings.end(),
                             {{"disequilibrium", disequilibrium}, {"common_cost", common_cost}});
  for (std::size_t k = 0; k < schemes.size(); ++k) {
    const ConvergenceResult& prepared = results[2 * k + 1];
    SchemeRanking ranking{.scheme = label_of(schemes[k]),
                          .cost_per_step = transport_evaluations(coefficients(schemes[k])),
                          .series = prepared.series,
                          .unprepared = results[2 * k + 2].series};
    summarise(ranking, checks[k]);
    ranking.error_at_common_cost = error_at_common_cost(ranking, study.levels);
    if (const auto& limit = checks[k].limit) ranking.predicted_limit_order = limit->order;
    ranking.limit_order_on_contact = limit_order(next);
    ranking.limit_order_on_problem = limit_order(next);
    comparison.schemes.push_back(std::move(ranking));
    for (std::string& warning : scheme_warnings(checks[k]))
      comparison.warnings.push_back(std::move(warning));
  }
  const auto rank = [](const SchemeRanking& r) {
    return std::tuple(!r.stable, -r.worst_order.value_or(-INFINITY),
                      r.error_at_common_cost.value_or(INFINITY));
  };
  std::stable_sort(comparison.schemes.begin(), comparison.schemes.end(),
                   [&](const auto& x, const auto& y) { return rank(x) < rank(y); });
  return comparison;
}

}  // namespace imexlab::detail
