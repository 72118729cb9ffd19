#include "read/evidence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

using Values = std::vector<double>;

Values values_of(const Cells& cells, Constants& constants) {
  Values values;
  for (const Cell& cell : cells) values.push_back(constants.estimate(cell));
  return values;
}

double total_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Tables of whole numbers, such as the corners of a mesh, show the signs by chance.
bool has_fraction(const Values& values) {
  return std::any_of(values.begin(), values.end(),
                     [](double x) { return std::abs(x - std::round(x)) > 0; });
}

bool is_close(double x, double y) { return std::abs(x - y) < 2e-3; }

/// Whether most rows, and at least two, start with the sum of their other entries, and that lies
/// about where nodes do.
bool start_with_nodes(const std::vector<Values>& rows) {
  int agreeing = 0;
  int others = 0;
  bool several_terms = false;
  for (const Values& row : rows) {
    if (row.empty() || row[0] == 0 || std::isnan(total_of(row))) continue;
    const bool agrees = std::abs(row[0]) > 0.01 && std::abs(row[0]) <= 2 &&
                        is_close(row[0], total_of(std::span(row).subspan(1)));
    ++(agrees ? agreeing : others);
    several_terms = several_terms || (agrees && row.size() > 2);
  }
  return agreeing >= 2 && agreeing > others && several_terms;
}

int evidence_in_rows(const std::vector<Values>& rows) {
  if (rows.size() < 3 || std::none_of(rows.begin(), rows.end(), has_fraction)) return 0;
  std::size_t width = 0;
  for (const Values& row : rows) width = std::max(width, row.size());
  if (rows.size() > 2 * width + 2) return 0;  // more than a pair has
  const Values& last = rows.back();
  const bool weights =
      last.size() > 1 && has_fraction(last) &&
      (is_close(total_of(last), 1) || is_close(total_of(std::span(last).subspan(1)), 1));
  const bool empty_stage =
      std::all_of(rows[0].begin(), rows[0].end(), [](double x) { return x == 0; });
  return start_with_nodes(rows) ? enough_evidence : (weights && empty_stage ? 1 : 0);
}

/// Roughly, and NaN unless the text is digits with a point and a sign. A file may have a million of
/// them, which are too many for exact arithmetic.
double decimal_in(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  text.remove_prefix(sign < 0 ? 1 : 0);
  double value = 0;
  double place = 1;
  for (const char c : text) {
    if (c == '.' && place == 1) {
      place = 0.1;
    } else if (!is_digit(c)) {
      return NAN;
    } else if (place == 1) {
      value = 10 * value + (c - '0');
    } else {
      value += place * (c - '0');
      place /= 10;
    }
  }
  return text.empty() ? NAN : sign * value;
}

/// The numbers on a line that has little else. What is not a number or a fraction is NaN.
Values numbers_on(std::string_view line) {
  std::string spaced(line.substr(0, 10'000));
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return contains(",;|\t\"", {&c, 1}); }, ' ');
  Values values;
  std::size_t words = 0;
  for (const std::string_view cell : split(spaced, ' ')) {
    if (cell.empty()) continue;
    const std::size_t stroke = cell.find('/');
    values.push_back(decimal_in(cell.substr(0, stroke)) /
                     (stroke == std::string_view::npos ? 1 : decimal_in(cell.substr(stroke + 1))));
    if (std::isnan(values.back()) && ++words > 2) return {};
  }
  return 2 * words < values.size() ? values : Values{};
}

}  // namespace

bool mentions_tableaux(std::string_view text) {
  const std::string words = lower(text);
  for (const std::string_view word : split("butcher tableau runge kutta sdirk imex", ' ')) {
    for (auto at = words.find(word); at != std::string::npos; at = words.find(word, at + 1)) {
      if (word.size() > 5 || at == 0 || !is_letter(words[at - 1])) return true;
    }
  }
  return false;
}

int evidence_for(const Draft& table, Constants& constants) {
  if (!table.failure.empty()) return table.evidence;
  const std::size_t s = table.A.size();
  const Values b = values_of(table.b, constants);
  const Values c = values_of(table.c, constants);
  std::vector<Values> with_nodes;
  bool fractions = has_fraction(b);
  bool triangular = s > 1;
  bool zero_diagonal = true;
  double second_moment = 0;
  for (std::size_t i = 0; i < s; ++i) {
    Values row = values_of(table.A[i], constants);
    fractions = fractions || has_fraction(row);
    const auto is_filled = [](double x) { return x != 0; };
    const auto diagonal = row.begin() + static_cast<std::ptrdiff_t>(i);
    triangular = triangular && std::none_of(diagonal + 1, row.end(), is_filled) &&
                 (i == 0 || std::any_of(row.begin(), diagonal + 1, is_filled));
    zero_diagonal = zero_diagonal && *diagonal == 0;
    if (i < b.size()) second_moment += b[i] * total_of(row);
    if (i >= c.size()) continue;
    row.insert(row.begin(), c[i]);
    with_nodes.push_back(std::move(row));
  }
  const bool weights = is_close(total_of(b), 1);
  if (!fractions) return table.drawn ? (weights ? 2 : 1) : 0;
  const std::array signs{table.drawn,
                         weights,
                         weights && is_close(second_moment, 0.5),
                         start_with_nodes(with_nodes),
                         triangular && (s > 2 || zero_diagonal || weights),
                         triangular && s > 2 && zero_diagonal};
  return static_cast<int>(std::count(signs.begin(), signs.end(), true));
}

int evidence_for(std::span<const Row> rows, Constants& constants) {
  std::vector<Values> values;
  for (const Row& row : rows) values.push_back(values_of(row.cells, constants));
  return evidence_in_rows(values);
}

int line_of_likely_table(std::string_view text, int least_evidence) {
  std::vector<Values> rows;
  int first = 0;
  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (contains(line, "--") && line.find_first_not_of("-+|: \t") == std::string_view::npos)
      continue;  // a rule
    if (Values row = numbers_on(line); !row.empty()) {
      if (rows.empty()) first = number;
      if (rows.size() <= 4 * max_stages) rows.push_back(std::move(row));
      continue;
    }
    if (evidence_in_rows(rows) >= least_evidence) return first;
    rows.clear();
  }
  return evidence_in_rows(rows) >= least_evidence ? first : 0;
}

bool may_hold_tableau(std::string_view bytes) {
  std::string packed = lower(bytes);
  std::erase_if(packed, is_space);
  return mentions_tableaux(bytes) || (contains(packed, "\"a\":[[") && contains(packed, "\"b\":")) ||
         line_of_likely_table(bytes, enough_evidence) > 0;
}

}  // namespace imexlab::detail
