#include <fmt/core.h>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "write/writers.hpp"

namespace imexlab::detail {
namespace {

std::string fraction(const std::string& top, const std::string& bottom) {
  if (bottom.empty() || bottom == "1") return top;
  const bool negative = top[0] == '-';
  return fmt::format("{}\\frac{{{}}}{{{}}}", negative ? "-" : "", top.substr(negative ? 1 : 0),
                     bottom);
}

std::string latex_entry(const Coefficient& a) {
  if (const auto plain = literal(a)) return fraction(plain->numerator, plain->denominator);
  return join_terms(a.value, [](const TermText& term) {
    if (term.radicand.empty()) return fraction(term.numerator, term.denominator);
    return fraction(
        fmt::format("{}\\sqrt{{{}}}", term.numerator == "1" ? "" : term.numerator, term.radicand),
        term.denominator);
  });
}

std::string array(const Butcher& method) {
  std::string text = fmt::format("\\begin{{array}}{{c|{}}}\n", std::string(method.A.size(), 'c'));
  const auto c = nodes(method);
  for (std::size_t i = 0; i < c.size(); ++i) {
    text +=
        fmt::format("  {} & {} \\\\\n", latex_entry(c[i]), spelt(method.A[i], latex_entry, " & "));
  }
  text += "  \\hline\n  & " + spelt(method.b, latex_entry, " & ");
  if (!method.b_embedded.empty())
    text += " \\\\\n  & " + spelt(method.b_embedded, latex_entry, " & ");
  return text + "\n\\end{array}\n";
}

}  // namespace

std::string write_latex(const Tableau& tableau) {
  std::vector<std::string> arrays;
  for (const Butcher* method : parts(tableau)) arrays.push_back(array(*method));
  return description(tableau, "%") + "\\[\n" + join(arrays, "\\qquad\n") + "\\]\n";
}

}  // namespace imexlab::detail
