// Curves differ in dashes and markers as well as in Okabe and Ito's colours, so that none depends
// on colour alone. A figure paints its own background, and follows a dark page.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "document.hpp"
#include "imexlab/detail/text.hpp"
#include "scale.hpp"

namespace imexlab::detail {
namespace {

constexpr const char* style =
    ".plot{--ink:#1b1f24;--paper:#fff;--grid:#e3e6ea;font:12px sans-serif}"
    "@media(prefers-color-scheme:dark){.plot{--ink:#e2e6ea;--paper:#14171b;--grid:#30353c}}"
    ".plot text{fill:var(--ink)}.plot .paper{fill:var(--paper)}.plot .grid{stroke:var(--grid)}"
    ".plot .ink{stroke:var(--ink)}";

constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                             "#e69f00", "#56b4e9", "#8c8c8c"};
constexpr std::array dashes{"none", "7 3", "2 2", "9 3 2 3", "4 4", "12 3", "1 4"};
constexpr std::array markers{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                             "m-3-3h6v6h-6z",
                             "m0-4.2l4 7h-8z",
                             "m0-4.3l4.3 4.3-4.3 4.3-4.3-4.3z",
                             "m0 4.2l4-7h-8z",
                             "m-3.5-3.5l7 7m0-7l-7 7",
                             "m-4 0h8m-4-4v8"};

// The margins of a panel.
constexpr double left = 66;
constexpr double top = 30;
constexpr double right = 16;
constexpr double bottom = 46;

std::string text(double x, double y, const std::string& content, const char* anchor,
                 const char* more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, more, escape_markup(content));
}

std::string rectangle(double x, double y, double width, double height, const std::string& paint) {
  return fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" {}/>\n", x,
                     y, width, height, paint);
}

/// Light to dark, in steps of even lightness from the viridis map.
std::string heat_colour(double t) {
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{253, 231, 37}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {68, 1, 84}}};
  t = 4 * std::clamp(t, 0.0, 0.9999);
  const auto k = static_cast<std::size_t>(t);
  const auto channel = [&](std::size_t c) {
    return std::lround(std::lerp(stops[k][c], stops[k + 1][c], t - std::floor(t)));
  };
  return fmt::format("fill=\"#{:02x}{:02x}{:02x}\" shape-rendering=\"crispEdges\"", channel(0),
                     channel(1), channel(2));
}

std::string cross(double x, double y) {
  return fmt::format("<path class=\"ink\" d=\"M{:.1f} {:.1f}m-2.5-2.5l5 5m0-5l-5 5\"/>\n", x, y);
}

/// The bounds of the cells around points on a logarithmic axis.
std::vector<double> cell_edges(const std::vector<double>& centres) {
  const std::size_t n = centres.size();
  if (n == 1) return {centres[0] / 2, centres[0] * 2};
  std::vector<double> edges{centres[0] * std::sqrt(centres[0] / centres[1])};
  for (std::size_t k = 1; k < n; ++k) edges.push_back(std::sqrt(centres[k - 1] * centres[k]));
  edges.push_back(centres[n - 1] * std::sqrt(centres[n - 1] / centres[n - 2]));
  return edges;
}

std::vector<double> heat_values(const Plot& plot) {
  std::vector<double> values;
  for (const Panel& panel : plot.panels) {
    if (panel.field.kind != Field::Kind::heat_map) continue;
    for (const auto& row : panel.field.values) values.insert(values.end(), row.begin(), row.end());
  }
  return values;
}

class SvgWriter {
 public:
  explicit SvgWriter(const Plot& plot) : plot_(plot) {
    const std::size_t n = plot.panels.size();
    columns_ = n == 4 ? 2 : std::clamp<std::size_t>(n, 1, 3);
    width_ = std::array{620.0, 450.0, 360.0}.at(columns_ - 1);
    const Field& field = plot.panels.at(0).field;
    const bool square = !field.values.empty() && field.kind == Field::Kind::region;
    if (square) width_ = 360;
    height_ = square ? width_ - left - right + top + bottom
                     : std::array{380.0, 300.0, 270.0}.at(columns_ - 1);
  }

  std::string write() {
    std::string body;
    for (std::size_t k = 0; k < plot_.panels.size(); ++k) {
      const std::size_t row = k / columns_;
      body += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n",
                          static_cast<double>(k % columns_) * width_,
                          static_cast<double>(row) * height_, panel(plot_.panels[k]));
      bottom_ = static_cast<double>(row + 1) * height_;
    }
    const double width = static_cast<double>(columns_) * width_;
    body += legend(width);
    body += colour_bar();
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" role=\"img\" viewBox=\"0 0 {0} "
        "{1}\" width=\"{0}\" height=\"{1}\">\n"
        "<title>{2}</title>\n<style>{3}</style>\n{4}{5}</svg>\n",
        width, bottom_, escape_markup(plot_.caption), style,
        rectangle(0, 0, width, bottom_, R"(class="paper" fill="#fff")"), body);
  }

