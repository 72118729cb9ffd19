// The variables of a group as plain vectors and matrices. Numbered variables, such as a21, a31 and
// a32, or the rows a2 and a3, are gathered into one.
#pragma once

#include <algorithm>
#include <cmath>

#include "source/roles/names.hpp"
#include "source/values/program.hpp"

namespace imexlab::detail::source {

/// An entry of an array. The default is a zero that the file does not write.
struct Term {
  const Value* source = nullptr;
  const Binding* binding = nullptr;
  int row = -1, column = -1;  ///< as the file counts them; −1 for an index that it does not have
  int place = 0;              ///< the first of those, counted from 1; the second is `place2`
  int place2 = 0;

  [[nodiscard]] bool is_known() const { return source == nullptr || source->is_number(); }
  [[nodiscard]] bool is_written() const {
    return source != nullptr && (source->line > 0 || !is_known());
  }
  /// NaN if it is not known.
  [[nodiscard]] double value() const {
    return source == nullptr ? 0 : (source->is_number() ? source->scalar->value : NAN);
  }
};

using Terms = std::vector<Term>;
using Rows = std::vector<Terms>;

struct Array {
  std::string name;
  Name hints;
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
};

/// By line. Of the numbers, those are kept that may be an order, a number of stages or a diagonal.
[[nodiscard]] std::vector<Array> arrays_of(const Group& group, const Language& language);

/// The file's own name of the entry, such as "B->A[4][2]".
[[nodiscard]] std::string entry_name(const Term& term, const Language& language);

template <class Predicate>
[[nodiscard]] bool any_term(const Rows& rows, Predicate holds) {
  return std::any_of(rows.begin(), rows.end(),
                     [&](const Terms& row) { return std::any_of(row.begin(), row.end(), holds); });
}

[[nodiscard]] double sum(const Terms& terms);
[[nodiscard]] std::size_t width_of(const Rows& rows);
[[nodiscard]] bool is_zero(const Terms& terms);
[[nodiscard]] bool is_fraction(const Term& term);

/// Whether the entries are zero from `offset` places right of the diagonal on.
[[nodiscard]] bool is_triangular(const Rows& rows, int offset);

/// The nodes that agree with their row sums, less those that do not. Node k goes with row
/// k + `shift`, and a zero that agrees does not count.
[[nodiscard]] int node_balance(const Terms& nodes, const Rows& rows, int shift);

/// Whether two numbers agree as far as a table of three decimal places can.
[[nodiscard]] inline bool near(double x, double y) { return std::abs(x - y) < 2e-3; }

}  // namespace imexlab::detail::source
