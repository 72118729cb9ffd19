#include "study/kinetic/runs.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "imexlab/detail/boltzmann.hpp"
#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/navier_stokes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/kinetic/history.hpp"
#include "study/store.hpp"

namespace imexlab::detail {
namespace {

void add_moments(Record& record, const Moments& moments, std::size_t output) {
  for (const auto& [name, member] : moment_fields) {
    if (!(moments.*member).empty())
      record.fields[fmt::format("{}/{}", name, output)] = moments.*member;
  }
}

/// Functions cannot be compared, so the key has their values wherever the run starts from them, τ
/// over the states that it may meet, and the walls over its time.
std::string key_of(const Setup& setup) {
  const auto& [name, problem, model, grid, t_end, cfl] = setup;
  const SpaceGrid space(problem, grid.nx);
  const VelocityGrid velocities(model.velocity_dimensions, grid);
  std::vector<double> samples;
  std::string more = problem.settled ? " settled" : "";
  for (int i = 0; i < grid.nx; ++i) {
    if (problem.distribution) {
      std::vector<double> f(velocities.size());
      initial_distribution(velocities, model, problem, space.x(i), 0, f);
      more = " " + digest(more + digest(f));
    }
    const State s = problem.distribution ? State{} : problem.initial(space.x(i));
    const State slope = problem.gradient ? problem.gradient(space.x(i)) : State{0, 0, 0};
    samples.insert(samples.end(), {s.rho, s.u, s.T, slope.rho, slope.u, slope.T,
                                   model.eps_profile ? model.eps_profile(space.x(i)) : model.eps});
  }
  for (int k = 0; model.tau && k < 41 * 41; ++k) {
    const auto [i, j] = std::div(k, 41);
    samples.push_back(model.tau(std::pow(1.5, i - 20), std::pow(1.5, j - 20)));
  }
  for (const Side* side : {&problem.left, &problem.right}) {
    if (!has_walls(problem)) break;
    more += " " + name_of(side->kind, side_names) + (side->u2 ? " moving" : "");
    for (int k = 0; k <= 4096 && side->T; ++k) {
      const WallState wall = wall_at(*side, t_end * k / 4096);
      samples.insert(samples.end(), {wall.T, wall.u2, wall.accommodation});
    }
    // Before t = 0, a formula need not make sense unless the settling gets there.
    for (int k = 1; k <= 256 && side->T && problem.settled; ++k) {
      for (const auto* f : {&side->T, &side->u2, &side->accommodation})
        samples.push_back(*f ? (*f)(-k * space.n * space.dx / (1024 * grid.v_max)) : 0);
    }
  }
  return fmt::format(
      "problem {} {} on [{}, {}] {} +{}; d {} nu {}; nx {} nv {} v_max {} {} {} reduced {} {}{}",
      name, digest(samples), space.x_min, problem.x_max + space.offset,
      name_of(problem.boundary, boundary_names), problem.disequilibrium, model.velocity_dimensions,
      model.nu, grid.nx, grid.nv, grid.v_max, name_of(grid.space, space_names),
      name_of(grid.equilibrium, equilibrium_names), grid.reduced,
      name_of(grid.kernel, kernel_names), more);
}

/// The largest factor by which the distance from equilibrium grows while the time doubles.
/// Transport alone gives at most about 2, and collisions only bring f back, so more is a growing
/// mode.
class GrowthWatch {
 public:
  GrowthWatch(const Solver& solver, double t_end) : solver_(solver), next_(t_end / 8) {}

  void observe() {
    if (solver_.time() < next_ * (1 - 1e-9)) return;
    const double distance = solver_.distance_to_equilibrium();
    if (observed_) growth = std::max(growth, distance / std::max(largest_, 1e-10));
    largest_ = std::max(largest_, distance);
    observed_ = true;
    while (next_ * (1 - 1e-9) <= solver_.time()) next_ *= 2;
  }

  double growth = 0;

