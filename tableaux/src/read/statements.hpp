// The assignments in MATLAB, Python, Julia or C source. Nothing is executed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail {

constexpr auto npos = std::string_view::npos;

/// name[indices] = value
struct Assignment {
  std::string name;
  std::vector<std::string> indices;  ///< of an element, or the sizes in a C declaration
  std::string value;
  int line;
  bool updates;  ///< as in A *= 2
};

struct Source {
  std::vector<Assignment> assignments;
  bool is_c = false;
  int first_index = 1;
};

[[nodiscard]] Source scan_source(std::string_view text);

/// Splits at any of `separators` outside brackets.
[[nodiscard]] std::vector<std::string_view> split_outside(std::string_view text,
                                                          std::string_view separators);

/// +1 for an opening bracket, −1 for a closing one.
constexpr int bracket(char c) {
  if (c == '(' || c == '[' || c == '{') return 1;
  return c == ')' || c == ']' || c == '}' ? -1 : 0;
}

/// Where the bracket opens that `text` ends with, or npos.
[[nodiscard]] std::size_t opening_of(std::string_view text);

}  // namespace imexlab::detail
