// The IMEX step as the paper writes it. The tests hold the tuned stepper to this one.
#pragma once

#include "stepper.hpp"
#include "transport.hpp"

namespace imexlab::detail {

class ScalarStepper : public Stepper {
 public:
  explicit ScalarStepper(const System& system);

  void set_row(int node, std::span<const double> f) override;
  void set_collision_row(int node, std::span<const double> K) override;
  void get_row(int node, std::span<double> f) const override;
  void copy_state(const Stepper& other) override;
  std::optional<Failure> step(double time, double dt) override;

 protected:
  using Field = std::vector<double>;

  /// sum += weight·term
  static void add(Field& sum, double weight, const Field& term);

  /// Checks the moments of f*, which is in `stage_`. If `needed`: K_k = τ(G − f*)/(ε + h), and
  /// `stage_` becomes f* + Δt·a_kk·K_k.
  std::optional<Failure> collide(int k, double dt_a, bool needed);

  const System& system_;
  std::size_t width_;
  Transport transport_;
  Field f_;
  Field stage_;
  std::vector<Field> L_;  ///< the transport term of each stage
  std::vector<Field> K_;  ///< the collision term

 private:
  void explicit_sum(double dt, const std::vector<double>& a_tilde, const std::vector<double>& a,
                    int k);

  bool reuses_ = reuses_last_collision(system_.scheme);
};

}  // namespace imexlab::detail
