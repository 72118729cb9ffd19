// The data of a figure, with nothing about how it is drawn.
#pragma once

#include <string>
#include <vector>

namespace imexlab::detail {

struct Axis {
  std::string label;
  bool log = false;
  std::vector<double> ticks{};   ///< in place of round numbers, such as the levels of a study
  std::vector<double> covers{};  ///< values that it must reach, besides those of its curves
};

struct Curve {
  enum class Kind { line, points, reference };
  std::string label;
  std::vector<double> x{}, y{};  ///< NaN leaves a gap
  Kind kind = Kind::line;
  /// Picks the colour, the dashes and the marker. Style 0 is solid. By default each label gets the
  /// next one.
  int style = -1;
  static constexpr int grey = 6;  ///< a dashed style for what is only there for comparison
};

/// Values on a grid, as [y][x]. The region where they are at most 1 is shaded.
struct Field {
  std::string label{};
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
  /// What lines and what points stand for, if the legend has to say it.
  std::string lines_are{}, points_are{};
};

/// Gives panels that are meant to be compared the same range in y.
void share_y_range(const std::vector<Panel*>& panels);

/// The line of the given slope on log–log axes, through (x, y) and on to `x_end`. Its label is the
/// order that it shows.
[[nodiscard]] Curve reference_slope(double x, double y, double x_end, int slope);

/// Such as "10⁻⁴", "6×10⁻⁵" and "0.5", for the text of a figure.
[[nodiscard]] std::string power_of_ten(double x, bool always = false);

}  // namespace imexlab::detail
