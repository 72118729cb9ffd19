// Step 1 of reading source code: from text to tokens.
#pragma once

#include <string_view>
#include <vector>

#include "imexlab/detail/parameters.hpp"
#include "source/syntax/language.hpp"

namespace imexlab::detail::source {

struct Token {
  enum class Kind : char { end, number, name, text, symbol };
  std::string_view text{};  ///< a string is without its quotes
  int line = 0;
  int column = 0;
  int partner = 0;  ///< for an opening bracket, where the closing one is; 0 if there is none
  Kind kind = Kind::end;
  bool starts_line = false;  ///< false on a continuation line
  bool after_space = false;

  [[nodiscard]] bool is(std::string_view word) const { return kind != Kind::text && text == word; }
  [[nodiscard]] bool is_name() const { return kind == Kind::name; }
};

using Tokens = std::vector<Token>;

/// The tokens without comments, with macros expanded and brackets matched. They point into `text`.
[[nodiscard]] Tokens tokenize(std::string_view text, const Language& language,
                              const ParameterValues& parameters = ParameterValues());

/// Expands the macros of C. A conditional that the file does not decide keeps all its branches.
[[nodiscard]] Tokens preprocess(const Tokens& tokens, const ParameterValues& parameters);

}  // namespace imexlab::detail::source
