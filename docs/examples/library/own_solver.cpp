// A Richardson study across ε on one's own solver: IMEX Euler on the relaxation problem
// u′ = −v, v′ = u + (sin u − v)/ε of Pareschi and Russo.
#include <cmath>
#include <imexlab/report.hpp>
#include <iostream>

std::vector<double> solve(double eps, int steps) {
  const double dt = 1.0 / steps;
  double u = 1.5;
  double v = std::sin(u);
  for (int n = 0; n < steps; ++n) {
    const double v_star = v + dt * u;
    u -= dt * v;
    v = (eps * v_star + dt * std::sin(u)) / (eps + dt);
  }
  return {u, v};
}

int main() {
  const imexlab::ConvergenceResult result =
      imexlab::converge({.name = "IMEX Euler", .solve = solve, .levels = {100, 200, 400, 800}});
  const imexlab::Report report(result);
  std::cout << report.render(imexlab::ReportFormat::text);
  report.write("report");
  return result.shortfalls(0.9).empty() ? 0 : 1;
}
