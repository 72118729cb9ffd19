// Carries a change that `check` suggests back into the user's own text.
#pragma once

#include "imexlab/check.hpp"

namespace imexlab::web {

struct SchemeInText {
  std::string text;
  std::string extension;  ///< of the file, which may tell its language
  std::size_t index = 0;  ///< among the schemes in the text
};

/// The text with these suspects changed. Refuses, with the reason, unless reading it again shows
/// that no other entry and no other scheme has changed.
[[nodiscard]] std::string mend(const SchemeInText& scheme, std::vector<Suspect> suspects);

}  // namespace imexlab::web
