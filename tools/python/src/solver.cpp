// The kinetic solver. Its settings are those of a case file, and arrays may replace its formulas.
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cmath>

#include "bindings.hpp"
#include "imexlab/detail/kinetic.hpp"
#include "imexlab/detail/system.hpp"

namespace imexlab::python {
namespace {

using InputArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using OutputArray = nb::ndarray<nb::numpy, double, nb::ndim<1>>;

OutputArray to_array(std::vector<double> values) {
  auto* kept = new std::vector<double>(std::move(values));
  const nb::capsule owner(kept,
                          [](void* p) noexcept { delete static_cast<std::vector<double>*>(p); });
  return {kept->data(), {kept->size()}, owner};
}

/// The index of the node nearest to x, on an even grid of `count` nodes.
struct NearestNode {
  double first;
  double spacing;
  int count;

  std::size_t operator()(double x) const {
    return std::clamp<long>(std::lround((x - first) / spacing), 0, count - 1);
  }
};

class KineticCase {
 public:
  explicit KineticCase(const std::string& json) {
    const detail::Case given = detail::parse_case(json);
    setup_ = given.setup;
    warnings_ = given.warnings;
  }

  [[nodiscard]] OutputArray x() const {
    const NearestNode node = node_in_x();
    std::vector<double> nodes(node.count);
    for (int i = 0; i < node.count; ++i) nodes[i] = node.first + i * node.spacing;
    return to_array(std::move(nodes));
  }

  [[nodiscard]] std::vector<double> v() const {
    return detail::VelocityGrid(setup_.model.velocity_dimensions, setup_.grid).v;
  }

  /// The shape of the distribution f at one point x.
  [[nodiscard]] std::vector<int> velocity_shape() const {
    const int nv = setup_.grid.nv;
    if (setup_.grid.reduced) return {detail::is_sheared(setup_.problem) ? 3 : 2, nv};
    return std::vector<int>(setup_.model.velocity_dimensions, nv);
  }

  /// `key` is rho, u, T, eps or f. The caller has seen to the shape.
  void set(const std::string& key, const InputArray& array) {
    const auto values =
        std::make_shared<const std::vector<double>>(array.data(), array.data() + array.size());
    const auto at = [values, node = node_in_x()](double x) { return values->at(node(x)); };
    if (key == "eps") {
      setup_.model.eps_profile = at;
    } else if (key == "f") {
      set_distribution(values);
    } else {
      const auto field = key == "rho" ? &State::rho : (key == "u" ? &State::u : &State::T);
      setup_.problem.initial = [others = setup_.problem.initial, field, at](double x) {
        State state = others(x);
        state.*field = at(x);
        return state;
      };
    }
  }

  [[nodiscard]] std::vector<std::string> warnings(const Tableau& scheme) const {
    std::vector<std::string> all = warnings_;
    for (const auto& more :
         {detail::velocity_warnings(setup_), detail::CheckedScheme(scheme).warnings()})
      all.insert(all.end(), more.begin(), more.end());
    return all;
  }

  [[nodiscard]] Solver start(const Tableau& scheme, const tools::Arguments& arguments) const {
    const detail::Integrator steps = detail::CheckedScheme(scheme).imex();
    return {steps.pair,     steps.multistep, setup_.model,
            setup_.problem, setup_.grid,     tools::read_threads(arguments)};
  }

  [[nodiscard]] double cfl() const { return setup_.cfl; }

 private:
  [[nodiscard]] NearestNode node_in_x() const {
    const detail::SpaceGrid space(setup_.problem, setup_.grid.nx);
    return {space.x_min, space.dx, space.n};
  }

  void set_distribution(const std::shared_ptr<const std::vector<double>>& f) {
    detail::require(!setup_.grid.reduced, "initial: the reduced form takes f as a formula only");
    const Discretisation& grid = setup_.grid;
    const NearestNode along{-grid.v_max, 2 * grid.v_max / (grid.nv - 1), grid.nv};
    NearestNode across = along;
    if (setup_.model.velocity_dimensions == 1) across.count = 1;
    setup_.problem.distribution = [f, node = node_in_x(), along, across](double x, double v1,
                                                                         double v2, double) {
      return f->at((node(x) * across.count + across(v2)) * along.count + along(v1));
    };
  }

  Setup setup_;
  std::vector<std::string> warnings_;
};

/// What `show` throws, such as KeyboardInterrupt, ends the run between two steps.
void advance(Solver& solver, double t, double dt,
             const std::function<void(double, const std::string&)>& show) {
  tools::Transcript transcript{.progress = show};
  const tools::Recording recording(transcript);
  tools::Progress progress("solve");
  const double start = solver.time();
  solver.advance_to(t, dt, [&] { progress((solver.time() - start) / (t - start)); });
}

}  // namespace

void bind_solver(nb::module_& module) {
  const nb::exception<BlowUp> blow_up(module, "BlowUp", PyExc_ArithmeticError);

  nb::class_<KineticCase>(module, "Case")
      .def(nb::init<const std::string&>())
      .def("x", &KineticCase::x)
      .def("v", &KineticCase::v)
      .def("velocity_shape", &KineticCase::velocity_shape)
      .def("cfl", &KineticCase::cfl)
      .def("set", &KineticCase::set)
      .def("warnings", &KineticCase::warnings, WithoutGil())
      .def("start", &KineticCase::start, WithoutGil());

  nb::class_<Solver>(module, "Solver")
      .def(
          "copy", [](const Solver& solver) { return Solver(solver); }, WithoutGil())
      .def("time", &Solver::time)
      .def("time_step", &Solver::time_step)
      .def("step", &Solver::step, WithoutGil())
      .def("advance", &advance, WithoutGil())
      .def("distance_to_equilibrium", &Solver::distance_to_equilibrium, WithoutGil())
      .def("shear",
           [](const Solver& solver) {
             const Moments m = solver.moments();
             return std::vector{to_array(m.u2), to_array(m.shear_stress)};
           })
      .def("end_fluxes",
           [](const Solver& solver) {
             std::vector<std::vector<double>> ends;
             for (const EndFluxes& end : solver.end_fluxes())
               ends.push_back({end.mass_flux, end.pressure, end.shear_stress, end.heat_flux});
             return ends;
           })
      .def("distribution", [](const Solver& solver) { return to_array(solver.distribution()); })
      .def("moments", [](const Solver& solver) {
        const Moments m = solver.moments();
        return std::vector{to_array(m.x), to_array(m.rho),    to_array(m.u),
                           to_array(m.T), to_array(m.stress), to_array(m.heat_flux)};
      });
}

}  // namespace imexlab::python
