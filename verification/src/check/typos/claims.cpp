// Which order a method of another class is meant to have, and by which conditions.
#include "check/typos/typos.hpp"

namespace imexlab::detail {
namespace {

std::vector<Suspect> likeliest(std::vector<Suspect> suspects) {
  std::erase_if(suspects, [](const Suspect& suspect) { return suspect.rank > 1; });
  return suspects;
}

/// The typos that keep the method from that order, and then those of its embedding.
std::vector<Suspect> suspects_in_turns(ConditionSystem& system, Tableau tableau,
                                       const CheckOptions& options, std::optional<int> order) {
  tableau.order = order;
  Tableau bare = tableau;
  bare.embedded_order.reset();
  std::erase_if(bare.blocks, [&](const CoefficientBlock& block) {
    return form_of(tableau).find(block.name)->kind == Entry::Kind::b_embedded;
  });
  std::vector<Suspect> suspects = diagnose(system, bare, options).suspects;
  for (const Suspect& suspect : likeliest(suspects)) {
    for (const Entry& entry : entries(tableau)) {
      if (entry_name(tableau, entry) == suspect.entry) at(tableau, entry) = suspect.suggestion;
    }
  }
  if (suspects.empty() || bare.blocks.size() == tableau.blocks.size()) return suspects;
  const std::vector<Suspect> more = likeliest(diagnose(system, tableau, options).suspects);
  if (more.empty()) return suspects;
  suspects = likeliest(std::move(suspects));
  suspects.insert(suspects.end(), more.begin(), more.end());
  return suspects;
}

Diagnosis diagnose_in_turns(const MethodClass& of, const Tableau& tableau,
                            const CheckOptions& options) {
  Diagnosis diagnosis = diagnose(*of.system, tableau, options);
  const int found = diagnosis.found.order.value;
  std::vector<Suspect> suspects;
  if (diagnosis.suspects.empty() && misses(diagnosis.found.order, tableau.order) &&
      diagnosis.found.embedded)
    suspects = suspects_in_turns(*of.system, tableau, options, tableau.order);
  // The order of a quadrature rule may be one above that of its method.
  const int reached = diagnosis.suspects.empty() ? found + 1 : diagnosis.suspects[0].order;
  for (int order = std::min(of.hinted_order, of.system->highest);
       !tableau.order && suspects.empty() && order >= std::max(of.hinted_order - 1, reached + 1);
       --order)
    suspects = suspects_in_turns(*of.system, tableau, options, order);
  if (!suspects.empty()) diagnosis.suspects = std::move(suspects);
  return diagnosis;
}

}  // namespace

/// A claim may be meant for special problems. Then their conditions judge it, and show its typos.
Diagnosis diagnose_claim(const MethodClass& of, CheckResult& result) {
  const Tableau& tableau = result.tableau;
  if (tableau.is_runge_kutta()) return diagnose(*of.system, tableau, result.options);
  const Criterion criterion = criterion_for(tableau, result.options);
  for (const FurtherSystem& further : of.further)
    result.further_orders.push_back(
        {further.key, further.of,
         find_order(*further.system, methods_of<Number>(tableau), criterion)});
  if (!tableau.order || std::ranges::none_of(of.further, &FurtherSystem::may_be_claimed))
    return diagnose_in_turns(of, tableau, result.options);
  Diagnosis diagnosis{criterion, assess(*of.system, tableau, criterion)};
  for (std::size_t k = 0; k < of.further.size() && misses(diagnosis.found.order, tableau.order);
       ++k) {
    if (!of.further[k].may_be_claimed || misses(result.further_orders[k].order, tableau.order))
      continue;
    result.claim_met_by = k;
    diagnosis.suspects = diagnose(*of.further[k].system, tableau, result.options).suspects;
    return diagnosis;
  }
  diagnosis = diagnose(*of.system, tableau, result.options);
  for (const FurtherSystem& further : of.further) {
    if (further.may_be_claimed && diagnosis.suspects.empty() &&
        misses(diagnosis.found.order, tableau.order))
      diagnosis.suspects = diagnose(*further.system, tableau, result.options).suspects;
  }
  return diagnosis;
}

}  // namespace imexlab::detail
