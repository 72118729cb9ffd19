// What the name of a variable hints at. "b_hat_ex" has the letter b, and the words "hat" and "ex".
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail::source {

using Words = std::vector<std::string>;

struct Name {
  enum class Letter { none, a, b, c, d, e, p, alpha, beta, gamma, matrix, order, stages };
  Letter letter = Letter::none;
  Words words{};  ///< the others, in lower case, without those that say nothing

  [[nodiscard]] bool is(Letter other) const { return letter == other; }
  /// Whether one of its words is in the list.
  [[nodiscard]] bool has(std::string_view list) const;
};

using Letter = Name::Letter;

// Words that qualify a letter.
constexpr std::string_view embedding_words =
    "hat embed embedded embedding emb embd em star tilde tilda low lo h s bar extended alt est "
    "prime secondary adaptive estimator";
constexpr std::string_view error_words = "err error errors er diff delta";
constexpr std::string_view solution_words = "sol solution high hi main final";
constexpr std::string_view dense_words = "dense interp interpolation interpolant mid cont theta";
constexpr std::string_view time_words =
    "time t dt tau theta offset offsets frac fracs fraction fractions";
constexpr std::string_view explicit_words = "explicit expl exp ex erk nonstiff";
constexpr std::string_view implicit_words =
    "implicit impl imp im dirk sdirk esdirk edirk irk stiff";

constexpr std::string_view multistep_words = "multistep lmm adams bashforth moulton bdf sbdf";

/// Splits at punctuation, digits and changes of case, and spells out Greek letters.
[[nodiscard]] Words words_of(std::string_view text);

[[nodiscard]] Name parse_name(std::string_view name, bool of_array = false);

/// The words of `x` that `y` does not have.
[[nodiscard]] Words without(Words x, const Words& y);

/// How far the name of a vector is from that of a matrix: 1 for each word that qualifies the
/// vector, 10 for each that only the matrix has, and `foreign_name` for each that belongs to
/// neither.
[[nodiscard]] int name_distance(const Name& matrix, const Name& vector);
constexpr int foreign_name = 100;

/// The words without those that tell the two parts of a pair apart.
[[nodiscard]] Words scheme_words(Words words);

/// Whether the name of a scheme says that it is an IMEX pair.
[[nodiscard]] bool says_additive(std::string_view name);

/// Whether a variable of this name would be a part of a tableau, or its order.
[[nodiscard]] bool belongs_to_a_tableau(std::string_view name);

}  // namespace imexlab::detail::source
