// A slip in the 2N or the Shu–Osher form changes several entries of the Butcher tableau. Each of
// them is an affine function of any one stored coefficient, so that one is fitted to the
// conditions.
#include "audit/stored_suspects.hpp"

#include <algorithm>

#include "check/order.hpp"
#include "check/typos/suggestion.hpp"
#include "classes/classes.hpp"
#include "imexlab/detail/stored_form.hpp"

namespace imexlab::detail::audit {
namespace {

/// A slip shows in the conditions up to this order, which are cheap.
constexpr int highest_fitted_order = 4;
constexpr std::size_t most_fitted_entries = 400;

/// The value of the stored entry k that fits the claims best, by Gauss–Newton steps.
std::optional<Fit> fit_stored(const Tableau& tableau, std::size_t k, const Claims& claims) {
  const StoredForm& form = *tableau.stored_form;
  const Number& written = form.entries[k].value.value;
  const Methods<Real> at_written = methods_of<Real>(tableau);
  const Methods<Real> at_one_more = methods_of<Real>(form.with(k, written + 1));
  const auto system = class_of(tableau).system;
  const Conditions conditions = system->conditions(Layout(at_written), claims);
  const auto residuals = [&](const Real& move) {
    Methods<Real> moved = at_written;
    for (const Entry& entry : entries(tableau)) {
      Real& x = entry.in(moved[entry.part]);
      x += move * (entry.in(at_one_more[entry.part]) - x);
    }
    return ConditionValues<Real>(*system, std::move(moved)).residuals(conditions);
  };
  constexpr double step = 1e-40;
  Real move = 0;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Vector<Real> r = residuals(move);
    Vector<Real> slope = residuals(move + step);
    for (std::size_t n = 0; n < r.size(); ++n) slope[n] = (slope[n] - r[n]) / step;
    const Real curvature = dot(slope, slope);
    if (curvature < 1e-20 || abs(move) > 1e9) return std::nullopt;
    const Real correction = dot(slope, r) / curvature;
    move -= correction;
    if (abs(correction) > 1e-25) continue;
    const double left = to_double(sqrt(dot(r, r) / curvature));
    double rounding = 0;
    for (const StoredForm::Entry& entry : form.entries) {
      if (is_decimal_literal(entry.value.written))
        rounding = std::max(rounding, entry.value.uncertainty);
    }
    if (left > 1e-2 * to_double(abs(move))) return std::nullopt;
    return Fit{to_real(written) + move, 3 * left + 1e-24, 10 * (left + rounding) + 1e-24};
  }
  return std::nullopt;
}

Suspect stored_suspect(const StoredForm::Entry& entry, const Suggestion& suggestion, int order) {
  const bool fitted = suggestion.basis == Suggestion::Basis::fitted;
  const char* basis = suggestion.basis == Suggestion::Basis::keystroke
                          ? "one keystroke"
                          : (fitted ? "only a fitted number" : "a value of another entry");
  return {entry.part, entry.name, entry.value.written, suggestion.value, 1, order, basis,
          fitted,     false,      entry.value.origin};
}

/// The stored entries whose change mends the method, the likeliest first.
std::vector<Suspect> suspects_in_form(const CheckResult& result) {
  const Tableau& tableau = result.tableau;
  const StoredForm& form = *tableau.stored_form;
  const int needed = tableau.order.value_or(
      result.order.value + (result.node_mismatches.empty() || result.nodes_are_harmless ? 1 : 0));
  const Claims claims{.order = std::clamp(needed, 1, highest_fitted_order), .nodes = true};
  Suggester suggest(tableau);
  std::vector<std::pair<double, Suspect>> found;
  for (std::size_t k = 0; k < std::min(form.entries.size(), most_fitted_entries); ++k) {
    const auto fit = form.entries[k].affects == StoredForm::Affects::method
                         ? fit_stored(tableau, k, claims)
                         : std::nullopt;
    for (const Suggestion& suggestion :
         fit ? suggest(form.entries[k].value, *fit) : std::vector<Suggestion>{}) {
      const Tableau mended = form.with(k, suggestion.value);
      const Assessment then =
          assess(*class_of(mended).system, mended, criterion_for(mended, result.options));
      if (then.order.value < std::max(needed, 1) || !mended.stored_form->faults.empty() ||
          !then.node_mismatches.empty())
        continue;
      found.emplace_back(suggestion.cost - 10 * then.order.value,
                         stored_suspect(form.entries[k], suggestion, then.order.value));
      break;
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& x, const auto& y) { return x.first < y.first; });
  std::vector<Suspect> suspects;
  for (auto& [cost, suspect] : found) {
    if (suspects.size() == 3 || cost > found[0].first + 5) break;
    suspect.rank = static_cast<int>(suspects.size()) + 1;
    suspect.tied = suspect.rank > 1 && cost < found[0].first + 0.3;
    suspects.push_back(std::move(suspect));
  }
  return suspects;
}

/// Gives a suspect in the embedding or the dense output the name and the value that the file has.
void restate(Suspect& suspect, const Tableau& tableau) {
  const StoredForm& form = *tableau.stored_form;
  const auto stored =
      std::find_if(form.entries.begin(), form.entries.end(), [&](const StoredForm::Entry& entry) {
        return entry.affects != StoredForm::Affects::method && suspect.origin &&
               entry.value.origin->name == suspect.origin->name &&
               entry.value.origin->line == suspect.origin->line;
      });
  if (stored == form.entries.end()) return;
  if (stored->affects == StoredForm::Affects::dense_output) {
    if (suspect.entry.starts_with("b_dense")) suspect.entry = stored->name;
    return;
  }
  for (const Entry& entry : entries(tableau)) {
    if (entry_name(tableau, entry) != suspect.entry ||
        part_name(tableau, entry.part) != suspect.part)
      continue;
    // The embedding is b − e, so e moves by as much the other way.
    const Number value = stored->value.value + at(tableau, entry).value - suspect.suggestion.value;
    const double window = 10 * suspect.suggestion.uncertainty *
                              (is_decimal_literal(suspect.suggestion.written) ? 1 : 0) +
                          1e-24;
    const double loose =
        window + (is_decimal_literal(stored->value.written) ? 20 * stored->value.uncertainty : 0);
    Suspect restated = stored_suspect(
        *stored, Suggester(tableau)(stored->value, {to_real(value), window, loose})[0],
        suspect.order);
    restated.part = suspect.part;
    restated.rank = suspect.rank;
    restated.tied = suspect.tied;
    suspect = std::move(restated);
    return;
  }
}

}  // namespace

