#include "common.hpp"

namespace imexlab::tools {

Command list_command() {
  return {"list",
          "The built-in schemes, a row each",
          {},
          output_options(),
          {"list", "list --format json"},
          [](const Arguments& arguments) {
            const Output output(arguments);
            std::vector<CheckResult> results;
            for (const Tableau& scheme : catalogue()) results.push_back(check(scheme));
            return output.deliver(detail::list_report(results));
          }};
}

}  // namespace imexlab::tools
