// The long numbers without GMP, in place of tableaux/src/backend.cpp.
#include <numeric>
#include <string>
#include <utility>

#include "backend.hpp"

// The empty angle brackets ask for Boost's template, rather than for the function itself.
namespace boost::multiprecision::backends {

using Float = cpp_bin_float<160>;

#define IMEXLAB_DEFINE_OPERATION(name)                                               \
  void name(Float& result, const Float& x) { name<>(result, result, x); }            \
  void name(Float& result, const Float& x, const Float& y) { name<>(result, x, y); } \
  void name(cpp_rational_backend& result, const cpp_rational_backend& x) { name<>(result, x); }
IMEXLAB_DEFINE_OPERATION(eval_add)
IMEXLAB_DEFINE_OPERATION(eval_subtract)
IMEXLAB_DEFINE_OPERATION(eval_multiply)
IMEXLAB_DEFINE_OPERATION(eval_divide)
#undef IMEXLAB_DEFINE_OPERATION

void eval_sqrt(Float& result, const Float& x) { eval_sqrt<>(result, x); }

/// Lehmer's algorithm (Knuth, volume 2, 4.5.2 L): Euclid's steps are made on the leading bits for
/// as long as those decide the quotients. Boost 1.74 takes off one bit at a time.
void eval_gcd(cpp_int_backend<>& result, const cpp_int_backend<>& x, const cpp_int_backend<>& y) {
  using imexlab::detail::Integer;
  Integer u = abs(Integer(x));
  Integer v = abs(Integer(y));
  if (u < v) u.swap(v);
  while (v != 0 && msb(u) >= 62) {
    const unsigned shift = msb(u) - 61;
    auto top_u = (u >> shift).convert_to<std::int64_t>();
    auto top_v = (v >> shift).convert_to<std::int64_t>();
    std::int64_t a = 1, b = 0, c = 0, d = 1;
    while (top_v + c > 0 && top_v + d > 0) {
      const std::int64_t q = (top_u + a) / (top_v + c);
      if (q != (top_u + b) / (top_v + d)) break;
      a = std::exchange(c, a - q * c);
      b = std::exchange(d, b - q * d);
      top_u = std::exchange(top_v, top_u - q * top_v);
    }
    u = b == 0 ? std::exchange(v, u % v) : a * u + b * std::exchange(v, Integer(c * u + d * v));
  }
  if (v != 0) u = std::gcd(u.convert_to<std::int64_t>(), v.convert_to<std::int64_t>());
  result = u.backend();
}

}  // namespace boost::multiprecision::backends

namespace imexlab::detail {

/// Newton's iteration falls to ⌊n^(1/degree)⌋ from any start above it.
std::optional<Integer> integer_root(const Integer& n, unsigned long degree) {
  if (n <= 1) return n;
  Integer root = Integer(1) << (msb(n) / degree + 1);
  while (true) {
    const Integer lower_power = pow(root, degree - 1);
    const Integer next = ((degree - 1) * root + n / lower_power) / degree;
    if (next >= root) return lower_power * root == n ? std::optional(root) : std::nullopt;
    root = next;
  }
}

std::size_t bits(const Surd& term) {
  const auto length = [](const Integer& n) { return n == 0 ? 1 : msb(abs(n)) + 1; };
  return length(term.radicand) + length(numerator(term.factor)) + length(denominator(term.factor));
}

std::optional<double> short_quotient(const Rational& x) {
  const Integer top = numerator(x);
  const Integer bottom = denominator(x);
  if (std::max(abs(top), bottom) >> 53 != 0) return std::nullopt;
  return top.convert_to<double>() / bottom.convert_to<double>();
}

Rational sum_of_products(std::span<const Factors> products) {
  Rational sum;
  for (const auto& [x, y] : products) sum += *x * *y;
  return sum;
}

/// A leading zero would make the digits octal.
Integer decimal_integer(std::string_view digits) {
  const std::size_t first = digits.find_first_not_of('0');
  return first == std::string_view::npos ? Integer(0) : Integer(std::string(digits.substr(first)));
}

double to_double(const Real& x) { return x.convert_to<double>(); }

}  // namespace imexlab::detail
