// What the coefficients of a tableau prove. (Ã, b̃, c̃) is the explicit part and (A, b, c) the
// implicit one; a hat drops the first stage.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "imexlab/tableau.hpp"

namespace imexlab {

struct CheckOptions {
  std::optional<int> order{};         ///< replaces the tableau's claimed order
  std::optional<double> tolerance{};  ///< one bound on all residuals, in place of rounding
  bool strict = false;                ///< only an exact zero meets a condition
};

/// An order condition Φ(t) = 1/γ(t) that does not hold.
struct FailedCondition {
  int order = 0;
  std::string formula;  ///< such as "b̃ᵀAc̃"
  Number expected;
  Number got;
};

struct OrderResult {
  int value = 0;
  bool exact = true;        ///< every residual up to `value` is exactly zero
  double max_residual = 0;  ///< the largest |Φ − 1/γ| up to `value`
  int conditions = 0;       ///< how many there are up to `value`
  /// ‖(Φ − 1/γ)/σ‖₂ over the next order. Nothing if that order is beyond the limits.
  std::optional<double> error_norm{};
  /// The first few that fail, lowest order first, up to the next order or the claimed one.
  std::vector<FailedCondition> failed{};
  int failed_count = 0;
  /// If the residuals are well above what rounding leaves, the digits that are written; else 0.
  int written_digits = 0;
};

/// Either end may be infinite.
struct Interval {
  double from = 0;
  double to = 0;
};

/// Of the stability function R(z) = 1 + z·bᵀ(I − zA)⁻¹1.
struct Stability {
  bool a_stable = false;
  bool l_stable = false;
  double at_infinity = 0;                           ///< R(∞); infinite if R is unbounded
  std::vector<Interval> unstable_real_intervals{};  ///< where z < 0 and |R| > 1, from the left
  double real_interval = 0;                         ///< |R| ≤ 1 on [−real_interval, 0]
  double imaginary_interval = 0;                    ///< |R(iy)| ≤ 1 for |y| up to this
};

/// One part, taken as a method of its own.
struct PartResult {
  std::string part;  ///< "explicit" or "implicit"
  OrderResult order{};
  std::optional<OrderResult> embedded{};
  int stage_order = 0;
  double ssp_coefficient = 0;  ///< the radius of absolute monotonicity, which may be infinite
  Stability stability{};
};

/// I: A is invertible. II: its first row is zero and Â is invertible. ARS: II with a zero first
/// column and b₁ = 0.
enum class SchemeType { I, II, ARS, other };

/// "I", "II", "ARS" or "other".
[[nodiscard]] std::string to_string(SchemeType type);

/// ẪÂ⁻¹a = ã, and the same with b̃, which Boscarino and Cho's second theorem assumes.
struct TypeIIConditions {
  bool hold = false;
  std::vector<Number> stage_residuals{};  ///< of the stages 2 … s
  Number weight_residual{};
};

/// The tableau that weighs the viscous fluxes in the Navier–Stokes limit.
struct ViscousTableau {
  std::vector<std::vector<Number>> B;
  std::vector<Number> omega;
};

struct LimitScheme {
  ViscousTableau full;
  ViscousTableau as_in_theorem;
  int order = 0;       ///< of (Ã, b̃), (B, ω) on the trees with at most one viscous node
  Number curvature{};  ///< b̃ᵀA⁻¹c̃², hatted for type II; second order at O(ε) needs 1
};

/// The Euler limit ε → 0 at fixed Δt. Nothing stands for a case that is not decided.
struct Asymptotics {
  std::optional<bool> preserving{};
  std::optional<bool> accurate{};  ///< `order` is the classical order
  std::optional<bool> needs_prepared_data{};
  std::string reason{};
  std::optional<int> order{};  ///< of density, momentum and energy, from prepared data
  std::optional<int> order_from_any_data{};  ///< at least this, for linear transport
};

/// Of R(z̃, z) = 1 + (z̃b̃ + zb)ᵀ(I − z̃Ã − zA)⁻¹1. The imaginary limit at z is the largest Y with
/// |R(iy, z)| ≤ 1 + 1e-6 for all y ≤ Y, and the real limit is the same for R(−y, z). A limit may be
/// infinite.
struct JointStability {
  double stiff_imaginary_limit = 0;  ///< at z = −∞
  double least_imaginary_limit = 0;  ///< over all z ≤ 0
  double least_real_limit = 0;
  /// The largest r for which the disc |z̃ + r| ≤ r is stable for all z ≤ 0. Euler's method has 1.
  double disc_radius = 0;
};

/// The uniform order of the whole state from data that starts with an initial layer. Those from
/// data off equilibrium assume that the explicit term is linear in the stiff part, with constant
/// coefficients, as transport is.
struct OrdersThroughLayer {
  int chapman_enskog = 0;         ///< from M + εf₁, which leaves a layer of size ε²
  int maxwellian = 0;             ///< from local equilibrium, which leaves one of size ε
  std::optional<int> any_data{};  ///< nothing if the layer is not damped
};

/// The largest p for which the error on y′ = F(y) + G(y)/ε, from smooth and well-prepared data, is
/// at most C·Δtᵖ with one C for all ε.
struct UniformOrder {
  int state = 0;
  int slow = 0;       ///< of the part of y that G leaves alone
  bool exact = true;  ///< the conditions hold exactly, rather than to rounding
  /// The first condition that keeps each from being higher, in words.
  std::string state_limited_by{};
  std::string slow_limited_by{};