 private:
  const Solver& solver_;
  double next_;
  double largest_ = solver_.distance_to_equilibrium();
  bool observed_ = false;
};

/// How fast ρ, u, T and u₂ change at most, relative to the largest density, thermal speed and T.
/// Nothing holds a shock in place between free-flow ends, so there the shift that fits best is
/// taken out.
double rate_of_change(const Moments& before, const Moments& now, double interval, bool may_shift) {
  const double T = std::ranges::max(now.T);
  std::vector<double> changes, slopes;
  for (const auto& [field, scale] : {std::pair{&Moments::rho, std::ranges::max(now.rho)},
                                     {&Moments::u, std::sqrt(T)},
                                     {&Moments::T, T},
                                     {&Moments::u2, std::sqrt(T)}}) {
    const std::vector<double>&a = before.*field, &b = now.*field;
    const int n = static_cast<int>(a.size());
    const auto sum = [&](int i) { return a[std::clamp(i, 0, n - 1)] + b[std::clamp(i, 0, n - 1)]; };
    for (int i = 0; i < n; ++i) {
      changes.push_back((b[i] - a[i]) / scale);
      slopes.push_back((45 * (sum(i + 1) - sum(i - 1)) - 9 * (sum(i + 2) - sum(i - 2)) +
                        sum(i + 3) - sum(i - 3)) /
                       scale);
    }
  }
  const double size = std::inner_product(slopes.begin(), slopes.end(), slopes.begin(), 1e-300);
  const double shift =
      may_shift ? std::inner_product(slopes.begin(), slopes.end(), changes.begin(), 0.0) / size : 0;
  double largest = 0;
  for (std::size_t k = 0; k < changes.size(); ++k)
    largest = std::max(largest, std::abs(changes[k] - shift * slopes[k]));
  return largest / interval;
}

/// Looks at the moments after each time that v_max takes to cross the domain. Two looks in a row
/// must find them at rest, since one may fall on a turning point.
class SteadyWatch {
 public:
  SteadyWatch(Solver& solver, const KineticRun& run) : solver_(solver), run_(run) {}

  /// Stops early once the run is steady. Returns the rate of change.
  double advance_to(double t, const std::function<void()>& after_step) {
    while (looked_at_ + interval_ <= t && std::ranges::max(rates_) > run_.steady) {
      solver_.advance_to(looked_at_ += interval_, run_.dt, after_step);
      const Moments before = std::exchange(seen_, solver_.moments());
      rates_ = {rates_[1], rate_of_change(before, seen_, interval_,
                                          run_.setup.problem.boundary == Boundary::free_flow)};
    }
    if (std::ranges::max(rates_) > run_.steady) solver_.advance_to(t, run_.dt, after_step);
    return std::ranges::max(rates_);
  }

