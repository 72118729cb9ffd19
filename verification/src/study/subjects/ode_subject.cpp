#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/richardson.hpp"
#include "study/store.hpp"
#include "study/subjects/ode_system.hpp"

namespace imexlab::detail {
namespace {

constexpr double unit_round_off = std::numeric_limits<double>::epsilon();

/// Settled data has run through 12ε in 60 steps, or through a fifth of t_end if that is shorter.
OdeState integrated(const OdeProblem& problem, const Integrator& scheme, const SplitOde& ode,
                    std::vector<double> start, double eps, int steps) {
  OdeState state{0, std::move(start)};
  if (problem.settled && eps > 0)
    advance(scheme, ode, std::min(12 * eps, problem.t_end / 5), 60, state);
  advance(scheme, ode, problem.t_end, steps, state);
  return state;
}

/// Where the stiffness may have multiplied the round-off, a second run from data that differs in
/// its last digits shows how much there is.
Record run_ode(const OdeProblem& problem, const Integrator& scheme, double eps, int steps) {
  OdeSystem system(problem, eps);
  const SplitOde ode = system.terms();
  std::vector<double> start = system.initial();
  Record record;
  try {
    const OdeState end = integrated(problem, scheme, ode, start, eps, steps);
    if (!std::isfinite(norm_of(end.y, Norm::l1)))
      return {.failure = fmt::format("the solution is not finite at t = {:.6g}", end.t)};
    record.fields = {{"y", end.y}, {"amplitude", end.amplitude}, {"start", start}, {"twin", end.y}};
    for (std::size_t i = 0; i < start.size(); ++i) start[i] *= 1 + (1.0 + i % 3) * unit_round_off;
    if (end.amplifies_round_off)
      record.fields["twin"] = integrated(problem, scheme, ode, start, eps, steps).y;
  } catch (const NoConvergence& error) {
    return {{{"no convergence", {}}}, error.what()};
  }
  for (std::size_t k = 0; k < problem.variables.size() && !problem.settled; ++k)
    record.fields[fmt::format("exact/{}", k)] = system.exact(k, problem.t_end);
  return record;
}

/// The equations, which are also the key of a run.
Settings settings_of(const OdeProblem& problem) {
  Settings settings{
      {"problem", problem.name}, {"t_end", problem.t_end}, {"settled", problem.settled}};
  if (const auto& grid = problem.grid) {
    settings.insert(settings.end(), {{"domain", std::vector{grid->from, grid->to}},
                                     {"boundary", grid->periodic ? "periodic" : "fixed"},
                                     {"nx", std::vector{grid->nodes}}});
  }
  for (const auto& [name, text] : problem.constants)
    settings.emplace_back("constants." + name, text);
  for (const OdeProblem::Variable& v : problem.variables) {
    for (const auto& [key, text] : {std::pair{".initial", &v.initial},
                                    {".explicit", &v.explicit_rate},
                                    {".implicit", &v.implicit_rate},
                                    {".exact", &v.exact}}) {
      if (!text->empty()) settings.emplace_back(v.name + key, *text);
    }
  }
  return settings;
}

std::string key_of(const Settings& settings) {
  std::string key;
  for (const auto& [name, value] : settings) {
    key += "; " + name + " ";
    std::visit(
        [&key]<class T>(const T& x) {
          if constexpr (!std::is_same_v<T, std::monostate>) key += fmt::format("{}", x);
        },
        value);
  }
  return key;
}

/// An exact solution that does not start at the initial data is a slip in one of the two.
std::vector<std::string> doubts_of(const OdeProblem& problem) {
  std::vector<std::string> warnings = problem.warnings;
  if (problem.eps.size() > 1 && !depends_on_eps(problem))
    warnings.emplace_back("No formula has eps in it, so all its values give the same");
  OdeSystem system(problem, problem.eps.empty() ? 0.01 : problem.eps[0]);
  const std::vector<double> start = system.initial();
  for (std::size_t k = 0; k < problem.variables.size(); ++k) {
    const std::vector<double> exact = system.exact(k, 0);
    for (std::size_t i = 0; i < exact.size(); ++i) {
      const double given = start[i * problem.variables.size() + k];
      if (std::abs(exact[i] - given) <= 1e-12 * (1 + std::abs(given))) continue;
      warnings.push_back(fmt::format("The exact {} is {:g} at t = 0, but its initial value is {:g}",
                                     problem.variables[k].name, exact[i], given));
      break;
    }
  }
  return warnings;
}

class OdeSubject final : public Subject {
 public:
  explicit OdeSubject(const OdeProblem& problem)
      : Subject({.name = {},
                 .state = "state",
                 .levels = "steps",
                 .has_eps = depends_on_eps(problem) || !problem.eps.empty(),
                 .few_values = true,
                 .settings = settings_of(problem),
                 .warnings = doubts_of(problem)}),
        problem_(std::make_shared<OdeProblem>(problem)) {}

  [[nodiscard]] Job job(const Trial& trial) const override {
    const Integrator& scheme = trial.scheme->doubles;
    const double stages =
        scheme.is_multistep() ? 1 : static_cast<double>(scheme.pair.implicit_b.size());
    const double unknowns = (problem_->grid ? problem_->grid->nodes : 1.0) *
                            static_cast<double>(problem_->variables.size());
    require(trial.level <= 100'000'000, "{} steps are above the limit of 1e8", trial.level);
    const double rate =
        at_place(fmt::format("eps = {}", trial.eps), [&] { return stiffest_rate(trial); });
    require(trial.eps > 0 || !std::isnan(rate),
            "eps = 0 is not possible: a rate is not finite there");
    return {fmt::format("ode {}{}; eps {} steps {}", detail::key_of(scheme), key_, trial.eps,
                        trial.level),
            500 * stages * unknowns * trial.level,
            [problem = problem_, scheme, eps = trial.eps, steps = trial.level](const JobContext&) {
              return run_ode(*problem, scheme, eps, steps);
            }};
  }

