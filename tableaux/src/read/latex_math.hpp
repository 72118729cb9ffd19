#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail {

/// Takes one macro argument off `text`: a group in braces, a command, or one character.
std::string_view take_argument(std::string_view& text);

/// Takes an optional argument such as [2pt] off `text`, and returns what is inside.
std::string_view take_option(std::string_view& text, char open = '[', char close = ']');

/// Takes the command that `text` starts with off it, and returns it without the backslash.
std::string_view take_command(std::string_view& text);

/// Rewrites LaTeX as the expressions that `evaluate` reads.
class LatexMath {
 public:
  /// Learns the document's macros.
  explicit LatexMath(std::string_view document);

  /// The document with those macros expanded that take arguments and hold cells or rows.
  [[nodiscard]] static std::string with_layout_expanded(const std::string& document);

  /// Takes up the macros that are redefined before `rest`, a part of the document.
  void advance_to(std::string_view rest);

  [[nodiscard]] std::string cell(std::string_view latex);

  /// With ";" wherever a formula ends.
  [[nodiscard]] std::string prose(std::string_view latex);

 private:
  std::string convert(std::string_view text);
  std::string command(std::string_view name, std::string_view& rest);
  std::string argument(std::string_view& rest) { return convert(take_argument(rest)); }

  struct Macro {
    std::string_view body;
    int arguments = 0;
    std::optional<std::string_view> first_default{};  ///< makes the first argument optional
  };

  static std::string expanded(const Macro& macro, std::string_view& rest);

  void forget_endless_macros();

  std::map<std::string_view, Macro> macros_;
  /// In the document's order. Each name is a view of the place where it is redefined.
  std::vector<std::pair<std::string_view, Macro>> redefinitions_;
  std::size_t redefined_ = 0;
  const char* formula_end_ = " ";
  int depth_ = 0;
  std::size_t work_ = 0;
};

}  // namespace imexlab::detail
