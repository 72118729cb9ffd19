#include "study/subjects/number_table.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

struct Printed {
  double value = 0;
  int digits = 0;      ///< significant ones
  int last_place = 0;  ///< the power of ten of the last
};

/// Fortran writes 1.5D-3, and leaves the letter out of 1.5-100.
std::optional<Printed> printed_number(std::string_view word) {
  std::string text = lower(word.starts_with('+') ? word.substr(1) : word);
  std::replace(text.begin(), text.end(), 'd', 'e');
  if (const std::size_t sign = text.size() - 4; text.size() > 6 && contains(text, ".") &&
                                                is_digit(text[sign - 1]) &&
                                                (text[sign] == '-' || text[sign] == '+'))
    text.insert(sign, "e");
  const std::optional<double> value = read_double(text);
  if (!value) return std::nullopt;
  Printed number{*value};
  const std::size_t mark = std::min(text.find('e'), text.size());
  const int exponent =
      mark < text.size()
          ? static_cast<int>(std::clamp(std::strtol(&text[mark + 1], nullptr, 10), -999L, 999L))
          : 0;

  const std::size_t point = std::min(text.find('.'), mark);
  const std::size_t first = std::min(text.find_first_of("123456789"), mark);
  number.digits = static_cast<int>(mark - first) - (point > first && point < mark ? 1 : 0);
  number.last_place = exponent - (point < mark ? static_cast<int>(mark - point) - 1 : 0);
  return number;
}

/// Where semicolons or tabs part the numbers and none has a point, a comma is a decimal one.
bool has_decimal_commas(std::string_view text) {
  return !contains(text, ".") && !contains(text, ", ") && !contains(text, "[") &&
         (contains(text, ";") || contains(text, "\t"));
}

std::vector<std::string_view> words_of(std::string_view line) {
  constexpr std::string_view separators = " \t,;[](){}\"'";
  std::vector<std::string_view> words;
  for (std::size_t at = line.find_first_not_of(separators); at != std::string_view::npos;) {
    const std::size_t end = std::min(line.find_first_of(separators, at), line.size());
    words.push_back(line.substr(at, end - at));
    at = line.find_first_not_of(separators, end);
  }
  return words;
}

