#include "family/equations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// What is longer, or comes later, is left to the JSON report.
constexpr std::size_t longest_equation = 1500;
constexpr std::size_t most_equations = 150;

/// Whether a formula is sure to be too long, which saves writing it out.
bool has_many_terms(const RationalFormula& x) {
  return std::any_of(x.factors.begin(), x.factors.end(), [](const RationalFormula::Factor& factor) {
    return factor.terms.size() > longest_equation / 4;
  });
}

/// The letters and digits that fill a line of an equation.
constexpr int equation_width = 62;

/// From the notation of the analysis, which holds no text of a user.
std::string latex_name(std::string name) {
  constexpr std::pair<const char*, const char*> symbols[]{{"Σb\u0303", "b\u0303ᵀ1"},
                                                          {"Σb", "bᵀ1"},
                                                          {"Σω", "ωᵀ1"},
                                                          {"1", "\\mathbf{1}"},
                                                          {"b\u0303", "\\tilde{b}"},
                                                          {"c\u0303", "\\tilde{c}"},
                                                          {"a\u0303", "\\tilde{a}"},
                                                          {"τ\u0303", "\\tilde{\\tau}"},
                                                          {"S\u0304", "\\bar{S}"},
                                                          {"Ã", "\\tilde{A}"},
                                                          {"Â", "\\hat{A}"},
                                                          {"τ", "\\tau"},
                                                          {"ω", "\\omega"},
                                                          {"ᵀ", "^{T}"},
                                                          {"∘", "\\circ "},
                                                          {"∞", "\\infty"},
                                                          {"⁻", "^{-}"},
                                                          {"] ", "]\\,"},
                                                          {"˒", "_{,}"}};
  for (const auto& [symbol, command] : symbols) name = replace_all(name, symbol, command);
  for (int digit = 0; digit < 10; ++digit) {
    name = replace_all(name, raised_digits(digit), fmt::format("^{{{}}}", digit));
    name = replace_all(name, lowered_digits(digit), fmt::format("_{{{}}}", digit));
  }
  // Neighbouring scripts of one kind become one.
  std::string merged;
  char open = '\0';
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (name[k] == '{') open = k > 0 ? name[k - 1] : '\0';
    const bool continues = name[k] == '}' && (open == '^' || open == '_') && name[k + 1] == open;
    if (continues) k += 2;
    if (!continues) merged += name[k];
  }
  return merged;
}

/// Breaks a formula before a sign or a bracket that stands in no braces.
std::string broken_into_lines(const std::string& latex) {
  std::string lines;
  int depth = 0;
  int width = 0;
  bool in_command = false;
  for (std::size_t k = 0; k < latex.size(); ++k) {
    const char c = latex[k];
    const bool may_break = depth == 0 && k > 0 && latex[k - 1] == ' ' && contains("+-(=/", {&c, 1});
    if (may_break && width > equation_width - 14) {
      lines += c == '(' ? "\\\\\n  &\\quad \\times " : "\\\\\n  &\\quad ";
      width = 0;
    }
    depth += c == '{' ? 1 : (c == '}' ? -1 : 0);
    in_command = c == '\\' || (in_command && is_letter(c));
    width += c == '\\' || (!in_command && !contains("{}^_ ", {&c, 1})) ? 1 : 0;
    lines += c;
  }
  return lines;
}

}  // namespace

void Equations::add_line(std::string text, const std::string& left, const std::string& right) {
  if (text.size() > longest_equation || list_.items.size() == most_equations) {
    ++left_out_;
    return;
  }
  list_.items.push_back(std::move(text));
  // After \\ a square bracket would be taken for a length.
  rows_.push_back(
      fmt::format("  {}{} &{}", left.starts_with('[') ? "{}" : "", left, broken_into_lines(right)));
}

void Equations::add(const std::string& name, const RationalFormula& value) {
  add_line(name + " = " + text_(value), latex_name(name), "= " + latex_(value));
}

