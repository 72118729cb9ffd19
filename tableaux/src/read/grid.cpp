// Plain text, CSV and solver logs: tells rows of numbers from titles, rules and definitions.
#include <algorithm>
#include <cmath>
#include <utility>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "read/cells.hpp"
#include "read/undeclared.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_rows = 5000;

bool is_label(std::string_view word) {
  return is_one_of(fold(word), "a b c d bt bhat bhatt b2 bembedded weights nodes embedded");
}

std::string_view without_comment(std::string_view line) {
  return line.substr(0, std::min({line.find('#'), line.find('%'),
                                  trim(line).starts_with("//") ? 0 : line.find(" // ")}));
}

bool is_rule(std::string_view line) {
  const auto strokes = [](char c) { return c == '-' || c == '_' || c == '='; };
  return line.find_first_not_of("-_=+|:;, \t") == std::string_view::npos &&
         std::count_if(line.begin(), line.end(), strokes) >= 2;
}

/// "b = 1 2" as the label and the rest; the label is empty if there is none.
std::pair<std::string_view, std::string_view> labelled(std::string_view line) {
  const std::size_t mark = line.find_first_of("=:");
  if (mark > 20 || line.find_first_of(",;|\"") < mark || !is_label(line.substr(0, mark)))
    return {"", line};
  return {trim(line.substr(0, mark)), line.substr(mark + 1)};
}

class GridReader {
 public:
  GridReader(std::string_view text, const Parameters& parameters)
      : lines_(split(text, '\n')), drafts_{{}, Constants(parameters)} {
    std::vector<std::string_view> numeric;
    for (int k = 0; k < std::ssize(lines_); ++k) {
      const std::string_view line = without_comment(lines_[k]);
      const auto [label, rest] = labelled(line);
      is_log_ = is_log_ || (fold(label) == "a" && trim(rest).empty());
      if (is_definition(line)) {
        drafts_.constants.define_from_prose(replace_all(line, "\"", ""), k + 1);
      } else if (starts_with_parameter(rest) ||
                 (std::count_if(rest.begin(), rest.end(), is_digit) > 0 && !is_rule(line) &&
                  !is_letter(trim(rest)[0]))) {
        numeric.push_back(rest);
      }
      if (numeric.size() > most_rows) refuse_size();
    }
    delimiter_ = find_delimiter(numeric);
  }

  Drafts read() {
    for (int k = 0; k < std::ssize(lines_); ++k) read_line(lines_[k], k + 1);
    end_group();
    try {
      require(!rows_.empty(),
              "no tableau found: expected JSON, a LaTeX array, rows of numbers, or arrays in code");
      drafts_.constants.set_prose_extent(rows_.front().line, rows_.back().line);
      drafts_.tables = lay_out_all(rows_, drafts_.constants);
      if (drafts_.tables.size() == 2) drafts_.tables[1].beside_previous = true;
    } catch (const std::invalid_argument& error) {
      refuse("{}{}{}", error.what(), undeclared_.doubt.empty() ? "" : "; ", undeclared_.doubt);
    }
    return std::move(drafts_);
  }

 private:
  [[noreturn]] static void refuse_size() {
    refuse("the file has more rows or columns than the limit of {} stages allows", max_stages);
  }

  static bool is_definition(std::string_view line) {
    const auto [label, rest] = labelled(line);
    if (!label.empty()) return label == "a" && split_at_spaces(rest).size() == 1;
    const std::size_t mark = line.find('=');
    const std::string_view left = trim(line.substr(0, mark));
    const std::string_view name =
        left.substr(left.rend() - std::find_if_not(left.rbegin(), left.rend(), is_word));
    return mark != std::string_view::npos && !name.empty() && is_letter(name[0]);
  }

  [[nodiscard]] bool starts_with_parameter(std::string_view line) const {
    line = trim(line);
    const std::string_view word =
        line.substr(0, std::find_if_not(line.begin(), line.end(), is_word) - line.begin());
    return drafts_.constants.parameters.meant_by(word) != nullptr;
  }

