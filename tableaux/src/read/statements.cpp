#include "read/statements.hpp"

#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// A line break that a continuation mark has joined; it counts as a line and as a space.
constexpr char joined = '\v';

bool looks_like_c(std::string_view text) {
  for (auto at = text.find('='); at != npos; at = text.find('=', at + 1)) {
    const std::string_view before = trim(text.substr(0, at));
    if (trim(text.substr(at + 1)).starts_with('{') && !before.ends_with('"') &&
        !contains(text.substr(at, 12), "\"") && !contains(text.substr(at, 12), "'")) {
      return true;
    }
  }
  return contains(text, "->A[") || contains(text, "std::") || contains(text, "constexpr") ||
         contains(text, "#include");
}

/// The length of the comment that `rest` starts with, or 0.
std::size_t comment_length(std::string_view rest, bool is_c, bool line_start) {
  for (const auto& [open, close] : {std::pair<std::string_view, std::string_view>{"/*", "*/"},
                                    {"#=", "=#"},
                                    {"%{", "%}"},
                                    {R"(""")", R"(""")"},
                                    {"'''", "'''"}}) {
    if (rest.starts_with(open) && !rest.starts_with("#==")) {
      return std::min(rest.find(close, open.size()), rest.size() - close.size()) + close.size();
    }
  }
  const bool to_end = rest[0] == '#' || rest[0] == '%' || rest.starts_with("...") ||
                      rest.starts_with("\\\n") || (rest.starts_with("//") && (is_c || line_start));
  return to_end ? std::min(rest.find('\n'), rest.size()) : 0;
}

/// As in C++'s `b{0.5, 0.5}`.
bool is_brace_initialiser(std::string_view before, std::string_view rest) {
  if (rest[0] != '{' || before.empty() || (!is_word(before.back()) && before.back() != ']'))
    return false;
  return trim(rest.substr(1)).find_first_of("{-.0123456789") == 0;
}

/// Without comments, with the same line numbers, and with `#define x 1` as `x = 1`.
std::string bare_code(std::string_view rest, bool is_c) {
  std::string code;
  while (!rest.empty()) {
    if (rest.starts_with("#define ")) {
      rest = rest.substr(std::min(rest.find_first_not_of(' ', 8), rest.size()));
      const std::size_t length = std::find_if_not(rest.begin(), rest.end(), is_word) - rest.begin();
      code.append(rest.substr(0, length)).append(" =");
      rest.remove_prefix(length);
      continue;
    }
    if (is_c && is_brace_initialiser(code, rest)) code += '=';
    const bool marked = contains("/#%\"'.\\", rest.substr(0, 1));
    const bool line_start = marked && (code.empty() || code.back() == '\n');
    const std::string_view comment =
        rest.substr(0, marked ? comment_length(rest, is_c, line_start) : 0);
    if (comment.empty()) code += rest[0];
    code.append(std::count(comment.begin(), comment.end(), '\n'), joined);
    rest.remove_prefix(std::max<std::size_t>(comment.size(), 1));
    if ((comment.starts_with("...") || comment == "\\") && !rest.empty()) {
      code += joined;
      rest.remove_prefix(1);
    }
  }
  return code;
}

/// Fills in the name and the indices from what stands before the "=".
void read_target(std::string_view left, Assignment& assignment) {
  left = left.substr(left.size() - std::min<std::size_t>(left.size(), 200));
  left = trim(left.substr(left.find_last_of("\n;") + 1));
  if (const auto colon = left.find(':'); colon != npos && !contains(left.substr(0, colon), "(") &&
                                         !contains(left.substr(0, colon), "[") &&
                                         !contains(left, "std::")) {
    left = trim(left.substr(0, colon));  // a type annotation
  }
  for (auto open = opening_of(left); open != npos; open = opening_of(left)) {
    const auto indices = split_outside(left.substr(open + 1, left.size() - open - 2), ",");
    for (auto index = indices.rbegin(); index != indices.rend(); ++index) {
      assignment.indices.emplace(assignment.indices.begin(), trim(*index));
    }
    left = trim(left.substr(0, open));
  }
  std::size_t start = left.size();
  while (start > 0 && (is_word(left[start - 1]) || contains(".->", left.substr(start - 1, 1))))
    --start;
  if (start < left.size() && left[start] == '.') ++start;  // a designated initialiser
  assignment.name = left.substr(start);
}

bool awaits_more(std::string_view start) {
  start = trim(start);
  return start.empty() || contains("+-*/", start.substr(start.size() - 1));
}

/// Up to the end of the statement or argument. Empty if it holds assignments of its own.
std::string_view read_value(std::string_view rest, bool is_c, int line) {
  int depth = 0;
  std::size_t end = 0;
  for (; end < rest.size(); ++end) {
    const char c = rest[end];
    depth += bracket(c);
    require(depth <= max_nesting, "line {}: the nesting is deeper than the limit of {}", line,
            max_nesting);
    if (c == '=' && !trim(rest.substr(0, end)).ends_with("dtype")) {
      return depth == 0 ? trim(rest.substr(0, end)) : "";
    }
    const bool line_end = c == '\n' && depth == 0 && !(is_c && awaits_more(rest.substr(0, end)));
    if (depth < 0 || (depth == 0 && (c == ';' || c == ',' || line_end))) break;
  }
  const std::string_view value = trim(rest.substr(0, end));
  require(
      depth <= 0 || !(value.starts_with('[') || value.starts_with('{') || contains(value, "([")),
      "line {}: a bracket is not closed", line);
  return value;
}

}  // namespace

std::size_t opening_of(std::string_view text) {
  if (text.empty() || bracket(text.back()) >= 0) return npos;
  int depth = 0;
  for (std::size_t i = text.size(); i-- > 0;) {
    depth += bracket(text[i]);
    if (depth == 0) return i;
  }
  return npos;
}

std::vector<std::string_view> split_outside(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += bracket(text[i]);
    if (depth != 0 || separators.find(text[i]) == npos) continue;
    pieces.push_back(text.substr(start, i - start));
    start = i + 1;
  }
  pieces.push_back(text.substr(start));
  return pieces;
}

Source scan_source(std::string_view text) {
  Source source{.assignments = {}, .is_c = looks_like_c(text)};
  if (source.is_c || contains(text, "import ") || contains(text, "np.")) source.first_index = 0;
  const std::string whole = bare_code(text, source.is_c);
  const std::string_view code = whole;
  int line = 1;
  for (std::size_t at = 1; at + 1 < code.size(); ++at) {
    if (code[at - 1] == '\n' || code[at - 1] == joined) ++line;
    if (code[at] != '=' || code[at + 1] == '=' || contains("=<>!~", code.substr(at - 1, 1)))
      continue;
    const bool updates = contains("+-*/", code.substr(at - 1, 1));
    Assignment assignment{"", {}, "", line, updates};
    read_target(code.substr(0, updates || code[at - 1] == '.' ? at - 1 : at), assignment);
    assignment.value = read_value(code.substr(at + 1), source.is_c, line);
    if (!assignment.name.empty() && !assignment.value.empty())
      source.assignments.push_back(std::move(assignment));
    require(source.assignments.size() <= 100'000,
            "line {}: more than the limit of 100000 assignments", line);
  }
  return source;
}

}  // namespace imexlab::detail
