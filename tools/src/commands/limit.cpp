#include "common.hpp"
#include "imexlab/detail/reproduce.hpp"

namespace imexlab::tools {

Command limit_command() {
  return {
      "limit",
      "Measure one kinetic step against its Euler and Navier-Stokes limit schemes",
      scheme_operands(true),
      scheme_options() + output_options(),
      {"limit ars-443 bhr-553-star"},
      [](const Arguments& arguments) {
        const std::vector<Tableau> schemes = load_schemes(arguments);
        const Output output(arguments);
        return output.deliver(detail::findings_report("limit", detail::measure_theorems(schemes)));
      }};
}

}  // namespace imexlab::tools