/// A name may have blanks in it where something else parts the names.
std::vector<std::string> header_of(std::string_view line) {
  std::vector<std::string> names;
  const std::size_t mark = line.find_first_of(",;\t");
  for (const std::string_view cell :
       mark == std::string_view::npos ? words_of(line) : split(line, line[mark]))
    names.emplace_back(trim(replace_all(cell, "\"", "")));
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

/// A line without its comment, in the spelling of C.
struct TableLine {
  int number = 0;
  std::string text;
  std::string comment;
};

/// NumPy 2 prints a number as np.float64(0.5).
std::string without_wrappers(std::string line) {
  constexpr std::string_view wrapper = "np.float64(";
  for (std::size_t at = line.find(wrapper); at != std::string::npos; at = line.find(wrapper, at)) {
    line.replace(at, wrapper.size(), wrapper.size(), ' ');
    if (const std::size_t end = line.find(')', at); end != std::string::npos) line[end] = ' ';
  }
  return line;
}

std::vector<TableLine> lines_of(std::string_view bytes) {
  std::vector<TableLine> lines;
  const std::string text = replace_all(decode(bytes), "−", "-");
  for (const std::string_view whole : split(text, '\n')) {
    std::size_t remark = whole.find_first_of("#%");
    // The sign in 5% starts no comment.
    if (remark > 0 && remark < whole.size() && whole[remark] == '%' && is_digit(whole[remark - 1]))
      remark = whole.find('#');
    lines.push_back({static_cast<int>(lines.size()) + 1,
                     without_wrappers(std::string(whole.substr(0, remark))),
                     remark < whole.size() ? std::string(trim(whole.substr(remark + 1))) : ""});
  }
  return lines;
}

bool is_data(const TableLine& line) {
  const std::vector<std::string_view> words = words_of(line.text);
  return (!words.empty() || contains(line.text, "[")) &&
         std::ranges::all_of(words, [](auto word) { return printed_number(word).has_value(); });
}

/// A cell that is a number, or a broken one, as 1.0.5, Fortran's **** and N/A are.
bool stands_for_a_number(const std::string& cell) {
  const std::size_t start = cell.find_first_not_of("+-.");
  return printed_number(cell) ||
         (start < cell.size() && is_digit(cell[start]) && !cell.starts_with("1/")) ||
         cell.starts_with("**") || is_one_of(lower(cell), "n/a na null none");
}

/// The names of the columns, from the lines before the numbers. The last one or two that have a
/// cell for each column give the names and the units. Those before them are a title.
std::vector<std::string> names_in(std::span<const TableLine> head, std::string_view first_row,
                                  std::vector<std::string>& notes) {
  const std::size_t width = words_of(first_row).size();
  std::vector<const TableLine*> written;
  std::string comment;
  for (const TableLine& line : head) {
    if (!line.comment.empty()) comment = line.comment;
    if (!words_of(line.text).empty() && !lower(line.text).starts_with("sep="))
      written.push_back(&line);
  }
  if (written.empty()) {  // NumPy makes a comment of a header
    const std::vector<std::string> names = header_of(comment);
    const bool is_header = width > 1 && names.size() == width &&
                           comment.find_first_of("=:") == std::string::npos &&
                           std::ranges::none_of(names, stands_for_a_number);
    return is_header ? names : std::vector<std::string>{};
  }
  const auto has_coordinate = [](const TableLine* line) {
    return std::ranges::any_of(header_of(line->text), [](const std::string& name) {
      return is_one_of(lower(name), "x time");
    });
  };
  const auto is_parted = [](std::string_view line) {
    return line.find_first_of(",;\t") != std::string_view::npos;
  };
  const TableLine* above = written.size() > 1 ? written.end()[-2] : nullptr;
  const bool has_units = above != nullptr && header_of(above->text).size() == width &&
                         is_parted(above->text) == is_parted(first_row) &&
                         !has_coordinate(written.back());
  const TableLine* header = has_units ? above : written.back();
  for (const TableLine* line : written) {
    const bool is_title = line->number < header->number;
    for (const std::string& cell : is_title ? std::vector<std::string>{} : header_of(line->text)) {
      if (!stands_for_a_number(cell) || (line != header && cell == "1")) continue;
      const std::vector<std::string_view> words = words_of(line->text);
      refuse("line {}: {} is not a number", line->number,
             quote(*std::ranges::find_if(words, [](auto word) { return !printed_number(word); })));
    }
    if (line != header && notes.size() < 3)
      notes.push_back(fmt::format("The line {} is passed over, as {}", quote(trim(line->text)),
                                  is_title ? "a title" : "the units of the columns"));
  }
  return header_of(header->text);
}

/// Whether the line is empty or could be one number with a comma in it, such as 0,125.
bool may_be_one_number(const TableLine& line) {
  const std::string_view text = trim(line.text);
  return text.empty() || (std::ranges::count(text, ',') == 1 &&
                          text.find_first_not_of("-0123456789,") == std::string_view::npos);
}

/// Spreadsheets write numbers in ways that would be misread as other numbers.
void refuse_ambiguous(const TableLine& line) {
  const std::string_view text = line.text;
  for (std::size_t at = text.find_first_of("(\""); at < text.size();
       at = text.find_first_of("(\"", at + 1)) {
    const std::size_t end = std::min(text.find(text[at] == '(' ? ')' : '"', at + 1), text.size());
    const std::string_view cell = trim(text.substr(at + 1, end - at - 1));
    require(text[at] != '(' || end == text.size() || !printed_number(cell),
            "line {}: {} may be a spreadsheet's negative number; write it with its sign, or "
            "without the brackets",
            line.number, quote(text.substr(at, end - at + 1)));
    require(
        text[at] != '"' || !contains(cell, ","),
        "line {}: the comma in {} may part thousands or decimals; write a point and no grouping",
        line.number, quote(cell));
    if (text[at] == '"') at = end;
  }
  const std::string_view cells = text.substr(0, text.find_last_not_of(",; \t\r") + 1);
  require(!contains(cells, ",,") && !contains(cells, ";;"), "line {} has an empty cell",
          line.number);
}

/// A format fixes either the significant digits or the places, and may drop trailing zeros. So the
/// longest numbers tell what it keeps.
NumberTable::Column column_of(const std::vector<Printed>& numbers, std::size_t first,
                              std::size_t stride) {
  NumberTable::Column column;
  int digits = 0;
  int last_place = 999;
  double largest = 0;
  for (std::size_t k = first; k < numbers.size(); k += stride) {
    column.values.push_back(numbers[k].value);
    if (!std::isfinite(numbers[k].value) || numbers[k].value == 0) continue;
    digits = std::max(digits, numbers[k].digits);
    last_place = std::min(last_place, numbers[k].last_place);
    largest = std::max(largest, std::abs(numbers[k].value));
  }
  if (largest > 0 && digits < 16) {
    const double place = std::max<double>(last_place, std::floor(std::log10(largest)) + 1 - digits);
    column.resolution = 0.5 * std::pow(10.0, place);
  }
  return column;
}

}  // namespace