void name_stored_suspects(CheckResult& result) {
  const Tableau tableau = result.tableau;
  for (Suspect& suspect : result.suspects) restate(suspect, result.tableau);
  const auto& stored = tableau.stored_form->entries;
  if (std::none_of(stored.begin(), stored.end(), [](const StoredForm::Entry& entry) {
        return entry.affects == StoredForm::Affects::method;
      }))
    return;
  // The file stores no a[i,j] or b[i], so suspects among those yield to the stored coefficients,
  // unless they are the only sign of the fault.
  const auto is_derived = [](const Suspect& suspect) {
    return suspect.entry.starts_with("a[") || suspect.entry.starts_with("b[");
  };
  // In a step, a coefficient has no name but its place in the tableau.
  const bool is_step = tableau.stored_form->is_step;
  if (is_step && !result.suspects.empty() && !result.suspects[0].fitted &&
      (result.suspects.size() == 1 || result.suspects[1].rank > 1))
    return;
  const bool evident = misses(result.order, result.tableau.order) ||
                       (!result.node_mismatches.empty() && !result.nodes_are_harmless);
  if (!evident && std::none_of(result.suspects.begin(), result.suspects.end(), is_derived)) return;
  std::vector<Suspect> suspects = suspects_in_form(result);
  if (suspects.empty() && (is_step || !evident)) return;
  std::erase_if(result.suspects, is_derived);
  if (result.suspects.empty() || (!suspects.empty() && result.suspects[0].rank > 1) ||
      misses(result.order, result.tableau.order))
    result.suspects = std::move(suspects);
}

}  // namespace imexlab::detail::audit
