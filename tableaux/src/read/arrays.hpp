// The arrays that assignments build from literals.
#pragma once

#include "read/draft.hpp"
#include "read/statements.hpp"

namespace imexlab::detail {

struct Array {
  std::string name{};
  int line = 0;
  int position = 0;
  std::vector<Cells> rows{};  ///< one row for a vector
  bool nested = false;        ///< written as a list of rows
  std::string defect{};       ///< why it cannot be read without running the code
  bool grows = false;         ///< filled element by element, to no stated size

  [[nodiscard]] bool is_matrix() const;
  /// All cells, row by row.
  [[nodiscard]] Cells flat() const;
};

/// The arrays in order of appearance. Scalars become constants.
[[nodiscard]] std::vector<Array> build_arrays(const Source& source, Constants& constants);

}  // namespace imexlab::detail
