// The verdict and its reasons, in words.
#include <fmt/format.h>

#include "check/order.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace {

using namespace detail;

/// Upwind transport has its eigenvalues in such a disc, whose radius is the CFL number.
constexpr double least_usable_radius = 0.25;

constexpr std::size_t most_changes_named = 4;

std::string change_text(const Suspect& s) {
  const std::string place =
      s.origin ? fmt::format(" ({}, line {})", printable(s.origin->name), s.origin->line) : "";
  return fmt::format("{}{}: {} should be {}", full_name(s.part, s.entry), place,
                     printable(s.written), printable(s.suggestion.written));
}

const StoredForm& source_of(const CheckResult& r) {
  static const StoredForm none;
  return r.tableau.stored_form ? *r.tableau.stored_form : none;
}

/// Whether nothing is wrong but the claim.
bool is_sound_at_lower_order(const CheckResult& r) {
  const bool slip = !r.suspects.empty() && !r.suspects[0].fitted;
  return r.tableau.order && !r.claim_met_by && r.zero_stable.value_or(true) &&
         r.order.value >= (r.suspects.empty() ? 1 : 2) && r.order.value < *r.tableau.order &&
         (r.node_mismatches.empty() || r.nodes_are_harmless) && !r.single_precision &&
         source_of(r).faults.empty() && source_of(r).cause.empty() &&
         source_of(r).single_precision == 0 &&
         !misses(r.embedded, slip ? r.tableau.embedded_order : std::nullopt) &&
         (!slip || std::abs((r.order.failed[0].got - r.order.failed[0].expected).value()) >= 1e-6);
}

std::vector<std::string> reservations(const CheckResult& r) {
  std::vector<std::string> all = source_of(r).reservations;
  if (const int line = source_of(r).single_precision; line > 0)
    all.push_back(fmt::format(
        "its coefficients have single precision (line {}), so the error stalls near 1e-7", line));
  if (r.single_precision && source_of(r).single_precision == 0)
    all.emplace_back("its coefficients have single precision, so the error stalls near 1e-7");
  if (r.singular_at)
    all.push_back(fmt::format("a stage is singular at z = −{}", brief(-*r.singular_at, 4)));
  const auto& intervals = r.stability().unstable_real_intervals;
  if (!r.parts.empty() && r.parts.back().part == "implicit" && !intervals.empty()) {
    all.push_back("unstable for stiff z in " + describe(intervals));
  } else if (r.tableau.is_pair() && !r.uniform_order) {
    all.push_back("of no order uniformly in ε, as " + r.no_uniform_order);
  }
  if (r.claim_met_by)
    all.push_back(fmt::format("the claimed order {} holds only {}", r.tableau.order.value_or(0),
                              r.further_orders[*r.claim_met_by].of));
  if (r.unstable_from) {
    all.push_back("unstable for stiff z from " + replace_all(brief(*r.unstable_from, 4), "-", "−") +
                  " on");
  } else if (r.zero_stable && r.joint_stability &&
             std::max(r.joint_stability->least_imaginary_limit,
                      r.joint_stability->least_real_limit) < 0.01) {
    all.emplace_back("at some stiff z, almost no step is stable for the explicit term");
  }
  if (!r.tableau.is_pair()) return all;
  if (r.joint_stability && r.joint_stability->stiff_imaginary_limit < 0.01) {
    all.emplace_back(
        "where ε is small, almost no step is stable for waves (its stiff imaginary limit is 0.00)");
  } else if (r.joint_stability &&
             r.joint_stability->stiff_imaginary_limit < least_safe_stiff_limit) {
    all.push_back(
        fmt::format("where ε is small, it is stable for waves only up to Δt·|λ| = {} (its stiff "
                    "imaginary limit), so it needs short steps",
                    limit_text(r.joint_stability->stiff_imaginary_limit)));
  } else if (r.joint_stability && intervals.empty() &&
             r.joint_stability->disc_radius < least_usable_radius) {
    all.push_back(
        fmt::format("with upwind transport it is stable only up to the CFL number {} (the radius "
                    "of its stable disc), where Euler's method has 1",
                    limit_text(r.joint_stability->disc_radius)));
  }
  return all;
}

}  // namespace

