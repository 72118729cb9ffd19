#include "study/kinetic/runs.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/boltzmann.hpp"
#include "imexlab/detail/collision.hpp"
#include "imexlab/detail/navier_stokes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/store.hpp"

namespace imexlab::detail {
namespace {

constexpr std::array<std::pair<const char*, std::vector<double> Moments::*>, 6> moment_fields{
    {{"x", &Moments::x},
     {"rho", &Moments::rho},
     {"u", &Moments::u},
     {"T", &Moments::T},
     {"stress", &Moments::stress},
     {"heat-flux", &Moments::heat_flux}}};

void add_moments(Record& record, const Moments& moments, std::size_t output) {
  for (const auto& [name, member] : moment_fields)
    record.fields[fmt::format("{}/{}", name, output)] = moments.*member;
}

/// Functions cannot be compared, so the key has their values wherever the run starts from them, and
/// τ over the states that it may meet.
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
  return fmt::format(
      "problem {} {} on [{}, {}] {} +{}; d {} nu {}; nx {} nv {} v_max {} {} {} reduced {} {}{}",
      name, digest(samples), problem.x_min, problem.x_max,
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

Record run_kinetic(const KineticRun& run, const JobContext& context) {
  Record record;
  try {
    Solver solver(run.scheme.pair, run.scheme.multistep, run.setup.model, run.setup.problem,
                  run.setup.grid, context.threads);
    GrowthWatch watch(solver, run.times.back());
    for (std::size_t k = 0; k < run.times.size(); ++k) {
      solver.advance_to(run.times[k], run.dt, [&] {
        watch.observe();
        context.report(solver.time() / run.times.back());
      });
      add_moments(record, solver.moments(), k);
    }
    if (run.keeps_f) record.fields["f/0"] = solver.distribution();
    record.fields["growth"] = {watch.growth};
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

Job kinetic_job(const KineticRun& given) {
  KineticRun run = given;
  const Setup& setup = run.setup;
  if (run.times.empty()) run.times = {setup.t_end};
  require(std::isfinite(setup.t_end) && setup.t_end > 0, "t_end = {} is not positive", setup.t_end);
  const System system(run.scheme, setup.model, setup.problem, setup.grid);
  const double cells = static_cast<double>(setup.grid.nx) * system.velocities.size();
  const double bytes =
      run_bytes(run.scheme, setup.model, setup.grid) + (run.keeps_f ? 32 * cells : 0);
  require(bytes <= max_run_bytes,
          "nx = {} with nv = {} is above the limit on memory when f itself is compared",
          setup.grid.nx, setup.grid.nv);
  const double stages = static_cast<double>(step_count(run.times.back(), run.dt)) *
                        (work_per_step(run.scheme).evaluations + 0.5);
  const bool tuned = setup.grid.kernel == Kernel::tuned && !run.scheme.is_multistep();
  return {fmt::format("kinetic {}; {}; dt {} times {} f {}", key_of(run.scheme), key_of(setup),
                      run.dt, run.times, run.keeps_f),
          stages * (tuned ? 0.7 * cells + 130.0 * setup.grid.nx : 15 * cells),
          [run](const JobContext& context) { return run_kinetic(run, context); }, bytes, true,
          // The first release computed the term anew, with round-off that grows as 1/ε.
          reuses_last_collision(run.scheme.pair) ? Release::second : Release::first};
}

Job navier_stokes_job(const Setup& setup, const std::vector<double>& times) {
  const double nx = setup.grid.nx;
  return {fmt::format("navier-stokes {}; cfl {} times {}", key_of(setup), setup.cfl, times),
          2e3 * nx * nx * (1 + setup.model.eps * nx) * times.back() / setup.cfl,
          [=](const JobContext&) {
            NavierStokes solver(setup.model, setup.problem, setup.grid.nx, setup.grid.space);
            Record record;
            for (std::size_t k = 0; k < times.size(); ++k) {
              solver.advance_to(times[k], setup.cfl);
              add_moments(record, solver.moments(), k);
            }
            return record;
          }};
}

Job boltzmann_job(const Setup& setup, double B, const std::vector<double>& times) {
  const double dt = time_step(setup);
  return {fmt::format("boltzmann {}; B {} dt {} times {}", key_of(setup), B, dt, times),
          150.0 * setup.grid.nx * setup.grid.nv * setup.grid.nv * times.back() / dt,
          [=](const JobContext& context) {
            const auto outputs = solve_boltzmann(
                {setup.problem, setup.grid, setup.model.eps, B, dt, context.report}, times);
            Record record;
            for (std::size_t k = 0; k < outputs.size(); ++k) add_moments(record, outputs[k], k);
            return record;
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
  Moments moments;
  for (const auto& [name, member] : moment_fields)
    moments.*member = record.fields.at(fmt::format("{}/{}", name, output));
  return moments;
}

}  // namespace imexlab::detail
