// What a step does with the terms that it is given.
#pragma once

#include "imexlab/identify.hpp"

namespace imexlab::detail {

/// A call of f, of g, or of the implicit solve, which counts as one of g at its solution.
struct TermCall {
  bool stiff = false;
  double t = 0;
  std::vector<double> y{};
  std::vector<double> slope{};
};

struct Trace {
  double t = 0;
  double h = 1;
  std::vector<TermCall> calls{};
  std::vector<double> result{};
};

/// The slope at the Y with Y − w·slope = r. In a plain call, w is 0.
using Slopes = std::function<std::vector<double>(bool stiff, double t, double w,
                                                 const std::vector<double>& r)>;

[[nodiscard]] Trace trace_step(const ImexStep& step, const Slopes& slopes, double t,
                               const std::vector<double>& y, double h);

/// w₀·y + h·Σ wₘ·kₘ, where kₘ is the slope that the m-th call returned.
using Combination = std::vector<double>;

/// A step as it would be if it were linear in y and in the slopes.
struct LinearStep {
  struct Call {
    bool stiff = false;
    double node = 0;
    Combination argument{};
  };
  std::vector<Call> calls{};
  Combination result{};
  Trace last{};  ///< from which a further step may go on
};

/// With y = e₀ and kₘ = eₘ, each argument is its own list of weights. If y has too few components
/// for all of them, the step is repeated until each has had its turn.
[[nodiscard]] LinearStep probe_step(const ImexStep& step, int size, double h);

/// Holds further steps to `linear`, and refuses with the likely cause if one departs from it.
/// Returns the unit round-off of the step's arithmetic.
[[nodiscard]] double confirm_step(const ImexStep& step, const LinearStep& linear, bool timed);

/// Says where the weight of y is not 1; empty if it is everywhere. `unit` is the error of the
/// weights.
[[nodiscard]] std::string lost_constant(const LinearStep& linear, double unit);

/// The calls as stages. With `timed`, their times are its nodes.
[[nodiscard]] Tableau tableau_of(const LinearStep& linear, double unit, bool pair, bool timed);

/// The shorter of the fraction and the decimal that x is to within a few units, or else all its
/// digits.
[[nodiscard]] Coefficient measured_coefficient(double x, double unit);

/// The relative difference that round-off cannot explain.
[[nodiscard]] double beyond_round_off(double unit);

[[noreturn]] void refuse_step(const std::string& reason);

}  // namespace imexlab::detail
