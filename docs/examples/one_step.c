#include "imexlab_probe.h"
int main(void) { /* the midpoint rule, with a wrong stage time */
  double t = IMEXLAB_PROBE_T0, h = IMEXLAB_PROBE_H, y[IMEXLAB_PROBE_N], k[IMEXLAB_PROBE_N];
  imexlab_probe_initial(y);
  imexlab_probe_f(t, y, k);
  for (int i = 0; i < IMEXLAB_PROBE_N; ++i) k[i] = y[i] + h / 2 * k[i];
  imexlab_probe_f(t + h, k, k);
  for (int i = 0; i < IMEXLAB_PROBE_N; ++i) y[i] += h * k[i];
  imexlab_probe_print(y);
}
