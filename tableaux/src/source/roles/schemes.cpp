// From the methods of each group to the schemes of a file: each once, in pairs, and with a name.
#include <array>
#include <map>
#include <unordered_map>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// The coefficients as the file stores them: those of its own form (such as a low-storage one) if
/// it has one, and otherwise A.
Rows stored_rows(const Method& method) {
  return method.stored.empty() ? method.A : Rows{method.stored};
}

/// A table that is allocated as zeros needs only b[0] = 1 to be Euler's method.
std::optional<Method> euler_in(const std::vector<Array>& arrays, const Group& group,
                               const Setting& setting) {
  const auto weights = std::ranges::find_if(arrays, [](const Array& array) {
    return (array.name.ends_with("->b") || array.name.ends_with(".b")) && array.rank == 1 &&
           !array.binding->inherited && array.entries().size() == 1;
  });
  if (weights == arrays.end() || group.is_call || !setting.speaks_of_tableaux) return std::nullopt;
  static const Value zero = unset();
  std::vector<Array> with_matrix = arrays;
  with_matrix.push_back({weights->name.substr(0, weights->name.size() - 1) + "A",
                         {Letter::a, weights->hints.words},
                         weights->line,
                         {{{&zero}}},
                         2,
                         weights->binding});
  const std::vector<Surroundings> all = surroundings_in(with_matrix, group, setting);
  std::optional<Method> euler = all.empty() ? std::nullopt : choose_reading(all.back());
  if (euler) euler->inferences.emplace_back("the matrix is never set, and so is zero");
  return euler;
}

std::vector<Method> methods_in(std::vector<Array> arrays, const Group& group,
                               const Setting& setting) {
  std::vector<Method> methods;
  const std::vector<Surroundings> all = surroundings_in(arrays, group, setting);
  const bool has_own = std::ranges::any_of(all, [](const Surroundings& around) {
    return around.named && !around.matrix.binding->inherited;
  });
  for (const Surroundings& around : all) {
    // An inherited matrix counts as a new method only if this group has weights for it and no named
    // matrix of its own.
    const bool inherited = around.matrix.binding->inherited;
    if (inherited && (has_own || around.find(Hint::weights) == nullptr)) continue;
    std::optional<Method> method = choose_reading(around);
    if (method && (!inherited || (method->failure.empty() && method->assumptions.empty())))
      methods.push_back(std::move(*method));
  }
  if (auto euler = all.empty() ? euler_in(arrays, group, setting) : std::nullopt)
    methods.push_back(std::move(*euler));
  // A pair has two matrices to one set of weights. A method with more is of another kind.
  std::map<const Value*, int> users;
  for (const Method& method : methods)
    users[method.b.empty() ? nullptr : method.b[0].source] += method.b.empty() ? 0 : 1;
  for (Method& method : methods) {
    if (!method.b.empty() && method.b[0].source != nullptr && users[method.b[0].source] > 2 &&
        !method.hints.is(Letter::a))
      method.failure =
          "three or more matrices share one set of weights, as those of no Runge–Kutta method do";
  }
  return methods;
}

/// An array that a better reading takes as its weights, its dense output or its constants is no
/// method of its own. Nor is one that leaves a doubt in one scope or call, and is read in another.
void drop_parts_of_others(std::vector<Method>& methods) {
  std::vector<Method*> ranking;
  for (Method& method : methods) ranking.push_back(&method);
  std::ranges::stable_sort(ranking, std::greater(), [](const Method* method) {
    return std::tuple(method->failure.empty() || method->score > 100, !method->gathered,
                      !method->group->expanded, method->score);
  });
  UsedNumbers used;
  std::set<const Binding*> taken;
  std::set<std::pair<int, std::string>> read;
  for (Method* method : ranking) {
    const Rows rows = method->A.empty() ? Rows{method->b} : stored_rows(*method);
    const bool is_taken = any_term(rows, [&](const Term& term) {
      return term.binding != nullptr && term.binding->name == method->name &&
             taken.contains(term.binding);
    });
    const bool yields = !method->failure.empty() || (method->gathered && method->open);
    if (method->failure.empty()) read.emplace(method->line, method->name);
    const bool is_settled = !method->failure.empty() && method->score < 100 &&
                            read.contains({method->line, method->name}) &&
                            !std::ranges::all_of(rows, is_known);
    if (is_taken || is_settled || (yields && used.share(rows) > (method->score > 100 ? 1 : 0.9)))
      method->group = nullptr;
    if (method->group == nullptr) continue;
    used.add(*method);
    for_each_term(*method, [&](const Term& term) {
      if (term.binding != nullptr && term.binding->name != method->name && method->failure.empty())
        taken.insert(term.binding);
    });
  }
  std::erase_if(methods, [](const Method& method) { return method.group == nullptr; });
}

