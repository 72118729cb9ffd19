// Finds the nodes, the matrix and the weights in rows of cells.
#pragma once

#include <span>

#include "read/draft.hpp"

namespace imexlab::detail {

struct Row {
  /// What separates a row from the one before, in rising strength.
  enum class Break { none, blank, title };

  int line = 0;
  Cells cells{};
  bool barred = false;      ///< the first cell is known to be a node or a corner
  bool positional = false;  ///< delimiters fix each cell's column, so a blank is a zero
  bool ruled = false;       ///< a horizontal rule precedes it
  Break after = Break::none;
  std::string title{};
  Cells nodes{};  ///< from a line "c = …" of the same table
};

/// The rows as one table. Refuses a shape that is impossible or ambiguous.
[[nodiscard]] Draft lay_out(std::span<const Row> rows, Constants& constants);

/// The rows as a sequence of tables, cut where the breaks and the shapes agree best.
[[nodiscard]] std::vector<Draft> lay_out_all(std::span<const Row> rows, Constants& constants);

/// Cuts the cells from `column` on off each row, and returns them as rows.
[[nodiscard]] std::vector<Row> cut_columns(std::span<Row> rows, std::size_t column);

}  // namespace imexlab::detail
