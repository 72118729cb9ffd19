// The report on one step of a probe.
#include <fmt/format.h>

#include "check_report.hpp"
#include "imexlab/detail/parts.hpp"
#include "json.hpp"

namespace imexlab {
namespace detail {
namespace {

std::string probe_json(const ProbeResult& r) {
  const bool decided = r.undecided.empty();
  const auto order = [&](const std::optional<OrderResult>& found,
                         const std::optional<int>& claimed) {
    return found && decided ? order_json(*found, claimed) : Json();
  };
  const auto value = [&](const std::optional<OrderResult>& found) {
    return found && decided ? Json(found->value) : Json();
  };
  const Json nearest = r.nearest && decided ? Json(r.nearest->id) : Json();
  return finished("probe",
                  {{"order", r.claimed},
                   {"expect", r.options.expected ? Value(r.options.expected->id) : Value()},
                   {"tol", r.options.tolerance ? Value(*r.options.tolerance) : Value()},
                   {"autonomous", r.options.autonomous}},
                  {{"passed", r.passed()},
                   {"verdict", headline(r).text},
                   {"undecided", decided ? Json() : Json(r.undecided)},
                   {"faults", decided ? Json(r.faults) : Json::array()},
                   {"order", decided ? order(r.order, r.claimed)
                                     : Json{{"value", nullptr}, {"claimed", r.claimed}}},
                   {"autonomous_order", value(r.autonomous_order)},
                   {"explicit_order", value(r.explicit_order)},
                   {"implicit_order", value(r.implicit_order)},
                   {"coupling_order", value(r.coupling_order)},
                   {"embedded_order", order(r.embedded, r.options.embedded_order)},
                   {"dense_order", order(r.dense, r.options.dense_order)},
                   {"nearest", nearest},
                   {"nearest_name", nearest.is_null() ? Json() : Json(r.nearest->name)},
                   {"is_nearest", r.is_nearest && decided},
                   {"suspects", decided ? each(r.suspects, suspect_json) : Json::array()},
                   {"tableau", r.tableau ? scheme_json(*r.tableau) : Json()},
                   {"warnings", r.warnings}});
}

void add_probed_orders(Document& document, const ProbeResult& r) {
  Table table{"Order", {"Of", "Order", "Conditions", "Largest residual"}};
  const auto add = [&](const char* name, const std::optional<OrderResult>& order) {
    if (order)
      table.rows.push_back({name, fmt::format("{}{}", order->error_norm ? "" : "≥ ", order->value),
                            std::to_string(order->conditions), brief(order->max_residual, 2)});
  };
  if (!r.options.autonomous) add("the step", r.order);
  add("the step on y′ = f(y)", r.autonomous_order);
  add("the explicit part", r.explicit_order);
  add("the implicit part", r.implicit_order);
  add("their coupling", r.coupling_order);
  add("the embedded solution", r.embedded);
  add("the dense output", r.dense);
  document.add(table);
  if (r.order.value >= r.claimed) return;
  document.add(failure_table("Conditions that it fails", r.order, 6));
  document.add(
      Paragraph{"In these, c holds the sums of the rows of A, and τ the times of the stages within "
                "the step."});
}

Document probe_document(const ProbeResult& r) {
  Document document{fmt::format("Probe for order {}", r.claimed)};
  document.add(verdict(headline(r)));
  if (!r.undecided.empty()) return document;
  if (!r.faults.empty()) document.add(List{r.faults});
  add_warnings(document, r.warnings);
  add_probed_orders(document, r);
  if (r.suspects.size() > 1) {
    Table table{"Changes that mend it, the likeliest first",
                {"Rank", "Entry", "In the solver", "Suggested"}};
    for (const Suspect& s : r.suspects)
      table.rows.push_back({std::to_string(s.rank) + (s.tied ? ", tied" : ""),
                            s.part + " " + s.entry, s.written, s.suggestion.written});
    document.add(table);
  }
  if (r.tableau) {
    document.add(
        Paragraph{"The calls of the right-hand side reveal the tableau. The JSON report has all "
                  "that `check` says of it."});
    add_tableau(document, *r.tableau);
  }
  return document;
}

}  // namespace
}  // namespace detail

Report::Report(const ProbeResult& result)
    : Report(detail::ReportData{"probe", detail::probe_json(result),
                                detail::probe_document(result)}) {}

}  // namespace imexlab
