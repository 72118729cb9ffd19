// Checking every scheme in some files or folders.
#pragma once

#include <string>
#include <vector>

#include "imexlab/check.hpp"
#include "imexlab/detail/contents.hpp"

namespace imexlab::detail::audit {

struct Place {
  std::string file;  ///< empty for a scheme of the catalogue
  int line = 0;      ///< 0 if the format has none
};

struct Audit {
  struct Checked {
    Place place;
    int pick = 1;  ///< its number in its file
    CheckResult result;
  };

  struct Unread {
    Place place;
    std::string name;
    std::string reason;
    std::string path{};  ///< as a description would have it; empty for standard input
    std::optional<Skeleton> skeleton{};  ///< nothing if it can only be ignored
  };

  CheckOptions options;
  Parameters parameters{};
  int files = 0;
  std::vector<Checked> checked{};
  std::vector<Unread> unread{};
};

/// Each operand is a file, a folder, "-" or a name in the catalogue. A scheme or a file that cannot
/// be read is listed, and costs no other. Refuses an operand that does not exist, and a
/// description that does not match the code. `description` is a path, in place of any imexlab.json.
[[nodiscard]] Audit audit(const std::vector<std::string>& operands, const CheckOptions& options,
                          const Parameters& parameters = {}, const std::string& description = "");

}  // namespace imexlab::detail::audit
