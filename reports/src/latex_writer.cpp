#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "document.hpp"
#include "imexlab/detail/text.hpp"
#include "legend.hpp"

namespace imexlab::detail {
namespace {

/// The characters of a small font that fill the line, and that the gap between columns takes.
constexpr double line_characters = 104;
constexpr double gap_characters = 2.2;

std::string latex_preamble() {
  std::string latex = R"(\documentclass[a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath,array,booktabs,float,graphicx,pgfplots}
\pgfplotsset{compat=1.16}
\allowdisplaybreaks
\renewcommand{\labelitemi}{$\bullet$}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{5pt}
\setlength{\emergencystretch}{6em}
)";
  for (std::size_t k = 0; k < stroke_styles.size(); ++k) {
    std::string colour = stroke_of(k).colour;
    for (char& c : colour) c = is_letter(c) ? static_cast<char>(c - 'a' + 'A') : c;
    latex += fmt::format("\\definecolor{{curve{}}}{{HTML}}{{{}}}\n", k, colour);
  }
  return latex;
}

/// Lets a long word, such as a path or a fraction, break. TeX also cannot read a line of any
/// length.
std::string breakable(const std::string& text) {
  const std::string safe = printable(text);
  std::string latex;
  std::size_t line = 0;
  for (std::string_view word : split(safe, ' ')) {
    if (!latex.empty()) latex += latex.size() - line > 80 ? "\n" : " ";
    if (latex.ends_with('\n')) line = latex.size();
    while (word.size() > 40) {
      std::size_t cut = 20;  // before an ASCII character, so that no accent loses its letter
      while (cut < word.size() && static_cast<unsigned char>(word[cut]) >= 0x80) ++cut;
      latex += escape_latex(std::string(word.substr(0, cut))) + "\\allowbreak{}%\n";
      word.remove_prefix(cut);
    }
    latex += escape_latex(std::string(word));
  }
  return latex;
}

/// A number such as -1.5e-06 as mathematics, or nothing for any other text.
std::optional<std::string> number_latex(const std::string& text) {
  const std::size_t e = std::min(text.find('e'), text.size());
  const auto is_number = [](std::string_view part, const char* digits) {
    if (part.starts_with('-') || part.starts_with('+')) part.remove_prefix(1);
    return !part.empty() && part.size() < 20 && part.find_first_not_of(digits) == std::string::npos;
  };
  if (!is_number(std::string_view(text).substr(0, e), "0123456789.")) return std::nullopt;
  if (e == text.size()) return text[0] == '-' ? "$-$" + text.substr(1) : text;
  if (text.size() > e + 5 || !is_number(std::string_view(text).substr(e + 1), "0123456789"))
    return std::nullopt;
  const std::string factor = text.substr(0, e) == "1" ? "" : text.substr(0, e) + "{\\cdot}";
  const int exponent = std::stoi(text.substr(e + 1));
  return exponent == 0 ? "$" + text.substr(0, e) + "$"
                       : fmt::format("${}10^{{{}}}$", factor, exponent);
}

std::string toned(const std::string& latex, Tone tone) {
  return tone == Tone::plain || tone == Tone::good ? latex : "\\textbf{" + latex + "}";
}

struct ColumnLayout {
  std::string specification;
  std::vector<double> widths;  ///< in characters
  bool fits;
};

/// The widest columns are wrapped, down to their longest words, until the table fits the line.
ColumnLayout column_layout(const Table& table) {
  const std::size_t columns = table.header.size();
  std::vector<double> natural(columns, 1);
  std::vector<double> least(columns, 1);
  const auto fit = [&](std::size_t j, const std::string& text, double shortest) {
    const auto width = [](std::string_view part) {
      return 1.05 * static_cast<double>(display_width(part));
    };
    natural[j] = std::max(natural[j], width(text));
    least[j] = std::max(least[j], std::min(width(text), shortest));
    for (const std::string_view word : split(text, ' '))
      least[j] = std::max(least[j], std::min(width(word) + 1, 42.0));
  };
  for (std::size_t j = 0; j < columns; ++j) {
    fit(j, table.header[j], 1);
    for (const auto& row : table.rows) fit(j, printable(row[j].text), 22);
  }
  std::vector<double> widths = natural;
  const auto total = [&] {
    return std::accumulate(widths.begin(), widths.end(),
                           gap_characters * static_cast<double>(columns));
  };
  while (total() > line_characters) {
    std::size_t widest = 0;
    const auto room = [&](std::size_t j) { return widths[j] > least[j] ? widths[j] : 0; };
    for (std::size_t j = 1; j < columns; ++j) widest = room(j) > room(widest) ? j : widest;
    if (room(widest) == 0) break;
    widths[widest] = std::max(widths[widest] - 1, least[widest]);
  }
  std::string layout;
  for (std::size_t j = 0; j < columns; ++j) {
    const bool numeric = table.is_numeric(j);
    layout += widths[j] == natural[j]
                  ? (numeric ? "r" : "l")
                  : fmt::format(">{{\\ragged{}\\arraybackslash}}p{{{:.3f}\\linewidth}}",
                                numeric ? "left" : "right", widths[j] / line_characters);
  }
  return {layout, widths, total() <= line_characters};
}

/// A long table is set in pieces that a page can hold, and one that is too wide is scaled down.
std::string table_latex(const Table& table) {
  constexpr double lines_on_a_page = 48;
  const ColumnLayout layout = column_layout(table);
  std::vector<std::string> cells;
  for (const std::string& title : table.header) cells.push_back(breakable(title));
  const std::string head = join(cells, " & ");
  std::string latex =
      table.caption.empty() ? "" : breakable(table.caption) + ":\\par\\nopagebreak\n";
  auto row = table.rows.begin();
  do {
    std::string body;
    for (double lines = 0; lines < lines_on_a_page && row != table.rows.end(); ++row) {
      cells.clear();
      double height = 1;
      for (const TableCell& cell : *row) {
        height = std::max(height, std::ceil(static_cast<double>(display_width(cell.text)) /
                                            layout.widths[cells.size()]));
        cells.push_back(toned(table.is_numeric(cells.size())
                                  ? number_latex(cell.text).value_or(breakable(cell.text))
                                  : breakable(cell.text),
                              cell.tone));
      }
      lines += height;
      body += join(cells, " & ") + " \\\\\n";
    }
    latex += fmt::format(
        "{}{{\\small\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule\n{} "
        "\\\\\n\\midrule\n{}\\bottomrule\n"
        "\\end{{tabular}}}}\\par\\medskip\n",
        layout.fits ? "" : "\\resizebox{\\linewidth}{!}", layout.specification, head, body);
  } while (row != table.rows.end());
  return latex;
}

/// A page holds six panels.
std::string figure_latex(const Plot& plot) {
  std::string latex;
  for (std::size_t first = 0; first < plot.panels.size(); first += 6) {
    Plot part = plot;
    part.panels.assign(&plot.panels[first],
                       plot.panels.data() + std::min(first + 6, plot.panels.size()));
    latex += fmt::format("\\begin{{figure}}[H]\n\\centering\n{}\\caption{{{}}}\n\\end{{figure}}\n",
                         write_pgfplots(part), breakable(plot.caption));
  }
  return latex;
}

}  // namespace

