#include "conditions/runge_kutta.hpp"

namespace imexlab::detail {

TreeSystem::TreeSystem(std::size_t colours, TreeOptions options)
    : ConditionSystem(max_order(colours > 1)),
      forest_(forest_of(colours)),
      options_(std::move(options)) {
  if (options_.symbols.empty() && colours > 1) options_.symbols.push_back(explicit_symbols);
  options_.symbols.resize(colours);
  weights_only = options_.power > 0;
}

void TreeSystem::append(Conditions& all, const Layout& layout, Entry::Kind on, int order) {
  for (int k = forest_.count(order - 1), end = forest_.count(order); k < end; ++k) {
    const Tree& tree = forest_[k];
    for (int part = 0; part < layout.parts(); ++part) {
      if (layout.length(part, on) == 0 || (options_.viscous && tree.second_colour + part > 1))
        continue;
      all.push_back({on, part, k, options_.power > 0 && options_.power != order, order,
                     tree.density, tree.symmetry});
    }
  }
}

std::string TreeSystem::formula(const Condition& condition) const {
  return forest_.formula(condition.index, condition.part, options_.symbols);
}

/// The degrees of P and Q in R = P/Q together. Q = det(I − zA) and P = det(I − z(A − 1bᵀ)) lose a
/// degree to a line of zeros.
int TreeSystem::barrier(const Methods<double>& methods, bool embedded) const {
  if (options_.power > 0) return highest;
  const Method<double>& method = methods.back();
  const std::size_t s = method.b.size();
  const auto degree = [&](const Vector<double>& b) {
    for (std::size_t k = 0; k < b.size(); ++k) {
      if (method.A[k] == b || column(method.A, k) == Vector<double>(s, b[k])) return s - 1;
    }
    return s;
  };
  return static_cast<int>(degree(Vector<double>(s)) +
                          degree(embedded ? method.b_embedded : method.b));
}

/// Counts common design choices: a diagonally implicit A (twice), a single value on the diagonal,
/// equal row sums in both parts, and each part whose last row equals its weights.
int TreeSystem::habits(const Methods<double>& methods) const {
  const auto same = [](const Vector<double>& x, const Vector<double>& y) {
    return std::ranges::equal(x, y, [](double p, double q) { return std::abs(p - q) < 1e-5; }) ? 1
                                                                                               : 0;
  };
  const Matrix<double>& A = methods.back().A;
  const Vector<double> ones(A.size(), 1);
  Vector<double> diagonal;
  for (std::size_t i = A[0][0] == 0 ? 1 : 0; i < A.size(); ++i) diagonal.push_back(A[i][i]);
  int count = (is_diagonally_implicit(A) ? 2 : 0) + same(methods[0].A * ones, A * ones) +
              same(diagonal, Vector<double>(diagonal.size(), A.back().back()));
  for (const Method<double>& method : methods) count += same(method.A.back(), method.b);
  return count;
}

}  // namespace imexlab::detail
