#include "edits.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "imexlab/detail/text.hpp"

namespace imexlab::web {
namespace {

using namespace detail;

/// A stretch of the text, and the formula to put there. Neither has a sign.
struct Place {
  std::size_t from = 0;
  std::size_t to = 0;
  std::string fresh;
};

std::string without_sign(const std::string& formula) {
  return formula.substr(formula.starts_with('-') ? 1 : 0);
}

/// Where the numbers of the entry follow each other, as in \frac{1}{8} for 1/8.
void add_same_numbers(std::vector<Place>& places, const std::vector<Literal>& all,
                      const Suspect& suspect) {
  const std::vector<Literal> sought = literals_of(suspect.written, {});
  const auto same = [](const Literal& x, const Literal& y) { return x.value == y.value; };
  for (auto first = all.begin(); !sought.empty(); ++first) {
    first = std::search(first, all.end(), sought.begin(), sought.end(), same);
    if (first == all.end()) break;
    places.push_back(
        {first->from, first[std::ssize(sought) - 1].to, without_sign(suspect.suggestion.written)});
  }
}

/// Where the entry stands letter for letter, as a name does, or with a decimal comma.
void add_same_letters(std::vector<Place>& places, const std::string& text, const Suspect& suspect) {
  const std::string entry = without_sign(suspect.written);
  for (const std::string& old : {entry, replace_all(entry, ".", ",")}) {
    if (old.empty() || read_double(old)) continue;
    for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + 1)) {
      if ((at == 0 || !is_word(text[at - 1])) && !is_word(text[at + old.size()]))
        places.push_back({at, at + old.size(), without_sign(suspect.suggestion.written)});
    }
  }
}

/// Where a number may be the entry up to a factor, as the 4 is in [1 4 1]/6.
void add_numerators(std::vector<Place>& places, const std::vector<Literal>& all,
                    const Suspect& suspect) {
  double ratio = 0;
  try {
    ratio = std::abs((suspect.suggestion.value / Number::parse(suspect.written)).value());
  } catch (const std::invalid_argument&) {
    return;  // the entry is zero, or has a name in it
  }
  for (const Literal& literal : all) {
    const double scaled = literal.value * ratio;
    if (literal.value > 0 && scaled < 1e12 && std::abs(scaled - std::round(scaled)) < 1e-9)
      places.push_back({literal.from, literal.to, std::to_string(std::llround(scaled))});
  }
}

std::size_t start_of_line(const std::string& text, int line) {
  std::size_t start = 0;
  for (int n = 1; n < line && start != std::string::npos; ++n) start = text.find('\n', start + 1);
  return start;
}

std::vector<Place> places_of(const std::string& text, const Notation& notation,
                             const Suspect& suspect) {
  const std::vector<Literal> all = literals_of(text, notation);
  std::vector<Place> places;
  add_same_numbers(places, all, suspect);
  add_same_letters(places, text, suspect);
  if (!suspect.origin) return places;
  add_numerators(places, all, suspect);
  // The entry's own line comes first, and then those after it.
  const std::size_t start = start_of_line(text, suspect.origin->line);
  const std::size_t end = start_of_line(text, suspect.origin->line + 1);
  std::ranges::stable_sort(places, {}, [&](const Place& place) {
    if (place.from < start) return 2;
    return place.from < end ? 0 : 1;
  });
  return places;
}

/// Takes in the \frac whose numerator and denominator the place holds.
void widen_to_fraction(Place& place, const std::string& text) {
  const std::size_t command = text.rfind('\\', place.from);
  if (command == std::string::npos || place.from - command > 10) return;
  const std::string_view lead = std::string_view(text).substr(command, place.from - command);
  const bool braced = lead.ends_with("frac{") && text[place.to] == '}' && text[place.to + 1] != '{';
  if (!braced && !lead.ends_with("frac")) return;
  place.from = command;
  place.to += braced ? 1 : 0;
}

/// The ways to give the number that follows `before` the other sign.
std::vector<std::string> with_other_sign(const std::string& before) {
  const std::size_t end = before.find_last_not_of(" ({") + 1;
  for (const std::string_view sign : {"-", "−", "+"}) {
    if (!std::string_view(before).substr(0, end).ends_with(sign)) continue;
    const auto replaced = [&](const char* other) {
      return std::string(before).replace(end - sign.size(), sign.size(), other);
    };
    if (sign == "+") return {replaced("-")};
    return {replaced(""), replaced("+")};
  }
  return {before + '-'};
}

}  // namespace

void for_each_edit(const std::string& text, const Notation& notation, const Suspect& suspect,
                   const std::function<bool(std::string)>& accepts) {
  const bool flips =
      suspect.suggestion.written.starts_with('-') != suspect.written.starts_with('-');
  for (Place& place : places_of(text, notation, suspect)) {
    widen_to_fraction(place, text);
    const std::string old = text.substr(place.from, place.to - place.from);
    if (contains(old, "\n")) continue;
    const std::string lead = text.substr(0, place.from);
    for (const std::string& before : flips ? with_other_sign(lead) : std::vector{lead}) {
      for (const std::string& entry : spellings(place.fresh, old, before, notation)) {
        std::string edited = before + entry + text.substr(place.to);
        // In JSON the sign goes inside the quotes.
        if (entry.starts_with('"') && before.ends_with('-'))
          std::swap(edited[before.size() - 1], edited[before.size()]);
        if (edited != text && accepts(std::move(edited))) return;
      }
    }
  }
}

}  // namespace imexlab::web
