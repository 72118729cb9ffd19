#include <fmt/format.h>

#include <cmath>

#include "document.hpp"
#include "imexlab/detail/reports.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// An apostrophe keeps a spreadsheet from running text as a formula.
std::string text_cell(const std::string& raw) {
  const std::string text(trim(printable(raw)));
  const bool formula = text.find_first_of("=+-@") == 0;
  return fmt::format("\"{}{}\"", formula ? "'" : "", replace_all(text, "\"", "\"\""));
}

std::string number_cell(double x) { return std::isfinite(x) ? fmt::format("{:.10g}", x) : ""; }

}  // namespace

std::string write_csv(const Plot& plot) {
  std::string csv = "panel,series,x,y,value\n";
  for (const Panel& panel : plot.panels) {
    const auto add = [&](const std::string& label, double x, double y, double value) {
      csv += fmt::format("{},{},{},{},{}\n", text_cell(panel.title), text_cell(label),
                         number_cell(x), number_cell(y), number_cell(value));
    };
    for (const Curve& curve : panel.curves) {
      const std::string label =
          curve.kind == Curve::Kind::points ? curve.label + ", points" : curve.label;
      for (std::size_t i = 0; i < curve.x.size(); ++i) add(label, curve.x[i], curve.y[i], NAN);
    }
    const Field& field = panel.field;
    for (std::size_t j = 0; j < field.y.size(); ++j) {
      for (std::size_t i = 0; i < field.x.size(); ++i)
        add(field.label, field.x[i], field.y[j], field.values[j][i]);
    }
  }
  return csv;
}

std::string dataset_csv(const Dataset& dataset) {
  std::vector<std::string> cells;
  for (const Column& column : dataset.columns) cells.push_back(column.key);
  std::string csv = join(cells, ",") + "\n";
  for (const std::vector<Value>& row : dataset.rows) {
    cells.clear();
    for (const Value& value : row) {
      const double* number = std::get_if<double>(&value);
      const std::string* text = std::get_if<std::string>(&value);
      cells.push_back(number != nullptr ? fmt::format("{}", *number)
                                        : (text != nullptr ? text_cell(*text) : value_text(value)));
    }
    csv += join(cells, ",") + "\n";
  }
  return csv;
}

std::string moments_csv(const Snapshot& snapshot) {
  const Moments& m = snapshot.moments;
  std::string csv = m.u2.empty() ? "t,x,rho,u,T,stress,heat_flux\n"
                                 : "t,x,rho,u,T,stress,heat_flux,u2,shear_stress\n";
  for (std::size_t i = 0; i < m.x.size(); ++i) {
    csv += fmt::format("{},{},{},{},{},{},{}", snapshot.time, m.x[i], m.rho[i], m.u[i], m.T[i],
                       m.stress[i], m.heat_flux[i]);
    csv += m.u2.empty() ? "\n" : fmt::format(",{},{}\n", m.u2[i], m.shear_stress[i]);
  }
  return csv;
}

std::string distribution_csv(const Snapshot& snapshot) {
  const std::vector<double>& v = snapshot.v;
  const std::size_t width = snapshot.f.size() / snapshot.moments.x.size();
  const bool has_p = snapshot.reduced && width == 3 * v.size();
  std::string csv = snapshot.reduced ? (has_p ? "t,x,v,g,h,p\n" : "t,x,v,g,h\n")
                                     : (width > v.size() ? "t,x,v1,v2,f\n" : "t,x,v,f\n");
  for (std::size_t i = 0; i < snapshot.moments.x.size(); ++i) {
    const double* f = &snapshot.f[i * width];
    for (std::size_t k = 0; k < (snapshot.reduced ? v.size() : width); ++k) {
      csv += fmt::format("{},{},{},", snapshot.time, snapshot.moments.x[i], v[k % v.size()]);
      if (snapshot.reduced) {
        csv += fmt::format("{},{}", f[k], f[v.size() + k]) +
               (has_p ? fmt::format(",{}\n", f[2 * v.size() + k]) : "\n");
      } else {
        csv += (width > v.size() ? fmt::format("{},", v[k / v.size()]) : "") +
               fmt::format("{}\n", f[k]);
      }
    }
  }
  return csv;
}

}  // namespace imexlab::detail
