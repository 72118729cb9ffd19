#include "check/stiff/monotonicity.hpp"

#include <algorithm>
#include <functional>

#include "imexlab/detail/stability_regions.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_monotonic_stages = 40;
constexpr int boundary_intervals = 48;

/// The largest r for which `holds`, or infinity from 1e6 on.
double largest_where(const std::function<bool(double)>& holds) {
  double low = 0;
  double high = 1;
  for (; holds(high); high *= 2) {
    if (high > 1e6) return INFINITY;
    low = high;
  }
  for (int k = 0; k < 42; ++k) (holds((low + high) / 2) ? low : high) = (low + high) / 2;
  return low;
}

double to_eight_places(double r) { return std::round(r * 1e8) / 1e8; }

class RegionFinder {
 public:
  explicit RegionFinder(const Methods<double>& pair) : pair_(pair) {}

  /// Near the origin, NÃ ≈ Ã − (r̃Ã + rA)Ã. So no entry may be negative, and those products must
  /// vanish wherever Ã does; and likewise for A.
  [[nodiscard]] bool is_empty() const {
    const std::size_t s = pair_[0].b.size();
    for (const Method<double>& method : pair_) {
      for (std::size_t i = 0; i <= s; ++i) {
        const auto row = [&](const Method<double>& of) -> const Vector<double>& {
          return i < s ? of.A[i] : of.b;
        };
        for (std::size_t j = 0; j < s; ++j) {
          const Vector<double> below = column(method.A, j);
          const double product = dot(row(pair_[0]), below) + dot(row(pair_[1]), below);
          if (row(method)[j] < 0 || (row(method)[j] == 0 && product > 0)) return true;
        }
      }
    }
    return false;
  }

  /// The region holds the rectangle between the origin and each of its points.
  [[nodiscard]] MonotonicityRegion region() const {
    MonotonicityRegion found;
    const double widest = largest_where([&](double x) { return holds(x, 0); });
    const bool has_area = widest > 0 && std::isfinite(widest) && height(0) > 0;
    if (!has_area) return found;
    std::vector<double> heights;
    const auto x = [&](int k) { return widest * (1 - 1e-9) * k / boundary_intervals; };
    for (int k = 0; k <= boundary_intervals; ++k) heights.push_back(height(x(k)));
    found.corners = {{0, to_eight_places(heights[0])}};
    for (int k = 0; k <= boundary_intervals; ++k) {
      found.boundary.push_back({x(k), heights[k]});
      if (k == boundary_intervals || !std::isfinite(heights[k])) continue;
      const auto corner = kink_between(x(k), x(k + 1));
      if (!corner || *corner - found.corners.back()[0] < 1e-4 * widest ||
          widest - *corner < 1e-4 * widest)
        continue;
      found.corners.push_back({to_eight_places(*corner), to_eight_places(height(*corner))});
      found.boundary.push_back(found.corners.back());
    }
    const double last = std::round(heights.back() * 1e6) / 1e6;
    if (last > 1e-3) found.corners.push_back({to_eight_places(widest), last});
    found.corners.push_back({to_eight_places(widest), 0});
    found.boundary.push_back({widest, 0});
    return found;
  }

  [[nodiscard]] bool holds(double x, double y) const { return first_negative(x, y) < 0; }

 private:
  /// The weights are r̃NÃ and rNA, so for large r an entry of NA counts that much more.
  [[nodiscard]] int first_negative(double x, double y) const {
    int index = 0;
    int found = -1;
    for_each_convex_weight(pair_, x, y, [&](double weight, bool) {
      if (found < 0 && !(weight * (1 + y) * (1 + y) >= -1e-13)) found = index;
      ++index;
    });
    return found;
  }

  [[nodiscard]] double height(double x) const {
    return largest_where([&](double y) { return holds(x, y); });
  }

  /// Where one entry takes over from another in bounding the region, at an angle.
  [[nodiscard]] std::optional<double> kink_between(double left, double right) const {
    const auto bounding = [&](double x) { return first_negative(x, height(x) + 1e-9); };
    const int first = bounding(left);
    if (first == bounding(right)) return std::nullopt;
    for (int k = 0; k < 30; ++k)
      (bounding((left + right) / 2) == first ? left : right) = (left + right) / 2;
    constexpr double h = 1e-5;
    if (left < h) return std::nullopt;
    const double bend = (height(left - h) - 2 * height(left) + height(left + h)) / h;
    return std::abs(bend) > 0.01 ? std::optional(left) : std::nullopt;
  }

  const Methods<double>& pair_;
};

}  // namespace

std::optional<MonotonicityRegion> monotonicity_region(const Methods<double>& pair) {
  const RegionFinder finder(pair);
  if (finder.is_empty()) return MonotonicityRegion{};
  if (pair[0].b.size() > most_monotonic_stages) return std::nullopt;
  return finder.region();
}

bool is_monotonic_at(const CheckResult& result, double explicit_r, double implicit_r) {
  if (!result.monotonicity || result.monotonicity->corners.empty()) return false;
  const Methods<double> pair = used_stages(methods_of<double>(result.tableau));
  return RegionFinder(pair).holds(explicit_r, std::min(implicit_r, 1e6));
}

}  // namespace imexlab::detail
