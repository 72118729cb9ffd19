#include "imexlab/detail/split_ode.hpp"

#include <fmt/format.h>

#include <numeric>
#include <optional>

#include "imexlab/detail/system.hpp"
#include "ode/newton.hpp"
#include "ode/steps.hpp"

namespace imexlab::detail {
namespace {

using Vector = std::vector<double>;
using Matrix = std::vector<Vector>;

/// Stages that have to be solved for together. A diagonally implicit scheme has one in each.
struct StageBlock {
  int first = 0;
  int count = 1;
  bool implicit = false;
};

std::vector<StageBlock> blocks_of(const Matrix& a) {
  std::vector<StageBlock> blocks;
  const int s = static_cast<int>(a.size());
  for (int first = 0; first < s; first += blocks.back().count) {
    StageBlock& block = blocks.emplace_back(StageBlock{first});
    for (int i = first; i < first + block.count; ++i) {
      for (int j = i; j < s; ++j) {
        if (a[i][j] == 0) continue;
        block.count = std::max(block.count, j - first + 1);
        block.implicit = true;
      }
    }
  }
  return blocks;
}

bool column_is_used(const Matrix& a, const Vector& b, int j) {
  return b[j] != 0 ||
         std::any_of(a.begin(), a.end(), [j](const Vector& row) { return row[j] != 0; });
}

class OdeStepper {
 public:
  OdeStepper(const ImexCoefficients& scheme, const SplitOde& ode, OdeState& state)
      : scheme_(scheme), ode_(ode), state_(state), n_(static_cast<int>(state.y.size())) {
    for (const StageBlock& block : blocks_) {
      const int m = block.count;
      const int band =
          std::max(ode.implicit_part.bandwidth, m > 1 ? ode.explicit_part.bandwidth : 0);
      BandMatrix A(m, m);
      for (int k = 0; k < m * m; ++k)
        A(k / m, k % m) = scheme.implicit_a[block.first + k / m][block.first + k % m];
      const bool invertible = A.factor();
      solvers_.push_back({{n_ * m, block.implicit ? (band + 1) * m - 1 : 0},
                          invertible ? std::optional(A) : std::nullopt});
    }
  }

  /// The result is formed from the last stage, so that a stiffly accurate scheme adds no multiple
  /// of G to it.
  void step(double dt) {
    dt_ = dt;
    for (std::size_t k = 0; k < blocks_.size(); ++k) compute(blocks_[k], solvers_[k]);
    const auto& [a_tilde, b_tilde, a, b] = scheme_;
    has_stepped_ = true;
    state_.y = Y_.back();
    for (std::size_t j = 0; j < b.size(); ++j) {
      add_multiple(state_.y, dt * (b_tilde[j] - a_tilde.back()[j]), F_[j]);
      add_multiple(state_.y, dt * (b[j] - a.back()[j]), G_[j]);
    }
  }

 private:
  struct BlockSolver {
    Newton newton;
    std::optional<BandMatrix> A;  ///< the factors of the block's implicit matrix, if it has any
  };

  void evaluate(const OdeTerm& term, const Matrix& a, int k, Matrix& rates) {
    const double c = std::accumulate(a[k].begin(), a[k].end(), 0.0);
    term.evaluate(state_.t + c * dt_, Y_[k], rates[k]);
  }

  void compute(const StageBlock& block, BlockSolver& solver) {
    const auto& [a_tilde, b_tilde, a, b] = scheme_;
    const int end = block.first + block.count;
    for (int k = block.first; k < end; ++k) {
      Y_[k] = state_.y;
      for (int j = 0; j < block.first; ++j) {
        add_multiple(Y_[k], dt_ * a_tilde[k][j], F_[j]);
        add_multiple(Y_[k], dt_ * a[k][j], G_[j]);
      }
    }
    if (block.implicit) solve(block, solver.newton);
    for (int k = block.first; k < end; ++k) {
      if (column_is_used(a_tilde, b_tilde, k)) evaluate(ode_.explicit_part, a_tilde, k, F_);
      if (solver.A || !column_is_used(a, b, k)) continue;
      const bool reused = k == 0 && reuses_;
      if (reused && has_stepped_) {
        G_.front() = G_.back();
        continue;
      }
      // The error of the very first G is damped like one in the data, and does not add up.
      evaluate(ode_.implicit_part, a, k, G_);
      state_.amplifies_round_off = state_.amplifies_round_off || !reused;
    }
    if (solver.A) recover(block, *solver.A);
  }

  /// The unknowns are ordered by component and then by stage, which keeps the Jacobian banded.
  void solve(const StageBlock& block, Newton& newton) {
    const int m = block.count;
    const Vector& guess = block.first > 0 ? Y_[block.first - 1] : state_.y;
    for (Vector* packed : {&sums_, &unknowns_, &typical_}) packed->resize(n_ * m);
    for (int u = 0; u < n_ * m; ++u) {
      sums_[u] = Y_[block.first + u % m][u / m];
      unknowns_[u] = guess[u / m];
      typical_[u] = state_.amplitude[u / m];
    }
    if (!std::isfinite(std::accumulate(sums_.begin(), sums_.end(), 0.0))) return;  // a blow-up
    const auto map = [&](std::span<const double> Y, std::span<double> Phi) {
      terms(block, Y, Phi);
    };
    const Newton::Outcome outcome = newton.solve(map, sums_, typical_, unknowns_);
    if (outcome == Newton::Outcome::failed) {
      throw NoConvergence(
          fmt::format("Newton's method does not converge in {} of the step from t = {:.6g}",
                      m == 1 ? fmt::format("stage {}", block.first + 1)
                             : fmt::format("stages {} to {}", block.first + 1, block.first + m),
                      state_.t));
    }
    if (outcome == Newton::Outcome::stalled) state_.amplifies_round_off = true;
    unpack(block, unknowns_);
  }

