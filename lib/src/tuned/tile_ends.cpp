#include "tuned/tile_ends.hpp"

namespace imexlab::detail {

TileEnds::TileEnds(const System& system, const TileOperators& operators)
    : operators_(operators),
      nodes_(system.space.n),
      kinds_(system.space.ends),
      layout_(system.velocities, operators.sources()),
      ends_(make_ends(system.space, system.velocities, system.derivative, layout_)) {
  inside_.fill(std::vector<double>(operators.width()));
}

Tiles TileEnds::excess_tiles() const {
  return is_wall(0) || is_wall(1) ? operators_.tiles(2) : Tiles();
}

void TileEnds::close(int side, const std::function<Tile(int)>& tile, const WallState& wall,
                     const Tiles& excess) {
  const int nearest = side * (nodes_ - 1);
  const int outward = 2 * side - 1;
  const auto place = [](int node) { return std::div(node + tile_nodes, tile_nodes); };
  const auto row = [&](const double* values) {
    return operators_.row(const_cast<double*>(values));
  };
  for (int k = 0; k < 3; ++k) {
    const auto [t, i] = place(nearest - outward * k);
    operators_.copy(operators_.node(tile(t - 1), i), row(inside_[k].data()));
  }
  End& end = *ends_[side];
  end.close({inside_[0].data(), inside_[1].data(), inside_[2].data()}, wall);
  const int beyond = side == 0 ? tile_nodes : (tile_at(1) + 2) * tile_nodes - nodes_;
  for (int k = 0; k < beyond; ++k) {
    const auto [t, i] = place(nearest + outward * (k + 1));
    operators_.copy(row(end.outside()[std::min(k, 2)]), operators_.written_node(tile(t - 1), i));
  }
  if (is_wall(side))
    operators_.copy(row(end.excess().data()), operators_.node(excess[side], nearest % tile_nodes));
}

}  // namespace imexlab::detail
