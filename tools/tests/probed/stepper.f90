! As stepper.c.
program stepper
  use imexlab_probe
  implicit none
  integer, parameter :: n = imexlab_probe_n
  double precision :: t = imexlab_probe_t0, h = imexlab_probe_h
  double precision :: y(n), f(n), g(n), stage(n), Jf(n, n), Jg(n, n), ft(n), gt(n)
  call imexlab_probe_initial(y)
  call imexlab_probe_f(t, y, f)
  call imexlab_probe_g(t, y, g)
  call imexlab_probe_jacobian(t, y, Jf)
  call imexlab_probe_g_jacobian(t, y, Jg)
  call imexlab_probe_dfdt(t, y, ft)
  call imexlab_probe_dgdt(t, y, gt)
  call imexlab_probe_print_embedded(y + h*(f + g) + h**2/2*(ft + gt + matmul(Jf + Jg, f + g)))
  call imexlab_probe_solve(t + h/2, h/2, y + h/2*f, stage)
  call imexlab_probe_f(t + h/2, stage, f)
  call imexlab_probe_g(t + h/2, stage, g)
  call imexlab_probe_print(y + h*(f + g))
  call imexlab_probe_exact(t + 0.3d0*h, y)
  call imexlab_probe_print_dense(t + 0.3d0*h, y)
end program
