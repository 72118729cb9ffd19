// The uniform order, and the order in the Euler limit, from the last entries of the error vectors.
#include <fmt/format.h>

#include "check/analysis.hpp"
#include "check/stiff/error_vectors.hpp"
#include "check/stiff/layer_orders.hpp"
#include "conditions/algebra/polynomial.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {
namespace {

/// Stands for z = ∞ in 160 digits: what vanishes in the limit is left with 40 zeros.
constexpr double infinite_z = 1e40;

/// Multiplications in 160 digits, and exact ones, that the conditions may take.
constexpr double most_real_work = 3e7;
constexpr double most_exact_work = 3e5;

class StiffAnalysis {
 public:
  StiffAnalysis(const Methods<Number>& pair, const CheckResult& result)
      : result_(result), exact_(used_stages(pair)) {}

  /// Why no order holds uniformly, or nothing.
  std::string obstacle() {
    const Stability& stability = result_.stability();
    if (!stability.unstable_real_intervals.empty())
      return "|R(z)| > 1 for z in " + describe(stability.unstable_real_intervals);
    if (!negative_intervals({reflected(characteristic(pair_[1].A))}).empty() || has_left_pole())
      return "a stage cannot be solved for some z < 0";
    if (is_neutral()) return "R(∞) = 1, so the errors in the stiff part add up";
    return growth();
  }

  UniformOrder uniform_order() {
    const int classical = result_.order.value;
    std::vector<ErrorVectors<Real>> local = sampled(false);
    UniformOrder order{1, 1, result_.order.exact};
    for (; order.state < classical; ++order.state) {
      order.state_limited_by = first_failure(local, terms_.of_state_order(order.state + 1), "S");
      if (!order.state_limited_by.empty()) break;
    }
    order.exact = order.exact && vanish_exactly(terms_.of_state_order(order.state), false);
    order.slow = order.state;
    if (order.state == classical) {
      order.state_limited_by = order.slow_limited_by = "the classical order";
      return order;
    }
    std::vector<ErrorVectors<Real>> global = sampled(true);
    const std::vector<int> met = terms_.of_slow_order(order.state + 1);
    order.slow_limited_by = first_failure(global, met, "S\u0304");
    if (!order.slow_limited_by.empty()) return order;
    ++order.slow;
    order.exact = order.exact && vanish_exactly(met, true);
    order.slow_limited_by = order.slow == classical ? "the classical order"
                                                    : "the order of the whole solution, plus one";
    return order;
  }

  /// At z = ∞, with S̄. Nothing if the errors of the stiff part add up or grow.
  std::optional<int> euler_order() {
    if (is_neutral() && !projects_every_stage()) return std::nullopt;
    std::vector<ErrorVectors<Real>> far{{terms_, pair_, far_z(), !projects_every_stage()}};
    int order = 1;
    while (order < result_.order.value &&
           first_failure(far, terms_.slow(order + 1), "", far_tolerance()).empty())
      ++order;
    return order;
  }

  /// The order that is left if the data is off equilibrium by O(1). Stage i then is off by wᵢ times
  /// as much, with w = S1 at z = ∞, which the linear transport turns into an error of Δt·b̃ᵀw and
  /// of higher powers. That happens in the first steps only, unless |R(∞)| = 1.
  int order_from_any_data(int prepared) {
    if (projects_every_stage()) return prepared;
    const double flux = std::abs(to_double(dot(pair_[0].b, far_response())));
    return std::min(prepared, (flux <= far_tolerance() ? 2 : 1) - (damps() ? 0 : 1));
  }

  [[nodiscard]] bool damps() const {
    return std::abs(result_.stability().at_infinity) < 1 - std::max(tolerance_, 1e-14);
  }

  /// Why the error grows without bound as ε → 0, or nothing.
  std::string growth() {
    if (std::abs(result_.stability().at_infinity) > 1 + std::max(tolerance_, 1e-14)) {
      return fmt::format("|R(∞)| = {}, so the distance from equilibrium grows with every step",
                         brief(std::abs(result_.stability().at_infinity), 4));
    }
    if (result_.type != SchemeType::other) return "";
    // Rounding of size δ leaves growth like δz, which stays small up to z = 1/δ.
    const double z = std::min(1e20, 1 / tolerance_);
    ErrorVectors<Real> vectors(terms_, pair_, z, false);
    Vector<Real> response = vectors.response();
    response.pop_back();
    if (std::max<Real>(max_norm(pair_[0].A * response), abs(dot(pair_[0].b, response))) >
        std::sqrt(z))
      return "a stage without an implicit solve multiplies the distance from equilibrium by Δt/ε";
    for (int k = 1; k <= 4 && !is_beyond_limit(); ++k) {
      for (const int term : terms_.stiff(k)) {
        if (max_norm(vectors(term)) > std::sqrt(z)) {
          return fmt::format("a stage without an implicit solve makes {} grow as Δt/ε",
                             terms_.formula(term, "S"));
        }
      }
    }
    return "";
  }

 private:
  [[nodiscard]] bool is_neutral() const {
    return std::abs(result_.stability().at_infinity - 1) <= std::max(tolerance_, 1e-14);
  }

  /// A repeated pole changes no sign of the determinant.
  [[nodiscard]] bool has_left_pole() const {
    const Matrix<Real>& A = pair_[1].A;
    for (std::size_t i = 0; is_diagonally_implicit(A) && i < A.size(); ++i) {
      if (A[i][i] < 0) return true;
    }
    return false;
  }