/// A key that all readings of one matrix share: the line of its first nonzero entry, and a hash of
/// its entries.
std::pair<int, double> matrix_key(const Method& method) {
  int line = 0;
  Rows rows = stored_rows(method);
  const double hash = hash_of(rows);
  rows.push_back(method.b);
  (void)any_term(rows, [&](const Term& term) {
    return (line = term.value() != 0 ? term.source->line : 0) > 0;
  });
  return {line > 0 ? line : method.line, hash};
}

int detail_of(const Method& method) {
  return (method.score > 100 ? 1000 : 0) + (method.group->has_signature ? 100 : 0) +
         (method.failure.empty() ? 50 : 0) + (method.implied ? 0 : 20) + (method.gathered ? 0 : 1) +
         2 * ((method.c.empty() ? 0 : 1) + (method.embedding.empty() ? 0 : 1) +
              (method.dense.empty() ? 0 : 1));
}

/// Whether one is only a poorer reading of the same arrays as the other.
bool repeats(const Method& x, const Method& y) {
  if (!x.failure.empty() || !y.failure.empty()) return true;
  if (x.partner != y.partner && x.partner != 0 && y.partner != 0 &&
      x.group->scope != y.group->scope)
    return false;
  if (x.implied || y.implied)
    return x.group != y.group || x.name == y.name || x.gathered || y.gathered;
  if (x.group->has_signature != y.group->has_signature) return true;

  const auto agree = [](const Terms& p, const Terms& q) {
    return p.empty() || q.empty() || same_values(p, q);
  };
  return (same_values(x.b, y.b) && (x.group->scope == y.group->scope ||
                                    (agree(x.embedding, y.embedding) && agree(x.c, y.c)))) ||
         (x.group->scope == y.group->scope && x.group != y.group && !x.embedding.empty() &&
          same_values(x.embedding, y.b) && same_values(x.b, y.embedding));
}

/// Keeps each method once. The same arrays can be found several times: in their scope, in each call
/// that takes them, and as part of a whole table.
std::vector<Scheme> without_repetitions(std::vector<Method> methods) {
  std::vector<Scheme> kept;
  kept.reserve(methods.size());
  std::multimap<std::pair<int, double>, std::size_t> by_key;
  for (Method& method : methods) {
    const auto key = matrix_key(method);
    const std::pair in_scope{-method.group->scope, key.second};
    Scheme* same = nullptr;
    for (const auto& wanted : {key, in_scope}) {
      auto [next, end] = by_key.equal_range(wanted);
      for (int tried = 0; next != end && same == nullptr && tried < 16; ++next, ++tried) {
        const Method& other = kept[next->second].parts[0];
        const bool comparable =
            wanted == key || method.gathered != other.gathered || !method.stored.empty();
        if (comparable && repeats(method, other)) same = &kept[next->second];
      }
    }
    const Group& group = *method.group;
    if (same == nullptr) {
      by_key.emplace(key, kept.size());
      by_key.emplace(in_scope, kept.size());
      kept.push_back({{}, "", group.aliases, {}, group.title, group.name, group.scope_name});
      kept.back().parts.push_back(std::move(method));
      continue;
    }
    Method& other = same->parts[0];
    if (same->title.empty()) same->title = group.title;
    if (same->variable.empty()) same->variable = group.name;
    if (same->aliases.size() < 8)
      same->aliases.insert(same->aliases.end(), group.aliases.begin(), group.aliases.end());
    if (method.group->expanded && !other.group->expanded) method.line = other.line;
    if (detail_of(method) > detail_of(other)) std::swap(method, other);
    if (!other.order) other.order = method.order;
    if (!other.embedded_order) other.embedded_order = method.embedded_order;
  }
  return kept;
}

/// What the name of the matrix has besides its letter, such as "RK6Solver" in RK6Solver::a.
std::string own_name(const Method& method) {
  if (scheme_words(method.hints.words).empty()) return "";
  std::string name = replace_all(method.name, "…", "");
  if (name.ends_with("\"]"))
    return name.substr(name.find('"') + 1, name.size() - name.find('"') - 3);
  const std::size_t member = name.find_last_of(".>:%$");
  if (member != std::string::npos &&
      parse_name(name.substr(member + 1)).words.size() < method.hints.words.size()) {
    name.resize(name.find_last_not_of(".->:%$", member) + 1);
    if (name.ends_with("\"]"))
      return name.substr(name.find('"') + 1, name.size() - name.find('"') - 3) + " (" +
             method.name.substr(member + 1) + ")";
    return is_one_of(name, "params this self tab obj") ? "" : name;
  }
  if (method.hints.is(Letter::a) && name.size() > 2 && lower(name).starts_with("a_"))
    return name.substr(2);
  if (const std::size_t at = name.find_last_of("aA");
      method.hints.is(Letter::a) && at > 0 && at < name.size() &&
      (at + 1 == name.size() || name[at + 1] == '_'))
    name.resize(name.find_last_not_of('_', at - 1) + 1);
  return name;
}

