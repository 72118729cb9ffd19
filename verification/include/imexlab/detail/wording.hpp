// Results in a few words, as messages and reports both give them.
#pragma once

#include <string>

#include "imexlab/probe.hpp"

namespace imexlab::detail {

/// The exact form if it is short, otherwise ten digits.
[[nodiscard]] std::string brief(const Number& x);

/// With a plain exponent, as in 1e-4 and 2.9e-7.
[[nodiscard]] std::string brief(double x, int digits = 3);

/// Such as "¹²" and "₁₂".
[[nodiscard]] std::string raised_digits(int n);
[[nodiscard]] std::string lowered_digits(int n);

/// "−34.49 … −12.44"
[[nodiscard]] std::string describe(const Interval& interval);
[[nodiscard]] std::string describe(const std::vector<Interval>& intervals);

/// "b̃ᵀAc̃ = 1/6, got 1/8"
[[nodiscard]] std::string describe(const FailedCondition& condition);

/// "yes", "no", or a number in five digits, or `exactly` if it is a short fraction.
[[nodiscard]] std::string value_text(const MethodProperty& property, bool exactly = true);

/// By its stability function, or else by its property of that name.
[[nodiscard]] bool is_a_stable(const CheckResult& result);

/// "The likeliest typo is …", of the suspects of rank 1.
[[nodiscard]] std::string typo_line(const std::vector<Suspect>& suspects);

/// A stability limit, rounded down to two places.
[[nodiscard]] std::string limit_text(double limit);

/// At the CFL number 0.9 of the paper's tests, pairs with a lower stiff imaginary limit blow up.
constexpr double least_safe_stiff_limit = 1.2;

/// "exact", "to rounding (6 digits)", or "to 10 of its 14 digits".
[[nodiscard]] std::string exactness(const OrderResult& order);

/// Whether b̃ᵀA⁻¹c̃² misses 1, which costs the Navier–Stokes limit an order where the velocity
/// varies.
[[nodiscard]] bool has_curvature_defect(const CheckResult& result);

/// Of a pair: a sentence each on its uniform order, joint stability, and Euler and Navier–Stokes
/// limits.
[[nodiscard]] std::vector<std::string> stiff_properties(const CheckResult& result);

/// What to know before the checked scheme is used in another system, a sentence each.
[[nodiscard]] std::vector<std::string> export_warnings(const CheckResult& result,
                                                       TableauFormat format);

/// The verdict of `check` in one sentence.
struct Headline {
  enum class Level { sound, with_care, do_not_use };
  std::string text;
  Level level = Level::sound;
};

[[nodiscard]] Headline headline(const CheckResult& result);
[[nodiscard]] Headline headline(const ProbeResult& result);

}  // namespace imexlab::detail
