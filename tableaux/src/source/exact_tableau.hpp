// From the terms of a scheme to its exact tableau.
#pragma once

#include <memory>

#include "imexlab/tableau.hpp"
#include "source/method.hpp"

namespace imexlab::detail::source {

/// All that the schemes of a file point into.
struct File {
  std::string text;
  std::vector<std::string_view> lines;
  Program program;
  std::vector<Scheme> schemes;
};

/// Refuses an entry that is not known, or is beyond the limits.
[[nodiscard]] Tableau exact_tableau(const std::shared_ptr<const File>& file, const Scheme& scheme);

}  // namespace imexlab::detail::source
