#pragma once

#include <memory>
#include <optional>
#include <span>

#include "imexlab/detail/system.hpp"

namespace imexlab::detail {

/// Where a step went wrong: the lowest node of the earliest stage.
struct Failure {
  int stage = 0;
  int node = 0;
  const char* symptom = nullptr;
};

/// Holds f and advances it. Rows are passed in the order of VelocityGrid.
class Stepper {
 public:
  virtual ~Stepper() = default;
  virtual void set_row(int node, std::span<const double> f) = 0;
  /// The collision term of f, for a scheme that `reuses_last_collision`.
  virtual void set_collision_row(int node, std::span<const double> K) = 0;
  virtual void get_row(int node, std::span<double> f) const = 0;
  /// Takes over all that the next step depends on, from a stepper of the same kind and system.
  virtual void copy_state(const Stepper& other) = 0;
  /// Leaves f as it was if the step fails.
  virtual std::optional<Failure> step(double time, double dt) = 0;
};

/// `system` must outlive the stepper.
std::unique_ptr<Stepper> make_scalar_stepper(const System& system);
std::unique_ptr<Stepper> make_multistep_stepper(const System& system);
std::unique_ptr<Stepper> make_tuned_stepper(const System& system, int threads);

}  // namespace imexlab::detail