  /// If R is bounded only to rounding, the limit is read off before that rounding shows.
  double far_z() {
    if (far_z_ == 0) {
      const ErrorVectors<Real> far(terms_, pair_, infinite_z, false);
      far_z_ = max_norm(far.response()) < 1e10 ? infinite_z : 1 / std::sqrt(tolerance_);
    }
    return far_z_;
  }

  double far_tolerance() { return std::max(tolerance_, 100 / far_z()); }
  Vector<Real> far_response() {
    return ErrorVectors<Real>(terms_, pair_, far_z(), false).response();
  }
  [[nodiscard]] bool projects_every_stage() const { return result_.type == SchemeType::I; }

  [[nodiscard]] bool is_beyond_limit() const {
    const double s = static_cast<double>(pair_[0].b.size()) + 3;
    return static_cast<double>(terms_.size() * samples.size()) * s * s > most_real_work;
  }

  std::vector<ErrorVectors<Real>> sampled(bool handed_on) {
    std::vector<ErrorVectors<Real>> all;
    all.reserve(samples.size());
    for (const double z : samples) all.emplace_back(terms_, pair_, z, handed_on);
    return all;
  }

  /// The first term whose last entry is not zero, in words, or nothing.
  std::string first_failure(std::vector<ErrorVectors<Real>>& vectors, const std::vector<int>& terms,
                            const std::string& resolvent, double tolerance = 0) {
    if (is_beyond_limit()) return "the limit on the number of conditions";
    for (const int term : terms) {
      Vector<double> values;
      for (ErrorVectors<Real>& at_z : vectors) values.push_back(to_double(at_z.last(term)));
      const double largest = max_norm(values);
      if (largest <= std::max(tolerance, tolerance_)) continue;
      std::size_t k = 0;
      while (std::abs(values[k]) < largest) ++k;
      return fmt::format("the last entry of {}, which is {}{} instead of 0",
                         terms_.formula(term, resolvent), brief(values[k], 3),
                         terms_[term].resolvents > 0 ? " at Δt/ε = " + brief(samples[k], 4) : "");
    }
    return "";
  }

  /// Each S is a ratio of polynomials in z of degree s at most, and each S̄ of degree 2s. So a last
  /// entry vanishes for all z if it does at one point more than those degrees add up to.
  bool vanish_exactly(const std::vector<int>& terms, bool handed_on) {
    const int s = static_cast<int>(pair_[0].b.size());
    int degree = 0;
    for (const int term : terms)
      degree = std::max(degree, terms_[term].resolvents * s * (handed_on ? 2 : 1));
    if ((degree + 1.0) * static_cast<double>(terms.size()) * s * s > most_exact_work) return false;
    for (int z = 1; z <= degree + 1 && !terms.empty(); ++z) {
      if (handed_on && ErrorVectors<Number>(terms_, exact_, z, false).response().back() == 1) {
        ++degree;
        continue;
      }
      ErrorVectors<Number> vectors(terms_, exact_, z, handed_on);
      for (const int term : terms) {
        if (!Tolerance{0, true}.accepts(vectors.last(term))) return false;
      }
    }
    return !same_nodes_ || has_same_nodes(pair_, cancellation);
  }

  static constexpr auto samples = stiffness_points;

  const CheckResult& result_;
  Methods<Number> exact_;
  Methods<Real> pair_ = methods_as<Real>(exact_);
  double tolerance_ = rounding_slack(result_);
  bool same_nodes_ = has_same_nodes(pair_, tolerance_);
  ErrorTerms terms_{same_nodes_};
  double far_z_ = 0;
};

Asymptotics euler_limit(StiffAnalysis& analysis, const CheckResult& result) {
  if (std::string growth = analysis.growth(); !growth.empty())
    return {false, false, std::nullopt, std::move(growth)};
  const std::optional<int> order = analysis.euler_order();
  if (!order) {
    return {.needs_prepared_data = true,
            .reason = "R(∞) = 1, so errors off equilibrium add up from step to step"};
  }
  const int from_any = analysis.order_from_any_data(*order);
  Asymptotics limit{true, *order == result.order.value, true, "", order, from_any};
  const bool no_first_flux =
      result.type == SchemeType::ARS && result.tableau.explicit_part->b[0].value.is_zero();
  limit.needs_prepared_data =
      !(result.type == SchemeType::I || no_first_flux) || from_any < *order || !analysis.damps();
  if (result.type == SchemeType::I) {
    limit.reason = "A is invertible, so every stage is projected onto equilibrium";
  } else if (result.globally_stiffly_accurate.value_or(false)) {
    limit.reason = "it is globally stiffly accurate, so each step ends as its last stage does";
  } else {
    limit.reason = "that is the order of the conditions for the non-stiff variables at ε = 0";
  }
  if (!analysis.damps()) limit.reason += ", but |R(∞)| = 1 never damps the rest of f";
  return limit;
}

}  // namespace

void find_stiff_orders(const Methods<Number>& pair, CheckResult& result) {
  if (result.order.value == 0) {
    result.no_uniform_order = "the weights do not sum to 1";
    result.asymptotics = {false, false, std::nullopt, result.no_uniform_order};
    return;
  }
  StiffAnalysis analysis(pair, result);
  result.no_uniform_order = analysis.obstacle();
  if (result.no_uniform_order.empty()) {
    result.uniform_order = analysis.uniform_order();
    find_orders_through_layer(used_stages(pair), result, *result.uniform_order);
  }
  if (!Resolvent<Real>(methods_as<Real>(pair)[1].A, infinite_z).is_singular())
    result.asymptotics = euler_limit(analysis, result);
}

}  // namespace imexlab::detail
