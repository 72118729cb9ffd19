#include "conditions/algebra/least_squares.hpp"

#include <Eigen/QR>
#include <algorithm>

namespace imexlab::detail {
namespace {

using Factorisation = Eigen::ColPivHouseholderQR<Eigen::MatrixXd>;

Eigen::MatrixXd dense(const Matrix<double>& B) {
  Eigen::MatrixXd M(std::ssize(B), B.empty() ? 0 : std::ssize(B[0]));
  for (Eigen::Index i = 0; i < M.rows(); ++i) {
    for (Eigen::Index j = 0; j < M.cols(); ++j) M(i, j) = B[i][j];
  }
  return M;
}

}  // namespace

/// B may be far too ill-conditioned for the normal equations, so (B; I) is factorised. With fewer
/// rows than columns, y = Bᵀw, and w comes from the smaller (Bᵀ; I).
struct RidgeSolver::Factors {
  Eigen::MatrixXd M;
  bool wide = false;
  Factorisation stacked{};
};

RidgeSolver::RidgeSolver(const Matrix<double>& B) {
  Factors factors{dense(B)};
  Eigen::MatrixXd& M = factors.M;
  factors.wide = M.rows() < M.cols();
  if (factors.wide) M.transposeInPlace();
  Eigen::MatrixXd stacked(M.rows() + M.cols(), M.cols());
  stacked << M, Eigen::MatrixXd::Identity(M.cols(), M.cols());
  if (M.cols() > 0) factors.stacked.compute(stacked);
  factors_ = std::make_shared<const Factors>(std::move(factors));
}

Vector<double> RidgeSolver::operator()(const Vector<double>& z) const {
  const auto& [M, wide, stacked] = *factors_;
  if (M.cols() == 0) return {};
  Eigen::VectorXd side = Eigen::VectorXd::Zero(stacked.rows());
  for (Eigen::Index i = 0; i < std::ssize(z); ++i) side(wide ? M.rows() + i : i) = z[i];
  Eigen::VectorXd y = stacked.solve(side);
  if (wide) y = M * y;
  return {y.begin(), y.end()};
}

int numerical_rank(const Matrix<double>& B, double threshold) {
  if (B.empty() || B[0].empty()) return 0;
  return static_cast<int>(Factorisation(dense(B)).setThreshold(threshold).rank());
}

/// Greville's recursion, a column at a time.
Matrix<double> pseudo_inverse(const Matrix<double>& columns) {
  Matrix<double> rows;
  for (const Vector<double>& next : columns) {
    const Vector<double> along = rows * next;
    Vector<double> across = next;
    for (std::size_t k = 0; k < rows.size(); ++k) add_scaled(across, -along[k], columns[k]);
    const double length = dot(across, across);
    const bool independent = length > 1e-13 * dot(next, next) && length > 1e-26;
    for (double& x : across) x = independent ? x / length : 0;
    for (std::size_t k = 0; k < rows.size(); ++k) add_scaled(rows[k], -along[k], across);
    rows.push_back(std::move(across));
  }
  return rows;
}

std::vector<std::tuple<double, int, int>> pairs_by_leftover(Matrix<double> columns,
                                                            const Vector<double>& r) {
  for (Vector<double>& c : columns) {
    const double length = std::sqrt(dot(c, c));
    for (double& x : c) x = length > 0 ? x / length : 0;
  }
  const Vector<double> along = columns * r;
  const Eigen::MatrixXd C = dense(columns);
  const double all = dot(r, r);
  std::vector<std::tuple<double, int, int>> pairs;
  for (int k = 0; k < C.rows(); ++k) {
    const Eigen::VectorXd cosines = C * C.row(k).transpose();
    for (int l = k + 1; l < C.rows(); ++l) {
      const double across = 1 - cosines(l) * cosines(l);
      const double second = along[l] - cosines(l) * along[k];
      const double left =
          all - along[k] * along[k] - (across > 1e-12 ? second * second / across : 0);
      pairs.emplace_back(std::isfinite(left) ? left : all, k, l);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

}  // namespace imexlab::detail
