// JSON as people write it, for tableau files and case files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail {

/// A JSON value. Numbers are kept as text, digit for digit.
struct JsonValue {
  enum class Kind { null, text, array, object };
  Kind kind = Kind::null;
  std::string text{};
  std::vector<JsonValue> items{};   ///< of an array or an object
  std::vector<std::string> keys{};  ///< of an object

  /// The member whose key folds like `key`, or nothing if it is absent or null.
  [[nodiscard]] const JsonValue* find(std::string_view key) const;

  /// These refuse a value of another kind.
  [[nodiscard]] const std::string& scalar() const;
  [[nodiscard]] const std::vector<JsonValue>& array() const;
  void require_object() const;

  /// The keys that fold like none of `known`, leaving out "$schema" and comments.
  [[nodiscard]] std::vector<std::string> unknown_keys(const std::vector<std::string>& known) const;
};

/// Also takes comments, trailing commas, and typographic spaces and minus signs. Refuses a key
/// that stands twice.
[[nodiscard]] JsonValue parse_json(std::string_view text);

}  // namespace imexlab::detail
