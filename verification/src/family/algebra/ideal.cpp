#include "family/algebra/ideal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "family/algebra/rational_function.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_complex_zeros = 400;

/// The ring's order: by degree, and then by falling powers of the last variables.
bool precedes(const Powers& m, const Powers& n) {
  if (total_degree(m) != total_degree(n)) return total_degree(m) < total_degree(n);
  return std::lexicographical_compare(n.rbegin(), n.rend(), m.rbegin(), m.rend());
}

Powers common_multiple(Powers m, const Powers& n) {
  for (std::size_t v = 0; v < m.size(); ++v) m[v] = std::max(m[v], n[v]);
  return m;
}

/// The multiple of f whose leading term is the monomial m.
Poly raised_to(const Poly& f, Powers m) {
  const Powers leading = f.powers(0);
  for (std::size_t v = 0; v < m.size(); ++v) m[v] -= leading[v];
  return Poly(1 / f.coefficient(0), m) * f;
}

/// Without the polynomials whose leading monomial is a multiple of another's, and with no term
/// that a leading monomial divides.
std::vector<Poly> interreduced(std::vector<Poly> all) {
  std::stable_sort(all.begin(), all.end(),
                   [](const Poly& f, const Poly& g) { return precedes(f.powers(0), g.powers(0)); });
  std::vector<Poly> kept;
  for (const Poly& f : all) {
    const auto covers = [&](const Poly& g) { return monomial_divides(g.powers(0), f.powers(0)); };
    if (std::none_of(kept.begin(), kept.end(), covers))
      kept.push_back(remainder_of(f, kept).primitive());
  }
  return kept;
}

}  // namespace

Ideal::Ideal() : basis_(interreduced(surd_relations())) {}

/// Buchberger's algorithm with both his criteria, taking the pair with the least lcm first.
Ideal Ideal::with(const Poly& f) const {
  Ideal result = *this;
  result.generators_.push_back(f);
  std::vector<Poly> all = basis_;
  std::vector<Powers> leading;
  leading.reserve(all.size());
  for (const Poly& g : all) leading.push_back(g.powers(0));
  std::map<std::pair<std::size_t, std::size_t>, Powers> pending;
  const auto add = [&](const Poly& candidate) {
    const Poly g = remainder_of(candidate, result.basis_).primitive();
    if (g.is_zero()) return;
    for (std::size_t i = 0; i < all.size(); ++i)
      pending[{i, all.size()}] = common_multiple(leading[i], g.powers(0));
    all.push_back(g);
    leading.push_back(g.powers(0));
    result.basis_.push_back(g);
    result.basis_ = interreduced(std::move(result.basis_));
  };
  add(f);
  while (!pending.empty() && !result.is_whole_ring()) {
    ring().spend(200.0 * static_cast<double>(pending.size() + all.size()));
    const auto next = std::min_element(pending.begin(), pending.end(), [](auto& p, auto& q) {
      return precedes(p.second, q.second);
    });
    const auto [i, j] = next->first;
    const Powers multiple = next->second;
    pending.erase(next);
    bool needless = total_degree(multiple) == total_degree(leading[i]) + total_degree(leading[j]);
    for (std::size_t k = 0; k < all.size() && !needless; ++k) {
      needless = k != i && k != j && monomial_divides(leading[k], multiple) &&
                 !pending.contains(std::minmax(i, k)) && !pending.contains(std::minmax(j, k));
    }
    if (!needless) add(raised_to(all[i], multiple) - raised_to(all[j], multiple));
  }
  return result;
}

std::vector<int> Ideal::variables() const {
  std::vector<int> all;
  const auto has_z = [](const Poly& f) { return f.degree(ring().z()) > 0; };
  for (int v = 0; v < ring().variables(); ++v) {
    if (v != ring().z() || std::any_of(basis_.begin(), basis_.end(), has_z)) all.push_back(v);
  }
  return all;
}

/// A set is independent if no leading monomial is made of its variables alone.
std::vector<int> Ideal::independent_variables() const {
  std::vector<int> candidates = variables();
  std::erase_if(candidates, [](int v) { return v >= ring().first_surd(); });
  std::vector<Powers> leading;
  leading.reserve(basis_.size());
  for (const Poly& f : basis_) leading.push_back(f.powers(0));
  ring().spend(std::ldexp(100.0 + 50.0 * std::ssize(leading), static_cast<int>(candidates.size())));
  std::vector<int> largest;
  for (unsigned subset = 1; subset < 1U << candidates.size(); ++subset) {
    std::vector<int> set;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      if ((subset >> k & 1U) != 0) set.push_back(candidates[k]);
    }
    const auto within = [&](const Powers& m) {
      int degree = 0;
      for (const int v : set) degree += m[v];
      return degree == total_degree(m);
    };
    if (set.size() > largest.size() && std::none_of(leading.begin(), leading.end(), within))
      largest = set;
  }
  return largest;
}

/// By Stickelberger's theorem, those values are the eigenvalues of the multiplication by the
/// variable, on the monomials that no leading monomial divides.
Poly Ideal::eliminant(int variable) const {
  for (const Poly& f : basis_) {
    bool alone = true;
    for (int v = 0; v < ring().first_surd(); ++v)
      alone = alone && (f.degree(v) > 0) == (v == variable);
    if (alone) return norm_of(f);
  }
  std::vector<Powers> monomials{Powers(ring().variables())};
  std::map<Powers, std::size_t> index{{monomials[0], 0}};
  const std::vector<int> all = variables();
  for (std::size_t k = 0; k < monomials.size(); ++k) {
    for (const int v : all) {
      Powers m = monomials[k];
      ++m[v];
      const auto covers = [&](const Poly& g) { return monomial_divides(g.powers(0), m); };
      if (std::none_of(basis_.begin(), basis_.end(), covers) &&
          index.emplace(m, index.size()).second)
        monomials.push_back(m);
    }
    if (monomials.size() > most_complex_zeros)
      throw BeyondLimit(
          fmt::format("the complex solutions are above the limit of {}", most_complex_zeros));
  }
  std::vector M(monomials.size(), std::vector<Rational>(monomials.size()));
  for (std::size_t k = 0; k < monomials.size(); ++k) {
    const Poly image = remainder_of(Poly(1, monomials[k]) * Poly::variable(variable), basis_);
    for (int term = 0; term < image.terms(); ++term)
      M[k][index.at(image.powers(term))] = image.coefficient(term);
  }
  return characteristic_polynomial(M, variable);
}

}  // namespace imexlab::detail
