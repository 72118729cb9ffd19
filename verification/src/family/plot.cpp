// The leading error norm and R(∞) of a family against its one parameter.
#include <fmt/format.h>

#include "family/family.hpp"
#include "imexlab/detail/family_wording.hpp"

namespace imexlab::detail {
namespace {

constexpr int plotted_values = 300;

/// Values beyond these would squeeze the part that matters into a line.
constexpr double widest_parameter = 5;
constexpr double largest_plotted_limit = 3;

/// ‖(Φ − 1/γ)/σ‖₂ over the trees of one order.
double error_norm(ConditionSystem& system, const Methods<double>& methods, int order) {
  ConditionValues<double> weights(system, methods);
  Conditions conditions;
  system.append(conditions, Layout(methods), Entry::Kind::b, order);
  double squares = 0;
  for (const Condition& condition : conditions)
    squares += std::pow(weights.residual(condition) / condition.symmetry, 2);
  return std::sqrt(squares);
}

/// The values that the report names: solutions, ends of intervals, and zeros.
std::vector<double> landmarks(const FamilyResult& r) {
  std::vector<double> all{0, 1};
  const auto add = [&](const std::optional<AlgebraicNumber>& x) {
    if (x && std::abs(x->value.value()) <= widest_parameter) all.push_back(x->value.value());
  };
  for (const FamilyMember& member : r.solutions.value_or(FamilySolutions()).members)
    add(member.values[0]);
  for (const Degeneracy& degeneracy : r.degeneracies) {
    for (const AlgebraicNumber& zero : degeneracy.factor.zeros) add(zero);
  }
  if (r.stability && r.stability->a_stable) {
    for (const ParameterInterval& interval : *r.stability->a_stable) {
      add(interval.from);
      add(interval.to);
    }
  }
  std::sort(all.begin(), all.end());
  return all;
}

bool is_within(const std::vector<ParameterInterval>& intervals, double x) {
  return std::any_of(intervals.begin(), intervals.end(), [&](const ParameterInterval& interval) {
    return (!interval.from || interval.from->value.value() <= x) &&
           (!interval.to || x <= interval.to->value.value());
  });
}

/// Leaves a gap in place of what is far above the bulk of the values, as it is near a pole.
void cut_peaks(std::vector<double>& values) {
  std::vector<double> sorted = values;
  std::erase_if(sorted, [](double y) { return !std::isfinite(y); });
  if (sorted.empty()) return;
  std::sort(sorted.begin(), sorted.end());
  const double ceiling = 4 * sorted[sorted.size() * 3 / 4];
  for (double& y : values) y = y <= ceiling ? y : NAN;
}

}  // namespace

Plot family_plot(const FamilyResult& r) {
  const std::vector<double> marks = landmarks(r);
  const double margin = (marks.back() - marks.front()) / 8;
  const double width = marks.back() - marks.front() + 2 * margin;
  std::vector<double> xs = marks;
  for (int k = 0; k <= plotted_values; ++k)
    xs.push_back(marks.front() - margin + width * k / plotted_values);
  std::sort(xs.begin(), xs.end());

  const SharedSystem system = class_of(r.tableau).system;
  const bool bounded = r.stability && r.stability->at_infinity;
  const bool has_intervals = r.stability && r.stability->a_stable;
  Curve norm{fmt::format("order {}", r.order.value + 1), xs};
  Curve stable{"A-stable", xs};
  Curve unstable{has_intervals ? "not A-stable" : "R(∞)", xs};
  stable.style = 2;  // green
  unstable.style = 1;
  for (const double x : xs) {
    const std::vector<Number> value{inexact(Real(x))};
    double error = NAN;
    double limit = NAN;
    try {
      error = error_norm(*system, methods_as<double>(member_at(r.parts, value)), r.order.value + 1);
      if (bounded) limit = r.stability->at_infinity->at(value).value();
    } catch (const std::invalid_argument&) {
      limit = NAN;  // a pole leaves a gap
    }
    if (std::abs(limit) > largest_plotted_limit) limit = NAN;
    const bool is_stable = has_intervals && is_within(*r.stability->a_stable, x);
    norm.y.push_back(error);
    stable.y.push_back(is_stable ? limit : NAN);
    unstable.y.push_back(is_stable ? NAN : limit);
  }
  cut_peaks(norm.y);

  const Axis parameter{FormulaWriter(r.variables, Notation::unicode).variable(0)};
  Plot plot{
      "family",
      fmt::format("The norm ‖(Φ − 1/density)/symmetry‖₂ over the trees of order {}{}, against {}.",
                  r.order.value + 1, bounded ? ", and R(∞) where it is at most 3 in size" : "",
                  parameter.label),
      {{"Leading error norm", parameter, {"error norm"}, {norm}}}};
  Panel at_infinity{"R(∞)", parameter, {"R(∞)"}};
  for (const Curve& curve : {stable, unstable}) {
    if (std::any_of(curve.y.begin(), curve.y.end(), [](double y) { return std::isfinite(y); }))
      at_infinity.curves.push_back(curve);
  }
  if (!at_infinity.curves.empty()) plot.panels.push_back(std::move(at_infinity));
  return plot;
}

}  // namespace imexlab::detail
