#include "imexlab/detail/wording.hpp"
#include "json.hpp"

namespace imexlab::detail {
namespace {

/// What is not exact has `digits` in its place.
Json number_json(const Number& x) {
  if (x.is_exact()) return {{"exact", x.text()}, {"value", x.value()}};
  return {{"exact", nullptr}, {"value", x.value()}, {"digits", x.text()}};
}

Json numbers_json(const std::vector<Number>& numbers) { return each(numbers, number_json); }

Json embedded_json(const std::optional<OrderResult>& order, const std::optional<int>& claimed) {
  return order ? order_json(*order, claimed) : Json();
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
                           {"reason", a->reason},
                           {"order", or_null(a->order)},
                           {"order_from_any_data", or_null(a->order_from_any_data)}};
  }
}

void add_stiff_properties(Json& json, const CheckResult& r) {
  json["joint_stability"] = json["uniform_order"] = json["monotonicity"] = nullptr;
  if (const auto& region = r.monotonicity)
    json["monotonicity"] = {{"empty", region->corners.empty()}, {"corners", region->corners}};
  if (const auto& joint = r.joint_stability) {
    json["joint_stability"] = {{"stiff_imaginary_limit", joint->stiff_imaginary_limit},
                               {"least_imaginary_limit", joint->least_imaginary_limit},
                               {"least_real_limit", joint->least_real_limit},
                               {"disc_radius", joint->disc_radius}};
  }
  if (const auto& u = r.uniform_order) {
    json["uniform_order"] = {{"state", u->state},
                             {"slow", u->slow},
                             {"chapman_enskog", u->constant_rate.chapman_enskog},
                             {"maxwellian", u->constant_rate.maxwellian},
                             {"any_data", or_null(u->constant_rate.any_data)},
                             {"chapman_enskog_varying_rate", u->varying_rate.chapman_enskog},
                             {"maxwellian_varying_rate", u->varying_rate.maxwellian},
                             {"any_data_varying_rate", or_null(u->varying_rate.any_data)}};
  }
}

Json uniform_conditions_json(const CheckResult& r) {
  if (!r.tableau.is_pair() && !r.uniform_order) return {};
  const auto& u = r.uniform_order;
  return {{"exact", u ? Json(u->exact) : Json()},
          {"state_limited_by", u ? u->state_limited_by : r.no_uniform_order},
          {"slow_limited_by", u ? u->slow_limited_by : r.no_uniform_order},
          {"layer_limited_by", u ? u->layer_limited_by : r.no_uniform_order}};
}

Json origin_json(const std::shared_ptr<const Origin>& origin) {
  if (!origin) return {};
  return {{"name", origin->name}, {"line", origin->line}, {"text", origin->text}};
}

Json name_or_null(const std::string& name) { return name.empty() ? Json() : Json(name); }

/// What only the other classes have.
void add_class(Json& json, const CheckResult& r) {
  json["orders"] = json["properties"] = Json::object();
  for (const FurtherOrder& further : r.further_orders)
    json["orders"][further.key] = order_json(further.order, {});
  json["claim_met_by"] = r.claim_met_by ? Json(r.further_orders[*r.claim_met_by].key) : Json();
  if (r.zero_stable) json["properties"]["zero_stable"] = *r.zero_stable;
  for (const MethodProperty& property : r.properties) {
    Json& value = json["properties"][property.key];
    if (const bool* holds = std::get_if<bool>(&property.value)) value = *holds;
    if (const double* x = std::get_if<double>(&property.value)) value = *x;
    if (const Number* x = std::get_if<Number>(&property.value)) value = number_json(*x);
  }
}

Json identity_json(const CheckResult& r) {
  return {{"id", r.tableau.id},
          {"name", r.tableau.name},
          {"source", name_or_null(r.tableau.source)},
          {"class", name_or_null(r.tableau.method_class)},
          {"stages", r.tableau.stages()},
          {"type", type_json(r)},
          {"stiffly_accurate", r.stiffly_accurate},
          {"globally_stiffly_accurate", or_null(r.globally_stiffly_accurate)}};
}

}  // namespace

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

