// Each experiment is one source file and one row of `experiments()`.
#pragma once

#include "imexlab/detail/reproduce.hpp"
#include "study/kinetic/case_findings.hpp"

namespace imexlab::detail {

[[nodiscard]] Findings table1(const ExperimentOptions& options, Executor& executor);
[[nodiscard]] Findings table2(const ExperimentOptions& options, Executor& executor);
[[nodiscard]] Findings navier_stokes_distance(const ExperimentOptions& options, Executor& executor);
[[nodiscard]] Findings riemann(const ExperimentOptions& options, Executor& executor);
[[nodiscard]] Findings lax(const ExperimentOptions& options, Executor& executor);
[[nodiscard]] Findings theorems(const ExperimentOptions& options, Executor& executor);

/// SI-IMEX(4,4,3), then the three of type II: ARS(4,4,3), IMEX-II-GSA3 and IMEX-II-ISA3.
[[nodiscard]] std::vector<Tableau> paper_schemes();

/// The runs of a built-in case with its own scheme. Throws if one is unstable.
[[nodiscard]] CaseSolutions solve_test(const Case& test, Executor& executor);

}  // namespace imexlab::detail
