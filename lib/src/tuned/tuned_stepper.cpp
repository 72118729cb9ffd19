// Holds f in tiles, and shares the sweep of each step among threads.
#include <algorithm>
#include <mutex>

#include "tuned/sweep.hpp"

namespace imexlab::detail {
namespace {

class TunedStepper final : public Stepper {
 public:
  TunedStepper(const System& system, int threads) : system_(system), team_(threads) {
    // A thread is worth waking for the work of some 5000 cells, and for more tiles than its
    // overlap. A node's Gaussian costs about 50 cells, and far more if it is fitted.
    const bool fitted = system.velocities.equilibrium == Equilibrium::discrete;
    const double cells =
        static_cast<double>(layout_.width()) + (fitted ? 15 * system.velocities.nv : 50);
    const double shares = std::min(system.space.n * cells / 5e3, tiles_ / (lag_ + 2.0));
    if (system.derivative != Space::fourier)
      threads_ = static_cast<int>(std::clamp<double>(shares, 1, threads));
  }

  void set_row(int node, std::span<const double> f) override {
    layout_.pack(f, written(now_.f, node));
  }
  void set_collision_row(int node, std::span<const double> K) override {
    layout_.pack(K, written(now_.K, node));
  }
  void get_row(int node, std::span<double> f) const override {
    layout_.unpack(at(now_.f, node), f);
  }

  void copy_state(const Stepper& other) override {
    const auto& from = dynamic_cast<const TunedStepper&>(other);
    for (int i = 0; i < system_.space.n; ++i) {
      layout_.copy(at(from.now_.f, i), written(now_.f, i));
      if (!now_.K.empty()) layout_.copy(at(from.now_.K, i), written(now_.K, i));
    }
    tolerances_ = from.tolerances_;
  }

  std::optional<Failure> step(double time, double dt) override {
    const std::vector<Walls> walls = system_.walls_in_step(time, dt);
    if (system_.space.periodic) fill_margins(now_.f);
    if (!now_.K.empty()) fill_margins(now_.K);
    for (int side = 0; side < 2 && !system_.space.periodic; ++side)
      ends_.close(side, [&](int t) { return now_.f[t]; }, walls[0][side], now_.excess);
    SweepOutcome outcome;
    std::mutex mutex;
    sweeps_.resize(team_.members());
    share_items(team_, threads_, tiles_, std::max(lag_ - 1, 0), [&](int member, Stretch& stretch) {
      // Memory that a thread allocates itself shares no cache line with another's.
      if (!sweeps_[member]) sweeps_[member] = std::make_unique<Sweep>(system_, now_, next_);
      const SweepOutcome own = sweeps_[member]->run(stretch, dt, walls, tolerances_);
      const std::lock_guard lock(mutex);
      outcome.merge(own);
    });
    if (outcome.failure) return outcome.failure;
    std::swap(now_, next_);
    tolerances_ = Tolerances::of(layout_.round_off(outcome.least_density));
    return std::nullopt;
  }

 private:
  /// Tiles on either side of the domain. Where whole tiles fill a period, the ring itself wraps.
  [[nodiscard]] int margin() const {
    if (!system_.space.periodic) return 1;
    return system_.derivative == Space::fourier || system_.space.n % tile_nodes == 0 ? 0 : lag_;
  }

  [[nodiscard]] Carried allocated() const {
    const auto field = [&] { return layout_.tiles(tiles_ + 2 * margin()); };
    return {field(), reuses_last_collision(system_.scheme) ? field() : Tiles(),
            ends_.excess_tiles()};
  }

  [[nodiscard]] Strided at(const Tiles& field, int node) const {
    return layout_.node(field[node / tile_nodes], node % tile_nodes);
  }

  /// The index may be negative.
  [[nodiscard]] Strided written(const Tiles& field, int index) const {
    const int i = (index % tile_nodes + tile_nodes) % tile_nodes;
    return layout_.written_node(field[(index - i) / tile_nodes], i);
  }

  void fill_margins(const Tiles& field) const {
    const auto fill = [&](int from, int to) {
      for (int i = from; i < to; ++i)
        layout_.copy(at(field, system_.space.node(i)), written(field, i));
    };
    fill(-margin() * tile_nodes, 0);
    fill(system_.space.n, (tiles_ + margin()) * tile_nodes);
  }

  const System& system_;
  int tiles_ = tiles_for(system_.space.n);
  int lag_ = schedule(system_.scheme).back().lag;
  TileOperators layout_{system_};
  TileEnds ends_{system_, layout_};
  Carried now_ = allocated();
  Carried next_ = allocated();
  Tolerances tolerances_;  ///< from the least density after the step before
  std::vector<std::unique_ptr<Sweep>> sweeps_;
  int threads_ = 1;
  Team team_;
};

}  // namespace

std::unique_ptr<Stepper> make_tuned_stepper(const System& system, int threads) {
  return std::make_unique<TunedStepper>(system, threads);
}

}  // namespace imexlab::detail
