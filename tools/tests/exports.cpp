// The exports in the systems that they are for.
#include <fmt/format.h>

#include "imexlab/check.hpp"
#include "imexlab/detail/text.hpp"
#include "shell.hpp"

using namespace imexlab;
using namespace imexlab::test;

namespace {

constexpr const char* unsolved_stage = R"({
  "explicit": {"A": [[0,0,0],["1/2",0,0],[0,1,0]], "b": ["1/4","1/2","1/4"]},
  "implicit": {"A": [[0,0,0],[0,"1/2",0],[0,1,0]], "b": ["1/4","1/2","1/4"]}})";

constexpr const char* full_matrix = R"({
  "explicit": {"A": [[0,0],[1,0]], "b": [0.5,0.5]},
  "implicit": {"A": [[0.5,-0.5],[0.5,0.5]], "b": [0.5,0.5]}})";

}  // namespace

BOOST_AUTO_TEST_SUITE(exports_suite)

BOOST_AUTO_TEST_CASE(what_a_target_cannot_run_is_refused) {
  const Shell shell;
  shell.write("unsolved.json", unsolved_stage);
  shell.write("full.json", full_matrix);
  for (const auto& [arguments, cause] : {std::pair{"unsolved.json --to petsc", "a[3,3] is zero"},
                                         {"full.json --to petsc", "above the diagonal"},
                                         {"full.json --to sundials", "above the diagonal"},
                                         {"gauss-2 --to sundials", "above the diagonal"},
                                         {"rk4 --to latex --digits 0", "--digits"}}) {
    const Outcome outcome = shell(std::string("imexlab convert ") + arguments);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty()), arguments);
    BOOST_TEST(has(outcome.err, cause));
  }
  shell.ok("imexlab convert unsolved.json --to sundials");
}

BOOST_AUTO_TEST_CASE(what_an_export_loses_is_said) {
  const Shell shell;
  const Outcome gsa3 = shell("imexlab convert gsa3 --to petsc");
  for (const char* part : {"too short for double precision", "fixed steps", "no interpolant"})
    BOOST_TEST(has(gsa3.err, part));
  const Outcome ark = shell("imexlab convert KenCarp4 --to sundials");
  BOOST_TEST((!has(ark.err, "too short") && !has(ark.err, "fixed steps")));
  BOOST_TEST(has(shell("imexlab convert KenCarp4 --to julia --digits 8").err, "too short"));
  BOOST_TEST(has(shell.ok("imexlab convert ars-443 --to petsc"), "Register(\"imexlab_ars443\""));
  BOOST_TEST(has(shell.ok("imexlab convert ars-222 --to petsc"), "Register(\"ars222\""));
  BOOST_TEST(has(shell.ok("imexlab convert ars-222 --to latex --digits 6"), "& 0.292893 &"));
}

BOOST_AUTO_TEST_CASE(latex_of_every_scheme_fits_the_page) {
  if (Shell()("command -v pdflatex").status != 0) return;
  const Shell shell;
  std::string body;
  for (const auto* schemes : {&catalogue(), &single_methods()}) {
    for (const Tableau& scheme : *schemes)
      body += write_tableau(scheme, TableauFormat::latex) + "\n";
  }
  for (const char* size : {"10pt", "12pt"}) {
    shell.write(
        "all.tex",
        fmt::format("\\documentclass[{}]{{article}}\\begin{{document}}\n{}\\end{{document}}\n",
                    size, body));
    BOOST_TEST(shell.ok("pdflatex -halt-on-error all.tex >log && { grep Overfull log || true; }") ==
               "");
  }
}

