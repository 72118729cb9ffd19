#include "spelling.hpp"

#include <algorithm>
#include <optional>

#include "imexlab/detail/text.hpp"

namespace imexlab::web {
namespace {

using namespace detail;
using source::Grammar;

bool is_code_of(const Notation& notation, Grammar grammar) {
  return notation.kind == Notation::Kind::code && notation.grammar == grammar;
}

bool is_whole(std::string_view figure) { return std::ranges::all_of(figure, is_digit); }

std::size_t end_of_run(std::string_view text, std::size_t from, bool (*belongs)(char)) {
  while (from < text.size() && belongs(text[from])) ++from;
  return from;
}

/// `from` itself if no exponent starts there.
std::size_t end_of_exponent(std::string_view text, std::size_t from) {
  if (from + 1 >= text.size() || !contains("eEdD", text.substr(from, 1))) return from;
  const std::size_t digits = from + (text[from + 1] == '+' || text[from + 1] == '-' ? 2 : 1);
  const std::size_t end = end_of_run(text, digits, is_digit);
  return end > digits ? end : from;
}

Literal literal_at(std::string_view text, std::size_t from, const Notation& notation) {
  std::size_t end = end_of_run(text, from, is_digit);
  if (text.substr(end).starts_with('.')) end = end_of_run(text, end + 1, is_digit);
  const std::size_t exponent = end;
  end = end_of_exponent(text, end);
  Literal literal{from, end, std::string(text.substr(from, end - from)), ""};
  if (end > exponent && (text[exponent] == 'd' || text[exponent] == 'D')) {
    literal.suffix = {text[exponent], '0'};
    literal.figure[exponent - from] = 'e';
    if (literal.figure.ends_with("e0")) literal.figure.resize(exponent - from);
  } else if (notation.needs_point) {
    literal.to = end_of_run(text, end, is_word);
    literal.suffix = text.substr(end, literal.to - end);
  }
  literal.value = read_double(literal.figure).value_or(0);
  return literal;
}

/// A suggestion one keystroke away may read "2.", ".5" or "05", which JSON or Rust would refuse,
/// and C take for octal.
std::string with_plain_figures(std::string formula) {
  const std::vector<Literal> all = literals_of(formula, {});
  for (std::size_t k = all.size(); k-- > 0;) {
    if (!all[k].suffix.empty()) continue;
    std::string figure = replace_all(all[k].figure, ".e", "e");
    if (figure.ends_with('.')) figure.pop_back();
    if (figure.starts_with('.')) figure.insert(0, "0");
    while (figure.starts_with('0') && is_digit(figure[1])) figure.erase(0, 1);
    formula.replace(all[k].from, all[k].to - all[k].from, figure);
  }
  return formula;
}

/// `figure` with the type of `model`.
std::string typed_like(std::string figure, const Literal& model, const Notation& notation) {
  const bool was_real = !is_whole(model.figure);
  const bool keeps_point = notation.kind == Notation::Kind::code || model.figure.ends_with(".0");
  if (is_whole(figure) && was_real && keeps_point)
    figure += model.figure.ends_with('.') ? "." : ".0";
  const std::size_t exponent = figure.find_first_of("eE");
  if (lower(model.suffix) != "d0" || exponent == std::string::npos) return figure + model.suffix;
  figure[exponent] = model.suffix[0];
  return figure;
}

/// `old` with the digits of `fresh`, if they have equally many numbers.
std::optional<std::string> with_digits_of(const std::string& fresh, std::string old,
                                          const Notation& notation) {
  const std::vector<Literal> was = literals_of(old, notation);
  const std::vector<Literal> is = literals_of(fresh, {});
  if (was.size() != is.size()) return std::nullopt;
  for (std::size_t k = was.size(); k-- > 0;) {
    if (was[k].figure == is[k].figure) continue;
    // Fortran would take 0.1 in place of an integer for single precision.
    const bool widens = is_code_of(notation, Grammar::fortran) && was[k].suffix.empty() &&
                        is_whole(was[k].figure) && !is_whole(is[k].figure);
    if (widens) return std::nullopt;
    old.replace(was[k].from, was[k].to - was[k].from, typed_like(is[k].figure, was[k], notation));
  }
  return old;
}

/// Only a decimal or a fraction, since each language has its own name for a root.
std::optional<std::string> as_code(std::string fresh, const std::string& old, bool has_rationals,
                                   const Notation& notation) {
  if (fresh.find_first_of("( ^*") != std::string::npos) return std::nullopt;
  if (is_code_of(notation, Grammar::julia) && has_rationals) return replace_all(fresh, "/", "//");
  if (!notation.needs_point) return fresh;
  const std::vector<Literal> was = literals_of(old, notation);
  const auto real = std::ranges::find_if(
      was, [](const Literal& x) { return !is_whole(x.figure) || !x.suffix.empty(); });
  Literal model{0, 0, "1.0", is_code_of(notation, Grammar::fortran) ? "d0" : ""};
  if (real != was.end()) model.suffix = real->suffix;
  const std::vector<Literal> is = literals_of(fresh, {});
  for (std::size_t k = is.size(); k-- > 0;)
    fresh.replace(is[k].from, is[k].to - is[k].from, typed_like(is[k].figure, model, notation));
  return fresh;
}

std::string as_latex(std::string fresh, bool has_frac) {
  const std::vector<std::string_view> sides = split(fresh, '/');
  if (has_frac && sides.size() == 2 && is_whole(sides[0]) && is_whole(sides[1]))
    return "\\frac{" + std::string(sides[0]) + "}{" + std::string(sides[1]) + "}";
  for (auto root = fresh.find("sqrt("); root != std::string::npos; root = fresh.find("sqrt(")) {
    fresh.at(fresh.find(')', root)) = '}';
    fresh.replace(root, 5, "\\sqrt{");
  }
  return replace_all(replace_all(fresh, "*\\", "\\"), "*", "\\cdot ");
}

bool is_in_string(std::string_view before) {
  bool inside = false;
  for (std::size_t k = 0; k < before.size(); k += before[k] == '\\' ? 2 : 1)
    inside = inside != (before[k] == '"');
  return inside;
}

}  // namespace

std::vector<Literal> literals_of(std::string_view text, const Notation& notation) {
  std::vector<Literal> all;
  for (std::size_t k = 0; k < text.size();) {
    if (is_digit(text[k]) || (text[k] == '.' && k + 1 < text.size() && is_digit(text[k + 1]))) {
      // \frac18 has two numbers of one digit.
      const bool one_digit = text.substr(0, k).ends_with("frac");
      all.push_back(literal_at(one_digit ? text.substr(0, k + 1) : text, k, notation));
      k = all.back().to;
    } else if (is_letter(text[k]) && notation.kind != Notation::Kind::latex) {
      k = end_of_run(text, k, is_word);
    } else {
      ++k;
    }
  }
  return all;
}

std::vector<std::string> spellings(const std::string& formula, const std::string& old,
                                   std::string_view before, const Notation& notation) {
  using Kind = Notation::Kind;
  const std::string fresh = with_plain_figures(formula);
  std::vector<std::string> all;
  if (const auto same_form = with_digits_of(fresh, old, notation)) all.push_back(*same_form);
  for (std::size_t k = 0; k < old.size(); ++k) {
    if (old[k] == '+' || old[k] == '-') all.emplace_back(old)[k] = old[k] == '+' ? '-' : '+';
  }
  if (notation.kind == Kind::code) {
    const bool has_rationals = contains(before, "//") || contains(old, "//");
    if (const auto code = as_code(fresh, old, has_rationals, notation)) all.push_back(*code);
  } else if (notation.kind == Kind::latex) {
    all.push_back(as_latex(fresh, contains(before, "frac") || contains(old, "frac")));
  } else if (notation.kind == Kind::json) {
    all.push_back(is_in_string(before) || read_double(fresh) ? fresh : '"' + fresh + '"');
  } else {
    all.push_back(replace_all(replace_all(fresh, " ", ""), ".", contains(old, ",") ? "," : "."));
  }
  return all;
}

}  // namespace imexlab::web
