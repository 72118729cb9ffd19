#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace imexlab::detail {

/// The names that a formula may use.
struct FormulaScope {
  std::map<std::string, int> variables{};  ///< each with its place among the arguments
  std::map<std::string, double> constants{};
  bool any_case = false;  ///< the names are in lower case, and match in any

  /// A name as the maps spell it.
  [[nodiscard]] std::string key(const std::string& name) const;

  /// Adds constants, which may use each other in any order. Refuses a name that is taken, also by
  /// one of the space-separated `reserved`.
  void define(const std::vector<std::pair<std::string, std::string>>& definitions,
              std::string_view reserved);
};

/// Whether a formula can use this as a name.
[[nodiscard]] bool is_name(std::string_view name);

/// A formula, evaluated by muParser. Calls on one object must not overlap, but copies are
/// independent.
class Formula {
 public:
  /// Refuses a formula that does not parse.
  Formula(const std::string& text, const FormulaScope& scope);
  Formula(const Formula& other);
  Formula(Formula&& other) noexcept;
  Formula& operator=(const Formula&) = delete;
  ~Formula();

  [[nodiscard]] double of(std::span<const double> arguments) const;
  double operator()(double a = 0, double b = 0, double c = 0, double d = 0) const;

  /// The places of the arguments that it uses.
  [[nodiscard]] const std::vector<int>& used() const { return used_; }

 private:
  void compile();

  std::string text_;  ///< in muParser's syntax, with the variables v0 … and the constants c0 …
  std::vector<int> used_;
  std::vector<double> constants_;
  std::shared_ptr<void> parser_;
  mutable std::vector<double> values_;  ///< of the variables; the parser holds their addresses
};

}  // namespace imexlab::detail
