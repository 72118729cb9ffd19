#include "imexlab/polish.hpp"

#include "common.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::tools {
namespace {

ExitStatus run_polish(const Arguments& arguments) {
  using detail::brief;
  const Tableau scheme = load_schemes(arguments)[0];
  try {
    const PolishResult result =
        polish(scheme, arguments.integer("digits").value_or(20), read_claim(arguments));
    print(write_tableau(result.tableau, TableauFormat::json));
    if (result.distance == 0) {
      say("the conditions already hold, so nothing moved");
      return done;
    }
    say(fmt::format("the entries moved by at most {}; the largest residual went from {} to {}",
                    brief(result.distance, 2), brief(result.residual_before, 2),
                    brief(result.residual_after, 2)));
    say(result.changes.empty() ? "no property changed"
                               : "changed: " + detail::join(result.changes, "; "));
    return done;
  } catch (const NoNearbyScheme& refusal) {
    say(fmt::format("{}: {}", scheme.id, refusal.what()));
    return verdict_failed;
  }
}

}  // namespace

Command polish_command() {
  return {"polish",
          "The nearest tableau that meets its order conditions to many digits",
          scheme_operands(false),
          Options{{"digits", "N", "How many digits, up to 100 (default 20)"}} + claim_options() +
              scheme_options(),
          {"polish imex-ii-gsa3 --digits 40 > gsa3.json",
           "polish four-places.txt --order 3 --tol 1e-3"},
          run_polish};
}

}  // namespace imexlab::tools
