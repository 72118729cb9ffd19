// The types of numbers, as far as they change a value.
#pragma once

#include <optional>
#include <string_view>

namespace imexlab::detail::source {

/// In the order of promotion. Rounding to double precision is not modelled, so `real` and `exact`
/// give the same values. `any` is the type of a variable that takes a value as it comes.
/// `byte` and `narrow` have 8 and 16 bits. No value of the type `coarse`, half precision, is known.
enum class Type : char {
  any,
  truth,
  byte,
  narrow,
  integer,
  natural,
  wide,
  exact,
  coarse,
  single,
  real
};

[[nodiscard]] constexpr bool is_short(Type type) {
  return type == Type::byte || type == Type::narrow;
}

[[nodiscard]] constexpr bool is_integral(Type type) {
  return type > Type::any && type < Type::exact;
}

/// The type of exactly this name, such as "float32" or "PetscReal". What `float` means depends on
/// the language.
[[nodiscard]] std::optional<Type> type_called(std::string_view name, bool float_is_single);

}  // namespace imexlab::detail::source
