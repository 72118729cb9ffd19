// What a user should know of a tableau, besides its verdict.
#include <fmt/format.h>

#include "check/analysis.hpp"
#include "check/stiff/resolvent.hpp"
#include "imexlab/detail/export.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// Rounding cannot be told from a decimal of four places or fewer, yet it is common.
void hint_at_short_decimals(CheckResult& result) {
  if (result.passed() || result.options.tolerance || result.options.strict ||
      (!result.suspects.empty() && !result.suspects[0].fitted))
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

void warn_of_digits(CheckResult& result) {
  const Tableau& tableau = result.tableau;
  const auto all = entries(tableau);
  const auto any = [&](auto holds) {
    return std::any_of(all.begin(), all.end(),
                       [&](const Entry& entry) { return holds(at(tableau, entry)); });
  };
  if (any([](const Coefficient& a) { return !a.value.is_exact(); })) {
    result.warnings.emplace_back(
        "some coefficients cannot be held exactly, and are carried to more than 100 digits");
  }
  for (const OrderResult& order : {result.order, result.embedded.value_or(OrderResult{})}) {
    if (!result.passed() || (order.max_residual <= 1e-14 && order.written_digits == 0)) continue;
    const bool fractions =
        any([](const Coefficient& a) { return a.uncertainty > 0 && contains(a.written, "/"); });
    const std::string cause =
        order.written_digits > 0
            ? "the last digits of the coefficients are not accurate, though no entry stands out"
            : fmt::format("the coefficients are rounded{}",
                          fractions ? " (a fraction can be rounded too)" : "");
    result.warnings.push_back(
        fmt::format("{}: the conditions hold to {} only{}; `imexlab polish` mends that", cause,
                    brief(order.max_residual, 2),
                    order.max_residual > 1e-14 ? ", short of double precision" : ""));
    return;
  }
}

/// bᵢ(1) = bᵢ
void warn_of_jumps(CheckResult& result) {
  for (const Butcher* method : parts(result.tableau)) {
    for (std::size_t i = 0; i < method->b_dense.size(); ++i) {
      Number jump = -method->b[i].value;
      for (const Coefficient& term : method->b_dense[i]) jump += term.value;
      if (std::abs(jump.value()) <= std::max(result.tolerance, 1e-9)) continue;
      result.warnings.push_back(fmt::format(
          "the dense output does not end at the step's result: at θ = 1 it misses b[{}] "
          "by {}",
          i + 1, brief(std::abs(jump.value()), 2)));
      return;
    }
  }
}

}  // namespace

bool has_blind_embedding(const Methods<Real>& methods, double slack) {
  const std::size_t s = methods[0].b.size();
  if (!has_embedding(methods) || s > 60) return false;
  for (const double size : {-1.7, -4.3}) {
    Matrix<Real> M(s, Vector<Real>(s));
    Vector<Real> difference(s);
    Real z = size;
    for (const Method<Real>& method : methods) {
      for (std::size_t i = 0; i < s; ++i) add_scaled(M[i], z, method.A[i]);
      if (!method.b_embedded.empty())
        add_scaled(difference, z, method.b), add_scaled(difference, Real(-z), method.b_embedded);
      z *= 0.77;
    }
    const Resolvent<Real> solve(std::move(M), -1);
    if (solve.is_singular()) return false;
    const Vector<Real> terms = hadamard(solve(Vector<Real>(s, 1)), difference);
    if (abs(dot(terms, Vector<Real>(s, 1))) > slack * max_norm(terms)) return false;
  }
  return true;
}

std::vector<std::string> export_warnings(const CheckResult& result, TableauFormat format) {
  std::vector<std::string> warnings;
  if (!result.passed()) warnings.push_back("it fails `check`. " + result.explain());
  const bool code = format != TableauFormat::json && format != TableauFormat::latex;
  if (code && result.order.max_residual > 1e-14) {
    warnings.push_back(fmt::format(
        "the coefficients are too short for double precision: the order conditions hold to {} "
        "only, "
        "so the error stalls near that size whatever the step; `imexlab polish` mends that",
        brief(result.order.max_residual, 2)));
  }
  for (std::string& note : export_notes(result.tableau, format))
    warnings.push_back(std::move(note));
  return warnings;
}

void add_warnings(CheckResult& result) {
  const Tableau& tableau = result.tableau;
  auto& warnings = result.warnings;
  if (const auto& source = tableau.stored_form) {
    warnings.insert(warnings.end(), source->reservations.begin(), source->reservations.end());
    if (source->single_precision > 0)
      warnings.push_back(fmt::format("line {} rounds a coefficient to single precision",
                                     source->single_precision));
    if (source->unread_step > 0)
      warnings.push_back(fmt::format("only the constants were checked, not the step at line {}",
                                     source->unread_step));
  }
  warn_of_digits(result);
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
  if (result.embedded && tableau.is_pair() &&
      !(result.parts.front().embedded && result.parts.back().embedded)) {
    warnings.emplace_back(
        "only one part has embedded weights, so the embedded order is of those alone");
  }
  if (result.embedded && result.embedded->value == 0 && tableau.is_runge_kutta())
    warnings.emplace_back("the embedded weights do not sum to 1, so the embedding fails");
  if (result.limit && !std::all_of(result.limit->full.omega.begin(), result.limit->full.omega.end(),
                                   [](const Number& x) { return x.is_exact(); })) {
    warnings.emplace_back("B and ω are carried to more than 100 digits instead of exactly");
  }
  if (result.nodes_are_harmless && result.suspects.empty()) {
    const NodeMismatch& node = result.node_mismatches[0];
    warnings.push_back(fmt::format(
        "the nodes are not the row sums, as the {} c[{}] = {} against {} shows; the order is {} "
        "with either",
        node.part, node.row, brief(node.given), brief(node.row_sum), result.order.value));
  }
  if (result.has_blind_embedding)
    warnings.emplace_back(
        "the embedding equals the method on linear problems, so its error estimate is zero there");
  warn_of_jumps(result);
  hint_at_short_decimals(result);
}

}  // namespace imexlab::detail
