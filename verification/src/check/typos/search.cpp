// Each edit is fitted to the conditions by Gauss–Newton in double precision: first to a handful of
// them, which disposes of most edits, and then order by order.
#include <map>

#include "check/typos/typos.hpp"
#include "conditions/algebra/least_squares.hpp"
#include "conditions/algebra/newton.hpp"

namespace imexlab::detail {
namespace {

/// Multiplications that the single edits may take, and as many again for the pairs. They are
/// counted rather than timed, so that the result does not depend on the machine.
constexpr double most_work = 1.2e9;

/// Conditions, each with the size of a residual that may pass.
struct Sieve {
  Conditions conditions{};
  Vector<double> scales{};
};

class Screening {
 public:
  /// Edits must meet `target`. Orders that the tableau does not claim are followed further.
  Screening(const Suspicion& on, const Claims& target) : on_(on), target_(on.tractable(target)) {
    choose_first_sieve();
  }

  std::vector<Attempt> run(const std::vector<Edit>& edits) {
    std::vector<Attempt> attempts;
    for (const Edit& edit : edits) {
      if (is_exhausted()) break;
      if (auto attempt = screen(edit)) attempts.push_back(std::move(*attempt));
    }
    return attempts;
  }

  /// Two of the edits at once. Those that explain most of the residuals to first order come first,
  /// since the work may run out.
  std::vector<Attempt> run_pairs(const std::vector<Edit>& singles) {
    work_ = 0;
    if (singles.size() > 1500) return {};
    std::vector<Attempt> attempts;
    for (const auto& [left, k, l] : ranked_pairs(singles)) {
      if (is_exhausted() || attempts.size() == 400) break;
      const auto edit = both(singles[k], singles[l]);
      if (auto attempt = edit ? screen(*edit) : std::nullopt)
        attempts.push_back(std::move(*attempt));
    }
    return attempts;
  }

  [[nodiscard]] bool is_exhausted() const { return work_ > most_work; }

 private:
  double scale_of(const Condition& condition) {
    const auto [place, fresh] =
        scales_.try_emplace({condition.on, condition.part, condition.index});
    if (!fresh) return place->second;
    const Vector<double> gradient = written_.gradient(condition, on_.layout);
    const double allowed =
        on_.options.strict ? 0
                           : (on_.options.tolerance ? *on_.options.tolerance / condition.size_of(1)
                                                    : reach(gradient, on_.precision.farthest));
    return place->second = 3 * allowed + 1e-13 * std::max(max_norm(gradient), 1e-20);
  }

  const Sieve& sieve_for(int order, int embedded_order) {
    const auto [place, fresh] = sieves_.try_emplace({order, embedded_order});
    if (!fresh) return place->second;
    Sieve& sieve = place->second;
    sieve.conditions = on_.conditions({order, embedded_order, true});
    for (const Condition& condition : sieve.conditions) {
      // Beyond the target, a high order's small error terms must not pass for rounding.
      const int wanted = condition.on == Entry::Kind::b ? target_.order : target_.embedded_order;
      const bool beyond = condition.order > wanted;
      const double cap =
          std::max({1e-6, 1e3 * on_.precision.scale, on_.options.tolerance.value_or(0)}) /
          condition.density;
      sieve.scales.push_back(std::min(scale_of(condition), beyond ? cap : INFINITY));
    }
    return sieve;
  }

  /// The first conditions that fail, and the first few that hold.
  void choose_first_sieve() {
    int failing = 0;
    int holding = 0;
    for (const Condition& c : on_.conditions(target_)) {
      if (failing == 8) break;
      const bool fails = std::abs(written_.residual(c)) > 1e-15 &&
                         std::abs(written_.residual(c)) > scale_of(c) / 3;
      if (fails && c.on == Entry::Kind::c) contradicted_.push_back(c);
      if (fails && failing == 0 && c.on != Entry::Kind::c) first_failure_ = c.order;
      if (!fails && (c.on == Entry::Kind::c || holding == 4)) continue;
      ++(fails ? failing : holding);
      first_.conditions.insert(fails ? first_.conditions.begin() : first_.conditions.end(), c);
    }
    for (const Condition& c : first_.conditions) first_.scales.push_back(scale_of(c));
  }

  void place(const Group& group, double value) {
    for (const Entry& entry : group) weights_.set(entry, value);
  }

  /// Whether values are found with which all conditions pass.
  bool fit(Attempt& attempt, const Sieve& sieve) {
    const auto residuals = [&](const Vector<double>& x) {
      for (std::size_t k = 0; k < x.size(); ++k) place(attempt.edit.free[k], x[k]);
      work_ += (static_cast<double>(sieve.conditions.size()) + first_failure_ * 3) *
               (std::pow(on_.layout.stages(), 2) + 100) * on_.system.products;
      return weights_.residuals(sieve.conditions);
    };
    Vector<double> x = attempt.values;
    const double left = fit_values(x, residuals, sieve.scales);
    if (!(left <= 1)) return false;
    attempt.values = x;
    attempt.leftover = left;
    return true;
  }

