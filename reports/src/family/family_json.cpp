// A family has the keys of a scheme. They hold what is true for all values, and are null where
// that depends on the values. The rest is under "parameters".
#include "family/family_json.hpp"

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/family_wording.hpp"

namespace imexlab::detail {
namespace {

class FamilyJson {
 public:
  explicit FamilyJson(const FamilyResult& result)
      : r_(result), write_(result.variables, Notation::file) {}

  [[nodiscard]] Json scheme() const {
    const Tableau& t = r_.tableau;
    Json json{
        {"id", t.id},
        {"name", t.name},
        {"source", t.source.empty() ? Json() : Json(t.source)},
        {"class", t.is_runge_kutta() ? Json() : Json(t.method_class)},
        {"stages", t.stages()},
        {"type", r_.type ? Json(to_string(*r_.type)) : Json()},
        {"stiffly_accurate", r_.stiffly_accurate},
        {"globally_stiffly_accurate", or_null(r_.globally_stiffly_accurate)},
        {"passed", r_.passed()},
        {"verdict", r_.explain()},
        {"faults", r_.passed() ? Json::array() : Json::array({r_.explain()})},
        {"tolerance", r_.tolerance},
        {"order", general_order(r_.order, t.order)},
        {"embedded_order", r_.embedded ? general_order(*r_.embedded, t.embedded_order) : Json()},
        {"stability", general_stability()}};
    for (const char* key : {"dense_order", "explicit", "implicit", "type_ii_conditions", "limit",
                            "asymptotics", "joint_stability", "order_with_nodes", "singular_at",
                            "uniform_order", "uniform_conditions", "monotonicity"})
      json[key] = nullptr;
    if (r_.limit) add_limit(json, *r_.limit);
    json["parameters"] = parameters();
    json["node_mismatches"] = json["suspects"] = Json::array();
    json["inferences"] = t.inferences;
    json["warnings"] = r_.warnings;
    for (const std::string& omission : r_.omissions)
      json["warnings"].push_back("not computed: " + omission);
    return json;
  }

 private:
  [[nodiscard]] Json formula(const RationalFormula& x) const {
    return {{"exact", write_(x)}, {"value", x.is_constant() ? Json(x.scale.value()) : Json()}};
  }

  [[nodiscard]] Json formulas(const std::vector<RationalFormula>& row) const {
    return each(row, [&](const RationalFormula& x) { return formula(x); });
  }

  [[nodiscard]] Json tableau(const FormulaTableau& x, const char* matrix,
                             const char* weights) const {
    return {{matrix, each(x.A, [&](const auto& row) { return formulas(row); })},
            {weights, formulas(x.b)}};
  }

  [[nodiscard]] Json algebraic(const AlgebraicNumber& x, std::size_t variable) const {
    return {{"exact", or_null(write_.radicals(x))},
            {"value", x.value.value()},
            {"digits", significant_digits(x.value, 40)},
            {"minimal_polynomial", write_.minimal_polynomial(x, variable)}};
  }

  [[nodiscard]] Json equation(const Equation& x) const {
    const auto zero = [&](const AlgebraicNumber& root) { return algebraic(root, *x.parameter); };
    Json json = formula(x.polynomial);
    json["zeros"] = x.parameter ? each(x.zeros, zero) : Json();
    return json;
  }

  [[nodiscard]] Json conditions(const std::vector<FamilyCondition>& list) const {
    return each(list, [&](const FamilyCondition& c) {
      Json json = formula(c.residual);
      json.update({{"order", c.order},
                   {"formula", c.formula},
                   {"expected", formula(c.expected)},
                   {"equivalents", c.equivalents}});
      return json;
    });
  }

  [[nodiscard]] Json order(const std::optional<FamilyOrder>& x) const {
    if (!x) return nullptr;
    return {{"order", x->value},
            {"exact", x->exact},
            {"target", x->target},
            {"conditions", conditions(x->conditions)}};
  }

  static Json general_order(const FamilyOrder& x, const std::optional<int>& claimed) {
    return {{"value", x.value},
            {"claimed", or_null(claimed)},
            {"exact", x.exact},
            {"max_residual", x.exact ? Json(0.0) : Json()}};
  }

  /// True if it holds for all values, and false if for none.
  [[nodiscard]] Json general_stability() const {
    const auto throughout = [](const std::optional<std::vector<ParameterInterval>>& x) {
      if (!x || (!x->empty() && (x->front().from || x->front().to))) return Json();
      return Json(!x->empty());
    };
    const FamilyStability s = r_.stability.value_or(FamilyStability());
    return {{"a_stable", throughout(s.a_stable)},
            {"l_stable", throughout(s.l_stable)},
            {"unstable_real_intervals", nullptr}};
  }

