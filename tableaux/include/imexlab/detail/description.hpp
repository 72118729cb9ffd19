// A description of source code, imexlab.json: what a maintainer knows and the reader cannot.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/detail/json_input.hpp"

namespace imexlab::detail {

struct DescribedScheme {
  std::string place;  ///< for a message, such as `imexlab.json: scheme 2 ("Wray")`
  std::string file;   ///< relative to the description's folder
  std::string name, scope;
  JsonValue keys;
};

struct Description {
  std::vector<std::string> ignore{};
  std::vector<DescribedScheme> schemes{};

  /// Whether a pattern matches the relative path, or a folder above it. `*` and `?` stay within a
  /// name, `**` spans folders, and a pattern without a slash matches at any depth.
  [[nodiscard]] bool ignores(std::string_view path) const;
};

/// Refuses an unknown key, since a mistyped one would leave something unchecked.
[[nodiscard]] Description parse_description(std::string_view bytes, const std::string& path);

/// The descriptions that apply to an operand of a command: the one that is `given`, or else each
/// imexlab.json in the operand's folder, below it, and above it as far as the working folder.
class Descriptions {
 public:
  /// The paths in a `given` description start from the folder of one of the `operands`, or else
  /// from its own. Refuses a description of a file that does not exist.
  explicit Descriptions(const std::string& operand, const std::string& given = "",
                        const std::vector<std::string>& operands = {});

  /// For each folder that a search enters.
  void look_in(const std::filesystem::path& folder);

  [[nodiscard]] std::vector<DescribedScheme> schemes_of(const std::filesystem::path& file) const;
  [[nodiscard]] std::vector<std::filesystem::path> described_under(
      const std::filesystem::path& folder) const;
  /// Whether the path is ignored, or is a description.
  [[nodiscard]] bool passes_over(const std::filesystem::path& path) const;
  /// The path as a description would have it.
  [[nodiscard]] std::string name_of(const std::filesystem::path& path) const;

 private:
  struct Loaded {
    std::filesystem::path path;
    std::vector<std::filesystem::path> folders;
    Description description;
    std::vector<std::filesystem::path> files{};  ///< of its schemes
  };

  void load(const std::filesystem::path& path, std::vector<std::filesystem::path> folders);

  std::filesystem::path root_;
  bool is_given_;
  std::vector<Loaded> loaded_;
};

/// What a skeleton has where the maintainer is to fill something in.
constexpr std::string_view to_fill_in = "...";

}  // namespace imexlab::detail
