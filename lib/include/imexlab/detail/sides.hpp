// What a problem says of its two ends.
#pragma once

#include <array>

#include "imexlab/problem.hpp"

namespace imexlab::detail {

/// A wall at one time.
struct WallState {
  double T = 1;
  double u2 = 0;
  double accommodation = 1;
};

/// The states of the left and the right wall. The entry for a side that is not a wall is
/// meaningless.
using Walls = std::array<WallState, 2>;

/// Refuses values that make no sense.
[[nodiscard]] WallState wall_at(const Side& side, double time);
[[nodiscard]] Walls walls_at(const Side& left, const Side& right, double time);

/// Whether an end is a wall or a mirror.
[[nodiscard]] inline bool has_walls(const Problem& problem) {
  return problem.left.kind != Side::Kind::free_flow || problem.right.kind != Side::Kind::free_flow;
}

/// Whether a wall moves along itself, so that f is not even in v₂.
[[nodiscard]] inline bool is_sheared(const Problem& problem) {
  return problem.left.u2 || problem.right.u2;
}

[[nodiscard]] inline bool has_centred_nodes(const Problem& problem) {
  return problem.centred || has_walls(problem);
}

}  // namespace imexlab::detail
