// The formulas of a family as people read them, and its figure.
#pragma once

#include "imexlab/detail/plot.hpp"
#include "imexlab/detail/wording.hpp"
#include "imexlab/family.hpp"

namespace imexlab::detail {

/// "2*gamma^2", "2γ²" or "2\gamma^{2}".
enum class Notation { file, unicode, latex };

/// Writes the formulas of one family.
class FormulaWriter {
 public:
  FormulaWriter(const std::vector<std::string>& variables, Notation notation);

  [[nodiscard]] const std::string& variable(std::size_t index) const { return variables_[index]; }
  [[nodiscard]] std::string operator()(const RationalFormula& formula) const;
  [[nodiscard]] std::string operator()(const Number& x) const;

  /// In radicals, or nothing if it has no such form.
  [[nodiscard]] std::optional<std::string> radicals(const AlgebraicNumber& x) const;
  [[nodiscard]] std::string minimal_polynomial(const AlgebraicNumber& x,
                                               std::size_t variable) const;

 private:
  [[nodiscard]] std::string sum(const std::vector<Monomial>& terms) const;
  [[nodiscard]] std::string product(const std::vector<std::string>& factors) const;
  [[nodiscard]] std::string raised(const std::string& base, int power) const;
  [[nodiscard]] std::string root(const std::string& square, bool compound) const;
  [[nodiscard]] std::string bracketed(const std::string& text) const { return "(" + text + ")"; }
  [[nodiscard]] const char* minus() const { return notation_ == Notation::unicode ? "−" : "-"; }

  std::vector<std::string> names_, variables_;  ///< as in a file, and in the notation
  Notation notation_;
};

/// So many significant digits, without an exponent.
[[nodiscard]] std::string significant_digits(const Number& x, int digits);

/// "(3 − √3)/6", or ten digits if that would be long.
[[nodiscard]] std::string brief(const AlgebraicNumber& x);

/// "γ ≥ 1/4", "1/3 ≤ γ < 1 or γ = 2", "all γ" or "no γ".
[[nodiscard]] std::string describe(const std::vector<ParameterInterval>& intervals,
                                   const std::string& parameter);

/// A family is never called sound, since that is a property of a member.
[[nodiscard]] Headline headline(const FamilyResult& result);

/// Of a family with one parameter: the leading error norm and R(∞) against it.
[[nodiscard]] Plot family_plot(const FamilyResult& result);

/// Defines the symbols L₁ … L₇ of the conditions for an initial layer.
[[nodiscard]] std::string layer_notation();

}  // namespace imexlab::detail
