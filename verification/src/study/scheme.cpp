#include <algorithm>
#include <cmath>

#include "imexlab/detail/amplification.hpp"
#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/study.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace {

std::vector<double> row_in_doubles(const std::vector<Coefficient>& row) {
  std::vector<double> values(row.size());
  std::transform(row.begin(), row.end(), values.begin(),
                 [](const Coefficient& a) { return a.value.value(); });
  return values;
}

ImexCoefficients in_doubles(const Tableau& tableau) {
  const auto matrix = [&](const Butcher& method) {
    std::vector<std::vector<double>> rows(method.A.size());
    std::transform(method.A.begin(), method.A.end(), rows.begin(), row_in_doubles);
    return rows;
  };
  const auto all = detail::parts(tableau);
  return {matrix(*all.front()), row_in_doubles(all.front()->b), matrix(*all.back()),
          row_in_doubles(all.back()->b)};
}

/// The start must leave errors of the method's order p at every ε. A few steps of uniform order q
/// leave Δt^(q+1) in the slow part, and Δt^q in the stiff part, which later steps damp.
detail::Integrator multistep_in_doubles(const CheckResult& method) {
  const int order = method.order.value;
  detail::require(order <= 5,
                  "{} has order {}, and a study can start a multistep method only up to order 5",
                  detail::quote(detail::label_of(method.tableau)), order);
  ImexCoefficients start =
      in_doubles(*std::ranges::find(catalogue(), order <= 3 ? "ua3" : "ua4", &Tableau::id));
  const std::vector<Butcher> blocks = detail::blocks_in_parts(method.tableau);
  MultistepWeights weights{row_in_doubles(blocks[0].b), row_in_doubles(blocks[1].b),
                           row_in_doubles(blocks[2].b)};
  if (weights.explicit_beta.empty()) {
    weights.explicit_beta = weights.implicit_beta;
    start = {start.implicit_a, start.implicit_b, start.implicit_a, start.implicit_b};
  } else if (weights.implicit_beta.empty()) {
    weights.implicit_beta = weights.explicit_beta;
    start = {start.explicit_a, start.explicit_b, start.explicit_a, start.explicit_b};
  }
  return {start, weights};
}

detail::Integrator integrator_of(const CheckResult& checked) {
  const Tableau& tableau = checked.tableau;
  if (tableau.method_class == "multistep") return multistep_in_doubles(checked);
  if (tableau.is_runge_kutta()) return in_doubles(tableau);
  detail::refuse("{} is a {}, and a study takes only Runge–Kutta and multistep methods",
                 detail::quote(detail::label_of(tableau)), detail::form_of(tableau).title);
}

/// Where the roots of ρ − zσ leave the unit disc for z < 0, to 1 %.
Stability real_stability(const MultistepWeights& weights) {
  Stability stability{.real_interval = INFINITY};
  std::vector<Interval>& unstable = stability.unstable_real_intervals;
  bool inside = false;
  for (int k = 0; k < 2000; ++k) {
    const double z = -1e-2 * std::pow(1.01, k);
    const bool grows = !detail::grows_less(weights, 0, z, 1 + 1e-6);
    if (grows && !inside) unstable.insert(unstable.begin(), {-HUGE_VAL, k == 0 ? 0 : z});
    if (!grows && inside) unstable.front().from = z;
    inside = grows;
  }
  if (!unstable.empty()) stability.real_interval = -unstable.back().to;
  return stability;
}

}  // namespace

ImexCoefficients coefficients(const Tableau& tableau) {
  detail::validate(tableau);
  detail::require_runge_kutta(tableau, "the kinetic solver");
  detail::require(tableau.is_pair(),
                  "{} is a single Runge–Kutta method; the kinetic solver needs an IMEX pair",
                  detail::quote(detail::label_of(tableau)));
  return in_doubles(tableau);
}

namespace detail {

std::string label_of(const Tableau& scheme) { return scheme.id.empty() ? scheme.name : scheme.id; }

CheckedScheme::CheckedScheme(const Tableau& tableau)
    : checked(check(tableau)),
      doubles(integrator_of(checked)),
      stability(doubles.is_multistep() ? real_stability(doubles.multistep) : checked.stability()),
      label(label_of(tableau)) {
  if (doubles.is_multistep()) {
    weight_defect = checked.order.max_residual;
    return;
  }
  for (const Butcher* part : parts(tableau)) {
    Number sum = -1;
    for (const Coefficient& b : part->b) sum += b.value;
    weight_defect = std::max(weight_defect, std::abs(sum.value()));
  }
}

bool CheckedScheme::is_imex() const {
  if (!doubles.is_multistep()) return checked.tableau.is_pair();
  return doubles.multistep.explicit_beta != doubles.multistep.implicit_beta;
}

const Integrator& CheckedScheme::imex() const {
  require(is_imex(),
          "it is a single {} method, and the kinetic solver needs an IMEX pair; an ODE such as "
          "--problem kaps takes it",
          doubles.is_multistep() ? "multistep" : "Runge–Kutta");
  return doubles;
}

std::vector<std::string> CheckedScheme::warnings() const {
  if (!checked.faults().empty())
    return {fmt::format("{} fails `check`. {}", label, checked.explain())};
  if (doubles.is_multistep() && weight_defect > 1e-13) {
    return {fmt::format(
        "{} has rounded weights, which miss its conditions by {}. No refinement removes "
        "that error; `imexlab polish` mends it.",
        label, brief(weight_defect, 2))};
  }
  if (weight_defect < 1e-13) return {};
  return {fmt::format(
      "{} has rounded weights whose sum misses 1 by {}. That leaves an error of this relative "
      "size, which no refinement removes and no Richardson table shows; `imexlab polish` mends it.",
      label, brief(weight_defect, 2))};
}

}  // namespace detail
}  // namespace imexlab
