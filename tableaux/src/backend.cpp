#include "backend.hpp"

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
