#include "conditions/method.hpp"

namespace imexlab::detail {
namespace {

std::optional<Integer> short_denominator(const Methods<Number>& methods) {
  Integer common = 1;
  const auto include = [&](const Vector<Number>& row) {
    return std::ranges::all_of(row, [&](const Number& x) {
      const Rational* fraction = fraction_in(x);
      if (fraction == nullptr) return x.is_zero();
      common = lcm(common, denominator(*fraction));
      return msb(common) < 128;
    });
  };
  for (const Method<Number>& method : methods) {
    if (!include(method.b) || !std::ranges::all_of(method.A, include)) return std::nullopt;
  }
  return common;
}

}  // namespace

Cleared::Cleared(const Methods<Number>& exact) {
  const std::optional<Integer> common = short_denominator(exact);
  if (common) denominator = Real(*common);
  const auto cleared = [&](const Vector<Number>& row) {
    Vector<Real> result = as<Real>(row);
    for (Real& x : result) {
      if (common && !x.is_zero()) x = floor(x * denominator + 0.5);
    }
    return result;
  };
  for (const Method<Number>& method : exact) {
    methods.push_back({{}, cleared(method.b)});
    for (const Vector<Number>& row : method.A) methods.back().A.push_back(cleared(row));
  }
}

}  // namespace imexlab::detail
