// How far each entry may be from the value that its author meant.
#pragma once

#include <span>

#include "conditions/values.hpp"

namespace imexlab::detail {

/// The vectors are numbered by the tableau's Layout.
struct Precision {
  explicit Precision(const Tableau& tableau);
  /// Each entry may be off by so much.
  explicit Precision(Vector<double> moves)
      : own(moves), tight(moves), farthest(std::move(moves)), rounded(own.size()) {}

  /// Without the allowance for digits that were printed but never accurate.
  [[nodiscard]] Precision without_noise() const;

  /// Of one part, taken as a method of its own.
  [[nodiscard]] Precision of_part(const Layout& layout, int part) const;

  /// By the entry's own last digit. A short entry among long ones may have lost trailing zeros, so
  /// it is as uncertain as they are.
  Vector<double> own;
  /// As `own`, but taking short entries such as 175/512 to be no worse than the typical one.
  Vector<double> tight;
  /// The farthest that rounding, or digits that were printed but never accurate, may go.
  Vector<double> farthest;
  std::vector<bool> rounded;  ///< whether the spelling suggests rounding
  /// The rounding that is surely there: that of the typical long decimal, or else of the longest
  /// fraction, since shorter fractions may well be exact. 0 if no entry looks rounded.
  double scale = 0;
  double last_place = 0;  ///< the same, but next to nothing for fractions, which may well be exact
  int digits = 0;         ///< the decimal places that the typical rounded entry stands for
};

/// Gives the long decimals that are numbers of single precision the uncertainty of that type.
/// Returns whether there are any.
bool mark_single_precision(Tableau& tableau);

/// Half a unit in the last place of the shortest decimal with three places or more; 0 if there is
/// none.
[[nodiscard]] double coarsest_decimal(const Tableau& tableau);

/// Σ |∂r/∂e|·uₑ: the most that changes within `uncertainty` can do to a residual.
[[nodiscard]] double reach(const Vector<double>& gradient, const Vector<double>& uncertainty);

/// Whether the conditions are met by some tableau within `precision.farthest` of `methods`.
/// `residuals` are those of `methods`, computed in more than double precision.
[[nodiscard]] bool holds_nearby(const ConditionSystem& system, const Methods<double>& methods,
                                const Conditions& conditions, const Vector<double>& residuals,
                                const Precision& precision);

/// Judges conditions one by one, in double precision: each must be within what the rounding can do
/// to it.
class RoughScreen {
 public:
  /// The conditions that are `met` show whether the digits are worse than they look.
  RoughScreen(const ConditionSystem& system, ConditionValues<double>& weights,
              const Precision& precision, std::span<const Condition> met);

  [[nodiscard]] std::vector<bool> failing(const Conditions& conditions);

 private:
  ConditionValues<double>& weights_;
  Layout layout_;
  Vector<double> allowed_;
  ConditionValues<double> disturbed_;  ///< by what is allowed
};

/// Whether the text is one decimal number, with no fraction, name or operator.
[[nodiscard]] bool is_decimal_literal(std::string_view text);

}  // namespace imexlab::detail
