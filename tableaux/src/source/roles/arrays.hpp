// The variables of a group as plain vectors and matrices. Numbered variables, such as a21, a31 and
// a32, or the rows a2 and a3, are gathered into one.
#pragma once

#include "source/method.hpp"

namespace imexlab::detail::source {

struct Array {
  std::string name{};
  Name hints{};
  int line = 0;
  Rows rows{};  ///< one for a vector or a number, and none if the whole is unknown
  int rank = 0;
  const Binding* binding = nullptr;
  bool open = false;              ///< its size is only a lower bound
  bool gathered = false;          ///< from numbered variables
  bool from_zero = false;         ///< their numbers start at 0
  bool lacks_second_row = false;  ///< a₂₁ is left out, since it is the second node

  [[nodiscard]] const Terms& entries() const { return rows[0]; }
  [[nodiscard]] bool is_unknown() const { return rows.empty(); }
  /// How a message refers to this array.
  [[nodiscard]] std::string title() const;
};

/// The arrays of a group, sorted by line. A scalar is kept only if it may be an order, a number of
/// stages or a diagonal entry.
[[nodiscard]] std::vector<Array> arrays_of(const Group& group, const Language& language);

[[nodiscard]] Array array_of(const Binding& binding, const Language& language);

}  // namespace imexlab::detail::source
