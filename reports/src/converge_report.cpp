#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab {
namespace detail {
namespace {

/// Values of ε side by side in one table.
constexpr std::size_t table_width = 4;

using Group = std::span<const ConvergenceSeries>;

void add_table(Document& document, Group group) {
  Table table{"", {"Levels"}};
  List reasons;
  for (const ConvergenceRow& row : group[0].rows)
    table.rows.push_back({fmt::format("{}, {}", row.coarse, row.fine)});
  for (const ConvergenceSeries& series : group) {
    table.header.insert(table.header.end(), {"ε = " + brief(series.eps), "Order"});
    for (std::size_t k = 0; k < table.rows.size(); ++k) {
      const ConvergenceRow& row = series.rows.at(k);
      table.rows[k].push_back(row.error ? TableCell(error_text(row.error))
                                        : TableCell("unstable", Tone::bad));
      table.rows[k].emplace_back(row.status == CellStatus::round_off ? "round-off"
                                                                     : order_text(row.order));
      if (!row.reason.empty())
        reasons.items.push_back(
            fmt::format("Unstable for ε = {}: {}.", brief(series.eps), row.reason));
    }
  }
  reasons.items.erase(std::unique(reasons.items.begin(), reasons.items.end()), reasons.items.end());
  document.add(table);
  document.add(reasons);
}

/// The reference slope is the whole number nearest to the last order.
Panel error_panel(Group group) {
  Panel panel{group[0].scheme, {"coarse level", true}, {"relative error", true}};
  double highest = 0;
  double order = 0;
  for (const ConvergenceSeries& series : group) {
    Curve& curve = panel.curves.emplace_back(Curve{"ε = " + brief(series.eps)});
    for (const ConvergenceRow& row : series.rows) {
      curve.x.push_back(row.coarse);
      curve.y.push_back(row.error.value_or(NAN));
      highest = std::max(highest, row.error.value_or(0));
      if (&series == group.data()) order = row.order.value_or(order);
    }
  }
  const std::vector<double> x = panel.curves[0].x;
  if (order >= 0.5)
    panel.curves.push_back(
        reference_slope(x.front(), 2 * highest, x.back(), -static_cast<int>(std::lround(order))));
  return panel;
}

Document converge_document(const ConvergenceResult& result) {
  Document document{"Convergence"};
  document.add(Paragraph{
      "The relative error between each level and the next, and the order that it shows."});
  Plot plot{"convergence", "The error between each level and the next."};
  for (Group rest = result.series; !rest.empty();) {
    std::size_t length = 1;
    while (length < rest.size() && rest[length].scheme == rest[0].scheme &&
           rest[length].eps != rest[0].eps)
      ++length;
    document.add(Heading{3, rest[0].scheme});
    for (std::size_t k = 0; k < length; k += table_width)
      add_table(document, rest.subspan(k, std::min(table_width, length - k)));
    plot.panels.push_back(error_panel(rest.first(length)));
    rest = rest.subspan(length);
  }
  add_warnings(document, result.warnings);
  if (!plot.panels.empty()) document.add(figure(plot));
  add_settings(document, result.settings);
  return document;
}

}  // namespace
}  // namespace detail

Report::Report(const ConvergenceResult& result)
    : Report(detail::ReportData{"converge", detail::converge_json(result),
                                detail::converge_document(result)}) {}

}  // namespace imexlab
