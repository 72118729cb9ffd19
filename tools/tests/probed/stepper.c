/* The midpoint pair ARS(1,2,2). The embedded solution is Taylor's, which has order 2 only if all
 * derivatives are right, and the dense output is the exact solution. The other steppers do the same. */
#include "imexlab_probe.h"

enum { n = IMEXLAB_PROBE_N };

int main(void) {
  const double t = IMEXLAB_PROBE_T0, h = IMEXLAB_PROBE_H;
  static double y[n], f[n], g[n], stage[n], Jf[n * n], Jg[n * n], ft[n], gt[n], taylor[n];
  imexlab_probe_initial(y);
  imexlab_probe_f(t, y, f);
  imexlab_probe_g(t, y, g);
  imexlab_probe_jacobian(t, y, Jf);
  imexlab_probe_g_jacobian(t, y, Jg);
  imexlab_probe_dfdt(t, y, ft);
  imexlab_probe_dgdt(t, y, gt);
  for (int i = 0; i < n; ++i) {
    double second = ft[i] + gt[i];
    for (int j = 0; j < n; ++j) second += (Jf[n * i + j] + Jg[n * i + j]) * (f[j] + g[j]);
    taylor[i] = y[i] + h * (f[i] + g[i]) + h * h / 2 * second;
    stage[i] = y[i] + h / 2 * f[i];
  }
  imexlab_probe_solve(t + h / 2, h / 2, stage, stage);
  imexlab_probe_f(t + h / 2, stage, f);
  imexlab_probe_g(t + h / 2, stage, g);
  for (int i = 0; i < n; ++i) y[i] += h * (f[i] + g[i]);
  imexlab_probe_print(y);
  imexlab_probe_print_embedded(taylor);
  imexlab_probe_exact(t + 0.3 * h, y);
  imexlab_probe_print_dense(t + 0.3 * h, y);
  return 0;
}
