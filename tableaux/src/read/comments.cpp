// LaTeX in the comments of a program.
#include <algorithm>

#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"

namespace imexlab::detail {
namespace {

/// The line without a leader such as "/**", " *", "//!", "!>", "#'" or "%", or a closing "*/".
std::string_view without_leader(std::string_view line) {
  const bool fixed_form = line.size() > 1 && (line[0] == 'c' || line[0] == 'C') &&
                          (is_space(line[1]) || line[1] == '>' || line[1] == '!');
  line = trim(line.substr(fixed_form ? 2 : 0));
  if (line.ends_with("*/")) line.remove_suffix(2);
  if (line.find_first_of("/*!#%") != 0) return line;
  return line.substr(std::min(line.find_first_not_of("/*!#%<>'"), line.size()));
}

}  // namespace

std::string with_comments_opened(std::string_view text) {
  std::string opened;
  for (const std::string_view line : split(text, '\n'))
    opened.append(without_leader(line)).append("\n");
  // A string that is not raw doubles its backslashes.
  if (contains(opened, "\\\\end{") && contains(opened, "\\\\\\\\"))
    opened = replace_all(opened, "\\\\", "\\");
  // Doxygen's formulas.
  for (const char* mark : {"\\f[", "\\f]", "\\f$", "\\f(", "\\f)", "@f[", "@f]", "@f$"})
    opened = replace_all(opened, mark, "$");
  return opened;
}

}  // namespace imexlab::detail