std::string write_latex(const Document& document) {
  std::vector<std::string> parts{latex_preamble() + "\\begin{document}\n",
                                 "{\\Large\\bfseries " + breakable(document.title) + "\\par}\n"};
  const Overloaded write{
      [](const Heading& heading) {
        return fmt::format("\\{}section*{{{}}}\n", heading.level == 2 ? "" : "sub",
                           breakable(heading.text));
      },
      [](const Paragraph& paragraph) {
        return toned(breakable(paragraph.text), paragraph.tone) + "\n";
      },
      [](const List& list) {
        if (!list.latex.empty()) return list.latex;
        std::string items;
        for (const std::string& item : list.items) items += "\\item " + breakable(item) + "\n";
        return items.empty() ? items : "\\begin{itemize}\n" + items + "\\end{itemize}\n";
      },
      [](const Table& table) {
        std::vector<std::string> pieces;
        for (const Table& piece : table.pieces()) pieces.push_back(table_latex(piece));
        return join(pieces, "\n");
      },
      [](const Figure& figure) { return figure_latex(figure.get()); }};
  for (const Block& block : document.blocks) parts.push_back(std::visit(write, block));
  std::erase(parts, "");
  return join(parts, "\n") + "\n\\end{document}\n";
}

}  // namespace imexlab::detail
