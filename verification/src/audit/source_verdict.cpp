// What the source code of a scheme adds to the verdict on its tableau, or takes away from it.
#include <algorithm>

#include "audit/stored_suspects.hpp"
#include "check/order.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/source_verdict.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::audit {
namespace {

/// A sentence that blames integer division, if the scheme has a higher order, or passes, once the
/// dropped remainders are restored; empty otherwise.
std::string integer_cause(const CheckResult& result) {
  const StoredForm& form = *result.tableau.stored_form;
  if (form.truncations.empty()) return "";
  const CheckResult meant = check(form.with_remainders(), result.options);
  if (meant.order.value <= result.order.value && (result.passed() || !meant.passed())) return "";
  const std::size_t more = form.truncations.size() - 1;
  return fmt::format("The cause is integer arithmetic, without which the order is {}: {}{}.",
                     meant.order.value, form.truncations[0],
                     more > 0 ? fmt::format(", and so in {} more", more) : "");
}

/// Whether the result shows that the file's arrays were read in the right layout. A wrong layout
/// gives order 1 or less, which no single typo in a written entry would explain.
bool confirms_its_layout(const CheckResult& result) {
  const Tableau& tableau = result.tableau;
  // Order 3 confirms the layout of a matrix. For a method stored as vectors alone, order 2 is taken
  // as enough.
  const bool has_matrix = tableau.is_runge_kutta() || form_of(tableau).blocks[0].is_matrix();
  const int telling =
      std::min({has_matrix ? 3 : 2, tableau.stages(), std::max(tableau.order.value_or(3), 2)});
  if (result.order.value >= telling ||
      (result.passed() && (result.order.value > 1 ||
                           (tableau.stages() == 2 && tableau.implicit_part) || tableau.order == 1)))
    return true;
  const auto is_slip = [&](const Suspect& suspect) {
    return suspect.rank > 1 || ((suspect.origin || !tableau.is_runge_kutta()) && !suspect.fitted);
  };
  // Order 2 with given nodes confirms the layout too: nodes that equal the row sums show that A was
  // read correctly, and a single wrong stage time does not lower the order.
  const bool nodes_agree =
      tableau.is_runge_kutta() && !parts(tableau)[0]->c.empty() && result.order.value >= 2;
  return nodes_agree || (!result.suspects.empty() && result.suspects[0].order >= telling &&
                         std::ranges::all_of(result.suspects, is_slip));
}

/// The message of the first fault, without its full stop.
std::string first_fault(const CheckResult& result) {
  const std::string fault = result.faults().at(0);
  return fault.substr(0, fault.size() - 1);
}

}  // namespace

CheckResult check_as_stored(const Tableau& tableau, const CheckOptions& options) {
  CheckResult result = check(tableau, options);
  if (!tableau.stored_form) return result;
  StoredForm form = *tableau.stored_form;
  form.cause = integer_cause(result);
  if (!form.cause.empty()) {
    result.tableau.stored_form = std::make_shared<StoredForm>(std::move(form));
    return result;
  }
  if (!result.passed()) name_stored_suspects(result);
  require(form.assumptions.empty() || confirms_its_layout(result),
          "it gets no verdict, as it would {} only on the assumption that {}{}",
          result.passed() ? "have order 1" : "fail", join(form.assumptions, ", and that "),
          result.passed() ? "" : ". " + first_fault(result));
  return result;
}

}  // namespace imexlab::detail::audit
