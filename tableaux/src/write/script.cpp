// MATLAB, Python and Julia.
#include <fmt/core.h>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "write/writers.hpp"

namespace imexlab::detail {
namespace {

/// Python divides integers of any length with correct rounding, and Julia keeps them as rationals.
/// MATLAB would round each first.
std::string script_entry(const Coefficient& a, TableauFormat language) {
  const auto plain = literal(a);
  if (!plain) {
    const char* root = language == TableauFormat::python ? "np.sqrt" : "sqrt";
    const auto term = [&](const TermText& text) { return infix(text, root); };
    return replace_all(join_terms(a.value, term), " ", "");
  }
  if (plain->denominator.empty()) return plain->numerator;
  if (language == TableauFormat::matlab && !fits_double(*plain)) return nearest_double(a.value);
  return plain->numerator + (language == TableauFormat::julia ? "//" : "/") + plain->denominator;
}

std::string part(const Butcher& method, const std::string& suffix, TableauFormat language) {
  const Spelling spell = [language](const Coefficient& a) { return script_entry(a, language); };
  const bool python = language == TableauFormat::python;
  const char* open = python ? "np.array([" : "[";
  const char* close = python ? "], dtype=float)" : (language == TableauFormat::matlab ? "];" : "]");
  std::string rows = python ? spelt_rows(method, spell, "    [", "],", "\n")
                            : spelt_rows(method, spell, "    ", "", ";\n");
  if (language == TableauFormat::julia)
    rows = replace_all(rows, ", ", " ") + (method.A.size() == 1 ? ";;" : "");
  std::string text = fmt::format("\nA{} = {}\n{}\n{}\n", suffix, open, rows, close);
  const auto c = nodes(method);
  for (const auto& [name, vector] :
       {std::pair{"b", &method.b}, {"c", &c}, {"b_embedded", &method.b_embedded}}) {
    if (!vector->empty())
      text += fmt::format("{}{} = {}{}{}\n", name, suffix, open, spelt(*vector, spell), close);
  }
  return text;
}

}  // namespace

std::string write_script(const Tableau& tableau, TableauFormat language) {
  std::string text = description(tableau, language == TableauFormat::matlab ? "%" : "#");
  if (language == TableauFormat::python) text += "import numpy as np\n";
  int index = 0;
  for (const Butcher* method : parts(tableau)) {
    text += part(*method, tableau.is_pair() ? std::string("_") + part_name(tableau, index++) : "",
                 language);
  }
  return text;
}

}  // namespace imexlab::detail
