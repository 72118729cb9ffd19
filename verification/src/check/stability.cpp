// Linear stability, decided from the polynomials of R = P/Q (Hairer and Wanner II, section IV.3).
#include <algorithm>
#include <array>
#include <complex>
#include <map>

#include "check/analysis.hpp"
#include "check/stiff/resolvent.hpp"
#include "conditions/algebra/polynomial.hpp"

namespace imexlab::detail {
namespace {

Vector<Real> absolute(Vector<Real> x) {
  for (Real& entry : x) entry = abs(entry);
  return x;
}

/// Q = det(I − zA), and P from the series R = 1 + Σ bᵀAᵏ⁻¹1·zᵏ, which is right up to degree s.
StabilityFunction of_full(const Method<Real>& method) {
  Polynomial series{1};
  Vector<Real> power(method.b.size(), 1);
  while (series.size() <= method.b.size()) {
    series.push_back(dot(method.b, power));
    power = method.A * power;
  }
  const Polynomial Q = characteristic(method.A);
  return {product(Q, series), Q};
}

/// For a triangular A with the diagonal aⱼ, at a third of the cost of the series. Newton's form
/// is R = 1 + Σ bᵀvₖ·zᵏ⁺¹/Π_{j≤k}(1 − aⱼz), where vₖ = Π_{j<k}(A − aⱼ)·1 starts with k zeros.
StabilityFunction of_triangular(const Method<Real>& method) {
  StabilityFunction R{{1}, {1}};
  Vector<Real> v(method.b.size(), 1);
  for (std::size_t k = 0; k < v.size(); ++k) {
    const Real& a = method.A[k][k];
    Vector<Real> next = method.A * v;
    if (!a.is_zero()) {
      R = {product(R.P, {1, -a}), product(R.Q, {1, -a})};
      add_scaled(next, Real(-a), v);
    }
    R.P.resize(k + 2);
    R.P.back() += dot(method.b, v);
    next[k] = 0;
    v = std::move(next);
  }
  return R;
}

/// The series for |A| and |b|, roughly. The powers are scaled to stay within the range of a double.
Polynomial majorant_of(const Method<Real>& method) {
  Method<double> sizes = method_as<double>(method);
  for (double& b : sizes.b) b = std::abs(b);
  for (Vector<double>& row : sizes.A) {
    for (double& a : row) a = std::abs(a);
  }
  Polynomial series{1};
  Vector<double> power(sizes.b.size(), 1);
  for (Real scale = 1; series.size() <= sizes.b.size();) {
    series.push_back(scale * dot(sizes.b, power));
    power = sizes.A * power;
    const double largest = std::max(max_norm(power), 1e-300);
    for (double& x : power) x /= largest;
    scale *= largest;
  }
  return series;
}

/// p/(1 − az), if that leaves no remainder.
std::optional<Polynomial> deflated(Polynomial p, const Real& a) {
  if (p.size() < 2 || abs(value_at(p, 1 / a)) > 1e-100 * value_at(absolute(p), 1 / abs(a)))
    return std::nullopt;
  p.pop_back();
  for (std::size_t k = 1; k < p.size(); ++k) p[k] += a * p[k - 1];
  return p;
}

/// |p(iy)|² in x = y²
Polynomial modulus_squared(const Polynomial& p) {
  Polynomial result;
  for (std::size_t k = 0; k < p.size(); ++k) {
    // p(iy)·p(−iy) has the coefficient pₖ² + 2Σⱼ(−1)ʲpₖ₋ⱼpₖ₊ⱼ. Its terms are summed by their signs.
    std::array<Real, 2> sums{p[k] * p[k] / 2, 0};
    for (std::size_t j = 1; j <= k && k + j < p.size(); ++j) {
      const bool negative = (p[k - j].sign() * p[k + j].sign() < 0) == (j % 2 == 0);
      sums[negative ? 1 : 0] += abs(p[k - j] * p[k + j]);
    }
    result.push_back(2 * difference(1, {sums[0]}, {sums[1]})[0]);
  }
  return result;
}

/// Factors whose product is negative just where |R| > bound, at z = −x or at z = i√x.
std::vector<Polynomial> margin(const StabilityFunction& R, bool imaginary, const Real& bound) {
  if (imaginary) return {difference(bound * bound, modulus_squared(R.Q), modulus_squared(R.P))};
  return {reflected(difference(bound, R.Q, R.P)),
          reflected(difference(bound, R.Q, product({-1}, R.P)))};
}

/// A method of the given order has |R(iy)|² = 1 + O(yᵖ⁺¹), so lower terms are rounding.
std::vector<Interval> intervals_above_one(const StabilityFunction& R, bool imaginary, int order) {
  std::vector<Polynomial> factors = margin(R, imaginary, 1);
  if (imaginary)
    std::fill_n(factors[0].begin(), std::min<std::size_t>(order / 2 + 1, factors[0].size() - 1), 0);
  return negative_intervals(std::move(factors));
}

bool is_negative_inside(const std::vector<Polynomial>& factors, const Interval& x) {
  const Real inside = std::isinf(x.to) ? 2 * Real(x.from) + 1 : (Real(x.from) + x.to) / 2;
  int sign = 1;
  for (const Polynomial& p : factors) sign *= value_at(p, inside).sign();
  return sign < 0;
}

/// The intervals of |R| > 1 in which |R| also exceeds 1 + slack.
std::vector<Interval> unstable_intervals(const StabilityFunction& R, bool imaginary, int order,
                                         double slack) {
  const std::vector<Polynomial> with_slack = margin(R, imaginary, 1 + Real(slack));
  std::vector<Interval> intervals;
  // An unbounded R has such intervals, and one point in each mostly settles them.
  if (R.P.size() > R.Q.size()) intervals = intervals_above_one(R, imaginary, order);
  const auto is_settled = [&](const Interval& x) { return is_negative_inside(with_slack, x); };
  if (!intervals.empty() && std::ranges::all_of(intervals, is_settled)) return intervals;

  const auto beyond = negative_intervals(with_slack);
  if (beyond.empty()) return {};
  if (intervals.empty()) intervals = intervals_above_one(R, imaginary, order);
  std::erase_if(intervals, [&](const Interval& x) {
    return std::none_of(beyond.begin(), beyond.end(),
                        [&](const Interval& y) { return y.from < x.to && x.from < y.to; });
  });
  return intervals.empty() ? beyond : intervals;
}

}  // namespace

StabilityFunction stability_function(Method<Real> method, double slack, const Real& denominator) {
  const Method<Real> used = used_stages(std::move(method));
  StabilityFunction R = is_diagonally_implicit(used.A) ? of_triangular(used) : of_full(used);
  R.P.resize(used.b.size() + 1);
  const Polynomial bound = product(absolute(R.Q), majorant_of(used));
  for (std::size_t k = 0; k < R.P.size(); ++k) {
    if (abs(R.P[k]) < cancellation * bound[k]) R.P[k] = 0;
  }
  for (Polynomial* p : {&R.P, &R.Q}) {
    Real power = 1;
    for (std::size_t k = 1; k < p->size(); ++k) (*p)[k] /= power *= denominator;
  }
  // Rounding leaves a trace of the powers that a method with explicit stages is built to cancel.
  while (R.P.size() > R.Q.size() &&
         (R.P.back() == 0 || (R.Q.size() > 1 && abs(R.P.back()) <= slack * abs(R.Q.back()))))
    R.P.pop_back();
  drop_leading_zeros(R.P);

  for (std::size_t i = 0; i < used.b.size(); ++i) {
    const Real a = used.A[i][i] / denominator;
    const auto top = a < 0 ? deflated(R.P, a) : std::nullopt;
    const auto bottom = top ? deflated(R.Q, a) : std::nullopt;
    if (top && bottom) R = {*top, *bottom};
  }
  return R;
}

/// With v = (I − zA)⁻¹1 and w = (I − zAᵀ)⁻¹b, ∂R/∂bⱼ = z·vⱼ and ∂R/∂aᵢⱼ = z²·wᵢvⱼ.
double reach_on_modulus(const Method<double>& method, const Vector<double>& uncertainty) {
  using Complex = std::complex<double>;
  const std::size_t s = method.b.size();
  if (s > 40) return 0;
  Matrix<Complex> A;
  for (const Vector<double>& row : method.A) A.emplace_back(row.begin(), row.end());
  Matrix<Complex> transposed;
  for (std::size_t j = 0; j < s; ++j) transposed.push_back(column(A, j));
  Vector<double> reaches;
  for (const double y : {1.0, 3.0, 10.0, 30.0, 100.0, 1e3, 1e4}) {
    const Complex z(0, y);
    const Vector<Complex> v = Resolvent<Complex>(A, -z)(Vector<Complex>(s, 1));
    const Vector<Complex> w =
        Resolvent<Complex>(transposed, -z)({method.b.begin(), method.b.end()});
    std::map<double, Complex> by_value;
    for (std::size_t k = 0; k < s * s + s; ++k) {
      const std::size_t i = k / s;
      const std::size_t j = k % s;
      by_value[i < s ? method.A[i][j] : method.b[j]] +=
          uncertainty[k] * z * v[j] * (i < s ? z * w[i] : 1);
    }
    double& total = reaches.emplace_back();
    for (const auto& [value, change] : by_value) total += value == 0 ? 0 : std::abs(change);
  }
  const double most = max_norm(reaches);
  return reaches.back() < 3 * reaches.end()[-2] && most < 1e-2 ? most : 0;
}

std::optional<double> singular_point(Methods<Real> methods) {
  for (Method<Real>& method : methods) {
    for (std::size_t i = 0; i < method.b_embedded.size(); ++i)
      method.b[i] = abs(method.b[i]) + abs(method.b_embedded[i]);
  }
  const Matrix<Real> A = used_stages(std::move(methods)).back().A;
  double nearest = INFINITY;
  if (is_diagonally_implicit(A)) {
    for (std::size_t i = 0; i < A.size(); ++i)
      nearest = A[i][i] < 0 ? std::min(nearest, -1 / to_double(A[i][i])) : nearest;
  } else {
    // At a root of even multiplicity, it is the derivative that changes its sign.
    const Polynomial Q = reflected(characteristic(A));
    Polynomial derivative;
    for (std::size_t k = 1; k < Q.size(); ++k) derivative.emplace_back(Q[k] * k);
    for (const Polynomial& p : {Q, derivative}) {
      for (const auto [from, to] :
           p.size() > 1 ? negative_intervals({p}) : std::vector<Interval>{}) {
        for (const double x : {from, to}) {
          if (std::isfinite(x) && abs(value_at(Q, x)) < 1e-9 * value_at(absolute(Q), x))
            nearest = std::min(nearest, x);
        }
      }
    }
  }
  return std::isfinite(nearest) ? std::optional(-nearest) : std::nullopt;
}

double stability_limit(const StabilityFunction& R, bool imaginary, double slack) {
  const auto beyond = negative_intervals(margin(R, imaginary, 1 + Real(slack)));
  if (beyond.empty()) return INFINITY;
  return imaginary ? std::sqrt(beyond[0].from) : beyond[0].from;
}

Stability find_stability(const StabilityFunction& R, int order, double slack) {
  const auto real = unstable_intervals(R, false, order, slack);
  const auto imaginary = unstable_intervals(R, true, order, slack);
  Stability result;
  result.at_infinity = R.P.size() > R.Q.size() ? INFINITY : 0;
  if (R.P.size() == R.Q.size()) result.at_infinity = to_double(R.P.back() / R.Q.back());
  result.a_stable = imaginary.empty() && is_hurwitz(reflected(R.Q));
  result.l_stable = result.a_stable && std::abs(result.at_infinity) <= slack;
  for (auto x = real.rbegin(); x != real.rend(); ++x)
    result.unstable_real_intervals.push_back({-x->to, 0 - x->from});
  result.real_interval = real.empty() ? INFINITY : real[0].from;
  result.imaginary_interval = imaginary.empty() ? INFINITY : std::sqrt(imaginary[0].from);
  return result;
}

}  // namespace imexlab::detail
