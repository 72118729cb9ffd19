// The numbers of a program. Most are never part of a tableau, so each is kept as a formula over
// its literals, beside a double that steers the evaluator. The exact value is computed on demand.
#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "imexlab/detail/parameters.hpp"

namespace imexlab::detail::source {

struct Scalar {
  /// The arithmetic operations are their own signs.
  enum Operation : char {
    literal = 'l',
    parameter = 'p',
    negation = 'n',
    function = 'f',
    remark = '?',     ///< x, of which `text` says what it rests on
    doubt = '!',      ///< x, with a warning
    truncated = 't',  ///< the whole number x that an integer type makes of y
    rounded = 'r',    ///< x in single precision
    stored = 's'      ///< x, as a coefficient that a step takes from the file
  };
  char operation = literal;
  bool varies = false;  ///< with a free parameter, so that `value` is that of a general member
  bool composite =
      false;  ///< it has a stored or a rounded operand, and so is no formula of the file
  short height = 0;
  int line = 0;    ///< of a stored coefficient
  int length = 0;  ///< bounds that of the formula written out
  double value = 0;
  const Scalar* x = nullptr;
  const Scalar* y = nullptr;
  std::string text{};  ///< the digits, the name, or what is said of x
};

/// Makes and owns scalars. The result is null if it is not a finite real, or is beyond the limits.
class Scalars {
 public:
  /// Digits with a point and an exponent, as in 1.5e-3.
  const Scalar* literal(std::string digits);
  /// A string such as "1/3" that is converted to a number.
  const Scalar* formula(std::string_view text);
  /// A parameter of a family, free or with a given value.
  const Scalar* parameter(const std::string& name, const Number& value);
  const Scalar* integer(long long n);
  const Scalar* negated(const Scalar* x);
  const Scalar* combined(char operation, const Scalar* x, const Scalar* y);
  /// sqrt, cbrt, sin or cos.
  const Scalar* applied(std::string_view function, const Scalar* x);
  const Scalar* annotated(Scalar::Operation kind, const Scalar* x, std::string text);
  /// `whole` in place of x, for the reason given.
  const Scalar* truncated(const Scalar* x, long long whole, std::string reason);
  /// The nearest number of single precision, which may be x itself.
  const Scalar* rounded(const Scalar* x, int line);
  const Scalar* stored(const Scalar* x, std::string name, int line);

 private:
  const Scalar* kept(Scalar scalar);

  std::deque<Scalar> all_;
  std::map<long long, const Scalar*> integers_;
};

/// Gives scalars their exact values, and collects what was said of them on the way.
class ExactValues {
 public:
  explicit ExactValues(ParameterValues given) : parameters(std::move(given)) {
    parameters.forget_uses();
  }

  [[nodiscard]] const Coefficient& of(const Scalar& scalar);

  /// From now on the scalar has this value.
  void replace(const Scalar& scalar, const Coefficient& value);
  /// From now on no integer type drops a remainder.
  void keep_remainders();

  std::set<std::string> doubts, remarks, truncations;
  int single_precision = 0;  ///< the first line that rounds to it
  ParameterValues parameters;

 private:
  std::string spelling(const Scalar& scalar, int context);
  Coefficient from_operands(const Scalar& scalar);

  std::map<const Scalar*, Coefficient> known_;
  bool keeps_remainders_ = false;
};

/// Calls `visit` once for the scalar and for each that it is made of, unless it has been `seen`.
/// The operands are passed over where `visit` returns false.
template <class Seen, class Visit>
void for_each_operand(const Scalar* scalar, Seen& seen, Visit visit) {
  if (scalar == nullptr || !seen.insert(scalar).second || !visit(*scalar)) return;
  for_each_operand(scalar->x, seen, visit);
  for_each_operand(scalar->y, seen, visit);
}

}  // namespace imexlab::detail::source
