// LaTeX that needs no package, loses no digit that was given, and fits the page. The first layout
// that fits is taken: the parts side by side, or one above the other, or with names for their long
// entries, which are then listed, or as such a list alone.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/text.hpp"
#include "write/writers.hpp"

namespace imexlab::detail {
namespace {

// Widths are in points at a size of 10 pt. The article class has 345, or 332 scaled from 12 pt.
constexpr double line_width = 330;
constexpr double digit_width = 5;
constexpr double small_digit_width = 4;
constexpr double sign_width = 8;
constexpr double column_gap = 10;
constexpr double quad_width = 20;

/// The decimal places printed for a number that has no exact form, such as a cosine.
constexpr int inexact_places = 44;

struct Math {
  std::string text;
  double width = 0;
};

double width_of(const std::string& digits, double each) {
  return each * static_cast<double>(digits.size());
}

/// `root` is the radicand that follows the numerator, if there is one.
Math fraction(std::string top, const std::string& root, const std::string& bottom) {
  const bool negative = top.starts_with('-');
  if (negative) top.erase(0, 1);
  if (top == "1" && !root.empty()) top.clear();
  const bool whole = bottom.empty() || bottom == "1";
  const double each = whole ? digit_width : small_digit_width;
  Math math{top + (root.empty() ? "" : "\\sqrt{" + root + "}"),
            width_of(top + root, each) + (root.empty() ? 0 : 9)};
  if (!whole) {
    math = {fmt::format("\\frac{{{}}}{{{}}}", math.text, bottom),
            std::max(math.width, width_of(bottom, each)) + 3};
  }
  return negative ? Math{"-" + math.text, math.width + sign_width} : math;
}

Math math_of(const Coefficient& a) {
  // A formula in a rounded constant has many more places than mean anything.
  const bool padded = terminating_places(a.value) > 55 && a.uncertainty > 1e-43;
  if (!a.value.is_exact() || padded) return fraction(a.value.decimal(inexact_places), "", "");
  if (const auto plain = literal(a)) return fraction(plain->numerator, "", plain->denominator);
  double width = 0;
  std::string text = join_terms(a.value, [&](const TermText& term) {
    const Math math = fraction(term.numerator, term.radicand, term.denominator);
    width += math.width + (width > 0 ? 13 : (term.negative ? sign_width : 0));
    return math.text;
  });
  return {std::move(text), width};
}

/// The nodes to print. Exact row sums of rounded fractions would have huge, meaningless
/// denominators.
std::vector<Coefficient> printed_nodes(const Butcher& method) {
  std::vector<Coefficient> c = nodes(method);
  for (std::size_t i = 0; method.c.empty() && i < c.size(); ++i) {
    double least = 1;
    double widest = 0;
    for (const Coefficient& a : method.A[i]) {
      if (a.uncertainty > 0) least = std::min(least, a.uncertainty);
      widest = std::max(widest, math_of(a).width);
    }
    if (least == 1 || math_of(c[i]).width <= 1.5 * widest) continue;
    std::string digits = c[i].value.decimal(std::max(8, static_cast<int>(-std::log10(least)) - 2));
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.ends_with('.')) digits.pop_back();
    c[i] = digits.c_str();
  }
  return c;
}

class PartWriter {
 public:
  PartWriter(const Butcher& method, bool tilde) : method_(method), tilde_(tilde) {
    method_.c = printed_nodes(method);
  }

  /// Entries wider than `widest` are named, and listed in `definitions`.
  Math array(double widest) {
    definitions.clear();
    const int s = static_cast<int>(method_.A.size());
    std::vector<double> widths(s + 1);
    std::string text = fmt::format("\\begin{{array}}{{c|{}}}\n", std::string(s, 'c'));
    const auto cell = [&](const Entry& entry, int column) {
      const Math math = named_if_wider(entry, widest);
      widths[column] = std::max(widths[column], math.width);
      text += (column == 0 ? "  " : " & ") + math.text;
    };
    for (int i = 0; i < s; ++i) {
      cell({0, Entry::Kind::c, i}, 0);
      for (int j = 0; j < s; ++j) cell({0, Entry::Kind::A, i, j}, j + 1);
      text += " \\\\\n";
    }
    text += "  \\hline\n ";
    for (int j = 0; j < s; ++j) cell({0, Entry::Kind::b, j}, j + 1);
    if (!method_.b_embedded.empty()) text += " \\\\\n ";
    for (int j = 0; j < std::ssize(method_.b_embedded); ++j)
      cell({0, Entry::Kind::b_embedded, j}, j + 1);
    double width = 1;
    for (const double column : widths) width += column + column_gap;
    return {text + "\n\\end{array}\n", width};
  }

  std::vector<Math> definitions;

