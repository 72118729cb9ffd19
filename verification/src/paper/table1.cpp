#include <fmt/format.h>

#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "paper/published.hpp"

namespace imexlab::detail {
namespace {

/// An observed order below this counts as reduced.
constexpr double third_order = 2.7;

Claim reduction_claim(const std::vector<ComparedCell>& cells, const std::vector<Tableau>& schemes,
                      std::string statement) {
  int reduced = 0;
  std::vector<std::string> orders;
  for (const Tableau& scheme : schemes) {
    const double order = least_order(cells, scheme.id, 1e-4);
    reduced += order < third_order ? 1 : 0;
    orders.push_back(fmt::format("{:.2f} for {}", order, scheme.name));
  }
  return {std::move(statement), verdict_of(reduced, static_cast<int>(schemes.size())),
          fmt::format("The least order at ε = 1e-4 is {}; below {} counts as reduced.",
                      join(orders, " and "), third_order)};
}

/// Between two printed columns, τΔt/ε falls into ISA3's unstable interval.
Claim uniformity_claim(const std::vector<ComparedCell>& cells, const Measurement& between) {
  const double order = least_order(cells, between.scheme);
  const ConvergenceRow& row = between["rho"].series[0].rows[0];
  const bool stable = row.status != CellStatus::unstable;
  return {
      "IMEX-II-ISA3 is of third order uniformly in ε.",
      verdict_of(stable ? 1 + (order >= third_order ? 1 : 0) : 0, 2),
      fmt::format(
          "Its least order in the printed columns is {:.2f}. Between them, at ε = 6e-5, it is {}.",
          order, stable ? "stable" : "unstable: " + row.reason)};
}

}  // namespace

Findings table1(const ExperimentOptions& options, Executor& executor) {
  const std::vector<Tableau> schemes = paper_schemes();
  KineticStudy stated;
  stated.setup.grid.kernel = options.kernel;
  if (options.quick) stated.levels.resize(4);
  KineticStudy linear = stated;
  linear.setup.grid.space = Space::upwind5;
  KineticStudy between = stated;
  between.eps = {6e-5};
  between.levels = {160, 320};
  const auto as_stated = converge(schemes, kinetic_study(stated), executor);
  const auto with_linear_weights = converge({schemes[0]}, kinetic_study(linear), executor);
  const auto between_columns = converge({schemes[3]}, kinetic_study(between), executor);

  const StudyResult result = as_stated();
  const auto cells = beside_published("table1", result);
  const auto inferred = beside_published("table1", with_linear_weights());
  auto type_ii = cells;
  std::erase_if(type_ii, [&](const ComparedCell& cell) { return cell.scheme == schemes[0].id; });

  Findings findings{.settings = result.settings, .warnings = result.warnings};
  findings.paragraphs = {
      fmt::format("Test 1: the relative L1 error in ρ between each grid and the next. {}",
                  verdict_rule),
      fmt::format(
          "For the three schemes of type II, {}. SI-IMEX(4,4,3) is shown as it comes out, and "
          "again with linear "
          "weights in place of WENO's, where {}. That setting is our inference, not the paper's.",
          tally(type_ii), tally(inferred))};
  findings.datasets = {
      cell_dataset("cells", "Stated settings", cells),
      cell_dataset("inferred_cells", "Inferred setting, linear weights", inferred)};
  findings.plots = {cell_plot("table1", cells)};
  findings.claims = {table_claim("Table 1", cells),
                     uniformity_claim(cells, between_columns().measurements[0])};
  if (options.quick) return findings;  // the space error hides a loss of order on coarse grids
  findings.claims.push_back(
      reduction_claim(cells, {schemes[0], schemes[1]},
                      "SI-IMEX(4,4,3) and ARS(4,4,3) lose order at intermediate ε."));
  findings.claims.push_back(
      reduction_claim(cells, {schemes[2]}, "IMEX-II-GSA3 loses some order at ε = 1e-4."));
  return findings;
}

}  // namespace imexlab::detail
