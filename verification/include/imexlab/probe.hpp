// The order of any solver, from one step. The probe is an ODE with a component for each rooted
// tree, so that the step leaves the left side of each order condition in one of them.
// Functions throw std::invalid_argument for bad input.
#pragma once

#include "imexlab/check.hpp"
#include "imexlab/identify.hpp"

namespace imexlab {

namespace detail {
struct ProbeState;
}

struct ProbeOptions {
  std::optional<int> embedded_order{};  ///< the claimed ones
  std::optional<int> dense_order{};
  std::optional<Tableau> expected{};  ///< any other scheme fails, even one of the same order
  std::optional<double> tolerance{};  ///< on |Φ − 1/γ|, for coefficients that are coarsely rounded
  bool autonomous = false;            ///< the solver keeps no times, so they are not examined
};

/// What one step gives besides the solution. An empty vector is not given.
struct ProbeExtras {
  std::vector<double> embedded{};
  std::vector<double> error{};  ///< in place of that, the solution less the embedded one
  std::vector<std::pair<double, std::vector<double>>> dense{};  ///< at times within the step
};

struct ProbeResult {
  int claimed = 0;
  ProbeOptions options{};
  /// Why the step allows no verdict, such as a limiter; empty if it does. No order means anything
  /// then.
  std::string undecided{};
  /// An order without an `error_norm` is the highest that the probe shows, and may be higher.
  OrderResult order{};
  OrderResult autonomous_order{};  ///< where the right-hand side does not depend on time
  /// Of a pair: the conditions on one term alone, and those on both.
  std::optional<OrderResult> explicit_order{}, implicit_order{}, coupling_order{};
  std::optional<OrderResult> embedded{}, dense{};
  std::optional<Tableau> nearest{};      ///< in the catalogue, or the expected one
  bool is_nearest = false;               ///< rather than differing from it by the suspects
  std::vector<Suspect> suspects{};       ///< `written` is the solver's value
  std::optional<CheckResult> tableau{};  ///< if the calls of the right-hand side give it away
  std::vector<std::string> faults{};
  std::vector<std::string> reservations{};  ///< that call for care
  std::vector<std::string> warnings{};

  [[nodiscard]] bool passed() const { return undecided.empty() && faults.empty(); }

  /// The verdict and the faults in one string, for the message of a test.
  [[nodiscard]] std::string explain() const;
};

enum class ProbeLanguage { c, fortran, python, julia, matlab, rust };

/// y′ = f(t, y), or f(t, y) + g(t, y) for a pair. It notes the calls, so they must not overlap.
class Probe {
 public:
  using State = std::vector<double>;

  static constexpr double t0 = 1.25;
  static constexpr double h = 0.375;

  /// For a claimed order of up to 8, or 5 for a pair.
  explicit Probe(int order, bool imex = false);

  [[nodiscard]] State initial() const { return exact(t0); }
  /// Before t0, this is the history of a multistep method.
  [[nodiscard]] State exact(double t) const;
  [[nodiscard]] State f(double t, const State& y) const;
  [[nodiscard]] State g(double t, const State& y) const;
  /// The Y with Y − w·g(t, Y) = r, or with f if it is no pair.
  [[nodiscard]] State solve(double t, double w, const State& r) const;
  /// Of f, or of g: ∂fᵢ/∂yⱼ at i·n + j, and ∂f/∂t.
  [[nodiscard]] State jacobian(double t, const State& y, bool of_g = false) const;
  [[nodiscard]] State time_derivative(double t, const State& y, bool of_g = false) const;

  /// The verdict on the solution at t0 + h. It starts the notes of the calls afresh.
  [[nodiscard]] ProbeResult judge(const State& y, const ProbeOptions& options = {},
                                  const ProbeExtras& extras = {});

  /// The same problem as a file that needs no library. What that prints goes to `judge_probe`.
  [[nodiscard]] std::string source(ProbeLanguage language) const;

 private:
  std::shared_ptr<detail::ProbeState> state_;
};

/// Takes the step once, and judges it.
[[nodiscard]] ProbeResult probe(const ExplicitStep& step, int order,
                                const ProbeOptions& options = {});
[[nodiscard]] ProbeResult probe(const ImexStep& step, int order, const ProbeOptions& options = {});

/// The verdict on what a probe's file has printed, among any other lines. Refuses the output of a
/// probe for another `order`, or of one that is not for a pair if `imex` is set.
[[nodiscard]] ProbeResult judge_probe(std::string_view output, std::optional<int> order = {},
                                      const ProbeOptions& options = {}, bool imex = false);

}  // namespace imexlab
