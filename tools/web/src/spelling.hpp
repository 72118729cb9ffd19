// How a number is written in each language that the program reads.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "source/syntax/language.hpp"

namespace imexlab::web {

struct Notation {
  enum class Kind { plain, latex, json, code };

  Kind kind = Kind::plain;
  detail::source::Grammar grammar{};  ///< of code
  bool needs_point = false;           ///< 1 and 1.0 have different types, as in C
};

/// A number in a text, without its sign. In 1.5e-3_dp the figure is "1.5e-3" and the suffix "_dp".
struct Literal {
  std::size_t from = 0;
  std::size_t to = 0;
  std::string figure;
  std::string suffix;  ///< its type, which includes Fortran's "d0"
  double value = 0;
};

/// Digits in a name, such as a21, are left out.
[[nodiscard]] std::vector<Literal> literals_of(std::string_view text, const Notation& notation);

/// The ways to write `formula` in place of `old`, the closest to `old` first. Neither has
/// a sign. `before` is the text up to `old`.
[[nodiscard]] std::vector<std::string> spellings(const std::string& formula, const std::string& old,
                                                 std::string_view before, const Notation& notation);

}  // namespace imexlab::web
