// Whether numbers that nobody called a tableau are one. Evidence is counted in independent signs,
// such as weights that sum to 1, of which a table of other data seldom shows two.
#pragma once

#include "read/layout.hpp"

namespace imexlab::detail {

constexpr int enough_evidence = 2;

/// Whether the text has a word such as "Butcher" or "Runge", which is one sign.
[[nodiscard]] bool mentions_tableaux(std::string_view text);

/// An entry that cannot be evaluated spoils only the signs that need it.
[[nodiscard]] int evidence_for(const Draft& table, Constants& constants);

/// Of rows that could not be laid out as a table.
[[nodiscard]] int evidence_for(std::span<const Row> rows, Constants& constants);

/// The first line of a block of plain numbers with this much evidence, or 0.
[[nodiscard]] int line_of_likely_table(std::string_view text, int least_evidence);

/// Whether a file that cannot be read at all may hold a tableau.
[[nodiscard]] bool may_hold_tableau(std::string_view bytes);

}  // namespace imexlab::detail
