// What the parts of the benchmark share.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <vector>

namespace imexlab::bench {

using Work = std::function<void()>;

/// The least time of each, in seconds.
inline std::vector<double> race(const std::vector<Work>& contenders, int rounds) {
  std::vector<double> best(contenders.size(), INFINITY);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < contenders.size(); ++k) {
      const auto start = std::chrono::steady_clock::now();
      contenders[k]();
      best[k] = std::min(
          best[k], std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  }
  return best;
}

inline void show(const std::string& measure, double value, const char* unit) {
  fmt::print("  {:<58}{:9.2f} {}\n", measure, value, unit);
}

enum class Bound { at_most, at_least };

inline void show(const std::string& measure, double value, const char* unit, Bound bound,
                 double target) {
  const bool met = bound == Bound::at_most ? value <= target : value >= target;
  fmt::print("  {:<58}{:9.2f} {:<6} {} {:<4} {}\n", measure, value, unit,
             bound == Bound::at_most ? "≤" : "≥", target, met ? "met" : "MISSED");
}

// The parts in analysis.cpp.
void checks();
void sources();
void probes();
void against_nodepy();
void designs();

}  // namespace imexlab::bench
