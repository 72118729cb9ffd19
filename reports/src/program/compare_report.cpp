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

std::string solution_name(const SubjectTraits& about) {
  return about.state == "f" ? "f" : "the whole solution";
}

/// Which scheme is the cheapest, and by how much.
Paragraph conclusion(const compare::Comparison& comparison) {
  const std::string goal = fmt::format(
      "a relative error of {} in {}{}", brief(comparison.options.tolerance),
      solution_name(comparison.about), comparison.about.has_eps ? " at each ε tried" : "");
  const auto& all = comparison.schemes;
  const auto cost_of = [&](std::size_t k) {
    return k < all.size() && all[k].stable ? all[k].cost.value_or(compare::AccuracyCost{}).total
                                           : 0;
  };
  if (cost_of(0) == 0) {
    return {(all.size() == 1 ? all[0].measurement.scheme + " does not reach "
                             : std::string("None of these reaches ")) +
                goal + ". The notes below say why.",
            Tone::bad};
  }
  const std::string& best = all[0].measurement.scheme;
  std::string text =
      fmt::format("{} {} {} at {} {}", best, all[0].cost->extrapolated ? "would reach" : "reaches",
                  goal, cost_of(1) > 0 ? "the lowest cost," : "a cost of", cost_cell(all[0]).text);
  if (all[0].cost->extrapolated) text += " (extrapolated)";
  if (cost_of(1) > 0) {
    const double ratio = cost_of(1) / cost_of(0);
    text += fmt::format(". The next, {}, costs {}", all[1].measurement.scheme,
                        ratio < 1.1 ? "about the same" : brief(ratio, 2) + " times as much");
  } else if (all.size() > 1) {
    text += ", and no other here reaches it";
  }
  text += ".";
  const auto unstable = std::count_if(all.begin(), all.end(), [](auto& r) { return !r.stable; });
  if (unstable > 0) text += fmt::format(" Unstable or failed: {} of {}.", unstable, all.size());
  return {text, Tone::good};
}

/// What the columns of the ranking mean.
List key_to_ranking(const compare::Comparison& comparison) {
  const SubjectTraits& about = comparison.about;
  const bool kinetic = about.state == "f";
  std::string cost = about.name
                         ? "Cost: the level that your solver needs for that error."
                         : fmt::format("Cost: the evaluations of the {} term for that error.",
                                       kinetic ? "transport" : "explicit");
  if (const double weight = comparison.options.solve_weight; weight > 0)
    cost += fmt::format(" Each solve adds {} to the cost.", brief(weight));
  std::string order = fmt::format("Order: the measured slope of {}",
                                  about.has_eps ? "the largest error over ε" : "the error");
  if (!about.name && about.has_eps && about.has_proof) {
    constexpr std::array data{"data with no initial layer", "the Chapman–Enskog data M + εf₁",
                              "a Maxwellian", "any data"};
    order += fmt::format(", and in brackets the order that the coefficients prove from {}{}",
                         data.at(kinetic ? static_cast<std::size_t>(about.layer) : 0),
                         about.varying_rate ? ", at a varying collision rate" : "");
  }
  order += ". ? marks a slope that is still changing";
  if (about.has_eps) order += R"(, and "none" an error that grows as ε falls or stays above 30 %)";
  List key{{cost + " ~ marks a figure that is extrapolated.", order + "."}};
  if (!about.name)
    key.items.emplace_back(
        "Terms and Solves: those evaluations, and the implicit stages, in one step.");
  if (kinetic) {
    key.items.push_back(fmt::format(
        "CFL: the largest number at which the {} derivative is linearly stable for every ε.",
        name_of(comparison.cfl_space, space_names)));
  }
  return key;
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
      3, "The largest relative error at " + comparison.about.level_text(first.levels.back())});
  document.add(table);
}

