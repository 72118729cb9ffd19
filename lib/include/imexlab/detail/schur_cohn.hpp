#pragma once

#include <complex>
#include <vector>

namespace imexlab::detail {

/// Whether all roots lie within the radius, by Schur and Cohn. The highest power comes first.
template <class T, class Size>
bool has_roots_within(std::vector<T> p, const Size& radius) {
  using std::abs;
  Size scale = 1;
  for (T& x : p) x *= scale, scale /= radius;
  const auto conjugate = [](const T& x) {
    if constexpr (std::is_same_v<T, std::complex<double>>) {
      return std::conj(x);
    } else {
      return x;
    }
  };
  for (; p.size() > 1; p.pop_back()) {
    if (!(abs(p.back()) < abs(p[0]))) return false;
    const T ratio = p.back() / conjugate(p[0]);
    const std::vector<T> reversed(p.rbegin(), p.rend());
    for (std::size_t j = 0; j < p.size(); ++j) p[j] -= ratio * conjugate(reversed[j]);
  }
  return true;
}

}  // namespace imexlab::detail
