// These functions, `to_double` and `sum_of_products` are the only ones that call GMP directly. The
// web build has its own versions, in tools/web/src/numbers.cpp.
#pragma once

#include <string_view>

#include "imexlab/detail/real.hpp"

namespace imexlab::detail {

/// Nothing unless n ≥ 0 is a perfect power.
[[nodiscard]] std::optional<Integer> integer_root(const Integer& n, unsigned long degree);

/// The total bit length of the radicand, the numerator and the denominator.
[[nodiscard]] std::size_t bits(const Surd& term);

/// Nothing unless a double holds both the numerator and the denominator.
[[nodiscard]] std::optional<double> short_quotient(const Rational& x);

[[nodiscard]] Integer decimal_integer(std::string_view digits);

}  // namespace imexlab::detail
