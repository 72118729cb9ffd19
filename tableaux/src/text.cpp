#include "imexlab/detail/text.hpp"

#ifdef __APPLE__
#include <xlocale.h>
#endif

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <map>
#include <numeric>

#include "imexlab/detail/require.hpp"

namespace imexlab::detail {
namespace {

/// Levenshtein's distance.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string with_decimal_point(std::string text) {
  std::vector<bool> in_call{false};
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '(') in_call.push_back(i > 0 && is_word(text[i - 1]));
    if (text[i] == ')' && in_call.size() > 1) in_call.pop_back();
    if (text[i] == ',' && !in_call.back() && i > 0 && is_digit(text[i - 1]) &&
        is_digit(text[i + 1])) {
      text[i] = '.';
    }
  }
  return text;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    pieces.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i)
    text.append(i > 0 ? separator : "").append(items[i]);
  return text;
}

bool is_one_of(std::string_view word, std::string_view words) {
  if (word.empty()) return words.empty() || words.starts_with(' ');
  for (auto at = words.find(word[0]); at < words.size(); at = words.find(word[0], at + 1)) {
    const std::size_t end = at + word.size();
    if (end > words.size()) break;
    const bool whole =
        (at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ');
    if (whole && words.substr(at, word.size()) == word)
      return word.find(' ') == std::string_view::npos;
  }
  return false;
}

/// Older versions of libc++ have no from_chars for doubles.
std::optional<double> read_double(std::string_view text) {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  if (text.empty() || text.find_first_of("xX \t\n\r\f\v") != std::string_view::npos)
    return std::nullopt;
  const std::string digits(text);
  char* end = nullptr;
  const double value = strtod_l(digits.c_str(), &end, plain);
  return end == digits.c_str() + digits.size() ? std::optional(value) : std::nullopt;
}

std::string fold(std::string_view name) {
  std::string result = lower(replace_all(plain_symbols(name), "*", "star"));
  std::erase_if(result, [](char c) { return !is_letter(c) && !is_digit(c); });
  return result;
}

std::vector<std::string> nearest(std::string_view name, std::vector<std::string> names,
                                 std::size_t count) {
  const std::string wanted = fold(name.substr(0, 100));
  const auto distance = [&](const std::string& other) {
    return contains(fold(other), wanted) ? 0 : edit_distance(wanted, fold(other));
  };
  std::multimap<std::size_t, std::string> ranked;
  for (std::string& other : names) ranked.emplace(distance(other), other);
  names.clear();
  for (auto next = ranked.begin(); next != ranked.end() && names.size() < count; ++next) {
    names.push_back(next->second);
  }
  return names;
}

int choose(std::string_view name, const std::vector<std::string>& names) {
  for (int i = 0; i < std::ssize(names); ++i) {
    if (fold(names[i]) == fold(name)) return i;
  }
  refuse("{} is not one of {}", quote(name), join(names, ", "));
}

}  // namespace imexlab::detail
