// Step 1 of reading source code: from text to tokens.
#pragma once

#include <string>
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

/// What the conditionals of the preprocessor, such as #if, are given and have done.
struct Configuration {
  struct Taken {
    int line = 0;
    std::string sentence;
  };

  /// Conditions that the file does not decide and that are taken to hold, each as its tokens. Any
  /// other macro from outside the file is undefined, as it is for a compiler without options.
  std::vector<std::string> assumed{};
  /// The conditions that would lead into a branch with coefficients that has been passed over.
  std::vector<std::string> others{};
  std::vector<Taken> taken{};  ///< at each conditional that holds coefficients
};

/// The tokens without comments, with macros expanded and brackets matched. They point into `text`.
[[nodiscard]] Tokens tokenize(std::string_view text, const Language& language,
                              const ParameterValues& parameters = ParameterValues(),
                              Configuration* configuration = nullptr);

/// Expands the macros of C, and leaves out the branches of #if that do not hold.
[[nodiscard]] Tokens preprocess(const Tokens& tokens, const ParameterValues& parameters,
                                Configuration& configuration);

/// The value of the condition of an #if whose macros are expanded. A name that is left is 0.
[[nodiscard]] long long condition_value(const Tokens& condition);

}  // namespace imexlab::detail::source
