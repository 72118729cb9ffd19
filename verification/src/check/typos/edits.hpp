// The ways in which a tableau gets mistyped, each as the edit that would undo it.
#pragma once

#include <string_view>

#include "conditions/method.hpp"

namespace imexlab::detail {

/// Entries that take one new value together.
using Group = std::vector<Entry>;

struct Edit {
  std::vector<Group> free{};                     ///< their values are fitted to the conditions
  std::vector<std::pair<Entry, Entry>> moves{};  ///< (to, from), all at once
  std::string_view cause{};                      ///< of the moves, as in "a shifted row"
  double cost = 0;  ///< −log₁₀ of how likely the edit is, before its values are known
};

/// One entry, or entries of one value, as from a wrong constant. The zeros come last. If
/// `weights_only`, the other entries are trusted.
[[nodiscard]] std::vector<Edit> single_edits(const Methods<double>& methods, bool weights_only);

/// Swapped entries or rows, shifted rows, and transposed matrices.
[[nodiscard]] std::vector<Edit> rearrangements(const Methods<double>& methods);

/// Three or four entries of one row of a matrix, as when another row was copied into it.
[[nodiscard]] std::vector<Edit> row_edits(const Methods<double>& methods);

/// Two edits without moves at once. Nothing if they share an entry.
[[nodiscard]] std::optional<Edit> both(const Edit& first, const Edit& second);

[[nodiscard]] inline bool same_place(const Entry& x, const Entry& y) {
  return x.part == y.part && x.kind == y.kind && x.row == y.row && x.column == y.column;
}

}  // namespace imexlab::detail