void add_kinetic_tables(Document& document, const compare::Comparison& comparison) {
  Table limit{"",
              {"Scheme", "Predicted", "Measured at constant velocity", "Measured on this problem"}};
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
  document.add(
      Paragraph{"The order in Δt of the solution's O(ε) part, which holds the viscous terms. The "
                "coefficients predict it for one step on a flow of constant velocity, such as the "
                "built-in problem `contact`. A blank means that successive refinements do not "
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
  Panel panel{r.measurement.scheme, {"ε", true}, {"relative error", true}};
  const bool exact = r.envelope(about.state).against_exact;
  for (const ErrorSeries& series : r.measurement[about.state].series) {
    const std::vector<ErrorRow>& rows = exact ? series.exact : series.rows;
    panel.curves.resize(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      panel.curves[k].label = about.level_text(rows[k].coarse);
      panel.curves[k].x.push_back(series.eps);
      panel.curves[k].y.push_back(rows[k].error.value_or(NAN));
    }
  }
  return panel;
}

/// The order between the two finest levels that have one, at each ε.
Curve order_curve(const compare::SchemeRanking& r, const std::string& quantity) {
  Curve curve{r.measurement.scheme};
  for (const ErrorSeries& series : r.measurement[quantity].series) {
    curve.x.push_back(series.eps);
    curve.y.push_back(NAN);
    for (const ErrorRow& row : series.rows) curve.y.back() = row.order.value_or(curve.y.back());
  }
  return curve;
}

/// The figures of a few schemes: with ε, their orders and errors over it, and then their costs.
std::vector<Plot> figures_of(const compare::Comparison& comparison,
                             std::span<const compare::SchemeRanking> group,
                             const std::string& suffix) {
  const SubjectTraits& about = comparison.about;
  const std::string state = solution_name(about);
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
    Curve& precision = work.curves.emplace_back(Curve{r.measurement.scheme, {}, envelope.errors});
    for (const int level : envelope.levels)
      precision.x.push_back(r.cost_of(level, comparison.options.solve_weight).total);
    map.panels.push_back(error_map(r, about));
  }
  const Curve best = work.curves[0];
  if (const auto order = std::lround(group[0].envelope(about.state).order.value_or(0)); order > 0)
    work.curves.push_back(reference_slope(best.x.front(), best.y.front() / 12, best.x.back(),
                                          -static_cast<int>(order)));
  Plot precision{"work-precision" + suffix,
                 "The error in " + state + " against the cost. A missing point is unstable.",
                 {work}};
  if (!about.has_eps) return {precision};
  return {{"order" + suffix,
           "The order that the finest runs show at each ε. A gap is unstable or at round-off.",
           {orders}},
          map,
          precision};
}

/// Figures of one kind stand together under their heading, and share their range in y.
void add_figures(Document& document, const compare::Comparison& comparison) {
  const std::span all(comparison.schemes);
  std::vector<std::vector<Plot>> groups;
  for (std::size_t k = 0; k < all.size(); k += group_size) {
    groups.push_back(
        figures_of(comparison, all.subspan(k, std::min(group_size, all.size() - k)),
                   all.size() > group_size ? fmt::format("-{}", k / group_size + 1) : ""));
  }
  const auto headings =
      comparison.about.has_eps
          ? std::vector{"The order at each ε", "The error at each ε", "Error against cost"}
          : std::vector{"Error against cost"};
  for (std::size_t kind = 0; kind < headings.size() && !groups.empty(); ++kind) {
    std::vector<Panel*> panels;
    for (std::vector<Plot>& group : groups) {
      for (Panel& panel : group[kind].panels) panels.push_back(&panel);
    }
    share_y_range(panels);
    document.add(Heading{3, headings[kind], "", true});
    for (std::vector<Plot>& group : groups) document.add(figure(std::move(group[kind])));
  }
}

}  // namespace

Report compare_report(const compare::Comparison& comparison) {
  Document document{comparison.about.has_eps ? "Uniform accuracy in ε" : "Accuracy and cost"};
  document.add(conclusion(comparison));
  add_ranking(document, comparison);
  document.add(key_to_ranking(comparison));
  add_warnings(document, comparison.warnings);
  const std::span all(comparison.schemes);
  if (!all.empty()) add_largest_errors(document, comparison);
  if (!all.empty() && all[0].kinetic) add_kinetic_tables(document, comparison);
  add_figures(document, comparison);
  add_settings(document, comparison.settings);
  return Report(ReportData{"compare", compare_json(comparison), std::move(document)});
}

}  // namespace imexlab::detail
