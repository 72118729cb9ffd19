// The one model of a report for people. All its strings are plain text, which each writer escapes.
#pragma once

#include <future>
#include <string>
#include <variant>
#include <vector>

#include "imexlab/detail/plot.hpp"

namespace imexlab::detail {

enum class Tone { plain, good, doubtful, bad };

struct Heading {
  int level = 2;
  std::string text;
  std::string anchor{};
  bool of_figures = false;  ///< only figures follow, so a writer that draws none leaves it out
};

struct Paragraph {
  std::string text;
  Tone tone = Tone::plain;
};

struct List {
  std::vector<std::string> items;
  /// What LaTeX sets in place of items that are formulas. It alone is markup, and is not escaped.
  std::string latex{};
};

struct TableCell {
  TableCell(std::string value, Tone mood = Tone::plain, std::string anchor = {})
      : text(std::move(value)), tone(mood), link(std::move(anchor)) {}
  TableCell(const char* value) : text(value) {}

  std::string text;
  Tone tone = Tone::plain;
  std::string link;  ///< the anchor of a heading
};

struct Table {
  std::string caption;
  std::vector<std::string> header;
  std::vector<std::vector<TableCell>> rows{};
  /// A table of coefficients, whose first column labels the rows and whose cells never wrap.
  bool is_matrix = false;

  /// Whether a column holds numbers, and so is set flush right.
  [[nodiscard]] bool is_numeric(std::size_t column) const;

  /// For a page of fixed width: a wide matrix as several tables, and any other table as it is.
  [[nodiscard]] std::vector<Table> pieces() const;
};

/// Computed only if a writer draws it.
using Figure = std::shared_future<Plot>;

[[nodiscard]] Figure figure(Plot plot);

using Block = std::variant<Heading, Paragraph, List, Table, Figure>;

struct Document {
  std::string title;
  std::vector<Block> blocks{};
  /// A short form, which plain text gives in place of `blocks` if there is one.
  std::vector<Block> screen{};

  void add(Block block) { blocks.push_back(std::move(block)); }
};

[[nodiscard]] std::string write_text(const Document& document);
/// With `figure_files`, each figure is a link to <key>.svg.
[[nodiscard]] std::string write_markdown(const Document& document, bool figure_files);
[[nodiscard]] std::string write_html(const Document& document);
/// For a place inside another page. A notebook is told not to take a user's $…$ for mathematics.
[[nodiscard]] std::string write_html_fragment(const Document& document);
/// A whole document for pdflatex, with booktabs tables and pgfplots figures.
[[nodiscard]] std::string write_latex(const Document& document);
[[nodiscard]] std::string write_pgfplots(const Plot& plot);
[[nodiscard]] std::string write_svg(const Plot& plot);
/// Each panel as an SVG element, and the legend as HTML, so that they wrap on a narrow screen
/// instead of shrinking.
[[nodiscard]] std::string write_html_panels(const Plot& plot);
[[nodiscard]] std::string write_csv(const Plot& plot);

/// Text as it may stand in an element or an attribute of HTML or SVG.
[[nodiscard]] std::string escape_markup(const std::string& text);

/// Text as LaTeX must be given it to print it. A character that pdflatex has no glyph for is
/// shown by its code point.
[[nodiscard]] std::string escape_latex(const std::string& text);

/// For std::visit.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace imexlab::detail
