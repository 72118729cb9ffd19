#include "mend.hpp"

#include <algorithm>
#include <map>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::web {
namespace {

using namespace detail;

/// Bounds the bytes that are read again, over all attempts.
constexpr std::size_t reading_budget = 3'000'000;

/// By part and name, as a suspect gives them.
std::map<std::string, Coefficient*> named_entries(Tableau& tableau) {
  std::map<std::string, Coefficient*> all;
  for (const Entry& entry : entries(tableau))
    all[part_name(tableau, entry.part) + entry_name(tableau, entry)] = &at(tableau, entry);
  for (auto* part : {&tableau.explicit_part, &tableau.implicit_part}) {
    const char* name = part == &tableau.explicit_part ? "explicit" : "implicit";
    for (std::size_t i = 0; *part && i < (*part)->b_dense.size(); ++i) {
      for (std::size_t k = 0; k < (*part)->b_dense[i].size(); ++k)
        all[fmt::format("{}b_dense[{},{}]", name, i + 1, k + 1)] = &(*part)->b_dense[i][k];
    }
  }
  return all;
}

Tableau with_change(Tableau tableau, const Suspect& suspect) {
  for (std::size_t k = 0; tableau.stored_form && k < tableau.stored_form->entries.size(); ++k) {
    const StoredForm::Entry& stored = tableau.stored_form->entries[k];
    if (stored.part != suspect.part || stored.name != suspect.entry) continue;
    const Tableau changed = tableau.stored_form->with(k, suspect.suggestion);
    tableau.explicit_part = changed.explicit_part;
    tableau.implicit_part = changed.implicit_part;
    tableau.blocks = changed.blocks;
    return tableau;
  }
  *named_entries(tableau).at(suspect.part + suspect.entry) = suspect.suggestion;
  return tableau;
}

/// The names of the entries that differ, in order.
std::vector<std::string> differences(Tableau tableau, Tableau target) {
  const auto found = named_entries(tableau);
  const auto wanted = named_entries(target);
  require(found.size() == wanted.size(), "the shape has changed");
  std::vector<std::string> names;
  for (const auto& [name, entry] : wanted) {
    const auto other = found.find(name);
    if (other == found.end() || !(other->second->value == entry->value)) names.push_back(name);
  }
  return names;
}

/// A run of digits and points. Its `figure` is without an ending such as ".0".
struct Numeral {
  std::size_t from = 0;
  std::size_t to = 0;
  std::string_view figure;
};

std::vector<Numeral> numerals_of(std::string_view text) {
  std::vector<Numeral> all;
  constexpr const char* digits = "0123456789.";
  for (std::size_t from = text.find_first_of(digits); from < text.size();) {
    const bool one_digit = text.substr(0, from).ends_with("frac");  // as in \frac18
    const std::size_t to =
        one_digit ? from + 1 : std::min(text.find_first_not_of(digits, from), text.size());
    std::string_view figure = text.substr(from, to - from);
    if (const std::size_t point = figure.find('.');
        point < figure.size() && figure.find_first_not_of('0', point + 1) == std::string::npos)
      figure = figure.substr(0, point);
    if (!figure.empty()) all.push_back({from, to, figure});
    from = text.find_first_of(digits, to);
  }
  return all;
}

/// The ways to write `fresh` over `old`, an entry without its sign, in the syntax around it.
std::vector<std::string> respellings(const std::string& old, const std::string& fresh, bool json,
                                     bool code) {
  std::vector<std::string> all;
  const std::vector<Numeral> was = numerals_of(old);
  const std::vector<Numeral> is = numerals_of(fresh);
  if (was.size() == is.size()) {
    std::string& edited = all.emplace_back(old);
    for (std::size_t k = was.size(); k-- > 0;) {
      const bool whole = !contains(is[k].figure, ".");
      edited.replace(was[k].from, whole ? was[k].figure.size() : was[k].to - was[k].from,
                     is[k].figure);
    }
  }
  for (std::size_t k = 0; k < old.size(); ++k) {
    if (old[k] == '+' || old[k] == '-') all.emplace_back(old)[k] = old[k] == '+' ? '-' : '+';
  }
  if (json) all.push_back('"' + fresh + '"');
  // A language may take 1/6 for an integer.
  all.push_back(code ? replace_all(fresh, "/", ".0/") : fresh);
  return all;
}

/// Texts with the suggestion at one place that has the numerals of the written entry.
void for_each_edit(const std::string& text, const Suspect& suspect,
                   const std::function<bool(std::string)>& accepts) {
  const std::vector<Numeral> sought = numerals_of(suspect.written);
  const std::vector<Numeral> all = numerals_of(text);
  const auto same = [](const Numeral& x, const Numeral& y) { return x.figure == y.figure; };
  std::vector<std::pair<std::size_t, std::size_t>> places;
  for (auto first = all.begin(); !sought.empty(); ++first) {
    first = std::search(first, all.end(), sought.begin(), sought.end(), same);
    if (first == all.end()) break;
    places.emplace_back(first->from, first[std::ssize(sought) - 1].to);
  }
  if (suspect.origin) {  // its own line first, and then those after it
    std::size_t line = 0;
    for (int n = 1; n < suspect.origin->line && line != std::string::npos; ++n)
      line = text.find('\n', line + 1);
    std::stable_partition(places.begin(), places.end(), [&](auto at) { return at.first >= line; });
  }
  const std::string& fresh = suspect.suggestion.written;
  const bool negative = fresh.starts_with('-');
  const bool json = !suspect.origin && contains(text, "\":");
  for (auto [from, to] : places) {
    const std::size_t command = text.rfind('\\', from);
    const std::string_view lead =
        command == std::string::npos ? "" : std::string_view(text).substr(command, from - command);
    const bool braced = lead.ends_with("frac{") && text[to] == '}';
    if (lead.size() <= 10 && (braced || lead.ends_with("frac"))) {
      from = command;
      to += braced ? 1 : 0;
    }
    std::string before = text.substr(0, from);
    const std::string old = text.substr(from, to - from);
    if (negative != suspect.written.starts_with('-')) {
      const std::size_t last = before.find_last_not_of(" ({");
      const bool minus = last != std::string::npos && before[last] == '-';
      if (before.ends_with("−")) before.resize(before.size() - std::string_view("−").size());
      if (minus) before.erase(last, 1);
      if (negative) before += '-';
    }
    for (const std::string& entry :
         respellings(old, fresh.substr(negative ? 1 : 0), json, suspect.origin != nullptr)) {
      const bool quoted = entry.starts_with('"') && before.ends_with('-');
      const std::string start =
          quoted ? before.substr(0, before.size() - 1) + "\"-" + entry.substr(1) : before + entry;
      if (accepts(start + text.substr(to))) return;
    }
  }
}

}  // namespace

