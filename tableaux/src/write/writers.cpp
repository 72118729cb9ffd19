// What the writers share, and the native format.
#include "write/writers.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

std::string json_string(const std::string& text, bool ascii) {
  return nlohmann::json(text).dump(-1, ' ', ascii, nlohmann::json::error_handler_t::replace);
}

/// Digits with at most a sign and, if allowed, a point. A leading zero would be octal in C.
bool is_plain(std::string_view text, bool point) {
  if (text.starts_with('-')) text.remove_prefix(1);
  if (text.empty() || !is_digit(text[0]) || !is_digit(text.back())) return false;
  if (text.size() > 1 && text[0] == '0' && is_digit(text[1])) return false;
  return text.find_first_not_of(point ? "0123456789." : "0123456789") == std::string_view::npos;
}

std::string json_entry(const Coefficient& a) {
  const auto plain = literal(a);
  if (!plain) return '"' + a.value.text() + '"';
  return '"' + plain->numerator + (plain->denominator.empty() ? "" : "/" + plain->denominator) +
         '"';
}

std::string json_part(const Butcher& method, const std::string& indent) {
  std::string text = fmt::format("{0}\"A\": [\n{1}\n{0}]", indent,
                                 spelt_rows(method, json_entry, indent + "  [", "]", ",\n"));
  for (const auto& [key, vector] :
       {std::pair{"b", &method.b}, {"c", &method.c}, {"b_embedded", &method.b_embedded}}) {
    if (!vector->empty())
      text += fmt::format(",\n{}\"{}\": [{}]", indent, key, spelt(*vector, json_entry));
  }
  if (!method.b_dense.empty()) {
    text += fmt::format(",\n{0}\"b_dense\": [\n{1}\n{0}]", indent,
                        spelt_rows({method.b_dense, {}}, json_entry, indent + "  [", "]", ",\n"));
  }
  return text;
}

}  // namespace

std::optional<Literal> literal(const Coefficient& a) {
  if (!a.value.is_exact() || a.value.is_zero()) return Literal{a.value.text()};
  const auto terms = term_texts(a.value);
  if (terms.size() > 1 || !terms[0].radicand.empty()) return std::nullopt;
  const auto pieces = split(a.written, '/');
  const bool as_written = pieces.size() == 1
                              ? is_plain(pieces[0], true)
                              : pieces.size() == 2 && is_plain(pieces[0], false) &&
                                    is_plain(pieces[1], false) && pieces[1][0] != '-';
  if (as_written && Number::parse(a.written) == a.value) {
    return Literal{std::string(pieces[0]), pieces.size() == 2 ? std::string(pieces[1]) : ""};
  }
  const int places = terminating_places(a.value);
  if (places == 0 ||
      (places > 0 && (places < 5) == (a.uncertainty == 0) && terms[0].denominator.size() > 2)) {
    return Literal{a.value.decimal(places)};
  }
  return Literal{(terms[0].negative ? "-" : "") + terms[0].numerator, terms[0].denominator};
}

std::string nearest_double(const Number& x) { return fmt::format("{}", x.value()); }

bool fits_double(const Literal& fraction) {
  return fraction.numerator.size() - (fraction.numerator[0] == '-' ? 1 : 0) <= 15 &&
         fraction.denominator.size() <= 15;
}

std::string ascii_string(const std::string& text) {
  // Two question marks could start a trigraph.
  return replace_all(json_string(text, true), "?", "\\u003f");
}

std::string description(const Tableau& tableau, std::string_view comment) {
  // Python takes an encoding from the first two lines, so no user's text stands there.
  std::string text = fmt::format("{0} {1}, written by imexlab\n{0}\n", comment,
                                 tableau.is_runge_kutta() ? "Butcher tableau" : "Coefficients");
  const auto line = [&](const char* key, const std::string& value) {
    text += fmt::format("{} {}: {}\n", comment, key, value);
  };
  const auto inert = [](const std::string& value) {  // a reader must not take it for the file's own
    return replace_all(replace_all(ascii_string(value), "{", "\\u007b"), "#", "\\u0023");
  };
  if (!tableau.name.empty()) line("name", inert(tableau.name));
  if (!tableau.source.empty()) line("source", inert(tableau.source));
  if (!tableau.is_runge_kutta()) line("class", tableau.method_class);
  if (tableau.order) line("order", std::to_string(*tableau.order));
  if (tableau.embedded_order) line("embedded order", std::to_string(*tableau.embedded_order));
  return text;
}

