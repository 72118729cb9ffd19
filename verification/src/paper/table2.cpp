#include <fmt/format.h>

#include <algorithm>

#include "imexlab/detail/wording.hpp"
#include "paper/published.hpp"

namespace imexlab::detail {

Findings table2(const ExperimentOptions& options, Executor& executor) {
  const std::vector<Tableau> schemes = paper_schemes();
  const std::vector<Tableau> type_ii(schemes.begin() + 1, schemes.end());
  KineticStudy stated;
  stated.setup.model = es_bgk_model();
  stated.setup.grid.kernel = options.kernel;
  if (options.quick) stated.levels.resize(3);
  KineticStudy fine_velocities = stated;
  fine_velocities.setup.grid.nv = 80;
  KineticStudy earlier = stated;
  earlier.setup.t_end = 0.1;
  KineticStudy earlier_linear = earlier;
  earlier_linear.setup.grid.space = Space::upwind5;
  const auto of_type_ii = converge(type_ii, kinetic_study(stated), executor);
  const auto of_type_i = converge({schemes[0]}, kinetic_study(fine_velocities), executor);
  const auto inferred_linear = converge({schemes[1]}, kinetic_study(earlier_linear), executor);
  const auto inferred_weno = converge({schemes[2], schemes[3]}, kinetic_study(earlier), executor);

  StudyResult result = of_type_ii();
  result.measurements.insert(result.measurements.begin(), of_type_i().measurements[0]);
  const auto cells = beside_published("table2", result);
  const auto linear = beside_published("table2", inferred_linear());
  const auto weno = beside_published("table2", inferred_weno());

  Findings findings{.settings = result.settings, .warnings = result.warnings};
  findings.settings.emplace_back("nv_si_imex", fine_velocities.setup.grid.nv);
  findings.paragraphs = {
      fmt::format("Test 2: as Test 1, with two velocity dimensions and ν = −1/2. {}", verdict_rule),
      fmt::format("At the stated settings, {}. Two other settings fit parts of the printed table, "
                  "and are our inference, not the "
                  "paper's. With t = 0.1 and linear weights for ARS(4,4,3), {}. With t = 0.1 for "
                  "GSA3 and ISA3, {}.",
                  tally(cells), tally(linear), tally(weno))};
  findings.datasets = {cell_dataset("cells", "Stated settings", cells),
                       cell_dataset("inferred_cells_linear",
                                    "Inferred settings, t = 0.1 and linear weights", linear),
                       cell_dataset("inferred_cells", "Inferred setting, t = 0.1", weno)};
  findings.plots = {cell_plot("table2", cells)};
  const auto unstable = std::find_if(cells.begin(), cells.end(), [&](const ComparedCell& cell) {
    return cell.scheme == schemes[3].id && cell.row.status == CellStatus::unstable;
  });
  const bool stable = unstable == cells.end();
  findings.claims = {
      table_claim("Table 2", cells),
      {"IMEX-II-ISA3 converges on Test 2 at each printed ε.", verdict_of(stable ? 1 : 0, 1),
       stable ? "No run is unstable."
              : fmt::format("It is unstable for ε = {}: {}.", brief(unstable->eps),
                            unstable->row.reason)}};
  return findings;
}

}  // namespace imexlab::detail
