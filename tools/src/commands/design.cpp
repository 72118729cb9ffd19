#include "imexlab/detail/design.hpp"

#include <algorithm>

#include "common.hpp"
#include "imexlab/detail/files.hpp"
#include "imexlab/detail/wording.hpp"
#include "output.hpp"

namespace imexlab::tools {
namespace {

const std::vector<std::string> designed_types{"I", "II", "ARS"};
const std::vector<std::string> diagonal_kinds{"one", "several"};
const std::vector<std::string> kept_kinds{"nothing", "zeros", "exact"};

/// Those that decide the result.
const Options request_options{
    {"order", "P", "The classical order"},
    {"stages", "S", "The number of stages, an explicit first one included"},
    {"uniform-order", "Q", "The order for all ε, from data with no initial layer (default 1)"},
    {"any-data-order", "Q", "The order for all ε from any data, through an initial layer: 1 to 3"},
    {"varying-rate", "", "That order also where the collision rate varies"},
    {"equal-weights", "", "The same weights in both parts"},
    {"type", "TYPE", "The type (default II)", designed_types},
    {"gsa", "", "Globally stiffly accurate"},
    {"l-stable", "", "L-stable"},
    {"a-stable", "", "A-stable"},
    {"diagonal", "KIND", "How many values the diagonal may have (default one)", diagonal_kinds},
    {"limit-order", "Q", "The order of one step in the Navier–Stokes limit"},
    {"weight-condition", "", "Boscarino and Cho's type II condition on the weights"},
    {"imaginary-limit", "Y", "The least imaginary limit over all stiff z ≤ 0"},
    {"disc-radius", "R",
     "Of the disc |z + R| <= R of explicit z that is stable for all stiff z (default 0.5)"},
    {"monotonic", "R1,R2", "A point that the region of absolute monotonicity must hold"},
    {"nodes", "FROM,TO", "The range of the nodes (default 0,1)"},
    {"max-entry", "M", "The largest size of an entry (default 4)"},
    {"embedding", "", "Add embedded weights of one order less"},
    {"start", "SCHEME", "Begin at this pair, whose shape gives the defaults"},
    {"keep", "WHAT", "What stays of --start: its zeros, or all its exact entries", kept_kinds},
    {"pattern", "SCHEME", "The same as --start SCHEME --keep exact"},
    {"seed", "N", "The seed of the random starts (default 1)"},
    {"starts", "N", "How many starts (default 24, or 32 from order 4 on)"},
    set_option(),
    {"name", "TEXT", "The name of the result"}};

detail::design::DesignRequest read_design_request(const Arguments& arguments) {
  using detail::require;
  require(!arguments.has("start") || !arguments.has("pattern"),
          "--start and --pattern exclude each other");
  require(!arguments.has("keep") || arguments.has("start"), "--keep needs --start");
  require(!arguments.has("set") || arguments.has("start") || arguments.has("pattern"),
          "--set needs --start or --pattern");
  detail::design::DesignRequest r;
  for (const char* option : {"start", "pattern"}) {
    if (!arguments.has(option)) continue;
    const Tableau start = load_scheme(arguments, arguments.options.at(option));
    r = detail::at_place(std::string("--") + option,
                         [&] { return detail::design::request_like(start); });
  }
  require(r.start || (arguments.has("order") && arguments.has("stages")),
          "--order and --stages are required");
  r.keep = arguments.choice("keep", kept_kinds,
                            arguments.has("pattern")
                                ? detail::design::DesignRequest::Keep::zeros_and_exact_entries
                                : detail::design::DesignRequest::Keep::nothing);
  r.order = arguments.integer("order").value_or(r.order);
  r.stages = arguments.integer("stages").value_or(r.stages);
  require(!arguments.has("varying-rate") || arguments.has("any-data-order"),
          "--varying-rate needs --any-data-order");
  r.any_data_order = arguments.integer("any-data-order").value_or(r.any_data_order);
  r.varying_rate = arguments.has("varying-rate");
  r.equal_weights = arguments.has("equal-weights");
  r.uniform_order = arguments.integer("uniform-order").value_or(r.any_data_order);
  r.type = arguments.choice("type", designed_types, r.type);
  r.globally_stiffly_accurate = r.globally_stiffly_accurate || arguments.has("gsa");
  r.l_stable = arguments.has("l-stable");
  r.a_stable = arguments.has("a-stable");
  r.one_diagonal = arguments.choice("diagonal", diagonal_kinds, r.one_diagonal ? 0 : 1) == 0;
  r.limit_order = arguments.integer("limit-order").value_or(0);
  r.weight_condition = arguments.has("weight-condition");
  r.imaginary_limit = arguments.number("imaginary-limit").value_or(0);
  r.disc_radius = arguments.number("disc-radius").value_or(r.disc_radius);
  if (const auto nodes = arguments.numbers("nodes")) {
    require(nodes->size() == 2, "--nodes takes two numbers, such as 0,1");
    r.nodes = {nodes->front(), nodes->back()};
  }
  r.largest_entry = arguments.number("max-entry").value_or(r.largest_entry);
  r.monotonic = read_monotonic(arguments);
  r.embedding = arguments.has("embedding");
  r.seed = arguments.integer("seed").value_or(r.seed);
  r.starts = arguments.integer("starts").value_or(0);
  require(r.starts > 0 || !arguments.has("starts"), "--starts: at least one is needed");
  return r;
}

/// As a shell would take it, without the options that do not affect the result.
std::string design_command_line(const Arguments& arguments) {
  std::string line = "imexlab design";
  for (const Option& option : request_options) {
    if (!arguments.has(option.name)) continue;
    line += " --" + option.name;
    if (option.value.empty()) continue;
    const std::string& value = arguments.options.at(option.name);
    const bool plain = !value.empty() && std::ranges::all_of(value, [](char c) {
      return detail::is_word(c) || detail::contains("-./,", std::string_view(&c, 1));
    });
    line += plain ? " " + value : " '" + detail::replace_all(value, "'", "'\\''") + "'";
  }
  return line;
}

ExitStatus run_design(const Arguments& arguments) {
  const detail::design::DesignRequest request = read_design_request(arguments);
  const Output output(arguments);
  Computation computation(arguments, output);
  detail::design::DesignResult result =
      detail::design::design(request, computation.executor, [&](double constant) {
        computation.progress.set_note("best " + detail::brief(constant, 3));
      });
  computation.progress.set_note("");
  if (!result.found) {
    say(
        fmt::format("no pair was found in {} starts. The nearest left unmet: {}. More stages or "
                    "starts may help.",
                    result.starts, detail::join(result.unmet, "; ")));
    return verdict_failed;
  }
  Tableau& pair = result.found->tableau;
  pair.source = design_command_line(arguments);
  if (arguments.has("name")) pair.name = arguments.options.at("name");
  const std::string file = write_tableau(pair, TableauFormat::json);
  const bool writes = arguments.cluster.rank == 0 && !output.folder().empty();
  if (writes) {
    detail::write_file(output.folder() / "design.json", file);
    Report(*result.found).write(output.folder());
  }
  if (arguments.cluster.rank == 0) print(file);
  say(fmt::format("{} of {} starts converged; the least error constant is {}. {}", result.converged,
                  result.starts, detail::brief(result.error_constant, 3),
                  detail::headline(*result.found).text));
  if (output.folder().empty()) return done;
  std::vector<Tableau> schemes = detail::design::rivals_of(*result.found);
  schemes.insert(schemes.begin(), pair);
  const Report comparison = detail::compare_report(
      detail::compare::compare(schemes, detail::compare::comparison_study(), computation.executor));
  if (writes) comparison.write(output.folder());
  return done;
}

}  // namespace

Command design_command() {
  const Option out{"out", "DIR",
                   "Also write the pair, its check and a comparison there, and resume from it"};
  return {
      "design",
      "Search for a new pair with a small uniform error constant",
      {},
      request_options + Options{out} + thread_options(),
      {"design --order 3 --uniform-order 3 --stages 6 --gsa --l-stable > mine.json",
       "design --order 4 --uniform-order 4 --stages 11 --gsa --l-stable --embedding --out found",
       "design --start ars-443 --keep zeros --l-stable"},
      run_design,
      true};
}

}  // namespace imexlab::tools