NumberTable read_numbers(std::string_view bytes) {
  require(!trim(bytes).empty(), "there are no numbers");
  std::vector<TableLine> lines = lines_of(bytes);
  NumberTable table;
  const auto body = std::ranges::find_if(lines, is_data);
  if (body == lines.end()) {
    const std::vector<std::string> names = names_in(lines, "", table.notes);
    refuse("there are no numbers{}", names.empty() ? "" : ", only " + quote(join(names, " ")));
  }
  std::string text;
  for (auto line = body; line != lines.end(); ++line) text.append(line->text).append("\n");
  require(!std::all_of(body, lines.end(), may_be_one_number) ||
              text.size() < 6 * static_cast<std::size_t>(lines.end() - body),
          "line {}: {} may be one number with a decimal comma, or two; write a point", body->number,
          quote(trim(body->text)));
  const bool decimal_commas = has_decimal_commas(text);
  for (auto line = body; decimal_commas && line != lines.end(); ++line)
    line->text = with_decimal_point(line->text);
  std::vector<std::string> names = names_in({lines.begin(), body}, body->text, table.notes);
  const bool in_comment = std::all_of(
      lines.begin(), body, [](const TableLine& line) { return trim(line.text).empty(); });
  std::vector<Printed> numbers;
  std::vector<std::size_t> counts;
  for (auto line = body; line != lines.end(); ++line) {
    const std::vector<std::string_view> words = words_of(line->text);
    if (words.empty()) continue;
    refuse_ambiguous(*line);
    for (const std::string_view word : words) {
      const auto number = printed_number(word);
      require(number.has_value(), "line {}: {} is not a number", line->number, quote(word));
      numbers.push_back(*number);
    }
    if (in_comment && words.size() != names.size()) names.clear();
    require(names.empty() || words.size() == names.size(),
            "line {} has {} numbers, but the header names {} columns", line->number, words.size(),
            names.size());
    counts.push_back(words.size());
  }
  require(!numbers.empty(), "there are no numbers");
  // Brackets hold a list that may have been wrapped at any length, unless each row has its own.
  const bool rows = std::ranges::count(text, '[') != 1 || !names.empty();
  const bool even = std::ranges::count(counts, counts[0]) == std::ssize(counts);
  const std::size_t width = rows && even && (counts.size() > 1 || !names.empty()) ? counts[0] : 1;
  for (std::size_t k = 0; k < width; ++k)
    table.columns.emplace_back(column_of(numbers, k, width)).name = names.empty() ? "" : names[k];
  return table;
}

}  // namespace imexlab::detail
