// An array beside a scheme may be a part of it that was not recognised, so the user is told.
#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/schemes.hpp"

namespace imexlab::detail::source {
namespace {

constexpr std::size_t most_warnings = 10;

/// The schemes of one scope, and what they are made of.
class Uses {
 public:
  void add(Scheme& scheme, const Method& method) {
    by_line_.emplace(method.line, &scheme);
    methods_.push_back(&method);
    for_each_term(method, [&](const Term& term) {
      if (term.binding != nullptr && (names_.empty() || names_.back() != term.binding))
        names_.push_back(term.binding);
    });
  }

  /// Whether the group has more than what its schemes took whole, or is a call that gave one.
  [[nodiscard]] bool may_have_more(const Group& group) {
    if (!sorted_) std::sort(names_.begin(), names_.end());
    sorted_ = true;
    const auto is_taken = [&](const Binding& binding) {
      return std::binary_search(names_.begin(), names_.end(), &binding);
    };
    const auto& all = group.bindings;
    if (group.is_call && std::none_of(all.begin(), all.end(), is_taken)) return false;
    return !std::all_of(all.begin(), all.end(), [&](const Binding& binding) {
      return binding.inherited || is_taken(binding);
    });
  }

  /// Whether an entry of a scheme is this number, or is computed from it.
  [[nodiscard]] bool has(const Scalar* scalar) {
    for (const Method* method : std::exchange(methods_, {})) {
      for_each_term(*method, [&](const Term& term) {
        if (term.source != nullptr) mark(term.source->scalar);
      });
    }
    return scalars_.contains(scalar);
  }

  /// The last scheme that starts before the line, or else the first.
  [[nodiscard]] Scheme& nearest(int line) const {
    const auto after = by_line_.upper_bound(line);
    return *(after == by_line_.begin() ? after : std::prev(after))->second;
  }

 private:
  void mark(const Scalar* scalar) {
    if (scalar == nullptr || !scalars_.insert(scalar).second) return;
    mark(scalar->x);
    mark(scalar->y);
  }

  std::map<int, Scheme*> by_line_;
  std::vector<const Method*> methods_;  ///< whose scalars are not yet marked
  std::vector<const Binding*> names_;
  std::unordered_set<const Scalar*> scalars_;
  bool sorted_ = false;
};

/// An array of whole numbers holds sizes or indices, and one that is computed is the program's work
/// space, unless its name is that of weights or nodes.
bool is_unchecked(const Array& array, Uses& uses) {
  const Name& name = array.hints;
  const bool telling = array.rank < 2 && (name.is(Name::Letter::b) || name.is(Name::Letter::c) ||
                                          name.has(error_words));
  if (array.is_unknown())
    return telling && !array.binding->value.is(Value::Kind::parameter) && name.words.size() < 3;
  const bool constants =
      array.gathered && (array.binding->tabled || (array.rank == 1 && array.entries().size() < 3));
  if (array.rank == 0 || array.binding->inherited || constants) return false;
  return any_term(array.rows, [&](const Term& term) {
    if (!term.is_known()) return telling;
    if (name.is(Name::Letter::c) && &term == &array.rows.back().back() && term.value() == 1)
      return false;  // the end of the step
    return term.value() != 0 && (telling || term.value() != std::round(term.value())) &&
           !uses.has(term.source->scalar);
  });
}

}  // namespace

void name_unchecked(const Program& program, std::vector<Scheme>& schemes) {
  std::unordered_map<int, Uses> scopes;
  for (Scheme& scheme : schemes) {
    for (const Method& method : scheme.parts) {
      if (method.failure.empty()) scopes[method.group->scope].add(scheme, method);
    }
  }
  for (const Group& group : program.groups) {
    const auto scope = scopes.find(group.scope);
    if (scope == scopes.end() || !scope->second.may_have_more(group)) continue;
    for (const Array& array : arrays_of(group, program.language)) {
      std::vector<std::string>& warnings = scope->second.nearest(array.line).warnings;
      if (warnings.size() == most_warnings || !is_unchecked(array, scope->second)) continue;
      const std::string warning =
          fmt::format("line {}: {} is not checked, as {}", array.line,
                      array.name.empty() ? "an array" : quote(array.name),
                      array.is_unknown() ? "it is not a literal" : "it has no role that fits");
      if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
        warnings.push_back(warning);
    }
  }
}

}  // namespace imexlab::detail::source
