#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "imexlab/tableau.hpp"

namespace imexlab::detail {

constexpr int max_nesting = 100;
constexpr int max_digits = 1000;
constexpr int max_exponent = 400;

/// The value of a named constant, or nothing.
using Lookup = std::function<std::optional<Coefficient>(const std::string& name)>;

/// The value of an arithmetic expression as people and their programs write it. Its uncertainty is
/// the largest among its literals and constants.
[[nodiscard]] Coefficient evaluate(std::string_view expression, const Lookup& constants = {});

/// A number in an option or a setting: any constant expression, with a decimal point or comma.
[[nodiscard]] double parse_number(std::string_view text);
[[nodiscard]] int parse_integer(std::string_view text);

}  // namespace imexlab::detail
