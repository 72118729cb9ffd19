#include "imexlab/detail/navier_stokes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "imexlab/detail/collision.hpp"
#include "reconstruction.hpp"

namespace imexlab::detail {
namespace {

using Field = NavierStokes::Field;
constexpr std::size_t components = 3;

double at(const SpaceGrid& space, const Field& field, int i, std::size_t component) {
  return field[space.node(i) * components + component];
}

Field fourth_order_derivative(const SpaceGrid& space, const Field& field) {
  Field slope(field.size());
  for (int i = 0; i < space.n; ++i) {
    for (std::size_t c = 0; c < components; ++c) {
      const auto f = [&](int offset) { return at(space, field, i + offset, c); };
      slope[i * components + c] = (8 * (f(1) - f(-1)) - (f(2) - f(-2))) / (12 * space.dx);
    }
  }
  return slope;
}

State triple(const Field& field, std::size_t i) {
  return {field[i * components], field[i * components + 1], field[i * components + 2]};
}

Field primitive_field(const Moments& m) {
  Field field;
  for (std::size_t i = 0; i < m.x.size(); ++i)
    field.insert(field.end(), {m.rho[i], m.u[i], m.T[i]});
  return field;
}

double eps_at(const Model& model, double x) {
  return model.eps_profile ? model.eps_profile(x) : model.eps;
}

void set_fluxes(Moments& m, const Model& model, const Field& slope) {
  m.stress.clear();
  m.heat_flux.clear();
  for (std::size_t i = 0; i < m.x.size(); ++i) {
    const auto [stress, q] = stress_and_heat_flux(model, {m.rho[i], m.u[i], m.T[i]},
                                                  triple(slope, i), eps_at(model, m.x[i]));
    m.stress.push_back(stress);
    m.heat_flux.push_back(q);
  }
}

/// ε∂ₓS from the fluxes at the faces. It is of second order, but makes no new extremum at a jump.
Field compact_viscous_term(const SpaceGrid& space, const Model& model,
                           const std::vector<double>& eps, const Field& primitive) {
  Field term(primitive.size());
  std::array<double, 2> left{};
  for (int i = -1; i < space.n; ++i) {
    const State a = triple(primitive, space.node(i));
    const State b = triple(primitive, space.node(i + 1));
    const State mean{(a.rho + b.rho) / 2, (a.u + b.u) / 2, (a.T + b.T) / 2};
    const auto [stress, q] =
        stress_and_heat_flux(model, mean, {0, (b.u - a.u) / space.dx, (b.T - a.T) / space.dx},
                             (eps[space.node(i)] + eps[space.node(i + 1)]) / 2);
    const std::array right{stress, stress * mean.u + q};
    for (std::size_t c = 0; c < 2 && i >= 0; ++c)
      term[i * components + c + 1] = (left[c] - right[c]) / space.dx;
    left = right;
  }
  return term;
}

double fastest_wave(const State& s, int dimensions) {
  return std::abs(s.u) + std::sqrt((dimensions + 2.0) / dimensions * s.T);
}

}  // namespace

std::array<double, 2> stress_and_heat_flux(const Model& model, const State& state,
                                           const State& slope, double eps) {
  const double d = model.velocity_dimensions;
  const double p_over_tau = state.rho * state.T / collision_frequency(model, state.rho, state.T);
  return {-eps * p_over_tau / (1 - model.nu) * 2 * (1 - 1 / d) * slope.u,
          -eps * p_over_tau * (d + 2) / 2 * slope.T};
}

Moments with_navier_stokes_fluxes(Moments moments, const Model& model, const Problem& problem) {
  const SpaceGrid space(problem, static_cast<int>(moments.x.size()));
  set_fluxes(moments, model, fourth_order_derivative(space, primitive_field(moments)));
  return moments;
}

NavierStokes::NavierStokes(Model model, const Problem& problem, int nx, Space derivative)
    : model_(std::move(model)), space_(problem, nx), derivative_(derivative) {
  if (derivative == Space::fourier) fourier_.emplace(nx, nx * space_.dx, Field(components, 1));
  for (int i = 0; i < nx; ++i) {
    eps_.push_back(eps_at(model_, space_.x(i)));
    const auto [rho, u, T] = problem.initial(space_.x(i));
    U_.insert(U_.end(), {rho, rho * u, rho * (u * u + model_.velocity_dimensions * T) / 2});
  }
}

State NavierStokes::state(const Field& U, int i) const {
  const auto [rho, momentum, energy] = triple(U, i);
  const double u = momentum / rho;
  return {rho, u, (2 * energy / rho - u * u) / model_.velocity_dimensions};
}

Field NavierStokes::central_derivative(const Field& field) {
  if (!fourier_) return fourth_order_derivative(space_, field);
  Field slope(field.size());
  (*fourier_)(field.data(), slope.data());
  return slope;
}

/// −∂ₓF, F = (ρu, ρu² + p, (E + p)u).
Field NavierStokes::euler_term(const Field& U) {
  Field minus_flux(U.size());
  double alpha = 0;
  for (int i = 0; i < space_.n; ++i) {
    const State s = state(U, i);
    const double p = s.rho * s.T;
    minus_flux[i * components] = -s.rho * s.u;
    minus_flux[i * components + 1] = -(s.rho * s.u * s.u + p);
    minus_flux[i * components + 2] = -(U[i * components + 2] + p) * s.u;
    alpha = std::max(alpha, fastest_wave(s, model_.velocity_dimensions));
  }
  if (fourier_) return central_derivative(minus_flux);

  Field term(U.size());
  for (std::size_t c = 0; c < components; ++c) {
    const auto split = [&](int i, double sign) {
      return (sign * alpha * at(space_, U, i, c) - at(space_, minus_flux, i, c)) / 2;
    };
    const auto upwind = [&](int i, int sign) {
      return reconstruct(derivative_, split(i - 2 * sign, sign), split(i - sign, sign),
                         split(i, sign), split(i + sign, sign), split(i + 2 * sign, sign));
    };
    double left = 0;
    for (int i = -1; i < space_.n; ++i) {
      const double right = upwind(i, 1) + upwind(i + 1, -1);
      if (i >= 0) term[i * components + c] = (left - right) / space_.dx;
      left = right;
    }
  }
  return term;
}

/// ε∂ₓS, εS = −(0, stress, stress·u + heat flux).
Field NavierStokes::viscous_term(const Field& U) {
  Field primitive(U.size());
  for (int i = 0; i < space_.n; ++i) {
    const State s = state(U, i);
    std::copy_n(std::array{s.rho, s.u, s.T}.begin(), components, &primitive[i * components]);
  }
  if (derivative_ == Space::weno3) return compact_viscous_term(space_, model_, eps_, primitive);
  const Field slope = central_derivative(primitive);
  Field flux(U.size());
  for (int i = 0; i < space_.n; ++i) {
    const State s = triple(primitive, i);
    const auto [stress, q] = stress_and_heat_flux(model_, s, triple(slope, i), eps_[i]);
    flux[i * components + 1] = -stress;
    flux[i * components + 2] = -(stress * s.u + q);
  }
  return central_derivative(flux);
}

void NavierStokes::step(const ImexCoefficients& pair, double dt) {
  std::vector<Field> euler;
  std::vector<Field> viscous;
  const auto combine = [&](const std::vector<double>& a, const std::vector<double>& b) {
    Field change(U_.size());
    for (std::size_t l = 0; l < euler.size(); ++l) {
      if (a[l] == 0 && b[l] == 0) continue;
      for (std::size_t j = 0; j < change.size(); ++j) {
        change[j] += a[l] * euler[l][j] + b[l] * viscous[l][j];
      }
    }
    for (std::size_t j = 0; j < change.size(); ++j) change[j] = U_[j] + dt * change[j];
    return change;
  };
  for (std::size_t k = 0; k < pair.explicit_b.size(); ++k) {
    const Field stage = combine(pair.explicit_a[k], pair.implicit_a[k]);
    euler.push_back(euler_term(stage));
    viscous.push_back(viscous_term(stage));
  }
  U_ = combine(pair.explicit_b, pair.implicit_b);
  time_ += dt;
}

double NavierStokes::stable_step() const {
  const int d = model_.velocity_dimensions;
  // The largest wave number that the derivative returns.
  const double k =
      (fourier_ ? std::numbers::pi : (derivative_ == Space::weno3 ? 2.4 : 1.4)) / space_.dx;
  double rate = 0;
  for (int i = 0; i < space_.n; ++i) {
    const State s = state(U_, i);
    if (const char* wrong = symptom(Gaussian{s.rho, s.u, s.T, s.T}, d)) {
      throw BlowUp(time_, space_.x(i), wrong);
    }
    const auto [stress, q] = stress_and_heat_flux(model_, s, {0, -1, -1}, eps_[i]);
    const double diffusivity = std::max(stress, 2 * q / d) / s.rho;
    rate = std::max(rate, k * fastest_wave(s, d) + k * k * diffusivity);
  }
  return 2.6 / rate;  // the half disc of this radius lies in the stability region of RK4
}

void NavierStokes::advance_to(double t, double cfl) {
  const std::vector<std::vector<double>> a{
      {0, 0, 0, 0}, {0.5, 0, 0, 0}, {0, 0.5, 0, 0}, {0, 0, 1, 0}};
  const std::vector<double> b{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  const ImexCoefficients rk4{a, b, a, b};
  while (time_ < t) {
    const double dt = cfl * stable_step();
    const bool last = dt >= t - time_;
    step(rk4, last ? t - time_ : dt);
    if (last) time_ = t;
  }
}

Moments NavierStokes::moments() {
  Moments m;
  for (int i = 0; i < space_.n; ++i) {
    const State s = state(U_, i);
    m.x.push_back(space_.x(i));
    m.rho.push_back(s.rho);
    m.u.push_back(s.u);
    m.T.push_back(s.T);
  }
  set_fluxes(m, model_, central_derivative(primitive_field(m)));
  return m;
}

}  // namespace imexlab::detail