 private:
  struct LegendEntry {
    std::string label;
    bool marked = false;
  };

  [[nodiscard]] static Scale scale(const Panel& panel, bool horizontal, double from, double to) {
    const Field& field = panel.field;
    std::vector<double> values = horizontal ? field.x : field.y;
    if (field.kind == Field::Kind::heat_map) values = cell_edges(values);
    for (const Curve& curve : panel.curves) {
      const auto& more = horizontal ? curve.x : curve.y;
      values.insert(values.end(), more.begin(), more.end());
    }
    const bool log = (horizontal ? panel.x : panel.y).log;
    return {values, log, !field.values.empty() || (horizontal && !log) ? 0 : 0.05, from, to};
  }

  std::string panel(const Panel& panel) {
    const double x_end = width_ - right;
    const double y_end = height_ - bottom;
    const Scale x = scale(panel, true, left, x_end);
    const Scale y = scale(panel, false, y_end, top);
    std::string svg =
        text((left + x_end) / 2, top - 10, panel.title, "middle", " font-weight=\"bold\"");
    std::string grid;
    for (const Tick& tick : x.ticks()) {
      grid += fmt::format("M{:.1f} {}V{}", x(tick.value), top, y_end);
      svg += text(x(tick.value), y_end + 16, tick.label, "middle");
    }
    for (const Tick& tick : y.ticks()) {
      grid += fmt::format("M{} {:.1f}H{}", left, y(tick.value), x_end);
      svg += text(left - 5, y(tick.value) + 4, tick.label, "end");
    }
    svg += fmt::format("<path class=\"grid\" stroke=\"#e3e6ea\" d=\"{}\"/>\n", grid);
    svg += text((left + x_end) / 2, y_end + 34, panel.x.label, "middle");
    svg += text(-(top + y_end) / 2, 16, panel.y.label, "middle", " transform=\"rotate(-90)\"");
    if (!panel.field.values.empty())
      svg += panel.field.kind == Field::Kind::region ? region(panel.field, x, y)
                                                     : heat_map(panel.field, x, y);
    const bool has_points =
        std::any_of(panel.curves.begin(), panel.curves.end(),
                    [](const Curve& c) { return c.kind == Curve::Kind::points; });
    for (const Curve& one : panel.curves)
      svg += curve(one, x, y,
                   one.kind == Curve::Kind::points ||
                       (!has_points && one.x.size() <= 40 && (panel.x.log || panel.y.log)));
    return svg + rectangle(left, top, x_end - left, y_end - top,
                           R"(class="ink" stroke="#1b1f24" fill="none")");
  }

  static std::string region(const Field& field, const Scale& x, const Scale& y) {
    const auto at = [](const std::vector<double>& nodes, double index) {
      return nodes[0] + index * (nodes[1] - nodes[0]);
    };
    std::string path;
    for (const auto& loop : outlines(field.values, 1 + 1e-9)) {
      for (const Point& p : loop)
        path += fmt::format("{}{:.1f} {:.1f}", &p == loop.data() ? "M" : "L", x(at(field.x, p.x)),
                            y(at(field.y, p.y)));
      path += "Z";
    }
    if (path.empty())
      return text(x(field.x[field.x.size() / 2]), y(field.y[field.y.size() / 2]) - 8,
                  "no stable point", "middle");
    return fmt::format(
        "<path fill=\"#56b4e9\" fill-opacity=\"0.45\" fill-rule=\"evenodd\" stroke=\"#0072b2\" "
        "stroke-width=\"1.5\" d=\"{}\"/>\n",
        path);
  }

  [[nodiscard]] std::string heat_map(const Field& field, const Scale& x, const Scale& y) const {
    const std::vector<double> xs = cell_edges(field.x);
    const std::vector<double> ys = cell_edges(field.y);
    std::string svg;
    for (std::size_t j = 0; j < field.y.size(); ++j) {
      for (std::size_t i = 0; i < field.x.size(); ++i) {
        const auto [x0, x1] = std::minmax({x(xs[i]), x(xs[i + 1])});
        const auto [y0, y1] = std::minmax({y(ys[j]), y(ys[j + 1])});
        const double value = field.values[j][i];
        svg += std::isnan(value)
                   ? cross((x0 + x1) / 2, (y0 + y1) / 2)
                   : rectangle(x0, y0, x1 - x0 + 0.1, y1 - y0 + 0.1, heat_colour(heat_(value)));
      }
    }
    return svg;
  }

  static std::string strokes(std::size_t index, const std::string& line, const std::string& marks) {
    const char* colour = colours.at(index % colours.size());
    std::string svg;
    for (const auto& [path, dash] :
         {std::pair{&line, dashes.at(index % dashes.size())}, {&marks, "none"}}) {
      if (path->empty()) continue;
      svg += fmt::format(
          "<path fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" stroke-dasharray=\"{}\" "
          "d=\"{}\"/>\n",
          colour, path == &line ? 1.9 : 1.3, dash, *path);
    }
    return svg;
  }

  static std::string marker(std::size_t index, double x, double y) {
    return fmt::format("M{:.1f} {:.1f}{}", x, y,
                       markers.at((index + index / markers.size()) % markers.size()));
  }

  std::string curve(const Curve& curve, const Scale& x, const Scale& y, bool marked) {
    if (curve.kind == Curve::Kind::reference) {
      const Point a{x(curve.x[0]), y(curve.y[0])};
      const Point b{x(curve.x[1]), y(curve.y[1])};
      if (!std::isfinite(a.x + a.y + b.x + b.y)) return "";
      return fmt::format(
                 "<path class=\"ink\" stroke=\"#1b1f24\" stroke-width=\"0.7\" d=\"M{:.1f} "
                 "{:.1f}L{:.1f} {:.1f}\"/>\n",
                 a.x, a.y, b.x, b.y) +
             text((a.x + b.x) / 2, (a.y + b.y) / 2 - 5, curve.label,
                  (b.x - a.x) * (b.y - a.y) > 0 ? "start" : "end");
    }
    auto entry = std::find_if(legend_.begin(), legend_.end(),
                              [&](const LegendEntry& e) { return e.label == curve.label; });
    if (entry == legend_.end()) entry = legend_.insert(entry, {curve.label});
    entry->marked = entry->marked || marked;
    const auto index = static_cast<std::size_t>(entry - legend_.begin());
    std::string line;
    std::string marks;
    bool drawing = false;
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
      const Point p{x(curve.x[i]), y(curve.y[i])};
      const bool visible = std::isfinite(p.x + p.y);
      if (visible && curve.kind == Curve::Kind::line)
        line += fmt::format("{}{:.1f} {:.1f}", drawing ? "L" : "M", p.x, p.y);
      if (visible && marked) marks += marker(index, p.x, p.y);
      drawing = visible;
    }
    return strokes(index, line, marks);
  }

