// The first screen of `check`: what the verdict means for someone who wants to use the scheme.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "check_report.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/stored_form.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

/// The catalogue has pairs of every uniform order up to this one.
constexpr int highest_uniform_order_known = 4;

std::string accuracy_name(const CheckResult& r) {
  if (r.globally_stiffly_accurate.value_or(false)) return "globally stiffly accurate";
  return r.stiffly_accurate ? "stiffly accurate" : "not stiffly accurate";
}

std::string kind_sentence(const CheckResult& r) {
  const Stability& s = r.stability();
  if (!r.tableau.is_runge_kutta()) {
    return fmt::format("A {} of {}{}{}.", form_of(r.tableau).title, size_text(r.tableau),
                       r.parts.empty() ? "" : ", " + accuracy_name(r) + ", " + stability_name(s),
                       r.zero_stable.value_or(false) ? ", zero-stable" : "");
  }
  const std::string kind = r.type ? fmt::format("pair of {}", *r.type == SchemeType::other
                                                                  ? "neither type"
                                                                  : "type " + to_string(*r.type))
                                  : r.parts[0].part + " method";
  const std::string stiff =
      r.tableau.implicit_part
          ? fmt::format(", {}, {}", accuracy_name(r), stability_name(s))
          : fmt::format(", stable on the real axis down to −{}", brief(s.real_interval, 4));
  return fmt::format("A {}-stage {}{}.", r.tableau.stages(), kind, stiff);
}

std::string layer_orders_text(const OrdersThroughLayer& from) {
  return fmt::format("{} from equilibrium and {} from any data", from.maxwellian,
                     from.any_data ? std::to_string(*from.any_data) : "none");
}

std::string stiffness_sentence(const CheckResult& r, const UniformOrder& u) {
  std::string text = "Uniform order is the order that holds for every ε in y′ = f(y) + g(y)/ε. ";
  text += u.state < r.order.value
              ? fmt::format("Where g is stiff, the order can drop from {} to {}.", r.order.value,
                            u.state)
              : fmt::format("Order {} holds however stiff g is.", u.state);
  text += " That assumes data with no initial layer; the uniform order is " +
          layer_orders_text(u.constant_rate);
  if (layer_orders_text(u.varying_rate) != layer_orders_text(u.constant_rate))
    text += ", or " + layer_orders_text(u.varying_rate) + " if the relaxation rate varies";
  if (u.constant_rate.any_data > 1)
    text += ". From any data, f must be linear in the stiff variables, with constant coefficients";
  return text + ".";
}

std::string step_sentence(const CheckResult& r, const JointStability& joint) {
  const auto reach = [](double limit) {
    if (limit < 0.01) return std::string("almost no step is stable");
    return std::isinf(limit) ? "any step is stable" : "Δt·|λ| may reach " + limit_text(limit);
  };
  // The joint limits allow a growth of 1e-6 a step, and the interval of the explicit part none.
  const bool grows = r.tableau.is_pair() && r.parts[0].stability.imaginary_interval == 0;
  return fmt::format(
      "Step size, at the worst stiffness of the implicit term: {} for imaginary eigenvalues λ of "
      "the explicit term (waves), and {} for negative ones (diffusion).",
      grows ? "every step is at least weakly unstable" : reach(joint.least_imaginary_limit),
      reach(joint.least_real_limit));
}

std::string limit_sentence(const CheckResult& r, const Asymptotics& euler) {
  if (!euler.preserving) return "As ε → 0: whether it is asymptotic-preserving is undecided.";
  if (!euler.order) return "As ε → 0: it is not asymptotic-preserving.";
  std::string text = fmt::format(
      "As ε → 0: it is asymptotic-preserving, with order {} for the limit equations (Euler)",
      *euler.order);
  if (euler.needs_prepared_data.value_or(true)) text += " from data near equilibrium";
  if (r.limit) {
    text += fmt::format(
        ". One step has order {} in the O(ε) terms (Navier–Stokes){}", r.limit->order,
        has_curvature_defect(r) && r.limit->order > 1 ? ", but 1 where the velocity varies" : "");
  }
  return text + ".";
}

std::string repair_advice(const CheckResult& r) {
  const auto& source = r.tableau.stored_form;
  if (source && !(source->faults.empty() && source->cause.empty()))
    return "mend the line that is named above, and check again.";
  if (r.options.strict && r.suspects.empty())
    return "--strict accepts only exact zeros; without it, the rounding of the entries is allowed "
           "for.";
  if (!r.suspects.empty())
    return "compare the entries above with the scheme's source, correct them, and check again.";
  return "compare the tableau as it was read, and its claimed order, with the scheme's source. If "
         "its entries are rounded coarsely, say so with --tol.";
}

}  // namespace

void add_summary(Document& document, const CheckResult& r) {
  List list{r.faults()};
  list.items.push_back(kind_sentence(r));
  if (r.order.value > 0) {
    for (const FurtherOrder& further : r.further_orders)
      list.items.push_back(fmt::format("Order {} {}.", further.order.value, further.of));
  }
  for (const MethodProperty& property : r.properties)
    list.items.push_back(fmt::format("{}: {}.", property.name, value_text(property)));
  // What a scheme does on stiff problems is of no use until it is mended.
  if (r.passed()) {
    if (r.uniform_order) list.items.push_back(stiffness_sentence(r, *r.uniform_order));
    if (!r.uniform_order && !r.no_uniform_order.empty())
      list.items.push_back("Uniform order: none is proved for every stiffness ε, as " +
                           r.no_uniform_order + ".");
    if (r.joint_stability) list.items.push_back(step_sentence(r, *r.joint_stability));
    if (r.asymptotics) list.items.push_back(limit_sentence(r, *r.asymptotics));
  }
  document.add(list);
  add_warnings(document, r.warnings);
  if (!r.tableau.inferences.empty())
    document.add(Paragraph{"Inferred: " + join(r.tableau.inferences, "; ") + "."});
}

std::string advice(const CheckResult& r) {
  if (!r.passed()) return "What to do: " + repair_advice(r);
  std::vector<std::string> steps;
  if (!r.tableau.order)
    steps.emplace_back(
        "No order is claimed, so make sure that this one is what you expect, or "
        "claim it with --order.");
  if (headline(r).level == Headline::Level::with_care)
    steps.emplace_back(
        "Make sure that the reservation in the verdict does not touch your problem.");
  const int wanted = std::min(r.order.value, highest_uniform_order_known);
  if ((r.tableau.is_pair() || r.joint_stability) &&
      (!r.uniform_order || r.uniform_order->state < wanted)) {
    steps.push_back(
        fmt::format("If you need order {0} at every ε, `imexlab list --uniform-order {0}` names "
                    "pairs that keep it.",
                    wanted));
  }
  if (steps.empty())
    return r.warnings.empty() ? "What to do: nothing needs mending."
                              : "What to do: read the warnings above; no condition fails.";
  steps[0][0] = static_cast<char>(steps[0][0] - 'A' + 'a');
  return "What to do: " + join(steps, " ");
}

}  // namespace imexlab::detail
