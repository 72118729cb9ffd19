// With `to_double` and `sum_of_products`, all that calls GMP by name. The web page has twins.
#pragma once

#include <string_view>

#include "imexlab/detail/real.hpp"

namespace imexlab::detail {

/// Nothing unless n ≥ 0 is a perfect power.
[[nodiscard]] std::optional<Integer> integer_root(const Integer& n, unsigned long degree);

/// Of the radicand, the numerator and the denominator together.
[[nodiscard]] std::size_t bits(const Surd& term);

/// Nothing unless a double holds both the numerator and the denominator.
[[nodiscard]] std::optional<double> short_quotient(const Rational& x);

[[nodiscard]] Integer decimal_integer(std::string_view digits);

}  // namespace imexlab::detail
