// Conditions are screened in 160 digits. Exact arithmetic then decides those that may be zero. The
// many conditions of a high order are screened in double precision first.
#include "check/order.hpp"

#include "imexlab/detail/require.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_failures_shown = 12;

/// Trees times stages; each such entry takes about 250 bytes.
constexpr double most_stage_weights = 3.1e6;
/// The same in double precision.
constexpr double most_rough_weights = 1.5e7;

/// Noise in the digits shows at every order. An order that is this many times worse than those
/// before it, and than the rounding, is not met.
constexpr double greatest_jump = 1e12;

/// Below this, a relative residual γ·|Φ − 1/γ| that a tolerance allows is taken as met.
constexpr double plainly_met = 1e-6;

/// The residuals of a tableau in each precision that a criterion needs.
class Residuals {
 public:
  Residuals(const ConditionSystem& system, const Methods<Number>& methods,
            const Criterion& criterion)
      : exact(system, methods),
        system_(system),
        criterion_(criterion),
        real_(system, methods_as<Real>(methods)) {
    if (!criterion.mended.empty()) mended_.emplace(system, criterion.mended);
  }

  /// Exactly 0 if it cancels to 130 digits.
  double operator()(const Condition& condition) {
    const double residual = to_double(real_.residual(condition));
    return std::abs(residual) < cancellation ? 0 : residual;
  }

  bool is_exactly_met(const Condition& condition) {
    return Tolerance{0, true}.accepts(exact.residual(condition));
  }

  bool is_spoilt_by_typo(const Condition& condition, double residual) {
    if (!mended_) return false;
    const double left = std::abs(to_double(mended_->residual(condition)));
    return std::abs(residual) > 4 * std::max(left, criterion_.precision->last_place);
  }

  /// What changes of the entries within `uncertainty` can do to the residual.
  double reach_of(const Condition& condition, const Vector<double>& uncertainty) {
    return reach(rough().gradient(condition, Layout(rough().methods())), uncertainty);
  }

  ConditionValues<double>& rough() {
    return rough_ ? *rough_ : rough_.emplace(system_, methods_as<double>(real_.methods()));
  }

  ConditionValues<Number> exact;

 private:
  const ConditionSystem& system_;
  const Criterion& criterion_;
  ConditionValues<Real> real_;
  std::optional<ConditionValues<Real>> mended_;
  std::optional<ConditionValues<double>> rough_;
};

class OrderFinder {
 public:
  OrderFinder(ConditionSystem& system, const Methods<Number>& methods, const Criterion& criterion,
              const OrderQuery& query)
      : system_(system), methods_(methods), criterion_(criterion), query_(query) {}

  OrderResult find() {
    const int barrier = system_.barrier(of_.rough().methods(), query_.embedded);
    for (int order = 1;
         order <= system_.highest && order <= std::max(result_.value + 1, query_.claimed);
         ++order) {
      if (stage_values(order) > most_rough_weights) break;
      if (!examine(order, order <= barrier)) break;
    }
    note_imprecise_digits();
    return result_;
  }

 private:
  double stage_values(int order) {
    return static_cast<double>(system_.vectors(order)) * layout_.stages();
  }

  /// Returns whether the order is within the limits.
  bool examine(int order, bool possible) {
    const std::size_t first = conditions_.size();
    Conditions fresh;
    system_.append(fresh, layout_, query_.embedded ? Entry::Kind::b_embedded : Entry::Kind::b,
                   order);
    conditions_.insert(conditions_.end(), fresh.begin(), fresh.end());
    const bool affordable = stage_values(order) <= most_stage_weights;
    std::vector<bool> failing;
    if (criterion_.precision && !is_tractable(conditions_.size(), layout_))
      failing = screen_roughly(fresh, possible, affordable);
    const bool is_rough = !failing.empty();
    if (!is_rough && !affordable) return false;
    if (!is_rough) {
      for (const Condition& condition : fresh) residuals_.push_back(of_(condition));
      const double threshold = possible ? relative_threshold(first, order) : 0;
      for (std::size_t t = first; t < conditions_.size(); ++t)
        failing.push_back(fails(t, threshold));
    }
    double largest = 0;
    double squares = 0;
    for (std::size_t t = first; t < conditions_.size(); ++t) {
      if (failing[t - first]) fail(conditions_[t]);
      largest = std::max(largest, conditions_[t].size_of(residuals_[t]));
      squares += std::pow(residuals_[t] / conditions_[t].symmetry, 2);
    }
    if (order != result_.value + 1) return result_.failed.size() < most_failures_shown || !is_rough;
    if (result_.failed_count > 0) {
      result_.error_norm = std::sqrt(squares);
      return true;
    }
    result_.value = order;
    result_.conditions = static_cast<int>(conditions_.size());
    result_.max_residual = std::max(result_.max_residual, largest);
    result_.exact =
        result_.exact && largest == 0 && !is_rough &&
        std::ranges::all_of(fresh, [&](const Condition& c) { return of_.is_exactly_met(c); });
    return true;
  }

