#include <cmath>

#include "check_report.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

std::string layer_text(const OrdersThroughLayer& orders) {
  return std::to_string(orders.maxwellian) + ", " + std::to_string(orders.any_data.value_or(0));
}

std::vector<TableCell> pair_row(const CheckResult& r) {
  const auto& uniform = r.uniform_order;
  const double limit = r.joint_stability.value_or(JointStability{}).stiff_imaginary_limit;
  return {r.tableau.id,
          r.tableau.name,
          std::to_string(r.tableau.stages()),
          to_string(r.type.value_or(SchemeType::other)),
          std::to_string(r.order.value) + (r.order.exact ? "" : "~"),
          uniform ? std::to_string(uniform->state) + ", " + std::to_string(uniform->slow) : "none",
          uniform ? layer_text(uniform->constant_rate) : "",
          r.globally_stiffly_accurate.value_or(false) ? "GSA" : (r.stiffly_accurate ? "SA" : "no"),
          r.stability().a_stable ? (r.stability().l_stable ? "L" : "A") : "no",
          {std::isinf(limit) ? "∞" : limit_text(limit),
           limit < least_safe_stiff_limit ? Tone::doubtful : Tone::plain},
          r.limit ? std::to_string(r.limit->order) : ""};
}

std::vector<TableCell> method_row(const CheckResult& r) {
  return {r.tableau.id,
          r.tableau.name,
          std::to_string(r.tableau.stages()),
          std::to_string(r.order.value) + (r.order.exact ? "" : "~"),
          r.embedded ? std::to_string(r.embedded->value) : "",
          r.tableau.implicit_part ? stability_name(r.stability()) : "explicit"};
}

}  // namespace

Report list_report(const std::vector<CheckResult>& catalogue) {
  Table pairs{"IMEX pairs",
              {"Id", "Name", "Stages", "Type", "Order", "Uniform", "Layer", "SA", "Stable", "Stiff",
               "Limit"}};
  Table methods{"Single methods", {"Id", "Name", "Stages", "Order", "Embedding", "Stability"}};
  Table others{"Other classes", {"Id", "Name", "Class", "Size", "Order", "Embedding", "Uniform"}};
  for (const CheckResult& r : catalogue) {
    if (r.tableau.is_pair()) {
      pairs.rows.push_back(pair_row(r));
    } else if (r.tableau.is_runge_kutta()) {
      methods.rows.push_back(method_row(r));
    } else {
      others.rows.push_back({r.tableau.id, r.tableau.name, r.tableau.method_class,
                             size_text(r.tableau),
                             std::to_string(r.order.value) + (r.order.exact ? "" : "~"),
                             r.embedded ? std::to_string(r.embedded->value) : "",
                             r.uniform_order ? std::to_string(r.uniform_order->state) : ""});
    }
  }
  Document document{"The catalogue"};
  if (!pairs.rows.empty()) {
    document.add(pairs);
    List key;
    key.items.emplace_back(
        "Uniform: the order that holds for every stiffness ε, from data with no initial layer: in "
        "the whole solution, and in the non-stiff variables (ρ, u and T).");
    key.items.emplace_back(
        "Layer: the same in the whole solution from equilibrium (a Maxwellian), and from any data, "
        "at a constant collision rate.");
    key.items.emplace_back("SA: stiffly accurate; GSA: globally so. Stable: A- or L-stable.");
    key.items.emplace_back(
        "Stiff: the largest stable Δt·|λ| as ε → 0, for imaginary eigenvalues λ of the explicit "
        "term.");
    key.items.emplace_back(
        "Limit: the order of one step in the viscous terms of the Navier–Stokes limit.");
    document.add(key);
  }
  if (!methods.rows.empty()) document.add(methods);
  if (!others.rows.empty()) document.add(others);
  document.add(Paragraph{catalogue.empty()
                             ? "No scheme has these properties."
                             : "An order with ~ holds to rounding, the others exactly."});
  return Report(ReportData{"list", list_json(catalogue), std::move(document)});
}

}  // namespace imexlab::detail
