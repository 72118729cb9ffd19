#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab {
namespace detail {
namespace {

/// Values of ε side by side in one table.
constexpr std::size_t table_width = 4;

/// A state of up to so many variables gets a whole table for each.
constexpr std::size_t few_variables = 4;

using Rows = std::vector<ErrorRow> ErrorSeries::*;

/// The lines of a table: the first cell of each, and its row for the index of an ε.
using Lines = std::vector<std::pair<std::string, std::function<const ErrorRow&(std::size_t)>>>;

void add_cells(std::vector<TableCell>& cells, const ErrorRow& row) {
  const char* word = row.fault == RunFault::failed_run
                         ? "failed"
                         : (row.fault == RunFault::no_convergence ? "no Newton" : "unstable");
  cells.push_back(row.error ? TableCell(error_text(row.error)) : TableCell(word, Tone::bad));
  cells.emplace_back(row.status == CellStatus::round_off
                         ? "round-off"
                         : (row.swamped ? "swamped" : order_text(row.order)));
}

/// A table for each few values of ε.
void add_tables(Document& document, const SubjectTraits& about, const std::string& caption,
                const std::string& corner, const std::vector<ErrorSeries>& series,
                const Lines& lines) {
  for (std::size_t first = 0; first < series.size(); first += table_width) {
    Table table{caption, {corner}};
    for (const auto& line : lines) table.rows.push_back({line.first});
    for (std::size_t e = first; e < std::min(first + table_width, series.size()); ++e) {
      table.header.insert(table.header.end(),
                          {about.has_eps ? "ε = " + brief(series[e].eps) : "Error", "Order"});
      for (std::size_t k = 0; k < lines.size(); ++k) add_cells(table.rows[k], lines[k].second(e));
    }
    document.add(table);
  }
}

void add_errors(Document& document, const SubjectTraits& about, const std::string& caption,
                const std::vector<ErrorSeries>& series, Rows rows) {
  Lines lines;
  const bool exact = rows == &ErrorSeries::exact;
  for (const ErrorRow& row : series[0].*rows) {
    lines.emplace_back(
        exact ? std::to_string(row.fine) : fmt::format("{}, {}", row.coarse, row.fine),
        [&series, rows, k = lines.size()](std::size_t e) -> const ErrorRow& {
          return (series[e].*rows).at(k);
        });
  }
  add_tables(document, about, caption, exact && !about.is_users ? "Steps" : "Levels", series,
             lines);
}

bool knows_exact(const Measured& measured) {
  return std::all_of(measured.series.begin(), measured.series.end(),
                     [](const ErrorSeries& series) { return !series.exact.empty(); });
}

void add_reasons(Document& document, const SubjectTraits& about, const Measured& measured) {
  List reasons;
  std::string remedy;
  for (const ErrorSeries& series : measured.series) {
    for (const ErrorRow& row : series.rows) {
      if (row.reason.empty() || row.status == CellStatus::ok) continue;
      const bool unstable =
          row.fault != RunFault::failed_run && row.fault != RunFault::no_convergence;
      reasons.items.push_back(fmt::format("{}{}: {}.", unstable ? "Unstable" : "No result",
                                          about.has_eps ? " for ε = " + brief(series.eps) : "",
                                          row.reason));
      remedy = row.remedy;
    }
  }
  reasons.items.erase(std::unique(reasons.items.begin(), reasons.items.end()), reasons.items.end());
  if (!remedy.empty()) reasons.items.push_back("What to do: " + remedy + ".");
  document.add(reasons);
}

void add_measurement(Document& document, const StudyResult& result,
                     const Measurement& measurement) {
  const SubjectTraits& about = result.about;
  const Measured& own = measurement[result.quantity];
  const std::size_t others = measurement.quantities.size() - 1;
  const bool whole = own.quantity == "state";
  const auto add = [&](const Measured& measured, bool named) {
    const std::string name = "The error in " + symbol_of(measured.quantity);
    const bool exact = knows_exact(measured);
    if (!exact || &measured == &own)
      add_errors(document, about, named ? name : "", measured.series, &ErrorSeries::rows);
    if (exact)
      add_errors(document, about, name + ", against the exact solution", measured.series,
                 &ErrorSeries::exact);
  };
  document.add(Heading{3, measurement.scheme});
  add(own, others > 0);
  add_reasons(document, about, own);
  const auto has_error = [](const ErrorSeries& series) {
    return series.rows.back().error.has_value();
  };
  if ((whole && others <= 1) || std::none_of(own.series.begin(), own.series.end(), has_error))
    return;
  Lines lines;
  for (const Measured& other : measurement.quantities) {
    if (&other == &own) continue;
    if (whole && others <= few_variables) {
      add(other, true);
    } else {
      lines.emplace_back(symbol_of(other.quantity), [&other](std::size_t e) -> const ErrorRow& {
        return other.series[e].rows.back();
      });
    }
  }
  if (!lines.empty())
    add_tables(document, about, "The other quantities, between the two finest runs", "Quantity",
               own.series, lines);
}

/// The guide has the scheme's order or, for a solver of unknown order, the least that the finest
/// levels show.
Panel error_panel(const StudyResult& result, const Measurement& measurement) {
  const Measured& measured = measurement[result.quantity];
  const Rows rows = knows_exact(measured) ? &ErrorSeries::exact : &ErrorSeries::rows;
  std::vector<int> levels;
  for (const ErrorRow& row : measured.series[0].*rows) levels.push_back(row.coarse);
  const bool named = !result.quantity.empty() && result.quantity != "state";
  Panel panel{measurement.scheme,
              level_axis(result.about, levels),
              {"relative error" + (named ? " in " + symbol_of(result.quantity) : ""), true}};
  double shown = INFINITY;
  for (const ErrorSeries& series : measured.series) {
    Curve& curve = panel.curves.emplace_back(
        Curve{result.about.has_eps ? "ε = " + power_of_ten(series.eps) : "error"});
    double last = INFINITY;
    for (const ErrorRow& row : series.*rows) {
      curve.x.push_back(row.coarse);
      curve.y.push_back(row.error.value_or(NAN));
      last = row.order.value_or(last);
    }
    shown = std::min(shown, last);
  }
  const int order =
      measurement.order.value_or(std::isfinite(shown) ? static_cast<int>(std::lround(shown)) : 0);
  double start = 0;  // of the lowest such line that lies above all curves
  for (const Curve& curve : panel.curves) {
    for (std::size_t k = 0; k < curve.x.size(); ++k)
      start = std::fmax(start, curve.y[k] * std::pow(curve.x[k] / levels[0], order));
  }
  if (order > 0 && levels.size() > 1 && start > 0)
    panel.curves.push_back(reference_slope(levels.front(), 2 * start, levels.back(), -order));
  return panel;
}

/// The public form has one quantity, and says in its settings what the levels count.
StudyResult from_summary(const ConvergenceResult& summary) {
  StudyResult result{{}, summary.settings, "", {}, summary.warnings};
  for (const auto& [name, value] : summary.settings) {
    const std::string* text = std::get_if<std::string>(&value);
    if (name == "refine" && text != nullptr) result.about.levels = *text == "time" ? "steps" : "nx";
    if (name == "quantity" && text != nullptr) result.quantity = *text;
  }
  for (const ConvergenceSeries& series : summary.series) {
    if (result.measurements.empty() || result.measurements.back().scheme != series.scheme ||
        result.measurements.back().quantities[0].series[0].eps == series.eps)
      result.measurements.push_back({series.scheme, series.scheme, {}, {{result.quantity}}});
    auto& rows =
        result.measurements.back().quantities[0].series.emplace_back(ErrorSeries{series.eps}).rows;
    for (const ConvergenceRow& row : series.rows) rows.push_back({row});
  }
  return result;
}

}  // namespace

std::string symbol_of(const std::string& quantity) {
  if (quantity == "state") return "the whole solution";
  return quantity == "rho" ? "ρ" : (quantity == "heat-flux" ? "heat flux" : quantity);
}

Axis level_axis(const SubjectTraits& about, const std::vector<int>& levels) {
  return {
      about.levels == "nx" ? "nodes in x" : (about.levels == "steps" ? "time steps" : "resolution"),
      true,
      {levels.begin(), levels.end()}};
}

Report converge_report(const StudyResult& result) {
  Document document{"Convergence"};
  document.add(Paragraph{fmt::format(
      "Each run is compared with the next finer one. A cell gives their relative difference, which "
      "estimates the error, and the order that it shows. The levels are {}.",
      result.about.levels == "nx"
          ? "numbers of nodes in x"
          : (result.about.levels == "steps" ? "numbers of time steps"
                                            : "the resolutions that the solver was given"))});
  Plot plot{"convergence",
            "The error between each level and the next, drawn at the coarser of the two."};
  for (const Measurement& measurement : result.measurements) {
    add_measurement(document, result, measurement);
    plot.panels.push_back(error_panel(result, measurement));
    if (knows_exact(measurement[result.quantity]))
      plot.caption = "The error against the exact solution.";
  }
  add_warnings(document, result.warnings);
  if (!plot.panels.empty()) {
    std::vector<Panel*> panels;
    panels.reserve(plot.panels.size());
    for (Panel& panel : plot.panels) panels.push_back(&panel);
    share_y_range(panels);
    document.add(Heading{3, "The errors of all schemes", "", true});
    document.add(figure(plot));
  }
  add_settings(document, result.settings);
  return Report(ReportData{"converge", converge_json(result), std::move(document)});
}

}  // namespace detail

Report::Report(const ConvergenceResult& result)
    : Report(detail::converge_report(detail::from_summary(result))) {}

}  // namespace imexlab
