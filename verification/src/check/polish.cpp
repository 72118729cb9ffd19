// Levenberg–Marquardt with the damping ‖r‖², which takes least-norm steps and converges
// quadratically even where the conditions are redundant (Yamashita and Fukushima, 2001).
#include "imexlab/polish.hpp"

#include <algorithm>
#include <map>

#include "check/analysis.hpp"
#include "check/stiff/error_vectors.hpp"
#include "check/stiff/layer_orders.hpp"
#include "check/stiff/limit.hpp"
#include "classes/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab {
namespace {

using namespace detail;

/// Entries of one size, each with its sign.
struct Unknown {
  Real size;
  std::vector<std::pair<Entry, int>> places{};
  bool rounded = false;
};

/// A weight of a stiffly accurate part follows its last row, even if it is rounded differently.
std::vector<Unknown> find_unknowns(const CheckResult& checked) {
  const Tableau& tableau = checked.tableau;
  const int s = tableau.stages();
  std::map<Real, Unknown> by_size;
  for (const Entry& entry : entries(tableau)) {
    const Coefficient* a = &at(tableau, entry);
    const bool stiff = entry.part + 1 == std::ssize(checked.parts)
                           ? checked.stiffly_accurate
                           : checked.globally_stiffly_accurate.value_or(false);
    if (entry.kind == Entry::Kind::b && stiff && tableau.is_runge_kutta())
      a = &at(tableau, {entry.part, Entry::Kind::A, s - 1, entry.row});
    if (entry.kind == Entry::Kind::c || a->value.is_zero()) continue;
    const Real value = to_real(a->value);
    Unknown& unknown = by_size.try_emplace(abs(value), Unknown{abs(value)}).first->second;
    unknown.places.emplace_back(entry, value.sign());
    unknown.rounded = unknown.rounded || a->uncertainty > 0;
  }
  std::vector<Unknown> unknowns;
  unknowns.reserve(by_size.size());
  for (auto& [size, unknown] : by_size) unknowns.push_back(std::move(unknown));
  return unknowns;
}

/// Solves (JᵀJ + λI)x = Jᵀr, given the columns of J. The matrix is positive definite.
Vector<Real> damped_step(const Matrix<Real>& columns, const Vector<Real>& r, const Real& lambda) {
  const std::size_t n = columns.size();
  Matrix<Real> M(n, Vector<Real>(n));
  Vector<Real> x = columns * r;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j)
      M[i][j] = dot(columns[i], columns[j]) + (i == j ? lambda : 0);
  }
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) {
      const Real factor = M[k][i] / M[k][k];
      for (std::size_t j = i; j < n; ++j) M[i][j] -= factor * M[k][j];
      x[i] -= factor * x[k];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t j = k + 1; j < n; ++j) x[k] -= M[k][j] * x[j];
    x[k] /= M[k][k];
  }
  return x;
}

class Polisher {
 public:
  Polisher(const CheckResult& checked, int digits)
      : checked_(checked), goal_(pow(Real(10), -digits - 4)) {
    for (const Unknown& unknown : start_) place(unknown, unknown.size);
    for (const Real& r : side_conditions()) holds_.push_back(abs(r) <= checked.tolerance);
  }

  /// Tries to keep more before it tries to keep less.
  std::optional<Methods<Real>> solve() {
    for (const int kept : {3, 2, 1, 0}) {
      keeps_uniform_order_ = kept >= 2 && checked_.uniform_order && checked_.tableau.is_pair();
      keeps_further_orders_ = kept >= 2 || checked_.claim_met_by;
      limit_order_ = kept == 3 && checked_.limit ? checked_.limit->order : 0;
      if (kept == 0) holds_.assign(holds_.size(), false);
      if (iterate(true) || iterate(false)) return methods_;
    }
    return std::nullopt;
  }

 private:
  void place(const Unknown& unknown, const Real& size) {
    for (const auto& [entry, sign] : unknown.places) entry.in(methods_[entry.part]) = sign * size;
  }