  [[nodiscard]] bool touches_every_contradicted_row(const Edit& edit) const {
    return std::all_of(contradicted_.begin(), contradicted_.end(), [&](const Condition& node) {
      const auto in_row = [&](const Entry& e) {
        // In another class, a node may depend on any row.
        return !on_.tableau.is_runge_kutta() ||
               (e.part == node.part && e.row == node.index &&
                (e.kind == Entry::Kind::A || e.kind == Entry::Kind::c));
      };
      return std::any_of(edit.moves.begin(), edit.moves.end(),
                         [&](const auto& move) { return in_row(move.first); }) ||
             std::any_of(edit.free.begin(), edit.free.end(),
                         [&](const Group& g) { return std::any_of(g.begin(), g.end(), in_row); });
    });
  }

  bool passes_sieves(Attempt& attempt) {
    const Vector<double> start = attempt.values;
    if (!fit(attempt, first_)) return false;
    const int top = std::max(target_.order, target_.embedded_order);
    for (int order = std::min(first_failure_ + 1, top); order <= top; ++order) {
      const Sieve& sieve =
          sieve_for(std::min(order, target_.order), std::min(order, target_.embedded_order));
      if (fit(attempt, sieve)) continue;
      // The fit to the lower orders may have found the wrong root, so retry from the start.
      if (std::exchange(attempt.values, start) == start || !fit(attempt, sieve)) return false;
    }
    return true;
  }

  void climb(Attempt& attempt, int Claims::* order, int highest) {
    for (Claims next = attempt.claims; ++(next.*order) <= highest; attempt.claims = next) {
      if (on_.tractable(next).*order != next.*order ||
          !fit(attempt, sieve_for(next.order, next.embedded_order)))
        return;
    }
  }

  std::optional<Attempt> screen(const Edit& edit) {
    if (!touches_every_contradicted_row(edit)) return std::nullopt;
    Attempt attempt{edit, {}, target_};
    for (const Group& group : edit.free) attempt.values.push_back(written_.get(group[0]));
    for (const auto& [to, from] : edit.moves) weights_.set(to, written_.get(from));
    const bool passes = passes_sieves(attempt);
    if (passes && !on_.system.weights_only) {
      if (!on_.tableau.order) climb(attempt, &Claims::order, on_.system.highest);
      if (!on_.tableau.embedded_order && target_.embedded_order > 0)
        climb(attempt, &Claims::embedded_order, attempt.claims.order + 1);
    }
    for (const auto& [to, from] : edit.moves) weights_.set(to, written_.get(to));
    for (const Group& group : edit.free) place(group, written_.get(group[0]));
    return passes ? std::optional(std::move(attempt)) : std::nullopt;
  }

  /// (what is left of the residuals, first edit, second edit)
  std::vector<std::tuple<double, int, int>> ranked_pairs(const std::vector<Edit>& singles) {
    const int order = first_failure_ + 2;
    Vector<double> r;
    Matrix<double> columns(singles.size());
    for (const Condition& condition :
         sieve_for(std::min(order, target_.order), std::min(order, target_.embedded_order))
             .conditions) {
      const Vector<double> gradient = written_.gradient(condition, on_.layout);
      const double length = std::max(std::sqrt(dot(gradient, gradient)), 1e-100);
      r.push_back(written_.residual(condition) / length);
      for (std::size_t k = 0; k < singles.size(); ++k)
        columns[k].push_back(slope(gradient, singles[k].free[0], on_.layout) / length);
    }
    return pairs_by_leftover(columns, r);
  }

