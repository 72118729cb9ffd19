#pragma once

#include <memory>

#include "imexlab/solver.hpp"

namespace imexlab::bench {

/// Our discretisation advanced by SUNDIALS ARKStep, as a user would otherwise build it. It has our
/// tuned right-hand side and our direct stage solve, so only the time stepping differs.
class ArkStepSolver {
 public:
  ArkStepSolver(const ImexCoefficients& scheme, const Model& model, const Problem& problem,
                const Discretisation& grid);
  ArkStepSolver(const ArkStepSolver&) = delete;
  ArkStepSolver& operator=(const ArkStepSolver&) = delete;
  ~ArkStepSolver();

  void step(double dt);
  [[nodiscard]] Moments moments() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace imexlab::bench
