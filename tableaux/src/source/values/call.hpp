// A call, with its arguments evaluated.
#pragma once

#include "source/values/value.hpp"

namespace imexlab::detail::source {

/// The arguments of a call. An argument without a keyword has an empty one.
struct Arguments {
  Values values{};
  std::vector<std::string> keywords{};
  std::vector<Cell*> cells{};  ///< null for one that is no variable or entry
  std::vector<const Node*> nodes{};

  void add(const Value& value, const Node* node, Cell* cell = nullptr, std::string keyword = "");
  [[nodiscard]] Values positional() const;
  [[nodiscard]] const Value* find(std::string_view keywords) const;
};

/// A call of a function from outside the file.
struct Call {
  const Node& node;
  std::string function;  ///< without its module
  Arguments arguments;   ///< the first is the owner, for a method
  Values given;          ///< those without a keyword
  bool is_method = false;
  bool is_statement = false;
};

}  // namespace imexlab::detail::source
