// One step of Odeint: `odeint dopri5` or `odeint rosenbrock4`.
#include <boost/numeric/odeint/stepper/rosenbrock4.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/util/ublas_wrapper.hpp>
#include <string>

#include "imexlab_probe.h"

int main(int, char** words) {
  using State = boost::numeric::ublas::vector<double>;
  const auto f = [](const State& y, State& dy, double t) { imexlab_probe_f(t, &y[0], &dy[0]); };
  const auto derivatives = [](const State& y, boost::numeric::ublas::matrix<double>& J, double t, State& dfdt) {
    imexlab_probe_jacobian(t, &y[0], &J(0, 0));
    imexlab_probe_dfdt(t, &y[0], &dfdt[0]);
  };
  State y(IMEXLAB_PROBE_N), error(IMEXLAB_PROBE_N);
  imexlab_probe_initial(&y[0]);
  if (words[1] == std::string("dopri5")) {
    boost::numeric::odeint::runge_kutta_dopri5<State, double, State, double, boost::numeric::odeint::range_algebra>().do_step(f, y, IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H, error);
  } else {
    boost::numeric::odeint::rosenbrock4<double>().do_step(std::pair(f, derivatives), y, IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H, error);
  }
  imexlab_probe_print(&y[0]);
  imexlab_probe_print_error(&error[0]);
}
