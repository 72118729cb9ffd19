// The largest error over ε, whose slope is the measured uniform order.
#include <algorithm>
#include <cmath>

#include "imexlab/detail/compare.hpp"

namespace imexlab::detail::compare {
namespace {

class ErrorMap {
 public:
  explicit ErrorMap(const Measured& measured)
      : series_(measured.series),
        exact_(std::all_of(series_.begin(), series_.end(),
                           [](const ErrorSeries& s) { return !s.exact.empty(); })) {}

  [[nodiscard]] bool is_exact() const { return exact_; }
  [[nodiscard]] std::size_t levels() const { return rows(series_[0]).size(); }
  [[nodiscard]] const ErrorRow& at(const ErrorSeries& series, std::size_t k) const {
    return rows(series)[k];
  }

  /// The series with the largest error at level k, among those whose rows `first` … `last` all have
  /// this status; or null.
  [[nodiscard]] const ErrorSeries* largest(std::size_t k, CellStatus status, std::size_t first,
                                           std::size_t last) const {
    const ErrorSeries* found = nullptr;
    for (const ErrorSeries& series : series_) {
      if (at(series, first).standing() != status || at(series, last).standing() != status) continue;
      if (found == nullptr || at(series, k).error > at(*found, k).error) found = &series;
    }
    return found;
  }

  [[nodiscard]] const ErrorSeries* largest(std::size_t k, CellStatus status) const {
    return largest(k, status, k, k);
  }

  /// Between the levels k − 1 and k, over the ε that are above round-off at both.
  [[nodiscard]] std::optional<double> slope(std::size_t k) const {
    if (largest(k - 1, CellStatus::unstable) != nullptr ||
        largest(k, CellStatus::unstable) != nullptr)
      return std::nullopt;
    const ErrorSeries* coarse = largest(k - 1, CellStatus::ok, k - 1, k);
    if (coarse == nullptr) return std::nullopt;
    const ErrorSeries* fine = largest(k, CellStatus::ok, k - 1, k);
    const double ratio = 1.0 * at(*fine, k).coarse / at(*coarse, k - 1).coarse;
    return std::log2(*at(*coarse, k - 1).error / *at(*fine, k).error) / std::log2(ratio);
  }

  /// Whether the ε with the largest error at level k − 1 is still above round-off at level k.
  [[nodiscard]] bool is_clear(std::size_t k) const {
    const ErrorSeries* worst = largest(k - 1, CellStatus::ok);
    return worst != nullptr && at(*worst, k).standing() == CellStatus::ok;
  }

  /// Whether the error at level k is largest at the least ε that shows it, and grew about as 1/ε
  /// from the ε before.
  [[nodiscard]] bool grows_as_eps_falls(std::size_t k) const {
    std::vector<std::pair<double, double>> errors;
    for (const ErrorSeries& series : series_) {
      if (at(series, k).standing() == CellStatus::ok && series.eps > 0)
        errors.emplace_back(series.eps, *at(series, k).error);
    }
    std::sort(errors.begin(), errors.end());
    return errors.size() > 2 && errors[0].first == largest(k, CellStatus::ok)->eps &&
           errors[0].first < 1e-5 &&
           errors[0].second / errors[1].second > std::pow(errors[1].first / errors[0].first, 0.6);
  }

 private:
  [[nodiscard]] const std::vector<ErrorRow>& rows(const ErrorSeries& series) const {
    return exact_ ? series.exact : series.rows;
  }

  const std::vector<ErrorSeries>& series_;
  bool exact_;
};

}  // namespace

Envelope envelope_of(const Measured& measured, double highest_order) {
  const ErrorMap map(measured);
  Envelope envelope{measured.quantity, map.is_exact()};
  for (std::size_t k = 0; k < map.levels(); ++k) {
    const ErrorSeries* unstable = map.largest(k, CellStatus::unstable);
    const ErrorSeries* resolved = map.largest(k, CellStatus::ok);
    const ErrorSeries* noisy = map.largest(k, CellStatus::round_off);
    const ErrorSeries* worst =
        unstable != nullptr ? unstable : (resolved != nullptr ? resolved : noisy);
    envelope.levels.push_back(map.at(*worst, k).coarse);
    envelope.errors.push_back(map.at(*worst, k).error.value_or(NAN));
    envelope.eps.push_back(worst->eps);
    envelope.round_off = noisy != nullptr ? *map.at(*noisy, k).error : 0;
    if (worst != noisy && envelope.resolved == k) envelope.resolved = k + 1;
  }
  if (envelope.resolved < 2 || std::isnan(envelope.errors.back())) return envelope;
  std::size_t k = envelope.resolved - 1;
  while (k > 1 && !map.is_clear(k) && map.slope(k - 1)) --k;
  if (const auto slope = map.slope(k); slope && *slope <= highest_order) {
    envelope.order = slope;
    envelope.steady = k < 2 || std::abs(map.slope(k - 1).value_or(*slope) - *slope) <= 0.5;
    // Such an error is measured against a solution that is mostly error itself.
    const bool saturated = envelope.errors[k] > 0.3;
    envelope.unbounded = saturated || map.grows_as_eps_falls(k);
    if (saturated && std::abs(*slope) > 0.3) envelope.order.reset();
  }
  return envelope;
}

std::optional<double> worst_order(const std::vector<ErrorSeries>& series) {
  std::optional<double> worst;
  for (const ErrorSeries& one : series) {
    for (const ErrorRow& row : one.rows) {
      if (row.order) worst = std::min(*row.order, worst.value_or(*row.order));
    }
  }
  return worst;
}

}  // namespace imexlab::detail::compare
