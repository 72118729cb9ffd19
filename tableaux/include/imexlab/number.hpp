// The numbers that coefficients are made of.
#pragma once

#include <concepts>
#include <memory>
#include <string>
#include <string_view>

namespace imexlab {

namespace detail {
struct NumberData;
}

/// A real number. Rationals and sums of their square roots are exact, and stay so under + − × ÷.
/// Anything else, such as a cube root, is carried to 150 digits and says so in `is_exact`.
class Number {
 public:
  Number();
  Number(int value);
  /// 0.1 is not one tenth; use `parse`, or `Coefficient`, which keeps the rounding in mind.
  template <std::floating_point T>
  Number(T) = delete;
  explicit Number(detail::NumberData data);

  /// Reads an expression such as "1 - 1/sqrt(2)". Throws std::invalid_argument.
  [[nodiscard]] static Number parse(std::string_view expression);

  [[nodiscard]] bool is_exact() const;
  [[nodiscard]] bool is_zero() const;

  /// The nearest double.
  [[nodiscard]] double value() const;

  /// A form that `parse` reads back: "75/154", "1 - sqrt(2)/2", or 120 digits if not exact.
  [[nodiscard]] std::string text() const;

  /// Rounded to so many decimal places, trailing zeros included.
  [[nodiscard]] std::string decimal(int places) const;

  /// Not part of the interface.
  [[nodiscard]] const detail::NumberData& data() const { return *data_; }

  Number& operator+=(const Number& other);

 private:
  std::shared_ptr<const detail::NumberData> data_;
};

[[nodiscard]] Number operator+(const Number& x, const Number& y);
[[nodiscard]] Number operator-(const Number& x, const Number& y);
[[nodiscard]] Number operator-(const Number& x);
[[nodiscard]] Number operator*(const Number& x, const Number& y);
/// Throws std::invalid_argument for y = 0.
[[nodiscard]] Number operator/(const Number& x, const Number& y);
/// Throws std::invalid_argument for x < 0.
[[nodiscard]] Number sqrt(const Number& x);
[[nodiscard]] bool operator==(const Number& x, const Number& y);

}  // namespace imexlab
