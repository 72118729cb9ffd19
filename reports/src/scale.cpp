#include "scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "imexlab/detail/text.hpp"

namespace imexlab::detail {

Scale::Scale(const Panel& panel, bool horizontal, double from, double to)
    : log_((horizontal ? panel.x : panel.y).log),
      given_((horizontal ? panel.x : panel.y).ticks),
      low_(INFINITY),
      high_(-INFINITY),
      from_(from),
      to_(to) {
  std::vector<double> values = horizontal ? panel.field.x : panel.field.y;
  const double margin = !values.empty() || (horizontal && !log_) ? 0 : 0.05;
  values.insert(values.end(), given_.begin(), given_.end());
  const std::vector<double>& covered = (horizontal ? panel.x : panel.y).covers;
  values.insert(values.end(), covered.begin(), covered.end());
  for (const Curve& curve : panel.curves) {
    const std::vector<double>& more = horizontal ? curve.x : curve.y;
    values.insert(values.end(), more.begin(), more.end());
  }
  for (const double value : values) {
    if (!(std::abs(transformed(value)) < 1e300)) continue;
    low_ = std::min(low_, transformed(value));
    high_ = std::max(high_, transformed(value));
  }
  if (low_ > high_) low_ = high_ = 0;
  const bool flat = high_ - low_ <= std::max(1e-5 * std::abs(high_), 1e-12);
  double room = flat ? std::max(0.1 * std::abs(high_), 0.1) : margin * (high_ - low_);
  if (log_ && given_.empty()) room = std::max(room, (0.8 - (high_ - low_)) / 2);  // for two ticks
  low_ -= room;
  high_ += room;
}

double Scale::transformed(double value) const { return log_ ? std::log10(value) : value; }

std::pair<double, double> Scale::range() const {
  return log_ ? std::pair(std::pow(10.0, low_), std::pow(10.0, high_)) : std::pair(low_, high_);
}

double Scale::operator()(double value) const {
  return from_ + (transformed(value) - low_) / (high_ - low_) * (to_ - from_);
}

/// Powers of ten, and their doubles and fivefolds if the axis has too few of those.
std::vector<Tick> Scale::log_ticks() const {
  const int stride = 1 + static_cast<int>((high_ - low_) / 7);
  const bool few = std::floor(high_) - std::ceil(low_) < 1;
  std::vector<Tick> ticks;
  for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double value = factor * std::pow(10.0, decade);
      const bool shown = factor == 1 ? decade % stride == 0 : few;
      if (shown && transformed(value) >= low_ && transformed(value) <= high_)
        ticks.push_back({value, power_of_ten(value, true)});
    }
  }
  return ticks;
}

std::vector<Tick> Scale::ticks() const {
  std::vector<Tick> ticks;
  const std::size_t stride = 1 + given_.size() / 9;
  for (std::size_t k = 0; k < given_.size(); k += stride)
    ticks.push_back({given_[k], power_of_ten(given_[k])});
  if (!ticks.empty()) return ticks;
  if (log_) return log_ticks();
  const double rough = (high_ - low_) / 6;
  const double decade = std::pow(10.0, std::floor(std::log10(rough)));
  const double step = decade * (rough <= 2 * decade ? 2 : (rough <= 5 * decade ? 5 : 10));
  for (auto k = std::lround(std::ceil(low_ / step)); static_cast<double>(k) * step <= high_; ++k) {
    const double value = static_cast<double>(k) * step;
    const bool plain = step >= 1e-3 && step < 1e4;
    ticks.push_back({value, plain ? replace_all(fmt::format("{:.7g}", value), "-", "−")
                                  : power_of_ten(value, step < 1e-3 && std::abs(value) < 0.01)});
  }
  return ticks;
}

std::vector<std::vector<Point>> region_of(const Field& field) {
  std::vector<std::vector<Point>> loops = outlines(field.values, 1 + 1e-9);
  for (std::vector<Point>& loop : loops) {
    for (Point& p : loop)
      p = {std::lerp(field.x[0], field.x[1], p.x), std::lerp(field.y[0], field.y[1], p.y)};
  }
  return loops;
}

/// Marching squares. A border of outside values closes the outlines at the grid's edge.
std::vector<std::vector<Point>> outlines(const std::vector<std::vector<double>>& values,
                                         double level) {
  using Node = std::array<int, 2>;
  using Crossing = std::array<Node, 2>;  // the node inside, then the one outside
  const int rows = static_cast<int>(values.size());
  const int columns = static_cast<int>(values[0].size());
  const auto excess = [&](Node n) {
    return n[0] < 0 || n[1] < 0 || n[0] >= columns || n[1] >= rows ? INFINITY
                                                                   : values[n[1]][n[0]] - level;
  };
  std::map<Crossing, Crossing> next;
  for (int cell = 0; cell < (rows + 1) * (columns + 1); ++cell) {
    const int i = cell % (columns + 1) - 1;
    const int j = cell / (columns + 1) - 1;
    const std::array<Node, 4> corners{{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
    const auto inside = [&](std::size_t k) { return excess(corners[k % 4]) <= 0; };
    for (std::size_t leave = 0; leave < 4; ++leave) {
      if (!inside(leave) || inside(leave + 1)) continue;
      std::size_t enter = leave + 2;
      while (!inside(enter)) ++enter;
      next[{corners[leave], corners[(leave + 1) % 4]}] = {corners[enter % 4],
                                                          corners[(enter - 1) % 4]};
    }
  }
  std::vector<std::vector<Point>> loops;
  while (!next.empty()) {
    std::vector<Point>& loop = loops.emplace_back();
    for (auto step = next.begin(); step != next.end();) {
      const auto [in, out] = step->first;
      const double t = excess(in) / (excess(in) - excess(out));
      loop.push_back({in[0] + t * (out[0] - in[0]), in[1] + t * (out[1] - in[1])});
      step = next.find(next.extract(step).mapped());
    }
  }
  return loops;
}

}  // namespace imexlab::detail
