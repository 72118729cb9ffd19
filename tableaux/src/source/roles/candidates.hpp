// The arrays that may go with a matrix, by role.
#pragma once

#include <map>

#include "source/roles/method.hpp"

namespace imexlab::detail::source {

enum class Role { none, weights, embedding, differences, nodes, diagonal, dense };

struct Candidate {
  const Array* array;
  int distance;
  int rank;  ///< 0 for the usual name of the role, and more for less telling ones
  bool borrowed;
};

/// The role of one of the group's `arrays` beside the matrix, and its rank as a candidate.
[[nodiscard]] std::pair<Role, int> role_of(const Array& vector, const Array& matrix,
                                           const std::vector<Array>& arrays, const Group& group);

/// Fills the cast with the best candidates. Returns what makes the choice ambiguous, if anything.
[[nodiscard]] std::string choose(Cast& cast, std::map<Role, std::vector<Candidate>>& found);

}  // namespace imexlab::detail::source
