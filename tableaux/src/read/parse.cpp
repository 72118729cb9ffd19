// Recognises the format of a tableau file by its content.
#include <algorithm>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/json_input.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"

namespace imexlab {
namespace {

using namespace detail;

/// Starts, after any comments, like an object or a list of objects.
bool is_json(std::string_view text) {
  text = trim(text);
  while (text.starts_with("//") || text.starts_with('#') || text.starts_with("/*")) {
    const std::string_view close = text.starts_with("/*") ? "*/" : "\n";
    const std::size_t end = text.find(close, 1);
    if (end == std::string_view::npos) return false;
    text = trim(text.substr(end + close.size()));
  }
  if (text.starts_with('[')) text = trim(text.substr(1));
  return text.starts_with('{') && !trim(text.substr(1)).starts_with('\\');
}

/// Lines such as `% name: "ARS(2,2,2)"` and `order: 2`, which `write_tableau` leaves too.
void read_description(std::string_view text, Tableau& tableau) {
  for (std::string_view line : split(text, '\n')) {
    const std::size_t colon = line.find(':');
    if (colon > 30) continue;
    const std::string key = fold(line.substr(0, colon));
    const std::string_view value = trim(line.substr(colon + 1));
    if (key == "name" || key == "source") {
      const bool quoted = value.size() > 1 && value.starts_with('"') && value.ends_with('"');
      (key == "name" ? tableau.name : tableau.source) =
          quoted ? parse_json(value).text : std::string(value);
    } else if (!value.empty() && value.size() <= 2 &&
               std::all_of(value.begin(), value.end(), is_digit)) {
      if (key == "order") tableau.order = parse_integer(value);
      if (key == "embeddedorder") tableau.embedded_order = parse_integer(value);
    }
  }
}

/// Text copied from Markdown may keep the fences of its code block.
std::string without_fences(std::string_view text) {
  std::string kept;
  for (const std::string_view line : split(text, '\n'))
    kept.append(line.starts_with("```") ? "" : line).append("\n");
  return kept;
}

Drafts read_tables(std::string_view plain) {
  if (is_latex(plain)) return read_latex(plain);
  Drafts code = read_code(plain);
  return code.tables.empty() ? read_grid(plain) : std::move(code);
}

}  // namespace

Tableau parse_tableau(std::string_view contents, std::optional<int> pick) {
  require(contents.size() <= max_file_bytes,
          "the file is above the limit of {} MiB, which is ample for the limit of {} stages",
          max_file_bytes >> 20U, max_stages);
  const std::string text = without_fences(decode(contents));
  const std::string plain = plain_symbols(text);
  Tableau tableau;
  if (is_json(plain)) {
    tableau = read_json(text, pick);
  } else {
    tableau = assemble(read_tables(plain), pick);
    if (!pick) read_description(text, tableau);
  }
  validate(tableau);
  return tableau;
}

}  // namespace imexlab
