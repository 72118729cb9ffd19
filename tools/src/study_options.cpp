#include <cmath>
#include <filesystem>

#include "common.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

template <class T>
void override_with(T& setting, const std::optional<T>& given) {
  if (given) setting = *given;
}

/// A case file brings its model, grids and time, and for `converge` its ε. A study on its grid in
/// x keeps the CFL number of the case.
void read_case(const std::string& path, KineticStudy& study, bool keeps_eps) {
  study.setup = load_case(path).setup;
  const Setup& setup = study.setup;
  if (!keeps_eps) study.eps = {setup.model.eps};
  const double dx = (setup.problem.x_max - setup.problem.x_min) / setup.grid.nx;
  const double steps = std::ceil(setup.t_end * setup.grid.v_max / (setup.cfl * dx));
  const int first =
      static_cast<int>(std::min(study.refinement == Refinement::time ? steps : setup.grid.nx, 1e8));
  study.levels = {first, 2 * first, 4 * first};
}

void read_problem(const Arguments& arguments, KineticStudy& study) {
  if (!arguments.has("problem")) return;
  const std::string& given = arguments.options.at("problem");
  const std::string name = fold(given);
  std::error_code error;
  if (!std::filesystem::is_regular_file(given, error) &&
      (name == "contact" || name == "acoustic")) {
    study.setup.problem_name = name;
    study.setup.problem = name == "contact" ? contact_problem() : acoustic_problem();
    return;
  }
  require(given == "-" || std::filesystem::exists(given, error),
          "--problem: {} is not contact, acoustic or a case file", quote(given));
  read_case(given, study, arguments.command == "compare");
}

void read_model(const Arguments& arguments, Setup& setup) {
  Model& model = setup.model;
  const bool was_es_bgk = model.nu != 0;
  const bool es_bgk = arguments.choice("model", model_names, was_es_bgk);
  if (es_bgk && !was_es_bgk)
    model.velocity_dimensions =
        std::max(model.velocity_dimensions, es_bgk_model().velocity_dimensions);
  if (es_bgk != was_es_bgk) model.nu = es_bgk ? es_bgk_model().nu : 0;
  override_with(model.nu, arguments.number("nu"));
  require(model.nu < 1,
          "--nu: {} is not below 1, so the viscosity p/((1 − ν)τ) would not be positive", model.nu);
  require(es_bgk || model.nu == 0, "--nu needs --model es-bgk; BGK has ν = 0");
  override_with(model.velocity_dimensions, arguments.integer("dv"));
  setup.grid.reduced =
      setup.grid.reduced || arguments.has("reduced") || model.velocity_dimensions == 3;
  if (arguments.has("unprepared")) setup.problem.gradient = {};
}

void read_levels(const Arguments& arguments, KineticStudy& study) {
  const auto nx = arguments.integers("nx");
  if (study.refinement == Refinement::both) {
    require(!arguments.has("steps"), "--steps needs --refine time");
    return override_with(study.levels, nx);
  }
  require(!arguments.has("cfl"), "--cfl has no effect when Δt alone is refined; give --steps");
  require(!nx || nx->size() == 1, "--nx takes one value when Δt alone is refined");
  if (nx) study.setup.grid.nx = nx->front();
  override_with(study.levels, arguments.integers("steps"));
}

}  // namespace

Option kernel_option() {
  return {"kernel", "KERNEL", "The fast code path, or its plain twin", kernel_names};
}

Kernel read_kernel(const Arguments& arguments) {
  return arguments.choice("kernel", kernel_names, Kernel::tuned);
}

Options study_options() {
  return {{"model", "MODEL", "The collision model", model_names},
          {"problem", "FILE", "contact, acoustic, or a case file"},
          {"eps", "LIST", "Knudsen numbers, such as 1,1e-2"},
          {"nx", "LIST", "Nodes in x, each twice the one before; one value if time is refined"},
          {"steps", "LIST", "Time steps, each twice the one before, if time is refined"},
          {"nv", "N", "Velocities on each axis"},
          {"v-max", "V", "The largest velocity (default 10)"},
          {"t-end", "T", "The final time (default 0.25)"},
          {"nu", "V", "The parameter of ES-BGK (default -1/2)"},
          {"dv", "N", "Velocity dimensions (default 1 for bgk, 2 for es-bgk)"},
          {"reduced", "", "Use the reduced form with two distributions"},
          {"unprepared", "", "Start from the Maxwellian, without the Chapman-Enskog term"},
          {"space", "SPACE", "The derivative in x", space_names},
          {"equilibrium", "KIND", "The Gaussian on the velocity grid", equilibrium_names},
          {"quantity", "NAME", "What is compared", quantity_names},
          {"norm", "NORM", "The norm of the error", norm_names},
          kernel_option(),
          {"require-order", "P", "Exit 1 if a cell is unstable or has a lower order"}};
}

KineticStudy read_study(const Arguments& arguments, KineticStudy study) {
  Setup& setup = study.setup;
  if (arguments.choice("refine", refinement_names, study.refinement) != study.refinement) {
    const KineticStudy in_time = comparison_study();
    study.refinement = in_time.refinement;
    study.levels = in_time.levels;
    setup.grid.nx = in_time.setup.grid.nx;
  }
  read_problem(arguments, study);
  read_model(arguments, setup);
  read_levels(arguments, study);
  const Space space = arguments.choice("space", space_names, setup.grid.space);
  if (space != setup.grid.space) setup.cfl = std::min(setup.cfl, default_cfl(space));
  setup.grid.space = space;
  setup.grid.equilibrium =
      arguments.choice("equilibrium", equilibrium_names, setup.grid.equilibrium);
  setup.grid.kernel = read_kernel(arguments);
  override_with(setup.grid.nv, arguments.integer("nv"));
  override_with(setup.grid.v_max, arguments.number("v-max"));
  override_with(setup.t_end, arguments.number("t-end"));
  override_with(setup.cfl, arguments.number("cfl"));
  override_with(study.eps, arguments.numbers("eps"));
  require(setup.t_end > 0, "--t-end: {} is not positive", setup.t_end);
  require(setup.grid.v_max > 0, "--v-max: {} is not positive", setup.grid.v_max);
  study.quantity = arguments.choice("quantity", quantity_names, study.quantity);
  study.norm = arguments.choice("norm", norm_names, study.norm);
  return study;
}

std::optional<double> required_order(const Arguments& arguments, const KineticStudy& study) {
  require(!arguments.has("require-order") || study.levels.size() >= 3,
          "--require-order: an order needs at least three levels");
  return arguments.number("require-order");
}

}  // namespace imexlab::tools
