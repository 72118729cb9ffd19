#include "source/names.hpp"

#include <algorithm>
#include <optional>

#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

using enum Name::Letter;

struct Spelling {
  std::string_view words;
  Name::Letter letter;
  int strength;  ///< the strongest word of a name gives its letter
};

constexpr Spelling spellings[]{
    {"order ord", order, 5},
    {"stages nstages nstage", stages, 5},
    {"weights weight wts", b, 4},
    {"nodes node abscissae abscissa abscissas times", c, 4},
    {"a aa", a, 3},
    {"b bb", b, 3},
    {"c cc", c, 3},
    {"alpha alph alfa alphas", alpha, 2},
    {"beta betas", beta, 2},
    {"gamma gamm gammas gam", gamma, 2},
    {"w", b, 2},
    {"d", d, 1},
    {"e", e, 1},
    {"p", p, 1},
    {"matrix mat tableau table butcher tab coeffs coefficients", matrix, 0}};

constexpr std::string_view silent_words =
    "matrix mat tableau table butcher tab coeffs coeff coefficients coef coefs self this cls get "
    "static vec vector array arr ij lower values n num number of method";

constexpr std::string_view prefixes = "rk rkm ark ls lsrk t e i ex im exp imp get d";

const Spelling* spelling_of(std::string_view word) {
  const auto* found =
      std::find_if(std::begin(spellings), std::end(spellings),
                   [&](const Spelling& spelling) { return is_one_of(word, spelling.words); });
  return found != std::end(spellings) ? found : nullptr;
}

bool qualifies(std::string_view word) {
  return word.size() == 1 || is_digit(word[0]) || is_one_of(word, embedding_words) ||
         is_one_of(word, error_words) || is_one_of(word, solution_words) ||
         is_one_of(word, dense_words) || is_one_of(word, "diag diagonal");
}

bool may_follow_a_letter(std::string_view word) {
  return word.size() == 1 ? contains("tiehs", word)
                          : qualifies(word) || is_one_of(word, explicit_words) ||
                                is_one_of(word, implicit_words) || is_one_of(word, silent_words);
}

/// "bembedt" is b, embed and t. Empty if the word is not of that kind.
Words unglued(std::string_view word) {
  if (word.size() > 20 || (word.size() > 1 && may_follow_a_letter(word))) return {};
  for (std::size_t start = 0; start < std::min<std::size_t>(word.size(), 5); ++start) {
    if (start > 0 && !is_one_of(word.substr(0, start), prefixes)) continue;
    for (const std::string_view letter : {"weights", "alpha", "beta", "a", "b", "c"}) {
      if (!word.substr(start).starts_with(letter)) continue;
      const std::string_view rest = word.substr(start + letter.size());
      for (std::size_t cut = rest.size() + 1; cut-- > (rest.empty() ? 0 : 1);) {
        const std::string_view second = rest.substr(cut);
        if ((cut > 0 && !may_follow_a_letter(rest.substr(0, cut))) ||
            (!second.empty() && (cut == 1 || !may_follow_a_letter(second))))
          continue;
        // In dc and db, the d stands for a difference.
        Words parts{std::string(letter),
                    word.substr(0, start) == "d" ? "diff" : std::string(word.substr(0, start)),
                    std::string(rest.substr(0, cut)), std::string(second)};
        std::erase(parts, "");
        return parts;
      }
    }
  }
  return {};
}

/// Takes the word that gives the letter out of `words`.
Name::Letter take_letter(Words& words) {
  std::optional<std::size_t> best;
  int strength = -1;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const Spelling* spelling = spelling_of(words[k]);
    if (spelling == nullptr || spelling->strength < strength) continue;
    best = k;
    strength = spelling->strength;
  }
  for (std::size_t k = words.size(); strength < 2 && k-- > 0;) {
    const Words parts = spelling_of(words[k]) == nullptr ? unglued(words[k]) : Words{};
    if (parts.empty()) continue;
    words[k] = parts[0];
    words.insert(words.end(), parts.begin() + 1, parts.end());
    best = k;
    break;
  }
  if (!best) return none;
  const Name::Letter letter = spelling_of(words[*best])->letter;
  words.erase(words.begin() + static_cast<std::ptrdiff_t>(*best));
  return letter;
}

}  // namespace

