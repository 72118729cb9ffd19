// A figure for LaTeX: a picture for each panel, and one legend below them all.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "document.hpp"
#include "imexlab/detail/text.hpp"
#include "legend.hpp"
#include "scale.hpp"

namespace imexlab::detail {
namespace {

/// TeX's memory holds some ten thousand points on a page.
constexpr std::size_t most_points = 500;

std::string line_options(std::size_t style) {
  std::string options = fmt::format("curve{}, line width=0.9pt", style % stroke_styles.size());
  const std::string_view dashes = stroke_of(style).dashes;
  if (dashes.empty()) return options;
  options += ", dash pattern=";
  bool on = true;
  for (const std::string_view length : split(dashes, ' '))
    options += fmt::format("{} {:.1f}pt ", std::exchange(on, !on) ? "on" : "off",
                           0.6 * std::stoi(std::string(length)));
  return options;
}

std::string mark_options(std::size_t style) {
  constexpr std::array marks{"o", "square", "triangle", "diamond", "pentagon", "x", "+"};
  return fmt::format("mark={}, mark size=1.7pt, mark options={{solid, line width=0.6pt}}",
                     marks.at(marker_of(style)));
}

/// TeX has about seven digits, so values that differ only in their last ones are plotted less this.
double origin_of(const Scale& scale) {
  const auto [low, high] = scale.range();
  return high - low < 1e-3 * std::abs(low) ? low : 0;
}

std::string axis_options(char name, const Axis& axis, const Scale& scale) {
  std::vector<std::string> places;
  std::vector<std::string> labels;
  for (const Tick& tick : scale.ticks()) {
    places.push_back(fmt::format("{:.9g}", tick.value - origin_of(scale)));
    labels.push_back("{" + escape_latex(tick.label) + "}");
  }
  return fmt::format(
      "  {0}mode={1}, {0}min={2:.9g}, {0}max={3:.9g}, {0}label={{{4}}},\n"
      "  {0}tick={{{5}}},\n  {0}ticklabels={{{6}}},\n",
      name, axis.log ? "log" : "normal", scale.range().first - origin_of(scale),
      scale.range().second - origin_of(scale), escape_latex(axis.label), join(places, ","),
      join(labels, ","));
}

/// A point that the axes cannot show leaves a gap.
std::string coordinates(const std::vector<Point>& points, const Scale& x, const Scale& y) {
  const std::size_t stride = 1 + points.size() / most_points;
  std::string text = "coordinates {";
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i % stride != 0 && i + 1 < points.size()) continue;
    const Point& p = points[i];
    text += i / stride % 4 == 0 ? "\n  " : " ";
    text += std::isfinite(x(p.x) + y(p.y))
                ? fmt::format("({:.7g},{:.7g})", p.x - origin_of(x), p.y - origin_of(y))
                : "(nan,nan)";
  }
  return text + "}";
}

std::string curve_latex(const Panel& panel, const Curve& curve, const Legend& legend,
                        const Scale& x, const Scale& y) {
  std::vector<Point> points;
  bool visible = false;
  for (std::size_t i = 0; i < curve.x.size(); ++i) {
    points.push_back({curve.x[i], curve.y[i]});
    visible = visible || std::isfinite(x(curve.x[i]) + y(curve.y[i]));
  }
  if (!visible) return "";
  if (curve.kind == Curve::Kind::reference) {
    return fmt::format(
        "\\addplot[black, thin] {}\n  node[midway, sloped, above, font=\\scriptsize] {{{}}};\n",
        coordinates(points, x, y), escape_latex(curve.label));
  }
  const std::size_t style = legend.style_of(curve);
  return fmt::format("\\addplot[{}{}{}] {};\n", line_options(style),
                     is_marked(panel, curve) ? ", " + mark_options(style) : "",
                     curve.kind == Curve::Kind::points ? ", only marks" : "",
                     coordinates(points, x, y));
}

/// All outlines are one path, so that a hole stays open.
std::string region_latex(const Field& field) {
  std::string path;
  for (const std::vector<Point>& loop : region_of(field)) {
    const std::size_t stride = 1 + loop.size() / most_points;
    for (std::size_t i = 0; i < loop.size(); i += stride)
      path += fmt::format("{}({:.5g},{:.5g}) --", i / stride % 5 == 0 ? "\n  " : " ", loop[i].x,
                          loop[i].y);
    path += " cycle";
  }
  if (path.empty()) return "\\node at (rel axis cs:0.5,0.55) {no stable point};\n";
  return "\\draw[curve0, line width=0.8pt, fill=curve5, fill opacity=0.45, even odd rule]" + path +
         ";\n";
}

std::string panel_latex(const Panel& panel, const Legend& legend, std::size_t panels) {
  const Scale x(panel, true);
  const Scale y(panel, false);
  const bool square = !panel.field.values.empty();
  const double width = square ? 0.3 : (panels == 1 ? 0.6 : 0.35);
  std::string latex = fmt::format(
      "\\begin{{tikzpicture}}\n\\begin{{axis}}[scale only axis, width={}\\linewidth, "
      "height={:.3f}\\linewidth,\n  title={{{}}}, font=\\footnotesize, title style={{font=\\small, "
      "yshift=-1ex}},\n  grid=major, major grid style={{black!10}}, minor tick num=0, scaled "
      "ticks=false, unbounded coords=jump,\n{}{}]\n",
      width, square ? width : 0.66 * width, escape_latex(panel.title),
      axis_options('x', panel.x, x), axis_options('y', panel.y, y));
  if (square) latex += region_latex(panel.field);
  for (const Curve& curve : panel.curves) latex += curve_latex(panel, curve, legend, x, y);
  // An axis without a plot would ignore its limits.
  return latex +
         fmt::format("\\addplot[draw=none] coordinates {{({:.9g},{:.9g})}};\n",
                     x.range().first - origin_of(x), y.range().first - origin_of(y)) +
         "\\end{axis}\n\\end{tikzpicture}";
}

std::string legend_entry(const std::string& line, const std::string& mark,
                         const std::string& label) {
  return fmt::format(
      "\\mbox{{\\tikz[baseline=-0.6ex]{{\\path[{}] (0,0) -- (0.8,0);{}}}~{}}}\\quad\n", line,
      mark.empty() ? "" : " \\draw[" + mark + "] plot coordinates {(0.4,0)};", escape_latex(label));
}

}  // namespace

std::string write_pgfplots(const Plot& plot) {
  const Legend legend(plot);
  std::string latex;
  for (std::size_t k = 0; k < plot.panels.size(); ++k) {
    // Boxes of one width line the axes up, whatever their labels are.
    const std::string panel = panel_latex(plot.panels[k], legend, plot.panels.size());
    latex += plot.panels.size() == 1 ? panel : "\\makebox[0.49\\linewidth][r]{%\n" + panel + "}";
    latex += k % 2 == 0 && k + 1 < plot.panels.size() ? "%\n" : "\\par\\medskip\n";
  }
  latex += "{\\footnotesize\n";
  for (const Legend::Entry& entry : legend.entries) {
    const std::string line = line_options(entry.style);
    latex += legend_entry("draw, " + line,
                          entry.marked ? line + ", " + mark_options(entry.style) : "", entry.label);
  }
  if (!plot.lines_are.empty()) {
    latex += "\\par\n" + legend_entry("draw, line width=0.9pt", "", "Lines: " + plot.lines_are) +
             legend_entry("", mark_options(0), "Marks: " + plot.points_are);
  }
  return latex + "\\par}\n";
}

}  // namespace imexlab::detail
