#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab::detail {
namespace {

/// Schemes in one figure.
constexpr std::size_t group_size = 6;

TableCell stable_cell(bool stable) {
  return stable ? TableCell("yes") : TableCell("no", Tone::bad);
}

void add_tables(Document& document, const Comparison& comparison) {
  Table ranking{"",
                {"Rank", "Scheme", "Stable", "Worst order", "At ε", "Cost", "Error at equal cost"}};
  Table limit{"", {"Scheme", "Predicted", "Measured on contact", "Measured on this problem"}};
  Table unprepared{"", {"Scheme", "Stable", "Worst order"}};
  List reasons;
  for (const SchemeRanking& r : comparison.schemes) {
    ranking.rows.push_back({std::to_string(ranking.rows.size() + 1), r.scheme,
                            stable_cell(r.stable), order_text(r.worst_order),
                            r.worst_eps ? brief(*r.worst_eps) : "", std::to_string(r.cost_per_step),
                            error_text(r.error_at_common_cost)});
    limit.rows.push_back({r.scheme, value_text(value_of(r.predicted_limit_order)),
                          order_text(r.limit_order_on_contact),
                          order_text(r.limit_order_on_problem)});
    unprepared.rows.push_back(
        {r.scheme, stable_cell(r.unprepared_stable), order_text(r.unprepared_worst_order)});
    if (!r.stable)
      reasons.items.push_back(fmt::format("{} is unstable. {}.", r.scheme, r.instability));
  }
  document.add(ranking);
  document.add(reasons);
  add_warnings(document, comparison.warnings);
  document.add(Heading{3, "Order in the Navier–Stokes limit"});
  document.add(Paragraph{
      "The order in Δt of the solution's O(ε) part. The prediction, from B and ω, is for one step "
      "on a flow of "
      "constant velocity such as contact. A blank is lost in round-off, or does not apply."});
  document.add(limit);
  document.add(Heading{3, "From unprepared data"});
  document.add(
      Paragraph{"The data is 5 % off equilibrium whatever ε is. Steps that do not resolve this "
                "initial layer lose order "
                "with any scheme, so it is no part of the ranking."});
  document.add(unprepared);
}

double setting(const Settings& settings, const std::string& name) {
  return std::get<double>(std::find_if(settings.begin(), settings.end(), [&](const auto& s) {
                            return s.first == name;
                          })->second);
}

Panel heat_map(const SchemeRanking& r, double t_end) {
  Field field{"error", Field::Kind::heat_map};
  for (const ConvergenceRow& row : r.series[0].rows) field.y.push_back(t_end / row.coarse);
  field.values.resize(field.y.size());
  for (const ConvergenceSeries& series : r.series) {
    if (series.eps == 0 && !field.x.empty()) continue;
    field.x.push_back(std::max(series.eps, 1e-300));
    for (std::size_t k = 0; k < field.y.size(); ++k)
      field.values[k].push_back(series.rows[k].error.value_or(NAN));
  }
  return {r.scheme, {"ε", true}, {"Δt", true}, {}, field};
}

void add_figures(Document& document, std::span<const SchemeRanking> group, double t_end,
                 const std::string& suffix) {
  Panel orders{"Order against ε", {"ε", true}, {"least observed order"}};
  Panel work{"Work and precision",
             {"evaluations of the transport term", true},
             {"largest error over ε", true}};
  Plot heat{"error-map" + suffix, "The error over ε and Δt."};
  for (const SchemeRanking& r : group) {
    Curve& order = orders.curves.emplace_back(Curve{r.scheme});
    for (const ConvergenceSeries& series : r.series) {
      order.x.push_back(series.eps);
      order.y.push_back(worst_order(series).value_or(NAN));
    }
    Curve& precision = work.curves.emplace_back(Curve{r.scheme, {}, r.worst_errors});
    for (const ConvergenceRow& row : r.series[0].rows)
      precision.x.push_back(static_cast<double>(row.coarse) * r.cost_per_step);
    heat.panels.push_back(heat_map(r, t_end));
  }
  const Curve best = work.curves[0];
  const auto slope = static_cast<int>(std::lround(group[0].worst_order.value_or(1)));
  work.curves.push_back(reference_slope(best.x.front(), best.y.front() / 5, best.x.back(), -slope));
  document.add(figure(
      {"order" + suffix, "The order against ε. A gap is unstable or at round-off.", {orders}}));
  document.add(figure(heat));
  document.add(figure(
      {"work-precision" + suffix,
       "The largest error over all ε against the cost. A missing point is unstable at some ε.",
       {work}}));
}

}  // namespace

Report compare_report(const Comparison& comparison) {
  Document document{"Uniform accuracy in ε"};
  document.add(Paragraph{
      fmt::format("Ranked by stability, then by the worst order in time over all ε, then by the "
                  "largest error at {} "
                  "evaluations of the transport term. Cost is those evaluations in one step.",
                  common_cost)});
  add_tables(document, comparison);
  const std::span all(comparison.schemes);
  for (std::size_t k = 0; k < all.size(); k += group_size) {
    add_figures(document, all.subspan(k, std::min(group_size, all.size() - k)),
                setting(comparison.settings, "t_end"),
                all.size() > group_size ? fmt::format("-{}", k / group_size + 1) : "");
  }
  add_settings(document, comparison.settings);
  return Report(ReportData{"compare", compare_json(comparison), std::move(document)});
}

}  // namespace imexlab::detail
