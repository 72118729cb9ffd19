/* One step of ARKODE: `sundials erk TABLE`, `sundials dirk TABLE` or `sundials ark IMPLICIT EXPLICIT`. */
#include "imexlab_probe.h"

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

enum { n = IMEXLAB_PROBE_N };

#ifndef PAIR
#define imexlab_probe_g imexlab_probe_f
#define imexlab_probe_g_jacobian imexlab_probe_jacobian
#endif

static int f(double t, N_Vector y, N_Vector dy, void *data) {
  imexlab_probe_f(t, N_VGetArrayPointer(y), N_VGetArrayPointer(dy));
  return 0;
}

static int g(double t, N_Vector y, N_Vector dy, void *data) {
  imexlab_probe_g(t, N_VGetArrayPointer(y), N_VGetArrayPointer(dy));
  return 0;
}

static int jacobian(double t, N_Vector y, N_Vector dy, SUNMatrix J, void *data, N_Vector a, N_Vector b, N_Vector c) {
  static double rows[n * n];
  imexlab_probe_g_jacobian(t, N_VGetArrayPointer(y), rows);
  for (int k = 0; k < n * n; ++k) SM_ELEMENT_D(J, k / n, k % n) = rows[k];
  return 0;
}

int main(int count, char **words) {
  const double t0 = IMEXLAB_PROBE_T0, h = IMEXLAB_PROBE_H;
  double t = t0;
  SUNContext context;
  SUNContext_Create(NULL, &context);
  N_Vector y = N_VNew_Serial(n, context);
  imexlab_probe_initial(N_VGetArrayPointer(y));
  int status = 0;
  if (strcmp(words[1], "erk") == 0) {
    void *solver = ERKStepCreate(f, t0, y, context);
    ERKStepSetTableName(solver, words[2]);
    ERKStepSetFixedStep(solver, h);
    status = ERKStepEvolve(solver, t0 + h, y, &t, ARK_ONE_STEP);
  } else {
    void *solver = ARKStepCreate(count > 3 ? f : NULL, g, t0, y, context);
    SUNMatrix J = SUNDenseMatrix(n, n, context);
    ARKodeButcherTable table = ARKodeButcherTable_LoadDIRKByName(words[2]);
    ARKStepSetTables(solver, table->q, table->p, table, count > 3 ? ARKodeButcherTable_LoadERKByName(words[3]) : NULL);
    ARKStepSetLinearSolver(solver, SUNLinSol_Dense(y, J, context), J);
    ARKStepSetJacFn(solver, jacobian);
    ARKStepSStolerances(solver, 1e-12, 1e-30);
    ARKStepSetMaxNonlinIters(solver, 20);
    ARKStepSetFixedStep(solver, h);
    status = ARKStepEvolve(solver, t0 + h, y, &t, ARK_ONE_STEP);
  }
  imexlab_probe_print(N_VGetArrayPointer(y));
  return status < 0;
}
