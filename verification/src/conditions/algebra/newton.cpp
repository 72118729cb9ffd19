#include "conditions/algebra/newton.hpp"

#include "conditions/algebra/least_squares.hpp"

namespace imexlab::detail {

double fit_values(Vector<double>& x,
                  const std::function<Vector<double>(const Vector<double>&)>& residuals,
                  const Vector<double>& scales) {
  const auto scaled = [&](const Vector<double>& at) {
    Vector<double> r = residuals(at);
    for (std::size_t t = 0; t < r.size(); ++t) r[t] /= scales[t];
    return r;
  };
  Vector<double> r = scaled(x);
  // Scales are raised to at least 1e-3 of the largest. Otherwise a condition that must hold exactly
  // would outweigh the rest by ten orders of magnitude.
  const double cap = 1e-3 * max_norm(scales);
  Vector<double> weights;
  for (const double scale : scales) weights.push_back(scale / std::max(scale, cap));
  for (int iteration = 0, stalls = 0; !x.empty() && iteration < 30 && stalls < 2; ++iteration) {
    const Vector<double> weighted = hadamard(r, weights);
    Matrix<double> columns;
    for (double& value : x) {
      const double h = 1e-7 * std::max(std::abs(value), 0.1);
      const double kept = std::exchange(value, value + h);
      Vector<double>& slopes = columns.emplace_back(scaled(x));
      value = kept;
      for (std::size_t t = 0; t < r.size(); ++t) slopes[t] = (slopes[t] - r[t]) * weights[t] / h;
      // So small a derivative is taken for zero: it comes from round-off or from rounded entries.
      if (max_norm(slopes) < 1e-2) slopes.assign(r.size(), 0);
    }
    add_scaled(x, -1.0, pseudo_inverse(columns) * weighted);
    r = scaled(x);
    const Vector<double> after = hadamard(r, weights);
    const double gain = dot(after, after) / dot(weighted, weighted);
    if (max_norm(r) < 1e-3 || (max_norm(r) <= 1 && gain > 0.5)) break;
    if (!(gain < 0.5)) stalls += gain > 0.999 && gain < 1.001 ? 2 : 1;
  }
  return max_norm(r);
}

double refine_values(const std::function<Vector<double>(int iteration)>& residuals,
                     const std::function<void(const Vector<double>&)>& correct, double goal,
                     double least_gain, int most_steps) {
  double before = INFINITY;
  for (int iteration = 0;; ++iteration) {
    const Vector<double> r = residuals(iteration);
    const double left = max_norm(r);
    if (left < goal) return 0;
    if (!(left < before / least_gain) || iteration == most_steps) return left;
    before = left;
    correct(r);
  }
}

}  // namespace imexlab::detail
