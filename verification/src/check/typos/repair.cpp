#include "check/typos/repair.hpp"

#include <set>

#include "conditions/algebra/least_squares.hpp"
#include "conditions/algebra/newton.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_repairs = 8;
constexpr std::size_t most_drafts = 60;

/// A repair that is this many powers of ten less likely than the first is not worth showing.
constexpr double score_range = 6;

/// The conditions, each divided by the length of its gradient, as functions of the free values.
struct Linearisation {
  Vector<double> weights;
  Vector<double> reaches;  ///< of the rounding
  Matrix<double> inverse;  ///< the pseudo-inverse of the Jacobian
};

Linearisation linearise(const Methods<Real>& methods, const Conditions& conditions,
                        const Edit& edit, const Suspicion& on) {
  ConditionValues<double> rough(on.system, methods_as<double>(methods));
  Linearisation result;
  Matrix<double> columns(edit.free.size());
  for (const Condition& condition : conditions) {
    const Vector<double> gradient = rough.gradient(condition, on.layout);
    const double weight = 1 / std::max(std::sqrt(dot(gradient, gradient)), 1e-100);
    result.weights.push_back(weight);
    result.reaches.push_back(weight * reach(gradient, on.precision.tight));
    for (std::size_t k = 0; k < columns.size(); ++k)
      columns[k].push_back(weight * slope(gradient, edit.free[k], on.layout));
  }
  result.inverse = pseudo_inverse(columns);
  return result;
}

/// Returns the largest weighted residual that is left.
double refine(ConditionValues<Real>& weights, const Conditions& conditions, const Edit& edit,
              Linearisation& linear, const Suspicion& on) {
  const auto residuals = [&](int iteration) {
    if (iteration < 3) linear = linearise(weights.methods(), conditions, edit, on);
    return hadamard(doubles(weights.residuals(conditions)), linear.weights);
  };
  const auto correct = [&](const Vector<double>& r) {
    const Vector<double> step = linear.inverse * r;
    for (std::size_t k = 0; k < step.size(); ++k) {
      const Real value = weights.get(edit.free[k][0]) - step[k];
      for (const Entry& entry : edit.free[k]) weights.set(entry, value);
    }
  };
  return refine_values(residuals, correct, cancellation, 2, edit.free.empty() ? 0 : 24);
}

/// Recovers a fitted value exactly, square roots included. Each residual is taken as affine in the
/// value, with the root r(0)/(r(0) − r(1)); returns the first exact root that equals `near`.
std::optional<Number> exact_root(const Suspicion& on, const Attempt& attempt, const Group& group,
                                 const Real& near) {
  ConditionValues<Number> weights(on.system, methods_of<Number>(on.tableau));
  for (const auto& [to, from] : attempt.edit.moves) weights.set(to, at(on.tableau, from).value);
  const Claims& claims = attempt.claims;
  const Conditions conditions =
      on.conditions({std::min(claims.order, 4), std::min(claims.embedded_order, 4), claims.nodes});
  const auto at_value = [&](const Number& value) {
    for (const Entry& entry : group) weights.set(entry, value);
    return weights.residuals(conditions);
  };
  const Vector<Number> at_0 = at_value(0);
  const Vector<Number> at_1 = at_value(1);
  for (std::size_t k = 0; k < at_0.size(); ++k) {
    if (at_0[k] == at_1[k]) continue;
    Number root = at_0[k] / (at_0[k] - at_1[k]);
    if (root.is_exact() && abs(to_real(root) - near) < 1e-90) return root;
  }
  return std::nullopt;
}

/// Where no order is claimed, each further condition that an edit happens to meet speaks for it.
double evidence_of_order(ConditionSystem& system, int order) {
  return 2.0 * order + std::min(system.evidence(order), 8);
}

/// A penalty for assuming the same typo in several stages. There is none if the entry names a
/// constant or is long enough to have been pasted, since one mistake then explains all copies.
double cost_of_repetition(const Group& group, const Coefficient& written) {
  const auto stage = [](const Entry& e) { return e.kind == Entry::Kind::A ? e.column : e.row; };
  const bool one_stage =
      std::ranges::all_of(group, [&](auto& e) { return stage(e) == stage(group[0]); });
  const bool typed = written.written.size() < 8 && std::ranges::none_of(written.written, is_letter);
  return typed && !one_stage ? 1.2 : 0;
}

