# As stepper.c.
include("imexlab_probe.jl")
t, h, y = IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H, imexlab_probe_initial()
slope = imexlab_probe_f(t, y) + imexlab_probe_g(t, y)
J = imexlab_probe_jacobian(t, y) + imexlab_probe_g_jacobian(t, y)
second = imexlab_probe_dfdt(t, y) + imexlab_probe_dgdt(t, y) + J * slope
stage = imexlab_probe_solve(t + h / 2, h / 2, y + h / 2 * imexlab_probe_f(t, y))
imexlab_probe_print(y + h * (imexlab_probe_f(t + h / 2, stage) + imexlab_probe_g(t + h / 2, stage)))
imexlab_probe_print_embedded(y + h * slope + h^2 / 2 * second)
imexlab_probe_print_dense(t + 0.3h, imexlab_probe_exact(t + 0.3h))