  /// What a designer may have imposed besides order: c̃ = c, a last node of 1, stage order 2,
  /// and R(∞) = 0.
  [[nodiscard]] Vector<Real> side_conditions() const {
    if (!checked_.tableau.is_runge_kutta())
      return class_.side_conditions ? class_.side_conditions(methods_) : Vector<Real>();
    const Vector<Real> ones(methods_[0].b.size(), 1);
    const Vector<Real> first_nodes = methods_[0].A * ones;
    Vector<Real> all;
    for (const Method<Real>& method : methods_) {
      const Vector<Real> c = method.A * ones;
      const Vector<Real> integral = method.A * c;
      for (std::size_t i = 0; i < c.size(); ++i)
        all.insert(all.end(), {c[i] - first_nodes[i], c[i] - 1, integral[i] - c[i] * c[i] / 2});
    }
    if (checked_.stability().l_stable) {
      const StabilityFunction R = stability_function(methods_.back(), 0);
      for (std::size_t k = R.Q.size() - 1; k <= ones.size(); ++k)
        all.push_back(k < R.P.size() ? R.P[k] / R.Q.back() : 0);
    }
    return all;
  }

  /// The conditions of the limit order.
  Vector<Real> limit_conditions() {
    const Methods<Real> limit{methods_[0], viscous_limit(methods_).full};
    return ConditionValues<Real>(*class_.system, limit)
        .residuals(viscous_conditions(limit, limit_order_));
  }

  /// The conditions of the uniform order. Their numerators in z have few coefficients each, so a
  /// few more values of z than there are stages pin them down.
  void append_uniform_conditions(Vector<Real>& all) {
    const UniformOrder& order = checked_.uniform_order.value();
    for (int k = 0; k < std::ssize(methods_[0].b) + 2; ++k) {
      const Real z = 0.3 * std::pow(1000.0, k / (std::ssize(methods_[0].b) + 1.0));
      ErrorVectors<Real> local(terms_, methods_, z, false);
      for (const int term : terms_.of_state_order(order.state)) all.push_back(local.last(term));
      if (const int count = layer_conditions_behind(order); count > 0) {
        const LayerTerms<Real> layer(methods_, z);
        for (int n = 0; n < count; ++n) all.push_back(layer.residual(n));
      }
      if (order.slow == order.state) continue;
      ErrorVectors<Real> global(terms_, methods_, z, true);
      for (const int term : terms_.of_slow_order(order.slow)) all.push_back(global.last(term));
    }
  }

  Vector<Real> residuals() {
    Vector<Real> all = ConditionValues<Real>(*class_.system, methods_).residuals(conditions_);
    for (std::size_t k = 0; k < class_.further.size() && keeps_further_orders_; ++k) {
      ConditionSystem& system = *class_.further[k].system;
      const int order = checked_.further_orders[k].order.value;
      if (!class_.further[k].is_stricter && order <= checked_.order.value) continue;
      for (Real& r : ConditionValues<Real>(system, methods_)
                         .residuals(system.conditions(Layout(methods_), {order})))
        all.push_back(std::move(r));
    }
    if (limit_order_ > 1) {
      for (Real& r : limit_conditions()) all.push_back(std::move(r));
    }
    if (keeps_uniform_order_) append_uniform_conditions(all);
    const Vector<Real> side = side_conditions();
    for (std::size_t k = 0; k < holds_.size(); ++k) {
      if (holds_[k]) all.push_back(k < side.size() ? side[k] : 0);
    }
    return all;
  }

  Matrix<Real> jacobian(const std::vector<Unknown>& unknowns, const Vector<Real>& r) {
    const Real step = 1e-70;
    Matrix<Real> columns;
    for (const Unknown& unknown : unknowns) {
      place(unknown, unknown.size + step);
      columns.push_back(residuals());
      for (std::size_t k = 0; k < r.size(); ++k)
        columns.back()[k] = (columns.back()[k] - r[k]) / step;
      place(unknown, unknown.size);
    }
    return columns;
  }