  void add_limit(Json& json, const FamilyLimit& limit) const {
    if (const auto& residuals = limit.type_ii_residuals; !residuals.empty()) {
      json["type_ii_conditions"] = {
          {"hold", limit.type_ii_hold},
          {"first_stage", 2},
          {"stage_residuals", formulas({residuals.begin(), residuals.end() - 1})},
          {"weight_residual", formula(residuals.back())}};
    }
    json["limit"] = tableau(limit.full, "B", "omega");
    json["limit"].update({{"order", limit.order ? Json(limit.order->value) : Json()},
                          {"as_in_theorem", tableau(limit.as_in_theorem, "B", "omega")},
                          {"curvature", formula(limit.curvature)}});
  }

  [[nodiscard]] Json intervals(const std::optional<std::vector<ParameterInterval>>& list) const {
    if (!list) return nullptr;
    return each(*list, [&](const ParameterInterval& x) {
      return Json{{"from", x.from ? algebraic(*x.from, 0) : Json()},
                  {"to", x.to ? algebraic(*x.to, 0) : Json()},
                  {"includes_from", x.includes_from},
                  {"includes_to", x.includes_to}};
    });
  }

  [[nodiscard]] Json member(const FamilyMember& x) const {
    Json values = Json::object();
    for (std::size_t v = 0; v < x.values.size(); ++v)
      values[r_.variables[v]] = algebraic(x.values[v], v);
    Json json{{"values", values},
              {"order", x.order},
              {"exact", x.exact},
              {"stability", r_.tableau.is_runge_kutta() ? stability_json(x.stability) : Json()}};
    if (r_.tableau.method_class == "multistep") json["zero_stable"] = x.converges;
    return json;
  }

  [[nodiscard]] Json degeneracies(bool undefined) const {
    Json list = Json::array();
    for (const Degeneracy& x : r_.degeneracies) {
      if (x.undefined != undefined) continue;
      list.push_back(equation(x.factor));
      list.back()["entries"] = x.places;
    }
    return list;
  }

  [[nodiscard]] Json parameters() const {
    const FamilySolutions found = r_.solutions.value_or(FamilySolutions());
    const char* outcome =
        found.empty() ? "none" : (found.subfamilies.empty() ? "finite" : "family");
    Json json{
        {"names", r_.tableau.parameters.free},
        {"target_order", r_.order.target},
        {"conditions", conditions(r_.order.conditions)},
        {"node_conditions", conditions(r_.node_conditions)},
        {"solution_set", r_.solutions ? outcome : "undecided"},
        {"solutions", each(found.members, [&](const FamilyMember& x) { return member(x); })},
        {"families", each(found.subfamilies,
                          [&](const Subfamily& x) {
                            return Json{
                                {"equations",
                                 each(x.equations, [&](const Equation& e) { return equation(e); })},
                                {"dimension", or_null(x.dimension)}};
                          })},
        {"denominators", degeneracies(true)},
        {"diagonal", degeneracies(false)},
        {"stability", nullptr},
        {"embedded_order", order(r_.embedded)},
        {"limit_order", r_.limit ? order(r_.limit->order) : Json()},
        {"uniform_order", nullptr},
        {"omissions", r_.omissions}};
    if (const auto& s = r_.stability) {
      json["stability"] = {{"variable", r_.variables.back()},
                           {"function", formula(s->function)},
                           {"at_infinity", s->at_infinity ? formula(*s->at_infinity) : Json()},
                           {"a_stable", intervals(s->a_stable)},
                           {"l_stable", intervals(s->l_stable)}};
    }
    if (const auto& u = r_.uniform_order)
      json["uniform_order"] = {{"state", order(u->state)},
                               {"slow", order(u->slow)},
                               {"any_data", order(u->any_data)},
                               {"any_data_varying_rate", order(u->any_data_varying_rate)}};
    for (const CoefficientBlock& block : r_.tableau.blocks) {
      const BlockRole& role = *form_of(r_.tableau).find(block.name);
      const FormulaTableau& part = r_.parts[role.part];
      if (role.is_matrix())
        json["blocks"][block.name] = each(part.A, [&](const auto& row) { return formulas(row); });
      if (role.kind == Entry::Kind::b) json["blocks"][block.name] = formulas(part.b);
    }
    for (std::size_t k = 0; k < parts(r_.tableau).size(); ++k)
      json[part_name(r_.tableau, static_cast<int>(k))] = tableau(r_.parts[k], "A", "b");
    return json;
  }

  const FamilyResult& r_;
  FormulaWriter write_;
};

}  // namespace

Json family_json(const FamilyResult& result) { return FamilyJson(result).scheme(); }

}  // namespace imexlab::detail
