// MATLAB, Python and Julia.
#include <fmt/format.h>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/real.hpp"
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
  // One float among Julia's rationals would make floats of them all.
  if (language == TableauFormat::julia && a.uncertainty == 0 && contains(plain->numerator, ".") &&
      terminating_places(a.value) < 5)
    return replace_all(a.value.text(), "/", "//");
  if (plain->denominator.empty()) return plain->numerator;
  if (language == TableauFormat::matlab && !fits_double(*plain)) return nearest_double(a.value);
  return plain->numerator + (language == TableauFormat::julia ? "//" : "/") + plain->denominator;
}

/// Julia's p//q has 64 bits, which sums and products of long fractions overflow.
bool needs_big_rationals(const Tableau& tableau) {
  Integer common = 1;
  for (const Entry& entry : entries(tableau)) {
    const auto plain = literal(at(tableau, entry));
    if (plain && !plain->denominator.empty()) common = lcm(common, Integer(plain->denominator));
  }
  return common > 10'000;
}

/// What opens an array that holds these rows.
const char* opening(std::span<const std::vector<Coefficient>> rows, TableauFormat language,
                    bool big) {
  const auto is_fraction = [](const Coefficient& a) {
    return script_entry(a, TableauFormat::julia).find_first_not_of("-0123456789/") ==
           std::string::npos;
  };
  if (language == TableauFormat::python) return "np.array([";
  const bool rational = std::ranges::all_of(
      rows, [&](const auto& row) { return std::ranges::all_of(row, is_fraction); });
  return language == TableauFormat::julia && big && rational ? "Rational{BigInt}[" : "[";
}

std::string part(const Butcher& method, const std::string& suffix, TableauFormat language,
                 bool big) {
  const Spelling spell = [language](const Coefficient& a) { return script_entry(a, language); };
  const bool python = language == TableauFormat::python;

  const char* close = python ? "], dtype=float)" : (language == TableauFormat::matlab ? "];" : "]");
  std::string rows = python ? spelt_rows(method, spell, "    [", "],", "\n")
                            : spelt_rows(method, spell, "    ", "", ";\n");
  if (language == TableauFormat::julia)
    rows = replace_all(rows, ", ", " ") + (method.A.size() == 1 ? ";;" : "");
  std::string text =
      fmt::format("\nA{} = {}\n{}\n{}\n", suffix, opening(method.A, language, big), rows, close);
  const auto c = nodes(method);
  for (const auto& [name, vector] :
       {std::pair{"b", &method.b}, {"c", &c}, {"b_embedded", &method.b_embedded}}) {
    if (!vector->empty())
      text += fmt::format("{}{} = {}{}{}\n", name, suffix, opening({vector, 1}, language, big),
                          spelt(*vector, spell), close);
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
                 language, needs_big_rationals(tableau));
  }
  return text;
}

}  // namespace imexlab::detail
