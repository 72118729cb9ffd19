#include <algorithm>
#include <cmath>

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/study.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace {

ImexCoefficients in_doubles(const Tableau& tableau) {
  const auto vector = [](const std::vector<Coefficient>& row) {
    std::vector<double> values(row.size());
    std::transform(row.begin(), row.end(), values.begin(),
                   [](const Coefficient& a) { return a.value.value(); });
    return values;
  };
  const auto matrix = [&](const Butcher& method) {
    std::vector<std::vector<double>> rows(method.A.size());
    std::transform(method.A.begin(), method.A.end(), rows.begin(), vector);
    return rows;
  };
  detail::require_runge_kutta(tableau, "a study");
  const auto all = detail::parts(tableau);
  return {matrix(*all.front()), vector(all.front()->b), matrix(*all.back()), vector(all.back()->b)};
}

}  // namespace

ImexCoefficients coefficients(const Tableau& tableau) {
  detail::validate(tableau);
  detail::require_runge_kutta(tableau, "the kinetic solver");
  detail::require(tableau.is_pair(),
                  "{} is a single Runge–Kutta method; the kinetic solver needs an IMEX pair",
                  detail::quote(detail::label_of(tableau)));
  return in_doubles(tableau);
}

namespace detail {

std::string label_of(const Tableau& scheme) { return scheme.id.empty() ? scheme.name : scheme.id; }

CheckedScheme::CheckedScheme(const Tableau& tableau)
    : checked(check(tableau)), doubles(in_doubles(tableau)), label(label_of(tableau)) {
  for (const Butcher* part : parts(tableau)) {
    Number sum = -1;
    for (const Coefficient& b : part->b) sum += b.value;
    weight_defect = std::max(weight_defect, std::abs(sum.value()));
  }
}

std::vector<std::string> CheckedScheme::warnings() const {
  if (!checked.faults().empty())
    return {fmt::format("{} fails `check`. {}", label, checked.explain())};
  if (weight_defect < 1e-13) return {};
  return {fmt::format(
      "{} has rounded weights whose sum misses 1 by {}. That leaves an error of this relative "
      "size, which no refinement removes and no Richardson table shows; `imexlab polish` mends it.",
      label, brief(weight_defect, 2))};
}

}  // namespace detail
}  // namespace imexlab
