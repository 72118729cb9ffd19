#include "imexlab/detail/sides.hpp"

#include <cmath>

#include "imexlab/detail/require.hpp"

namespace imexlab::detail {

WallState wall_at(const Side& side, double time) {
  if (side.kind != Side::Kind::wall) {
    require(!side.T && !side.u2 && !side.accommodation,
            "only a wall has a temperature, a velocity or an accommodation");
    return {};
  }
  require(static_cast<bool>(side.T), "the wall has no temperature");
  const WallState wall{side.T(time), side.u2 ? side.u2(time) : 0,
                       side.accommodation ? side.accommodation(time) : 1};
  require(std::isfinite(wall.T) && wall.T > 0,
          "the temperature T is {:g} at t = {:g}, and must be positive", wall.T, time);
  require(std::isfinite(wall.u2), "the velocity u2 is not finite at t = {:g}", time);
  require(wall.accommodation >= 0 && wall.accommodation <= 1,
          "the accommodation is {:g} at t = {:g}, and must lie between 0 and 1", wall.accommodation,
          time);
  return wall;
}

Walls walls_at(const Side& left, const Side& right, double time) {
  return {at_place("the left side", [&] { return wall_at(left, time); }),
          at_place("the right side", [&] { return wall_at(right, time); })};
}

}  // namespace imexlab::detail
