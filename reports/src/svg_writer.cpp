// A figure paints its own background, and follows a dark page.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "document.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "legend.hpp"
#include "scale.hpp"

namespace imexlab::detail {
namespace {

constexpr const char* style =
    ".plot{--ink:#1b1f24;--paper:#fff;--grid:#e3e6ea;font:12px sans-serif}"
    "@media(prefers-color-scheme:dark){.plot{--ink:#e2e6ea;--paper:#14171b;--grid:#30353c}}"
    ".plot text{fill:var(--ink)}.plot .paper{fill:var(--paper)}.plot .grid{stroke:var(--grid)}"
    ".plot .ink{stroke:var(--ink)}";

constexpr std::array markers{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
                             "m-3-3h6v6h-6z",
                             "m0-4.2l4 7h-8z",
                             "m0-4.3l4.3 4.3-4.3 4.3-4.3-4.3z",
                             "m0 4.2l4-7h-8z",
                             "m-3.5-3.5l7 7m0-7l-7 7",
                             "m-4 0h8m-4-4v8"};

// The margins of a panel.
constexpr double left = 72;
constexpr double top = 30;
constexpr double right = 16;
constexpr double bottom = 46;

/// Raised digits become a smaller run of plain ones, since few fonts set them evenly.
std::string with_exponents(const std::string& content) {
  std::string svg = escape_markup(content);

  const std::string open = R"(<tspan dy="-5" font-size="9">)";
  const std::string close = R"(</tspan><tspan dy="5">&#8203;</tspan>)";
  for (int k = 0; k < 10; ++k)
    svg = replace_all(svg, raised_digits(k), open + std::to_string(k) + close);
  svg = replace_all(svg, "⁻", open + "−" + close);
  return replace_all(svg, close + open, "");
}

std::string text(double x, double y, const std::string& content, const char* anchor,
                 const char* more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, more, with_exponents(content));
}

std::string rectangle(double x, double y, double width, double height, const std::string& paint) {
  return fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" {}/>\n", x,
                     y, width, height, paint);
}

class SvgWriter {
 public:
  /// `columns` is how many panels stand side by side, from 1 to 3.
  SvgWriter(const Plot& plot, std::size_t columns) : plot_(plot), columns_(columns) {
    width_ = std::array{620.0, 450.0, 360.0}.at(columns_ - 1);
    const bool square = !plot.panels.at(0).field.values.empty();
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
    return element(width, bottom_, plot_.caption, body);
  }

  std::string write_apart() {
    std::string html = "<div class=\"panels\">\n";
    for (const Panel& one : plot_.panels)
      html += element(width_, height_, one.title.empty() ? plot_.caption : one.title, panel(one));
    html += "</div>\n<div class=\"legend\">\n";
    for (const Key& key : keys()) {
      html += fmt::format(
          "<span><svg class=\"plot\" viewBox=\"0 -6 32 12\" width=\"32\" height=\"12\" "
          "aria-hidden=\"true\">{}</svg>{}</span>\n",
          key.sample, escape_markup(key.label));
    }
    return html + "</div>\n";
  }

 private:
  /// An entry of the legend. Its sample runs from (0, 0) to (32, 0).
  struct Key {
    std::string label, sample;
    bool starts_line = false;
  };

  static std::string element(double width, double height, const std::string& title,
                             const std::string& body) {
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" role=\"img\" viewBox=\"0 0 {0} "
        "{1}\" width=\"{0}\" height=\"{1}\">\n"
        "<title>{2}</title>\n<style>{3}</style>\n{4}{5}</svg>\n",
        width, height, escape_markup(title), style,
        rectangle(0, 0, width, height, R"(class="paper" fill="#fff")"), body);
  }

  std::string panel(const Panel& panel) {
    const double x_end = width_ - right;
    const double y_end = height_ - bottom;
    const Scale x(panel, true, left, x_end);
    const Scale y(panel, false, y_end, top);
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
    if (!panel.field.values.empty()) svg += region(panel.field, x, y);
    for (const Curve& one : panel.curves) svg += curve(one, x, y, is_marked(panel, one));
    return svg + rectangle(left, top, x_end - left, y_end - top,
                           R"(class="ink" stroke="#1b1f24" fill="none")");
  }

  static std::string region(const Field& field, const Scale& x, const Scale& y) {
    std::string path;
    for (const auto& loop : region_of(field)) {
      for (const Point& p : loop)
        path += fmt::format("{}{:.1f} {:.1f}", &p == loop.data() ? "M" : "L", x(p.x), y(p.y));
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

  static std::string strokes(std::size_t index, const std::string& line, const std::string& marks) {
    const Stroke& stroke = stroke_of(index);
    std::string svg;
    for (const auto& [path, dash] : {std::pair{&line, stroke.dashes}, {&marks, ""}}) {
      if (path->empty()) continue;
      svg += fmt::format(
          "<path fill=\"none\" stroke=\"#{}\" stroke-width=\"{}\" stroke-dasharray=\"{}\" "
          "d=\"{}\"/>\n",
          stroke.colour, path == &line ? 1.9 : 1.3, *dash == 0 ? "none" : dash, *path);
    }
    return svg;
  }

  static std::string marker(std::size_t index, double x, double y) {
    return fmt::format("M{:.1f} {:.1f}{}", x, y, markers.at(marker_of(index)));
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
    const std::size_t index = legend_.style_of(curve);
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

  [[nodiscard]] std::vector<Key> keys() const {
    const std::string line = "M0 0h32";
    std::vector<Key> all;
    all.reserve(legend_.entries.size() + 2);
    for (const Legend::Entry& entry : legend_.entries)
      all.push_back({entry.label,
                     strokes(entry.style, line, entry.marked ? marker(entry.style, 16, 0) : "")});
    if (plot_.lines_are.empty()) return all;
    const auto in_ink = [](const std::string& path) {
      return fmt::format(
          "<path class=\"ink\" stroke=\"#1b1f24\" stroke-width=\"1.5\" fill=\"none\" d=\"{}\"/>\n",
          path);
    };
    all.push_back({"Lines: " + plot_.lines_are, in_ink(line), true});
    all.push_back({"Marks: " + plot_.points_are, in_ink(marker(0, 10, 0) + marker(1, 24, 0))});
    return all;
  }

  std::string legend(double width) {
    std::string svg;
    double x = INFINITY;
    for (const Key& key : keys()) {
      const double length = 56 + 6.8 * static_cast<double>(display_width(key.label));
      if (key.starts_line || x + length > width) {
        x = left;
        bottom_ += 22;
      }
      svg += fmt::format("<g transform=\"translate({:.1f} {})\">{}</g>\n", x, bottom_ - 14,
                         key.sample) +
             text(x + 38, bottom_ - 10, key.label, "start");
      x += length;
    }
    return svg;
  }

  const Plot& plot_;
  Legend legend_{plot_};
  std::size_t columns_;
  double width_, height_;
  double bottom_ = 0;  ///< of what is drawn so far
};

}  // namespace

std::string write_svg(const Plot& plot) {
  const std::size_t n = plot.panels.size();
  return SvgWriter(plot, n == 4 ? 2 : std::clamp<std::size_t>(n, 1, 3)).write();
}

std::string write_html_panels(const Plot& plot) { return SvgWriter(plot, 3).write_apart(); }

}  // namespace imexlab::detail
