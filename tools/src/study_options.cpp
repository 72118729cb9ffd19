#include "study_options.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/subjects.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

template <class T>
void override_with(T& setting, const std::optional<T>& given) {
  if (given) setting = *given;
}

Options kinetic_options() {
  return {{"model", "MODEL", "The collision model", model_names},
          {"nv", "N", "Velocities on each axis"},
          {"v-max", "V", "The largest velocity (default 10)"},
          {"nu", "V", "The parameter of ES-BGK (default -1/2)"},
          {"dv", "N", "Velocity dimensions (default 1 for bgk, 2 for es-bgk)"},
          {"reduced", "", "Use the reduced form with two distributions"},
          {"unprepared", "", "The same as --data maxwellian"},
          {"space", "SPACE", "The derivative in x", space_names},
          {"equilibrium", "KIND", "The Gaussian on the velocity grid", equilibrium_names},
          kernel_option()};
}

Options program_options() {
  return {{"command", "TEXT", "Your own program, which prints its solution for {eps} and {level}"},
          {"solutions", "PATH", "Solutions that you saved, such as out/u_{eps}_{level}.csv"},
          {"timeout", "S", "Seconds that one run of the command may take (default 600)"},
          {"round-off", "R",
           "The relative error below which your program shows no order (default 1e-14)"},
          {"cells", "", "Your values are cell averages, not values at nodes"},
          {"name", "TEXT", "What the report calls your program"}};
}

/// An option that would have no effect is refused. `more` is separated by spaces.
void refuse_options(const Arguments& arguments, const Options& options, std::string_view more,
                    const char* subject) {
  for (const auto& given : arguments.options) {
    const auto is_given = [&](const Option& option) { return option.name == given.first; };
    require(!is_one_of(given.first, more) && std::none_of(options.begin(), options.end(), is_given),
            "--{} does not apply to {}", given.first, subject);
  }
}

/// --levels stands for whichever option gives the levels.
std::optional<std::vector<int>> levels_or(const Arguments& arguments, const std::string& name) {
  require(!arguments.has("levels") || !arguments.has(name), "--levels and --{} exclude each other",
          name);
  return arguments.integers(arguments.has("levels") ? "levels" : name);
}

/// A case file brings its model, grids and time, and for `converge` its ε. A study on its grid in
/// x keeps the CFL number of the case.
void take_case(const Case& given, KineticStudy& study, bool keeps_eps) {
  study.setup = given.setup;
  const Setup& setup = study.setup;
  if (!keeps_eps) study.eps = given.eps;
  const double dx = (setup.problem.x_max - setup.problem.x_min) / setup.grid.nx;
  const double steps =
      std::ceil(setup.t_end * setup.grid.v_max / (setup.cfl * dx) * (given.dt ? 1 - 1e-12 : 1));
  const int first =
      static_cast<int>(std::min(study.refinement == Refinement::time ? steps : setup.grid.nx, 1e8));
  study.levels = {first, 2 * first, 4 * first};
}

/// What --problem names: a kinetic problem that is built in, a case, or an ODE.
using NamedProblem = std::variant<std::string, Case, OdeProblem>;

NamedProblem read_problem(const Arguments& arguments) {
  if (!arguments.has("problem")) return std::string();
  const std::string& given = arguments.options.at("problem");
  std::error_code error;
  if (!std::filesystem::is_regular_file(given, error)) {
    if (is_one_of(fold(given), "contact acoustic")) return fold(given);
    for (const std::string& name : ode_names()) {
      if (fold(name) == fold(given)) return built_in_ode(name);
    }
    for (const std::string& name : case_names()) {
      if (fold(name) == fold(given)) return built_in_case(name);
    }
  }
  const bool in_memory = arguments.texts.contains(given);
  require(given == "-" || in_memory || std::filesystem::exists(given, error),
          "--problem: {} is not a file, nor one of contact, acoustic, {}, {}", quote(given),
          join(case_names(), ", "), join(ode_names(), ", "));
  require(given != "-" || arguments.cluster.size == 1,
          "standard input reaches one rank only; give a file");
  const std::string place = given == "-" ? "standard input" : printable(given);
  const std::string contents =
      in_memory ? arguments.texts.at(given)
                : at_place(place, [&] { return read_file(given, max_file_bytes); });
  if (!at_place(place, [&] { return is_ode_file(contents); })) return load_case(given, contents);
  OdeProblem ode = at_place(place, [&] { return parse_ode(contents); });
  if (ode.name.empty())
    ode.name = given == "-" ? "ode" : std::filesystem::path(given).stem().string();
  return ode;
}