void Equations::add(const FamilyCondition& c) {
  if (has_many_terms(c.residual)) {
    ++left_out_;
    return;
  }
  const auto difference = [&](const FormulaWriter& write, const std::string& name,
                              const char* minus) {
    if (c.expected.is_zero()) return name;
    const std::string expected = write(c.expected);
    const bool compound =
        contains(expected, " + ") || contains(expected, minus) || !c.expected.is_constant();
    return fmt::format("{} {} {}", name, minus, compound ? "(" + expected + ")" : expected);
  };
  const bool never = c.residual.is_constant();
  const std::size_t others = c.equivalents.size();
  std::string remark = never ? ", which is never 0" : "";
  if (others > 0)
    remark += others <= 3 ? "; likewise " + join(c.equivalents, ", ")
                          : fmt::format("; likewise {} more", others);
  add_line(fmt::format("{} = {}{}", difference(text_, c.formula, "−"), text_(c.residual), remark),
           difference(latex_, latex_name(c.formula), "-"),
           fmt::format("= {} {} 0", latex_(c.residual), never ? "\\neq" : "="));
}

void Equations::add(const Equation& equation, const std::string& remark) {
  std::vector<std::string> zeros;
  for (const AlgebraicNumber& zero : equation.zeros) zeros.push_back(brief(zero));
  std::vector<std::string> remarks;
  if (equation.parameter && equation.polynomial.factors[0].terms.size() > 1) {
    remarks.push_back(zeros.empty() ? "at no real value"
                                    : fmt::format("at {} = {}", text_.variable(*equation.parameter),
                                                  join(zeros, " or ")));
  }
  if (!remark.empty()) remarks.push_back(remark);
  const std::string said = join(remarks, ", ");
  const std::string latex = latex_(equation.polynomial);
  add_line(fmt::format("{} = 0{}{}", text_(equation.polynomial), said.empty() ? "" : ", ", said),
           "0",
           fmt::format("= {}", latex) +
               (said.empty() ? ""
                             : fmt::format("{}\\quad \\text{{{}}}",
                                           latex.size() + said.size() > 70 ? " \\\\*\n  &" : " ",
                                           escape_latex(said))));
}

void Equations::add(const std::vector<AlgebraicNumber>& values, const std::string& remark) {
  std::vector<std::string> texts;
  std::vector<std::string> rows;
  for (std::size_t v = 0; v < values.size(); ++v) {
    const AlgebraicNumber& x = values[v];
    std::string text = text_.variable(v) + " = ";
    std::string row = "  " + latex_.variable(v) + " &";
    if (const auto radicals = text_.radicals(x)) {
      const bool plain = x.minimal_polynomial.size() == 2 && radicals->size() <= 12;
      const std::string digits = significant_digits(x.value, 10);
      text += *radicals + (plain ? "" : " ≈ " + replace_all(digits, "-", "−"));
      row += broken_into_lines("= " + *latex_.radicals(x) + (plain ? "" : " \\approx " + digits));
    } else {
      const std::string digits = significant_digits(x.value, 40);
      const std::string polynomial = text_.minimal_polynomial(x, v);
      text += replace_all(digits, "-", "−") + "…, a root of ";
      row += "= " + digits + "\\ldots";
      if (polynomial.size() > longest_equation) {
        text += fmt::format("a polynomial of degree {} that the JSON report gives",
                            x.minimal_polynomial.size() - 1);
      } else {
        text += polynomial;
        row += " \\\\\n  0 &" + broken_into_lines("= " + latex_.minimal_polynomial(x, v));
      }
    }
    texts.push_back(text);
    rows.push_back(row);
  }
  list_.items.push_back(fmt::format("{}: {}.", join(texts, "; "), remark));
  rows_.push_back(
      fmt::format("{} \\\\*\n  &\\quad \\text{{{}}}", join(rows, " \\\\\n"), escape_latex(remark)));
}

void Equations::write(Document& document, const std::string& caption) const {
  if (list_.items.empty() && left_out_ == 0) return;
  document.add(Paragraph{caption + ":"});
  List list = list_;
  if (!rows_.empty())
    list.latex = "\\begin{align*}\n" + join(rows_, " \\\\\n") + "\n\\end{align*}\n";
  document.add(list);
  if (left_out_ > 0)
    document.add(Paragraph{fmt::format(
        "Too long or too many to print: {} more, which the JSON report has.", left_out_)});
}

}  // namespace imexlab::detail
