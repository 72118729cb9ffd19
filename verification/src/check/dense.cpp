// Dense output has order q if Σ bᵢ(θ)gᵢ(t) = θ^|t|/γ(t) for the trees up to that order. Each power
// of θ is judged as the weights of a tableau of its own.
#include <fmt/format.h>

#include "check/analysis.hpp"
#include "check/typos/typos.hpp"

namespace imexlab::detail {
namespace {

/// A part without dense output of its own takes that of the other, as PETSc has it.
Tableau with_power(Tableau tableau, int power) {
  const Matrix<Coefficient> shared = parts(tableau).back()->b_dense.empty()
                                         ? parts(tableau).front()->b_dense
                                         : parts(tableau).back()->b_dense;
  for (auto* part : {&tableau.explicit_part, &tableau.implicit_part}) {
    if (!*part) continue;
    Butcher& method = **part;
    const Matrix<Coefficient>& dense = method.b_dense.empty() ? shared : method.b_dense;
    for (std::size_t i = 0; i < method.b.size(); ++i)
      method.b[i] = power <= std::ssize(dense[i]) ? dense[i][power - 1] : Coefficient();
    method.c.clear();
    method.b_embedded.clear();
  }
  tableau.embedded_order.reset();
  return tableau;
}

void merge(OrderResult& all, const OrderResult& one, int power) {
  if (one.value < all.value) {
    all.value = one.value;
    all.failed = one.failed;
    all.failed_count = one.failed_count;
    for (FailedCondition& condition : all.failed)
      condition.formula += fmt::format(" (terms in θ^{})", power);
  }
  all.exact = all.exact && one.exact;
  all.max_residual = std::max(all.max_residual, one.max_residual);
  all.written_digits = std::max(all.written_digits, one.written_digits);
  all.conditions += one.conditions;
}

}  // namespace

void find_dense_order(CheckResult& result) {
  const Tableau& tableau = result.tableau;
  int degree = 0;
  for (const Butcher* method : parts(tableau)) {
    for (const auto& row : method->b_dense) degree = std::max(degree, static_cast<int>(row.size()));
  }
  if (degree == 0) return;
  const int claimed = std::max(tableau.dense_order.value_or(1), 1);
  const auto over_powers = [&](int highest, auto order_of) {
    OrderResult all{.value = highest};
    for (int power = 1; power <= std::max(degree, highest); ++power)
      merge(all, order_of(with_power(tableau, power), power), power);
    return all;
  };
  const int highest = std::max(std::min(result.order.value, degree), claimed);
  OrderResult found = over_powers(highest, [&](Tableau terms, int power) {
    terms.order.reset();
    TreeSystem system(parts(terms).size(), {.power = power});
    system.highest = highest;
    return assess(system, terms, criterion_for(terms, result.options)).order;
  });
  // A fault of the method itself would be blamed on its dense output.
  const bool trusted = result.passed();
  const int order = std::max(found.value, claimed);
  const int ranks = result.suspects.empty() ? 0 : result.suspects.back().rank;
  result.dense = over_powers(order, [&](Tableau terms, int power) {
    terms.order = order;
    TreeSystem system(parts(terms).size(), {.power = power});
    system.highest = order;
    if (!trusted) return assess(system, terms, criterion_for(terms, result.options)).order;
    Diagnosis diagnosis = diagnose(system, terms, result.options);
    for (Suspect& suspect : diagnosis.suspects) {
      if (suspect.rank > 1) break;
      suspect.entry = fmt::format("b_dense[{},{}]", suspect.row, power);
      suspect.rank += ranks;
      suspect.order = result.order.value;
      result.suspects.push_back(std::move(suspect));
    }
    return diagnosis.found.order;
  });
}

}  // namespace imexlab::detail
