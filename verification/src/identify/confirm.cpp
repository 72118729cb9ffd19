// Any step gives some tableau when it is probed. Only a Runge–Kutta step keeps to it afterwards.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "identify/trace.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// The sizes of a step and of its slopes. Each h is a short binary fraction, so t + h is exact.
struct StepTrial {
  double h = 1;
  double amplitude = 1;
};

/// So many steps of one size come first that a multistep method has left its starting procedure.
/// An error control accepts the tiny slopes, and a limiter catches the huge ones at the latest.
constexpr std::array<StepTrial, 16> step_trials{{{},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {},
                                                 {0.375, 5},
                                                 {2.5, 1},
                                                 {0x3p-10, 1},
                                                 {1, 1e-7},
                                                 {1, 1e8}}};

/// f is bounded and nonlinear, and g is linear, so that its solve is a division. Both depend on t
/// and on the component, take either sign, and change by their own size within one step.
Slopes trial_slopes(const StepTrial& trial) {
  return [trial](bool stiff, double t, double w, const std::vector<double>& r) {
    const double rate = std::numbers::inv_pi / trial.h;
    std::vector<double> slope(r.size());
    for (std::size_t i = 0; i < r.size(); ++i) {
      const double phase = 2.4 * static_cast<double>(i) + 1.3 * t / trial.h;
      const double neighbour = r[(i + 1) % r.size()] / (trial.amplitude * trial.h);
      slope[i] = stiff ? (trial.amplitude * std::cos(phase) - rate * r[i]) / (1 + w * rate)
                       : trial.amplitude * std::sin(phase + neighbour);
    }
    return slope;
  };
}

/// The first place at which a step does not do what its linear form says.
struct Departure {
  std::string place;
  double size = 0;
  bool in_time = false;  ///< alone
};

/// The distance of `actual` from a combination, relative to the largest sum of the terms' sizes.
double relative_miss(const Combination& weights, const std::vector<double>& y, double h,
                     const std::vector<const TermCall*>& calls, const std::vector<double>& actual) {
  double miss = 0;
  double scale = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < y.size(); ++i) {
    double sum = weights[0] * y[i];
    double size = std::abs(y[i]);
    for (std::size_t m = 1; m < weights.size(); ++m) {
      sum += h * weights[m] * calls[m - 1]->slope[i];
      size += h * std::max(std::abs(weights[m]), 1e-3) * std::abs(calls[m - 1]->slope[i]);
    }
    miss = std::max(miss, std::abs(sum - actual[i]));
    scale = std::max(scale, size);
  }
  return miss / scale;
}

class Confirmation {
 public:
  Confirmation(const ImexStep& step, const LinearStep& linear, bool timed)
      : step_(step), linear_(linear), timed_(timed), before_(linear.last) {}

  double run() {
    for (const StepTrial& trial : step_trials) {
      Trace trace = take(trial);
      if (&trial == step_trials.data() && is_single_precision(trace.result))
        unit_ = std::numeric_limits<float>::epsilon();
      // Tolerances that are meant to switch an error control off need not cover the huge slopes.
      if (&trial == &step_trials.back() && trace.calls.size() > linear_.calls.size()) break;
      if (const auto found = departure(trace)) refuse_step(cause(trial, trace, *found));
      before_ = std::move(trace);
    }
    return unit_;
  }

 private:
  static bool is_single_precision(const std::vector<double>& y) {
    return std::all_of(y.begin(), y.end(), [](double x) { return static_cast<float>(x) == x; });
  }

  /// Each step goes on from the one before, as in a run.
  [[nodiscard]] Trace take(const StepTrial& trial) const {
    return trace_step(step_, trial_slopes(trial), before_.t + before_.h, before_.result, trial.h);
  }

