// Which descriptions apply to a file.
#include <algorithm>

#include "imexlab/detail/description.hpp"
#include "imexlab/detail/files.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* usual_name = "imexlab.json";

fs::path whole(const fs::path& path) {
  std::error_code error;
  const fs::path normal = fs::absolute(path.empty() ? "." : path, error).lexically_normal();
  return normal.has_filename() ? normal : normal.parent_path();
}

/// Empty unless the path lies in the folder, or is that folder.
fs::path within(const fs::path& path, const fs::path& folder) {
  const fs::path relative = whole(path).lexically_relative(whole(folder));
  return relative.empty() || *relative.begin() == ".." ? fs::path() : relative;
}

fs::path folder_of(const fs::path& operand) {
  std::error_code error;
  return fs::is_directory(operand, error) ? operand : operand.parent_path();
}

}  // namespace

Descriptions::Descriptions(const std::string& operand, const std::string& given,
                           const std::vector<std::string>& operands)
    : root_(folder_of(operand)), is_given_(!given.empty()) {
  if (is_given_) {
    std::vector<fs::path> folders{root_};
    for (const std::string& other : operands) folders.push_back(folder_of(other));
    folders.insert(folders.end(), {fs::path(given).parent_path(), ""});
    load(given, std::move(folders));
  } else if (operand != "-") {
    // From the working folder down, so that a run on one file agrees with that on the repository.
    fs::path folder;
    for (const fs::path& name : within(root_, "")) look_in(std::exchange(folder, folder / name));
    look_in(root_);
    if (!loaded_.empty()) root_ = loaded_.back().folders[0];
  }
}

void Descriptions::load(const fs::path& path, std::vector<fs::path> folders) {
  const std::string shown = printable(path.lexically_normal().string());
  const std::string bytes =
      at_place(shown, [&] { return read_file(path.string(), max_file_bytes); });
  Loaded& loaded = loaded_.emplace_back(
      Loaded{whole(path), std::move(folders), parse_description(bytes, shown)});
  for (const DescribedScheme& scheme : loaded.description.schemes) {
    std::error_code error;
    const auto folder = std::ranges::find_if(loaded.folders, [&](const fs::path& base) {
      return fs::is_regular_file(base / scheme.file, error);
    });
    require(folder != loaded.folders.end(), "{} does not match the code: there is no file {}",
            scheme.place, quote(scheme.file));
    require(is_given_ || !within(*folder / scheme.file, *folder).empty(),
            "{} names {}, which is outside its folder", scheme.place, quote(scheme.file));
    loaded.files.push_back(whole(*folder / scheme.file));
  }
}

void Descriptions::look_in(const fs::path& folder) {
  std::error_code error;
  const fs::path path = folder / usual_name;
  if (!is_given_ && fs::exists(path, error) &&
      std::ranges::count(loaded_, whole(path), &Loaded::path) == 0)
    load(path, {folder});
}

std::vector<DescribedScheme> Descriptions::schemes_of(const fs::path& file) const {
  std::vector<DescribedScheme> schemes;
  for (const Loaded& loaded : loaded_) {
    for (std::size_t k = 0; k < loaded.files.size(); ++k) {
      std::error_code error;
      if (loaded.files[k].filename() == file.filename() &&
          fs::equivalent(loaded.files[k], file, error))
        schemes.push_back(loaded.description.schemes[k]);
    }
  }
  return schemes;
}

std::vector<fs::path> Descriptions::described_under(const fs::path& folder) const {
  std::vector<fs::path> files;
  for (const Loaded& loaded : loaded_) {
    for (const fs::path& file : loaded.files) {
      if (const fs::path relative = within(file, folder); !relative.empty())
        files.push_back(folder / relative);
    }
  }
  return files;
}

bool Descriptions::passes_over(const fs::path& path) const {
  return path.filename() == usual_name || std::ranges::any_of(loaded_, [&](const Loaded& loaded) {
           return whole(path) == loaded.path ||
                  std::ranges::any_of(loaded.folders, [&](const fs::path& folder) {
                    return !loaded.description.ignore.empty() && (!folder.empty() || !is_given_) &&
                           loaded.description.ignores(within(path, folder).generic_string());
                  });
         });
}

std::string Descriptions::name_of(const fs::path& path) const {
  return within(path, root_).generic_string();
}

}  // namespace imexlab::detail
