// Steps the ES-BGK solver and reads its moments.
#include <cmath>
#include <cstdio>
#include <imexlab/convergence.hpp>
#include <imexlab/solver.hpp>
#include <numeric>

int main() {
  imexlab::Solver solver(imexlab::coefficients(imexlab::load_tableau("ars-443")),
                         {.velocity_dimensions = 2, .nu = -0.5, .eps = 1e-3},
                         imexlab::acoustic_problem(), {.nx = 64});
  for (int n = 0; n < 100; ++n) solver.step(solver.time_step(0.9));

  const imexlab::Moments m = solver.moments();
  const double mean_density = std::accumulate(m.rho.begin(), m.rho.end(), 0.0) / 64;
  std::printf("t = %g: at x = %g, rho = %.6f, u = %.6f, T = %.6f\n", solver.time(), m.x[0],
              m.rho[0], m.u[0], m.T[0]);
  return std::abs(mean_density - 1) < 1e-10 ? 0 : 1;  // mass is conserved
}
