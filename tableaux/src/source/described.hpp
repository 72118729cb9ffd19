// The schemes that a description gives. Its expressions are evaluated among the file's variables.
#pragma once

#include <span>

#include "source/roles/reading.hpp"

namespace imexlab::detail::source {

class DescribedSchemes {
 public:
  DescribedSchemes(std::span<const DescribedScheme> described, const Setting& setting);

  /// At the end of each scope, while its variables are alive.
  void evaluate_in(const Frame& frame);

  /// Puts them in place of what the reader has made of the same code. Refuses a description that
  /// does not match the code.
  void merge_into(std::vector<Scheme>& schemes, bool all_must_match);

 private:
  struct Entry {
    const DescribedScheme* described;
    std::optional<Scheme> scheme{};
    std::string failure{};
    bool ambiguous = false;
  };

  Scheme evaluate(const DescribedScheme& described, const Group& group);
  Method method_of(const JsonValue& keys);
  Method blocks_of(const JsonValue& keys);
  Array array_for(const JsonValue* given_value, const std::string& key, int rank);

  const Setting& setting_;
  std::vector<Entry> entries_;
};

}  // namespace imexlab::detail::source
