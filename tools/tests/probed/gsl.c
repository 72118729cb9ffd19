/* One step of GSL: `gsl rkf45`, `gsl rkck` or `gsl rk8pd`. */
#include <gsl/gsl_odeiv2.h>
#include <string.h>

#include "imexlab_probe.h"

static int f(double t, const double *y, double *dy, void *data) {
  imexlab_probe_f(t, y, dy);
  return 0;
}

int main(int count, char **words) {
  const gsl_odeiv2_step_type *types[] = {gsl_odeiv2_step_rkf45, gsl_odeiv2_step_rkck, gsl_odeiv2_step_rk8pd};
  const gsl_odeiv2_system system = {f, NULL, IMEXLAB_PROBE_N, NULL};
  double y[IMEXLAB_PROBE_N], error[IMEXLAB_PROBE_N];
  imexlab_probe_initial(y);
  for (int k = 0; k < 3; ++k) {
    if (strcmp(types[k]->name, words[1]) != 0) continue;
    gsl_odeiv2_step *step = gsl_odeiv2_step_alloc(types[k], IMEXLAB_PROBE_N);
    gsl_odeiv2_step_apply(step, IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H, y, error, NULL, NULL, &system);
  }
  printf("step 1 of 1, t = 1.625");
  imexlab_probe_print(y);
  imexlab_probe_print_error(error);
}
