#include <array>

#include "imexlab/detail/text.hpp"
#include "json.hpp"

namespace imexlab::detail {
namespace {

Json value_json(const Value& value) {
  return std::visit(
      Overloaded{[](std::monostate) { return Json(); }, [](const auto& x) { return Json(x); }},
      value);
}

Json settings_json(const Settings& settings) {
  Json object = Json::object();
  for (const auto& [name, value] : settings) object[name] = value_json(value);
  return object;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json row_json(const ErrorRow& row) {
  constexpr std::array causes{"", "blow-up", "growth", "no-convergence", "failed-run"};
  Json object = row.coarse == row.fine ? Json{{"level", row.fine}}
                                       : Json{{"coarse", row.coarse}, {"fine", row.fine}};
  object.update({{"error", or_null(row.error)},
                 {"order", or_null(row.order)},
                 {"status", to_string(row.status)},
                 {"swamped", row.swamped},
                 {"reason", text_or_null(row.explanation())},
                 {"cause", text_or_null(causes.at(static_cast<std::size_t>(row.fault)))}});
  return object;
}

Json errors_json(const ErrorSeries& series) {
  return {{"rows", each(series.rows, row_json)},
          {"exact", series.exact.empty() ? Json() : each(series.exact, row_json)}};
}

Json series_json(const std::string& scheme, const SubjectTraits& about, const ErrorSeries& series) {
  Json object{{"scheme", scheme}, {"eps", about.has_eps ? Json(series.eps) : Json()}};
  object.update(errors_json(series));
  return object;
}

Json envelopes_json(const std::vector<compare::Envelope>& envelopes) {
  Json object = Json::object();
  for (const compare::Envelope& e : envelopes) {
    object[e.quantity] = {{"errors", e.errors},
                          {"order", or_null(e.order)},
                          {"proved", or_null(e.proved)},
                          {"levels", e.levels},
                          {"at_eps", e.eps},
                          {"against", e.against_exact ? "exact" : "next level"},
                          {"levels_above_round_off", e.resolved},
                          {"steady", e.steady},
                          {"bounded", !e.unbounded}};
  }
  return object;
}

Json ranking_json(const compare::SchemeRanking& r, const compare::Comparison& comparison) {
  const auto all_series = [&](const std::vector<ErrorSeries>& series) {
    return each(series, [&](const ErrorSeries& one) {
      return series_json(r.measurement.scheme, comparison.about, one);
    });
  };
  Json object{{"scheme", r.measurement.scheme},
              {"stable", r.stable},
              {"instability", text_or_null(r.instability)},
              {"cost", r.cost ? Json{{"evaluations", r.cost->evaluations},
                                     {"solves", r.cost->solves},
                                     {"total", r.cost->total},
                                     {"steps", r.cost->steps},
                                     {"extrapolated", r.cost->extrapolated}}
                              : Json()},
              {"no_cost", text_or_null(r.no_cost)},
              {"cost_per_step", r.per_step.evaluations},
              {"implicit_solves", comparison.about.name ? Json() : Json(r.per_step.solves)},
              {"start", {{"evaluations", r.to_start.evaluations}, {"solves", r.to_start.solves}}},
              {"envelopes", envelopes_json(r.envelopes)},
              {"from_settled_data", r.from_settled_data},
              {"worst_order", or_null(r.worst_order)},
              {"worst_eps", comparison.about.has_eps ? or_null(r.worst_eps) : Json()},
              {"error_at_common_cost", or_null(r.error_at_common_cost)},
              {"largest_stable_cfl", nullptr},
              {"limit_order", nullptr},
              {"series", all_series(r.measurement[comparison.quantity].series)},
              {"unprepared", nullptr}};
  if (!r.kinetic) return object;
  const compare::KineticRanking& k = *r.kinetic;
  for (std::size_t space = 0; space < space_names.size(); ++space)
    object["largest_stable_cfl"][space_names[space]] = k.largest_cfl.at(space);
  object["limit_order"] = {{"predicted", or_null(k.predicted_limit_order)},
                           {"measured_on_contact", or_null(k.limit_order_on_contact)},
                           {"measured_on_problem", or_null(k.limit_order_on_problem)}};
  if (k.off_equilibrium.empty()) return object;
  object["unprepared"] = {{"worst_order", or_null(compare::worst_order(k.off_equilibrium))},
                          {"stable", k.off_equilibrium_stable},
                          {"envelopes", envelopes_json(k.off_equilibrium_envelopes)},
                          {"series", all_series(k.off_equilibrium)}};
  return object;
}

Json claim_json(const Claim& claim) {
  return {{"claim", claim.statement},
          {"verdict", to_string(claim.verdict)},
          {"evidence", claim.evidence}};
}

Json findings_body(const Findings& findings) {
  Json body{{"title", findings.title}, {"failure", text_or_null(findings.failure)}};
  for (const Dataset& dataset : findings.datasets) {
    if (!dataset.is_for_json()) continue;
    body[dataset.key] = each(dataset.rows, [&](const std::vector<Value>& row) {
      Json object;
      for (std::size_t j = 0; j < row.size(); ++j)
        object[Json::json_pointer("/" + replace_all(dataset.columns[j].key, ".", "/"))] =
            value_json(row[j]);
      return object;
    });
  }
  body["claims"] = each(findings.claims, claim_json);
  body["figures"] = each(findings.plots, [](const Plot& plot) { return plot.key; });
  body["warnings"] = findings.warnings;
  return body;
}

}  // namespace

std::string finished(const std::string& command, const Settings& settings, const Json& body) {
  Json report{{"schema", "imexlab." + command + "/1"},
              {"version", version()},
              {"settings", settings_json(settings)}};
  report.update(body);
  return report.dump(1, ' ', true, Json::error_handler_t::replace) + "\n";
}

std::string converge_json(const StudyResult& result) {
  Json all = Json::array();
  for (const Measurement& measurement : result.measurements) {
    const std::vector<ErrorSeries>& own = measurement[result.quantity].series;
    for (std::size_t e = 0; e < own.size(); ++e) {
      Json& series = all.emplace_back(series_json(measurement.scheme, result.about, own[e]));
      series["variables"] = Json::object();
      for (const Measured& measured : measurement.quantities) {
        if (!measured.quantity.empty())
          series["variables"][measured.quantity] = errors_json(measured.series[e]);
      }
    }
  }
  return finished("converge", result.settings, {{"series", all}, {"warnings", result.warnings}});
}

std::string compare_json(const compare::Comparison& comparison) {
  const auto one = [&](const compare::SchemeRanking& r) { return ranking_json(r, comparison); };
  return finished("compare", comparison.settings,
                  {{"schemes", each(comparison.schemes, one)}, {"warnings", comparison.warnings}});
}

std::string reproduce_json(const std::vector<Findings>& experiments, bool quick) {
  Json body{{"claims", Json::array()}, {"experiments", Json::object()}};
  for (const Findings& findings : experiments) {
    Json& experiment =
        body["experiments"][findings.key] = {{"settings", settings_json(findings.settings)}};
    experiment.update(findings_body(findings));
    for (const Claim& claim : findings.claims)
      body["claims"].emplace_back(claim_json(claim))["experiment"] = findings.key;
  }
  return finished("reproduce", {{"quick", quick}}, body);
}

std::string findings_json(const std::string& command, const Findings& findings) {
  return finished(command, findings.settings, findings_body(findings));
}

}  // namespace imexlab::detail
