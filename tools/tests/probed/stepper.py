"""As stepper.c, on lists, so that it runs without NumPy."""

import imexlab_probe as p

t, h, y = p.IMEXLAB_PROBE_T0, p.IMEXLAB_PROBE_H, p.imexlab_probe_initial()


def plus(x, factor, z):
    return [a + factor * b for a, b in zip(x, z, strict=True)]


slope = plus(p.imexlab_probe_f(t, y), 1, p.imexlab_probe_g(t, y))
second = plus(p.imexlab_probe_dfdt(t, y), 1, p.imexlab_probe_dgdt(t, y))
for jacobian in (p.imexlab_probe_jacobian(t, y), p.imexlab_probe_g_jacobian(t, y)):
    second = plus(second, 1, [sum(map(float.__mul__, row, slope)) for row in jacobian])
stage = p.imexlab_probe_solve(t + h / 2, h / 2, plus(y, h / 2, p.imexlab_probe_f(t, y)))
middle = plus(p.imexlab_probe_f(t + h / 2, stage), 1, p.imexlab_probe_g(t + h / 2, stage))
p.imexlab_probe_print(plus(y, h, middle))
p.imexlab_probe_print_embedded(plus(plus(y, h, slope), h * h / 2, second))
p.imexlab_probe_print_dense(t + 0.3 * h, p.imexlab_probe_exact(t + 0.3 * h))
