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
    doubt = '!',
    remark = '?'
  };
  char operation = literal;
  bool varies = false;  ///< with a free parameter, so that `value` is that of a general member
  short height = 0;
  int length = 0;  ///< bounds that of the formula written out
  double value = 0;
  const Scalar* x = nullptr;
  const Scalar* y = nullptr;
  std::string text{};  ///< the digits, the name, or what a doubt or a remark says of x
};

/// Makes and owns scalars. The result is null if it is not a finite real, or is beyond the limits.
class Scalars {
 public:
  /// A literal of any of the languages, such as 1.5D-3 or 2.0f.
  const Scalar* literal(std::string_view typed);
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

  std::set<std::string> doubts, remarks;
  ParameterValues parameters;

 private:
  std::string spelling(const Scalar& scalar, int context);

  std::map<const Scalar*, Coefficient> known_;
};

}  // namespace imexlab::detail::source