std::string detail::typo_line(const std::vector<Suspect>& suspects) {
  std::vector<std::string> changes;
  std::size_t count = 0;
  std::string cause;
  bool fitted = false;
  for (const Suspect& s : suspects) {
    if (s.rank > 1) break;
    if (++count <= most_changes_named) changes.push_back(change_text(s));
    if (s.moved) cause = s.basis + ", with ";
    fitted = fitted || s.fitted;
  }
  if (count > changes.size()) changes.push_back(fmt::format("and {} more", count - changes.size()));
  const bool tie = std::any_of(suspects.begin(), suspects.end(), [](auto& s) { return s.tied; });
  return fmt::format(
      "The likeliest typo is {}{}.{}{}", cause, join(changes, "; "),
      fitted ? " That value is only fitted to the conditions, so look it up in the source." : "",
      tie ? " Another change is as likely." : "");
}

std::vector<std::string> CheckResult::faults() const {
  std::vector<std::string> lines;
  const auto add = [&](const char* what, const std::optional<OrderResult>& found,
                       const std::optional<int>& claimed, bool spoilt) {
    if (!found || found->failed.empty() || !(spoilt || misses(found, claimed))) return;
    const std::string claim = claimed > found->value ? fmt::format(", not {}", *claimed) : "";
    lines.push_back(
        fmt::format("The {} is {}{}: {}.", what, found->value, claim, describe(found->failed[0])));
  };
  const bool lifted = !suspects.empty() && suspects[0].order > order.value;
  if (!claim_met_by) add("order", order, tableau.order, lifted);
  if (zero_stable == false)
    lines.emplace_back(
        "It is not zero-stable, so it does not converge: the polynomial of alpha has a root "
        "outside the unit circle, or a multiple one on it.");
  add("embedded order", embedded, tableau.embedded_order,
      !suspects.empty() && suspects[0].entry.starts_with("b_embedded"));
  add("order of the dense output", dense, tableau.dense_order,
      !suspects.empty() && suspects[0].entry.starts_with("b_dense"));
  for (const NodeMismatch& node : node_mismatches) {
    if (lines.size() > 8 || nodes_are_harmless) break;
    lines.push_back(fmt::format("The {} {} contradicts {} = {}: it sums to {}, off by {}.",
                                full_name(node.part, "row"), node.row, node.entry,
                                brief(node.given), brief(node.row_sum),
                                brief(std::abs((node.given - node.row_sum).value()), 2)));
  }
  if (order_with_nodes && *order_with_nodes < order.value)
    lines.push_back(
        fmt::format("With the given nodes, the order is {} on problems that depend on time.",
                    *order_with_nodes));
  const StoredForm& source = source_of(*this);
  for (const auto& [line, text] : source.faults)
    lines.push_back(fmt::format("At line {}: {}.", line, text));
  if (!source.cause.empty()) lines.push_back(source.cause);
  if (!suspects.empty() && source.cause.empty()) lines.push_back(typo_line(suspects));
  if (source.single_precision > 0 && !passed())
    lines.push_back(
        fmt::format("Its coefficients have single precision (line {}).", source.single_precision));
  if (is_sound_at_lower_order(*this)) {
    lines.insert(lines.begin(), fmt::format("As it stands, it is a sound scheme of order {}, {}.",
                                            order.value, exactness(order)));
  }
  return lines;
}

std::string CheckResult::explain() const { return join(faults(), " "); }

Headline detail::headline(const CheckResult& r) {
  using enum Headline::Level;
  if (is_sound_at_lower_order(r)) {
    return {fmt::format("Do not use this as a scheme of order {}: it is a sound one of order {}.",
                        *r.tableau.order, r.order.value),
            do_not_use};
  }
  if (!r.passed()) return {"Do not use this as it stands.", do_not_use};
  std::string order =
      fmt::format("order {}, {}", r.order.value,
                  source_of(r).single_precision > 0 ? "to rounding" : exactness(r.order));
  if (r.embedded) order += fmt::format(", with an embedding of order {}", r.embedded->value);
  std::string uniform;
  if (const auto& u = r.uniform_order) {
    uniform = fmt::format(
        " Uniform order {}{}.", u->state,
        u->slow > u->state ? fmt::format(" ({} in the non-stiff variables)", u->slow) : "");
  }
  if (const int line = source_of(r).unread_step; line > 0)
    uniform += fmt::format(" Only the constants were checked, not the step at line {}.", line);
  const std::vector<std::string> doubts = reservations(r);
  if (doubts.empty()) return {"Sound: " + order + "." + uniform, sound};
  return {fmt::format("Use with care: {}, but {}.{}", order, join(doubts, ", and "), uniform),
          with_care};
}

}  // namespace imexlab
