// The schemes that a file holds, and the choice among them.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "imexlab/tableau.hpp"

namespace imexlab::detail {

struct FoundScheme {
  std::string name{};  ///< empty if the file gives it none
  std::vector<std::string> aliases{};
  int line = 0;  ///< 0 in JSON
  std::string description{};
  /// Computes the exact entries, which is the costly step, and may refuse one of them. The
  /// tableau may be a family.
  std::function<Tableau()> read{};
};

/// What looks like a scheme, but cannot be read.
struct UnreadScheme {
  std::string name{};
  int line = 0;
  std::string reason{};  ///< with its place
};

struct Contents {
  std::vector<FoundScheme> schemes{};
  std::vector<UnreadScheme> unread{};
};

/// The extension, such as "f90", tells the language of source code. All else is told by content.
/// In a `search`, text counts as a table only if it says that it is one, and no scheme is no fault.
[[nodiscard]] Contents find_schemes(std::string_view bytes, std::string_view extension,
                                    bool search = false, const Parameters& parameters = {});

/// Whether a file with this extension may hold a scheme, in a search through a folder.
[[nodiscard]] bool is_searched(std::string_view extension);

/// Nothing, a number from 1, or a name.
using Pick = std::variant<std::monostate, int, std::string>;

/// Refuses to guess among several schemes.
[[nodiscard]] Tableau pick_scheme(const Contents& contents, const Pick& pick);

/// The index in `contents.schemes` of the one that `pick_scheme` takes.
[[nodiscard]] std::size_t picked_index(const Contents& contents, const Pick& pick);

/// `load_family`, with a pick that may be a name.
[[nodiscard]] Tableau load_picked(const std::string& scheme, const Pick& pick,
                                  const Parameters& parameters = {});

/// The same, as if a file at this path held these bytes.
[[nodiscard]] Tableau load_text(const std::string& path, std::string_view bytes, const Pick& pick,
                                const Parameters& parameters = {});

/// Whether `load_tableau` takes this for a file rather than for a name in the catalogue.
[[nodiscard]] bool names_a_file(const std::string& scheme);

/// Without its dot.
[[nodiscard]] std::string extension_of(const std::string& path);

}  // namespace imexlab::detail
