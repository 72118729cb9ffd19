// Text as people save it, and small string tools that no locale affects.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail {

constexpr std::size_t max_file_bytes = 4U << 20U;

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252.
[[nodiscard]] std::string decode(std::string_view bytes);

/// Empty, unless `decode` has to guess that the bytes are Windows-1252. Then a warning that names
/// the first line whose letters may be garbled.
[[nodiscard]] std::string encoding_warning(std::string_view bytes);

/// `plain_symbols`, but letters, accents and subscripts stay, since a program's names have them.
[[nodiscard]] std::string plain_operators(std::string_view text);

/// Typographic minus signs, spaces, rules, fractions, Greek letters and accents in ASCII.
[[nodiscard]] std::string plain_symbols(std::string_view text);

/// Valid UTF-8 on one line: control and direction characters become visible escapes.
[[nodiscard]] std::string printable(std::string_view text);

/// The start of a user's text in quotes, for a message.
[[nodiscard]] std::string quote(std::string_view text);

/// The columns that text takes on a terminal.
[[nodiscard]] std::size_t display_width(std::string_view text);

/// Commas between digits become points, except among the arguments of a function.
[[nodiscard]] std::string with_decimal_point(std::string text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_word(char c) { return is_digit(c) || is_letter(c) || c == '_'; }
constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

[[nodiscard]] std::string_view trim(std::string_view text);
[[nodiscard]] std::string lower(std::string_view text);
[[nodiscard]] bool contains(std::string_view text, std::string_view part);
[[nodiscard]] std::string replace_all(std::string_view text, std::string_view from,
                                      std::string_view to);
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
[[nodiscard]] std::string join(const std::vector<std::string>& items, std::string_view separator);

/// `words` is a list separated by spaces.
[[nodiscard]] bool is_one_of(std::string_view word, std::string_view words);

/// The nearest double, if the whole text is a decimal number, "inf" or "nan", whatever the locale.
[[nodiscard]] std::optional<double> read_double(std::string_view text);

/// Lower-case letters and digits alone, so that "ARS(4,4,3)" and "ars-443" compare equal.
[[nodiscard]] std::string fold(std::string_view name);

/// The `count` names with the least edit distance from `name`, after folding.
[[nodiscard]] std::vector<std::string> nearest(std::string_view name,
                                               std::vector<std::string> names, std::size_t count);

/// The index of `name` among `names`, after folding. Refuses any other.
[[nodiscard]] int choose(std::string_view name, const std::vector<std::string>& names);

}  // namespace imexlab::detail
