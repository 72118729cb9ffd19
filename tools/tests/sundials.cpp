#include <fmt/core.h>

#include "arkstep.hpp"
#include "imexlab/check.hpp"
#include "imexlab/convergence.hpp"
#include "shell.hpp"

using namespace imexlab;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(sundials_suite)

BOOST_AUTO_TEST_CASE(arkstep_computes_the_same_solution) {
  for (const char* id : {"ars-443", "si-imex-443", "ark436l2sa"}) {
    const ImexCoefficients scheme = coefficients(load_tableau(id));
    const Model model{.velocity_dimensions = 2, .nu = -0.5, .eps = 1e-2};
    Solver ours(scheme, model, acoustic_problem(), {.nx = 40});
    bench::ArkStepSolver theirs(scheme, model, acoustic_problem(), {.nx = 40});
    for (int n = 0; n < 20; ++n) {
      ours.step(0.004);
      theirs.step(0.004);
    }
    const Moments a = ours.moments();
    const Moments b = theirs.moments();
    for (int i = 0; i < 40; ++i)
      BOOST_TEST(std::abs(a.rho[i] - b.rho[i]) + std::abs(a.heat_flux[i] - b.heat_flux[i]) < 1e-12,
                 id);
  }
}

BOOST_AUTO_TEST_CASE(sundials_finds_our_order_in_the_generated_tables) {
  const Shell shell;
  std::string source;
  std::string calls;
  std::string expected;
  int count = 0;
  for (const Tableau& scheme : catalogue()) {
    const CheckResult result = check(scheme);
    if (result.order.max_residual >= 1e-9) continue;
    source += fmt::format(
        "#define imexlab_explicit_table e{0}\n#define imexlab_implicit_table i{0}\n{1}"
        "#undef imexlab_explicit_table\n#undef imexlab_implicit_table\n",
        ++count, write_tableau(scheme, TableauFormat::sundials));
    calls += fmt::format("  show(\"{1}\", e{0}(), i{0}());\n", count, scheme.id);
    expected += fmt::format("{} {} {} {}\n", scheme.id, result.order.value,
                            result.parts[0].order.value, result.parts[1].order.value);
  }
  shell.write("tables.c", source + R"c(
static void show(const char* id, ARKodeButcherTable e, ARKodeButcherTable i) {
  int pair, first, second, embedded;
  ARKodeButcherTable_CheckARKOrder(i, e, &pair, &embedded, NULL);
  ARKodeButcherTable_CheckOrder(e, &first, &embedded, NULL);
  ARKodeButcherTable_CheckOrder(i, &second, &embedded, NULL);
  printf("%s %d %d %d\n", id, pair, first, second);
}
int main(void) {
)c" + calls + "}\n");
  BOOST_TEST(
      shell.ok("cc -std=c99 -Wall -Wextra -Werror tables.c -lsundials_arkode -lm && ./a.out") ==
      expected);
}

BOOST_AUTO_TEST_SUITE_END()
