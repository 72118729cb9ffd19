// What the coefficients of a family prove, as exact functions of its parameters. This needs the
// component imexlab::family, which links FLINT.
#pragma once

#include "imexlab/check.hpp"

namespace imexlab {

constexpr int max_family_parameters = 40;
constexpr int max_family_surds = 4;       ///< independent square roots in the entries
constexpr int max_family_terms = 20'000;  ///< of any one polynomial

struct Monomial {
  Number coefficient;
  std::vector<int> powers;  ///< of each of FamilyResult::variables
};

/// A rational function in lowest terms: `scale` times powers of polynomials.
struct RationalFormula {
  struct Factor {
    std::vector<Monomial> terms;
    int power = 1;  ///< negative in the denominator
  };
  Number scale{};
  std::vector<Factor> factors{};

  [[nodiscard]] bool is_constant() const { return factors.empty(); }
  [[nodiscard]] bool is_zero() const { return scale.is_zero(); }

  /// The value of z may be left out where z does not occur. Throws std::invalid_argument at a pole.
  [[nodiscard]] Number at(const std::vector<Number>& values) const;

  /// As in a tableau file, such as "-(6*gamma^2 - 6*gamma + 1)/6".
  [[nodiscard]] std::string text(const std::vector<std::string>& variables) const;
};

/// A real root of a polynomial with integer coefficients.
struct AlgebraicNumber {
  /// centre + sign·√square
  struct Radical {
    Number centre;
    int sign = 1;
    Number square;
  };
  Number value{};  ///< exact if it is a sum of square roots of rationals, or else to 150 digits
  std::vector<Number> minimal_polynomial{};  ///< over ℚ, by rising powers
  /// If `value` is not exact, but is quadratic over the square roots in the entries.
  std::optional<Radical> radical{};
};

/// A condition that does not hold for all values.
struct FamilyCondition {
  int order = 0;        ///< 0 for a node
  std::string formula;  ///< such as "b̃ᵀAc̃"
  RationalFormula expected{};
  RationalFormula residual{};  ///< formula − expected
  /// Other formulas whose residuals have the same numerator, up to a constant factor.
  std::vector<std::string> equivalents{};
};

struct FamilyOrder {
  int value = 0;      ///< for all values of the parameters
  bool exact = true;  ///< rather than to the rounding of the entries
  int target = 0;     ///< the claimed order if it is higher, or else the next
  std::vector<FamilyCondition> conditions{};  ///< the distinct ones left, up to `target`
};

struct FamilyMember {
  std::vector<AlgebraicNumber> values;  ///< of each parameter
  int order = 0;
  bool exact = true;      ///< rather than to the rounding of the entries
  Stability stability{};  ///< of the implicit part, or of a single Runge–Kutta method
  bool converges = true;  ///< a multistep method must be zero-stable for that
};

/// polynomial = 0
struct Equation {
  RationalFormula polynomial;
  /// If it has one parameter only: which, and its real zeros.
  std::optional<int> parameter{};
  std::vector<AlgebraicNumber> zeros{};
};

/// Infinitely many members: the real solutions of the equations at which no denominator vanishes.
struct Subfamily {
  std::vector<Equation> equations;
  std::optional<int> dimension{};  ///< how many parameters stay free, if that is known
};

/// All real values at which the conditions left hold.
struct FamilySolutions {
  std::vector<FamilyMember> members{};  ///< those that are in no subfamily
  std::vector<Subfamily> subfamilies{};

  [[nodiscard]] bool empty() const { return members.empty() && subfamilies.empty(); }
};

/// A missing end is infinite.
struct ParameterInterval {
  std::optional<AlgebraicNumber> from{}, to{};
  bool includes_from = false, includes_to = false;
};

struct FamilyStability {
  RationalFormula function{};  ///< R(z), of the implicit part or of a single method
  std::optional<RationalFormula> at_infinity{};  ///< nothing if R is unbounded for general values
  /// With one parameter, from left to right. An interval may be a single value.
  std::optional<std::vector<ParameterInterval>> a_stable{}, l_stable{};
};

/// A factor of a denominator, of a diagonal entry, or of det A if A is not triangular.
struct Degeneracy {
  Equation factor;
  bool undefined = false;             ///< it divides, so the family has no member where it vanishes
  std::vector<std::string> places{};  ///< such as "implicit a[2,2]"
};

/// (A, b) or (B, ω).
struct FormulaTableau {
  std::vector<std::vector<RationalFormula>> A;
  std::vector<RationalFormula> b;
};

/// As LimitScheme and TypeIIConditions.
struct FamilyLimit {
  FormulaTableau full{}, as_in_theorem{};
  RationalFormula curvature{};
  std::vector<RationalFormula>
      type_ii_residuals{};  ///< of the stages 2 … s and the weights; none for type I
  bool type_ii_hold = false;
  std::optional<FamilyOrder> order{};
};

/// What a member needs for a uniform order besides the classical order, |R| ≤ 1 on the negative
/// real axis, R(∞) ≠ 1 and bounded stages. A condition is a coefficient in z of the last entry of
/// an error vector.
struct FamilyUniformOrder {
  FamilyOrder state{};
  /// For the slow part to have the order `target`, where the state has one less.
  std::optional<FamilyOrder> slow{};
  /// What an initial layer asks besides `state` and |R(∞)| < 1, at a constant and at a varying
  /// collision rate. The order from a Maxwellian needs one order less of these, and that from
  /// M + εf₁ two less.
  std::optional<FamilyOrder> any_data{}, any_data_varying_rate{};
};

/// A part that is missing though it applies was beyond the limits, and `omissions` says so.
struct FamilyResult {
  Tableau tableau;  ///< with the claimed order that was checked
  CheckOptions options;
  std::vector<std::string> variables{};  ///< the parameters, and then the name of z
  double tolerance = 0;                  ///< on relative residuals; 0 if no entry is rounded
  std::vector<FormulaTableau> parts{};   ///< the explicit one first
  FamilyOrder order{};
  std::optional<FamilyOrder> embedded{};
  std::vector<FamilyCondition> node_conditions{};
  /// Of the conditions for `order.target`, of the nodes, and of a claimed embedded order.
  std::optional<FamilySolutions> solutions{};
  /// Whether some member meets the claimed orders and agrees with its nodes, if that is decided.
  std::optional<bool> has_valid_member{};
  std::vector<Degeneracy> degeneracies{};
  std::optional<FamilyStability> stability{};
  bool stiffly_accurate = false;  ///< for all values
  // These need a pair. The type is that for general values.
  std::optional<bool> globally_stiffly_accurate{};
  std::optional<SchemeType> type{};
  std::optional<FamilyLimit> limit{};
  std::optional<FamilyUniformOrder> uniform_order{};

  std::vector<std::string> omissions{};
  std::vector<std::string> warnings{};
  std::string notation{};  ///< as in CheckResult
  /// No member of a multistep family that meets the claim is zero-stable.
  bool diverges = false;

  [[nodiscard]] bool passed() const { return has_valid_member.value_or(true) && !diverges; }

  /// The verdict in one or two sentences.
  [[nodiscard]] std::string explain() const;
};

/// For a tableau from `load_family` or `parse_family`. Throws std::invalid_argument for a malformed
/// one, or if its order conditions are beyond the limits.
[[nodiscard]] FamilyResult check_family(const Tableau& family, const CheckOptions& options = {});

}  // namespace imexlab
