// The search for a new IMEX pair with stated properties and a small uniform error constant.
#pragma once

#include "imexlab/check.hpp"
#include "imexlab/detail/executor.hpp"

namespace imexlab::detail::design {

struct DesignRequest {
  int order = 0;
  int stages = 0;
  int uniform_order = 1;       ///< of the state
  int any_data_order = 1;      ///< through an initial layer; `uniform_order` must be no lower
  bool varying_rate = false;   ///< that order is to hold at a varying collision rate too
  bool equal_weights = false;  ///< b̃ = b
  SchemeType type = SchemeType::II;
  bool globally_stiffly_accurate = false;
  bool a_stable = false;
  bool l_stable = false;
  bool one_diagonal = true;
  int limit_order = 0;            ///< in the Navier–Stokes limit
  bool weight_condition = false;  ///< the type II condition b̃ᵀÂ⁻¹a = b̃₁
  double imaginary_limit = 0;     ///< the least one over z ≤ 0
  double disc_radius = 0.5;       ///< of the disc |z̃ + r| ≤ r that is stable for all z ≤ 0
  Interval nodes{0, 1};
  double largest_entry = 4;
  bool embedding = false;
  std::optional<std::array<double, 2>> monotonic{};  ///< a point in the MonotonicityRegion

  /// What a given tableau hands on to the result.
  enum class Keep { nothing, zeros, zeros_and_exact_entries };
  std::optional<Tableau> start{};
  Keep keep = Keep::nothing;

  int seed = 1;
  int starts = 0;  ///< 0 for a number that suits the order
};

struct DesignResult {
  std::optional<CheckResult> found{};  ///< its tableau is the design
  double error_constant = 0;
  int starts = 0;
  int converged = 0;
  /// If nothing was found: what the start that came nearest left unmet, a clause each.
  std::vector<std::string> unmet{};
};

/// The type, the stages, the diagonal and the stiff accuracy of a tableau, as a request.
[[nodiscard]] DesignRequest request_like(const Tableau& start);

/// Refuses a request that is impossible on its face. `on_best` hears of each error constant that
/// is the least so far, from one thread at a time. The result depends on neither threads nor ranks.
[[nodiscard]] DesignResult design(const DesignRequest& request, Executor& executor,
                                  const std::function<void(double)>& on_best = {});

/// The pairs of the catalogue that a design has to beat: the best of each uniform order from its
/// own on, by the error constant at equal cost.
[[nodiscard]] std::vector<Tableau> rivals_of(const CheckResult& design);

}  // namespace imexlab::detail::design
