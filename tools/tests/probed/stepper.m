% As stepper.c.
p = imexlab_probe();
t = p.t0; h = p.h; y = p.initial();
slope = p.f(t, y) + p.g(t, y);
second = p.dfdt(t, y) + p.dgdt(t, y) + (p.jacobian(t, y) + p.g_jacobian(t, y)) * slope;
stage = p.solve(t + h/2, h/2, y + h/2 * p.f(t, y));
p.print(y + h * (p.f(t + h/2, stage) + p.g(t + h/2, stage)));
p.print_embedded(y + h * slope + h^2/2 * second);
p.print_dense(t + 0.3*h, p.exact(t + 0.3*h));