bool has_embedding(const Tableau& tableau) {
  return !parts(tableau).front()->b_embedded.empty() && !parts(tableau).back()->b_embedded.empty();
}

std::vector<Coefficient> nodes(const Butcher& method) {
  if (!method.c.empty()) return method.c;
  std::vector<Coefficient> c;
  for (const Number& sum : row_sums(method)) {
    c.emplace_back(shortened(sum, 3000));
    c.back().written.clear();
    for (const Coefficient& a : method.A[c.size() - 1])
      c.back().uncertainty = std::max(c.back().uncertainty, a.uncertainty);
  }
  return c;
}

std::string spelt(const std::vector<Coefficient>& row, const Spelling& spell,
                  std::string_view separator) {
  std::vector<std::string> cells(row.size());
  std::transform(row.begin(), row.end(), cells.begin(), spell);
  return join(cells, separator);
}

std::string spelt_rows(const Butcher& method, const Spelling& spell, std::string_view open,
                       std::string_view close, std::string_view separator) {
  std::vector<std::string> rows;
  rows.reserve(method.A.size());
  for (const auto& row : method.A)
    rows.push_back(fmt::format("{}{}{}", open, spelt(row, spell), close));
  return join(rows, separator);
}

std::string write_json(const Tableau& tableau) {
  std::string text = "{\n  \"schema\": \"imexlab.tableau/1\",\n";
  const auto line = [&](const char* key, const std::string& value) {
    text += fmt::format("  \"{}\": {},\n", key, value);
  };
  const auto string = [](const std::string& value) {
    return json_string(value, printable(value) != value);
  };
  if (!tableau.name.empty()) line("name", string(tableau.name));
  if (!tableau.source.empty()) line("source", string(tableau.source));
  if (tableau.order) line("order", std::to_string(*tableau.order));
  if (tableau.embedded_order) line("embedded_order", std::to_string(*tableau.embedded_order));
  if (tableau.dense_order) line("dense_order", std::to_string(*tableau.dense_order));
  if (!tableau.is_runge_kutta()) {
    text += fmt::format("  \"class\": \"{}\"", tableau.method_class);
    for (const CoefficientBlock& block : tableau.blocks)
      text += form_of(tableau).find(block.name)->is_matrix()
                  ? fmt::format(",\n  \"{}\": [\n{}\n  ]", block.name,
                                spelt_rows({block.rows, {}}, json_entry, "    [", "]", ",\n"))
                  : fmt::format(",\n  \"{}\": [{}]", block.name, spelt(block.rows[0], json_entry));
    return text + "\n}\n";
  }
  const auto all = parts(tableau);
  if (all.size() == 1) return text + json_part(*all[0], "  ") + "\n}\n";
  return text + fmt::format("  \"explicit\": {{\n{}\n  }},\n  \"implicit\": {{\n{}\n  }}\n}}\n",
                            json_part(*all[0], "    "), json_part(*all[1], "    "));
}

}  // namespace detail

std::string write_tableau(const Tableau& tableau, TableauFormat format) {
  detail::validate(tableau);
  if (format != TableauFormat::json && format != TableauFormat::latex)
    detail::require_runge_kutta(tableau, "any form but json and latex");
  switch (format) {
    case TableauFormat::json:
      return detail::write_json(tableau);
    case TableauFormat::latex:
      return detail::write_latex(tableau);
    case TableauFormat::sundials:
      return detail::write_sundials(tableau);
    case TableauFormat::petsc:
      return detail::write_petsc(tableau);
    default:
      return detail::write_script(tableau, format);
  }
}

}  // namespace imexlab
