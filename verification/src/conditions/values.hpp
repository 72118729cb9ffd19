// The residuals of any system of conditions, and their gradients, in any number type.
#pragma once

#include <variant>

#include "conditions/circuit.hpp"
#include "conditions/runge_kutta.hpp"

namespace imexlab::detail {

template <class T>
class ConditionValues {
 public:
  ConditionValues(const ConditionSystem& system, Methods<T> methods)
      : values_(system.circuit() != nullptr
                    ? Values(std::in_place_index<1>, *system.circuit(), std::move(methods))
                    : Values(std::in_place_index<0>, std::move(methods))) {}

  [[nodiscard]] const Methods<T>& methods() const {
    return std::visit([](const auto& of) -> const Methods<T>& { return of.methods(); }, values_);
  }

  [[nodiscard]] const T& get(const Entry& entry) const { return entry.in(methods()[entry.part]); }

  void set(const Entry& entry, const T& value) {
    std::visit([&](auto& of) { of.set(entry, value); }, values_);
  }

  /// The left side.
  T operator()(const Condition& condition) {
    return std::visit([&](auto& of) { return of(condition); }, values_);
  }

  /// The right side, or the given node.
  [[nodiscard]] T target(const Condition& condition) const {
    return std::visit([&](const auto& of) { return of.target(condition); }, values_);
  }

  T residual(const Condition& condition) { return (*this)(condition)-target(condition); }

  Vector<T> residuals(const Conditions& conditions) {
    Vector<T> all;
    all.reserve(conditions.size());
    for (const Condition& condition : conditions) all.push_back(residual(condition));
    return all;
  }

  /// The gradient of the residual with respect to the entries, as `layout` numbers them.
  Vector<T> gradient(const Condition& condition, const Layout& layout) {
    return std::visit([&](auto& of) { return of.gradient(condition, layout); }, values_);
  }

 private:
  using Values = std::variant<ElementaryWeights<T>, CircuitValues<T>>;

  Values values_;
};

}  // namespace imexlab::detail
