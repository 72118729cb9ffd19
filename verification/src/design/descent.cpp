// Levenberg–Marquardt with geodesic corrections (Transtrum and Sethna, 2012). The solutions lie
// along narrow curved valleys. A straight step soon leaves the valley, so it is pulled back to the
// residuals that the linear model promised, which takes no new Jacobian.
#include "design/descent.hpp"

#include <Eigen/Cholesky>

namespace imexlab::detail::design {
namespace {

using Column = Eigen::VectorXd;

constexpr int most_corrections = 4;

class Descent {
 public:
  Descent(DesignProblem& problem, const Vector<double>& x, const Emphasis& emphasis)
      : problem_(problem), emphasis_(emphasis), x_(column_of(x)), r_(residuals_at(x_)) {}

  [[nodiscard]] double norm() const { return r_.norm(); }
  [[nodiscard]] Vector<double> position() const { return {x_.begin(), x_.end()}; }

  /// Whether a better point was found.
  bool step() {
    const Matrix<double> columns = problem_.jacobian(position(), {r_.begin(), r_.end()}, emphasis_);
    Eigen::MatrixXd J(r_.size(), x_.size());
    for (Eigen::Index k = 0; k < J.cols(); ++k) J.col(k) = column_of(columns[k]);
    Eigen::MatrixXd H = Eigen::MatrixXd::Zero(J.cols(), J.cols());
    H.selfadjointView<Eigen::Lower>().rankUpdate(J.transpose());
    for (int attempt = 0; attempt < 25; ++attempt, damping_ *= 4) {
      const Eigen::LLT<Eigen::MatrixXd> normal(
          H + damping_ * Eigen::MatrixXd::Identity(H.rows(), H.rows()));
      if (normal.info() != Eigen::Success) continue;
      const Column straight = -normal.solve(J.transpose() * r_);
      const Column promised = r_ + J * straight;
      Column y = x_ + straight;
      Column r = residuals_at(y);
      for (int k = 0; k < most_corrections; ++k) {
        const Column corrected = y - normal.solve(J.transpose() * (r - promised));
        const Column left = residuals_at(corrected);
        if (!(left.norm() < r.norm())) break;
        const bool enough = r.norm() - left.norm() < 0.1 * (norm() - left.norm());
        y = corrected;
        r = left;
        if (enough) break;
      }
      if (!(r.norm() < norm())) continue;
      const double quality = (norm() - r.norm()) / (norm() - promised.norm());
      damping_ = std::max(damping_ * (quality > 0.6 ? 0.2 : (quality > 0.25 ? 0.7 : 2)), 1e-17);
      x_ = y;
      r_ = r;
      return true;
    }
    return false;
  }

 private:
  static Column column_of(const Vector<double>& x) {
    return Eigen::Map<const Column>(x.data(), std::ssize(x));
  }

  Column residuals_at(const Column& x) {
    return column_of(problem_.residuals({x.begin(), x.end()}, emphasis_));
  }

  DesignProblem& problem_;
  const Emphasis& emphasis_;
  Column x_, r_;
  double damping_ = std::min(r_.squaredNorm(), 1.0);
};

}  // namespace

double descend(DesignProblem& problem, Vector<double>& x, const Emphasis& emphasis,
               const DescentLimits& limits) {
  Descent descent(problem, x, emphasis);
  Vector<double> norms{descent.norm()};
  while (!x.empty() && std::ssize(norms) <= limits.iterations && norms.back() > limits.goal &&
         descent.step()) {
    norms.push_back(descent.norm());
    if (norms.size() > 10 && norms.back() > (1 - limits.least_progress) * norms[norms.size() - 11])
      break;
  }
  x = descent.position();
  return descent.norm();
}

}  // namespace imexlab::detail::design