  const Suspicion& on_;
  Claims target_;
  ConditionValues<double> written_{on_.system, on_.doubles};
  ConditionValues<double> weights_{on_.system, on_.doubles};
  std::map<std::tuple<Entry::Kind, int, int>, double> scales_;
  std::map<std::pair<int, int>, Sieve> sieves_;
  Sieve first_;
  Conditions contradicted_;
  int first_failure_ = 1;
  double work_ = 0;
};

/// Every node that contradicts its row.
Edit node_edit(const Assessment& found) {
  Edit edit{.cost = 1.5};
  for (const Condition& node : found.contradicted) {
    edit.free.push_back({{node.part, node.on, node.index}});
    edit.cost -= 0.5;  // a column of nodes tends to be wrong as a whole
  }
  return edit;
}

}  // namespace

Search mend_faults(const Suspicion& on, const Assessment& found) {
  const Tableau& tableau = on.tableau;
  // An order above the claimed one may be what a typo made by chance.
  const Claims target{
      std::max(tableau.order.value_or(found.order.value), 1),
      found.embedded ? std::max(tableau.embedded_order.value_or(found.embedded->value), 1) : 0,
      true};
  // No edit can be fitted to conditions beyond these.
  const Claims fitted = on.tractable(target);
  if (found.node_mismatches.empty() && !misses(found.order, fitted.order) &&
      !misses(found.embedded, fitted.embedded_order))
    return {};
  Screening screening(on, target);
  Repairer repairer(on);
  std::vector<Edit> singles = single_edits(on.doubles, on.system.weights_only);
  std::vector<Edit> edits = singles;
  if (found.node_mismatches.size() > 1) edits.insert(edits.begin(), node_edit(found));
  std::vector<Attempt> attempts = screening.run(edits);
  Search search{{}, screening.is_exhausted()};
  if (!on.system.weights_only) {
    for (Attempt& attempt : screening.run(rearrangements(on.doubles)))
      attempts.push_back(std::move(attempt));
  }
  repairer.add(search.repairs, attempts);

  const Repair* best = search.repairs.empty() ? nullptr : search.repairs.data();
  if (best != nullptr && best->is_corroborated() && (tableau.order || best->order > 2))
    return search;
  // An entry that is enough on its own leaves nothing for a second one to do.
  std::erase_if(singles, [&](const Edit& edit) {
    return tableau.order && std::any_of(attempts.begin(), attempts.end(), [&](const Attempt& a) {
             return a.edit.moves.empty() && a.edit.free.size() == 1 && a.leftover < 1e-3 &&
                    std::ranges::equal(a.edit.free[0], edit.free[0], same_place);
           });
  });
  repairer.add(search.repairs, screening.run_pairs(singles));
  if (search.repairs.empty() && !tableau.is_runge_kutta())
    repairer.add(search.repairs, Screening(on, target).run(row_edits(on.doubles)));
  return search;
}

bool nodes_expose_a_slip(const Suspicion& on, const Assessment& found) {
  // If bᵀc = 1/2, any A whose row sums are these nodes has order 2, so order 1 points to A.
  const auto has_midpoint = [](const Method<double>& method) {
    return !method.c.empty() && std::abs(dot(method.b, method.c) - 0.5) < 1e-4;
  };
  if (found.order.value == 1 && std::ranges::all_of(on.doubles, has_midpoint)) return true;
  std::vector<Claims> targets{{found.order.value + 1, 0, true}};
  if (on.tractable(targets[0]).order < targets[0].order) return true;
  if (found.embedded) targets.push_back({found.order.value, found.embedded->value + 1, true});
  std::vector<Edit> singles = single_edits(on.doubles, false);
  std::erase_if(singles, [](const Edit& edit) {
    return std::ranges::any_of(edit.free[0],
                               [](const Entry& entry) { return entry.kind == Entry::Kind::c; }) ||
           std::ranges::none_of(edit.free[0],
                                [](const Entry& entry) { return entry.kind == Entry::Kind::A; });
  });
  return std::ranges::any_of(targets, [&](const Claims& target) {
    Screening screening(on, target);
    return !screening.run(singles).empty() || !screening.run(rearrangements(on.doubles)).empty() ||
           !screening.run_pairs(singles).empty() || screening.is_exhausted();
  });
}

std::vector<Repair> lift_order(const Suspicion& on, const Assessment& found) {
  const int order = found.order.value;
  const int embedded = found.embedded ? found.embedded->value : 0;
  std::vector<Claims> targets;
  if (!on.tableau.order && found.order.error_norm) targets.push_back({order + 1, embedded, true});
  if (!on.tableau.embedded_order && found.embedded && embedded + 1 < order)
    targets.push_back({order, embedded + 1, true});
  std::vector<Repair> repairs;
  for (const Claims& target : targets) {
    const Claims possible = on.tractable(target);
    if (possible.order < target.order || possible.embedded_order < target.embedded_order ||
        on.tableau.stages() > 40)
      continue;
    Screening screening(on, target);
    std::vector<Edit> edits = single_edits(on.doubles, false);
    for (Edit& edit : rearrangements(on.doubles)) edits.push_back(std::move(edit));
    // An edit could raise the order by chance, so it must meet at least three further conditions.
    // For a pair, they are counted as for a single Runge–Kutta method.
    const bool main = target.order > order;
    const int before = main ? order : embedded;
    const auto after = [&](const Attempt& a) {
      return main ? a.claims.order : std::min(a.claims.embedded_order, order - 1);
    };
    std::vector<Attempt> attempts = screening.run(edits);
    std::erase_if(attempts, [&](const Attempt& a) {
      return on.system.evidence(after(a)) - on.system.evidence(before) < 3 ||
             (!a.edit.moves.empty() && after(a) < before + 2);
    });
    Repairer(on).add(repairs, attempts);
    std::erase_if(repairs, [&](const Repair& repair) {
      const bool keystroke = std::ranges::all_of(repair.changes, [](const Change& change) {
        return change.basis.value_or(Suggestion::Basis::keystroke) == Suggestion::Basis::keystroke;
      });
      const bool telling =
          repair.largest_move(on.tableau) < 1e-3 && after(repair.attempt) >= before + 2;
      return !telling && (!keystroke || !repair.is_corroborated());
    });
    if (!repairs.empty()) break;
  }
  return repairs;
}

}  // namespace imexlab::detail
