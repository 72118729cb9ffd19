// The positive roots of a polynomial. Double precision is tried first, with a bound on its error.
#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "conditions/algebra/matrix.hpp"
#include "conditions/algebra/polynomial.hpp"

namespace imexlab::detail {
namespace {

/// A double with a bound on its error.
struct Rough {
  double value = 0;
  double error = 0;

  [[nodiscard]] int sign() const { return value > 0 ? 1 : (value < 0 ? -1 : 0); }
  [[nodiscard]] bool has_sure_sign() const {
    return std::isfinite(error) && std::abs(value) > error;
  }
};

/// Covers the rounding of a sum of two products, and underflow.
double rounding_of(double x, double y) { return 4e-16 * (std::abs(x) + std::abs(y)) + 1e-300; }

Vector<Rough> rough(const Polynomial& p) {
  Vector<Rough> result;
  for (const double c : doubles(p)) result.push_back({c, rounding_of(c, 0)});
  return result;
}

/// De Casteljau's split is a little off the middle, so that no simple root falls on it.
constexpr double split_at = 0.4898979485566356;

void move_toward(Rough& x, const Rough& y) {
  x = {x.value + split_at * (y.value - x.value),
       x.error + split_at * (y.error - x.error) + rounding_of(x.value, y.value)};
}

void move_toward(Real& x, const Real& y) {
  static const Real part = split_at;
  static thread_local Real step;
  subtract(step, y, x);
  add_product(x, step, part);
}

template <class T>
std::pair<Vector<T>, Vector<T>> halves(Vector<T> right) {
  Vector<T> left;
  for (std::size_t n = right.size(); n > 0; --n) {
    left.push_back(right[0]);
    for (std::size_t k = 0; k + 1 < n; ++k) move_toward(right[k], right[k + 1]);
  }
  return {std::move(left), std::move(right)};
}

template <class T>
int sign_changes(const Vector<T>& coefficients) {
  int changes = 0;
  int last = 0;
  for (const T& c : coefficients) {
    if (c.sign() * last < 0) ++changes;
    if (c.sign() != 0) last = c.sign();
  }
  return changes;
}

/// Roots on x > 0, found as t = x/(1 + x) in (0, 1). There p is (1 − t)⁻ⁿ times a polynomial with
/// the Bernstein coefficients pₖ/C(n, k), whose sign changes bound its roots (Descartes's rule).
class RootIsolation {
 public:
  explicit RootIsolation(const Polynomial& p) : p_(p) {
    if (sign_changes(p) == 1) bisect(0, 1, p[0].sign());
    if (sign_changes(p) <= 1) return;
    if (p.size() > 1) {
      int exponent = 0;
      frexp(p.front() / p.back(), &exponent);
      unit_ = ldexp(unit_, exponent / static_cast<int>(p.size() - 1));
    }
    Polynomial bernstein = p;
    Real factor = 1 / abs(p[0]);
    for (std::size_t k = 0; k < p.size(); ++k) {
      bernstein[k] *= factor;
      if (k + 1 < p.size()) factor *= unit_ * (k + 1) / (p.size() - 1 - k);
    }
    // A coefficient of zero has no sure sign, but one split leaves none.
    const auto [left, right] = halves(rough(bernstein));
    if (!isolate(left, 0, split_at, 1) || !isolate(right, split_at, 1, 1)) {
      brackets_.clear();
      isolate(std::move(bernstein), 0, 1, 0);
    }
    for (const auto& [from, to, sign] : brackets_) bisect(from, to, sign);
  }

  /// The roots at which p changes sign, in increasing order.
  std::vector<double> roots;

 private:
  /// Whether the precision of T was enough.
  template <class T>
  bool isolate(Vector<T> right, const Real& from, const Real& to, int depth) {
    if constexpr (std::is_same_v<T, Rough>) {
      if (!std::ranges::all_of(right, &Rough::has_sure_sign)) return false;
    }
    const int changes = sign_changes(right);
    if (changes == 1 || (depth == 80 && changes % 2 == 1))
      brackets_.push_back({from, to, right[0].sign()});
    if (changes <= 1 || depth == 80) return true;
    if constexpr (std::is_same_v<T, Real>) {
      // The narrower the interval, the less its coefficients cancel.
      const std::size_t found = brackets_.size();
      if (depth > 0 && isolate(rough(right), from, to, depth)) return true;
      brackets_.resize(found);
    }
    auto [left, rest] = halves(std::move(right));
    const Real middle = from + split_at * (to - from);
    return isolate(std::move(left), from, middle, depth + 1) &&
           isolate(std::move(rest), middle, to, depth + 1);
  }

  /// Positive doubles are ordered as their bits, so 64 halvings lead to the nearest one.
  void bisect(const Real& from, const Real& to, int sign_at_start) {
    const auto bits_at = [&](const Real& t) {
      return std::bit_cast<std::uint64_t>(t < 1 ? to_double(unit_ * t / (1 - t)) : HUGE_VAL);
    };
    std::uint64_t low = bits_at(from);
    std::uint64_t high = bits_at(to);
    // The latest points at which p was needed in full.
    std::array<std::pair<double, Real>, 2> last{};
    for (int secant_steps = 0; high - low > 1;) {
      std::uint64_t middle = low + (high - low) / 2;
      // Once p is nearly linear, a few secant steps stand in for the rest of the halvings.
      const auto& [x0, p0] = last[0];
      const auto& [x1, p1] = last[1];
      if (x0 > 0 && p0 != p1 && high - low < std::uint64_t{1} << 42U && secant_steps++ < 16) {
        const double guess = std::max(0.0, x1 - (x1 - x0) * to_double(p1 / (p1 - p0)));
        middle = std::clamp(std::bit_cast<std::uint64_t>(guess), low + 1, high - 1);
      }
      const auto x = std::bit_cast<double>(middle);
      const Rough value = rough_value_at(x);
      if (!value.has_sure_sign()) last = {std::move(last[1]), {x, value_at(p_, x)}};
      const int sign = value.has_sure_sign() ? value.sign() : last[1].second.sign();
      (sign == sign_at_start ? low : high) = middle;
    }
    const auto left = std::bit_cast<double>(low);
    const auto right = std::bit_cast<double>(high);
    const bool nearer_right =
        std::isinf(right) || value_at(p_, (Real(left) + right) / 2).sign() == sign_at_start;
    roots.push_back(nearer_right ? right : left);
  }

  /// With the error bound of Higham (2002), section 5.1.
  Rough rough_value_at(double x) {
    if (rough_.empty()) rough_ = rough(p_);
    Rough sum;
    for (auto c = rough_.rbegin(); c != rough_.rend(); ++c) {
      sum = {sum.value * x + c->value,
             sum.error * x + c->error + rounding_of(sum.value * x, c->value)};
    }
    return sum;
  }

  /// An interval of t that holds one root.
  struct Bracket {
    Real from, to;
    int sign_at_start = 0;
  };

  const Polynomial& p_;
  std::vector<Bracket> brackets_;
  Vector<Rough> rough_;
  Real unit_ = 1;  ///< of x: the geometric mean of the roots' sizes
};

}  // namespace

std::vector<double> positive_roots(const Polynomial& p) { return RootIsolation(p).roots; }

}  // namespace imexlab::detail