  /// Too many conditions to seek a tableau that meets them all are judged one by one. Gives those
  /// that fail and appends the residuals, unless it takes more digits to tell.
  std::vector<bool> screen_roughly(const Conditions& fresh, bool possible, bool affordable) {
    if (!screen_)
      screen_.emplace(system_, of_.rough(), *criterion_.precision,
                      std::span(conditions_).first(result_.conditions));
    std::vector<bool> failing = screen_->failing(fresh);
    if (!possible && std::ranges::count(failing, true) == 0) failing.flip();
    const bool is_fine = criterion_.precision->scale < 1e-18 || !criterion_.mended.empty();
    if (is_fine && affordable && std::ranges::count(failing, true) == 0) return {};
    for (const Condition& condition : fresh) residuals_.push_back(of_.rough().residual(condition));
    return failing;
  }

  [[nodiscard]] double relative(std::size_t t) const {
    return std::abs(residuals_[t]) * conditions_[t].density;
  }

  /// Rounding explains an order as a whole or not at all. If not, the conditions named as failing
  /// are those well above the rounding of the orders that hold.
  double relative_threshold(std::size_t first, int order) {
    const auto is_met = [](double residual) { return residual == 0; };
    if (std::ranges::all_of(residuals_, is_met) || (!criterion_.precision && !criterion_.coarsest))
      return INFINITY;
    const bool first_failure = result_.failed_count == 0;
    double worst = 0;
    for (std::size_t t = first; t < conditions_.size(); ++t) worst = std::max(worst, relative(t));
    double largest = 0;
    for (std::size_t t = first; t < conditions_.size(); ++t)
      largest = std::max(largest, conditions_[t].size_of(residuals_[t]));
    if (!criterion_.precision) {
      const bool decided =
          !first_failure || worst < plainly_met || largest > criterion_.tolerance.size;
      return decided || is_within_tolerance(order, worst, largest) ? INFINITY : worst / 100;
    }
    double level = criterion_.precision->scale;
    const bool jumps =
        order > 2 && level > 0 && largest > greatest_jump * std::max(level, result_.max_residual);
    const bool may_be_noise = !jumps && (query_.claimed == 0 || order <= query_.claimed);
    if (first_failure &&
        holds_nearby(system_, of_.rough().methods(), conditions_, residuals_,
                     may_be_noise ? *criterion_.precision : criterion_.precision->without_noise()))
      return INFINITY;
    for (int t = 0; t < result_.conditions; ++t) level = std::max(level, relative(t));
    return first_failure ? std::min(100 * level, worst / 2) : 100 * level;
  }

  /// A tolerance may exceed 1/γ itself, and then says nothing. So a tableau within it must have
  /// the order, and an order that is not claimed must hold about as well as those before it.
  bool is_within_tolerance(int order, double worst, double largest) {
    // The few conditions of the first orders may hold exactly for rounded entries.
    const double level = std::max(result_.max_residual, order <= 3 ? *criterion_.coarsest / 50 : 0);
    if (order > std::max(query_.claimed, 1) && largest > 1000 * level) return false;
    if (worst < 1e-3) return true;
    Vector<double> moves;
    for (int k = 0; k < layout_.size(); ++k)
      moves.push_back(of_.rough().get(layout_.entry(k)) == 0 ? 0 : criterion_.tolerance.size);
    return holds_nearby(system_, of_.rough().methods(), conditions_, residuals_,
                        Precision(std::move(moves)));
  }

  bool fails(std::size_t t, double threshold) {
    const Tolerance& tolerance = criterion_.tolerance;
    if (tolerance.strict) return residuals_[t] != 0 || !of_.is_exactly_met(conditions_[t]);
    if (!criterion_.precision && conditions_[t].size_of(residuals_[t]) > tolerance.size)
      return true;
    return relative(t) > threshold || of_.is_spoilt_by_typo(conditions_[t], residuals_[t]);
  }

