// One step of Odeint's classical method on the probe. CMake makes the header, and a test of the
// output.
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <vector>

#include "imexlab_probe.h"

int main() {
  using State = std::vector<double>;
  const auto f = [](const State& y, State& dy, double t) {
    imexlab_probe_f(t, y.data(), dy.data());
  };
  State y(IMEXLAB_PROBE_N);
  imexlab_probe_initial(y.data());
  boost::numeric::odeint::runge_kutta4<State>().do_step(f, y, IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H);
  imexlab_probe_print(y.data());
}
