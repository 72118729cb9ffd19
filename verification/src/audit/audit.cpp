#include "imexlab/detail/audit.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/source_verdict.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::audit {
namespace {

namespace fs = std::filesystem;

class Auditor {
 public:
  Auditor(Audit& audit, const std::string& operand, const Descriptions& descriptions)
      : audit_(audit), root_(operand), descriptions_(descriptions) {}

  void audit_file(const fs::path& path, bool search) {
    const std::string shown = path == "-" ? "stdin" : printable(path.string());
    const std::string stem = printable(fs::path(shown).stem().string());
    const std::vector<DescribedScheme> described = descriptions_.schemes_of(path);
    const auto list = [&](const UnreadScheme& scheme) {
      audit_.unread.push_back({{shown, scheme.line},
                               scheme.name,
                               scheme.reason,
                               descriptions_.name_of(path),
                               scheme.skeleton});
    };
    ++audit_.files;
    visited_.insert(path.lexically_normal());
    Contents contents;
    try {
      const std::string bytes = read_file(path.string(), max_file_bytes);
      const bool blank =
          trim(bytes).empty() || (bytes.size() > 64 && contains(bytes, std::string(16, '\0')));
      if (search && blank && described.empty()) return;
      contents =
          find_schemes(bytes, extension_of(path.string()), {search, audit_.parameters, described});
    } catch (const std::invalid_argument& error) {
      if (!described.empty()) throw;
      return list({"", 0, error.what(), skeleton_for(path.string())});
    }
    int pick = 0;
    for (const FoundScheme& scheme : contents.schemes) {
      ++pick;
      try {
        Tableau tableau = scheme.read();
        tableau.id = contents.schemes.size() == 1 ? stem : fmt::format("{}-{}", stem, pick);
        if (tableau.name.empty()) tableau.name = scheme.name.empty() ? tableau.id : scheme.name;
        audit_.checked.push_back(
            {{shown, scheme.line}, pick, check_as_stored(tableau, audit_.options)});
      } catch (const std::invalid_argument& error) {
        require(scheme.described_at.empty(), "{}: {}", scheme.described_at, error.what());
        contents.unread.push_back({scheme.name, scheme.line, error.what(), scheme.skeleton});
      }
    }
    std::ranges::stable_sort(contents.unread, {}, &UnreadScheme::line);
    std::ranges::for_each(contents.unread, list);
  }

  void audit_tree() {
    audit_folder(root_);
    // A file that is described is checked, even if the search would pass it over.
    for (const fs::path& path : descriptions_.described_under(root_)) {
      if (!visited_.contains(path.lexically_normal())) audit_file(path, true);
    }
  }

 private:
  /// In the order of their names. Hidden entries are left out.
  void audit_folder(const fs::path& folder) {
    const auto list = [&](const fs::path& path, const std::string& reason) {
      audit_.unread.push_back(
          {{printable(path.string())}, "", reason, descriptions_.name_of(path)});
    };
    descriptions_.look_in(folder);
    std::error_code error;
    std::vector<fs::directory_entry> entries;
    for (fs::directory_iterator next(folder, error); !error && next != fs::directory_iterator();
         next.increment(error))
      entries.push_back(*next);
    if (error) list(folder, "cannot list the folder: " + error.message());
    std::sort(entries.begin(), entries.end());
    for (const fs::directory_entry& entry : entries) {
      const fs::path& path = entry.path();
      if (path.filename().string().starts_with('.') || descriptions_.passes_over(path)) continue;
      const bool is_searched_file = is_searched(extension_of(path.string()));
      if (entry.is_directory(error) && entry.is_symlink(error)) {
        list(path,
             "it is a link to a folder, which is not followed; give that folder as well, or ignore "
             "the link");
      } else if (entry.is_directory(error)) {
        audit_folder(path);
      } else if (is_searched_file && (entry.is_regular_file(error) || !entry.exists(error))) {
        audit_file(path, true);
      }
    }
  }

  Audit& audit_;
  fs::path root_;
  Descriptions descriptions_;
  std::set<fs::path> visited_;
};

}  // namespace

Audit audit(const std::vector<std::string>& operands, const CheckOptions& options,
            const Parameters& parameters, const std::string& description) {
  // A bad option is the user's to mend, and no fault of any scheme.
  (void)check({.explicit_part = Butcher{{{0}}, {1}}}, options);
  Audit audit{options, parameters};
  for (const std::string& operand : operands) {
    std::error_code error;
    const bool is_folder = fs::is_directory(operand, error);
    if (!is_folder && !names_a_file(operand)) {
      audit.checked.push_back({{}, 1, check(load_picked(operand, {}, parameters), options)});
      continue;
    }
    Auditor auditor(audit, operand, Descriptions(operand, description, operands));
    is_folder ? auditor.audit_tree() : auditor.audit_file(operand, false);
  }
  return audit;
}

}  // namespace imexlab::detail::audit