  [[nodiscard]] bool is_number(const Cell& cell) {
    const std::string_view text = cell.text;
    const std::size_t first = text.find_first_not_of("+-( ");
    if (first == std::string_view::npos) return false;
    const std::string ascii = replace_all(text, "√", "");
    const bool wordy = split_at_spaces(text).size() > 1 || display_width(ascii) != ascii.size();
    if (wordy && std::isnan(drafts_.constants.estimate(cell))) return false;  // such as "3 stages"
    const std::string_view rest = text.substr(first);
    const std::string name(rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_word));
    return is_digit(rest[0]) || rest[0] == '.' || rest.starts_with("√") || lower(name) == "sqrt" ||
           drafts_.constants.has(name);
  }

  /// A row may hold an unknown name, which is then an error, while a title may hold a number.
  [[nodiscard]] bool is_data(const Row& row, bool inside) {
    int numbers = 0;
    int words = 0;
    bool word_first = false;
    for (const Cell& cell : row.cells) {
      if (trim(cell.text).empty()) continue;
      ++(is_number(cell) ? numbers : words);
      word_first = word_first || (words == 1 && numbers == 0);
    }
    if (row.barred || inside) return numbers > 0 && (row.barred || numbers >= words);
    return numbers > words && (!word_first || row.positional);
  }

  /// Moves a label in the first cell, as in "b,0.5,0.5", out of the row.
  std::string take_label(Row& row) {
    if (row.cells.size() < 2 || !is_label(row.cells[0].text) || is_number(row.cells[0])) return "";
    std::string label = row.cells[0].text;
    row.cells[0].text.clear();
    if (!row.positional && !row.barred) row.cells.erase(row.cells.begin());
    return label;
  }

  void read_line(std::string_view whole, int number) {
    const std::string_view line = without_comment(whole);
    if (is_rule(line)) {
      ruled_ = true;
      return;
    }
    if (line.find_first_not_of(" \t,;|\"") == std::string_view::npos) {
      if (contains(lower(whole), "plicit")) title_ = whole;
      after_ = std::max(after_, Row::Break::blank);
      return;
    }
    if (is_definition(line)) return;
    const auto [label, rest] = labelled(line);
    if (!label.empty()) set_label(label);
    if (trim(rest).empty()) return;
    if (rest.size() > 1'000'000) refuse_size();
    std::vector<Row> rows = split_line(label.empty() ? rest : trim(rest), number, delimiter_);
    if (const std::string cell = take_label(rows[0]); !cell.empty()) set_label(cell);
    const bool inside = !label_.empty() || (!left_.empty() && after_ == Row::Break::none &&
                                            rows[0].cells.size() == left_.back().cells.size());
    const bool taken = is_data(rows[0], inside) && (!is_log_ || in_table_);
    if (!is_log_ && line.size() < 2000 && std::any_of(line.begin(), line.end(), is_letter))
      undeclared_.note(rows[0], taken, drafts_.constants);
    if (taken) return add(std::move(rows));
    end_group();
    title_ = trim(line);
    after_ = Row::Break::title;
    label_.clear();
    in_table_ = has_nodes_ = false;
  }

  void set_label(std::string_view label) {
    label_ = fold(label);
    in_table_ = true;
    if (label_ != "a" || (!left_.empty() && !weighted_)) return;
    after_ = Row::Break::title;
    has_nodes_ = false;
  }

  void add(std::vector<Row> rows) {
    Row& row = rows[0];
    if (row.cells.size() > 2 * max_stages + 10 || rows_.size() + left_.size() > most_rows)
      refuse_size();
    for (const Cell& cell : row.cells) refuse_date(cell, row.positional);
    const std::string label = std::exchange(label_, "");
    if (row.positional && !label.empty() && label != "a" && row.cells[0].text.empty()) {
      row.cells.erase(row.cells.begin());
    }
    if (label == "c" || label == "nodes") {
      while (row.cells.back().text.empty()) row.cells.pop_back();
      (left_.empty() || has_nodes_ ? nodes_ : left_.back().nodes) = row.cells;
      has_nodes_ = true;
      return;
    }
    weighted_ = !label.empty() && label != "a";
    if (weighted_ && !row.barred) {
      row.cells.insert(row.cells.begin(), Cell{});
      row.barred = true;
    }
    if (after_ == Row::Break::title) end_group();
    has_nodes_ = has_nodes_ || !nodes_.empty();
    row.nodes = std::exchange(nodes_, {});
    row.title = std::exchange(title_, "");
    for (Row& side : rows) {
      side.ruled = ruled_;
      side.after = after_;
    }
    ruled_ = false;
    after_ = Row::Break::none;
    left_.push_back(std::move(row));
    if (rows.size() > 1) right_.push_back(std::move(rows[1]));
  }

  [[nodiscard]] bool is_empty_column(std::size_t j) const {
    return std::all_of(left_.begin(), left_.end(), [j](const Row& row) {
      return j >= row.cells.size() || row.cells[j].text.empty();
    });
  }

  /// Ends the rows under one title. In a spreadsheet they may be indented, or be two tables with an
  /// empty column between them.
  void end_group() {
    if (left_.empty()) return;
    const bool sheet = std::all_of(left_.begin(), left_.end(),
                                   [](const Row& row) { return row.positional && !row.barred; });
    std::size_t width = left_[0].cells.size();
    for (; sheet && is_empty_column(0); --width) {
      for (Row& row : left_) row.cells.erase(row.cells.begin());
    }
    for (std::size_t j = 1; sheet && right_.empty() && j + 1 < width; ++j) {
      if (j + 2 >= left_.size() && is_empty_column(j) && !is_empty_column(j + 1)) {
        right_ = cut_columns(left_, j + 1);
      }
    }
    if (!right_.empty()) right_[0].after = Row::Break::title;
    for (auto* side : {&left_, &right_}) {
      std::move(side->begin(), side->end(), std::back_inserter(rows_));
      side->clear();
    }
  }

  std::vector<std::string_view> lines_;
  Drafts drafts_;
  UndeclaredNames undeclared_;
  char delimiter_ = ' ';
  bool is_log_ = false;  ///< its tables start with "A =", and other numbers are not theirs
  std::vector<Row> rows_, left_, right_;

  // What stands since the last row.
  std::string title_, label_;
  Cells nodes_;
  Row::Break after_ = Row::Break::none;
  bool ruled_ = false;

  // What the current table has had.
  bool in_table_ = false;
  bool has_nodes_ = false;
  bool weighted_ = false;
};

}  // namespace

Drafts read_grid(std::string_view text, const Parameters& parameters) {
  const std::string bare = replace_all(replace_all(text, "[", " "), "]", " ");  // as NumPy prints
  return GridReader(bare, parameters).read();
}

}  // namespace imexlab::detail
