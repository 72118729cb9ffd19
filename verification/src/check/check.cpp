#include "imexlab/check.hpp"

#include <algorithm>

#include "check/analysis.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace {

using namespace detail;

double largest_uncertainty(const Tableau& tableau) {
  double largest = 0;
  for (const Entry& entry : entries(tableau))
    largest = std::max(largest, at(tableau, entry).uncertainty);
  return largest;
}

/// Among 85 published pairs, no residual is above both 1e-12 and six times the largest uncertainty,
/// and none is above 1.3e-6.
double default_tolerance(double uncertainty) { return std::clamp(100 * uncertainty, 1e-12, 1e-5); }

bool is_stiffly_accurate(const Method<Number>& method, const Tolerance& tolerance) {
  return std::equal(
      method.b.begin(), method.b.end(), method.A.back().begin(),
      [&](const Number& b, const Number& a) { return b == a || tolerance.accepts(b - a); });
}

void find_orders(const Methods<Number>& methods, const Tolerance& tolerance, CheckResult& result) {
  const Tableau& tableau = result.tableau;
  const std::vector<std::string> accents =
      tableau.is_pair() ? std::vector<std::string>{"\u0303", ""} : std::vector<std::string>{""};
  const auto order_of = [&](const std::optional<int>& claimed, bool embedded) {
    const OrderResult order =
        find_order(methods, {tolerance, accents, claimed.value_or(0), embedded});
    require(order.error_norm || order.value >= claimed.value_or(0),
            "order {} with {} stages is beyond the limit on the number of conditions",
            claimed.value_or(0), tableau.stages());
    return order;
  };
  result.order = order_of(tableau.order, false);
  const auto has_embedding = [](const Method<Number>& method) {
    return !method.b_embedded.empty();
  };
  if (std::any_of(methods.begin(), methods.end(), has_embedding))
    result.embedded = order_of(tableau.embedded_order, true);

  for (int k = 0; k < std::ssize(methods); ++k) {
    PartResult part{part_name(tableau, k), result.order, result.embedded};
    if (tableau.is_pair()) {
      part.order = find_order({methods[k]}, {tolerance, {accents[k]}});
      part.embedded.reset();
      if (has_embedding(methods[k]))
        part.embedded = find_order({methods[k]}, {tolerance, {accents[k]}, 0, true});
    }
    result.parts.push_back(std::move(part));
  }
}

void compare_nodes(const Tolerance& tolerance, CheckResult& result) {
  int part = 0;
  for (const Butcher* method : parts(result.tableau)) {
    const std::vector<Number> sums = row_sums(*method);
    for (int i = 0; i < std::ssize(method->c); ++i) {
      const Number& given = method->c[i].value;
      if (given == sums[i] || tolerance.accepts(given - sums[i])) continue;
      result.node_mismatches.push_back({part_name(result.tableau, part), i + 1, given, sums[i]});
    }
    ++part;
  }
}

/// Rounding cannot be told from a decimal of four places or fewer, yet it is common.
void hint_at_short_decimals(CheckResult& result) {
  if (result.passed() || result.options.tolerance || result.options.strict ||
      !result.suspects.empty())
    return;
  for (const Entry& entry : entries(result.tableau)) {
    const Coefficient& a = at(result.tableau, entry);
    const std::size_t point = a.written.find('.');
    if (a.uncertainty > 0 || point == std::string::npos || a.written.size() - point < 4) continue;
    result.warnings.push_back(fmt::format(
        "{} has under five decimal places, so it counts as exact; if it is rounded, set --tol",
        quote(a.written)));
    return;
  }
}

void add_warnings(CheckResult& result) {
  const Tableau& tableau = result.tableau;
  auto& warnings = result.warnings;
  const auto all = entries(tableau);
  const auto any = [&](auto holds) {
    return std::any_of(all.begin(), all.end(),
                       [&](const Entry& entry) { return holds(at(tableau, entry)); });
  };
  if (any([](const Coefficient& a) { return !a.value.is_exact(); })) {
    warnings.emplace_back(
        "some coefficients cannot be held exactly, and are carried to more than 100 digits");
  }
  if (result.order.max_residual > 1e-14) {
    const bool fractions =
        any([](const Coefficient& a) { return a.uncertainty > 0 && contains(a.written, "/"); });
    warnings.push_back(fmt::format(
        "the coefficients are rounded{}: the conditions hold to {} only, short of double "
        "precision; `imexlab polish` mends that",
        fractions ? " (a fraction can be rounded too)" : "", brief(result.order.max_residual, 2)));
  }
  if (!result.order.error_norm) {
    warnings.push_back(
        fmt::format("conditions above order {} are beyond the limits, so the order may be higher",
                    result.order.value));
  }
  if (tableau.order && result.order.value > *tableau.order) {
    warnings.push_back(
        fmt::format("the order is {}, above the claimed {}", result.order.value, *tableau.order));
  }
  if (tableau.embedded_order.value_or(0) > 0 && !result.embedded)
    warnings.emplace_back("an embedded order is claimed, but there are no embedded weights");
  if (result.embedded && !(result.parts.front().embedded && result.parts.back().embedded)) {
    warnings.emplace_back(
        "only one part has embedded weights, so the embedded order is of those alone");
  }
  if (result.embedded && result.embedded->value == 0)
    warnings.emplace_back("the embedded weights do not sum to 1, so the embedding fails");
  if (result.limit && !std::all_of(result.limit->full.omega.begin(), result.limit->full.omega.end(),
                                   [](const Number& x) { return x.is_exact(); })) {
    warnings.emplace_back("B and ω are carried to more than 100 digits instead of exactly");
  }
  hint_at_short_decimals(result);
}

