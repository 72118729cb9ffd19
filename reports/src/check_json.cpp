#include "json.hpp"

namespace imexlab::detail {
namespace {

/// What is not exact has `digits` in its place.
Json number_json(const Number& x) {
  if (x.is_exact()) return {{"exact", x.text()}, {"value", x.value()}};
  return {{"exact", nullptr}, {"value", x.value()}, {"digits", x.text()}};
}

Json numbers_json(const std::vector<Number>& numbers) { return each(numbers, number_json); }

Json order_json(const OrderResult& order, const std::optional<int>& claimed) {
  return {{"value", order.value},
          {"claimed", or_null(claimed)},
          {"exact", order.exact},
          {"max_residual", order.max_residual},
          {"conditions", order.conditions},
          {"error_norm", or_null(order.error_norm)},
          {"failed_count", order.failed_count},
          {"failed", each(order.failed, [](const FailedCondition& c) {
             return Json{{"order", c.order},
                         {"formula", c.formula},
                         {"expected", number_json(c.expected)},
                         {"got", number_json(c.got)}};
           })}};
}

Json embedded_json(const std::optional<OrderResult>& order, const std::optional<int>& claimed) {
  return order ? order_json(*order, claimed) : Json();
}

Json stability_json(const Stability& s) {
  return {{"a_stable", s.a_stable},
          {"l_stable", s.l_stable},
          {"unstable_real_intervals",
           each(s.unstable_real_intervals,
                [](const Interval& x) { return Json::array({x.from, x.to}); })},
          {"at_infinity", s.at_infinity},
          {"real_interval", s.real_interval},
          {"imaginary_interval", s.imaginary_interval}};
}

Json viscous_json(const ViscousTableau& viscous) {
  return {{"B", each(viscous.B, numbers_json)}, {"omega", numbers_json(viscous.omega)}};
}

Json type_json(const CheckResult& r) { return r.type ? Json(to_string(*r.type)) : Json(); }

void add_limit(Json& json, const CheckResult& r) {
  json["type_ii_conditions"] = json["limit"] = json["asymptotics"] = nullptr;
  if (const auto& c = r.type_ii_conditions) {
    json["type_ii_conditions"] = {{"hold", c->hold},
                                  {"first_stage", 2},
                                  {"stage_residuals", numbers_json(c->stage_residuals)},
                                  {"weight_residual", number_json(c->weight_residual)}};
  }
  if (const auto& limit = r.limit) {
    json["limit"] = viscous_json(limit->full);
    json["limit"].update({{"order", limit->order},
                          {"as_in_theorem", viscous_json(limit->as_in_theorem)},
                          {"curvature", number_json(limit->curvature)}});
  }
  if (const auto& a = r.asymptotics) {
    json["asymptotics"] = {{"preserving", or_null(a->preserving)},
                           {"accurate", or_null(a->accurate)},
                           {"needs_prepared_data", or_null(a->needs_prepared_data)},
                           {"reason", a->reason}};
  }
}

Json identity_json(const CheckResult& r) {
  return {{"id", r.tableau.id},
          {"name", r.tableau.name},
          {"source", r.tableau.source.empty() ? Json() : Json(r.tableau.source)},
          {"stages", r.tableau.stages()},
          {"type", type_json(r)},
          {"stiffly_accurate", r.stiffly_accurate},
          {"globally_stiffly_accurate", or_null(r.globally_stiffly_accurate)}};
}

Json scheme_json(const CheckResult& r) {
  Json json = identity_json(r);
  json.update({{"passed", r.passed()},
               {"faults", r.faults()},
               {"tolerance", r.tolerance},
               {"order", order_json(r.order, r.tableau.order)},
               {"embedded_order", embedded_json(r.embedded, r.tableau.embedded_order)},
               {"stability", stability_json(r.stability())},
               {"explicit", nullptr},
               {"implicit", nullptr}});
  for (const PartResult& part : r.parts) {
    json[part.part] = {{"order", order_json(part.order, {})},
                       {"embedded_order", embedded_json(part.embedded, {})},
                       {"stage_order", part.stage_order},
                       {"ssp_coefficient", part.ssp_coefficient},
                       {"stability", stability_json(part.stability)}};
  }
  add_limit(json, r);
  json["node_mismatches"] = each(r.node_mismatches, [](const NodeMismatch& node) {
    return Json{{"part", node.part},
                {"row", node.row},
                {"given", number_json(node.given)},
                {"row_sum", number_json(node.row_sum)}};
  });
  json["suspects"] = each(r.suspects, [](const Suspect& s) {
    return Json{{"part", s.part},
                {"entry", s.entry},
                {"written", s.written},
                {"suggestion", number_json(s.suggestion.value)},
                {"suggestion_written", s.suggestion.written},
                {"rank", s.rank},
                {"order", s.order}};
  });
  json["inferences"] = r.tableau.inferences;
  json["warnings"] = r.warnings;
  return json;
}

}  // namespace

std::string check_json(const std::vector<CheckResult>& results) {
  const CheckOptions options = results.empty() ? CheckOptions{} : results[0].options;
  return finished("check",
                  {{"order", value_of(options.order)},
                   {"tol", value_of(options.tolerance)},
                   {"strict", options.strict}},
                  {{"schemes", each(results, scheme_json)}});
}

std::string list_json(const std::vector<CheckResult>& catalogue) {
  return finished("list", {},
                  {{"schemes", each(catalogue, [](const CheckResult& r) {
                      Json json = identity_json(r);
                      json.update({{"order", r.order.value},
                                   {"exact", r.order.exact},
                                   {"a_stable", r.stability().a_stable},
                                   {"l_stable", r.stability().l_stable},
                                   {"limit_order", r.limit ? Json(r.limit->order) : Json()}});
                      return json;
                    })}});
}

}  // namespace imexlab::detail