  bool iterate(bool rounded_only) {
    std::vector<Unknown> unknowns = start_;
    for (const Unknown& unknown : unknowns) place(unknown, unknown.size);
    if (rounded_only)
      std::erase_if(unknowns, [](const Unknown& unknown) { return !unknown.rounded; });
    Vector<Real> r = residuals();
    const double work =
        std::pow(unknowns.size(), 2) * static_cast<double>(r.size() + unknowns.size());
    require(work <= 1e8, "{} free entries and {} conditions are beyond the limit of polish",
            unknowns.size(), r.size());
    // Rounding explains a move of the residual's size, times the conditioning.
    const Real farthest =
        std::min<Real>(1e6 * max_norm(r), std::max(1e-3, 10 * checked_.tolerance));
    Vector<Real> moved(unknowns.size());
    for (int stalls = 0; max_norm(r) > goal_;) {
      const Real before = dot(r, r);
      const Vector<Real> step =
          damped_step(jacobian(unknowns, r), r, std::max<Real>(before, 1e-100));
      for (std::size_t k = 0; k < step.size(); ++k) {
        moved[k] += step[k];
        place(unknowns[k], unknowns[k].size -= step[k]);
      }
      r = residuals();
      if (max_norm(moved) > farthest || (dot(r, r) > before / 4 && ++stalls > 5)) return false;
    }
    return true;
  }

  const CheckResult& checked_;
  Real goal_;
  std::vector<Unknown> start_ = find_unknowns(checked_);
  Methods<Real> methods_ = methods_of<Real>(checked_.tableau);
  MethodClass class_ = class_of(checked_.tableau);
  Conditions conditions_ = class_.system->conditions(
      Layout(methods_),
      {std::min(checked_.tableau.order.value_or(max_stages), checked_.order.value),
       checked_.embedded ? checked_.tableau.embedded_order.value_or(checked_.embedded->value) : 0});
  ErrorTerms terms_{checked_.tableau.is_pair() && has_same_nodes(methods_, checked_.tolerance)};
  bool keeps_uniform_order_ = false;
  bool keeps_further_orders_ = false;
  std::vector<bool> holds_;  ///< which side conditions are kept
  int limit_order_ = 0;      ///< that is kept
};

/// Entries that did not move keep their exact value.
Tableau rounded(const CheckResult& original, const Methods<Real>& methods, int places,
                double& distance) {
  Tableau tableau = original.tableau;
  for (const Entry& entry : entries(tableau)) {
    if (entry.kind == Entry::Kind::c) continue;
    Coefficient& a = at(tableau, entry);
    const Real& value = entry.in(methods[entry.part]);
    const Real before = to_real(a.value);
    if (value != before || a.uncertainty > 0) a = inexact(value).decimal(places).c_str();
    distance = std::max(distance, to_double(abs(to_real(a.value) - before)));
  }
  for (auto* part : {&tableau.explicit_part, &tableau.implicit_part}) {
    if (*part && !original.nodes_are_harmless) (*part)->c.clear();
  }
  std::erase_if(tableau.blocks, [&](const CoefficientBlock& block) {
    return form_of(original.tableau).find(block.name)->kind == Entry::Kind::c;
  });
  return tableau;
}