void read_model(const Arguments& arguments, Setup& setup) {
  Model& model = setup.model;
  const int dimensions = model.velocity_dimensions;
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
  require(!setup.problem.distribution || model.velocity_dimensions == dimensions,
          "the case gives f in {} velocity dimensions, which an option cannot change", dimensions);
  require(!arguments.has("unprepared") || !arguments.has("data"),
          "--unprepared and --data exclude each other");
  if (!arguments.has("unprepared") && !arguments.has("data")) return;
  const InitialData data = arguments.choice("data", data_names, InitialData::maxwellian);
  setup.problem = at_place("--data", [&] { return with_data(setup.problem, data); });
}

void read_levels(const Arguments& arguments, KineticStudy& study) {
  if (study.refinement == Refinement::both) {
    require(!arguments.has("steps"), "--steps needs --refine time");
    return override_with(study.levels, levels_or(arguments, "nx"));
  }
  const auto nx = arguments.integers("nx");
  require(!arguments.has("cfl"), "--cfl has no effect when Δt alone is refined; give --steps");
  require(!nx || nx->size() == 1, "--nx takes one value when Δt alone is refined");
  if (nx) study.setup.grid.nx = nx->front();
  override_with(study.levels, levels_or(arguments, "steps"));
}

KineticStudy read_kinetic(const Arguments& arguments, const NamedProblem& problem, bool comparing) {
  refuse_options(arguments, program_options(), "", "a kinetic problem");
  KineticStudy study = comparing ? compare::comparison_study() : KineticStudy();
  Setup& setup = study.setup;
  if (arguments.choice("refine", refinement_names, study.refinement) != study.refinement) {
    const KineticStudy in_time = compare::comparison_study();
    study.refinement = in_time.refinement;
    study.levels = in_time.levels;
    setup.grid.nx = in_time.setup.grid.nx;
  }
  if (const Case* given = std::get_if<Case>(&problem)) {
    take_case(*given, study, comparing);
  } else if (const std::string& name = std::get<std::string>(problem); !name.empty()) {
    setup.problem_name = name;
    setup.problem = name == "contact" ? contact_problem() : acoustic_problem();
  }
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

/// The options that any subject but the kinetic solver takes in the same way.
Study with_options(Study study, const Arguments& arguments) {
  override_with(study.eps, arguments.numbers("eps"));
  override_with(study.levels, levels_or(arguments, "steps"));
  study.norm = arguments.choice("norm", norm_names, study.norm);
  if (arguments.has("quantity")) study.quantity = arguments.options.at("quantity");
  return study;
}

Study read_ode(const Arguments& arguments, OdeProblem ode, bool comparing) {
  refuse_options(arguments, kinetic_options() + program_options(), ode.grid ? "cfl" : "cfl nx",
                 "this ODE");
  require(arguments.choice("refine", refinement_names, Refinement::time) == Refinement::time,
          "--refine: an ODE is refined in time alone");
  override_with(ode.t_end, arguments.number("t-end"));
  if (const auto nx = arguments.integers("nx")) {
    require(nx->size() == 1, "--nx takes one value here; --steps gives the levels");
    ode.grid->nodes = nx->front();
  }
  const InitialData data = arguments.choice("data", data_names, InitialData::prepared);
  require(
      data == InitialData::prepared || data == InitialData::settled,
      "--data: an ODE has only its own initial values, which are `prepared`, or these `settled`");
  ode.settled = data == InitialData::settled;
  override_with(ode.eps, arguments.numbers("eps"));
  Study study = ode_study(ode);
  if (comparing && study.subject->about.has_eps) {
    const auto [least, largest] = std::minmax_element(ode.eps.begin(), ode.eps.end());
    const auto between = ode.eps.empty() ? ode.eps : compare::eps_sweep(*largest, *least);
    study.eps = between.size() > 1 ? between : compare::eps_sweep();
  }
  study = with_options(study, arguments);
  std::vector<std::string> names{"state"};
  for (const OdeProblem::Variable& variable : ode.variables) names.push_back(variable.name);
  if (std::count(names.begin(), names.end(), study.quantity) == 0)
    study.quantity = names[at_place("--quantity", [&] { return choose(study.quantity, names); })];
  return study;
}

/// A run of a user's own solver may be long, so a comparison takes every other ε of the sweep.
std::vector<double> coarse_sweep() {
  const std::vector<double> sweep = compare::eps_sweep();
  std::vector<double> eps;
  for (std::size_t k = 0; k < sweep.size(); k += 2) eps.push_back(sweep[k]);
  return eps;
}

Study read_function(const Arguments& arguments, bool comparing) {
  refuse_options(arguments, kinetic_options(),
                 "problem refine cfl nx t-end data all command solutions timeout", "a function");
  UserFunction function = *arguments.function;
  if (arguments.has("name")) function.name = arguments.options.at("name");
  override_with(function.round_off, arguments.number("round-off"));
  function.centred = arguments.has("cells");
  Study study = function_study(function);
  if (comparing) study.eps = coarse_sweep();
  return with_options(std::move(study), arguments);
}

Study read_program(const Arguments& arguments, bool comparing) {
  const bool saved = arguments.has("solutions");
  refuse_options(arguments, kinetic_options(), "problem refine cfl nx t-end data all pick",
                 "your own program");
  if (saved) refuse_options(arguments, {}, "command timeout", "saved solutions");
  require(arguments.operands.empty(), "your own program brings its scheme, so none can be named");
  const std::string option = saved ? "solutions" : "command";
  UserProgram program{arguments.options.at(option), saved,
                      arguments.has("name") ? arguments.options.at("name") : option};
  override_with(program.timeout, arguments.number("timeout"));
  override_with(program.round_off, arguments.number("round-off"));
  program.centred = arguments.has("cells");
  if (const auto eps = arguments.numbers("eps")) {
    require(eps->size() == 1 || contains(program.text, "{eps}"),
            "--eps has several values, but there is no {{eps}} to replace");
    std::string list = arguments.options.at("eps");
    std::replace_if(
        list.begin(), list.end(), [](char c) { return contains(",;[]", {&c, 1}); }, ' ');
    for (const std::string_view typed : split(list, ' ')) program.spellings.emplace_back(typed);
  }
  Study study = at_place("--" + option, [&] { return program_study(program); });
  if (comparing && !saved && study.subject->about.has_eps) study.eps = coarse_sweep();
  return with_options(std::move(study), arguments);
}

}  // namespace