Json order_json(const OrderResult& order, const std::optional<int>& claimed) {
  return {{"value", order.value},
          {"claimed", or_null(claimed)},
          {"exact", order.exact},
          {"max_residual", order.max_residual},
          {"written_digits", order.written_digits > 0 ? Json(order.written_digits) : Json()},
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

Json suspect_json(const Suspect& s) {
  return Json{{"part", name_or_null(s.part)},
              {"entry", s.entry},
              {"written", s.written},
              {"suggestion", number_json(s.suggestion.value)},
              {"suggestion_written", s.suggestion.written},
              {"rank", s.rank},
              {"order", s.order},
              {"basis", s.basis},
              {"fitted", s.fitted},
              {"tied", s.tied},
              {"origin", origin_json(s.origin)}};
}

Json scheme_json(const CheckResult& r) {
  Json json = identity_json(r);
  json.update({{"passed", r.passed()},
               {"verdict", headline(r).text},
               {"faults", r.faults()},
               {"tolerance", r.tolerance},
               {"order", order_json(r.order, r.tableau.order)},
               {"embedded_order", embedded_json(r.embedded, r.tableau.embedded_order)},
               {"dense_order", embedded_json(r.dense, r.tableau.dense_order)},
               {"stability", r.parts.empty() ? Json() : stability_json(r.stability())},
               {"explicit", nullptr},
               {"implicit", nullptr}});
  if (!r.tableau.is_runge_kutta()) add_class(json, r);
  for (const PartResult& part : r.parts) {
    if (!r.tableau.is_runge_kutta()) break;
    json[part.part] = {{"order", order_json(part.order, {})},
                       {"embedded_order", embedded_json(part.embedded, {})},
                       {"stage_order", part.stage_order},
                       {"ssp_coefficient", part.ssp_coefficient},
                       {"stability", stability_json(part.stability)}};
  }
  add_limit(json, r);
  add_stiff_properties(json, r);
  json["uniform_conditions"] = uniform_conditions_json(r);
  json["parameters"] = nullptr;
  json["order_with_nodes"] = or_null(r.order_with_nodes);
  json["singular_at"] = or_null(r.singular_at);
  json["node_mismatches"] = each(r.node_mismatches, [](const NodeMismatch& node) {
    return Json{{"part", name_or_null(node.part)},
                {"row", node.row},
                {"given", number_json(node.given)},
                {"row_sum", number_json(node.row_sum)}};
  });
  json["suspects"] = each(r.suspects, suspect_json);
  json["inferences"] = r.tableau.inferences;
  json["warnings"] = r.warnings;
  return json;
}

std::string check_json(const CheckOptions& options, const Json& schemes) {
  return finished("check",
                  {{"order", value_of(options.order)},
                   {"tol", value_of(options.tolerance)},
                   {"strict", options.strict}},
                  {{"schemes", schemes}});
}

std::string check_json(const std::vector<CheckResult>& results) {
  return check_json(results.empty() ? CheckOptions{} : results[0].options,
                    each(results, scheme_json));
}

std::string list_json(const std::vector<CheckResult>& catalogue) {
  return finished("list", {},
                  {{"schemes", each(catalogue, [](const CheckResult& r) {
                      Json json = identity_json(r);
                      json.update({{"order", r.order.value},
                                   {"exact", r.order.exact},
                                   {"a_stable", is_a_stable(r)},
                                   {"l_stable", r.stability().l_stable},
                                   {"limit_order", r.limit ? Json(r.limit->order) : Json()},
                                   {"pair", r.tableau.is_pair()},
                                   {"aliases", r.tableau.aliases}});
                      add_stiff_properties(json, r);
                      return json;
                    })}});
}

}  // namespace imexlab::detail
