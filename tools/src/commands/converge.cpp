#include "common.hpp"

namespace imexlab::tools {
namespace {

ExitStatus run_converge(const Arguments& arguments) {
  const detail::Sweep sweep{load_schemes(arguments), read_study(arguments, {})};
  const auto order = required_order(arguments, sweep.study);
  const Output output(arguments);
  Computation computation(arguments, output);
  const ConvergenceResult result = detail::converge({sweep}, computation.executor)[0];
  return output.deliver(Report(result),
                        order ? result.shortfalls(*order) : std::vector<std::string>{});
}

}  // namespace

Command converge_command() {
  const Options own{
      {"refine", "WHAT", "Space and time together, or time alone", detail::refinement_names},
      {"cfl", "C", "The time step is C*dx/v_max (default 0.9, or 0.3 with fourier)"}};
  return {"converge",
          "Richardson errors and orders across the Knudsen number; by default the paper's Test 1",
          scheme_operands(true),
          own + study_options() + scheme_options() + thread_options() + baseline_options() +
              output_options(),
          {"converge ars-443 --eps 1,1e-4 --nx 40,80,160",
           "converge my-scheme.json --model es-bgk --require-order 2.8",
           "converge gsa3 --refine time --problem acoustic --space fourier --nv 44 --eps 1e-4"},
          run_converge};
}

}  // namespace imexlab::tools