Option kernel_option() {
  return {"kernel", "KERNEL", "The tuned solver, or the plain one that it is tested against",
          kernel_names};
}

Kernel read_kernel(const Arguments& arguments) {
  return arguments.choice("kernel", kernel_names, Kernel::tuned);
}

Options study_options() {
  std::vector<std::string> problems = ode_names();
  const std::vector<std::string> cases = case_names();
  problems.insert(problems.begin(), cases.begin(), cases.end());
  problems.insert(problems.begin(), {"contact", "acoustic"});
  return Options{{"problem", "PROBLEM", "A case file, an ODE file, or one of", problems},
                 {"eps", "LIST", "The values of the Knudsen number or stiffness, such as 1,1e-2"},
                 {"nx", "LIST", "Nodes in x, such as 40,80,160; one value if time is refined"},
                 {"steps", "LIST", "Time steps, such as 10,20,40, if time is refined"},
                 {"levels", "LIST", "The levels of your program, all in one whole ratio"},
                 {"t-end", "T", "The final time (default 0.25, or the problem's own)"},
                 {"data", "KIND", "The initial data", data_names},
                 {"quantity", "NAME", "What is compared: a variable or column, state, or",
                  quantity_names},
                 {"norm", "NORM", "The norm of the error", norm_names}} +
         kinetic_options() + program_options() + scheme_options() + thread_options() +
         baseline_options() + output_options();
}

StudyRequest read_request(const Arguments& arguments, bool comparing) {
  StudyRequest request;
  require(!arguments.has("set") || !arguments.operands.empty(), "--set needs a SCHEME");
  if (arguments.function) {
    request.schemes = load_schemes(arguments);
    request.study = read_function(arguments, comparing);
  } else if (arguments.has("command") || arguments.has("solutions")) {
    request.study = read_program(arguments, comparing);
  } else {
    require(comparing || !arguments.operands.empty(),
            "SCHEME is required, unless --command or --solutions is given");
    request.schemes = arguments.operands.empty() ? catalogue() : load_schemes(arguments);
    const NamedProblem problem = read_problem(arguments);
    if (const auto* ode = std::get_if<OdeProblem>(&problem)) {
      for (const std::string& warning : ode->warnings) warn(warning);
      request.study = read_ode(arguments, *ode, comparing);
    } else {
      if (const Case* given = std::get_if<Case>(&problem)) request.warnings = given->warnings;
      for (const std::string& warning : request.warnings) warn(warning);
      request.kinetic = read_kinetic(arguments, problem, comparing);
      request.study = kinetic_study(*request.kinetic);
    }
  }
  request.required_order = arguments.number("require-order");
  require(!request.required_order || request.study.levels.size() >= 3,
          "--require-order: an order needs at least three levels");
  return request;
}

}  // namespace imexlab::tools
