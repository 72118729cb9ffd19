#include "paper/experiments.hpp"

#include <algorithm>

namespace imexlab::detail {

const std::vector<Experiment>& experiments() {
  static const std::vector<Experiment> all{
      {"table1", "Table 1: the BGK equation", table1},
      {"table2", "Table 2: the ES-BGK equation", table2},
      {"navier-stokes", "The distance to Navier–Stokes", navier_stokes_distance},
      {"riemann", "The Riemann problem", riemann},
      {"lax", "The Lax shock tube", lax},
      {"theorems", "The Euler and Navier–Stokes limits, measured", theorems}};
  return all;
}

Findings reproduce(const Experiment& experiment, const ExperimentOptions& options,
                   Executor& executor) {
  Findings findings;
  try {
    findings = experiment.run(options, executor);
  } catch (const std::exception& error) {
    findings.failure = error.what();
  }
  findings.key = experiment.key;
  findings.title = experiment.title;
  return findings;
}

std::vector<Tableau> paper_schemes() {
  std::vector<Tableau> schemes;
  for (const char* id : {"si-imex-443", "ars-443", "imex-ii-gsa3", "imex-ii-isa3"}) {
    for (const Tableau& scheme : catalogue()) {
      if (scheme.id == id) schemes.push_back(scheme);
    }
  }
  return schemes;
}

CaseSolutions solve_test(const Case& test, Executor& executor) {
  CaseSolutions all =
      solve_all(test, {*std::ranges::find(catalogue(), test.schemes[0], &Tableau::id)}, executor);
  for (const auto* list : {&all.runs, &all.references}) {
    for (const CaseSolution& solution : *list) (void)moments_of(solution.record);
  }
  return all;
}

}  // namespace imexlab::detail
