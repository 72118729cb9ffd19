// One array or tabular environment: its bars, its rules, and what stands around it.
#pragma once

#include "read/draft.hpp"

namespace imexlab::detail {

struct LatexTable {
  std::vector<std::size_t> bars;  ///< how many columns precede each inner vertical rule
  std::vector<Row> rows;
  std::string title;
  std::string name;
  std::string section;  ///< the last heading, even if other tables stand under it
  int line = 0;
  std::size_t columns = 0;
  bool bracketed = false;
  bool after_legend = false;  ///< it follows "[A U; B V] ="
  bool beside_previous = false;
  std::string failure;  ///< why its cells cannot be told
};

/// A paper has other arrays too. Butcher's have a bar after the first column.
[[nodiscard]] bool has_butchers_bar(const LatexTable& table);

/// Whether it has the blocks A U; B V of a general linear method. With one stage they look like
/// Butcher's, so the brackets or a legend must tell.
[[nodiscard]] bool is_general_linear(const LatexTable& table);

/// Whether its last row starts with B and ends with V.
[[nodiscard]] bool is_legend(const LatexTable& table);

/// The words of prose, without commands and the arguments that only set the page.
[[nodiscard]] int words_in(std::string_view latex);

/// The text of an environment up to its own \end, without the environments in it, and those.
[[nodiscard]] std::pair<std::string, std::string> outer_and_inner(std::string_view rest);

[[nodiscard]] bool has_inner_rule(std::string_view body);

[[nodiscard]] std::string without_comments(std::string_view text);

/// Counts the columns of a specification such as c|*{3}{r} into `columns`.
void read_columns(std::string_view spec, std::size_t& columns, std::vector<std::size_t>& bars,
                  bool repeats);

/// The last heading in the prose: of a LaTeX section, of Markdown, or of a Sphinx directive that
/// declares a name.
[[nodiscard]] std::string heading_in(std::string_view prose);

/// Whether a bar and a rule divide the environment into matrices that have none.
[[nodiscard]] bool holds_blocks(std::string_view rest);

/// A general linear method with U = 1 and V = 1 is the Runge–Kutta method with b = B.
[[nodiscard]] Draft general_linear(const LatexTable& table);

}  // namespace imexlab::detail
