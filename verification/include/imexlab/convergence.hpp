// Richardson studies across ε, on the kinetic solver or on a solver of one's own.
// Functions throw std::invalid_argument for bad settings, before any run starts.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "imexlab/solver.hpp"
#include "imexlab/tableau.hpp"

namespace imexlab {

/// A pair rounded to doubles, for `Solver`.
[[nodiscard]] ImexCoefficients coefficients(const Tableau& tableau);

/// The last two need a wall that moves.
enum class Quantity { rho, u, T, stress, heat_flux, f, u2, shear_stress };
enum class Norm { l1, l2, max };

/// `both` doubles the nodes in x and halves Δt with them. `time` halves Δt alone.
enum class Refinement { both, time };

/// What all runs of a study have in common. The defaults are Boscarino and Cho's Test 1.
struct Setup {
  std::string problem_name = "contact";
  Problem problem = contact_problem();
  Model model{};
  Discretisation grid{};
  double t_end = 0.25;
  double cfl = 0.9;  ///< Δt = cfl·Δx/v_max
};

struct KineticStudy {
  Setup setup{};
  /// These replace the model's ε, or multiply its `eps_profile`.
  std::vector<double> eps{1, 1e-2, 1e-4, 1e-6};
  /// Nodes in x, or time steps for Refinement::time. Each is twice the one before, or all are
  /// another whole multiple.
  std::vector<int> levels{40, 80, 160, 320, 640, 1280};
  Refinement refinement = Refinement::both;
  Quantity quantity = Quantity::rho;
  Norm norm = Norm::l1;
};

/// A study of any solver.
struct CustomStudy {
  std::string name = "solver";
  /// The solution at the final time. From one level to the next it keeps its length, or grows
  /// r-fold with the level, with node r·i at the place of node i. A value that is not finite marks
  /// the run as unstable.
  std::function<std::vector<double>(double eps, int level)> solve{};
  std::vector<double> eps{1, 1e-2, 1e-4, 1e-6};
  std::vector<int> levels{40, 80, 160, 320};  ///< as in KineticStudy
  Norm norm = Norm::l1;
  double round_off = 1e-14;  ///< the relative error below which no order is given
};

enum class CellStatus { ok, round_off, unstable };

/// "ok", "round-off" or "unstable".
[[nodiscard]] std::string to_string(CellStatus status);

struct ConvergenceRow {
  int coarse = 0;
  int fine = 0;
  std::optional<double> error{};  ///< ‖coarse − fine‖/‖fine‖ on the coarse nodes; none if unstable
  std::optional<double> order{};  ///< from the ratio to the row before, if both are ok
  CellStatus status = CellStatus::ok;
  std::string reason{};  ///< why it is unstable, or shows no order
};

struct ConvergenceSeries {
  std::string scheme;
  double eps = 0;
  std::vector<ConvergenceRow> rows{};
};

/// A setting, or a cell of a table of results. The first alternative means "does not apply".
using Value = std::variant<std::monostate, bool, int, double, std::string, std::vector<int>,
                           std::vector<double>>;
using Settings = std::vector<std::pair<std::string, Value>>;

struct ConvergenceResult {
  Settings settings{};
  std::vector<ConvergenceSeries> series{};  ///< scheme by scheme, then ε by ε
  std::vector<std::string> warnings{};

  /// A line for each cell that is unstable or has an order below `order`, and for each series that
  /// shows no order.
  [[nodiscard]] std::vector<std::string> shortfalls(double order) const;
};

/// Results do not depend on `threads`; 0 stands for all cores.
[[nodiscard]] ConvergenceResult converge(const std::vector<Tableau>& schemes,
                                         const KineticStudy& study, int threads = 0);

/// Calls `study.solve` on the calling thread, once for each ε and level.
[[nodiscard]] ConvergenceResult converge(const CustomStudy& study);

}  // namespace imexlab