  std::string legend(double width) {
    std::string svg;
    double x = INFINITY;
    for (std::size_t k = 0; k < legend_.size(); ++k) {
      const double length = 56 + 6.8 * static_cast<double>(display_width(legend_[k].label));
      if (x + length > width) {
        x = left;
        bottom_ += 22;
      }
      const double y = bottom_ - 14;
      svg += strokes(k, fmt::format("M{:.1f} {}h32", x, y),
                     legend_[k].marked ? marker(k, x + 16, y) : "");
      svg += text(x + 38, y + 4, legend_[k].label, "start");
      x += length;
    }
    return svg;
  }

  std::string colour_bar() {
    const Field& field = plot_.panels[0].field;
    if (field.kind != Field::Kind::heat_map) return "";
    constexpr int steps = 60;
    constexpr double length = 300;
    constexpr double start = left + 40;
    std::string svg = text(start - 8, bottom_ + 12, field.label, "end");
    for (int k = 0; k < steps; ++k)
      svg += rectangle(start + k * length / steps, bottom_, length / steps, 14,
                       heat_colour((k + 0.5) / steps));
    for (const Tick& tick : heat_.ticks())
      svg += text(start + length * heat_(tick.value), bottom_ + 28, tick.label, "middle");
    svg += cross(start + length + 40, bottom_ + 8) +
           text(start + length + 50, bottom_ + 12, "unstable", "start");
    bottom_ += 38;
    return svg;
  }

  const Plot& plot_;
  Scale heat_{heat_values(plot_), true, 0, 0, 1};
  std::size_t columns_;
  double width_, height_;
  double bottom_ = 0;  ///< of what is drawn so far
  std::vector<LegendEntry> legend_;
};

}  // namespace

std::string write_svg(const Plot& plot) { return SvgWriter(plot).write(); }

}  // namespace imexlab::detail