bool misses(const std::optional<OrderResult>& order, const std::optional<int>& claimed) {
  return order && order->value < claimed.value_or(0);
}

}  // namespace

CheckResult check(const Tableau& tableau, const CheckOptions& options) {
  CheckResult result{.tableau = tableau, .options = options, .warnings = tableau.warnings};
  if (options.order) result.tableau.order = options.order;
  validate(result.tableau);
  const double uncertainty = largest_uncertainty(tableau);
  result.tolerance =
      options.strict ? 0 : options.tolerance.value_or(default_tolerance(uncertainty));
  require(result.tolerance >= 0 && result.tolerance < 1, "the tolerance {} is not in [0, 1)",
          result.tolerance);
  const Tolerance tolerance{result.tolerance, options.strict};

  const Methods<Number> methods = methods_of<Number>(tableau);
  find_orders(methods, tolerance, result);
  compare_nodes(tolerance, result);

  const bool rounded = uncertainty > 0 || !result.order.exact || options.tolerance;
  const double slack = std::max(rounded ? result.tolerance : 0, 1e-60);
  for (std::size_t k = 0; k < methods.size(); ++k) {
    PartResult& part = result.parts[k];
    const Method<Number> used = used_stages(methods[k]);
    const Method<Real> method = method_as<Real>(used);
    part.stage_order = stage_order(method, part.order.value, result.tolerance);
    part.stability = find_stability(method, part.order.value, slack);
    part.ssp_coefficient = ssp_coefficient(method_as<double>(used), 10 * result.order.max_residual);
  }

  result.stiffly_accurate = is_stiffly_accurate(methods.back(), tolerance);
  if (tableau.is_pair()) {
    result.globally_stiffly_accurate =
        result.stiffly_accurate && is_stiffly_accurate(methods[0], tolerance);
    find_limit(methods, tolerance, result);
  }
  if (auto& limit = result.limit) {
    limit->order =
        find_order(
            {methods[0], {limit->full.B, limit->full.omega}},
            {.tolerance = tolerance, .accents = {"\u0303", ""}, .one_node_of_second_colour = true})
            .value;
  }
  find_typos(result);
  add_warnings(result);
  return result;
}

bool CheckResult::passed() const {
  return !misses(order, tableau.order) && !misses(embedded, tableau.embedded_order) &&
         node_mismatches.empty();
}

std::vector<std::string> CheckResult::faults() const {
  std::vector<std::string> lines;
  const auto add = [&](const char* what, const OrderResult& found,
                       const std::optional<int>& claimed) {
    if (found.value >= std::max(claimed.value_or(1), 1) || found.failed.empty()) return;
    const std::string claim = claimed ? fmt::format(", not {}", *claimed) : "";
    lines.push_back(
        fmt::format("The {} is {}{}: {}.", what, found.value, claim, describe(found.failed[0])));
  };
  add("order", order, tableau.order);
  if (embedded) add("embedded order", *embedded, tableau.embedded_order);
  for (const NodeMismatch& node : node_mismatches) {
    if (lines.size() > 8) break;
    lines.push_back(fmt::format("The {} row {} contradicts c[{}] = {}: it sums to {}, off by {}.",
                                node.part, node.row, node.row, brief(node.given),
                                brief(node.row_sum),
                                brief(std::abs((node.given - node.row_sum).value()), 2)));
  }
  std::vector<std::string> first;
  for (const Suspect& suspect : suspects) {
    if (suspect.rank == 1) first.push_back(suspect.part + " " + suspect.entry);
  }
  if (!first.empty()) {
    lines.push_back(fmt::format("The likeliest typo is {}: {} should be {}.", join(first, " with "),
                                printable(suspects[0].written), suspects[0].suggestion.written));
  }
  return lines;
}

std::string CheckResult::explain() const { return join(faults(), " "); }

}  // namespace imexlab
