#include "source/roles/kin.hpp"

namespace imexlab::detail::source {
namespace {

bool is_role(std::string_view word) {
  return std::ranges::any_of(
      std::array{position_weights, velocity_weights, embedded_weights, error_weights,
                 embedded_velocities, velocity_errors, explicit_betas, implicit_betas, other_roles},
      [&](std::string_view list) { return is_one_of(word, list); });
}

/// Splits a name into its role and its stem, as rkn_b into "b" and "rkn". The role is the longest
/// suffix of words that is a known role, or else the longest such prefix.
std::optional<std::pair<std::string, Words>> role_and_stem(std::string_view name) {
  Words words = words_of(name);
  std::erase_if(words, [](const std::string& word) { return is_one_of(word, "self this cls"); });
  for (const bool at_end : {true, false}) {
    for (auto count = std::min<std::ptrdiff_t>(std::ssize(words), 3); count > 0; --count) {
      const auto cut = at_end ? words.end() - count : words.begin() + count;
      const Words first(words.begin(), cut);
      const Words last(cut, words.end());
      if (std::string role = join(at_end ? last : first, ""); is_role(role))
        return std::pair{std::move(role), at_end ? first : last};
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Kin> kin_in(const std::vector<Array>& arrays, const Group& group,
                        const Setting& setting) {
  std::vector<Kin> all;
  for (const Array& array : arrays) {
    const std::string& parameter = array.binding->role_name;
    auto found = array.gathered || parameter.empty() ? std::nullopt : role_and_stem(parameter);
    if (!found) found = role_and_stem(array.name == "b2" ? "bhat" : array.name);
    if (!found || all.size() > 500) continue;
    auto kin = std::ranges::find(all, found->second, &Kin::stem);
    if (kin == all.end())
      all.push_back({group, setting, arrays, found->second}), kin = all.end() - 1;
    kin->members.emplace_back(found->first, &array);
  }
  // The arguments of one call belong together, as in RodasTableau(RODAS4PA, RODAS4PC, gamma, b).
  if (Kin call{group, setting, arrays, {}}; group.is_call && call.says(rosenbrock_words)) {
    for (const Array& array : arrays) {
      const auto found = role_and_stem(array.name);
      if (!array.name.empty())
        call.members.emplace_back(
            found ? found->first : lower(array.name.substr(array.name.size() - 1)), &array);
    }
    all.push_back(std::move(call));
  }
  return all;
}

}  // namespace imexlab::detail::source
