#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace mu {
class Parser;
}

namespace imexlab::detail {

/// A formula in up to two variables, by muParser. Calls on one object must not overlap, but copies
/// are independent.
class Formula {
 public:
  using Constants = std::map<std::string, double>;

  /// Names are in lower case, and match in any. Refuses a formula that does not parse.
  Formula(const std::string& text, std::vector<std::string> variables, Constants constants);
  Formula(const Formula& other) : Formula(other.text_, other.variables_, other.constants_) {}
  Formula(Formula&& other) noexcept;
  Formula& operator=(const Formula&) = delete;
  ~Formula();

  double operator()(double first = 0, double second = 0) const;
  [[nodiscard]] bool is_constant() const { return is_constant_; }

 private:
  std::string text_;
  std::vector<std::string> variables_;
  Constants constants_;
  std::unique_ptr<mu::Parser> parser_;
  /// The parser holds their addresses.
  std::unique_ptr<std::array<double, 2>> arguments_ = std::make_unique<std::array<double, 2>>();
  bool is_constant_ = false;
};

}  // namespace imexlab::detail