  [[nodiscard]] TrialSolution solution(const Trial& trial, const Record& record,
                                       Norm norm) const override {
    if (!record.failure.empty()) {
      const bool newton = record.fields.contains("no convergence");
      return {{}, record.failure, newton ? RunFault::no_convergence : RunFault::blow_up};
    }
    const double growth = norm_of(record.fields.at("y"), Norm::max) /
                          std::max(norm_of(record.fields.at("start"), Norm::max), 1.0);
    if (growth > 100 && !growing_mode(trial).cause.empty())
      return {.failure = fmt::format("the solution has grown {}-fold", brief(growth, 2))};
    const std::size_t count = problem_->variables.size();
    TrialSolution result{{observed(record, "state", 0, 1, trial, norm)}};
    result.quantities[0].width = count;
    for (std::size_t k = 0; k < count; ++k) {
      const OdeProblem::Variable& variable = problem_->variables[k];
      result.quantities.push_back(observed(record, variable.name, k, count, trial, norm));
      if (variable.implicit_rate.empty()) result.quantities.back().role = QuantityRole::slow;
    }
    return result;
  }

  [[nodiscard]] GrowingMode growing_mode(const Trial& trial) const override {
    const double z = stiffest_rate(trial) * problem_->t_end / trial.level;
    for (const Interval& interval : trial.scheme->stability.unstable_real_intervals) {
      if (z > interval.from && z < interval.to) {
        return {fmt::format("the stiffest rate puts z = −{} in {}, where |R(z)| > 1", brief(-z),
                            describe(interval))};
      }
    }
    return {};
  }

  [[nodiscard]] std::string remedy(const CheckedScheme& scheme, const Study& study) const override {
    double stiffest = 0;
    bool grows = false;
    for (const double eps : study.eps) {
      stiffest = std::min(stiffest, stiffest_rate({&scheme, eps, 1}));
      for (const int level : study.levels)
        grows = grows || !growing_mode({&scheme, eps, level}).cause.empty();
    }
    const double limit = scheme.stability.real_interval;
    if (!grows || limit <= 0) {
      return "the scheme is stable at the stiffest initial rate, so the steps may be too long for "
             "the explicit or the nonlinear terms";
    }
    return fmt::format("the initial rates are stable with --steps from {:.0f}",
                       std::ceil(-1.1 * stiffest * problem_->t_end / limit));
  }

 private:
  [[nodiscard]] double stiffest_rate(const Trial& trial) const {
    const std::pair key(trial.eps, !trial.scheme->is_imex());
    if (!rates_.contains(key)) {
      const double rate = OdeSystem(*problem_, trial.eps).stiffest_rate(key.second);
      rates_[key] = rate;
    }
    return rates_[key];
  }

  /// Every `stride`-th unknown from `first` on. Each step adds about one rounding error to each.
  [[nodiscard]] Observable observed(const Record& record, const std::string& name,
                                    std::size_t first, std::size_t stride, const Trial& trial,
                                    Norm norm) const {
    const std::size_t count = problem_->variables.size();
    const std::vector<double>& y = record.fields.at("y");
    Observable result{name, {}};
    std::vector<double> amplitude;
    std::vector<double> scatter;
    for (std::size_t i = first; i < y.size(); i += stride) {
      result.values.push_back(y[i]);
      amplitude.push_back(record.fields.at("amplitude")[i]);
      scatter.push_back(record.fields.at("twin")[i] - y[i]);
      const auto exact = record.fields.find(fmt::format("exact/{}", i % count));
      if (exact != record.fields.end() && !exact->second.empty())
        result.exact.push_back(exact->second[i / count]);
    }
    if (result.exact.size() < result.values.size()) result.exact.clear();
    require(result.exact.empty() || std::isfinite(norm_of(result.exact, Norm::l1)),
            "the exact {} is not finite at eps = {}", printable(name), trial.eps);
    result.amplitude = norm_of(amplitude, norm);
    result.noise =
        std::max(2e-15 * std::sqrt(trial.level) * result.amplitude, 10 * norm_of(scatter, norm));
    return result;
  }

  std::shared_ptr<const OdeProblem> problem_;
  std::string key_ = key_of(about.settings);
  mutable std::map<std::pair<double, bool>, double> rates_;  ///< by ε, and by whether F counts
};

}  // namespace

Study ode_study(const OdeProblem& problem) {
  require(problem.t_end > 0, "t_end = {} is not positive", problem.t_end);
  if (const auto& grid = problem.grid) {
    require(grid->nodes >= 3 &&
                static_cast<std::size_t>(grid->nodes) * problem.variables.size() <= 4096,
            "a grid needs at least 3 nodes, and takes 4096 unknowns at most");
  }
  Study study{std::make_shared<OdeSubject>(problem), problem.eps, problem.steps, "state"};
  if (!study.subject->about.has_eps) study.eps = {1};
  if (study.eps.empty()) study.eps = CustomStudy().eps;
  const auto has_exact = [](const OdeProblem::Variable& v) { return !v.exact.empty(); };
  if (!problem.settled && study.subject->about.has_eps &&
      std::none_of(problem.variables.begin(), problem.variables.end(), has_exact)) {
    OdeProblem settled = problem;
    settled.settled = true;
    study.settled = std::make_shared<OdeSubject>(settled);
  }
  return study;
}

}  // namespace imexlab::detail
