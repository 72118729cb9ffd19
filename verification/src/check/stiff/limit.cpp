#include "check/stiff/limit.hpp"

#include "check/analysis.hpp"

namespace imexlab::detail {
namespace {

/// Non-zero entries times stages. Beyond this, exact arithmetic would take seconds.
constexpr std::size_t most_exact_limit_work = 300'000;

ViscousLimit<Number> limit_of(const Methods<Number>& pair) {
  std::size_t work = 0;
  for (const Method<Number>& method : pair) {
    for (const Vector<Number>& row : method.A)
      work += row.size() * (row.size() - std::ranges::count_if(row, is_zero<Number>));
  }
  // Rounding could hide that a full matrix is singular.
  if (work <= most_exact_limit_work || !is_diagonally_implicit(pair[1].A))
    return viscous_limit(pair);
  // B, ω and the residuals are homogeneous of degree 1 in the pair, and the curvature of degree 2.
  const Cleared cleared(pair);
  const ViscousLimit<Real> limit = viscous_limit(cleared.methods);
  const Real zero = cancellation * cleared.denominator;
  const auto number = [&](const Real& x) {
    return abs(x) < zero ? Number() : inexact(x / cleared.denominator);
  };
  const auto numbers = [&](const Vector<Real>& row) {
    Vector<Number> result(row.size());
    std::ranges::transform(row, result.begin(), number);
    return result;
  };
  const auto tableau = [&](const Method<Real>& method) {
    Method<Number> result{Matrix<Number>(method.A.size()), numbers(method.b)};
    std::ranges::transform(method.A, result.A.begin(), numbers);
    return result;
  };
  return {limit.type, tableau(limit.full), tableau(limit.as_in_theorem),
          numbers(limit.type_ii_residuals), number(limit.curvature / cleared.denominator)};
}

}  // namespace

void find_limit(const Methods<Number>& pair, const Tolerance& tolerance, CheckResult& result) {
  const ViscousLimit<Number> limit = limit_of(pair);
  result.type = limit.type;
  if (limit.type == SchemeType::other) return;
  result.limit = {.full = {limit.full.A, limit.full.b},
                  .as_in_theorem = {limit.as_in_theorem.A, limit.as_in_theorem.b},
                  .curvature = limit.curvature};
  const Vector<Number>& residuals = limit.type_ii_residuals;
  if (residuals.empty()) return;
  const bool hold = std::all_of(residuals.begin(), residuals.end(),
                                [&](const Number& x) { return tolerance.accepts(x); });
  result.type_ii_conditions = {hold, {residuals.begin(), residuals.end() - 1}, residuals.back()};
}

}  // namespace imexlab::detail