bool same_changes(const Repair& x, const Repair& y) {
  return std::equal(x.changes.begin(), x.changes.end(), y.changes.begin(), y.changes.end(),
                    [](const Change& a, const Change& b) {
                      const double difference = (a.value.value - b.value.value).value();
                      return same_place(a.entry, b.entry) && std::abs(difference) < 1e-4;
                    });
}

}  // namespace

Claims Suspicion::tractable(Claims claims) const {
  for (int order = std::max(claims.order, claims.embedded_order);
       order > 1 && !is_tractable(conditions(claims).size(), layout);) {
    claims.order = std::min(claims.order, --order);
    claims.embedded_order = std::min(claims.embedded_order, order);
  }
  return claims;
}

double slope(const Vector<double>& gradient, const Group& group, const Layout& layout) {
  double sum = 0;
  for (const Entry& entry : group) sum += gradient[layout.index(entry)];
  return sum;
}

Tableau Repair::applied_to(Tableau tableau) const {
  for (const Change& change : changes) at(tableau, change.entry) = change.value;
  return tableau;
}

double Repair::largest_move(const Tableau& tableau) const {
  Vector<double> moves;
  for (const Change& change : changes)
    moves.push_back((change.value.value - at(tableau, change.entry).value).value());
  return max_norm(moves);
}

std::size_t Repair::constraints(const Suspicion& on) const {
  ConditionValues<double> before(on.system, on.doubles);
  std::set<Vector<float>> distinct;
  for (const Condition& condition : on.conditions(attempt.claims)) {
    if (distinct.size() > 10) break;
    const Vector<double> gradient = before.gradient(condition, on.layout);
    Vector<float> line;
    for (const Group& group : attempt.edit.free)
      line.push_back(static_cast<float>(slope(gradient, group, on.layout)));
    if (max_norm(line) < 1e-9) continue;
    line.push_back(static_cast<float>(std::round(1e12 * before.residual(condition))));
    distinct.insert(std::move(line));
  }
  return distinct.size();
}

bool Repair::is_corroborated() const {
  return std::all_of(changes.begin(), changes.end(), [](const Change& change) {
    return change.basis != Suggestion::Basis::fitted && change.chance < 0.1;
  });
}

/// A repair with the likeliest values, and the same with the fitted ones to fall back on.
struct Repairer::Draft {
  Repair likeliest, fitted;
};

std::optional<Repairer::Draft> Repairer::draft(const Attempt& attempt) {
  const Edit& edit = attempt.edit;
  Repair repair{{}, attempt, edit.cost};
  ConditionValues<Real> weights(on_.system, on_.reals);
  for (const auto& [to, from] : edit.moves) {
    weights.set(to, from.in(on_.reals[from.part]));
    repair.changes.push_back({to, at(on_.tableau, from)});
  }
  for (std::size_t k = 0; k < edit.free.size(); ++k) {
    for (const Entry& entry : edit.free[k]) weights.set(entry, attempt.values[k]);
  }
  const Conditions conditions = on_.conditions(attempt.claims);
  Linearisation linear;
  const double left = refine(weights, conditions, edit, linear, on_);
  if (!std::isfinite(left)) return std::nullopt;
  const double noise = left > 0 && on_.precision.scale > 0
                           ? 0.5 * std::pow(10.0, -on_.precision.digits)
                           : std::max(on_.precision.scale, 1e-16);
  repair.score += 1.5 * std::log10(std::max(left, noise));
  repair.score -= on_.system.habits(methods_as<double>(weights.methods()));
  if (!on_.tableau.order) repair.score -= evidence_of_order(on_.system, attempt.claims.order);
  if (!on_.tableau.embedded_order)
    repair.score -= evidence_of_order(on_.system, attempt.claims.embedded_order);

  Draft result{repair, repair};
  for (std::size_t k = 0; k < edit.free.size(); ++k) {
    const Entry& first = edit.free[k][0];
    const Coefficient& written = at(on_.tableau, first);
    const Vector<double> ones(conditions.size(), 1);
    const double sensitivity = reach(linear.inverse[k], ones);
    if (sensitivity == 0 || abs(weights.get(first)) > max_coefficient) return std::nullopt;
    Fit fit{weights.get(first), sensitivity * std::max(3 * left, 1e-120)};
    fit.loose = fit.close + 2 * reach(linear.inverse[k], linear.reaches) +
                on_.options.tolerance.value_or(0);
    if (abs(fit.value - to_real(written.value)) <= fit.close) continue;
    std::vector<Suggestion> options = suggest_(written, fit);
    if (left == 0 && options.back().value.written.size() > 100) {
      if (const auto root = exact_root(on_, attempt, edit.free[k], fit.value))
        options.back().value = *root;
    }
    for (const auto& [target, option] :
         {std::pair{&result.likeliest, &options.front()}, {&result.fitted, &options.back()}}) {
      target->score += cost_of_repetition(edit.free[k], written) + option->cost +
                       0.002 * static_cast<double>(option->value.written.size());
      for (const Entry& entry : edit.free[k])
        target->changes.push_back({entry, option->value, option->basis, option->chance});
    }
  }
  for (Repair* version : {&result.likeliest, &result.fitted}) {
    std::sort(version->changes.begin(), version->changes.end(),
              [&](const Change& x, const Change& y) {
                return on_.layout.index(x.entry) < on_.layout.index(y.entry);
              });
  }
  // A rearrangement that changes one entry is a single edit in disguise.
  if (result.likeliest.changes.size() < (edit.moves.empty() ? 1U : 2U)) return std::nullopt;
  return result;
}

