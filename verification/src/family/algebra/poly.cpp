#include "family/algebra/poly.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "imexlab/family.hpp"

// FLINT defines macros with common names, so it comes last.
#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpq_poly.h>

namespace imexlab::detail {
namespace {

constexpr int most_degree = 1000;
constexpr int most_coefficient_bits = 60'000;

const fmpq_mpoly_ctx_struct* context() { return ring().context(); }

/// A FLINT object for the length of a scope.
template <class T, auto clear>
struct Scoped {
  Scoped() = default;
  Scoped(const Scoped&) = delete;
  Scoped& operator=(const Scoped&) = delete;
  ~Scoped() { clear(&value); }
  T value{};
};

struct FlintRational : Scoped<fmpq, fmpq_clear> {
  explicit FlintRational(const Rational& x = 0) { fmpq_set_mpq(&value, x.backend().data()); }
};

void clear_factors(fmpq_mpoly_factor_struct* x) { fmpq_mpoly_factor_clear(x, context()); }

Rational from_flint(const fmpq* x) {
  Rational result;
  fmpq_get_mpq(result.backend().data(), x);
  return result;
}

double words(const Poly& f) {
  const double content = fmpq_height_bits(f.get()->content);
  return 1 + (f.bits() + content) / 64;
}

/// The work of passing once over the terms.
double pass(const Poly& f) { return 300 + f.terms() * (40 + 10 * std::pow(words(f), 1.3)); }

int variables_in(const Poly& f) {
  int count = 0;
  for (int v = 0; v < ring().variables(); ++v) count += f.degree(v) > 0 ? 1 : 0;
  return count;
}

/// The number of monomials of at most this degree.
double monomial_count(double degree, int variables) {
  double count = 1;
  for (int k = 1; k <= variables; ++k) count *= (degree + k) / k;
  return count;
}

Poly within_limits(Poly f) {
  if (f.terms() > max_family_terms)
    throw BeyondLimit(fmt::format("a polynomial is above the limit of {} terms", max_family_terms));
  if (f.degree() > most_degree)
    throw BeyondLimit(fmt::format("a polynomial is above the limit of degree {}", most_degree));
  if (64 * words(f) > most_coefficient_bits)
    throw BeyondLimit("a coefficient is beyond the limit on the size of numbers");
  return f;
}

void expect_success(int status) {
  if (status == 0) throw BeyondLimit("a polynomial is beyond the limits of FLINT");
}

/// Subresultants take mn products of polynomials that grow to the size of the result.
void pay_for_resultant(const Poly& f, const Poly& g, int variable) {
  const double m = f.degree(variable);
  const double n = g.degree(variable);
  double dense = 1;
  int others = 0;
  for (int v = 0; v < ring().variables(); ++v) {
    const double degree = v == variable ? 0 : n * f.degree(v) + m * g.degree(v);
    dense *= degree + 1;
    others += degree > 0 ? 1 : 0;
  }
  const double terms = std::min(dense, monomial_count(1.0 * f.degree() * g.degree(), others));
  const double size = 1 + (n * (f.bits() + 4) + m * (g.bits() + 4)) / 64;
  ring().spend(2000 + 3 * m * n * std::pow(terms, 1.6) * std::pow(size, 1.4));
}

}  // namespace

bool monomial_divides(const Powers& m, const Powers& n) {
  return std::equal(m.begin(), m.end(), n.begin(), std::less_equal());
}

int total_degree(const Powers& m) { return std::accumulate(m.begin(), m.end(), 0); }

Poly::Poly() { fmpq_mpoly_init(&data_, context()); }
Poly::~Poly() { fmpq_mpoly_clear(&data_, context()); }
Poly::Poly(const Poly& other) : Poly() { fmpq_mpoly_set(&data_, other.get(), context()); }
Poly::Poly(Poly&& other) noexcept : Poly() { std::swap(data_, other.data_); }

Poly::Poly(const Rational& constant) : Poly() {
  const FlintRational x(constant);
  fmpq_mpoly_set_fmpq(&data_, &x.value, context());
}

Poly::Poly(const Rational& coefficient, const Powers& powers) : Poly() {
  const std::vector<ulong> exponents(powers.begin(), powers.end());
  const FlintRational factor(coefficient);
  fmpq_mpoly_set_coeff_fmpq_ui(&data_, &factor.value, exponents.data(), context());
}

Poly& Poly::operator=(Poly other) noexcept {
  std::swap(data_, other.data_);
  return *this;
}

Poly Poly::variable(int index, int power) {
  Powers powers(ring().variables());
  powers[index] = power;
  return {1, powers};
}

int Poly::terms() const { return static_cast<int>(fmpq_mpoly_length(get(), context())); }

int Poly::degree() const { return is_zero() ? -1 : total_degree(powers(0)); }

int Poly::degree(int variable) const {
  return static_cast<int>(fmpq_mpoly_degree_si(get(), variable, context()));
}

int Poly::bits() const { return static_cast<int>(std::abs(fmpz_mpoly_max_bits(data_.zpoly))); }

Powers Poly::powers(int term) const {
  std::vector<ulong> exponents(ring().variables());
  fmpq_mpoly_get_term_exp_ui(exponents.data(), get(), term, context());
  return {exponents.begin(), exponents.end()};
}

Rational Poly::coefficient(int term) const {
  FlintRational result;
  fmpq_mpoly_get_term_coeff_fmpq(&result.value, get(), term, context());
  return from_flint(&result.value);
}

std::vector<Poly> Poly::coefficients(int variable) const {
  std::vector<Poly> all(degree(variable) + 1);
  const slong index = variable;
  for (ulong power = 0; power < all.size(); ++power) {
    ring().spend(pass(*this));
    fmpq_mpoly_get_coeff_vars_ui(all[power].get(), get(), &index, &power, 1, context());
  }
  return all;
}

/// FLINT keeps a polynomial as a rational multiple of just that one.
Poly Poly::primitive() const {
  Poly result = *this;
  if (!is_zero()) fmpq_one(result.data_.content);
  return result;
}

Poly Poly::derivative(int variable) const {
  ring().spend(pass(*this));
  Poly result;
  fmpq_mpoly_derivative(result.get(), get(), variable, context());
  return result;
}

Poly Poly::substituted(int variable, const Poly& value) const {
  const std::vector<Poly> all = coefficients(variable);
  Poly result;
  for (auto a = all.rbegin(); a != all.rend(); ++a) result = result * value + *a;
  return result;
}

Poly operator+(const Poly& f, const Poly& g) {
  ring().spend(pass(f) + pass(g));
  Poly sum;
  fmpq_mpoly_add(sum.get(), f.get(), g.get(), context());
  return within_limits(std::move(sum));
}

Poly operator-(const Poly& f, const Poly& g) {
  Poly negative;
  fmpq_mpoly_neg(negative.get(), g.get(), context());
  return f + negative;
}

Poly operator*(const Poly& f, const Poly& g) {
  ring().spend(600 + (20 + 2 * words(f) * words(g)) * f.terms() * g.terms());
  Poly product;
  fmpq_mpoly_mul(product.get(), f.get(), g.get(), context());
  return within_limits(std::move(product));
}

Poly operator/(const Poly& f, const Poly& g) {
  ring().spend(pass(f));
  Poly quotient;
  if (fmpq_mpoly_divides(quotient.get(), f.get(), g.get(), context()) == 0)
    throw std::logic_error("a division of polynomials leaves a remainder");
  ring().spend((20 + 2 * words(quotient) * words(g)) * quotient.terms() * g.terms());
  return within_limits(std::move(quotient));
}

bool operator==(const Poly& f, const Poly& g) {
  return fmpq_mpoly_equal(f.get(), g.get(), context()) != 0;
}

Poly common_divisor(const Poly& f, const Poly& g) {
  if (f.degree() == 0 || g.degree() == 0) return 1;
  const double degree = std::min(f.degree(), g.degree());
  ring().spend(10'000 + (pass(f) + pass(g)) * (4 + degree / 4));
  Poly divisor;
  expect_success(fmpq_mpoly_gcd(divisor.get(), f.get(), g.get(), context()));
  return divisor;
}

Poly resultant(const Poly& f, const Poly& g, int variable) {
  pay_for_resultant(f, g, variable);
  Poly result;
  expect_success(fmpq_mpoly_resultant(result.get(), f.get(), g.get(), variable, context()));
  return within_limits(std::move(result));
}

Poly discriminant(const Poly& f, int variable) {
  pay_for_resultant(f, f, variable);
  Poly result;
  expect_success(fmpq_mpoly_discriminant(result.get(), f.get(), variable, context()));
  return within_limits(std::move(result));
}

Poly remainder_of(const Poly& f, const std::vector<Poly>& divisors) {
  std::vector<Powers> leading;
  leading.reserve(divisors.size());
  for (const Poly& g : divisors) leading.push_back(g.powers(0));
  // FLINT's own division by an ideal could not be stopped once the coefficients swell.
  Poly rest = f;
  for (int term = 0; term < rest.terms();) {
    Powers powers = rest.powers(term);
    std::size_t k = 0;
    while (k < divisors.size() && !monomial_divides(leading[k], powers)) ++k;
    if (k == divisors.size()) {
      ++term;
      continue;
    }
    for (std::size_t v = 0; v < powers.size(); ++v) powers[v] -= leading[k][v];
    ring().spend(2000 + 200 * std::pow(words(rest), 1.5));
    rest = rest - Poly(rest.coefficient(term) / divisors[k].coefficient(0), powers) * divisors[k];
  }
  return rest;
}

std::vector<PolyPower> irreducible_factors(const Poly& f) {
  if (f.is_constant()) return {};
  if (f.degree() == 1) return {{f.primitive()}};
  ring().spend(50'000 + 4 * pass(f) * f.degree() * (2 + variables_in(f)));
  Scoped<fmpq_mpoly_factor_struct, clear_factors> found;
  fmpq_mpoly_factor_init(&found.value, context());
  expect_success(fmpq_mpoly_factor(&found.value, f.get(), context()));
  std::vector<PolyPower> factors;
  for (slong k = 0; k < found.value.num; ++k) {
    Poly base;
    fmpq_mpoly_set(base.get(), found.value.poly + k, context());
    factors.push_back({base.primitive(), static_cast<int>(fmpz_get_si(found.value.exp + k))});
  }
  return factors;
}

Poly characteristic_polynomial(const std::vector<std::vector<Rational>>& M, int variable) {
  const slong n = std::ssize(M);
  Scoped<fmpq_mat_struct, fmpq_mat_clear> matrix;
  fmpq_mat_init(&matrix.value, n, n);
  Integer common = 1;
  double largest = 0;
  for (slong i = 0; i < n; ++i) {
    for (slong j = 0; j < n; ++j) {
      fmpq* entry = fmpq_mat_entry(&matrix.value, i, j);
      fmpq_set_mpq(entry, M[i][j].backend().data());
      largest = std::max<double>(largest, fmpq_height_bits(entry));
      common = lcm(common, denominator(M[i][j]));
    }
  }
  // It is found modulo as many primes as its coefficients have words.
  const double size = 1 + std::max(largest, static_cast<double>(msb(common))) / 64;
  ring().spend(std::pow(n, 3) * size * (3 * static_cast<double>(n) + 2 * size));
  Scoped<fmpq_poly_struct, fmpq_poly_clear> polynomial;
  fmpq_poly_init(&polynomial.value);
  fmpq_mat_charpoly(&polynomial.value, &matrix.value);
  Poly result;
  for (int k = 0; k <= n; ++k) {
    FlintRational a;
    fmpq_poly_get_coeff_fmpq(&a.value, &polynomial.value, k);
    result = result + Poly(from_flint(&a.value)) * Poly::variable(variable, k);
  }
  return result;
}

void insert_new(std::vector<Poly>& set, Poly f) {
  if (std::find(set.begin(), set.end(), f) == set.end()) set.push_back(std::move(f));
}

}  // namespace imexlab::detail
