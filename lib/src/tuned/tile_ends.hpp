// The ends of a domain that is not periodic, for values that are kept in tiles.
#pragma once

#include <functional>

#include "ends.hpp"
#include "tuned/tile_operators.hpp"

namespace imexlab::detail {

class TileEnds {
 public:
  /// `system` and `operators` must outlive this object.
  TileEnds(const System& system, const TileOperators& operators);

  /// Two tiles for `close`, or none if there is no wall.
  [[nodiscard]] Tiles excess_tiles() const;

  /// Fills the nodes beyond one side, up to the end of the next tile. `tile` gives each by its
  /// index. `excess[side]` gets the wall's excess at the nearest node.
  void close(int side, const std::function<Tile(int)>& tile, const WallState& wall,
             const Tiles& excess);

  /// The tile that holds the node next to that side.
  [[nodiscard]] int tile_at(int side) const { return side * ((nodes_ - 1) / tile_nodes); }

  [[nodiscard]] bool is_wall(int side) const { return kinds_[side] == Side::Kind::wall; }

 private:
  const TileOperators& operators_;
  int nodes_;
  std::array<Side::Kind, 2> kinds_;
  RowLayout layout_;
  std::array<std::unique_ptr<End>, 2> ends_;
  std::array<std::vector<double>, 3> inside_;
};

}  // namespace imexlab::detail
