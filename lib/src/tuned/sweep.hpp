// The IMEX step as one sweep through x. Each level follows the one before it at the distance of one
// tile, so stage values live in small ring buffers that stay in cache. A thread sweeps a stretch of
// tiles and recomputes the overlap with its neighbours; a tile's arithmetic is the same in any
// stretch, so results do not depend on the threads.
#pragma once

#include <optional>

#include "imexlab/detail/fourier.hpp"
#include "imexlab/detail/schedule.hpp"
#include "imexlab/detail/threads.hpp"
#include "stepper.hpp"
#include "tuned/tile_ends.hpp"

namespace imexlab::detail {

/// What one step hands to the next: f, and its collision term if the scheme reuses that. The tiles
/// go on beyond the ends of the domain, as far as a step reads.
struct Carried {
  Tiles f, K;
  Tiles excess;  ///< of the transport term of f at each wall; see TileEnds
};

struct SweepOutcome {
  std::optional<Failure> failure;
  double least_density = INFINITY;

  void merge(const SweepOutcome& other);
};

/// One thread's means to advance stretches of tiles from `now` into `next`.
class Sweep {
 public:
  Sweep(const System& system, const Carried& now, const Carried& next);

  /// With a Fourier derivative, the stretch must be the whole.
  SweepOutcome run(Stretch& stretch, double dt, const std::vector<Walls>& walls,
                   const Tolerances& tolerances);

 private:
  struct Buffers {
    Tiles value, L, K;
    Tiles ends;  ///< the value beyond the left and the right end, unless they are periodic
    Tiles excess;
  };

  [[nodiscard]] int last() const { return static_cast<int>(levels_.size()) - 1; }
  [[nodiscard]] Tile value(int k, int t) const;

  void run_wavefront(Stretch& stretch);
  void run_level_by_level();
  void evaluate(int k, int t);
  const PerNode<RawMoments>& explicit_sum(int k, int t, Tile result);
  void close_ends(int k, int t);

  const System& system_;
  const Carried& now_;
  const Carried& next_;
  int tiles_ = tiles_for(system_.space.n);
  TileOperators operators_{system_};
  TileEnds ends_{system_, operators_};
  std::vector<Level> levels_ = schedule(system_.scheme);
  std::vector<Buffers> buffers_{levels_.size()};
  std::vector<Term> terms_{4 * levels_.size()};
  std::optional<FourierDerivative> fourier_;
  ExplicitSum sum_{.stencil = {.inverse_dx = 1 / system_.space.dx}};
  PerNode<Relaxation> relaxations_;
  double dt_ = 0;
  const std::vector<Walls>* walls_ = nullptr;  ///< at each stage
  SweepOutcome outcome_;
};

}  // namespace imexlab::detail