/// A stable sort that is skipped if the items are in order, as they nearly always are; they are
/// costly to move.
template <class Item, class Key>
void sort_by(std::vector<Item>& items, Key key) {
  if (!std::ranges::is_sorted(items, {}, key)) std::ranges::stable_sort(items, {}, key);
}

/// A scheme is called by the first of its names that no other has.
void choose_names(std::vector<Scheme>& schemes) {
  const auto names_of = [](const Scheme& scheme) {
    const std::string own = own_name(scheme.parts[0]);
    return std::array{scheme.title, own.size() > 2 ? own : "", scheme.scope, scheme.variable, own};
  };
  std::array<std::unordered_map<std::string, int>, 5> uses;
  for (const Scheme& scheme : schemes) {
    const auto names = names_of(scheme);
    for (std::size_t k = 0; k < names.size(); ++k) ++uses.at(k)[names.at(k)];
  }
  for (Scheme& scheme : schemes) {
    const auto names = names_of(scheme);
    scheme.name = scheme.title;
    for (const bool unique : {true, false}) {
      for (std::size_t k = 0; k < names.size() && scheme.name.empty(); ++k) {
        if (!unique || uses.at(k)[names.at(k)] == 1) scheme.name = names.at(k);
      }
    }
    scheme.aliases.insert(scheme.aliases.end(), names.begin(), names.end());
    for (const Method& method : scheme.parts) scheme.aliases.push_back(method.name);
  }
}

/// The methods of other classes, each once, in its most complete reading. Runge–Kutta readings of
/// the same arrays are removed from `methods`.
std::vector<Scheme> schemes_of_other_classes(std::vector<Method> others,
                                             std::vector<Method>& methods) {
  std::ranges::stable_sort(others, std::greater(), [](const Method& method) {
    return std::tuple(method.failure.empty(), method.blocks.size(), method.order.has_value(),
                      !method.group->expanded, !method.group->title.empty());
  });
  std::vector<Scheme> schemes;
  std::set<std::pair<int, double>> seen;
  UsedNumbers used;
  UsedNumbers as_runge_kutta;
  for (const Method& method : methods) {
    if (!others.empty() && method.failure.empty() && quadrature_order(method.b, method.A) > 1)
      as_runge_kutta.add(method);
  }
  for (Method& method : others) {
    // Vectors that mostly belong to a Runge–Kutta method may be its low-storage form, so skip them.
    if (!method.form->blocks[0].is_matrix() && as_runge_kutta.share(method.A) > 0.5) continue;
    Rows required;
    for (const auto& [name, rows] : method.blocks) {
      if (method.form->find(name)->kind != Entry::Kind::b_embedded &&
          method.form->find(name)->kind != Entry::Kind::c)
        required.insert(required.end(), rows.begin(), rows.end());
    }
    // A Rosenbrock method may be there in both of its forms, one computed from the other.
    const bool is_new =
        seen.insert(matrix_key({.line = method.line, .A = required})).second &&
        ((method.failure.empty() && !method.group->expanded) || used.share(method.A) < 0.5);
    used.add(method);
    if (!is_new) continue;
    const Group& group = *method.group;
    schemes.push_back(
        {{std::move(method)}, "", group.aliases, {}, group.title, group.name, group.scope_name});
  }
  std::erase_if(methods, [&](const Method& method) {
    return !schemes.empty() &&
           used.share(method.A.empty() ? Rows{method.b} : stored_rows(method)) > 0.9;
  });
  return schemes;
}

}  // namespace

std::vector<Scheme> schemes_in_arrays(const Setting& setting) {
  std::vector<Method> methods;
  methods.reserve(setting.program.groups.size());
  std::vector<Method> others;
  for (const Group& group : setting.program.groups) {
    if (group.withdrawn) continue;
    std::vector<Array> arrays = arrays_of(group, setting.program.language);
    std::ranges::move(other_classes_in(arrays, group, setting), std::back_inserter(others));
    std::ranges::move(methods_in(std::move(arrays), group, setting), std::back_inserter(methods));
  }
  std::vector<Scheme> of_others = schemes_of_other_classes(std::move(others), methods);
  drop_parts_of_others(methods);
  // A function that is read on its own has its schemes at their own lines, not at those of its
  // calls.
  sort_by(methods,
          [](const Method& method) { return std::pair(method.group->expanded, method.line); });
  std::vector<Scheme> schemes = without_repetitions(std::move(methods));
  sort_by(schemes, [](const Scheme& scheme) { return scheme.parts[0].line; });
  for (Scheme& scheme : schemes)
    scheme.name = !scheme.title.empty()
                      ? scheme.title
                      : (!scheme.variable.empty() ? scheme.variable : scheme.scope);
  schemes = in_pairs(std::move(schemes));

  sort_by(of_others, [](const Scheme& scheme) { return scheme.parts[0].line; });
  choose_names(schemes);
  choose_names(of_others);
  std::ranges::move(of_others, std::back_inserter(schemes));
  return schemes;
}

}  // namespace imexlab::detail::source
