#include "read/cells.hpp"

#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// Each run of digits as 9 and each run of letters as a, so that "2-Jan" is "9-a".
std::string outline(std::string_view text) {
  std::string shape;
  for (const char c : text) {
    const bool letter = is_letter(c) || static_cast<unsigned char>(c) > 127;
    const char kind = is_digit(c) ? '9' : (letter ? 'a' : c);
    if (shape.empty() || shape.back() != kind || (kind != '9' && kind != 'a')) shape += kind;
  }
  return shape;
}

/// Without what keeps a spreadsheet from making dates (="1/2", '1/2), and with its mixed
/// fractions ("1 3/4") as sums.
std::string spreadsheet_cell(std::string_view text) {
  text = trim(text);
  if (text.starts_with('=') || text.starts_with('\'')) text.remove_prefix(1);
  const std::string shape = outline(text);
  if (shape == "9 9/9") return replace_all(text, " ", " + ");
  return shape == "-9 9/9" ? replace_all(text, " ", " - ") : std::string(text);
}

std::vector<std::string> split_delimited(std::string_view text, char delimiter) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
    if (c == '"') {
      quoted = !quoted;
    } else if (c == delimiter && !quoted && (c != ',' || depth <= 0)) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = spreadsheet_cell(cell);
  return cells;
}

Row make_row(const std::vector<std::string>& texts, int line, bool barred, bool positional) {
  Row row{.line = line, .barred = barred, .positional = positional};
  for (const std::string& text : texts) row.cells.push_back({text, line, line});
  return row;
}

std::vector<std::string> entries_of(std::string_view text, char delimiter) {
  if (delimiter == ' ' || delimiter == '\t') return split_at_spaces(text);
  auto cells = split_delimited(trim(text), delimiter);
  if (cells[0].empty()) cells.erase(cells.begin());
  return cells;
}

Row barred_row(std::string_view node, std::vector<std::string> entries, int line, char delimiter) {
  node = trim(node);
  if (node.ends_with(delimiter)) node.remove_suffix(1);
  entries.emplace(entries.begin(), node);
  return make_row(entries, line, true, false);
}

std::vector<Row> split_at_bars(std::string_view text, int line, char delimiter) {
  const std::string single = replace_all(trim(text), "||", "|");
  std::vector<std::string_view> segments = split(single, '|');
  if (segments.size() > 2 && segments.front().empty() && segments.back().empty()) {  // a frame
    segments = {segments.begin() + 1, segments.end() - 1};
  }
  const auto one_cell = [](std::string_view segment) {
    return split_at_spaces(segment).size() <= 1;
  };
  if (segments.size() > 2 && std::all_of(segments.begin(), segments.end(), one_cell)) {  // Markdown
    std::vector<std::string> cells;
    for (const auto segment : segments) cells.emplace_back(trim(segment));
    return {make_row(cells, line, false, true)};
  }
  if (segments.size() == 1) return {make_row(split_at_spaces(segments[0]), line, false, false)};
  auto left = entries_of(segments[1], delimiter);
  if (segments.size() == 2) return {barred_row(segments[0], left, line, delimiter)};
  std::string node(segments.size() > 3 ? segments[2] : "");
  if (segments.size() == 3 && !trim(segments[0]).empty() && !left.empty()) {
    node = left.back();
    left.pop_back();
  }
  return {barred_row(segments[0], left, line, delimiter),
          barred_row(node, entries_of(segments.back(), delimiter), line, delimiter)};
}

/// As in "0,5 0,25": each comma is between digits and alone in its word, and no point is.
bool has_decimal_commas(const std::vector<std::string_view>& lines) {
  bool spaced = false;
  for (const std::string_view line : lines) {
    const auto words = split_at_spaces(line);
    spaced = spaced || words.size() > 1;
    for (const std::string& word : words) {
      const std::string shape = outline(word);
      if (contains(shape, "9.9") || contains(shape, ",9,") || contains(word, "\"") ||
          contains(replace_all(shape, "9,9", ""), ",")) {
        return false;
      }
    }
  }
  return spaced;
}

}  // namespace

char find_delimiter(const std::vector<std::string_view>& lines) {
  const auto mostly = [&](auto holds) {
    return 2 * std::count_if(lines.begin(), lines.end(), holds) > std::ssize(lines);
  };
  const auto has = [](const char* mark) {
    return [mark](std::string_view line) {
      line = trim(line);
      return contains(line.substr(0, line.size() - 1), mark);
    };
  };
  if (mostly(has(";"))) return ';';
  // Tabs that only align leave two in a row between cells.
  const auto aligned = [](std::string_view line) { return contains(trim(line), "\t\t"); };
  if (mostly(has("\t")) && std::none_of(lines.begin(), lines.end(), aligned)) return '\t';
  const auto tabs = [](std::string_view line) {
    return std::count(line.begin(), line.end(), '\t');
  };
  const auto like_first = [&](std::string_view line) { return tabs(line) == tabs(lines[0]); };
  if (mostly(has("\t")) && std::all_of(lines.begin(), lines.end(), like_first)) return '\t';
  return mostly(has(",")) && !has_decimal_commas(lines) ? ',' : ' ';
}

std::vector<Row> split_line(std::string_view text, int line, char delimiter) {
  if (contains(text, "|")) return split_at_bars(text, line, delimiter);
  if (delimiter == ' ') {
    if (trim(text).ends_with(';')) text = text.substr(0, text.rfind(';'));
    return {make_row(split_at_spaces(text), line, false, false)};
  }
  return {make_row(split_delimited(text, delimiter), line, false, true)};
}

void refuse_date(const Cell& cell, bool from_spreadsheet) {
  const std::string& text = cell.text;
  const std::string shape = replace_all(outline(text), " ", "");
  std::string letters = lower(text);
  std::erase_if(letters, [](char c) { return !is_letter(c); });
  const bool month =
      is_one_of(letters.substr(0, 3),
                "jan feb mar apr may jun jul aug sep oct nov dec mrz mai okt dez fvr "
                "avr jui ene abr ago dic gen mag giu lug set ott") &&
      is_one_of(shape, "9-a a-9 9.a a.9 9a a9 9/a a/9 9-a-9 9.a. 9-a. a.-9 9a9 a9,9");
  const bool numeric = is_one_of(shape, "9/9/9 9-9-9 9.9.9 9.9. 9-9-99:9:9 9-9-9a9:9:9 9/9/99:9") ||
                       (shape == "9a9a" && letters.empty());
  // Days since 1900, for the years 2000 to 2063.
  const bool serial =
      from_spreadsheet && shape == "9" && text.size() == 5 && text >= "36526" && text < "60000";
  require(!month && !numeric && !serial,
          "line {}: {} looks like a fraction that a spreadsheet turned into a date; format the "
          "cells as text, or type =1/2, and enter it again",
          cell.line, quote(text));
}

}  // namespace imexlab::detail
