// The probe: y = scale·(start + u), where u′ = τᵖ·Π(the u of the children) in τ = (t − t₀)/h.
#pragma once

#include "conditions/timed_trees.hpp"
#include "imexlab/probe.hpp"

namespace imexlab::detail {

/// The calls that are noted, and the leading components of each.
constexpr std::size_t most_noted_calls = 100;
constexpr std::size_t most_noted_components = 166;

struct ProbeComponent : TimedTree {
  /// 16^(1 − order), which makes Newton's method contract.
  double scale = 1;
  /// Near 1/γ, so that a wrong weight on the old state shows, and costs u no digits.
  double start = 1;
  bool is_timed = false;  ///< some leaf stands for t
  unsigned parts = 0;     ///< a bit for each that occurs
  bool is_tall = true;    ///< no node has two children
  /// The same tree with t for each leaf of its parent's part; −1 if the probe lacks it.
  int twin = -1;
};

struct ProbeProblem {
  ProbeProblem(int claimed, bool is_pair);

  int order;
  int parts;
  int highest;  ///< the order of its largest trees
  /// The trees by rising order, then the counters, and then the mirrors.
  std::vector<ProbeComponent> components{};
  std::size_t trees = 0;
  /// Powers of τ that no single step integrates well, but many do.
  std::size_t counters = 2;
  /// The first trees again, with another sign and size, which only a limiter can tell apart.
  std::size_t mirrors = 0;

  /// How many trees have at most this order.
  [[nodiscard]] std::size_t trees_up_to(int size) const;

  /// The u of the leading components of a state.
  [[nodiscard]] Vector<double> reduced(std::span<const double> y) const;

  /// du/dτ of one component.
  [[nodiscard]] double slope(std::size_t k, double tau, const Vector<double>& u) const;

  /// Such as "bᵀ(c∘τ)", where τ holds the times of the stages and c the row sums.
  [[nodiscard]] std::string formula(std::size_t k) const;
};

/// A call of a term. The implicit solve counts as one at its solution.
struct ProbeCall {
  int part = 0;
  double t = 0;
  Vector<double> y{};
};

struct ProbeState {
  ProbeProblem problem;
  std::vector<ProbeCall> calls{};
};

[[nodiscard]] inline double tau_of(double t) { return (t - Probe::t0) / Probe::h; }

}  // namespace imexlab::detail