  OrdersThroughLayer constant_rate{};
  OrdersThroughLayer varying_rate{};  ///< the collision rate depends on time or on the slow part
  /// The first condition that keeps the order from any data below `state`, in words.
  std::string layer_limited_by{};
};

/// Higueras's region of absolute monotonicity. If Euler steps up to Δt̃ with the explicit term, and
/// up to Δt₀ with the implicit one, keep a convex bound such as f ≥ 0, then so does a step of the
/// pair with (Δt/Δt̃, Δt/Δt₀) in this region. That is sufficient, and not necessary.
struct MonotonicityRegion {
  /// Points (r̃, r) from the axis of r round to that of r̃; none if the region is empty. r may be
  /// infinite.
  std::vector<std::array<double, 2>> corners{};
  std::vector<std::array<double, 2>> boundary{};  ///< the same, with points in between
};

/// A given node that is not the sum of its row.
struct NodeMismatch {
  std::string part;
  int row = 0;  ///< from 1
  Number given;
  Number row_sum;
  std::string entry{};  ///< such as "c[3]"
};

/// An entry whose change mends the scheme. Entries that must change together share a rank.
struct Suspect {
  std::string part;
  std::string entry;  ///< such as "a[5,3]"
  std::string written;
  Coefficient suggestion;
  int rank = 1;
  int order = 0;        ///< of the mended scheme, which was checked
  std::string basis{};  ///< what speaks for the value, such as "one keystroke" or "swapped entries"
  bool fitted = false;  ///< nothing does but that it meets the conditions
  bool tied = false;    ///< it is not of rank 1, but as likely
  std::shared_ptr<const Origin> origin{};  ///< of the entry, if it was read from source code
  bool moved = false;  ///< the value is that of another place, and `basis` tells how it got there
  int row = 0;         ///< of the entry, from 1, if the search for typos has found it
};

/// Of a method of another class: its order on other problems, or that of a part of its result.
struct FurtherOrder {
  std::string key;  ///< in the JSON report, such as "w_method"
  std::string of;   ///< such as "as a W-method, with any matrix for J"
  OrderResult order;
};

/// Of a method of another class, such as that it is symplectic.
struct MethodProperty {
  std::string key;  ///< in the JSON report
  std::string name;
  std::variant<bool, double, Number> value;
};

struct CheckResult {
  Tableau tableau;       ///< with the claimed order that was checked
  CheckOptions options;  ///< as given
  double tolerance =
      0;  ///< as given, or as the rounding sets it for all but the order and the nodes
  OrderResult order{};
  std::optional<OrderResult> embedded{};
  std::vector<PartResult> parts{};  ///< the explicit one first
  std::vector<NodeMismatch> node_mismatches{};
  bool stiffly_accurate = false;
  // These need a pair.
  std::optional<bool> globally_stiffly_accurate{};
  std::optional<SchemeType> type{};
  std::optional<TypeIIConditions> type_ii_conditions{};
  std::optional<LimitScheme> limit{};
  std::optional<Asymptotics> asymptotics{};

  std::vector<Suspect> suspects{};  ///< the likeliest first
  std::vector<std::string> warnings{};

  std::optional<OrderResult> dense{};  ///< of the dense output
  // These need a pair.
  std::optional<JointStability> joint_stability{};
  std::optional<UniformOrder> uniform_order{};  ///< nothing if no order holds uniformly
  std::string no_uniform_order{};               ///< why not

  /// If there are node mismatches: the order on problems that depend on time, at the given nodes.
  std::optional<int> order_with_nodes{};
  /// The mismatches cost no order, and no change of A to match the nodes would gain one.
  bool nodes_are_harmless = false;
  /// Its long decimals are numbers of single precision.
  bool single_precision = false;
  /// The z < 0 nearest to 0 at which the stage equations are singular.
  std::optional<double> singular_at{};
  /// The embedding equals the method on linear problems.
  bool has_blind_embedding = false;

  // These are for the other classes. Of those, only a Rosenbrock method has an entry in `parts`.
  std::vector<FurtherOrder> further_orders{};
  /// If the claimed order is not `order`, but one of those: its index.
  std::optional<std::size_t> claim_met_by{};
  std::vector<MethodProperty> properties{};
  std::optional<bool> zero_stable{};  ///< of a consistent multistep method
  /// The z < 0 at which its implicit weights first become unstable, if they do.
  std::optional<double> unstable_from{};
  std::string notation{};  ///< explains the formulas of the conditions

  std::optional<MonotonicityRegion> monotonicity{};  ///< of a pair of up to 40 stages

  /// Whether all weights sum to 1, the claimed orders are met, the given nodes do no harm,
  /// and no entry is suspect.
  [[nodiscard]] bool passed() const;

  /// A line for each fault, naming the condition or the row, and one for the first suspect.
  [[nodiscard]] std::vector<std::string> faults() const;

  /// The faults in one string, for the message of a test.
  [[nodiscard]] std::string explain() const;

  /// Of the implicit part, or of a single method. Nothing holds in it for a class without an R(z).
  [[nodiscard]] const Stability& stability() const;
};

/// Throws std::invalid_argument for a malformed tableau or options.
[[nodiscard]] CheckResult check(const Tableau& tableau, const CheckOptions& options = {});

}  // namespace imexlab
