// Published single methods.
#pragma once

#include <fmt/format.h>

#include "imexlab/check.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/real.hpp"
#include "imexlab/detail/text.hpp"
#include "support.hpp"

namespace imexlab::test {

constexpr const char* rk4 = "0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n---\n | 1/6 1/3 1/3 1/6";

constexpr const char* fehlberg = R"(
0 |
1/4 | 1/4
3/8 | 3/32 9/32
12/13 | 1932/2197 -7200/2197 7296/2197
1 | 439/216 -8 3680/513 -845/4104
1/2 | -8/27 2 -3544/2565 1859/4104 -11/40
---
| 16/135 0 6656/12825 28561/56430 -9/50 2/55
| 25/216 0 1408/2565 2197/4104 -1/5 0)";

constexpr const char* cash_karp = R"(
0 |
1/5 | 1/5
3/10 | 3/40 9/40
3/5 | 3/10 -9/10 6/5
1 | -11/54 5/2 -70/27 35/27
7/8 | 1631/55296 175/512 575/13824 44275/110592 253/4096
---
| 37/378 0 250/621 125/594 0 512/1771
| 2825/27648 0 18575/48384 13525/55296 277/14336 1/4)";

constexpr const char* gauss3 = R"(
r = sqrt(15);
A = [5/36 2/9-r/15 5/36-r/30; 5/36+r/24 2/9 5/36-r/24; 5/36+r/30 2/9+r/15 5/36];
b = [5/18 4/9 5/18];)";

constexpr const char* radau2 = "A = [5/12 -1/12; 3/4 1/4]; b = [3/4 1/4];";

/// Spiteri and Ruuth's SSP(5,4) as it was first printed, and is widely copied.
constexpr const char* ssp54_of_14_digits = R"(
0 0 0 0 0
0.39175222700392 0 0 0 0
0.21766909633821 0.36841059262959 0 0 0
0.08269208670950 0.13995850206999 0.25189177424738 0 0
0.06796628370320 0.11503469844438 0.20703489864929 0.54497475021237 0
0.14681187618661 0.24848290924556 0.10425883036650 0.27443890091960 0.22600748319395)";

/// With the sums of the rows as given nodes.
inline Tableau with_nodes(Tableau scheme) {
  for (auto* part : {&scheme.explicit_part, &scheme.implicit_part}) {
    if (!*part) continue;
    for (const Number& sum : detail::row_sums(**part)) (*part)->c.emplace_back(sum);
  }
  return scheme;
}

/// As printf's %.*g or %.*f would write it, but rounded from the exact value.
inline Tableau printed(Tableau scheme, int digits, bool significant) {
  for (const detail::Entry& entry : detail::entries(scheme)) {
    Coefficient& a = detail::at(scheme, entry);
    if (a.value.is_zero() && significant) continue;
    const double size = std::abs(a.value.value());
    std::string text = a.value.decimal(
        significant ? digits - 1 - static_cast<int>(std::floor(std::log10(size))) : digits);
    if (significant) text.erase(text.find_last_not_of('0') + 1);
    a = text.c_str();
  }
  return scheme;
}

/// The digits beyond so many places are cut off.
inline Tableau truncated(Tableau scheme, int places) {
  for (const detail::Entry& entry : detail::entries(scheme)) {
    Coefficient& a = detail::at(scheme, entry);
    const std::string text = a.value.decimal(places + 20);
    if (!a.value.is_zero()) a = text.substr(0, text.size() - 20).c_str();
  }
  return scheme;
}

/// As floats, printed as doubles.
inline Tableau in_floats(Tableau scheme) {
  for (const detail::Entry& entry : detail::entries(scheme)) {
    Coefficient& a = detail::at(scheme, entry);
    a = static_cast<double>(static_cast<float>(a.value.value()));
  }
  return scheme;
}

/// Collocation at the roots of Pₛ − Pₛ₋ₖ, of the shifted Legendre polynomials: Gauss for k = 0 (of
/// Pₛ alone), Radau IIA for 1, Lobatto IIIA for 2. The order is 2s − k (Hairer and Wanner II,
/// IV.5).
inline Tableau collocation(int s, int k) {
  using detail::Real;
  const auto polynomial = [&](const Real& x) {
    std::vector<Real> P{1, 2 * x - 1};
    for (int n = 1; n < s; ++n)
      P.emplace_back(((2 * n + 1) * P[1] * P[n] - n * P[n - 1]) / (n + 1));
    return k == 0 ? P[s] : Real(P[s] - P[s - k]);
  };
  std::vector<Real> c(k == 2 ? 1 : 0);
  for (int cell = 1; cell < 300; ++cell) {
    Real low = (cell - 0.5) / 300;
    Real high = (cell + 0.5) / 300;
    if (polynomial(low) * polynomial(high) > 0) continue;
    for (int n = 0; n < 150; ++n)
      (polynomial(low) * polynomial((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
    c.push_back(low);
  }
  if (k > 0) c.emplace_back(1);
  const auto integrals = [&](const Real& to) {
    std::vector<Coefficient> row;
    for (const Real& own : c) {
      std::vector<Real> lagrange{1};
      for (const Real& other : c) {
        if (&other == &own) continue;
        lagrange.insert(lagrange.begin(), 0);
        for (std::size_t n = 0; n < lagrange.size(); ++n)
          lagrange[n] =
              (lagrange[n] - (n + 1 < lagrange.size() ? Real(other * lagrange[n + 1]) : Real(0))) /
              (own - other);
      }
      Real sum = 0;
      for (std::size_t n = lagrange.size(); n-- > 0;) sum = (sum + lagrange[n] / (n + 1)) * to;
      row.emplace_back(sum == 0 ? "0" : detail::inexact(sum).decimal(40).c_str());
    }
    return row;
  };
  Butcher method{{}, integrals(1)};
  for (const Real& node : c) method.A.push_back(integrals(node));
  return {
      .order = 2 * s - k, .implicit_part = method, .id = fmt::format("collocation-{}-{}", s, k)};
}

inline CheckResult checked(const std::string& text, const CheckOptions& options = {}) {
  return check(parse_tableau(text), options);
}

}  // namespace imexlab::test
