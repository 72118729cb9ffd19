// The verdict on a family, in words.
#include <fmt/format.h>

#include <algorithm>

#include "imexlab/detail/family_wording.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

bool misses_embedded_claim(const FamilyResult& r) {
  return r.embedded && r.embedded->value < r.tableau.embedded_order.value_or(1);
}

/// What the solutions have, such as "order 3 with the given nodes".
std::string aim_of(const FamilyResult& r) {
  // If a claim fails whatever the order, the next order is beside the point.
  const int order =
      r.passed() ? r.order.target : std::max({r.tableau.order.value_or(1), r.order.value, 1});
  std::vector<std::string> also;
  if (misses_embedded_claim(r))
    also.push_back(fmt::format("an embedding of order {}", r.embedded->target));
  if (!r.node_conditions.empty()) also.emplace_back("rows that sum to the given nodes");
  return fmt::format("order {}{}{}", order, also.empty() ? "" : " with ", join(also, " and "));
}

std::string solutions_sentence(const FamilyResult& r) {
  if (!r.solutions && r.passed())
    return fmt::format("Whether a member has {} is not decided.", aim_of(r));
  if (!r.solutions || r.solutions->empty()) {
    return fmt::format(r.tolerance > 0 ? fmt::runtime("No member was found that has {}.")
                                       : fmt::runtime("No member has {}."),
                       aim_of(r));
  }
  const std::size_t count = r.solutions->members.size();
  if (r.solutions->subfamilies.empty()) {
    return count == 1 ? fmt::format("One member has {}.", aim_of(r))
                      : fmt::format("{} members have {}.", count, aim_of(r));
  }
  return fmt::format(
      "The conditions for {} leave a family{}.", aim_of(r),
      count > 0 ? fmt::format(", and {} more member{}", count, count > 1 ? "s" : "") : "");
}

}  // namespace

std::string brief(const AlgebraicNumber& x) {
  const auto text = FormulaWriter({}, Notation::unicode).radicals(x);
  return text && display_width(*text) <= 32
             ? *text
             : replace_all(significant_digits(x.value, 10), "-", "−") + "…";
}

std::string describe(const std::vector<ParameterInterval>& intervals,
                     const std::string& parameter) {
  std::vector<std::string> pieces;
  for (const ParameterInterval& x : intervals) {
    const std::string upper = x.to ? (x.includes_to ? " ≤ " : " < ") + brief(*x.to) : "";
    if (!x.from) {
      pieces.push_back(x.to ? parameter + upper : "all " + parameter);
    } else if (!x.to) {
      pieces.push_back(parameter + (x.includes_from ? " ≥ " : " > ") + brief(*x.from));
    } else if (x.from->value == x.to->value) {
      pieces.push_back(parameter + " = " + brief(*x.from));
    } else {
      pieces.push_back(brief(*x.from) + (x.includes_from ? " ≤ " : " < ") + parameter + upper);
    }
  }
  return pieces.empty() ? "no " + parameter : join(pieces, " or ");
}

Headline headline(const FamilyResult& r) {
  const FormulaWriter write(r.variables, Notation::unicode);
  std::vector<std::string> names;
  for (std::size_t v = 0; v + 1 < r.variables.size(); ++v) names.push_back(write.variable(v));
  const std::string values = names.size() > 6
                                 ? fmt::format("values of its {} parameters", names.size())
                                 : join(names, ", ");
  const bool has_poles = std::ranges::any_of(r.degeneracies, &Degeneracy::undefined);
  const std::string general =
      r.order.value == 0 ? fmt::format("The weights do not sum to 1 for general {}.", values)
                         : fmt::format("Order {} for all {}{}, {}.", r.order.value, values,
                                       has_poles ? " at which it is defined" : "",
                                       r.order.exact ? "exactly" : "to rounding");
  if (r.diverges)
    return {"Do not use this family as it stands. No member that meets the claim is zero-stable. " +
                general,
            Headline::Level::do_not_use};
  if (r.passed()) return {general + " " + solutions_sentence(r), Headline::Level::with_care};
  return {fmt::format("Do not use this family as it stands. {} {}", solutions_sentence(r), general),
          Headline::Level::do_not_use};
}

}  // namespace detail

std::string FamilyResult::explain() const { return detail::headline(*this).text; }

}  // namespace imexlab
