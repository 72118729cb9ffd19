// Polynomials in several variables over ℚ, on FLINT. Each operation pays for its work beforehand,
// since a call into FLINT cannot be interrupted.
#pragma once

#include <optional>
#include <utility>

#include "family/algebra/ring.hpp"

namespace imexlab::detail {

/// The exponent of each variable in a monomial.
using Powers = std::vector<int>;

[[nodiscard]] bool monomial_divides(const Powers& m, const Powers& n);
[[nodiscard]] int total_degree(const Powers& m);

class Poly {
 public:
  Poly();
  Poly(int constant) : Poly(Rational(constant)) {}
  explicit Poly(const Rational& constant);
  Poly(const Rational& coefficient, const Powers& powers);
  Poly(const Poly& other);
  Poly(Poly&& other) noexcept;
  Poly& operator=(Poly other) noexcept;
  ~Poly();

  [[nodiscard]] static Poly variable(int index, int power = 1);

  [[nodiscard]] int terms() const;
  [[nodiscard]] bool is_zero() const { return terms() == 0; }
  [[nodiscard]] bool is_constant() const { return degree() <= 0; }
  /// The total degree; −1 for the zero polynomial.
  [[nodiscard]] int degree() const;
  [[nodiscard]] int degree(int variable) const;
  /// The bit length of the largest coefficient, once all are scaled to coprime integers.
  [[nodiscard]] int bits() const;

  /// The exponents of a term. Term 0 is the leading one.
  [[nodiscard]] Powers powers(int term) const;
  [[nodiscard]] Rational coefficient(int term) const;
  /// As a polynomial in one of the variables, by rising powers.
  [[nodiscard]] std::vector<Poly> coefficients(int variable) const;

  /// The multiple with coprime integer coefficients whose leading one is positive.
  [[nodiscard]] Poly primitive() const;
  [[nodiscard]] Poly derivative(int variable) const;
  [[nodiscard]] Poly substituted(int variable, const Poly& value) const;

  [[nodiscard]] fmpq_mpoly_struct* get() { return &data_; }
  [[nodiscard]] const fmpq_mpoly_struct* get() const { return &data_; }

 private:
  fmpq_mpoly_struct data_{};
};

[[nodiscard]] Poly operator+(const Poly& f, const Poly& g);
[[nodiscard]] Poly operator-(const Poly& f, const Poly& g);
[[nodiscard]] Poly operator*(const Poly& f, const Poly& g);
/// Exact division: g must divide f.
[[nodiscard]] Poly operator/(const Poly& f, const Poly& g);
[[nodiscard]] bool operator==(const Poly& f, const Poly& g);

[[nodiscard]] Poly common_divisor(const Poly& f, const Poly& g);
[[nodiscard]] Poly resultant(const Poly& f, const Poly& g, int variable);
[[nodiscard]] Poly discriminant(const Poly& f, int variable);

/// What is left of f once no leading monomial of the divisors divides a term of it.
[[nodiscard]] Poly remainder_of(const Poly& f, const std::vector<Poly>& divisors);

struct PolyPower {
  Poly base;
  int power = 1;
};

/// The factors of f, each primitive and irreducible over ℚ. A constant has none.
[[nodiscard]] std::vector<PolyPower> irreducible_factors(const Poly& f);

/// det(x·I − M) in the given variable.
[[nodiscard]] Poly characteristic_polynomial(const std::vector<std::vector<Rational>>& M,
                                             int variable);

/// Appends f unless it is there.
void insert_new(std::vector<Poly>& set, Poly f);

}  // namespace imexlab::detail
