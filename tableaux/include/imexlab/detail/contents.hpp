// The schemes that a file holds, and the choice among them.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "imexlab/detail/description.hpp"
#include "imexlab/tableau.hpp"

namespace imexlab::detail {

/// What is known for a description of a scheme in source code.
struct Skeleton {
  std::string scope{};
  std::string matrix{};  ///< empty if no one variable holds it
  bool is_step = false;
};

struct FoundScheme {
  std::string name{};  ///< empty if the file gives it none
  std::vector<std::string> aliases{};
  int line = 0;  ///< 0 in JSON
  std::string description{};
  /// Computes the exact entries, which is the costly step, and may refuse one of them. The
  /// tableau may be a family.
  std::function<Tableau()> read{};
  std::optional<Skeleton> skeleton{};
  std::string described_at{};  ///< the place of its description, if it has one
};

/// What looks like a scheme, but cannot be read.
struct UnreadScheme {
  std::string name{};
  int line = 0;
  std::string reason{};  ///< with its place
  std::optional<Skeleton> skeleton{};
};

struct Contents {
  std::vector<FoundScheme> schemes{};
  std::vector<UnreadScheme> unread{};
};

struct ReadOptions {
  /// In a search, text counts as a table only if it says that it is one, and no scheme is no fault.
  bool search = false;
  Parameters parameters{};
  /// Of this file. They must outlive its contents. One that does not match the file is refused.
  std::span<const DescribedScheme> described{};
};

/// The extension, such as "f90", tells the language of source code. All else is told by content.
[[nodiscard]] Contents find_schemes(std::string_view bytes, std::string_view extension,
                                    const ReadOptions& options = {});

/// Whether a file with this extension may hold a scheme, in a search through a folder.
[[nodiscard]] bool is_searched(std::string_view extension);

/// Nothing unless the file is source code, which alone can be described.
[[nodiscard]] std::optional<Skeleton> skeleton_for(const std::string& path);

/// Nothing, a number from 1, or a name.
using Pick = std::variant<std::monostate, int, std::string>;

/// Refuses to guess among several schemes.
[[nodiscard]] Tableau pick_scheme(const Contents& contents, const Pick& pick);

/// The index in `contents.schemes` of the one that `pick_scheme` takes.
[[nodiscard]] std::size_t picked_index(const Contents& contents, const Pick& pick);

/// `load_family`, with a pick that may be a name, and the path of a description in place of any
/// imexlab.json.
[[nodiscard]] Tableau load_picked(const std::string& scheme, const Pick& pick,
                                  const Parameters& parameters = {},
                                  const std::string& description = "");

/// The same, as if a file at this path held these bytes.
[[nodiscard]] Tableau load_text(const std::string& path, std::string_view bytes, const Pick& pick,
                                const ReadOptions& options = {});

/// Whether `load_tableau` takes this for a file rather than for a name in the catalogue.
[[nodiscard]] bool names_a_file(const std::string& scheme);

/// Without its dot.
[[nodiscard]] std::string extension_of(const std::string& path);

}  // namespace imexlab::detail