  /// A slope may come from the step before, if it was taken at the right place: first same as last.
  [[nodiscard]] std::optional<Departure> departure(const Trace& trace) const {
    const double tolerance = beyond_round_off(unit_);
    const std::vector<double>& y = before_.result;
    std::vector<const TermCall*> used;
    for (const LinearStep::Call& wanted : linear_.calls) {
      const double t = trace.t + wanted.node * trace.h;
      Departure nearest{fmt::format("call {}", used.size() + 1), INFINITY};
      const auto matches = [&](const TermCall& call) {
        if (call.stiff != wanted.stiff) return false;
        used.back() = &call;
        const double miss = relative_miss(wanted.argument, y, trace.h, used, call.y);
        if (miss < nearest.size) nearest = {nearest.place, miss, miss <= tolerance};
        return miss <= tolerance && (!timed_ || std::abs(call.t - t) <= tolerance * (1 + trace.t));
      };
      used.push_back(nullptr);
      const bool in_turn = trace.calls.size() == linear_.calls.size();
      const bool found = (in_turn && matches(trace.calls[used.size() - 1])) ||
                         std::any_of(trace.calls.begin(), trace.calls.end(), matches) ||
                         std::any_of(before_.calls.begin(), before_.calls.end(), matches);
      if (!found) return nearest;
    }
    const double miss = relative_miss(linear_.result, y, trace.h, used, trace.result);
    return miss <= tolerance ? std::nullopt : std::optional(Departure{"the result", miss});
  }

  /// The first weight or node in which another probe differs, in words; empty if there is none.
  [[nodiscard]] std::string difference(const LinearStep& other) const {
    if (other.calls.size() != linear_.calls.size())
      return fmt::format("it makes {} calls, not {}", other.calls.size(), linear_.calls.size());
    const auto differ = [&](double x, double y) {
      return std::abs(x - y) > beyond_round_off(unit_) * (1 + std::abs(x));
    };
    for (std::size_t k = 0; k <= other.calls.size(); ++k) {
      const bool last = k == other.calls.size();
      const Combination& was = last ? linear_.result : linear_.calls[k].argument;
      const Combination& is = last ? other.result : other.calls[k].argument;
      for (std::size_t m = 0; m < was.size(); ++m) {
        if (!differ(was[m], is[m])) continue;
        return fmt::format(
            "{} weighs {} by {}, not {}", last ? "the result" : fmt::format("call {}", k + 1),
            m == 0 ? "y" : fmt::format("h times slope {}", m), brief(is[m], 6), brief(was[m], 6));
      }
    }
    return "";
  }

  /// Tells the causes apart by repeating what went well, and then what did not.
  [[nodiscard]] std::string cause(const StepTrial& trial, const Trace& trace,
                                  const Departure& found) const {
    const int size = static_cast<int>(trace.result.size());
    const std::string history =
        "it depends on earlier steps, as a multistep method does through its history: ";
    if (const std::string change = difference(probe_step(step_, size, 1)); !change.empty())
      return history + "when the first step is repeated, " + change;
    if (!departure(take(trial))) return history + found.place + " changes when a step is repeated";
    if (trace.calls.size() != linear_.calls.size()) {
      return fmt::format(
          "it makes {} calls in one step and {} in another, so steps are rejected or repeated; "
          "switch the error control off",
          linear_.calls.size(), trace.calls.size());
    }
    if (found.in_time) {
      return fmt::format(
          "the time of {} is not t + c·h with one c for all t and h; t or a factor h may be "
          "missing there",
          found.place);
    }
    const std::string change = trial.h == 1 ? "" : difference(probe_step(step_, size, 0.5));
    if (!change.empty()) {
      return "its coefficients depend on h: with h = 1/2 in place of 1, " + change +
             "; a factor h may be missing, or the step may be rejected and shortened";
    }
    return fmt::format(
        "{} is not a fixed combination of y and the slopes, but misses it by {} of its size; a "
        "limiter, a filter, a projection or a rejected step does that",
        found.place, brief(found.size, 2));
  }

  const ImexStep& step_;
  const LinearStep& linear_;
  bool timed_;
  Trace before_;
  double unit_ = std::numeric_limits<double>::epsilon();
};

}  // namespace

double beyond_round_off(double unit) { return std::max(100 * unit, 1e-11); }

double confirm_step(const ImexStep& step, const LinearStep& linear, bool timed) {
  return Confirmation(step, linear, timed).run();
}

}  // namespace imexlab::detail