  void unpack(const StageBlock& block, std::span<const double> Y) {
    for (int k = 0; k < block.count; ++k) {
      for (int i = 0; i < n_; ++i) Y_[block.first + k][i] = Y[i * block.count + k];
    }
  }

  /// Φₖ = Δt Σ (ã_kj F(Yⱼ) + a_kj G(Yⱼ)) over the stages j of the block.
  void terms(const StageBlock& block, std::span<const double> Y, std::span<double> Phi) {
    const int m = block.count;
    unpack(block, Y);
    std::fill(Phi.begin(), Phi.end(), 0);
    const auto add = [&](const OdeTerm& term, const Matrix& a, int j, Matrix& rates) {
      evaluate(term, a, j, rates);
      for (int k = 0; k < m; ++k) {
        for (int i = 0; i < n_; ++i) Phi[i * m + k] += dt_ * a[block.first + k][j] * rates[j][i];
      }
    };
    for (int j = block.first; j < block.first + m; ++j) {
      add(ode_.implicit_part, scheme_.implicit_a, j, G_);
      if (j + 1 < block.first + m) add(ode_.explicit_part, scheme_.explicit_a, j, F_);
    }
  }

  /// G = A⁻¹((Y − r)/Δt − ÃF), from the stage equations. Evaluating G at the solution would
  /// multiply the rounding of Y by the stiffness.
  void recover(const StageBlock& block, BandMatrix& A) {
    const int m = block.count;
    Vector rate(m);
    for (int i = 0; i < n_; ++i) {
      for (int k = 0; k < m; ++k) {
        rate[k] = (Y_[block.first + k][i] - sums_[i * m + k]) / dt_;
        for (int j = block.first; j < block.first + k; ++j)
          rate[k] -= scheme_.explicit_a[block.first + k][j] * F_[j][i];
      }
      A.solve(rate);
      for (int k = 0; k < m; ++k) G_[block.first + k][i] = rate[k];
    }
  }

  const ImexCoefficients& scheme_;
  const SplitOde& ode_;
  OdeState& state_;
  int n_;
  double dt_ = 0;
  bool reuses_ = reuses_last_collision(scheme_);
  bool has_stepped_ = false;
  std::vector<StageBlock> blocks_ = blocks_of(scheme_.implicit_a);
  std::vector<BlockSolver> solvers_;
  Matrix Y_ = Matrix(scheme_.implicit_b.size(), Vector(n_));
  Matrix F_ = Y_, G_ = Y_;
  Vector sums_, unknowns_, typical_;
};

Work work_of(const ImexCoefficients& scheme) {
  Work work;
  for (const StageBlock& block : blocks_of(scheme.implicit_a))
    work.solves += block.implicit ? block.count : 0;
  for (int j = 0; j < std::ssize(scheme.explicit_b); ++j)
    work.evaluations += column_is_used(scheme.explicit_a, scheme.explicit_b, j) ? 1 : 0;
  work.evaluations = std::max(work.evaluations, 1);
  return work;
}

}  // namespace

bool observe(OdeState& state) {
  state.amplitude.resize(state.y.size());
  for (std::size_t i = 0; i < state.y.size(); ++i) {
    if (!std::isfinite(state.y[i])) return false;
    state.amplitude[i] = std::max(state.amplitude[i], std::abs(state.y[i]));
  }
  return true;
}

SplitOde as_one_term(const SplitOde& ode) {
  const auto nothing = [](double, std::span<const double>, std::span<double> rate) {
    std::fill(rate.begin(), rate.end(), 0);
  };
  const auto sum = [&ode, F = Vector()](double t, std::span<const double> y,
                                        std::span<double> rate) mutable {
    F.resize(y.size());
    ode.explicit_part.evaluate(t, y, F);
    ode.implicit_part.evaluate(t, y, rate);
    for (std::size_t i = 0; i < y.size(); ++i) rate[i] += F[i];
  };
  return {{nothing}, {sum, std::max(ode.explicit_part.bandwidth, ode.implicit_part.bandwidth)}};
}

/// A single method treats F + G as one term, whichever of them is stiff.
void advance_runge_kutta(const ImexCoefficients& scheme, const SplitOde& ode, double duration,
                         int steps, OdeState& state) {
  const bool single =
      scheme.explicit_a == scheme.implicit_a && scheme.explicit_b == scheme.implicit_b;
  ImexCoefficients used = scheme;
  if (single) {
    used.explicit_b.assign(used.explicit_b.size(), 0);
    used.explicit_a.assign(used.explicit_b.size(), used.explicit_b);
  }
  const SplitOde terms = single ? as_one_term(ode) : ode;
  OdeStepper stepper(used, terms, state);
  const double start = state.t;
  for (int n = 1; observe(state) && n <= steps; ++n) {
    stepper.step(duration / steps);
    state.t = start + duration * n / steps;
  }
}

void advance(const Integrator& integrator, const SplitOde& ode, double duration, int steps,
             OdeState& state) {
  if (integrator.is_multistep()) return advance_multistep(integrator, ode, duration, steps, state);
  advance_runge_kutta(integrator.pair, ode, duration, steps, state);
}

Work work_per_step(const Integrator& integrator) {
  if (!integrator.is_multistep()) return work_of(integrator.pair);
  return {1, integrator.multistep.implicit_beta[0] != 0 ? 1 : 0};
}

Work work_to_start(const Integrator& integrator) {
  const Work start = work_of(integrator.pair);
  const Work step = work_per_step(integrator);
  const int steps = integrator.starting_steps();
  return {steps * (start.evaluations - step.evaluations), steps * (start.solves - step.solves)};
}

}  // namespace imexlab::detail
