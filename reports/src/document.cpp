#include "document.hpp"

#include <algorithm>

#include "imexlab/detail/text.hpp"

namespace imexlab::detail {

bool Table::is_numeric(std::size_t column) const {
  const auto is_number = [column](const std::vector<TableCell>& row) {
    const std::string& text = row[column].text;
    return !text.empty() && text.find_first_not_of("0123456789.e+-/~?() ") == std::string::npos;
  };
  const auto is_filled = [column](const std::vector<TableCell>& row) {
    return !row[column].text.empty();
  };
  return 2 * std::count_if(rows.begin(), rows.end(), is_number) >
         std::count_if(rows.begin(), rows.end(), is_filled);
}

std::vector<Table> Table::pieces() const {
  if (!is_matrix) return {*this};
  constexpr std::size_t row_width = 92;  // in characters, without the labels
  Table labels{"Continued", {header[0]}};
  for (const auto& row : rows) labels.rows.push_back({row[0]});
  std::vector<Table> tables;
  std::size_t width = 0;
  for (std::size_t j = 1; j < header.size(); ++j) {
    std::size_t widest = display_width(header[j]);
    for (const auto& row : rows) widest = std::max(widest, display_width(row[j].text));
    width += widest + 2;
    if (tables.empty() || width > row_width) {
      tables.push_back(labels);
      width = widest + 2;
    }
    tables.back().header.push_back(header[j]);
    for (std::size_t i = 0; i < rows.size(); ++i) tables.back().rows[i].push_back(rows[i][j]);
  }
  const auto is_blank = [](const std::vector<TableCell>& row) {
    return std::all_of(row.begin() + 1, row.end(),
                       [](const TableCell& cell) { return cell.text.empty(); });
  };
  for (std::size_t k = 1; k < tables.size(); ++k) std::erase_if(tables[k].rows, is_blank);
  if (!tables.empty()) tables[0].caption = caption;
  return tables;
}

Figure figure(Plot plot) {
  std::promise<Plot> ready;
  ready.set_value(std::move(plot));
  return ready.get_future();
}

std::string escape_markup(const std::string& text) {
  std::string escaped = printable(text);
  for (const auto& [from, to] :
       {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}}) {
    escaped = replace_all(escaped, from, to);
  }
  return escaped;
}

}  // namespace imexlab::detail
