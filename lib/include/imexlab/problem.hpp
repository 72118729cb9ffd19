// What the kinetic solver solves: ∂ₜf + v₁∂ₓf = (τ/ε)(G[f] − f) in one space dimension.
#pragma once

#include <functional>

namespace imexlab {

/// Density, velocity along x, and temperature.
struct State {
  double rho = 1;
  double u = 0;
  double T = 1;
};

/// Free flow repeats the first and the last node outside the domain. With `sides`, each end has a
/// Side of its own.
enum class Boundary { periodic, free_flow, sides };

/// One end of the domain. The functions are of the time, and only a wall has them.
struct Side {
  /// A wall sends the gas back as a Maxwellian of its own temperature and velocity.
  enum class Kind { free_flow, specular, wall };
  Kind kind = Kind::free_flow;
  std::function<double(double t)> T{};
  std::function<double(double t)> u2{};  ///< its velocity along itself; at rest if empty
  /// The share of the gas that it sends back so; the rest is reflected. All of it if empty.
  std::function<double(double t)> accommodation{};
};

/// The domain and the initial data.
struct Problem {
  double x_min = 0;
  double x_max = 2;
  Boundary boundary = Boundary::periodic;
  std::function<State(double x)> initial{};
  /// (∂ₓρ, ∂ₓu, ∂ₓT) at t = 0. If given, the data is prepared: f = M + εf₁ with the
  /// Chapman–Enskog term f₁. If empty, f = M.
  std::function<State(double x)> gradient{};
  /// Adds this multiple of M·(V₁⁴ − 6V₁² + 3 + V₁³ − 3V₁), V₁ = (v₁ − u)/√T, whatever ε is. It
  /// leaves ρ, u and T alone, and makes the data unprepared.
  double disequilibrium = 0;
  /// Any f₀(x, v), in place of all the data above. It must be even in v₂ and in v₃, and gets 0 for
  /// a velocity that the model does not have.
  std::function<double(double x, double v1, double v2, double v3)> distribution{};
  /// Whether the data first runs through its initial layer: for 12 relaxation times ε/τ in at least
  /// 60 steps, but no longer than v_max takes to cross a quarter of the domain. The clock starts
  /// after that. M + εf₁ leaves a layer that shows as an error of third order, so order 4 needs it.
  /// Meanwhile, walls have their values from before t = 0.
  bool settled = false;
  Side left{}, right{};  ///< with Boundary::sides
  /// Whether the nodes are the centres of cells, as they always are with a wall or a mirror.
  bool centred = false;
};

/// Boscarino and Cho's Tests 1 and 2: ρ = 1 + 0.2 sin πx, u = 1, T = 1/ρ on [0, 2].
[[nodiscard]] Problem contact_problem();

/// ρ = 1 + 0.2 sin πx, u = 1 + 0.2 cos πx, T = 1 + 0.1 sin(πx + 1) on [0, 2].
[[nodiscard]] Problem acoustic_problem();

/// The ES-BGK collision model, which is BGK for ν = 0.
struct Model {
  int velocity_dimensions = 1;  ///< d_v: 1, 2, or 3 in the reduced form
  double nu = 0;                ///< −1/(d_v − 1) ≤ ν < 1; the Prandtl number is 1/(1 − ν)
  double eps = 1;               ///< the Knudsen number ε ≥ 0
  std::function<double(double x)> eps_profile{};  ///< replaces `eps` if given
  /// The collision frequency; 1 if empty. Each thread calls a copy of its own.
  std::function<double(double rho, double T)> tau{};
};

}  // namespace imexlab
