#include "imexlab/detail/export.hpp"

#include <algorithm>
#include <cmath>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "write/writers.hpp"

namespace imexlab::detail {
namespace {

void shorten(Coefficient& a, int digits) {
  const auto plain = literal(a);
  if (plain) {
    const std::string all = plain->numerator + plain->denominator;
    const auto first = all.begin() + std::ssize(all) -
                       std::ssize(all.substr(std::min(all.find_first_of("123456789"), all.size())));
    if (std::count_if(first, all.end(), is_digit) <= digits) return;
  }
  const int leading = static_cast<int>(std::floor(std::log10(std::abs(a.value.value()))));
  a = a.value.decimal(std::clamp(digits - 1 - leading, 0, 400)).c_str();
}

}  // namespace

Tableau with_digits(Tableau tableau, int digits) {
  require(digits >= 1 && digits <= 100, "{} digits are outside the limits of 1 to 100", digits);
  for (CoefficientBlock& block : tableau.blocks) {
    for (auto& row : block.rows) {
      for (Coefficient& a : row) shorten(a, digits);
    }
  }
  for (auto* part : {&tableau.explicit_part, &tableau.implicit_part}) {
    if (!*part) continue;
    Butcher& method = **part;
    method.c = nodes(method);
    std::vector<std::vector<Coefficient>*> rows{&method.b, &method.c, &method.b_embedded};
    for (auto& row : method.A) rows.push_back(&row);
    for (auto& row : method.b_dense) rows.push_back(&row);
    for (auto* row : rows) {
      for (Coefficient& a : *row) shorten(a, digits);
    }
  }
  return tableau;
}

std::vector<std::string> export_notes(const Tableau& tableau, TableauFormat format) {
  using enum TableauFormat;
  std::vector<std::string> notes;
  const auto all = parts(tableau);
  const bool dense = std::ranges::any_of(all, [](const Butcher* x) { return !x->b_dense.empty(); });
  if (format == sundials || format == petsc) {
    if (!has_embedding(tableau)) {
      notes.push_back(fmt::format(
          "{}, so the step cannot be adapted: use fixed steps ({})",
          all.front()->b_embedded.empty() && all.back()->b_embedded.empty()
              ? "the scheme has no embedding"
              : "only one part has an embedding",
          format == petsc ? "-ts_adapt_type none" : "ARKStepSetFixedStep or ARKodeSetFixedStep"));
    }
    notes.emplace_back(
        format == petsc
            ? "no interpolant is exported, so TSInterpolate and -ts_exact_final_time interpolate "
              "are not available"
            : "no interpolant is exported, so output between steps comes from SUNDIALS' own");
  } else if (dense && format != json) {
    notes.emplace_back("no interpolant is exported; only --to json keeps the dense output");
  }
  if (format == latex && !fits_page(tableau))
    notes.emplace_back("some entries are too long for a line of a page; --digits shortens them");
  return notes;
}

}  // namespace imexlab::detail
