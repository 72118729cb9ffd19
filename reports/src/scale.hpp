// From data to positions in a figure.
#pragma once

#include <string>
#include <vector>

namespace imexlab::detail {

struct Tick {
  double value;
  std::string label;
};

class Scale {
 public:
  /// Maps the usable `values`, with a `margin` as a share of their range, onto [from, to].
  Scale(const std::vector<double>& values, bool log, double margin, double from, double to);

  /// Not finite for a value that the axis cannot show.
  [[nodiscard]] double operator()(double value) const;
  [[nodiscard]] std::vector<Tick> ticks() const;

 private:
  [[nodiscard]] double transformed(double value) const;
  [[nodiscard]] std::vector<Tick> log_ticks() const;

  bool log_;
  double low_, high_, from_, to_;
};

struct Point {
  double x, y;
};

/// The closed outlines of the area where values[y][x] ≤ level, in units of the grid's indices.
[[nodiscard]] std::vector<std::vector<Point>> outlines(
    const std::vector<std::vector<double>>& values, double level);

}  // namespace imexlab::detail
