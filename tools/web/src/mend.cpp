#include "mend.hpp"

#include <algorithm>
#include <map>

#include "edits.hpp"
#include "imexlab/detail/contents.hpp"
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

/// Code may compute its nodes as row sums, which then rightly follow a change in the row.
Tableau with_computed_nodes_ignored(Tableau reread, const Tableau& written, const Tableau& target) {
  for (const auto part : {&Tableau::explicit_part, &Tableau::implicit_part}) {
    auto& method = reread.*part;
    if (!method || !(written.*part) || method->c.size() != (written.*part)->c.size()) continue;
    for (std::size_t i = 0; i < method->c.size(); ++i) {
      Number sum;
      for (const Coefficient& entry : method->A[i]) sum += entry.value;
      if (method->c[i].value == sum && !(sum == (written.*part)->c[i].value))
        method->c[i] = (target.*part)->c.at(i);
    }
  }
  return reread;
}

std::optional<Tableau> read_if_possible(const FoundScheme& scheme) {
  try {
    return scheme.read();
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

/// The name of a scheme other than `index` that differs between the two. Empty if none does.
std::string other_change(const Contents& before, const Contents& after, std::size_t index) {
  for (std::size_t k = 0; k < before.schemes.size(); ++k) {
    if (k == index) continue;
    const FoundScheme& scheme = before.schemes[k];
    const std::optional<Tableau> was = read_if_possible(scheme);
    const std::optional<Tableau> is = read_if_possible(after.schemes[k]);
    if (was && is ? !differences(*is, *was).empty() : was || is)
      return scheme.name.empty() ? scheme.description : quote(scheme.name);
  }
  return "";
}

Notation notation_of(const SchemeInText& scheme, const FoundScheme& found) {
  using Kind = Notation::Kind;
  if (found.skeleton) {
    const source::Language language = source::language_of(scheme.text, scheme.extension);
    return {Kind::code, language.grammar, language.divides_integers};
  }
  if (found.line == 0) return {Kind::json};
  return {contains(scheme.text, "\\") ? Kind::latex : Kind::plain};
}

/// Edits the text one suspect at a time. An edit stands if it brings the scheme nearer its target.
class Mender {
 public:
  Mender(const SchemeInText& scheme, const Contents& contents, const std::vector<Suspect>& suspects)
      : scheme_(scheme),
        contents_(contents),
        written_(contents.schemes.at(scheme.index).read()),
        target_(written_) {
    for (const Suspect& suspect : suspects) target_ = with_change(std::move(target_), suspect);
    left_ = differences(written_, target_);
    const Notation notation = notation_of(scheme, contents.schemes[scheme.index]);
    for (const Suspect& suspect : suspects) {
      if (left_.empty()) break;
      for_each_edit(text(), notation, suspect,
                    [&](std::string edited) { return is_last_attempt(std::move(edited)); });
    }
  }

  [[nodiscard]] bool succeeded() const { return left_.empty(); }
  [[nodiscard]] std::string text() const { return scheme_.text; }
  /// Another scheme that an edit would have changed. Empty if there was none.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }

 private:
  bool is_last_attempt(std::string edited) {
    spent_ += edited.size() + 2000;
    try {
      return spent_ > reading_budget || accept(std::move(edited));
    } catch (const std::invalid_argument&) {
      return false;
    }
  }

  bool accept(std::string edited) {
    const Contents after = find_schemes(edited, scheme_.extension);
    if (after.schemes.size() != contents_.schemes.size() ||
        after.unread.size() != contents_.unread.size())
      return false;
    const Tableau reread = after.schemes[scheme_.index].read();
    if (reread.warnings.size() > written_.warnings.size()) return false;
    std::vector<std::string> still =
        differences(with_computed_nodes_ignored(reread, written_, target_), target_);
    if (still == left_ || !std::includes(left_.begin(), left_.end(), still.begin(), still.end()))
      return false;
    if (std::string other = other_change(contents_, after, scheme_.index); !other.empty()) {
      obstacle_ = std::move(other);
      return false;
    }
    left_ = std::move(still);
    scheme_.text = std::move(edited);
    return true;
  }

  SchemeInText scheme_;
  Contents contents_;  ///< before any edit
  Tableau written_;
  Tableau target_;
  std::vector<std::string> left_;  ///< the entries that still differ from the target
  std::string obstacle_;
  std::size_t spent_ = 0;
};

}  // namespace

std::string mend(const SchemeInText& scheme, std::vector<Suspect> suspects) {
  const Contents contents = find_schemes(scheme.text, scheme.extension);
  const Mender exact(scheme, contents, suspects);
  if (exact.succeeded()) return exact.text();
  require(exact.obstacle().empty(), "that would also change another scheme, {}", exact.obstacle());
  // In code, a root is written as a decimal.
  bool has_root = false;
  for (Suspect& suspect : suspects) {
    if (!suspect.origin || !contains(suspect.suggestion.written, "(")) continue;
    suspect.suggestion = suspect.suggestion.value.decimal(20).c_str();
    has_root = true;
  }
  if (has_root) {
    if (const Mender rounded(scheme, contents, suspects); rounded.succeeded())
      return rounded.text();
  }
  refuse("no number was found in your text that changes this entry alone");
}

}  // namespace imexlab::web
