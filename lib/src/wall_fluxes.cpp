#include "wall_fluxes.hpp"

#include "ends.hpp"
#include "reconstruction.hpp"

namespace imexlab::detail {
namespace {

/// The fluxes of the distribution f, in a frame that moves with (u, u₂).
EndFluxes fluxes_of(const VelocityGrid& grid, std::span<const double> f, double u, double u2) {
  EndFluxes sum;
  for (int line = 0; line < grid.lines(); ++line) {
    const double mass = grid.mass_weight[line];
    const double drift = grid.drift_weight[line];
    const double across = grid.across_weight[line] - 2 * u2 * drift + u2 * u2 * mass;
    for (int j = 0; j < grid.nv; ++j) {
      const double value = f[line * grid.nv + j];
      const double c = grid.v[j] - u;
      sum.mass_flux += grid.v[j] * mass * value;
      sum.pressure += c * c * mass * value;
      sum.shear_stress += c * (drift - u2 * mass) * value;
      sum.heat_flux += c * (c * c * mass + across) * value / 2;
    }
  }
  return sum;
}

}  // namespace

std::array<EndFluxes, 2> end_fluxes(const System& system, const Stepper& stepper, double time) {
  const VelocityGrid& grid = system.velocities;
  const RowLayout layout(grid);
  const auto ends = make_ends(system.space, grid, system.derivative, layout);
  const Walls walls = system.walls_at(time);
  std::array<EndFluxes, 2> fluxes;
  for (int side = 0; side < 2; ++side) {
    std::array<std::vector<double>, 3> f;
    for (int k = 0; k < 3; ++k) {
      f[k].resize(grid.size());
      stepper.get_row(side == 0 ? k : system.space.n - 1 - k, f[k]);
    }
    if (system.space.ends[side] == Side::Kind::free_flow) {
      const Gaussian gas = grid.moments(f[0]).central(grid.dimensions);
      fluxes[side] = fluxes_of(grid, f[0], gas.u, gas.drift);
      continue;
    }
    End& end = *ends[side];
    end.close({f[0].data(), f[1].data(), f[2].data()}, walls[side]);
    std::vector<double> face = end.face();
    // A mirror has no values of its own on the face. What leaves it is what has arrived.
    for (int j = 0; std::ssize(face) < grid.size(); ++j) {
      const int m = (2 * side - 1) * layout.speed[j] > 0 ? j : layout.mirror[j];
      face.push_back(reconstruct(system.derivative, f[2][m], f[1][m], f[0][m], end.outside()[0][m],
                                 end.outside()[1][m]));
    }
    fluxes[side] = fluxes_of(grid, face, 0, walls[side].u2);
  }
  return fluxes;
}

}  // namespace imexlab::detail
