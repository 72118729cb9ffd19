#include "backend.hpp"

#include <array>
#include <cmath>
#include <string>

namespace imexlab::detail {

std::optional<Integer> integer_root(const Integer& n, unsigned long degree) {
  Integer root;
  if (mpz_root(root.backend().data(), n.backend().data(), degree) == 0) return std::nullopt;
  return root;
}

std::size_t bits(const Surd& term) {
  return mpz_sizeinbase(term.radicand.backend().data(), 2) +
         mpz_sizeinbase(mpq_numref(term.factor.backend().data()), 2) +
         mpz_sizeinbase(mpq_denref(term.factor.backend().data()), 2);
}

std::optional<double> short_quotient(const Rational& x) {
  const mpz_srcptr top = mpq_numref(x.backend().data());
  const mpz_srcptr bottom = mpq_denref(x.backend().data());
  if (mpz_sizeinbase(top, 2) > 53 || mpz_sizeinbase(bottom, 2) > 53) return std::nullopt;
  return mpz_get_d(top) / mpz_get_d(bottom);
}

/// Only the whole sum is brought to lowest terms, which saves three of four gcds.
Rational sum_of_products(std::span<const Factors> products) {
  static thread_local std::array<Integer, 3> scratch;
  const mpz_ptr top = scratch[0].backend().data();
  const mpz_ptr bottom = scratch[1].backend().data();
  const mpz_ptr common = scratch[2].backend().data();
  Rational sum;
  const mpz_ptr sum_top = mpq_numref(sum.backend().data());
  const mpz_ptr sum_bottom = mpq_denref(sum.backend().data());
  for (const auto& [x, y] : products) {
    mpz_mul(top, mpq_numref(x->backend().data()), mpq_numref(y->backend().data()));
    mpz_mul(bottom, mpq_denref(x->backend().data()), mpq_denref(y->backend().data()));
    if (mpz_cmp(bottom, sum_bottom) != 0) {
      mpz_gcd(common, bottom, sum_bottom);
      mpz_divexact(bottom, bottom, common);
      mpz_divexact(common, sum_bottom, common);
      mpz_mul(top, top, common);
      mpz_mul(sum_top, sum_top, bottom);
      mpz_mul(sum_bottom, sum_bottom, bottom);
    }
    mpz_add(sum_top, sum_top, top);
  }
  mpq_canonicalize(sum.backend().data());
  return sum;
}

Integer decimal_integer(std::string_view digits) {
  Integer whole;
  mpz_set_str(whole.backend().data(), std::string(digits).c_str(), 10);
  return whole;
}

double to_double(const Real& x) {
  // GMP truncates, so the remainder is added back to round to nearest.
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, x.backend().data());
  if (exponent > 1023) return mantissa * HUGE_VAL;
  if (exponent < -1074) return 0;
  const double truncated = mpf_get_d(x.backend().data());
  static thread_local Real remainder;
  mpf_set_d(remainder.backend().data(), truncated);
  subtract(remainder, x, remainder);
  return truncated + mpf_get_d(remainder.backend().data());
}

}  // namespace imexlab::detail
