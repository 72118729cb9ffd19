// Conditions hold to rounding if a tableau within the rounding meets all of them at once. Asking
// that of each condition alone would overrate a method with large entries and small error terms.
// The tableau is sought by Gauss–Newton, with the least changes in units of their uncertainties.
#include <random>

#include "check/precision.hpp"
#include "conditions/algebra/least_squares.hpp"

namespace imexlab::detail {
namespace {

/// A relative residual γ·|Φ − 1/γ| below this counts as met by the tableau that was found. The
/// leading error terms of the most finely tuned methods are a thousand times larger.
constexpr double met = 3e-6;

constexpr int most_iterations = 25;

class NearbySearch {
 public:
  NearbySearch(const ConditionSystem& system, const Methods<double>& methods,
               const Conditions& conditions, const Precision& precision)
      : start_(methods),
        conditions_(conditions),
        farthest_(precision.farthest),
        weights_(system, methods) {
    for (int k = 0; k < layout_.size(); ++k) {
      if (farthest_[k] > 0 && layout_.entry(k).kind != Entry::Kind::c) free_.push_back(k);
    }
  }

  /// What the changes can do to one residual, to first order.
  double reach_of(const Condition& condition) {
    return reach(weights_.gradient(condition, layout_), farthest_);
  }

  bool find(Vector<double> residuals) {
    set_goals();
    Vector<double> change(free_.size());
    double best = INFINITY;
    for (int iteration = 0, stalls = 0; iteration < most_iterations && stalls < 3; ++iteration) {
      double miss = 0;
      for (std::size_t t = 0; t < goals_.size(); ++t)
        miss = std::max(miss, std::abs(residuals[t]) / goals_[t]);
      if (miss <= 1) return max_norm(change) <= 2;
      if (!(max_norm(change) <= 6)) return false;
      stalls = miss < 0.7 * best ? 0 : stalls + 1;
      best = std::min(best, miss);
      change = step(change, residuals);
      for (std::size_t k = 0; k < free_.size(); ++k) {
        const Entry entry = layout_.entry(free_[k]);
        weights_.set(entry, entry.in(start_[entry.part]) + change[k] * farthest_[free_[k]]);
      }
      residuals = weights_.residuals(conditions_);
    }
    return false;
  }

 private:
  void set_goals() {
    Vector<double> round_off;
    for (int k = 0; k < layout_.size(); ++k)
      round_off.push_back(1e-14 * std::abs(weights_.get(layout_.entry(k))));
    for (const Condition& condition : conditions_) {
      const Vector<double> gradient = weights_.gradient(condition, layout_);
      reaches_.push_back(std::max(reach(gradient, farthest_), 1e-300));
      const double goal = std::min(0.03 * reaches_.back(), met / condition.density);
      goals_.push_back(std::max(goal, reach(gradient, round_off)));
    }
  }

  /// A step asks for no more than a hundredfold gain, since the linear model promises no more.
  Vector<double> step(const Vector<double>& change, const Vector<double>& residuals) {
    double level = 0;
    for (std::size_t t = 0; t < goals_.size(); ++t)
      level = std::max(level, std::abs(residuals[t]) / reaches_[t]);
    Matrix<double> B;
    Vector<double> z;
    for (std::size_t t = 0; t < goals_.size(); ++t) {
      const double unit = std::max(goals_[t] / 3, 0.01 * level * reaches_[t]);
      const Vector<double> gradient = weights_.gradient(conditions_[t], layout_);
      Vector<double>& row = B.emplace_back();
      for (const int k : free_) row.push_back(gradient[k] * farthest_[k] / unit);
      z.push_back(dot(row, change) - residuals[t] / unit);
    }
    return RidgeSolver(B)(z);
  }

  const Methods<double>& start_;
  const Conditions& conditions_;
  const Vector<double>& farthest_;
  Layout layout_{start_};
  ConditionValues<double> weights_;
  std::vector<int> free_;
  Vector<double> reaches_, goals_;
};

}  // namespace

RoughScreen::RoughScreen(const ConditionSystem& system, ConditionValues<double>& weights,
                         const Precision& precision, std::span<const Condition> met)
    : weights_(weights),
      layout_(weights.methods()),
      allowed_(precision.own),
      disturbed_(system, weights.methods()) {
  for (int k = 0; k < layout_.size(); ++k)
    allowed_[k] += 4e-16 * std::abs(weights_.get(layout_.entry(k)));
  double noise = 2;
  for (const Condition& condition : met.first(std::min<std::size_t>(met.size(), 2500))) {
    const double most = reach(weights_.gradient(condition, layout_), allowed_);
    if (most > 0) noise = std::max(noise, 4 * std::abs(weights_.residual(condition)) / most);
  }
  std::minstd_rand random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): any fixed signs will do
  for (int k = 0; k < layout_.size(); ++k) {
    const Entry entry = layout_.entry(k);
    allowed_[k] *= noise;
    disturbed_.set(entry, weights_.get(entry) + (random() % 2 == 0 ? allowed_[k] : -allowed_[k]));
  }
}

/// One disturbance shows for most conditions that rounding can do as much, which spares their
/// gradients.
std::vector<bool> RoughScreen::failing(const Conditions& conditions) {
  constexpr int most_gradients_that_fail = 100;
  std::vector<bool> fails;
  int count = 0;
  for (const Condition& condition : conditions) {
    const double residual = std::abs(weights_.residual(condition));
    const double shown = std::abs(disturbed_(condition) - weights_(condition));
    fails.push_back(count < most_gradients_that_fail
                        ? residual > shown &&
                              residual > reach(weights_.gradient(condition, layout_), allowed_)
                        : residual > 1000 * shown);
    count += fails.back() ? 1 : 0;
  }
  return fails;
}

bool holds_nearby(const ConditionSystem& system, const Methods<double>& methods,
                  const Conditions& conditions, const Vector<double>& residuals,
                  const Precision& precision) {
  Vector<double> relative;
  for (std::size_t t = 0; t < conditions.size(); ++t)
    relative.push_back(std::abs(residuals[t]) * conditions[t].density);
  const auto worst = std::max_element(relative.begin(), relative.end()) - relative.begin();
  if (relative.empty() || relative[worst] == 0) return true;
  NearbySearch search(system, methods, conditions, precision);
  if (!(std::abs(residuals[worst]) <= 3 * search.reach_of(conditions[worst]))) return false;
  if (relative[worst] <= 1e-9) return true;
  if (!is_tractable(conditions.size(), Layout(methods)))
    return relative[worst] <= std::max(met, 1e3 * precision.scale);
  return search.find(residuals);
}

}  // namespace imexlab::detail
