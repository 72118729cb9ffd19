// The BGK and ES-BGK solver, for any diagonally implicit IMEX Runge–Kutta pair or IMEX multistep
// method.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "imexlab/problem.hpp"

namespace imexlab {

/// An IMEX pair in double precision. The matrices are square, as lists of rows.
struct ImexCoefficients {
  std::vector<std::vector<double>> explicit_a;
  std::vector<double> explicit_b;
  std::vector<std::vector<double>> implicit_a;
  std::vector<double> implicit_b;
};

/// The method Σαⱼyₙ₊₁₋ⱼ = Δt Σ(β̃ⱼF + βⱼG)ₙ₊₁₋ⱼ, with the newest level first.
struct MultistepWeights {
  std::vector<double> alpha;
  std::vector<double> explicit_beta;
  std::vector<double> implicit_beta;
};

/// The derivative in x. `upwind5` is WENO5 with its linear weights; `fourier` needs periodic ends.
/// `upwind1` is of first order, and keeps f positive.
enum class Space { weno5, weno3, upwind5, fourier, upwind1 };

/// `sampled` evaluates the Gaussian at the nodes and conserves up to quadrature error.
/// `discrete` fits its parameters so that mass, momentum and energy are conserved to round-off.
enum class Equilibrium { sampled, discrete };

/// `scalar` is the slow twin of `tuned` that reads like the equations.
enum class Kernel { tuned, scalar };

struct Discretisation {
  int nx =
      80;  ///< nodes x_i = x_min + i·Δx, Δx = (x_max − x_min)/nx; or half a cell on, if centred
  int nv = 32;        ///< nodes per velocity axis on [−v_max, v_max], both ends included
  double v_max = 10;  ///< see `nv`
  Space space = Space::weno5;
  Equilibrium equilibrium = Equilibrium::sampled;
  /// Evolve g = ∫f dv⊥ and h = ∫|v⊥|² f dv⊥ in place of f.
  bool reduced = false;
  Kernel kernel = Kernel::tuned;
};

/// Profiles over the nodes x.
struct Moments {
  std::vector<double> x, rho, u, T;
  std::vector<double> stress;     ///< ∫((v₁ − u)² − T) f dv
  std::vector<double> heat_flux;  ///< ½∫(v₁ − u)|v − u|² f dv
  /// The velocity across x, and ∫(v₁ − u)(v₂ − u₂) f dv. They are empty unless a wall moves.
  std::vector<double> u2{}, shear_stress{};
};

/// What passes an end of the domain towards +x. All but the mass flux are taken in the frame of the
/// wall, or at a free-flow end in that of the gas.
struct EndFluxes {
  double mass_flux = 0;
  double pressure = 0;
  double shear_stress = 0;
  double heat_flux = 0;
};

/// Thrown when a density or temperature stops being positive and finite.
class BlowUp : public std::runtime_error {
 public:
  BlowUp(double time, double x, const std::string& symptom);
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] double x() const { return x_; }

 private:
  double time_;
  double x_;
};

class Solver {
 public:
  /// Starts at t = 0. Throws std::invalid_argument, naming the setting, before it allocates
  /// anything large. Results do not depend on `threads`.
  Solver(const ImexCoefficients& scheme, const Model& model, const Problem& problem,
         const Discretisation& grid, int threads = 1);
  /// With a multistep method, which always runs on the scalar kernel. `start` takes the first steps
  /// of each length, and must be a globally stiffly accurate pair of type II, such as ua4. Empty
  /// weights leave all steps to it.
  Solver(const ImexCoefficients& start, const MultistepWeights& weights, const Model& model,
         const Problem& problem, const Discretisation& grid, int threads = 1);
  /// The copy goes on from the same state, on its own.
  Solver(const Solver& other);
  Solver& operator=(const Solver&) = delete;
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Δt = cfl·Δx/v_max.
  [[nodiscard]] double time_step(double cfl) const;

  /// One step. After a BlowUp the solver still holds the state before that step.
  void step(double dt);

  /// Steps of `dt` up to the time `t`; the last one is shortened to end there.
  void advance_to(double t, double dt, const std::function<void()>& after_step = {});

  [[nodiscard]] double time() const;
  [[nodiscard]] Moments moments() const;

  /// f as [x][v₂][v₁], with v₁ running fastest; in the reduced form, [x][g, h][v₁]. With a
  /// moving wall, p = ∫v₂f dv⊥ follows h.
  [[nodiscard]] std::vector<double> distribution() const;

  /// At the left and the right end. Throws std::invalid_argument for a periodic domain.
  [[nodiscard]] std::array<EndFluxes, 2> end_fluxes() const;

  /// ‖f − M[f]‖₁/‖M[f]‖₁ over x and v, with M[f] the local Maxwellian.
  [[nodiscard]] double distance_to_equilibrium() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// The instruction set that the tuned kernel uses on this machine, such as "AVX2". The
/// environment variable IMEXLAB_VECTOR_TARGET selects another of `vector_targets()`.
[[nodiscard]] std::string vector_target();

/// Every instruction set that both this build and this machine have, best first.
[[nodiscard]] std::vector<std::string> vector_targets();

}  // namespace imexlab
