// The runs of one scheme, and their errors in each quantity.
#include <algorithm>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/richardson.hpp"
#include "study/screening.hpp"

namespace imexlab::detail {
namespace {

void validate_eps(const std::vector<double>& eps) {
  require(!eps.empty(), "eps: no value is given");
  for (const double value : eps) {
    require(std::isfinite(value) && value >= 0, "eps = {}: the Knudsen number must be 0 or more",
            value);
    require(std::count(eps.begin(), eps.end(), value) == 1, "eps = {} is given twice", value);
  }
}

/// The one with that name, or else with that name in another letter case.
template <class Item>
const Item* named(const std::vector<Item>& items, std::string Item::* name,
                  const std::string& wanted) {
  auto found = std::ranges::find(items, wanted, name);
  if (found == items.end())
    found = std::ranges::find(items, lower(wanted),
                              [&](const Item& item) { return lower(item.*name); });
  return found != items.end() ? &*found : nullptr;
}

LevelSolution level_solution(const TrialSolution& solution, int level,
                             const std::string& quantity) {
  if (!solution.failure.empty()) return {level, nullptr, solution.failure, solution.fault};
  if (const Observable* observed = named(solution.quantities, &Observable::name, quantity))
    return {level, observed, observed->failure, RunFault::growth};
  return {level, nullptr, "the solution has no " + quote(quantity), RunFault::failed_run};
}

/// An ε at which no run has left a solution could not tell that there is an exact one.
void complete_exact_rows(Measured& measured, const std::vector<int>& levels) {
  const auto knows_exact = [](const ErrorSeries& series) { return !series.exact.empty(); };
  if (std::none_of(measured.series.begin(), measured.series.end(), knows_exact)) return;
  for (ErrorSeries& series : measured.series) {
    for (std::size_t k = series.exact.size(); k < levels.size(); ++k) {
      ErrorRow& row = series.exact.emplace_back(series.rows[std::min(k, series.rows.size() - 1)]);
      row.coarse = row.fine = levels[k];
    }
  }
}

void add_remedy(Measurement& measurement, const std::function<std::string()>& find) {
  std::optional<std::string> remedy;
  for (Measured& measured : measurement.quantities) {
    for (ErrorSeries& series : measured.series) {
      for (auto* rows : {&series.rows, &series.exact}) {
        for (ErrorRow& row : *rows) {
          if (row.status != CellStatus::unstable) continue;
          if (!remedy) remedy = find();
          row.remedy = *remedy;
        }
      }
    }
  }
}

using RunsByEps = std::vector<std::vector<Later<const Record&>>>;

Measurement measured_from(const Study& study, const CheckedScheme* scheme, const RunsByEps& runs) {
  const Subject& subject = *study.subject;
  Measurement result{subject.about.name.value_or(""), subject.about.name.value_or("")};
  if (scheme != nullptr) {
    const std::string& name = scheme->checked.tableau.name;
    result = {scheme->label, name.empty() ? scheme->label : name, scheme->checked.order.value};
  }
  std::vector<std::vector<TrialSolution>> solutions(runs.size());
  for (std::size_t e = 0; e < runs.size(); ++e) {
    for (std::size_t k = 0; k < study.levels.size(); ++k) {
      solutions[e].push_back(
          subject.solution({scheme, study.eps[e], study.levels[k]}, runs[e][k](), study.norm));
    }
    screen(solutions[e], subject.about, study.levels[1] / study.levels[0]);
    // A function whose solutions cannot be compared at all is bad input.
    const auto both_fit = [](const TrialSolution& x, const TrialSolution& y) {
      return x.fault != RunFault::failed_run && y.fault != RunFault::failed_run;
    };
    const bool is_bad_input =
        subject.about.free_lengths &&
        std::ranges::adjacent_find(solutions[e], both_fit) == solutions[e].end();
    for (std::size_t k = 0; k < study.levels.size(); ++k) {
      const TrialSolution& solution = solutions[e][k];
      if (!solution.failure.empty() && solution.fault == RunFault::failed_run) {
        result.failed_runs.push_back(
            fmt::format("{}, {}: {}", subject.about.place(result.scheme, study.eps[e]),
                        subject.about.level_text(study.levels[k]), solution.failure));
        require(!is_bad_input, "{}", result.failed_runs.back());
      }
      for (const std::string& note : solution.notes) {
        if (std::count(result.notes.begin(), result.notes.end(), note) == 0)
          result.notes.push_back(note);
      }
      if (!result.quantities.empty()) continue;
      for (const Observable& q : solution.quantities) result.quantities.push_back({q.name, q.role});
    }
  }
  if (result.quantities.empty()) {  // no run has left a solution
    result.quantities.push_back({study.quantity});
    if (study.quantity != subject.about.state) result.quantities.push_back({subject.about.state});
  }
  const bool keeps_layer =
      scheme != nullptr && subject.about.layer == LayerSize::any && scheme->keeps_layer();
  for (std::size_t e = 0; e < runs.size(); ++e) {
    const RichardsonRules rules{
        study.norm,
        highest_order(subject.about, result.order),
        subject.about.few_values,
        scheme != nullptr,
        [&](int level) { return subject.growing_mode({scheme, study.eps[e], level}).cause; },
        keeps_layer,
        [&](int level) { return subject.about.level_text(level); }};
    for (Measured& measured : result.quantities) {
      std::vector<LevelSolution> levels;
      for (std::size_t k = 0; k < study.levels.size(); ++k)
        levels.push_back(level_solution(solutions[e][k], study.levels[k], measured.quantity));
      measured.series.emplace_back(richardson(std::move(levels), rules)).eps = study.eps[e];
    }
  }
  for (Measured& measured : result.quantities) complete_exact_rows(measured, study.levels);
  if (scheme != nullptr) add_remedy(result, [&] { return subject.remedy(*scheme, study); });
  return result;
}

}  // namespace

std::string SubjectTraits::place(const std::string& label, double eps) const {
  return has_eps ? fmt::format("{} at ε = {}", label, brief(eps)) : label;
}

std::string SubjectTraits::level_text(int level) const {
  if (levels == "levels") return fmt::format("level {}", level);
  return fmt::format("{} {}", level, levels == "nx" ? "nodes" : "steps");
}

Settings Study::settings() const {
  Settings all = subject->about.settings;
  all.emplace_back(subject->about.levels, levels);
  if (subject->about.levels == "nx") all.emplace_back("steps", Value());
  all.insert(all.end(), {{"eps", subject->about.has_eps ? Value(eps) : Value()},
                         {"quantity", quantity},
                         {"norm", name_of(norm, norm_names)}});
  return all;
}

std::string ErrorRow::explanation() const {
  return remedy.empty() ? reason : reason + "; " + remedy;
}

const Measured& Measurement::operator[](const std::string& quantity) const {
  if (const Measured* measured = named(quantities, &Measured::quantity, quantity)) return *measured;
  std::vector<std::string> names;
  for (const Measured& measured : quantities) names.push_back(printable(measured.quantity));
  refuse("the quantity {} is not one of {}", quote(quantity), join(names, ", "));
}

Later<Measurement> measure(const Study& study, const CheckedScheme* scheme, Executor& executor) {
  const SubjectTraits& about = study.subject->about;
  validate_levels(study.levels, about.levels);
  validate_eps(study.eps);
  if (scheme != nullptr && about.levels == "steps") {
    require(study.levels[0] > scheme->doubles.starting_steps(),
            "{}: its Runge–Kutta start takes {} steps, so a run needs more than {}",
            printable(scheme->label), scheme->doubles.starting_steps(), study.levels[0]);
  }
  RunsByEps runs;
  for (const double eps : study.eps) {
    runs.emplace_back();
    for (const int level : study.levels) {
      runs.back().push_back(
          executor.submit(at_place(printable(scheme != nullptr ? scheme->label : *about.name),
                                   [&] { return study.subject->job({scheme, eps, level}); })));
    }
  }
  return [study, scheme, runs = std::move(runs)] { return measured_from(study, scheme, runs); };
}

}  // namespace imexlab::detail
