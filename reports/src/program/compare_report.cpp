#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab::detail {
namespace {

/// Schemes in one figure.
constexpr std::size_t group_size = 6;

/// The state and the next quantities get columns; the JSON report has all.
std::vector<std::string> shown_quantities(const compare::Comparison& comparison) {
  std::vector<std::string> names;
  for (const compare::SchemeRanking& r : comparison.schemes) {
    if (r.envelopes.size() <= names.size()) continue;
    names.clear();
    for (const compare::Envelope& envelope : r.envelopes) names.push_back(envelope.quantity);
  }
  const bool kinetic = comparison.about.state == "f";
  names.resize(std::min<std::size_t>(names.size(), kinetic ? 3 : (names.size() == 2 ? 1 : 4)));
  if (std::count(names.begin(), names.end(), comparison.quantity) == 0)
    names.push_back(comparison.quantity);
  return names;
}

std::string level_text(const SubjectTraits& about, int level) {
  return about.levels == "steps" ? fmt::format("{} steps", level) : fmt::format("level {}", level);
}

const compare::Envelope* find_envelope(const std::vector<compare::Envelope>& envelopes,
                                       const std::string& quantity) {
  const auto found =
      std::find_if(envelopes.begin(), envelopes.end(),
                   [&](const compare::Envelope& e) { return e.quantity == quantity; });
  return found == envelopes.end() ? nullptr : &*found;
}

/// Two decimals would show a slope of −0.001 as "-0.00".
std::string measured_text(const compare::Envelope* envelope) {
  if (envelope != nullptr && envelope->unbounded) return "none";
  if (envelope == nullptr || !envelope->order) return "";
  return order_text(std::abs(*envelope->order) < 0.005 ? 0 : *envelope->order) +
         (envelope->steady ? "" : "?");
}

TableCell order_cell(const compare::Envelope* envelope) {
  std::string text = measured_text(envelope);
  if (envelope == nullptr || !envelope->proved) return text;
  const bool below =
      envelope->unbounded || envelope->order.value_or(INFINITY) < *envelope->proved - 0.3;
  return {text + (text.empty() ? "" : " ") + fmt::format("({})", *envelope->proved),
          below ? Tone::doubtful : Tone::plain};
}

TableCell cost_cell(const compare::SchemeRanking& r) {
  if (!r.measurement.failed_runs.empty()) return {"failed", Tone::bad};
  if (!r.stable) return {"unstable", Tone::bad};
  if (!r.cost) return {"none", Tone::doubtful};
  const double cost = r.cost->total;
  if (!r.cost->extrapolated) return fmt::format("{:.0f}", cost);
  const double unit = std::pow(10.0, std::max(std::floor(std::log10(cost)) - 1, 0.0));
  return "~" +
         (cost < 1e6 ? fmt::format("{:.0f}", std::round(cost / unit) * unit) : brief(cost, 2));
}

/// Rounded down, so that the number shown is stable.
std::string cfl_text(double cfl) { return fmt::format("{:.2f}", std::floor(100 * cfl) / 100); }

void add_ranking(Document& document, const compare::Comparison& comparison) {
  const std::vector<std::string> quantities = shown_quantities(comparison);
  const bool schemes = !comparison.about.name;
  const bool kinetic = comparison.about.state == "f";
  Table table{"", {"Rank", schemes ? "Scheme" : "Solver", "Cost"}};
  for (const std::string& quantity : quantities)
    table.header.push_back((&quantity == quantities.data() ? "Order in " : "") +
                           symbol_of(quantity));
  if (schemes) table.header.insert(table.header.end(), {"Terms", "Solves"});
  if (kinetic) table.header.emplace_back("CFL");
  List notes;
  for (const compare::SchemeRanking& r : comparison.schemes) {
    const std::string& label = r.measurement.scheme;
    auto& row = table.rows.emplace_back(
        std::vector<TableCell>{std::to_string(table.rows.size() + 1), label, cost_cell(r)});
    for (const std::string& quantity : quantities)
      row.push_back(order_cell(find_envelope(r.envelopes, quantity)));
    if (schemes)
      row.insert(row.end(),
                 {std::to_string(r.per_step.evaluations), std::to_string(r.per_step.solves)});
    if (kinetic)
      row.emplace_back(
          cfl_text(r.kinetic->largest_cfl.at(static_cast<std::size_t>(comparison.cfl_space))));
    if (!r.stable) {
      notes.items.push_back(fmt::format(
          "{} {}. {}.", label, r.measurement.failed_runs.empty() ? "is unstable" : "has no result",
          r.instability));
    }
    if (!r.no_cost.empty())
      notes.items.push_back(fmt::format("{} does not reach the tolerance: {}.", label, r.no_cost));
    if (r.to_start.evaluations > 0) {
      notes.items.push_back(fmt::format(
          "The cost of {} includes its Runge–Kutta start, which adds {} terms and {} solves.",
          label, r.to_start.evaluations, r.to_start.solves));
    }
    if (r.from_settled_data)
      notes.items.push_back(label + " is measured, and its order is proved, from settled data.");
  }
  document.add(table);
  document.add(notes);
}

std::string introduction(const compare::Comparison& comparison) {
  const SubjectTraits& about = comparison.about;
  const bool kinetic = about.state == "f";
  std::string text = fmt::format(
      "Cost is {} to bring the relative error in {} below {}{}; ~ marks a figure that is "
      "extrapolated. An order is the slope of {}",
      about.name ? "the level that it takes"
                 : fmt::format("the evaluations of the {} term that it takes",
                               kinetic ? "transport" : "explicit"),
      kinetic ? "f" : "the whole state", brief(comparison.options.tolerance),
      about.has_eps ? " at every ε" : "", about.has_eps ? "the largest error over ε" : "the error");
  if (!about.name && about.has_eps && about.has_proof) {
    constexpr std::array data{"settled data", "M + εf₁", "a Maxwellian", "any data"};
    text += fmt::format(
        ", with the order that the coefficients prove from {}{} in brackets",
        kinetic ? data.at(static_cast<std::size_t>(about.layer)) : "data with no initial layer",
        about.varying_rate ? ", at a varying collision rate," : "");
  }
  text += ". ? marks a slope that is still changing";
  if (about.has_eps) text += R"(, and "none" an error that grows as ε falls or stays above 30 %)";
  text += ".";
  if (!about.name)
    text += " Terms and Solves count those evaluations and the implicit stages of one step.";
  if (const double weight = comparison.options.solve_weight; weight > 0)
    text += fmt::format(" Each solve adds {} to the cost.", brief(weight));
  if (kinetic) {
    text += fmt::format(
        " CFL is the largest number at which the {} derivative is linearly stable for every ε.",
        name_of(comparison.cfl_space, space_names));
  }
  return text;
}

void add_largest_errors(Document& document, const compare::Comparison& comparison) {
  const std::vector<std::string> quantities = shown_quantities(comparison);
  const compare::Envelope& first = comparison.schemes[0].envelopes[0];
  Table table{"", {comparison.about.name ? "Solver" : "Scheme"}};
  for (const std::string& quantity : quantities) {
    table.header.push_back(symbol_of(quantity));
    if (comparison.about.has_eps) table.header.emplace_back("At ε");
  }
  for (const compare::SchemeRanking& r : comparison.schemes) {
    auto& row = table.rows.emplace_back(std::vector<TableCell>{r.measurement.scheme});
    for (const std::string& quantity : quantities) {
      const compare::Envelope* e = find_envelope(r.envelopes, quantity);
      const bool known = e != nullptr && std::isfinite(e->errors.back());
      row.emplace_back(known ? fmt::format("{:.1e}", e->errors.back()) : "");
      if (!comparison.about.has_eps) continue;
      row.emplace_back(
          !known ? "" : (e->resolved < e->errors.size() ? "round-off" : brief(e->eps.back(), 2)));
    }
  }
  document.add(Heading{
      3, "The largest relative error at " + level_text(comparison.about, first.levels.back())});
  document.add(table);
}

void add_kinetic_tables(Document& document, const compare::Comparison& comparison) {
  Table limit{"", {"Scheme", "Predicted", "Measured on contact", "Measured on this problem"}};
  Table disturbed{"", {"Scheme", "Stable", "Order in f", "ρ"}};
  for (const compare::SchemeRanking& r : comparison.schemes) {
    const compare::KineticRanking& k = *r.kinetic;
    limit.rows.push_back({r.measurement.scheme, value_text(value_of(k.predicted_limit_order)),
                          order_text(k.limit_order_on_contact),
                          order_text(k.limit_order_on_problem)});
    if (k.off_equilibrium.empty()) continue;
    disturbed.rows.push_back(
        {r.measurement.scheme,
         k.off_equilibrium_stable ? TableCell("yes") : TableCell("no", Tone::bad),
         order_cell(find_envelope(k.off_equilibrium_envelopes, "f")),
         order_cell(find_envelope(k.off_equilibrium_envelopes, "rho"))});
  }
  document.add(Heading{3, "Order in the Navier–Stokes limit"});
  document.add(Paragraph{
      "The order in Δt of the solution's O(ε) part. The prediction, from B and ω, is for one step "
      "on "
      "a flow of constant velocity such as contact. A blank means that successive levels do not "
      "agree on an order, or that it does not apply."});
  document.add(limit);
  if (disturbed.rows.empty()) return;
  document.add(Heading{3, "From data off equilibrium"});
  document.add(Paragraph{
      "The data is 5 % off equilibrium whatever ε is, so an initial layer of width ε comes first. "
      "The orders are slopes as above, with the proved ones in brackets. They are no part of the "
      "ranking."});
  document.add(disturbed);
}

/// The error of the state against ε, with a curve for each level.
Panel error_map(const compare::SchemeRanking& r, const SubjectTraits& about) {
  Panel panel{r.measurement.title, {"ε", true}, {"relative error", true}};
  const bool exact = r.envelope(about.state).against_exact;
  for (const ErrorSeries& series : r.measurement[about.state].series) {
    const std::vector<ErrorRow>& rows = exact ? series.exact : series.rows;
    panel.curves.resize(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      panel.curves[k].label = level_text(about, rows[k].coarse);
      panel.curves[k].x.push_back(series.eps);
      panel.curves[k].y.push_back(rows[k].error.value_or(NAN));
    }
  }
  return panel;
}

/// The order between the two finest levels that have one, at each ε.
Curve order_curve(const compare::SchemeRanking& r, const std::string& quantity) {
  Curve curve{r.measurement.title};
  for (const ErrorSeries& series : r.measurement[quantity].series) {
    curve.x.push_back(series.eps);
    curve.y.push_back(NAN);
    for (const ErrorRow& row : series.rows) curve.y.back() = row.order.value_or(curve.y.back());
  }
  return curve;
}

void add_figures(Document& document, const compare::Comparison& comparison,
                 std::span<const compare::SchemeRanking> group, const std::string& suffix) {
  const SubjectTraits& about = comparison.about;
  const std::string state = about.state == "f" ? "f" : "the whole state";
  Panel orders{"Order in " + state, {"ε", true}, {"observed order"}};
  Panel work{
      "Work and precision",
      {about.name ? "level"
                  : fmt::format("evaluations of the {} term{}",
                                about.state == "f" ? "transport" : "explicit",
                                comparison.options.solve_weight > 0 ? ", and weighted solves" : ""),
       true},
      {about.has_eps ? "largest error over ε" : "relative error", true}};
  Plot map{"error-map" + suffix, "The error in " + state + " over ε. A gap is unstable."};
  for (const compare::SchemeRanking& r : group) {
    const compare::Envelope& envelope = r.envelope(about.state);
    orders.curves.push_back(order_curve(r, about.state));
    Curve& precision = work.curves.emplace_back(Curve{r.measurement.title, {}, envelope.errors});
    for (const int level : envelope.levels)
      precision.x.push_back(r.cost_of(level, comparison.options.solve_weight).total);
    map.panels.push_back(error_map(r, about));
  }
  const Curve best = work.curves[0];
  if (const auto order = std::lround(group[0].envelope(about.state).order.value_or(0)); order > 0)
    work.curves.push_back(reference_slope(best.x.front(), best.y.front() / 5, best.x.back(),
                                          -static_cast<int>(order)));
  if (about.has_eps) {
    document.add(figure(
        {"order" + suffix,
         "The order that the finest levels show at each ε. A gap is unstable or at round-off.",
         {orders}}));
    document.add(figure(map));
  }
  document.add(figure({"work-precision" + suffix,
                       "The error in " + state + " against the cost. A missing point is unstable.",
                       {work}}));
}

}  // namespace

Report compare_report(const compare::Comparison& comparison) {
  Document document{comparison.about.has_eps ? "Uniform accuracy in ε" : "Accuracy and cost"};
  document.add(Paragraph{introduction(comparison)});
  add_ranking(document, comparison);
  add_warnings(document, comparison.warnings);
  const std::span all(comparison.schemes);
  if (!all.empty()) add_largest_errors(document, comparison);
  if (!all.empty() && all[0].kinetic) add_kinetic_tables(document, comparison);
  for (std::size_t k = 0; k < all.size(); k += group_size) {
    add_figures(document, comparison, all.subspan(k, std::min(group_size, all.size() - k)),
                all.size() > group_size ? fmt::format("-{}", k / group_size + 1) : "");
  }
  add_settings(document, comparison.settings);
  return Report(ReportData{"compare", compare_json(comparison), std::move(document)});
}

}  // namespace imexlab::detail
