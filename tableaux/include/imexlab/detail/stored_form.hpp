// What source code has beyond its tableau: the coefficients that it stores where they are not
// Butcher's, such as those of the 2N form, and what the reader knows of its faults and its limits.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "imexlab/tableau.hpp"

namespace imexlab::detail {

/// A fault of the code that its tableau does not show.
struct CodeFault {
  int line = 0;
  std::string text;

  bool operator==(const CodeFault&) const = default;
};

struct StoredForm {
  enum class Affects { method, embedding, dense_output };

  /// One slip among these changes several entries of the tableau.
  struct Entry {
    std::string part;
    std::string name;  ///< the file's, with indices from 1, such as "beta[4,3]"
    Coefficient value;
    Affects affects = Affects::method;
  };

  std::vector<Entry> entries{};
  /// The tableau that results if the entry k has another value.
  std::function<Tableau(std::size_t k, const Coefficient& value)> with{};

  /// Where a type of whole numbers drops a remainder, and the tableau that results if none does.
  std::vector<std::string> truncations{};
  std::function<Tableau()> with_remainders{};

  std::vector<std::string> assumptions{};  ///< on the layout, which may be wrong
  std::vector<CodeFault> faults{};
  std::vector<std::string> reservations{};  ///< what the step does that could not be checked
  std::string cause{};                      ///< of its failure, if that is known to be no typo
  int single_precision = 0;                 ///< the first line that rounds a coefficient to it
  int unread_step = 0;                      ///< the line of a step that was not checked with it
  bool is_step = false;                     ///< it is read from stepping code
};

}  // namespace imexlab::detail
