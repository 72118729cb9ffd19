#include "check/typos/typos.hpp"
#include "conditions/timed_trees.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Repairs whose likelihoods differ by less than a factor of two tie.
constexpr double tie = 0.3;

/// A typo below this may hide behind the rounding of short entries.
constexpr double small_move = 1e-3;

/// A large typo may have a small one beside it, which shows only once the first is mended.
void add_small_slip(const Suspicion& on, std::vector<Repair>& repairs) {
  const Attempt first = repairs[0].attempt;
  if (!first.edit.moves.empty()) return;
  const Tableau mended = repairs[0].applied_to(on.tableau);
  std::vector<Attempt> attempts;
  for (const Repair& second : find_small_slips({on.system, mended, on.options}, first.claims)) {
    // The second may also correct the value that was found for the first.
    Attempt& attempt = attempts.emplace_back(second.attempt);
    for (std::size_t k = 0; k < first.values.size(); ++k) {
      const auto edit = both(attempt.edit, {{first.edit.free[k]}});
      if (!edit) continue;
      attempt.edit = *edit;
      attempt.values.push_back(first.values[k]);
    }
  }
  std::vector<Repair> complete;
  Repairer(on).add(complete, attempts);
  if (!complete.empty()) repairs = std::move(complete);
}

std::string basis_of(const Change& change, const Repair& repair) {
  if (!change.basis) return std::string(repair.attempt.edit.cause);
  if (change.basis == Suggestion::Basis::keystroke) return "one keystroke";
  if (change.entry.kind == Entry::Kind::c) return "the sum of its row";
  return change.basis == Suggestion::Basis::repeated ? "a value of another entry"
                                                     : "only a fitted number";
}

std::vector<Suspect> suspects_of(const Tableau& tableau, const std::vector<Repair>& repairs) {
  std::vector<Suspect> suspects;
  int rank = 0;
  for (const Repair& repair : repairs) {
    ++rank;
    for (const Change& change : repair.changes) {
      const Coefficient& written = at(tableau, change.entry);
      suspects.push_back(
          {part_name(tableau, change.entry.part), entry_name(tableau, change.entry),
           written.written, change.value, rank, repair.order, basis_of(change, repair),
           change.basis == Suggestion::Basis::fitted && change.entry.kind != Entry::Kind::c,
           rank > 1 && repair.score < repairs[0].score + tie, written.origin, !change.basis,
           change.entry.row + 1});
    }
  }
  return suspects;
}

/// A node that differs from its row sum by less than this is unlikely to do so by design.
constexpr double least_designed_gap = 1e-3;

/// Whether a long entry of A would match the nodes with one keystroke, which is no coincidence.
bool is_one_keystroke_away(const Suspicion& on, const Assessment& found) {
  return std::ranges::any_of(mend_faults(on, found).repairs, [&](const Repair& repair) {
    const Change& change = repair.changes[0];
    return repair.attempt.edit.free.size() == 1 && change.entry.kind == Entry::Kind::A &&
           repair.is_corroborated() &&
           std::ranges::count_if(at(on.tableau, change.entry).written, is_digit) >= 4;
  });
}

/// Some textbook methods, such as Lobatto IIIB with two stages, have nodes that are not row sums.
void judge_nodes(const Suspicion& on, Diagnosis& result) {
  const Assessment& found = result.found;
  const auto is_doubtful = [&](const NodeMismatch& node) {
    // Nobody designs the time of a stage that the result does not use. The next step may use it.
    const bool is_unused = std::ranges::all_of(on.doubles, [&](const Method<double>& method) {
      return method.b[node.row - 1] == 0 && max_norm(column(method.A, node.row - 1)) == 0;
    });
    return is_unused || std::abs((node.given - node.row_sum).value()) < least_designed_gap;
  };
  const auto at_nodes = [&](const OrderResult& order, bool embedded) {
    const double tolerance = std::max(1e-12, 10 * std::max(order.max_residual, on.precision.scale));
    return order_with_nodes(on.doubles, embedded, order.value, tolerance);
  };
  result.order_with_nodes = at_nodes(found.order, false);
  result.nodes_are_harmless =
      found.order.value > 0 && result.order_with_nodes == found.order.value &&
      (!found.embedded || at_nodes(*found.embedded, true) == found.embedded->value) &&
      std::ranges::none_of(found.node_mismatches, is_doubtful) && !nodes_expose_a_slip(on, found) &&
      !is_one_keystroke_away(on, found);
}