  void fail(const Condition& condition) {
    ++result_.failed_count;
    if (result_.failed.size() == most_failures_shown) return;
    result_.failed.push_back({condition.order, system_.formula(condition),
                              of_.exact.target(condition), of_.exact(condition)});
  }

  void note_imprecise_digits() {
    if (!criterion_.precision || result_.max_residual == 0) return;
    for (int t = 0; t < result_.conditions; ++t) {
      if (conditions_[t].size_of(residuals_[t]) < result_.max_residual) continue;
      const Precision& precision = *criterion_.precision;
      if (std::abs(residuals_[t]) > 10 * of_.reach_of(conditions_[t], precision.own))
        result_.written_digits = precision.digits;
      return;
    }
  }

  ConditionSystem& system_;
  const Methods<Number>& methods_;
  const Criterion& criterion_;
  const OrderQuery& query_;
  Residuals of_{system_, methods_, criterion_};
  Layout layout_{methods_};
  std::optional<RoughScreen> screen_;
  Conditions conditions_;
  Vector<double> residuals_;
  OrderResult result_;
};

void compare_nodes(ConditionSystem& system, const Tableau& tableau, const Methods<Number>& methods,
                   const Criterion& criterion, Assessment& found) {
  const Conditions nodes = system.conditions(Layout(methods), {.nodes = true});
  if (nodes.empty()) return;
  Residuals of(system, methods, criterion);
  for (const Condition& node : nodes) {
    const Number given = of.exact.target(node);
    const Number sum = of.exact(node);
    if (given == sum) continue;
    found.exact_nodes = false;
    const double residual = of(node);
    const bool agrees =
        criterion.precision
            ? std::abs(residual) <= of.reach_of(node, criterion.precision->farthest) &&
                  !of.is_spoilt_by_typo(node, residual)
            : criterion.tolerance.accepts(given - sum);
    if (agrees) continue;
    found.node_mismatches.push_back({part_name(tableau, node.part), node.index + 1, given, sum,
                                     entry_name(tableau, {node.part, node.on, node.index})});
    found.contradicted.push_back(node);
  }
}

}  // namespace

Criterion Criterion::of_part(const Layout& layout, int part) const {
  Criterion cut{.tolerance = tolerance, .coarsest = coarsest};
  if (precision) cut.precision = precision->of_part(layout, part);
  if (!mended.empty()) cut.mended = {mended[part]};
  return cut;
}

Criterion criterion_for(const Tableau& tableau, const CheckOptions& options) {
  if (options.strict) return {{0, true}};
  if (!options.tolerance) return {.precision = Precision(tableau)};
  require(*options.tolerance >= 0 && *options.tolerance < 1, "the tolerance {} is not in [0, 1)",
          *options.tolerance);
  return {.tolerance = {*options.tolerance}, .coarsest = coarsest_decimal(tableau)};
}

OrderResult find_order(ConditionSystem& system, const Methods<Number>& methods,
                       const Criterion& criterion, const OrderQuery& query) {
  return OrderFinder(system, methods, criterion, query).find();
}

Assessment assess(ConditionSystem& system, const Tableau& tableau, const Criterion& criterion) {
  const Methods<Number> methods = methods_of<Number>(tableau);
  const auto order_of = [&](const std::optional<int>& claimed, bool embedded) {
    const OrderResult order =
        find_order(system, methods, criterion, {claimed.value_or(0), embedded});
    require(order.error_norm || order.value >= std::min(claimed.value_or(0), system.highest),
            "order {} with {} stages is beyond the limit on the number of conditions",
            claimed.value_or(0), tableau.stages());
    return order;
  };
  Assessment found{order_of(tableau.order, false)};
  compare_nodes(system, tableau, methods, criterion, found);
  if (has_embedding(methods)) found.embedded = order_of(tableau.embedded_order, true);
  return found;
}

int stage_order(const Method<Real>& method, int order, double tolerance) {
  Vector<Real> power(method.b.size(), 1);
  const Vector<Real> c = method.A * power;
  for (int k = 1; k <= order; ++k) {
    const Vector<Real> integral = method.A * power;
    power = hadamard(power, c);
    for (std::size_t i = 0; i < c.size(); ++i) {
      if (abs(integral[i] - power[i] / k) > std::max(tolerance, cancellation)) return k - 1;
    }
  }
  return order;
}

}  // namespace imexlab::detail
