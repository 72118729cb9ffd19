#include "conditions/algebra/polynomial.hpp"

#include <algorithm>
#include <cmath>

#include "conditions/algebra/matrix.hpp"

namespace imexlab::detail {
namespace {

/// By elementary similarity transformations with pivoting.
void make_lower_hessenberg(std::vector<std::vector<Real>>& A) {
  const std::size_t s = A.size();
  for (std::size_t m = 1; m + 1 < s; ++m) {
    auto& row = A[m - 1];
    const std::size_t pivot =
        std::max_element(row.begin() + static_cast<std::ptrdiff_t>(m), row.end(),
                         [](const Real& x, const Real& y) { return abs(x) < abs(y); }) -
        row.begin();
    if (row[pivot] == 0) continue;
    std::swap(A[m], A[pivot]);
    for (auto& other : A) std::swap(other[m], other[pivot]);
    for (std::size_t j = m + 1; j < s; ++j) {
      if (row[j] == 0) continue;
      const Real factor = row[j] / row[m];
      for (auto& other : A) other[j] -= factor * other[m];
      for (std::size_t k = 0; k < s; ++k) A[m][k] += factor * A[j][k];
    }
  }
}

}  // namespace

Real value_at(const Polynomial& p, const Real& x) {
  Real value = 0;
  for (auto c = p.rbegin(); c != p.rend(); ++c) {
    value *= x;
    value += *c;
  }
  return value;
}

Polynomial product(const Polynomial& p, const Polynomial& q) {
  Polynomial result(p.size() + q.size() - 1);
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t j = 0; j < q.size(); ++j) add_product(result[i + j], p[i], q[j]);
  }
  return result;
}

Polynomial difference(const Real& factor, Polynomial p, const Polynomial& q) {
  p.resize(std::max(p.size(), q.size()));
  for (std::size_t k = 0; k < p.size(); ++k) {
    p[k] *= factor;
    if (k >= q.size()) continue;
    const bool may_cancel = p[k].sign() * q[k].sign() > 0;
    p[k] -= q[k];
    if (may_cancel && abs(p[k]) < cancellation * abs(q[k])) p[k] = 0;
  }
  return p;
}

Polynomial reflected(Polynomial p) {
  for (std::size_t k = 1; k < p.size(); k += 2) p[k] = -p[k];
  return p;
}

void drop_leading_zeros(Polynomial& p) {
  while (!p.empty() && p.back() == 0) p.pop_back();
}

std::vector<Interval> negative_intervals(std::vector<Polynomial> factors) {
  std::vector<double> ends;
  int sign = 1;  // just right of 0
  for (Polynomial& p : factors) {
    drop_leading_zeros(p);
    p.erase(p.begin(), std::find_if(p.begin(), p.end(), [](const Real& c) { return c != 0; }));
    if (p.empty()) return {};
    const std::vector<double> roots = positive_roots(p);
    ends.insert(ends.end(), roots.begin(), roots.end());
    sign *= p[0].sign();
  }
  if (sign < 0) ends.push_back(0);
  ends.push_back(INFINITY);
  std::sort(ends.begin(), ends.end());
  std::vector<Interval> intervals;
  for (std::size_t k = 0; k + 1 < ends.size(); k += 2) {
    const bool joins = !intervals.empty() && ends[k] <= intervals.back().to * (1 + 1e-14);
    if (joins) intervals.back().to = ends[k + 1];
    if (!joins && ends[k + 1] > ends[k]) intervals.push_back({ends[k], ends[k + 1]});
  }
  return intervals;
}

bool is_hurwitz(const Polynomial& p) {
  Polynomial row(p.rbegin(), p.rend());  // two rows of the scheme, interleaved
  for (; row.size() > 1; row.erase(row.begin())) {
    if (row[0].sign() * row[1].sign() <= 0) return false;
    const Real ratio = row[0] / row[1];
    for (std::size_t k = 2; k + 1 < row.size(); k += 2)
      row[k] = difference(1, {row[k]}, {ratio * row[k + 1]})[0];
  }
  return true;
}

/// The leading minors of a Hessenberg matrix follow from those before them.
Polynomial characteristic(std::vector<std::vector<Real>> A) {
  make_lower_hessenberg(A);
  std::vector<Polynomial> minors{{1}};
  for (std::size_t n = 0; n < A.size(); ++n) {
    Polynomial minor = minors[n];
    Real chain = 1;
    for (std::size_t j = n + 1; j-- > 0 && chain != 0;) {
      Polynomial term(n - j + 1);
      for (const Real& c : minors[j]) term.push_back(c * chain * A[n][j]);
      minor = difference(1, minor, term);
      if (j > 0) chain *= A[j - 1][j];
    }
    minors.push_back(std::move(minor));
  }
  drop_leading_zeros(minors.back());
  return minors.back();
}

}  // namespace imexlab::detail