Mended mend(std::string text, const std::function<Tableau(const std::string&)>& read,
            const std::vector<Suspect>& suspects, int rank) {
  const Tableau written = read(text);
  Tableau target = written;
  for (const Suspect& suspect : suspects) {
    if (suspect.rank == rank) target = with_change(std::move(target), suspect);
  }
  std::vector<std::string> left = differences(written, target);
  require(!left.empty(), "there is no suggestion of rank {}", rank);
  const bool latex = contains(text, "\\begin{");
  std::size_t spent = 0;
  const auto accepts = [&](std::string edited) {
    if ((spent += edited.size() + 2000) > reading_budget) return true;
    try {
      const Tableau reread = read(edited);
      if (reread.warnings.size() > written.warnings.size()) return false;
      std::vector<std::string> still = differences(reread, target);
      if (still == left || !std::includes(left.begin(), left.end(), still.begin(), still.end()))
        return false;
      left = std::move(still);
      text = std::move(edited);
      return true;
    } catch (const std::invalid_argument&) {
      return false;
    }
  };
  for (const Suspect& suspect : suspects) {
    if (suspect.rank == rank && !left.empty()) for_each_edit(std::string(text), suspect, accepts);
  }
  if (left.empty()) return {text, true};
  return {write_tableau(target, latex ? TableauFormat::latex : TableauFormat::json)};
}

}  // namespace imexlab::web