/// The mended tableau is judged as `check` would judge it.
bool Repairer::verify(Repair& repair) const {
  const Tableau mended = repair.applied_to(on_.tableau);
  const Claims& claims = repair.attempt.claims;
  const Assessment found = assess(on_.system, mended, criterion_for(mended, on_.options));
  const auto estimates_nothing = [](const Tableau& tableau) {
    return std::ranges::all_of(methods_of<double>(tableau), [](Method<double> method) {
      if (method.b_embedded.empty()) return true;
      add_scaled(method.b_embedded, -1.0, method.b);
      return max_norm(method.b_embedded) < 1e-6;
    });
  };
  if (estimates_nothing(mended) && !estimates_nothing(on_.tableau)) return false;
  if (!mended.is_runge_kutta() && !on_.system.converges(methods_of<Real>(mended), 1e-4))
    return false;
  repair.order = found.order.value;
  repair.embedded_order = found.embedded ? found.embedded->value : 0;
  return repair.order >= claims.order && repair.embedded_order >= claims.embedded_order &&
         (!claims.nodes || found.node_mismatches.empty());
}

void Repairer::add(std::vector<Repair>& repairs, std::vector<Attempt> attempts) {
  const auto rank = [](const Attempt& a) {
    return std::tuple(-a.claims.order, -a.claims.embedded_order, std::max(a.leftover, 1e-3),
                      a.edit.cost);
  };
  std::stable_sort(attempts.begin(), attempts.end(),
                   [&](const Attempt& x, const Attempt& y) { return rank(x) < rank(y); });
  std::vector<Draft> drafts;
  double work = 0;
  for (const Attempt& attempt : attempts) {
    work += on_.system.vectors(attempt.claims.order) * on_.layout.size();
    if (drafts.size() == most_drafts || (work > 5e5 && drafts.size() >= 3)) break;
    if (auto found = draft(attempt)) drafts.push_back(std::move(*found));
  }
  std::stable_sort(drafts.begin(), drafts.end(), [](const Draft& x, const Draft& y) {
    return x.likeliest.score < y.likeliest.score;
  });
  const auto is_wanted = [&](const Repair& repair) {
    if (repairs.empty()) return true;
    return repair.score < repairs[0].score + score_range &&
           (repairs.size() < most_repairs || repair.score < repairs.back().score) &&
           std::none_of(
               repairs.begin(), repairs.end(),
               [&](const Repair& other) {
                 return other.score <= repair.score && same_changes(other, repair);
               });
  };
  for (Draft& found : drafts) {
    for (Repair* repair : {&found.likeliest, &found.fitted}) {
      if (!is_wanted(*repair)) break;
      if (!verify(*repair)) continue;
      std::erase_if(repairs, [&](const Repair& other) { return same_changes(other, *repair); });
      const auto later = std::find_if(repairs.begin(), repairs.end(), [&](const Repair& other) {
        return other.score > repair->score;
      });
      repairs.insert(later, std::move(*repair));
      while (repairs.size() > most_repairs || repairs.back().score > repairs[0].score + score_range)
        repairs.pop_back();
      break;
    }
  }
}

}  // namespace imexlab::detail