std::vector<std::pair<std::string, std::string>> properties(const CheckResult& r) {
  const auto yes = [](bool holds) { return holds ? "yes" : "no"; };
  std::vector<std::pair<std::string, std::string>> all{
      {"order", std::to_string(r.order.value)},
      {"embedded order", r.embedded ? std::to_string(r.embedded->value) : ""},
      {"stage order", r.parts.empty() ? "" : std::to_string(r.parts.back().stage_order)},
      {"type", r.type ? to_string(*r.type) : ""},
      {"stiffly accurate", yes(r.stiffly_accurate)},
      {"globally stiffly accurate", yes(r.globally_stiffly_accurate.value_or(false))},
      {"A-stable", yes(r.stability().a_stable)},
      {"L-stable", yes(r.stability().l_stable)},
      {"type II conditions", yes(r.type_ii_conditions && r.type_ii_conditions->hold)},
      {"limit order", r.limit ? std::to_string(r.limit->order) : ""},
      {"uniform order", r.uniform_order ? std::to_string(r.uniform_order->state) : "none"},
      {"uniform order of the non-stiff variables",
       r.uniform_order ? std::to_string(r.uniform_order->slow) : "none"}};
  const UniformOrder uniform = r.uniform_order.value_or(UniformOrder{});
  for (const auto& [rate, from] :
       {std::pair{"", uniform.constant_rate}, {" at a varying rate", uniform.varying_rate}}) {
    for (const auto& [data, order] : {std::pair{"M + εf₁", from.chapman_enskog},
                                      {"a Maxwellian", from.maxwellian},
                                      {"any data", from.any_data.value_or(0)}})
      all.emplace_back(fmt::format("uniform order from {}{}", data, rate),
                       order > 0 ? std::to_string(order) : "none");
  }
  // Figures are compared as the report prints them.
  const Asymptotics euler = r.asymptotics.value_or(Asymptotics{});
  all.emplace_back("order in the Euler limit", std::to_string(euler.order.value_or(0)));
  if (const auto& joint = r.joint_stability) {
    all.emplace_back("stiff imaginary limit", limit_text(joint->stiff_imaginary_limit));
    all.emplace_back("least imaginary limit", limit_text(joint->least_imaginary_limit));
    all.emplace_back("least real limit", limit_text(joint->least_real_limit));
  }
  for (const FurtherOrder& further : r.further_orders)
    all.emplace_back("order " + further.of, std::to_string(further.order.value));
  for (const MethodProperty& property : r.properties)
    all.emplace_back(property.name, value_text(property, false));
  for (const PartResult& part : r.parts) {
    const std::string of = r.parts.size() > 1 ? part.part + " " : "";
    all.emplace_back(of + "SSP coefficient", brief(part.ssp_coefficient, 5));
    all.emplace_back(of + "real stability interval", brief(part.stability.real_interval, 5));
    all.emplace_back(of + "imaginary stability interval",
                     brief(part.stability.imaginary_interval, 5));
  }
  return all;
}

}  // namespace

PolishResult polish(const Tableau& tableau, int digits, const CheckOptions& options) {
  require(digits >= 1 && digits <= 100, "{} digits are outside the limits of 1 to 100", digits);
  const CheckResult before = check(tableau, options);
  if (!before.passed()) {
    throw NoNearbyScheme(
        "there is no nearby solution, as the scheme fails by more than rounding. " +
        before.explain());
  }
  PolishResult result{before.tableau, 0, before.order.max_residual, before.order.max_residual};
  if (before.order.exact &&
      std::ranges::all_of(before.further_orders,
                          [](const FurtherOrder& x) { return x.order.exact; }) &&
      (!before.embedded || before.embedded->exact) &&
      (!before.uniform_order || before.uniform_order->exact))
    return result;

  const auto solution = Polisher(before, digits).solve();
  if (!solution) {
    throw NoNearbyScheme(
        "there is no nearby solution with the same zeros and equal entries: the conditions "
        "hold within the tolerance, but cannot be met exactly");
  }
  result.tableau = rounded(before, *solution, digits + 4, result.distance);
  result.tableau.order = before.tableau.order.value_or(before.order.value);
  result.tableau.source +=
      fmt::format("{}polished to {} digits", tableau.source.empty() ? "" : "; ", digits);
  const CheckResult after = check(result.tableau, {.tolerance = std::pow(10.0, -digits)});
  result.residual_after = after.order.max_residual;
  // Judged as `check` will judge the file.
  const auto was = properties(before);
  const auto is =
      properties(check(result.tableau, {.tolerance = std::max(std::pow(10.0, -digits), 1e-12)}));
  for (std::size_t k = 0; k < std::min(was.size(), is.size()); ++k) {
    if (was[k] != is[k])
      result.changes.push_back(
          fmt::format("{}: {} → {}", was[k].first, was[k].second, is[k].second));
  }
  return result;
}

}  // namespace imexlab
