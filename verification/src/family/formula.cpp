// Formulas as text and as numbers.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/family_wording.hpp"
#include "imexlab/detail/real.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab {
namespace detail {
namespace {

constexpr std::pair<std::string_view, std::string_view> greek_letters[]{
    {"alpha", "α"},      {"beta", "β"},     {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"},
    {"zeta", "ζ"},       {"eta", "η"},      {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},
    {"mu", "μ"},         {"nu", "ν"},       {"xi", "ξ"},    {"rho", "ρ"},   {"sigma", "σ"},
    {"tau", "τ"},        {"phi", "φ"},      {"chi", "χ"},   {"psi", "ψ"},   {"omega", "ω"},
    {"varepsilon", "ε"}, {"vartheta", "ϑ"}, {"varphi", "φ"}};

constexpr std::pair<std::string_view, std::string_view> accent_marks[]{
    {"tilde", "\u0303"}, {"hat", "\u0302"}, {"bar", "\u0304"}};

/// A Latin or Greek letter with at most one accent, as in "atilde". Nothing for any other word.
std::optional<std::string> letter_symbol(const std::string& word, bool latex) {
  if (word.size() == 1) return word;
  for (const auto& [name, letter] : greek_letters) {
    if (name == word) return latex ? "\\" + word : std::string(letter);
  }
  for (const auto& [name, mark] : accent_marks) {
    if (word.size() <= name.size() || !word.ends_with(name)) continue;
    const auto base = letter_symbol(word.substr(0, word.size() - name.size()), latex);
    if (base) return latex ? fmt::format("\\{}{{{}}}", name, *base) : *base + std::string(mark);
  }
  return std::nullopt;
}

/// gamma_1 is γ₁, a21 is a₂₁ and btilde2 is b̃₂. Any other name stays as it is.
std::string symbol(const std::string& name, Notation notation) {
  if (notation == Notation::file) return name;
  const bool latex = notation == Notation::latex;
  const std::size_t end = name.find_last_not_of("0123456789") + 1;
  const std::string index = name.substr(end);
  std::string stem =
      name.substr(0, !index.empty() && end > 1 && name[end - 1] == '_' ? end - 1 : end);
  if (const auto letter = letter_symbol(stem, latex)) {
    stem = *letter;
  } else {
    if (!latex) return name;
    stem = "\\mathit{" + replace_all(stem, "_", "\\_") + "}";
  }
  if (latex) return index.empty() ? stem : stem + "_{" + index + "}";
  for (const char digit : index) stem += lowered_digits(digit - '0');
  return stem;
}

Number integer_power(const Number& x, int power) {
  if (power < 0) return 1 / integer_power(x, -power);
  if (power <= 1) return power == 0 ? 1 : x;
  return integer_power(x * x, power / 2) * integer_power(x, power % 2);
}

/// The least positive integer whose product with x has integer coefficients.
Integer common_denominator(const Number& x) {
  Integer common = 1;
  for (const Surd& term : x.data().terms) common = lcm(common, denominator(term.factor));
  return common;
}

}  // namespace

FormulaWriter::FormulaWriter(const std::vector<std::string>& variables, Notation notation)
    : names_(variables), notation_(notation) {
  for (const std::string& name : variables) variables_.push_back(symbol(name, notation));
  // a_1 and a1 must not look alike.
  const std::vector<std::string> symbols = variables_;
  for (std::size_t v = 0; v < symbols.size(); ++v) {
    if (std::count(symbols.begin(), symbols.end(), symbols[v]) == 1) continue;
    variables_[v] = notation == Notation::latex
                        ? "\\mathit{" + replace_all(variables[v], "_", "\\_") + "}"
                        : variables[v];
  }
}

std::string FormulaWriter::raised(const std::string& base, int power) const {
  if (power == 1) return base;
  if (notation_ == Notation::unicode) return base + raised_digits(power);
  return notation_ == Notation::latex ? fmt::format("{}^{{{}}}", base, power)
                                      : fmt::format("{}^{}", base, power);
}

std::string FormulaWriter::root(const std::string& square, bool compound) const {
  if (notation_ == Notation::latex) return "\\sqrt{" + square + "}";
  if (notation_ == Notation::file) return "sqrt(" + square + ")";
  return "√" + (compound ? bracketed(square) : square);
}

/// Factors stand side by side, unless a root or a name of several letters would run into the next.
std::string FormulaWriter::product(const std::vector<std::string>& factors) const {
  if (factors.empty()) return "1";
  if (notation_ == Notation::file) return join(factors, "*");
  const auto is_long_name = [&](const std::string& x) {
    if (notation_ == Notation::latex) return x.starts_with("\\mathit");
    return x.size() > 1 && is_letter(x[0]) && is_word(x[1]);
  };
  std::string text = factors[0];
  for (std::size_t k = 1; k < factors.size(); ++k) {
    const std::string& left = factors[k - 1];
    const bool apart = is_long_name(left) || is_long_name(factors[k]) || left.starts_with("√");
    text += notation_ == Notation::latex ? (apart ? "\\," : " ") : (apart ? "·" : "");
    text += factors[k];
  }
  return text;
}

/// The coefficients must be sums of whole multiples of square roots. The terms in one power of z,
/// which is the last variable, are bracketed.
std::string FormulaWriter::sum(const std::vector<Monomial>& terms) const {
  std::string text;
  const auto append = [&](bool negative, const std::vector<std::string>& factors) {
    if (!text.empty()) text += fmt::format(" {} ", negative ? minus() : "+");
    if (text.empty() && negative) text = minus();
    text += product(factors);
  };
  const auto power_of_z = [&](const Monomial& term) {
    return !term.powers.empty() && term.powers.size() == variables_.size() ? term.powers.back() : 0;
  };
  for (auto next = terms.begin(); next != terms.end();) {
    const Monomial& term = *next;
    const int power = power_of_z(term);
    const auto ends_group = [&](const Monomial& x) { return power == 0 || power_of_z(x) != power; };
    const auto end = std::find_if(next, terms.end(), ends_group);
    if (power > 0 && (end - next > 1 || term.coefficient.data().terms.size() > 1)) {
      const bool negative = term_texts(term.coefficient)[0].negative;
      std::vector<Monomial> coefficient(next, end);
      for (Monomial& x : coefficient) {
        x.powers.pop_back();
        if (negative) x.coefficient = -x.coefficient;
      }
      append(negative, {bracketed(sum(coefficient)), raised(variables_.back(), power)});
      next = end;
      continue;
    }
    ++next;
    for (const TermText& part : term_texts(term.coefficient)) {
      std::vector<std::string> factors;
      if (part.numerator != "1") factors.push_back(part.numerator);
      if (!part.radicand.empty()) factors.push_back(root(part.radicand, false));
      for (std::size_t v = 0; v < term.powers.size(); ++v) {
        if (term.powers[v] > 0) factors.push_back(raised(variables_[v], term.powers[v]));
      }
      append(part.negative, factors);
    }
  }
  return text;
}

std::string FormulaWriter::operator()(const Number& x) const { return (*this)(RationalFormula{x}); }

std::string FormulaWriter::operator()(const RationalFormula& formula) const {
  if (formula.is_zero()) return "0";
  const Number below = exact(common_denominator(formula.scale));
  Number above = formula.scale * below;
  bool negative = above.data().terms.size() == 1 && to_real(above) < 0;
  if (negative) above = -above;
  std::vector<RationalFormula::Factor> top;
  std::vector<RationalFormula::Factor> bottom;
  if (above != 1) top.push_back({{{above, {}}}});
  if (below != 1) bottom.push_back({{{below, {}}}});
  for (const RationalFormula::Factor& factor : formula.factors)
    (factor.power > 0 ? top : bottom).push_back({factor.terms, std::abs(factor.power)});

  // −(γ − 1) is written 1 − γ.
  for (RationalFormula::Factor& factor : top) {
    std::vector<Monomial>& terms = factor.terms;
    if (!negative || factor.power % 2 == 0 || terms.size() != 2 || terms[1].powers.back() > 0 ||
        !term_texts(terms[1].coefficient)[0].negative)
      continue;
    terms = {{-terms[1].coefficient, terms[1].powers}, {-terms[0].coefficient, terms[0].powers}};
    negative = false;
  }

  // A lone sum needs no brackets above or below a rule. A long fraction has no rule, so that it
  // can be broken into lines.
  const bool ruled = notation_ == Notation::latex && !bottom.empty() &&
                     (formula.is_constant() ||
                      display_width(FormulaWriter(names_, Notation::unicode)(formula)) <= 70);
  const auto side = [&](const std::vector<RationalFormula::Factor>& factors, bool bare) {
    std::vector<std::string> texts;
    for (const RationalFormula::Factor& factor : factors) {
      const bool compound =
          factor.terms.size() > 1 || factor.terms[0].coefficient.data().terms.size() > 1;
      const bool alone = bare && factors.size() == 1 && factor.power == 1;
      const std::string text = sum(factor.terms);
      texts.push_back(raised(compound && !alone ? bracketed(text) : text, factor.power));
    }
    return product(texts);
  };
  const std::string sign = negative ? minus() : "";
  if (ruled) return fmt::format("{}\\frac{{{}}}{{{}}}", sign, side(top, true), side(bottom, true));
  if (bottom.empty()) return sign + side(top, !negative);
  const std::string divisor = side(bottom, false);
  return sign + side(top, false) + (notation_ == Notation::latex ? " /" : "/") +
         (bottom.size() > 1 ? bracketed(divisor) : divisor);
}

std::optional<std::string> FormulaWriter::radicals(const AlgebraicNumber& x) const {
  if (x.value.is_exact()) return (*this)(x.value);
  if (!x.radical) return std::nullopt;
  const std::string surd = root((*this)(x.radical->square), true);
  if (x.radical->centre.is_zero()) return (x.radical->sign < 0 ? minus() : "") + surd;
  return fmt::format("{} {} {}", (*this)(x.radical->centre), x.radical->sign < 0 ? minus() : "+",
                     surd);
}

std::string FormulaWriter::minimal_polynomial(const AlgebraicNumber& x,
                                              std::size_t variable) const {
  std::vector<Monomial> terms;
  for (std::size_t k = x.minimal_polynomial.size(); k-- > 0;) {
    terms.push_back({x.minimal_polynomial[k], std::vector<int>(variable + 1)});
    terms.back().powers.back() = static_cast<int>(k);
  }
  return sum(terms);
}

std::string significant_digits(const Number& x, int digits) {
  const double size = std::clamp(std::abs(x.value()), 1e-100, 1e100);
  return x.decimal(digits - 1 - static_cast<int>(std::floor(std::log10(size))));
}

}  // namespace detail

Number RationalFormula::at(const std::vector<Number>& values) const {
  Number product = scale;
  for (const Factor& factor : factors) {
    Number sum;
    for (const Monomial& term : factor.terms) {
      Number value = term.coefficient;
      for (std::size_t v = 0; v < term.powers.size(); ++v) {
        if (term.powers[v] == 0) continue;
        detail::require(v < values.size(), "the value of variable {} is missing", v + 1);
        value = value * detail::integer_power(values[v], term.powers[v]);
      }
      sum += value;
    }
    product = product * detail::integer_power(sum, factor.power);
  }
  return product;
}

std::string RationalFormula::text(const std::vector<std::string>& variables) const {
  return detail::FormulaWriter(variables, detail::Notation::file)(*this);
}

}  // namespace imexlab
