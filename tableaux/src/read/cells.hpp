// One line of plain text or CSV as cells.
#pragma once

#include "read/layout.hpp"

namespace imexlab::detail {

/// ';', ',' or '\t' if that separates the cells of these lines, otherwise ' '.
[[nodiscard]] char find_delimiter(const std::vector<std::string_view>& lines);

/// One row, or two where two tables with bars stand side by side.
[[nodiscard]] std::vector<Row> split_line(std::string_view text, int line, char delimiter);

/// Refuses a cell that a spreadsheet has turned from a fraction into a date.
void refuse_date(const Cell& cell, bool from_spreadsheet);

}  // namespace imexlab::detail
