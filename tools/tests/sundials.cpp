#include <arkode/arkode_erkstep.h>
#include <fmt/format.h>
#include <nvector/nvector_serial.h>

#include "arkstep.hpp"
#include "imexlab/check.hpp"
#include "imexlab/convergence.hpp"
#include "imexlab/identify.hpp"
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

/// One fixed step of ERKStep with one of its own tables.
std::vector<double> erk_step(ARKODE_ERKTableID table, Term f, double t, std::vector<double> y,
                             double h) {
  const ARKRhsFn term = [](double time, N_Vector at, N_Vector slope, void* data) {
    const double* first = N_VGetArrayPointer(at);
    const auto values = (*static_cast<Term*>(data))(time, {first, first + N_VGetLength(at)});
    std::copy(values.begin(), values.end(), N_VGetArrayPointer(slope));
    return 0;
  };
  SUNContext context = nullptr;
  SUNContext_Create(nullptr, &context);
  N_Vector state = N_VMake_Serial(std::ssize(y), y.data(), context);
  void* memory = ERKStepCreate(term, t, state, context);
  ERKStepSetUserData(memory, &f);
  ERKStepSetTableNum(memory, table);
  ERKStepSetFixedStep(memory, h);
  BOOST_TEST(ERKStepEvolve(memory, t + h, state, &t, ARK_ONE_STEP) == ARK_SUCCESS);
  ERKStepFree(&memory);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return y;
}

BOOST_AUTO_TEST_CASE(identify_finds_the_table_that_erkstep_runs) {
  for (int number = ARKODE_MIN_ERK_NUM; number <= ARKODE_MAX_ERK_NUM; ++number) {
    const auto id = static_cast<ARKODE_ERKTableID>(number);
    const std::unique_ptr<ARKodeButcherTableMem, void (*)(ARKodeButcherTable)> table(
        ARKodeButcherTable_LoadERK(id), ARKodeButcherTable_Free);
    const Tableau found = identify([id](const Term& f, double t, const std::vector<double>& y,
                                        double h) { return erk_step(id, f, t, y, h); });
    const CheckResult result = check(found);
    BOOST_TEST(result.order.value == table->q, "table " << number);
    BOOST_TEST(result.passed(), "table " << number << ": " << result.explain());
    // It also evaluates f at the new solution.
    BOOST_TEST_REQUIRE(found.stages() >= table->stages);
    for (int i = 0; i < table->stages; ++i) {
      BOOST_TEST(std::abs(found.explicit_part->b[i].value.value() - table->b[i]) < 1e-14);
      for (int j = 0; j < i; ++j)
        BOOST_TEST(std::abs(found.explicit_part->A[i][j].value.value() - table->A[i][j]) < 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_embeddings_of_the_designed_pairs_steer_arkstep) {
  const Shell shell;
  // Kaps's problem, whose solution is (e⁻²ᵗ, e⁻ᵗ) for every ε.
  const std::string program = R"c(
#include <arkode/arkode_arkstep.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#define U(k) NV_Ith_S(y, k)
static int slow(double t, N_Vector y, N_Vector f, void* eps) {
  NV_Ith_S(f, 0) = -2 * U(0); NV_Ith_S(f, 1) = U(0) - U(1) - U(1) * U(1);
  return 0;
}
static int stiff(double t, N_Vector y, N_Vector f, void* eps) {
  NV_Ith_S(f, 0) = (U(1) * U(1) - U(0)) / *(double*)eps; NV_Ith_S(f, 1) = 0;
  return 0;
}
int main(void) {
  SUNContext context; SUNContext_Create(0, &context);
  for (double eps = 1; eps > 1e-7; eps /= 1000) for (double tol = 1e-5; tol > 1e-9; tol /= 1000) {
    N_Vector y = N_VNew_Serial(2, context); N_VConst(1, y);
    void* ark = ARKStepCreate(slow, stiff, 0, y, context);
    ARKodeButcherTable e = imexlab_explicit_table(), i = imexlab_implicit_table();
    ARKStepSetTables(ark, i->q, i->p, i, e); ARKStepSStolerances(ark, tol, tol);
    SUNMatrix J = SUNDenseMatrix(2, 2, context);
    ARKStepSetLinearSolver(ark, SUNLinSol_Dense(y, J, context), J);
    ARKStepSetUserData(ark, &eps); ARKStepSetStopTime(ark, 1); ARKStepSetMaxNumSteps(ark, 5000);
    ARKStepSetDeduceImplicitRhs(ark, 1);
    double t; const int status = ARKStepEvolve(ark, 1, y, &t, ARK_NORMAL);
    const double error = fabs(U(0) - exp(-2)) + fabs(U(1) - exp(-1));
    if (status < 0 || !(error < 10 * tol)) printf("eps %g, tolerance %g: %g\n", eps, tol, error);
  }
})c";
  for (const char* id : {"ua3", "ua4"}) {
    shell.write("kaps.c", write_tableau(load_tableau(id), TableauFormat::sundials) + program);
    BOOST_TEST(shell.ok("cc kaps.c -lsundials_arkode -lsundials_nvecserial -lm && ./a.out") == "");
  }
}

BOOST_AUTO_TEST_SUITE_END()
