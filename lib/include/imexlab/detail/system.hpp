#pragma once

#include <cstdint>
#include <vector>

#include "imexlab/detail/integrator.hpp"
#include "imexlab/detail/sides.hpp"
#include "imexlab/detail/velocity_grid.hpp"

namespace imexlab::detail {

/// A run is refused beyond these, before it allocates or starts.
constexpr double max_run_bytes = 8.0 * (1U << 30U);
constexpr int max_velocities = 4096;
constexpr double max_steps = 1e9;

/// The nodes x_i = x_min + iΔx and what lies beyond the ends.
struct SpaceGrid {
  SpaceGrid(const Problem& problem, int nodes)
      : n(nodes),
        offset(has_centred_nodes(problem) ? (problem.x_max - problem.x_min) / nodes / 2 : 0),
        x_min(problem.x_min + offset),
        dx((problem.x_max + offset - x_min) / nodes),
        periodic(problem.boundary == Boundary::periodic),
        ends{problem.left.kind, problem.right.kind} {}

  [[nodiscard]] double x(int i) const { return x_min + i * dx; }

  /// The node whose values index i holds.
  [[nodiscard]] int node(int i) const {
    if (i >= 0 && i < n) return i;
    if (periodic) return (i % n + n) % n;
    return i < 0 ? 0 : n - 1;
  }

  int n;
  double offset;  ///< of the first node from the left end
  double x_min;   ///< the first node
  double dx;
  bool periodic;
  std::array<Side::Kind, 2> ends;
};

/// The semi-discrete equations and the scheme that advances them.
struct System {
  /// Throws std::invalid_argument for anything that cannot be run.
  System(const Integrator& integrator, Model collisions, const Problem& problem,
         const Discretisation& grid);

  [[nodiscard]] int stages() const { return static_cast<int>(scheme.explicit_b.size()); }

  [[nodiscard]] Walls walls_at(double time) const { return detail::walls_at(left, right, time); }

  /// At the time tₙ + c̃Δt of each stage.
  [[nodiscard]] std::vector<Walls> walls_in_step(double time, double dt) const;

  ImexCoefficients scheme;
  MultistepWeights multistep;  ///< if there are any, `scheme` only starts them
  Model model;
  Space derivative;
  SpaceGrid space;
  VelocityGrid velocities;
  Side left, right;
  std::vector<double> eps;  ///< at each node
};

/// Whether a later stage or the result uses column `stage` of (a, b).
[[nodiscard]] bool is_used(const std::vector<std::vector<double>>& a, const std::vector<double>& b,
                           int stage);

/// Whether the first stage needs the collision term of fⁿ, and the last stage of the step before
/// has computed just that. So it is with a globally stiffly accurate pair of type II.
[[nodiscard]] bool reuses_last_collision(const ImexCoefficients& scheme);

/// The first stage, counted from 0, whose collision term is explicit and so divides by ε; or −1.
[[nodiscard]] int explicit_collision_stage(const ImexCoefficients& scheme);

/// Whether the tuned kernel is asked for and can take the run. It has no multistep methods, and no
/// discrete equilibrium with shear on the full velocity grid.
[[nodiscard]] bool runs_tuned(const Integrator& integrator, const Model& model,
                              const Problem& problem, const Discretisation& grid);

/// An upper estimate of the memory that a Solver takes.
[[nodiscard]] double run_bytes(const Integrator& integrator, const Model& model,
                               const Problem& problem, const Discretisation& grid);

/// How many steps of at most `dt` cover `duration`. Throws beyond `max_steps`.
[[nodiscard]] std::int64_t step_count(double duration, double dt);

}  // namespace imexlab::detail
