// All that a case asks to be solved: each scheme at each ε and on each grid, and the references.
#pragma once

#include "imexlab/detail/case.hpp"
#include "study/kinetic/runs.hpp"

namespace imexlab::detail {

struct CaseSolution {
  std::string name;  ///< of the scheme or the reference
  double eps = 0;
  int nx = 0;
  std::vector<double> times{};  ///< that it reached
  std::vector<Moments> profiles{};
  Record record{};
  /// An exact solution gives its profile at these nodes and this time.
  std::function<Moments(const std::vector<double>& x, double t)> exact{};
  bool has_fluxes = true;  ///< the Euler equations have neither stress nor heat flux

  /// Takes the times and the profiles from a record.
  void read(const Record& found, const std::vector<double>& wanted);
};

struct CaseSolutions {
  std::vector<CaseSolution> runs;        ///< by ε, then by nx, then by scheme
  std::vector<CaseSolution> references;  ///< by ε, then in the order of the case
  std::vector<std::string> warnings;
};

/// One run of a case.
[[nodiscard]] KineticRun run_of(const Case& problem, const CheckedScheme& scheme, double eps,
                                int nx);

/// Submits a reference at one ε, on a grid that suits the case's finest. Refuses one that does not
/// exist for the case.
[[nodiscard]] Later<CaseSolution> submit_reference(const Case& problem, Reference reference,
                                                   double eps, Executor& executor,
                                                   std::vector<std::string>& warnings);

[[nodiscard]] CaseSolutions solve_all(const Case& problem, const std::vector<Tableau>& schemes,
                                      Executor& executor);

/// One output of a solution at other nodes: by six points, or by two if the data has jumps.
[[nodiscard]] Moments profile_at(const Case& problem, const CaseSolution& solution,
                                 std::size_t output, const std::vector<double>& x);

/// What linear theory has against a run, or nothing.
[[nodiscard]] std::string growing_mode_of(const KineticRun& run, const CheckedScheme& scheme);

/// Why the run blew up, with its likely cause.
[[nodiscard]] std::string explain_blow_up(const KineticRun& run, const CheckedScheme& scheme,
                                          const std::string& failure);

}  // namespace imexlab::detail
