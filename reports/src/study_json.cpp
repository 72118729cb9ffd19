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

Json series_json(const ConvergenceSeries& series) {
  return {{"scheme", series.scheme},
          {"eps", series.eps},
          {"rows", each(series.rows, [](const ConvergenceRow& row) {
             return Json{{"coarse", row.coarse},
                         {"fine", row.fine},
                         {"error", or_null(row.error)},
                         {"order", or_null(row.order)},
                         {"status", to_string(row.status)},
                         {"reason", text_or_null(row.reason)}};
           })}};
}

Json claim_json(const Claim& claim) {
  return {{"claim", claim.statement},
          {"verdict", to_string(claim.verdict)},
          {"evidence", claim.evidence}};
}

Json findings_body(const Findings& findings) {
  Json body{{"title", findings.title}, {"failure", text_or_null(findings.failure)}};
  for (const Dataset& dataset : findings.datasets) {
    body[dataset.key] = each(dataset.rows, [&](const std::vector<Value>& row) {
      Json object;
      for (std::size_t j = 0; j < row.size(); ++j)
        object[dataset.columns[j].key] = value_json(row[j]);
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

std::string converge_json(const ConvergenceResult& result) {
  return finished("converge", result.settings,
                  {{"series", each(result.series, series_json)}, {"warnings", result.warnings}});
}

std::string compare_json(const Comparison& comparison) {
  const auto ranking_json = [](const SchemeRanking& r) {
    return Json{{"scheme", r.scheme},
                {"worst_order", or_null(r.worst_order)},
                {"stable", r.stable},
                {"instability", text_or_null(r.instability)},
                {"worst_eps", or_null(r.worst_eps)},
                {"cost_per_step", r.cost_per_step},
                {"error_at_common_cost", or_null(r.error_at_common_cost)},
                {"limit_order",
                 {{"predicted", or_null(r.predicted_limit_order)},
                  {"measured_on_contact", or_null(r.limit_order_on_contact)},
                  {"measured_on_problem", or_null(r.limit_order_on_problem)}}},
                {"series", each(r.series, series_json)},
                {"unprepared",
                 {{"worst_order", or_null(r.unprepared_worst_order)},
                  {"stable", r.unprepared_stable},
                  {"series", each(r.unprepared, series_json)}}}};
  };
  return finished(
      "compare", comparison.settings,
      {{"schemes", each(comparison.schemes, ranking_json)}, {"warnings", comparison.warnings}});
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
