#include <algorithm>
#include <cmath>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/draft.hpp"

namespace imexlab::detail {
namespace {

std::string_view trailing_name(std::string_view text) {
  text = trim(text);
  if (text.ends_with(':')) text = trim(text.substr(0, text.size() - 1));
  std::size_t start = text.size();
  while (start > 0 && is_word(text[start - 1])) --start;
  return start < text.size() && is_letter(text[start]) ? text.substr(start) : "";
}

/// The expression that `text` starts with: up to the end of the clause or sentence.
std::string leading_expression(std::string_view text, bool before_definition) {
  std::string clause = with_decimal_point(std::string(text)) + " ";
  std::size_t end = clause.size();
  for (const char* stop :
       {",", ";", ". ", "..", "…", " and ", " is ", " where ", " with ", " for "}) {
    end = std::min(end, clause.find(stop));
  }
  if (end == clause.size() && before_definition) {  // "a = 1 b = 2", unlike "a = b = 2"
    const std::string_view whole = trim(clause);
    const std::string_view rest = trim(whole.substr(0, whole.size() - trailing_name(whole).size()));
    const bool spaced = whole.size() > rest.size() && is_space(whole[rest.size()]);
    if (!rest.empty() && spaced && (is_word(rest.back()) || rest.back() == ')'))
      return std::string(rest);
  }
  clause.resize(end);
  clause = trim(clause);
  if (clause.ends_with(')') && !contains(clause, "(")) clause.pop_back();
  return clause;
}

}  // namespace

void Constants::define_from_prose(std::string_view text, int line) {
  const auto pieces = split(text, '=');
  std::string_view previous;
  for (std::size_t k = 1; k < pieces.size(); ++k) {
    const std::string_view left = trim(pieces[k - 1]);
    const std::string_view name = trailing_name(left);
    const std::string_view before = trim(left.substr(0, left.rfind(name)));
    // Neither "1 - γ = 0.7" nor the middle of "δ = 2γ = 0.6" defines γ.
    // Nor does the product "b_2 c_2 = 1/2" define c_2, unless b_2 may be the value before.
    const std::size_t stop = before.find_last_of(",;:");
    const bool factor = (k == 1 || stop != std::string_view::npos) &&
                        contains(trailing_name(before.substr(stop + 1)), "_");
    const bool operand = factor ||
                         (!before.empty() && contains("+-*/^", before.substr(before.size() - 1))) ||
                         (k > 1 && !before.empty() && left == previous);
    const std::string value = leading_expression(pieces[k], k + 1 < pieces.size());
    if (!name.empty() && !operand && !value.empty()) define(std::string(name), {value, line, line});
    previous = value == trim(pieces[k]) ? trim(pieces[k]) : "";
  }
}

Constants::Definitions::const_iterator Constants::find(const std::string& name) const {
  const auto exact = definitions_.find(name);
  return exact != definitions_.end() ? exact : definitions_.find(lower(name));
}

Constants::Definition* Constants::select(std::vector<Definition>& candidates, int position) const {
  const auto after = std::partition_point(candidates.begin(), candidates.end(), [&](const auto& d) {
    return d.cell.position < position;
  });
  Definition* earlier = after == candidates.begin() ? nullptr : &*(after - 1);
  if (after == candidates.end()) return earlier;
  if (earlier == nullptr) return &*after;
  const auto defined_within = [&](int from, int to) {
    return std::any_of(candidates.begin(), candidates.end(), [&](const Definition& d) {
      return d.cell.position > from && d.cell.position < to;
    });
  };
  const bool leads = defined_within(prose_.first - 20, prose_.first);
  const bool trails = defined_within(prose_.second, prose_.second + 40);
  const bool closer = position - earlier->cell.position < after->cell.position - position;
  const bool same_line = after->cell.position == position;
  return !same_line && (leads == trails ? closer : leads) ? earlier : &*after;
}

std::optional<Coefficient> Constants::lookup(const std::string& name, int position) {
  if (auto value = parameters.find(name)) return value;
  if (!is_defined(name)) return std::nullopt;
  std::vector<Definition>& candidates = definitions_.at(find(name)->first);
  Definition* definition = select(candidates, position);
  if (definition == nullptr) return std::nullopt;
  if (candidates.size() > 1) choices[name] = definition->cell.line;
  if (definition->value) return definition->value;
  require(!definition->busy, "{} is defined by itself", name);
  definition->busy = true;
  try {
    definition->value = evaluate(definition->cell);
  } catch (const std::invalid_argument& error) {
    definition->busy = false;
    const int line = definition->cell.line;
    refuse("{}constant {}: {}", line > 0 ? fmt::format("line {}: ", line) : "", name, error.what());
  }
  definition->busy = false;
  return definition->value;
}

void Constants::forget_uses() {
  choices.clear();
  if (parameters.empty()) return;
  parameters.forget_uses();
  for (auto& [name, candidates] : definitions_) {
    for (Definition& definition : candidates) definition.value.reset();
  }
}

std::string Constants::with_products_apart(std::string_view text) const {
  std::string apart;
  while (!text.empty()) {
    const auto* end =
        is_letter(text[0]) ? std::find_if_not(text.begin(), text.end(), is_word) : text.begin() + 1;
    const std::string word(text.begin(), end);
    const bool known = is_defined(word) || is_one_of(word, "sqrt cbrt sin cos pi");
    const std::vector<std::string> factors = parameters.factors_of(known ? "" : word);
    apart += factors.empty() ? word : join(factors, " ");
    text.remove_prefix(word.size());
  }
  return apart;
}

Coefficient Constants::evaluate(const Cell& cell) {
  if (trim(cell.text).empty()) return {};
  return detail::evaluate(
      side_by_side_ && !parameters.empty() ? with_products_apart(cell.text) : cell.text,
      [&](const std::string& name) { return lookup(name, cell.position); });
}

double Constants::estimate(const Cell& cell) {
  try {
    return evaluate(cell).value.value();
  } catch (const std::invalid_argument&) {
    return NAN;
  }
}

}  // namespace imexlab::detail
