// Speed and memory, as ratios within one run. The contenders of a ratio take turns, and each keeps
// its best time, since other work on the machine only ever adds to it.
#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>

#include "imexlab/detail/kinetic.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/schedule.hpp"
#include "imexlab/detail/threads.hpp"
#include "measure.hpp"
#include "plain_solver.hpp"
#include "tuned/tile_operators.hpp"

#ifdef IMEXLAB_HAS_SUNDIALS
#include "arkstep.hpp"
#endif

namespace imexlab::bench {
namespace {

using namespace detail;

Model es_bgk() {
  Model model = es_bgk_model();
  model.eps = 1e-2;
  return model;
}

/// Steps of ES-BGK with ARS(4,4,3), and the cell stages that the tuned code computes in them.
struct Stepping {
  Work work;
  double cell_stages;
};

template <class AnySolver, class... More>
Stepping stepping(const Discretisation& grid, int steps, More... more) {
  const ImexCoefficients scheme = coefficients(load_tableau("ars-443"));
  const auto solver =
      std::make_shared<AnySolver>(scheme, es_bgk(), contact_problem(), grid, more...);
  return {[=] {
            for (int n = 0; n < steps; ++n) solver->step(0.18 / grid.nx);
          },
          0.5 * grid.nv * grid.nv * grid.nx * steps * transport_evaluations(scheme)};
}

/// WENO5 alone and without shortcuts, on tiles that stay in the first-level cache.
Stepping floor_of_weno() {
  constexpr int size = 544;
  constexpr int repeats = 10'000;
  const auto tiles = std::make_shared<Tiles>(4, size);
  Stencil stencil{.L = (*tiles)[3]};
  for (int k = 0; k < 3; ++k) {
    stencil.tiles[k] = (*tiles)[k];
    for (int j = 0; j < size; ++j) stencil.tiles[k].values[j] = 1 + 0.2 * std::sin(0.1 * k + j);
  }
  return {[tiles, stencil, kernels = tile_kernels()] {
            for (int n = 0; n < repeats; ++n) kernels.reconstruct(stencil, size);
          },
          1.0 * size * repeats};
}

/// First, while the peak is still this run's.
void memory() {
  const auto peak_bytes = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
  };
  constexpr int nx = 20'000;
  const ImexCoefficients eight_stages = coefficients(load_tableau("ark548l2sa"));
  const ImexCoefficients type_ii = coefficients(load_tableau("bpr-353"));
  const double before = peak_bytes();
  const auto copies = [&](const ImexCoefficients& scheme) {
    Solver(scheme, es_bgk(), contact_problem(), {.nx = nx}, 2).step(1e-6);
    return (peak_bytes() - before) / (8.0 * nx * 512);
  };
  fmt::print("\nMemory, nx = {}, in copies of f as stored with half of the v2 axis\n", nx);
  show("eight stages", copies(eight_stages), "", Bound::at_most, 4);
  show("BPR(3,5,3), which carries its last collision term", copies(type_ii), "");
}

void kernel(int nx) {
  const int steps = 6400 / nx;
  std::vector<Stepping> runs{floor_of_weno(), stepping<Solver>({.nx = nx}, steps, 1),
                             stepping<Solver>({.nx = 10 * nx}, steps / 10, 1),
                             stepping<Solver>({.nx = nx, .nv = 80}, steps / 5, 1),
                             stepping<Solver>({.nx = nx, .kernel = Kernel::scalar}, 1, 1)};
#ifdef IMEXLAB_HAS_SUNDIALS
  runs.push_back(stepping<ArkStepSolver>({.nx = nx}, steps / 5));
#endif
  std::vector<Work> contenders(runs.size());
  std::transform(runs.begin(), runs.end(), contenders.begin(),
                 [](const Stepping& run) { return run.work; });
  std::vector<double> ns = race(contenders, 10);
  for (std::size_t k = 0; k < ns.size(); ++k) ns[k] *= 1e9 / runs[k].cell_stages;

  fmt::print("\nOne thread: ES-BGK, 32² velocities, ARS(4,4,3), nx = {}\n", nx);
  show("the floor: WENO5 alone, per cell", ns[0], "ns");
  show("per stored cell and stage", ns[1], "ns");
  show("against the floor", ns[1] / ns[0], "times", Bound::at_most, 3);
  show("time per cell at ten times nx", ns[2] / ns[1], "times", Bound::at_most, 1.3);
  show("time per cell with 80² velocities", ns[3] / ns[1], "times", Bound::at_most, 1.3);
  show("against the scalar version", ns[4] / ns[1], "times");
  if (ns.size() > 5) show("against ARKStep", ns[5] / ns[1], "times", Bound::at_least, 2);
}

/// Each run with walls against a periodic one that stores as many values.
void walls() {
  const auto wall = [](double T, double u2) {
    Side side{Side::Kind::wall, [T](double t) { return T + 0.1 * t; }};
    if (u2 != 0) side.u2 = [u2](double) { return u2; };
    return side;
  };
  const ImexCoefficients scheme = coefficients(load_tableau("ars-443"));
  const auto run = [&](const Problem& problem, const Discretisation& grid) -> Work {
    const auto solver = std::make_shared<Solver>(scheme, es_bgk(), problem, grid);
    return [solver, steps = grid.reduced ? 100 : 20] {
      for (int n = 0; n < steps; ++n) solver->step(2e-4);
    };
  };
  fmt::print(
      "\nWalls: ES-BGK, 32 velocities an axis, nx = 320, against a periodic run with as many "
      "values\n");
  for (const auto& [name, u2, reduced, periodic_nx] :
       {std::tuple{"at rest, full grid", 0.0, false, 320},
        {"moving, full grid", 0.2, false, 640},
        {"at rest, reduced", 0.0, true, 320},
        {"moving, reduced", 0.2, true, 480}}) {
    Problem problem = contact_problem();
    const Work periodic = run(problem, {.nx = periodic_nx, .reduced = reduced});
    problem.boundary = Boundary::sides;
    problem.left = wall(1.1, -u2);
    problem.right = wall(0.9, u2);
    const auto seconds = race({periodic, run(problem, {.nx = 320, .reduced = reduced})}, 10);
    show(name, seconds[1] / seconds[0], "times", Bound::at_most, 1.3);
  }
}

Work at_once(const Work& first, const Work& second) {
  return [=] {
    const std::jthread beside(second);
    first();
  };
}

/// Each contender lasts for many of the scheduler's time slices.
void threads(const char* name, const Model& model, int nx, int steps) {
  const auto run = [&](int count) -> Work {
    const auto solver =
        std::make_shared<Solver>(coefficients(load_tableau("ars-443")), model, contact_problem(),
                                 Discretisation{.nx = nx}, count);
    return [=] {
      for (int n = 0; n < steps; ++n) solver->step(0.18 / nx);
    };
  };
  const int cores = available_cores();
  const auto seconds =
      race({run(1), run(2), at_once(run(1), run(1)), at_once(run(cores), run(cores))}, 8);
  const double shared = seconds[0] / seconds[1];
  const double separate = 2 * seconds[0] / seconds[2];
  fmt::print("\nThreads: {}, nx = {}, {:.0f} µs a step on one\n", name, nx,
             1e6 * seconds[0] / steps);
  show("one run on two threads gains", shared, "times");
  show("two separate runs gain: the machine's bound", separate, "times");
  show("the share of that bound", 100 * shared / separate, "%", Bound::at_least, 90);
  show("two default runs at once against two on one thread each", seconds[3] / seconds[2], "times",
       Bound::at_most, 1.3);
}

Work study(const Model& model, std::vector<double> eps, Kernel kernel, int threads) {
  const KineticStudy settings{
      {.model = model, .grid = {.kernel = kernel}}, std::move(eps), {320, 640}};
  return [=] { (void)converge({load_tableau("ars-443")}, settings, threads); };
}

/// The steps that `study` takes on a grid.
template <class AnySolver>
void advance(AnySolver& solver, int nx) {
  const double dt = 0.18 / nx;
  for (double left = 0.25; left > 0; left -= dt) solver.step(std::min(dt, left));
}

/// converge ars-443 --model es-bgk --eps 1e-4 --nx 320,640
void baseline() {
  const ImexCoefficients scheme = coefficients(load_tableau("ars-443"));
  Model model = es_bgk_model();
  model.eps = 1e-4;
  const auto start = [&](int nx) {
    return Solver(scheme, model, contact_problem(), {.nx = nx}, 2);
  };
  std::vector<double> plain_f;
  const Work plain = [&] {
    for (const int nx : {320, 640}) {
      PlainSolver solver(scheme, model, {.nx = nx}, 2.0 / nx, start(nx).distribution());
      advance(solver, nx);
      plain_f = solver.distribution();
    }
  };
  const auto seconds = race(
      {plain, study(model, {1e-4}, Kernel::tuned, 1), study(model, {1e-4}, Kernel::tuned, 2)}, 3);
  Solver tuned = start(640);
  advance(tuned, 640);
  double difference = 0;
  const std::vector<double> f = tuned.distribution();
  for (std::size_t j = 0; j < f.size(); ++j) {
    require(std::abs(f[j] - plain_f[j]) < 1e-12, "the plain solver computes another solution");
    difference = std::max(difference, std::abs(f[j] - plain_f[j]));
  }
  fmt::print(
      "\nconverge, ES-BGK at ε = 1e-4, nx = 320 and 640, against a plain solver on one thread\n");
  show("the plain solver", seconds[0], "s");
  show("the largest difference in f", 1e15 * difference, "e-15");
  show("one thread", seconds[0] / seconds[1], "times");
  show("two threads", seconds[0] / seconds[2], "times", Bound::at_least, 20);
  show("two threads against one", seconds[1] / seconds[2], "times", Bound::at_least, 1.8);
}

void studies() {
  const std::vector<double> two{1, 1e-4};
  const auto bgk = race({study({}, two, Kernel::scalar, 1), study({}, two, Kernel::tuned, 1),
                         study({}, two, Kernel::tuned, 2)},
                        3);
  fmt::print(
      "\nconverge, BGK as in Table 1, nx = 320 and 640, against the scalar version on one "
      "thread\n");
  show("one thread", bgk[0] / bgk[1], "times");
  show("two threads", bgk[0] / bgk[2], "times", Bound::at_least, 10);
}

}  // namespace
}  // namespace imexlab::bench

int main(int argc, char** argv) try {
  using namespace imexlab::bench;
  const auto wanted = [&](std::string_view part) {
    return argc == 1 || std::count(argv + 1, argv + argc, part) > 0;
  };
  fmt::print(
      "Vector target {}, {} cores. Parts: memory, kernel, walls, threads, baseline, studies, "
      "checks, "
      "sources, probes, nodepy, design.\n",
      imexlab::vector_target(), imexlab::detail::available_cores());
  if (wanted("memory")) memory();
  if (wanted("kernel")) {
    kernel(320);
    kernel(640);
  }
  if (wanted("walls")) walls();
  if (wanted("threads")) {
    threads("ES-BGK", es_bgk(), 320, 100);
    threads("ES-BGK", es_bgk(), 640, 50);
    threads("BGK", {}, 640, 400);
  }
  if (wanted("baseline")) baseline();
  if (wanted("studies")) studies();
  if (wanted("checks")) checks();
  if (wanted("sources")) sources();
  if (wanted("probes")) probes();
  if (wanted("nodepy")) against_nodepy();
  if (wanted("design")) designs();
} catch (const std::exception& error) {
  std::fprintf(stderr, "benchmark: %s\n", error.what());
  return 2;
}