 private:
  Solver& solver_;
  const KineticRun& run_;
  double interval_ = run_.dt * std::ceil((run_.setup.problem.x_max - run_.setup.problem.x_min) /
                                         (run_.setup.grid.v_max * run_.dt));
  double looked_at_ = 0;
  Moments seen_ = solver_.moments();
  std::array<double, 2> rates_{INFINITY, INFINITY};
};

void add_output(Record& record, const Solver& solver, const Problem& problem, std::size_t output) {
  add_moments(record, solver.moments(), output);
  if (!has_walls(problem)) return;
  std::vector<double>& values = record.fields[fmt::format("ends/{}", output)];
  for (const EndFluxes& end : solver.end_fluxes())
    values.insert(values.end(), {end.mass_flux, end.pressure, end.shear_stress, end.heat_flux});
}

Record run_kinetic(const KineticRun& run, const JobContext& context, const RunObserver& observer) {
  const Setup& setup = run.setup;
  Record record;
  try {
    Solver solver(run.scheme.pair, run.scheme.multistep, setup.model, setup.problem, setup.grid,
                  context.threads);
    GrowthWatch watch(solver, run.times.back());
    std::optional<DistributionGauge> gauge;
    if (run.keeps_history) gauge.emplace(setup);
    const auto remember = [&] {
      if (!gauge) return;
      const auto [from_M, from_f1, least, entropy] = (*gauge)(solver);
      std::vector<double>& history = record.fields["history"];
      history.insert(history.end(), {solver.time(), from_M, from_f1, least, entropy});
    };
    const auto after_step = [&] {
      // A wall may drive the gas from equilibrium at any rate.
      if (!has_walls(setup.problem)) watch.observe();
      remember();
      observer.after_step(solver);
      context.report(solver.time() / run.times.back());
    };
    remember();
    observer.at_output(solver);
    std::optional<SteadyWatch> steady;
    if (run.steady > 0) steady.emplace(solver, run);
    double rate = INFINITY;
    for (std::size_t k = 0; k < run.times.size() && rate > run.steady; ++k) {
      if (steady) {
        rate = steady->advance_to(run.times[k], after_step);
        record.fields["steady"] = {solver.time(), rate};
      } else {
        solver.advance_to(run.times[k], run.dt, after_step);
      }
      add_output(record, solver, setup.problem, k);
      observer.at_output(solver);
    }
    if (run.keeps_f) record.fields["f/0"] = solver.distribution();
    record.fields["growth"] = {watch.growth};
  } catch (const BlowUp& blow_up) {
    record.failure = blow_up.what();
  }
  return record;
}

/// A record of the outputs that `solve` adds to it, up to a blow-up.
Record recorded(const std::function<void(Record&)>& solve) {
  Record record;
  try {
    solve(record);
  } catch (const BlowUp& blow_up) {
    record.failure = blow_up.what();
  }
  return record;
}

}  // namespace

Problem with_data(Problem problem, InitialData data) {
  require(data == InitialData::settled || !problem.distribution,
          "the case gives its own f, which can be settled but not replaced");
  require(data != InitialData::prepared || problem.gradient,
          R"(the case has no prepared data; set "prepared" in its file)");
  problem.settled = data == InitialData::settled;
  if (data == InitialData::maxwellian || data == InitialData::off_equilibrium)
    problem.gradient = {};
  if (data == InitialData::off_equilibrium) problem.disequilibrium = disequilibrium;
  return problem;
}

Settings settings_of(const Setup& setup) {
  const auto& [name, problem, model, grid, t_end, cfl] = setup;
  Settings settings{
      {"problem", name},
      {"domain", std::vector{problem.x_min, problem.x_max}},
      {"boundary", name_of(problem.boundary, boundary_names)},
      {"prepared", problem.gradient && problem.disequilibrium == 0 && !problem.distribution},
      {"model", model_names[model.nu == 0 ? 0 : 1]},
      {"velocity_dimensions", model.velocity_dimensions},
      {"nu", model.nu},
      {"nv", grid.nv},
      {"v_max", grid.v_max},
      {"space", name_of(grid.space, space_names)},
      {"equilibrium", name_of(grid.equilibrium, equilibrium_names)},
      {"reduced", grid.reduced},
      {"kernel", name_of(grid.kernel, kernel_names)},
      {"t_end", t_end},
      {"cfl", cfl}};
  if (has_walls(problem)) {
    settings.insert(settings.end(), {{"boundary.left", name_of(problem.left.kind, side_names)},
                                     {"boundary.right", name_of(problem.right.kind, side_names)}});
  }
  if (has_centred_nodes(problem)) settings.emplace_back("centred", true);
  if (problem.settled) settings.emplace_back("settled", true);
  if (problem.disequilibrium != 0) settings.emplace_back("disturbance", problem.disequilibrium);
  return settings;
}

double time_step(const Setup& setup) {
  require(std::isfinite(setup.cfl) && setup.cfl > 0, "cfl = {} is not positive", setup.cfl);
  return setup.cfl * SpaceGrid(setup.problem, setup.grid.nx).dx / setup.grid.v_max;
}

Setup with_eps(Setup setup, double eps) {
  setup.model.eps = eps;
  if (setup.model.eps_profile) {
    setup.model.eps_profile = [eps, profile = setup.model.eps_profile](double x) {
      return eps * profile(x);
    };
  }
  return setup;
}

Job kinetic_job(const KineticRun& given, const RunObserver& observer) {
  KineticRun run = given;
  const Setup& setup = run.setup;
  if (run.times.empty()) run.times = {setup.t_end};
  require(std::isfinite(setup.t_end) && setup.t_end > 0, "t_end = {} is not positive", setup.t_end);
  const System system(run.scheme, setup.model, setup.problem, setup.grid);
  const double cells = static_cast<double>(setup.grid.nx) * system.velocities.size();
  const double bytes = run_bytes(run.scheme, setup.model, setup.problem, setup.grid) +
                       (run.keeps_f || run.keeps_history ? 32 * cells : 0);
  require(bytes <= max_run_bytes,
          "nx = {} with nv = {} is above the limit on memory when f itself is compared",
          setup.grid.nx, setup.grid.nv);
  const double stages = static_cast<double>(step_count(run.times.back(), run.dt)) *
                        (work_per_step(run.scheme).evaluations + 0.5);
  const bool tuned = runs_tuned(run.scheme, setup.model, setup.problem, setup.grid);
  require(!run.keeps_history || step_count(run.times.back(), run.dt) <= 1'000'000,
          "a history takes a million steps at most");
  const std::string more = (run.keeps_history ? " history" : "") +
                           (run.steady > 0 ? fmt::format(" steady {}", run.steady) : "");
  return {
      fmt::format("kinetic {}; {}; dt {} times {} f {}{}", key_of(run.scheme), key_of(setup),
                  run.dt, run.times, run.keeps_f, more),
      stages * (tuned ? 0.7 * cells + 130.0 * setup.grid.nx : 15 * cells),
      [run, observer](const JobContext& context) { return run_kinetic(run, context, observer); },
      bytes, true,
      // The first release computed the term anew, with round-off that grows as 1/ε.
      reuses_last_collision(run.scheme.pair) ? Release::second : Release::first};
}

Job navier_stokes_job(const Setup& setup, const std::vector<double>& times) {
  const double nx = setup.grid.nx;
  return {fmt::format("navier-stokes {}; cfl {} times {}", key_of(setup), setup.cfl, times),
          2e3 * nx * nx * (1 + setup.model.eps * nx) * times.back() / setup.cfl,
          [=](const JobContext&) {
            NavierStokes solver(setup.model, setup.problem, setup.grid.nx, setup.grid.space);
            return recorded([&](Record& record) {
              for (std::size_t k = 0; k < times.size(); ++k) {
                solver.advance_to(times[k], setup.cfl);
                add_moments(record, solver.moments(), k);
              }
            });
          }};
}

Job boltzmann_job(const Setup& setup, double B, double dt, const std::vector<double>& times) {
  return {fmt::format("boltzmann {}; B {} dt {} times {}", key_of(setup), B, dt, times),
          150.0 * setup.grid.nx * setup.grid.nv * setup.grid.nv * times.back() / dt,
          [=](const JobContext& context) {
            return recorded([&](Record& record) {
              const auto outputs = solve_boltzmann(
                  {setup.problem, setup.grid, setup.model, B, dt, context.report}, times);
              for (std::size_t k = 0; k < outputs.size(); ++k) add_moments(record, outputs[k], k);
            });
          }};
}

std::string instability(const Record& record, Quantity quantity) {
  if (!record.fields.contains("growth")) return record.failure;
  // The mode is out of equilibrium, and reaches ρ, u and T only through their fluxes.
  const bool conserved =
      quantity == Quantity::rho || quantity == Quantity::u || quantity == Quantity::T;
  const double growth = record.fields.at("growth")[0];
  if (growth <= (conserved ? 20 : 5)) return "";
  return fmt::format("the distance from equilibrium grew {}-fold while the time doubled",
                     brief(growth, 2));
}

Moments moments_of(const Record& record, std::size_t output) {
  if (const std::string why = instability(record); !why.empty())
    throw std::runtime_error("a run is unstable: " + why);
  return recorded_moments(record, output);
}

Moments recorded_moments(const Record& record, std::size_t output) {
  Moments moments;
  for (const auto& [name, member] : moment_fields) {
    const auto found = record.fields.find(fmt::format("{}/{}", name, output));
    if (found != record.fields.end()) moments.*member = found->second;
  }
  return moments;
}

std::vector<double> output_times(const Record& record, std::vector<double> wanted) {
  while (!wanted.empty() && !record.fields.contains(fmt::format("x/{}", wanted.size() - 1)))
    wanted.pop_back();
  if (record.fields.contains("steady")) wanted.back() = record.fields.at("steady")[0];
  return wanted;
}

}  // namespace imexlab::detail