bool Name::has(std::string_view list) const {
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_one_of(word, list); });
}

Words words_of(std::string_view text) {
  const auto is_capital = [](char x) { return x >= 'A' && x <= 'Z'; };
  const std::string plain = replace_all(plain_symbols(text.substr(0, 700)), "Γ", "Gamma");
  Words words;
  char before = ' ';
  for (std::size_t k = 0; k < plain.size(); before = plain[k++]) {
    const char x = plain[k];
    if (!is_letter(x) && !is_digit(x)) continue;
    const bool lower_follows =
        k + 1 < plain.size() && is_letter(plain[k + 1]) && !is_capital(plain[k + 1]);
    const bool goes_on =
        is_digit(x)
            ? is_digit(before)
            : is_letter(before) && (!is_capital(x) || (is_capital(before) && !lower_follows));
    if (!goes_on) words.emplace_back();
    words.back() += is_capital(x) ? static_cast<char>(x - 'A' + 'a') : x;
  }
  return words;
}

Name parse_name(std::string_view name, bool of_array) {
  // In B->A the member tells the role, and the owner only which scheme it belongs to.
  const std::size_t member = name.find_last_of(".>:%$") + 1;
  Name parsed{.words = words_of(name.substr(member))};
  if (!of_array && parsed.words.size() == 1 && parsed.words[0].size() > 6 &&
      parsed.words[0].ends_with("order"))  // adaptiveorder
    parsed.words = {parsed.words[0].substr(0, parsed.words[0].size() - 5), "order"};
  if (of_array) {  // as in b_low_order and eval_stages, which are no counts
    std::erase(parsed.words, "order");
    std::replace(parsed.words.begin(), parsed.words.end(), std::string("stages"),
                 std::string("stage"));
  }
  parsed.letter = take_letter(parsed.words);
  if (parsed.is(none) && parsed.words.size() > 1 &&
      lower(name.substr(member)).starts_with(parsed.words[0] + parsed.words[1])) {  // RKb
    Words whole(parsed.words.begin() + 1, parsed.words.end());
    whole[0].insert(0, parsed.words[0]);
    parsed.letter = take_letter(whole);
    if (!parsed.is(none)) parsed.words = whole;
  }
  const Words owner = words_of(name.substr(0, member));
  parsed.words.insert(parsed.words.begin(), owner.begin(), owner.end());
  std::erase_if(parsed.words, [&](const std::string& word) {
    return is_one_of(word, silent_words) && (word != "lower" || !parsed.is(order));
  });
  if (parsed.words.size() > 16) parsed.words.resize(16);
  return parsed;
}

Words without(Words x, const Words& y) {
  for (const std::string& word : y) {
    if (const auto found = std::find(x.begin(), x.end(), word); found != x.end()) x.erase(found);
  }
  return x;
}

int name_distance(const Name& matrix, const Name& vector) {
  if (matrix.words == vector.words) return 0;
  const Words missing = without(matrix.words, vector.words);
  const bool other_number = std::any_of(missing.begin(), missing.end(),
                                        [](const std::string& word) { return is_digit(word[0]); });
  int distance = 10 * static_cast<int>(std::min<std::size_t>(missing.size(), 8));
  for (const std::string& word : without(vector.words, matrix.words))
    distance += qualifies(word) && !(other_number && is_digit(word[0])) ? 1 : foreign_name;
  return distance;
}

Words scheme_words(Words words) {
  std::erase_if(words, [](const std::string& word) {
    return (word.size() == 1 && !is_digit(word[0])) || is_one_of(word, explicit_words) ||
           is_one_of(word, implicit_words) || is_one_of(word, "hat tilde tilda bar slow fast") ||
           is_one_of(word, silent_words);
  });
  return words;
}

bool says_additive(std::string_view name) {
  return contains(lower(name), "imex") || Name{.words = words_of(name)}.has("ark ars ascher");
}

bool belongs_to_a_tableau(std::string_view name) {
  const Name parsed = parse_name(name);
  return !parsed.is(none) && !parsed.is(gamma) && !parsed.is(stages);
}

}  // namespace imexlab::detail::source
