#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compare/ranking.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/richardson.hpp"

namespace imexlab::detail::compare {
namespace {

/// The study with an ε more for each unstable interval, which puts its two finest runs inside.
Study probing(Study study, const CheckedScheme* scheme) {
  const double stiff_dt = study.subject->about.stiff_time / study.levels.back();
  if (scheme != nullptr && stiff_dt > 0) {
    for (const auto [from, to] : scheme->stability.unstable_real_intervals) {
      const double z =
          std::isfinite(from) ? std::sqrt(from * std::min(to, from / 100)) : std::max(-4 * to, 1.0);
      if (std::count(study.eps.begin(), study.eps.end(), stiff_dt / z) == 0)
        study.eps.push_back(stiff_dt / z);
    }
  }
  std::sort(study.eps.rbegin(), study.eps.rend());
  return study;
}

/// A flux is O(ε), so its relative error is bounded only if the step ends with an implicit stage,
/// and damps the layer.
std::optional<int> proved_order(const CheckResult& scheme, QuantityRole role,
                                const SubjectTraits& about) {
  const auto& uniform = scheme.uniform_order;
  if (!uniform || !about.has_proof) return std::nullopt;
  const OrdersThroughLayer& through =
      about.varying_rate ? uniform->varying_rate : uniform->constant_rate;
  const auto kind = static_cast<std::size_t>(about.layer);
  const std::optional<int> state =
      std::array<std::optional<int>, 4>{uniform->state, through.chapman_enskog, through.maxwellian,
                                        through.any_data}
          .at(kind);
  if (role == QuantityRole::state || !state) return state;
  if (role == QuantityRole::slow) {
    if (about.layer == LayerSize::settled) return uniform->slow;
    // Each power of ε in the size of the layer gains one order.
    const int gain = static_cast<int>(LayerSize::any) - static_cast<int>(about.layer);
    return std::max(*state, std::min(uniform->slow, through.any_data.value_or(0) + gain));
  }
  const bool undamped = about.layer >= LayerSize::maxwellian && !through.any_data;
  if (!scheme.globally_stiffly_accurate.value_or(false) || uniform->state < 2 || undamped)
    return std::nullopt;
  return std::min(*state, uniform->state - 1);
}

/// Of each level to the one before.
double ratio_of(const Envelope& envelope) { return 1.0 * envelope.levels[1] / envelope.levels[0]; }

/// Along the straight line, on log–log axes, through the two nearest rows.
std::optional<double> error_at_common_cost(const Envelope& envelope, const SchemeRanking& ranking) {
  const double steps =
      1.0 * (common_cost - ranking.to_start.evaluations) / ranking.per_step.evaluations;
  const std::vector<double>& errors = envelope.errors;
  const double refinements = std::log2(steps / envelope.levels[0]) / std::log2(ratio_of(envelope));
  const int k =
      std::clamp(static_cast<int>(std::floor(refinements)), 0, static_cast<int>(errors.size()) - 2);
  const double error = errors[k] * std::pow(errors[k + 1] / errors[k], refinements - k);
  const bool resolved = k + 2 <= static_cast<int>(envelope.resolved);
  return resolved && std::isfinite(error) && error > 0 ? std::optional(error) : std::nullopt;
}

/// A difference of two levels in the ratio r is 1 − r⁻ᵖ times the error of the coarser. Beyond the
/// levels that were run, the error follows the measured order, or the proved one if that is lower.
std::optional<AccuracyCost> steps_for(const Envelope& envelope, double tolerance) {
  double order = envelope.order.value_or(0);
  if (envelope.proved > 0) order = std::min<double>(order, *envelope.proved);
  const double factor =
      envelope.against_exact || order < 0.5 ? 1 : 1 / (1 - std::pow(ratio_of(envelope), -order));
  const auto excess = [&](std::size_t k) { return factor * envelope.errors[k] / tolerance; };
  const std::size_t known = std::max<std::size_t>(envelope.resolved, 1);
  std::size_t reached = known;  // the first level from which all are within the tolerance
  while (reached > 0 && excess(reached - 1) <= 1) --reached;
  AccuracyCost cost{.extrapolated = reached == 0 || reached == known};
  if (!cost.extrapolated) {
    cost.steps = envelope.levels[reached - 1] *
                 std::pow(ratio_of(envelope), std::log(excess(reached - 1)) /
                                                  std::log(excess(reached - 1) / excess(reached)));
  } else if (order >= 0.5) {
    const std::size_t k = reached == 0 ? 0 : known - 1;
    cost.steps = envelope.levels[k] * std::pow(excess(k), 1 / order);
  } else if (reached == 0) {
    cost.steps = envelope.levels[0];  // fewer may do, but nothing says how many
  } else {
    return std::nullopt;
  }
  cost.steps = std::max(std::ceil(cost.steps), 1.0);
  return cost;
}

void find_cost(SchemeRanking& ranking, const Envelope& state, const CheckedScheme* scheme,
               const CompareOptions& options) {
  const double tolerance = options.tolerance;
  if (scheme != nullptr && scheme->weight_defect > tolerance) {
    ranking.no_cost = fmt::format("its weights miss {} by {}, which is more",
                                  scheme->doubles.is_multistep() ? "their conditions" : "1",
                                  brief(scheme->weight_defect, 2));
  } else if (state.round_off > tolerance) {
    ranking.no_cost = fmt::format("its round-off reaches {}", brief(state.round_off, 2));
  } else if (state.unbounded) {
    ranking.no_cost = "its error does not fall at every ε";
  } else if (const auto needed = steps_for(state, tolerance)) {
    ranking.cost = ranking.cost_of(needed->steps, options.solve_weight);
    ranking.cost->extrapolated = needed->extrapolated;
  } else {
    ranking.no_cost = "its largest error over ε shows no order of 0.5 or more";
  }
}

std::string instability_of(const Measurement& measurement, const Study& study,
                           const CheckedScheme* scheme) {
  const SubjectTraits& about = study.subject->about;
  for (const std::string& quantity : {study.quantity, about.state}) {
    if (std::string why = first_instability(measurement[quantity], about); !why.empty()) return why;
  }
  if (scheme == nullptr || !about.has_eps ||
      (!scheme->checked.tableau.implicit_part && !scheme->is_imex()))
    return "";
  const auto& intervals = scheme->stability.unstable_real_intervals;
  if (intervals.empty()) return "";
  return "|R(z)| > 1 for z in " + describe(intervals) + ", though too little to show in these runs";
}

void add_local_figures(SchemeRanking& ranking, const std::string& quantity) {
  Measured measured = ranking.measurement[quantity];
  for (ErrorSeries& series : measured.series) {
    series.exact.clear();
    if (const auto order = worst_order({series});
        order && *order < ranking.worst_order.value_or(INFINITY)) {
      ranking.worst_order = order;
      ranking.worst_eps = series.eps;
    }
  }
  if (ranking.worst_order) ranking.worst_order = std::round(100 * *ranking.worst_order) / 100;
  ranking.error_at_common_cost = error_at_common_cost(envelope_of(measured, INFINITY), ranking);
}

}  // namespace

std::vector<double> eps_sweep(double largest, double least) {
  std::vector<double> eps;
  for (int decade = -3; decade <= 20; ++decade) {
    for (const double digits : {56.0, 32.0, 18.0, 10.0}) {
      const double value = digits / std::pow(10.0, decade + 1);
      if (value <= largest * (1 + 1e-9) && value >= least * (1 - 1e-9)) eps.push_back(value);
    }
  }
  return eps;
}

std::vector<Envelope> envelopes_of(const Measurement& measurement, const SubjectTraits& about,
                                   const CheckedScheme* scheme) {
  std::vector<Envelope> envelopes;
  for (const Measured& measured : measurement.quantities) {
    envelopes.push_back(envelope_of(measured, highest_order(about, measurement.order)));
    if (scheme == nullptr || !about.has_eps) continue;
    envelopes.back().proved = proved_order(scheme->checked, measured.role, about);
    // Two levels that both keep the layer agree with each other, and not with the solution.
    if (about.layer == LayerSize::any && scheme->keeps_layer() &&
        measured.role == QuantityRole::state) {
      envelopes.back().unbounded = true;
      envelopes.back().order.reset();
    }
  }
  return envelopes;
}

std::string first_instability(const Measured& measured, const SubjectTraits& about) {
  for (const ErrorSeries& series : measured.series) {
    for (const ErrorRow& row : series.rows) {
      if (row.status != CellStatus::unstable) continue;
      return (about.has_eps ? fmt::format("ε = {}: ", brief(series.eps)) : "") + row.explanation();
    }
  }
  return "";
}

Later<SchemeRanking> assess(const Study& study, const CheckedScheme* scheme,
                            const CompareOptions& options, Executor& executor) {
  validate_levels(study.levels, study.subject->about.levels);
  require(study.levels.size() >= 3, "{}: an order needs at least three levels",
          study.subject->about.levels);
  require(options.tolerance > 0 && std::isfinite(options.tolerance),
          "the tolerance {} is not positive", options.tolerance);
  Study probed = probing(study, scheme);
  const Later<Measurement> given = measure(probed, scheme, executor);
  Later<Measurement> settled;
  if (options.may_settle && study.settled && scheme != nullptr &&
      proved_order(scheme->checked, QuantityRole::state, study.settled->about) >= 4) {
    probed.subject = study.settled;
    settled = measure(probed, scheme, executor);
  }
  return [=] {
    const SubjectTraits& about = study.subject->about;
    SchemeRanking ranking{.measurement = given()};
    if (scheme != nullptr) {
      ranking.per_step = work_per_step(scheme->doubles);
      ranking.to_start = work_to_start(scheme->doubles);
    }
    ranking.instability = instability_of(ranking.measurement, study, scheme);
    ranking.stable = ranking.instability.empty();
    ranking.envelopes = envelopes_of(ranking.measurement, about, scheme);
    // Prepared data leaves order 3 or more. A larger layer is part of the problem, for all schemes.
    ranking.from_settled_data = settled && ranking.envelope(about.state).order.value_or(3) > 2.5;
    if (ranking.from_settled_data)
      ranking.envelopes = envelopes_of(settled(), study.settled->about, scheme);
    add_local_figures(ranking, study.quantity);
    if (ranking.stable) find_cost(ranking, ranking.envelope(about.state), scheme, options);
    return ranking;
  };
}

Comparison ranked(std::vector<SchemeRanking> rankings, const std::vector<CheckedScheme>& schemes,
                  const Study& study, const CompareOptions& options) {
  const SubjectTraits& about = study.subject->about;
  Comparison comparison{about,   study.settings(),    study.quantity,
                        options, std::move(rankings), about.warnings};
  comparison.settings.insert(comparison.settings.end(), {{"tolerance", options.tolerance},
                                                         {"solve_weight", options.solve_weight},
                                                         {"common_cost", common_cost}});
  const auto warn = [&](const std::vector<std::string>& more) {
    comparison.warnings.insert(comparison.warnings.end(), more.begin(), more.end());
  };
  for (const CheckedScheme& scheme : schemes) warn(scheme.warnings());
  for (const SchemeRanking& ranking : comparison.schemes) warn(ranking.measurement.notes);
  const auto falls_short = [&](const SchemeRanking& r) {
    const Envelope& state = r.envelope(about.state);
    return r.stable && state.order && state.proved && *state.order < *state.proved - 0.7;
  };
  if (about.layer == LayerSize::settled && std::ranges::any_of(comparison.schemes, falls_short)) {
    warn(
        {"An order lies well below the proved one, which assumes data with no initial layer. This "
         "data may have one, or what settling leaves of a large one. `check` gives the order from "
         "any data."});
  }

  const auto rank = [&](const SchemeRanking& r) {
    const double finest = r.envelope(about.state).errors.back();
    return std::tuple(!r.stable, r.cost ? r.cost->total : INFINITY,
                      std::isnan(finest) ? INFINITY : finest);
  };
  std::stable_sort(comparison.schemes.begin(), comparison.schemes.end(),
                   [&](const auto& x, const auto& y) { return rank(x) < rank(y); });
  return comparison;
}

Comparison compare(const std::vector<Tableau>& tableaux, const Study& study, Executor& executor,
                   const CompareOptions& options) {
  const std::vector<CheckedScheme> schemes(tableaux.begin(), tableaux.end());
  std::vector<Later<SchemeRanking>> pending;
  for (const CheckedScheme& scheme : schemes)
    pending.push_back(assess(study, &scheme, options, executor));
  if (study.subject->about.name) pending.push_back(assess(study, nullptr, options, executor));
  std::vector<SchemeRanking> rankings;
  for (const auto& ranking : pending) rankings.push_back(ranking());
  return ranked(std::move(rankings), schemes, study, options);
}

AccuracyCost SchemeRanking::cost_of(double steps, double solve_weight) const {
  const double evaluations = steps * per_step.evaluations + to_start.evaluations;
  const double solves = steps * per_step.solves + to_start.solves;
  return {steps, evaluations, solves, evaluations + solve_weight * solves};
}

const Envelope& SchemeRanking::envelope(const std::string& quantity) const {
  for (const Envelope& one : envelopes) {
    if (one.quantity == quantity) return one;
  }
  refuse("{} has no quantity {}", printable(measurement.scheme), quote(quantity));
}

std::vector<std::string> Comparison::shortfalls(const std::string& of, double order) const {
  std::vector<std::string> lines;
  for (const SchemeRanking& ranking : schemes) {
    const std::string& label = ranking.measurement.scheme;
    if (!ranking.stable) {
      if (ranking.measurement.failed_runs.empty())
        lines.push_back(fmt::format("{} is unstable: {}", label, ranking.instability));
    } else if (const Envelope& envelope = ranking.envelope(of); envelope.unbounded) {
      lines.push_back(fmt::format("{} has no uniform order in {}", label, of));
    } else if (!envelope.order) {
      lines.push_back(fmt::format("{} shows no uniform order in {} on these levels", label, of));
    } else if (*envelope.order < order) {
      lines.push_back(fmt::format("{} has uniform order {:.3f} in {}, below {}", label,
                                  *envelope.order, of, order));
    }
  }
  return lines;
}

}  // namespace imexlab::detail::compare
