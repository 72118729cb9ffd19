#include "check/typos/suggestion.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "imexlab/detail/arithmetic.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// The text with a sign changed, the decimal point moved, or one digit changed, dropped, added, or
/// swapped with the next.
std::set<std::string> keystrokes(const std::string& text) {
  if (text.size() > 300) return {};
  std::set<std::string> all{text.starts_with('-') ? text.substr(1) : "-" + text};
  const auto changed = [&](std::size_t k, std::size_t count, const std::string& by) {
    all.insert(std::string(text).replace(k, count, by));
  };
  const auto is_figure = [](char c) { return is_digit(c) || c == '.'; };
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (k > 0 && (text[k] == '+' || text[k] == '-')) changed(k, 1, text[k] == '+' ? "-" : "+");
    if (!is_figure(text[k])) continue;
    if (k + 1 < text.size() && is_figure(text[k + 1])) changed(k, 2, {text[k + 1], text[k]});
    changed(k, 1, "");
    if (k > 0 && is_digit(text[k - 1]) && k < 4) changed(k, 0, ".");
    for (char digit = '0'; digit <= '9'; ++digit) {
      if (text[k] != '.') changed(k, 1, {digit});
      changed(k + 1, 0, {digit});
      if (k == 0 || !is_figure(text[k - 1])) changed(k, 0, {digit});
    }
  }
  all.erase(text);
  return all;
}

/// Whether the text can be read without the constants of its file.
bool stands_alone(const Coefficient& a) {
  try {
    return Number::parse(a.written) == a.value;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// The text without the constants of its file.
std::string plain_spelling(const Coefficient& a) {
  if (stands_alone(a)) return a.written;
  const int places = terminating_places(a.value);
  return places > 3 && a.uncertainty > 0 ? a.value.decimal(places) : a.value.text();
}

Suggestion fitted_number(const Fit& fit, double move, bool as_decimal) {
  const double window = as_decimal ? fit.loose : fit.close;
  Suggestion fitted{.cost = std::clamp(1 + std::log10(move / window), 2.0, 9.0)};
  // Fractions with denominators up to q lie about 1/q² apart.
  const Rational fraction = simplest_fraction(fit.value, window);
  const double q = to_double(Real(denominator(fraction)));
  if (q * q * window < 1e-3) {
    fitted.value = exact(fraction);
    const double p = std::abs(to_double(Real(numerator(fraction))));
    fitted.cost = std::min(fitted.cost, p == 0 ? 1.7 : 2.3 + std::log10(p * q));
  } else {
    const int places = std::clamp(static_cast<int>(std::ceil(-std::log10(window))) + 2, 5, 100);
    fitted.value = inexact(fit.value).decimal(places).c_str();
  }
  return fitted;
}

}  // namespace

Suggester::Suggester(const Tableau& tableau) {
  std::set<std::string_view> seen;
  for (const Entry& entry : entries(tableau)) {
    const Coefficient& a = at(tableau, entry);
    if (!a.value.is_zero() && entry.kind != Entry::Kind::c && seen.insert(a.written).second)
      values_.emplace_back(to_real(a.value), &a);
  }
}

const std::vector<Suggester::Slip>& Suggester::slips_of(const Coefficient& written) {
  const auto [place, fresh] = slips_.try_emplace(plain_spelling(written));
  if (!fresh) return place->second;
  for (const std::string& text : keystrokes(place->first)) {
    try {
      // Nobody means to write sqrt(4) or 5/5.
      const Number value = Number::parse(text);
      if ((contains(text, "/") && terminating_places(value) == 0) ||
          (contains(text, "sqrt") && to_rational(value)))
        continue;
      place->second.push_back({text, to_real(value)});
    } catch (const std::invalid_argument&) {
      continue;  // such as a denominator that became 0
    }
  }
  // Of two spellings of one value, such as 1/4 and 01/4, the shorter is found first.
  std::stable_sort(place->second.begin(), place->second.end(),
                   [](const Slip& x, const Slip& y) { return x.text.size() < y.text.size(); });
  return place->second;
}

std::vector<Suggestion> Suggester::operator()(const Coefficient& written, const Fit& fit) {
  const auto distance = [&](const Real& x) { return to_double(abs(x - fit.value)); };
  const double move = distance(to_real(written.value));
  std::vector<Suggestion> all;
  const auto offer = [&](Coefficient value, double miss, Suggestion::Basis basis) {
    if (miss > fit.loose || miss >= move / 2) return;
    const double chance = 10 * std::max(miss, fit.close) / move;
    all.push_back({std::move(value), basis,
                   2 + std::log10(1 + 10 * chance) + (miss > fit.close ? 0.5 : 0), chance});
  };
  const auto nearest = [&](const auto& items, auto value_of) {
    return std::min_element(items.begin(), items.end(), [&](const auto& x, const auto& y) {
      return abs(value_of(x) - fit.value) < abs(value_of(y) - fit.value);
    });
  };
  const std::vector<Slip>& slips = slips_of(written);
  if (const auto slip = nearest(slips, [](const Slip& s) { return s.value; }); slip != slips.end())
    offer(slip->text.c_str(), distance(slip->value), Suggestion::Basis::keystroke);
  // Designers repeat values, on the diagonal and between the last row and the weights.
  const auto twin = nearest(values_, [](const auto& entry) { return entry.first; });
  if (twin != values_.end()) {
    Coefficient value = *twin->second;
    value.written = plain_spelling(value);
    value.origin.reset();
    if (!all.empty() && all[0].value.value == value.value) {
      all[0].cost -= 0.7;
    } else {
      offer(std::move(value), distance(twin->first), Suggestion::Basis::repeated);
      if (!all.empty() && all.back().basis == Suggestion::Basis::repeated) all.back().cost += 0.5;
    }
  }
  const Suggestion fitted =
      fitted_number(fit, move, written.uncertainty > 0 && !contains(written.written, "/"));
  // A value that merely comes near yields to a short fraction that fits.
  std::erase_if(all, [&](const Suggestion& s) {
    return fitted.value.uncertainty == 0 && distance(to_real(s.value.value)) > fit.close &&
           distance(to_real(fitted.value.value)) <= fit.close &&
           (fitted.cost < 9 || fit.close < 1e-100);
  });
  std::stable_sort(all.begin(), all.end(),
                   [](const Suggestion& x, const Suggestion& y) { return x.cost < y.cost; });
  for (Suggestion& s : all) s.cost = std::min(s.cost, fitted.cost);
  all.push_back(fitted);
  return all;
}

}  // namespace imexlab::detail