 private:
  Math named_if_wider(const Entry& entry, double widest) {
    const Coefficient& a = entry.in(method_);
    Math value = math_of(a);
    // In a bare list, the weights tell the number of stages, so their zeros are written too.
    const bool left_out = a.value.is_zero() && (widest > 0 || entry.kind == Entry::Kind::A);
    if (value.width <= widest || left_out) return value;
    std::string letter = std::array{"a", "b", "c", "\\hat{b}"}.at(static_cast<int>(entry.kind));
    if (tilde_) letter = "\\tilde{" + letter + "}";
    std::string index = std::to_string(entry.row + 1);
    if (entry.kind == Entry::Kind::A)
      index += (method_.A.size() > 9 ? "," : "") + std::to_string(entry.column + 1);
    Math name{letter + "_{" + index + "}", 6 + width_of(index, small_digit_width)};
    definitions.push_back({name.text + " = " + value.text, name.width + 14 + value.width});
    return name;
  }

  Butcher method_;
  bool tilde_;
};

std::string displayed(const std::string& math) { return "\\[\n" + math + "\\]\n"; }

/// Sets the definitions as many to a line as fit, with fractions as small as in an array.
std::string listed(const std::vector<Math>& definitions, bool& fits) {
  std::vector<Math> lines;
  for (const Math& definition : definitions) {
    fits = fits && definition.width <= line_width;
    if (lines.empty() || lines.back().width + quad_width + definition.width > line_width) {
      lines.push_back(definition);
      continue;
    }
    lines.back().text += ", \\quad " + definition.text;
    lines.back().width += quad_width + definition.width;
  }
  if (lines.empty()) return "";
  std::string text = "\\begin{center}\n";
  for (const Math& line : lines)
    text += "  $" + line.text + (&line == &lines.back() ? "$\n" : "$ \\\\[3pt]\n");
  return text + "\\end{center}\n";
}

/// Sets the block as a matrix or a row if that fits, and otherwise entry by entry.
std::string laid_out(const CoefficientBlock& block, const BlockRole& role, bool& fits) {
  const std::size_t s = block.rows[0].size();
  std::vector<double> widths(s);
  std::vector<std::string> rows;
  std::vector<Math> definitions;
  for (std::size_t i = 0; i < block.rows.size(); ++i) {
    std::vector<std::string> cells;
    for (std::size_t j = 0; j < s; ++j) {
      const Math math = math_of(block.rows[i][j]);
      widths[j] = std::max(widths[j], math.width);
      cells.push_back(math.text);
      if (role.is_matrix() && block.rows[i][j].value.is_zero()) continue;
      const std::string index =
          role.is_matrix() ? fmt::format("{},{}", i + 1, j + 1) : std::to_string(j + 1);
      definitions.push_back({fmt::format("{}_{{{}}} = {}", role.latex, index, math.text),
                             24 + width_of(index, small_digit_width) + math.width});
    }
    rows.push_back("  " + join(cells, " & "));
  }
  double width = 40;
  for (const double column : widths) width += column + column_gap;
  if (width > line_width) return listed(definitions, fits);
  return displayed(fmt::format("{} = \\left(\\begin{{array}}{{{}}}\n{}\n\\end{{array}}\\right)\n",
                               role.latex, std::string(s, 'c'), join(rows, " \\\\\n")));
}

std::string laid_out(const Tableau& tableau, bool& fits) {
  if (!tableau.is_runge_kutta()) {
    std::string text =
        fmt::format("The coefficients of a {}. Any that are not given are zero.\n",
                    replace_all(replace_all(form_of(tableau).title, "–", "--"), "ö", "\\\"o"));
    for (const CoefficientBlock& block : tableau.blocks)
      text += laid_out(block, *form_of(tableau).find(block.name), fits);
    return text;
  }
  std::vector<PartWriter> writers;
  for (const Butcher* method : parts(tableau))
    writers.emplace_back(*method, tableau.is_pair() && writers.empty());
  for (const double widest : {line_width, 60.0, 40.0, 25.0}) {
    std::vector<Math> arrays;
    arrays.reserve(writers.size());
    for (PartWriter& writer : writers) arrays.push_back(writer.array(widest));
    if (std::max(arrays.front().width, arrays.back().width) > line_width) continue;
    std::string text = displayed(arrays[0].text);
    if (arrays.size() == 2) {
      text = arrays[0].width + quad_width + arrays[1].width <= line_width
                 ? displayed(arrays[0].text + "\\qquad\n" + arrays[1].text)
                 : text + displayed(arrays[1].text);
    }
    for (const PartWriter& writer : writers) text += listed(writer.definitions, fits);
    return text;
  }
  std::string text = "The entries that are not listed are zero.\n";
  for (PartWriter& writer : writers) {
    writer.array(0);
    text += listed(writer.definitions, fits);
  }
  return text;
}

}  // namespace

std::string write_latex(const Tableau& tableau) {
  bool fits = true;
  return description(tableau, "%") + laid_out(tableau, fits);
}

bool fits_page(const Tableau& tableau) {
  bool fits = true;
  (void)laid_out(tableau, fits);
  return fits;
}

}  // namespace imexlab::detail
