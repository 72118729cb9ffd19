// Which methods are the two parts of an IMEX pair.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

std::optional<bool> called_explicit(const Method& method) {
  const bool says_explicit =
      method.hints.has(explicit_words) || (method.hints.has("e") && method.is_explicit());
  const bool says_implicit =
      method.hints.has(implicit_words) || (method.hints.has("i") && !method.is_explicit());
  return says_explicit == says_implicit ? std::nullopt : std::optional(says_explicit);
}

/// How surely two methods are the parts of a pair; 0 if they are not. They are `alone` if the file
/// has no third.
int evidence_of_pair(const Scheme& first, const Scheme& second, bool alone) {
  const Method& x = first.parts[0];
  const Method& y = second.parts[0];
  if (!x.failure.empty() || !y.failure.empty() || !x.stored.empty() || !y.stored.empty()) return 0;
  const bool by_label = called_explicit(x) && called_explicit(y) == !*called_explicit(x);
  if (x.is_explicit() == y.is_explicit() && !(by_label && x.is_explicit())) return 0;
  const bool x_explicit =
      x.is_explicit() == y.is_explicit() ? *called_explicit(x) : x.is_explicit();
  const auto surplus =
      static_cast<int>(x_explicit ? x.stages() - y.stages() : y.stages() - x.stages());
  if (surplus != 0 && surplus != 1 && (!x.open || !y.open || surplus != -1)) return 0;
  const Words x_words = scheme_words(x.hints.words);
  const Words y_words = scheme_words(y.hints.words);
  bool same_nodes = surplus == 0;
  for (std::size_t i = 0; same_nodes && i < x.stages(); ++i)
    same_nodes = near(sum(x.A[i]), sum(y.A[i]));
  if (x.group == y.group ||
      (x.group->scope == y.group->scope &&
       (first.name == second.name ||
        (first.title.empty() && second.title.empty() && says_additive(first.scope))))) {
    if (x_words == y_words) return 3;
    const auto numbers = [](const Words& words) {
      return std::all_of(words.begin(), words.end(),
                         [](const std::string& word) { return word.size() == 1; });
    };
    const bool complete = !x.implied && !y.implied;
    return by_label || same_nodes ||
                   (x.implied == y.implied && x.group == y.group && !x.hints.is(Letter::a) &&
                    !y.hints.is(Letter::a)) ||
                   (complete && (numbers(x_words) || numbers(y_words)))
               ? 1
               : 0;
  }
  // In scopes of their own, the two need the same name but for words such as "explicit". As the
  // explicit and the implicit midpoint rule have that too, the name or the nodes must say more.
  const Name x_name{.words = words_of(first.name)};
  const Name y_name{.words = words_of(second.name)};
  const Name common{.words = scheme_words(x_name.words)};
  const bool marked = by_label || first.name == second.name || x_name.has(explicit_words) ||
                      y_name.has(explicit_words) || (same_nodes && y_name.has("implicit"));
  const bool additive = says_additive(first.name) || (alone && first.name == second.name) ||
                        (common.words.empty() && first.name != second.name);
  // If one part's weights were only guessed from its last row, they must equal the other's.
  if ((x.implied || y.implied) && !same_values(x.b, y.b) && x.implied != y.implied) return 0;
  return marked && x_words == y_words && common.words == scheme_words(y_name.words) &&
                 (by_label || additive || (same_nodes && x.stages() > 2))
             ? 2
             : 0;
}

}  // namespace

std::vector<Scheme> in_pairs(std::vector<Scheme> singles) {
  for (const int wanted : {3, 2, 1}) {
    for (std::size_t k = 0; k < singles.size(); ++k) {
      for (std::size_t n = k + 1;
           n <
           std::min(singles.size(),
                    k + (wanted == 3 ? 9
                                     : (wanted == 2 && called_explicit(singles[k].parts.empty()
                                                                           ? Method{}
                                                                           : singles[k].parts[0])
                                            ? 60
                                            : 2)));
           ++n) {
        Scheme& first = singles[k];
        Scheme& second = singles[n];
        if (first.parts.size() != 1 || second.parts.size() != 1 ||
            evidence_of_pair(first, second, singles.size() == 2) != wanted)
          continue;
        first.parts.push_back(std::move(second.parts[0]));
        second.parts.clear();
        first.aliases.insert(first.aliases.end(), {first.name, second.name});
        for (const auto name : {&Scheme::title, &Scheme::variable, &Scheme::scope}) {
          if (first.*name != second.*name && !(second.*name).empty())
            first.*name += ((first.*name).empty() ? "" : ", ") + second.*name;
        }
      }
    }
    std::erase_if(singles, [](const Scheme& scheme) { return scheme.parts.empty(); });
  }
  for (Scheme& scheme : singles) {
    Method& method = scheme.parts[0];
    if (scheme.parts.size() == 1 && method.implied && method.failure.empty() &&
        !near(sum(method.b), 1) && !method.group->has_signature)
      method.failure =
          fmt::format("no weights go with {}; name them like the matrix, as in A_ex and b_ex",
                      quote(method.name));
  }
  return singles;
}

}  // namespace imexlab::detail::source