/// Nodes with far fewer digits than the other entries would swamp the fit of a slip in those.
bool has_coarse_nodes(const Suspicion& on) {
  for (int k = 0; k < on.layout.size(); ++k) {
    if (on.layout.entry(k).kind == Entry::Kind::c && on.precision.rounded[k] &&
        on.precision.own[k] > 1e6 * on.precision.scale)
      return true;
  }
  return false;
}

Tableau without_nodes(Tableau tableau) {
  for (auto* part : {&tableau.explicit_part, &tableau.implicit_part}) {
    if (*part) (*part)->c.clear();
  }
  return tableau;
}

/// Enough free values can meet any claim. Where the tableau agrees with itself and only the claim
/// is missed, a repair must meet more conditions than it changes values, or be one sure keystroke.
void drop_invented(const Suspicion& on, const Assessment& found, std::vector<Repair>& repairs) {
  if (!found.node_mismatches.empty() || found.order.value == 0 ||
      (found.embedded && found.embedded->value == 0))
    return;
  std::erase_if(repairs, [&](const Repair& repair) {
    const Edit& edit = repair.attempt.edit;
    if (edit.moves.empty() ? edit.free.size() == 1 && repair.is_corroborated() : edit.free.empty())
      return false;
    return repair.constraints(on) <= edit.free.size();
  });
}

}  // namespace

Diagnosis diagnose(ConditionSystem& system, const Tableau& tableau, const CheckOptions& options) {
  Diagnosis result{criterion_for(tableau, options), {}};
  const Assessment& found = result.found = assess(system, tableau, result.criterion);
  const bool by_rounding = result.criterion.precision.has_value();
  if (!found.node_mismatches.empty() && tableau.is_runge_kutta())
    judge_nodes({system, tableau, options}, result);
  if (result.nodes_are_harmless) {
    Diagnosis rest = diagnose(system, without_nodes(tableau), options);
    rest.found.node_mismatches = found.node_mismatches;
    rest.order_with_nodes = result.order_with_nodes;
    rest.nodes_are_harmless = true;
    rest.criterion = std::move(result.criterion);
    return rest;
  }
  const bool faulty = misses(found.order, tableau.order) ||
                      misses(found.embedded, tableau.embedded_order) ||
                      !found.node_mismatches.empty();
  if (!faulty && !by_rounding) return result;
  // Where all is claimed and all holds exactly, nothing is left to explain.
  const auto is_settled = [](const OrderResult& order, const std::optional<int>& claimed) {
    return order.exact && claimed;
  };
  if (!faulty && found.exact_nodes && is_settled(found.order, tableau.order) &&
      (!found.embedded || is_settled(*found.embedded, tableau.embedded_order)))
    return result;

  const Suspicion on{system, tableau, options,
                     by_rounding ? *result.criterion.precision : Precision(tableau)};
  std::vector<Repair> repairs;
  if (faulty) {
    Search search = mend_faults(on, found);
    repairs = std::move(search.repairs);
    result.exhausted = search.exhausted;
    drop_invented(on, found, repairs);
  }
  if (repairs.empty() && by_rounding) {
    Claims claims{found.order.value, found.embedded ? found.embedded->value : 0,
                  found.node_mismatches.empty()};
    repairs = find_small_slips(on, claims);
    if (repairs.empty() && claims.nodes && has_coarse_nodes(on)) {
      claims.nodes = false;
      repairs = find_small_slips(on, claims);
    }
  }
  if (repairs.empty() && !faulty && !system.weights_only) repairs = lift_order(on, found);
  if (repairs.empty()) return result;

  if (by_rounding) {
    add_small_slip(on, repairs);
    if (repairs[0].largest_move(tableau) < small_move) {
      result.criterion.mended = methods_of<Real>(repairs[0].applied_to(tableau));
      result.found = assess(system, tableau, result.criterion);
    }
  }
  result.suspects = suspects_of(tableau, repairs);
  return result;
}

}  // namespace imexlab::detail
