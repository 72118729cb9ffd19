#include "common.hpp"
#include "imexlab/detail/files.hpp"
#include "mpi_world.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

/// Commas separate the names, unless they stand in brackets, as in ARS(4,4,3), or in a file's name.
std::vector<std::string> names_in(const std::string& list, const Arguments& arguments) {
  std::error_code error;
  if (std::filesystem::exists(list, error) || arguments.schemes.contains(list)) return {list};
  std::vector<std::string> names(1);
  int depth = 0;
  for (const char c : list) {
    depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (c == ',' && depth == 0) {
      names.emplace_back();
    } else {
      names.back() += c;
    }
  }
  for (std::string& name : names) name = std::string(trim(name));
  return names;
}

/// As in a study, --eps gives factors if the case's ε varies with x.
void read_eps(Case& problem, const std::vector<double>& eps) {
  const bool varies = static_cast<bool>(problem.setup.model.eps_profile);
  for (const double value : eps) require(value >= 0, "--eps: {} is negative", value);
  problem.eps = eps;
  const auto written =
      std::ranges::find(problem.formulas, "eps_formula", &Settings::value_type::first);
  if (varies) {
    problem.warnings.emplace_back("ε varies with x here, so --eps is a factor on that profile");
    if (eps.size() == 1)
      written->second = fmt::format("{}*({})", eps[0], std::get<std::string>(written->second));
    return;
  }
  if (written != problem.formulas.end()) problem.formulas.erase(written);
  if (eps.size() == 1) problem.formulas.emplace_back("eps_formula", fmt::format("{}", eps[0]));
}

Case with_options(Case problem, const Arguments& arguments) {
  Setup& setup = problem.setup;
  problem.nx = arguments.integers("nx").value_or(problem.nx);
  if (const auto eps = arguments.numbers("eps")) read_eps(problem, *eps);
  if (arguments.has("data")) {
    const InitialData data = arguments.choice("data", data_names, InitialData::prepared);
    setup.problem = at_place("--data", [&] { return with_data(setup.problem, data); });
  }
  require(!arguments.has("dt") || !arguments.has("cfl"), "--dt and --cfl exclude each other");
  if (arguments.has("dt") || arguments.has("cfl")) problem.dt = arguments.number("dt");
  require(problem.dt.value_or(1) > 0, "--dt: {} is not positive", problem.dt.value_or(1));
  setup.cfl = arguments.number("cfl").value_or(setup.cfl);
  if (arguments.has("reference")) {
    problem.references.clear();
    for (const std::string& name : names_in(arguments.options.at("reference"), arguments)) {
      if (fold(name) == "none") continue;
      problem.references.push_back(static_cast<Reference>(
          at_place("--reference", [&] { return choose(name, reference_names); })));
    }
  }
  if (const auto range = arguments.numbers("zoom")) {
    require(range->size() == 2, "--zoom takes two numbers, such as 0.6,0.9");
    problem.zoom = {range->front(), range->back()};
  }
  problem.history = problem.history || arguments.has("history");
  validate_lists(problem);
  return problem;
}

/// The files of a single run are written as it reaches each output time.
Findings single_run(const Case& problem, const Tableau& scheme, const Arguments& arguments,
                    const Output& output) {
  if (arguments.cluster.size > 1 || launched_ranks() > 1)
    warn("ranks cannot share a single run, so the first computes it; use --threads");
  if (arguments.cluster.rank > 0) return {};
  Progress progress("solve");
  return solve(problem, scheme, {read_threads(arguments), std::ref(progress)},
               [&](const Snapshot& snapshot) {
                 if (output.folder().empty()) return;
                 write_file(output.folder() / fmt::format("moments-t{}.csv", snapshot.time),
                            moments_csv(snapshot));
                 if (arguments.has("write-f"))
                   write_file(output.folder() / fmt::format("f-t{}.csv", snapshot.time),
                              distribution_csv(snapshot));
               });
}

ExitStatus run_solve(const Arguments& arguments) {
  const std::string& path = arguments.operands[0];
  require(path != "-" || arguments.cluster.size == 1,
          "standard input reaches one rank only; give a file");
  const Case problem = with_options(
      arguments.texts.contains(path) ? load_case(path, arguments.texts.at(path)) : load_case(path),
      arguments);
  for (const std::string& warning : problem.warnings) warn(warning);
  require(arguments.has("out") || !arguments.has("write-f"), "--write-f needs --out");
  std::vector<Tableau> schemes;
  const bool given = arguments.has("scheme");
  for (const std::string& name :
       given ? names_in(arguments.options.at("scheme"), arguments) : problem.schemes) {
    schemes.push_back(given ? load_scheme(arguments, name) : at_place(path + ": scheme", [&] {
      return load_scheme(arguments, name);
    }));
    at_place(path, [&] { validate_case(problem, schemes.back()); });
  }
  const bool single =
      schemes.size() * problem.eps.size() * problem.nx.size() == 1 && problem.references.empty();
  require(single || !arguments.has("write-f"), "--write-f takes a single run, with no reference");
  const Output output(arguments);
  const auto several_runs = [&] {
    Computation computation(arguments, output);
    return at_place(path, [&] { return overlay(problem, schemes, computation.executor); });
  };
  const Findings findings =
      single ? single_run(problem, schemes[0], arguments, output) : several_runs();
  if (arguments.cluster.rank > 0) return done;
  if (output.folder().empty()) say("add --out DIR to keep the moments as CSV, and their figure");
  for (const Dataset& dataset : findings.datasets) {
    if (dataset.is_for_csv() && !output.folder().empty())
      write_file(output.folder() / (dataset.key + "-table.csv"), dataset_csv(dataset));
  }
  return output.deliver(findings_report("solve", findings), findings.failure.empty()
                                                                ? std::vector<std::string>{}
                                                                : std::vector{findings.failure});
}

}  // namespace

Command solve_command() {
  return {
      "solve",
      "Run a kinetic problem, and compare schemes and references on it",
      {"CASE", "A case file, - for standard input, or one of " + join(case_names(), ", ")},
      Options{
          {"scheme", "LIST", "In place of the case's schemes", {}, true},
          {"eps", "LIST", "In place of the case's Knudsen numbers, or factors on its profile"},
          {"nx", "LIST", "In place of the case's nodes in x"},
          {"reference",
           "LIST",
           "What to compare with: none, or some of " + join(reference_names, ", "),
           {},
           true},
          {"zoom", "FROM,TO", "Also draw the profiles in this range of x"},
          {"history", "",
           "Record the distance from equilibrium, the minimum of f and the entropy at each step"},
          {"dt", "DT", "In place of the case's time step"},
          {"cfl", "C", "The same, as Δt·v_max/Δx"},
          {"data", "KIND", "The initial data", data_names},
          {"write-f", "", "With --out, also write the distribution at each output time"}} +
          scheme_options() + thread_options() + output_options(),
      {"solve sod.json --out sod", "solve two-bumps.json --nx 200 --history --write-f --out bumps",
       "solve sod.json --scheme ars-443,ua3 --eps 1e-2,1e-4 --reference euler,navier-stokes --zoom "
       "0.6,0.9 --out sod",
       "solve couette --eps 0.1"},
      run_solve,
      true};
}

}  // namespace imexlab::tools