// PETSc is large, so it is not among the packages that the scripts install.
BOOST_AUTO_TEST_CASE(petsc_takes_the_steps_that_the_tableau_defines) {
  if (Shell()("pkg-config --exists petsc").status != 0) return;
  const Shell shell;
  std::string source;
  std::string calls;
  for (int k = 0; k < std::ssize(catalogue()); ++k) {
    const Tableau& scheme = catalogue()[k];
    if (detail::contains(refusal([&] { return write_tableau(scheme, TableauFormat::petsc); }),
                         "cannot run"))
      continue;
    const std::string text = write_tableau(scheme, TableauFormat::petsc);
    const std::size_t name = text.find("Register(\"") + 9;
    // y′ = −0.3y − 2y, one step of size 1.
    const Butcher& ex = *scheme.explicit_part;
    const Butcher& im = *scheme.implicit_part;
    std::vector<double> y;
    double result = 1;
    for (int i = 0; i < scheme.stages(); ++i) {
      double sum = 1;
      for (int j = 0; j < i; ++j)
        sum -= (0.3 * ex.A[i][j].value.value() + 2 * im.A[i][j].value.value()) * y[j];
      y.push_back(sum / (1 + 2 * im.A[i][i].value.value()));
      result -= (0.3 * ex.b[i].value.value() + 2 * im.b[i].value.value()) * y[i];
    }
    source += fmt::format("#define imexlab_register r{}\n{}#undef imexlab_register\n", k, text);
    calls += fmt::format("  PetscCall(r{}());\n  PetscCall(step({}, {}));\n", k,
                         text.substr(name, text.find(',', name) - name), result);
  }
  shell.write("steps.c", source + R"c(
static PetscErrorCode slow(TS ts, PetscReal t, Vec y, Vec f, void* c) { return VecAXPBY(f, -0.3, 0, y); }
static PetscErrorCode stiff(TS ts, PetscReal t, Vec y, Vec d, Vec f, void* c) { return VecWAXPY(f, 2, y, d); }
static PetscErrorCode slope(TS ts, PetscReal t, Vec y, Vec d, PetscReal shift, Mat J, Mat P, void* c) {
  PetscCall(MatZeroEntries(P));
  return MatShift(P, shift + 2);
}
static PetscErrorCode step(const char* type, double expected) {
  TS ts; TSAdapt adapt; Vec y; Mat J; PetscScalar got;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 1, &y)); PetscCall(VecSet(y, 1));
  PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, 1, 1, NULL, &J));
  PetscCall(MatAssemblyBegin(J, MAT_FINAL_ASSEMBLY)); PetscCall(MatAssemblyEnd(J, MAT_FINAL_ASSEMBLY));
  PetscCall(TSCreate(PETSC_COMM_SELF, &ts)); PetscCall(TSSetType(ts, TSARKIMEX));
  PetscCall(TSARKIMEXSetType(ts, type)); PetscCall(TSSetRHSFunction(ts, NULL, slow, NULL));
  PetscCall(TSSetIFunction(ts, NULL, stiff, NULL)); PetscCall(TSSetIJacobian(ts, J, J, slope, NULL));
  PetscCall(TSGetAdapt(ts, &adapt)); PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSSetTimeStep(ts, 1)); PetscCall(TSSetMaxSteps(ts, 1));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  PetscCall(TSSolve(ts, y)); PetscCall(VecSum(y, &got));
  printf("%s\n", fabs(got - expected) < 1e-12 ? "right" : type);
  return 0;
}
int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
)c" + calls + "  return PetscFinalize();\n}\n");
  BOOST_TEST(shell.ok("mpicc steps.c $(pkg-config --cflags --libs petsc) -lm && ./a.out >steps && "
                      "sort -u steps") == "right\n");
}

BOOST_AUTO_TEST_CASE(julia_gets_rationals_that_cannot_overflow) {
  const Shell shell;
  BOOST_TEST(has(shell.ok("imexlab convert ark548l2sa --to julia | tee ark.jl"),
                 "A_explicit = Rational{BigInt}["));
  BOOST_TEST(has(shell.ok("imexlab check ark.jl"), "order 5"));
  BOOST_TEST(has(shell.ok("imexlab convert rk4 --to julia"), "A = ["));
}

BOOST_AUTO_TEST_SUITE_END()
