#include "imexlab/detail/description.hpp"

#include <algorithm>
#include <filesystem>

#include "imexlab/detail/classes.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"

namespace imexlab::detail {
namespace {

/// Glob matching. `reached[n]` says whether the pattern so far matches the first n characters.
bool matches(std::string_view pattern, std::string_view path) {
  std::vector<char> reached(path.size() + 1);
  reached[0] = 1;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const bool spans = pattern.substr(k).starts_with("**");
    const bool folders = pattern.substr(k).starts_with("**/");
    std::vector<char> next(path.size() + 1);
    bool open = false;
    for (std::size_t n = 0; n <= path.size(); ++n) {
      const char before = n > 0 ? path[n - 1] : '/';
      open = (open && (spans || before != '/')) || reached[n] != 0;
      const bool takes_one = n > 0 && reached[n - 1] != 0 &&
                             (pattern[k] == '?' ? before != '/' : before == pattern[k]);
      next[n] =
          static_cast<char>(pattern[k] == '*' ? open && (!folders || before == '/') : takes_one);
    }
    reached = std::move(next);
    k += folders ? 2 : (spans ? 1 : 0);
  }
  for (std::size_t n = 1; n <= path.size(); ++n) {
    if (reached[n] != 0 && (n == path.size() || path[n] == '/')) return true;
  }
  return false;
}

void require_known_keys(const JsonValue& object, const std::vector<std::string>& known) {
  const auto unknown = object.unknown_keys(known);
  require(unknown.empty(), "unknown key {}; the keys are {}",
          unknown.empty() ? "" : quote(unknown[0]), join(known, ", "));
}

DescribedScheme described_scheme(const JsonValue& keys) {
  keys.require_object();
  const auto text = [&](const char* key) {
    return keys.find(key) != nullptr ? at_place(key, [&] { return keys.find(key)->scalar(); }) : "";
  };
  const std::vector<std::string> part{"A", "b", "c", "b_embedded", "b_dense"};
  std::vector<std::string> known{"file",  "name",           "scope",      "source",
                                 "order", "embedded_order", "dense_order"};
  if (keys.find("class") != nullptr) {
    known.emplace_back("class");
    for (const BlockRole& role : form_with(text("class"), keys.keys).blocks)
      known.emplace_back(role.name);
  } else if (keys.find("form") != nullptr) {
    const auto& arrays = at_place("form", [&] { return &source::step_form(text("form")); })->arrays;
    known.insert(known.end(), {"form", "c", "b_embedded"});
    known.insert(known.end(), arrays.begin(), arrays.end());
  } else if (keys.find("step") != nullptr) {
    known.emplace_back("step");
  } else if (keys.find("explicit") != nullptr || keys.find("implicit") != nullptr) {
    for (const char* side : {"explicit", "implicit"}) {
      known.emplace_back(side);
      if (const JsonValue* own = keys.find(side))
        at_place(side, [&] { own->require_object(), require_known_keys(*own, part); });
    }
  } else {
    known.insert(known.end(), part.begin(), part.end());
  }
  require_known_keys(keys, known);
  require(!text("file").empty(), "it has no \"file\"");
  return {"", std::filesystem::path(text("file")).lexically_normal().generic_string(), text("name"),
          text("scope"), keys};
}

}  // namespace

bool Description::ignores(std::string_view path) const {
  return std::any_of(ignore.begin(), ignore.end(), [&](std::string_view pattern) {
    if (pattern.ends_with("/**")) pattern.remove_suffix(2);
    const bool anchored = pattern.starts_with("./") || pattern.starts_with('/') ||
                          contains(pattern.substr(0, pattern.size() - 1), "/");
    if (pattern.ends_with('/')) pattern.remove_suffix(1);
    pattern.remove_prefix(pattern.starts_with("./") ? 2 : (pattern.starts_with('/') ? 1 : 0));
    return matches(anchored ? std::string(pattern) : "**/" + std::string(pattern), path);
  });
}

Description parse_description(std::string_view bytes, const std::string& path) {
  return at_place(path, [&] {
    require(bytes.size() <= max_file_bytes, "the file is above the limit of {} MiB",
            max_file_bytes >> 20U);
    const JsonValue root = parse_json(decode(bytes));
    root.require_object();
    const JsonValue* schema = root.find("schema");
    require(schema == nullptr || schema->scalar() == "imexlab.audit/1",
            "its schema is {}, but a description has \"imexlab.audit/1\"",
            schema != nullptr ? quote(schema->text) : "");
    require_known_keys(root, {"schema", "ignore", "schemes"});
    Description description;
    const auto items = [&](const char* key) {
      return root.find(key) != nullptr ? at_place(key, [&] { return root.find(key)->array(); })
                                       : std::vector<JsonValue>{};
    };
    for (const JsonValue& pattern : items("ignore")) {
      at_place("ignore", [&] {
        require(!pattern.scalar().empty() && pattern.text.size() < 1000,
                "a pattern is empty, or above the limit of 1000 bytes");
      });
      description.ignore.push_back(pattern.text);
    }
    for (const JsonValue& keys : items("schemes")) {
      std::string place = fmt::format("scheme {}", description.schemes.size() + 1);
      DescribedScheme& scheme =
          description.schemes.emplace_back(at_place(place, [&] { return described_scheme(keys); }));
      scheme.place = fmt::format("{}: {}{}", path, place,
                                 scheme.name.empty() ? "" : " (" + quote(scheme.name) + ")");
    }
    return description;
  });
}

}  // namespace imexlab::detail
