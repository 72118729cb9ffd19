// The data of a figure, with nothing about how it is drawn.
#pragma once

#include <string>
#include <vector>

namespace imexlab::detail {

struct Axis {
  std::string label;
  bool log = false;
};

struct Curve {
  enum class Kind { line, points, reference };
  std::string label;
  std::vector<double> x{}, y{};  ///< NaN leaves a gap
  Kind kind = Kind::line;
};

/// Values on a grid, as [y][x].
struct Field {
  /// A region is where the value is at most 1. In a heat map, NaN marks an unstable cell.
  enum class Kind { region, heat_map };
  std::string label{};
  Kind kind = Kind::region;
  std::vector<double> x{}, y{};
  std::vector<std::vector<double>> values{};
};

struct Panel {
  std::string title;
  Axis x, y;
  std::vector<Curve> curves{};
  Field field{};
};

struct Plot {
  std::string key;  ///< names its files
  std::string caption;
  std::vector<Panel> panels{};
};

/// The line of the given slope on log–log axes, through (x, y) and on to `x_end`.
[[nodiscard]] Curve reference_slope(double x, double y, double x_end, int slope);

}  // namespace imexlab::detail
