// Real algebraic numbers, as roots of irreducible polynomials in isolating intervals.
#pragma once

#include "family/algebra/rational_function.hpp"

namespace imexlab::detail {

class RealRoot {
 public:
  /// The real roots of a polynomial in one variable that is irreducible over ℚ.
  [[nodiscard]] static std::vector<RealRoot> of(const Poly& f, int variable);

  /// A fraction within 2⁻ᵇⁱᵗˢ of the root.
  [[nodiscard]] Rational approximation(int bits) const;

  /// Exact if it is rational, and otherwise to 160 digits.
  [[nodiscard]] Number value() const;
  [[nodiscard]] AlgebraicNumber described() const;

  bool operator==(const RealRoot& other) const {
    return index_ == other.index_ && minimal_ == other.minimal_;
  }
  /// A fraction strictly between this root and a different one.
  [[nodiscard]] Rational separator(const RealRoot& other) const;
  [[nodiscard]] bool is_below(const RealRoot& other) const;

 private:
  [[nodiscard]] int bits_to_separate(const RealRoot& other) const;
  void refine(int exponent) const;

  std::vector<Integer> minimal_;  ///< by rising powers
  int index_ = 0;                 ///< among its real roots
  int scale_ = 0;                 ///< all roots are below 2^scale in size
  /// The root lies between cell·2^(scale − exponent) and the next such multiple.
  mutable Integer cell_;
  mutable int exponent_ = 0;
};

/// The distinct real zeros of the norms of polynomials in one variable, from left to right.
[[nodiscard]] std::vector<RealRoot> real_roots_of_norms(const std::vector<Poly>& polynomials,
                                                        int variable);

/// A fraction below the first root, between each two, and above the last.
[[nodiscard]] std::vector<Rational> samples_around(const std::vector<RealRoot>& roots);

/// The values of the parameters, of which those that are null do not occur.
using RealPoint = std::vector<const RealRoot*>;

/// Whether f is zero at the point. "No" is proved. "Yes" is numerical: f vanishes to 150 digits
/// plus four times as many as its coefficients have.
[[nodiscard]] bool vanishes_at(const Poly& f, const RealPoint& point);

}  // namespace imexlab::detail
