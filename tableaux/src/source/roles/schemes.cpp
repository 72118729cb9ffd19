#include "source/roles/schemes.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <unordered_map>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

/// Methods of other kinds have arrays called A and b too, which obey other conditions.
std::string other_kind(const Method& method, const Setting& setting) {
  const Group& group = *method.group;
  const std::string names = join({group.context, group.title, group.name, method.name}, " ");
  const std::string text = lower(names);
  const Name context{.words = words_of(names)};
  if (contains(text, "rosenbrock") || context.has("rodas ros rosw rosenbrock"))
    return "a Rosenbrock";
  if (contains(text, "rkn") || contains(text, "nystr"))
    return method.b.size() == 6 && near(sum(method.b), 1) ? "" : "a Runge–Kutta–Nyström";
  if (context.has("glm glmgee dimsim")) return "a general linear";
  if (context.has("mri mrigark mis multirate") || contains(text, "mrigark")) return "a multirate";
  if (context.has("multistep") || contains(text, "_steps_")) return "a multistep";
  if (context.has("sri sra sriw sosri sosra sde") ||
      (context.has("srk") && setting.speaks_of_noise))
    return "a stochastic";
  return "";
}

bool same_values(const Terms& x, const Terms& y) {
  return std::equal(x.begin(), x.end(), y.begin(), y.end(), [](const Term& p, const Term& q) {
    return p.value() == q.value() || (!p.is_known() && !q.is_known());
  });
}

/// The first entry of the matrix, or else of the weights, that is written and is not zero.
const Term* first_entry(const Method& method) {
  const Term* first = nullptr;
  for_each_term(method, [&](const Term& term) {
    if (first == nullptr && term.value() != 0) first = &term;
  });
  return first;
}

/// Two readings of one matrix have the same: the line of its first entry, and its entries.
std::pair<int, double> matrix_key(const Method& method) {
  const Term* first = first_entry(method);
  double hash = 0;
  for (const Terms& row : method.A) {
    for (const Term& term : row)
      hash = term.value() == 0 || !term.is_known() ? hash : 1.01 * hash + term.value();
  }
  return {first != nullptr ? first->source->line : method.line, hash};
}

int detail_of(const Method& method) {
  return (method.of_other_kind ? 1000 : 0) + (method.group->has_signature ? 100 : 0) +
         (method.failure.empty() ? 50 : 0) + (method.implied ? 0 : 20) + (method.gathered ? 0 : 1) +
         2 * ((method.c.empty() ? 0 : 1) + (method.embedding.empty() ? 0 : 1) +
              (method.dense.empty() ? 0 : 1));
}

/// Whether one is only a poorer reading of the same arrays as the other.
bool repeats(const Method& x, const Method& y) {
  if (!x.failure.empty() || !y.failure.empty() || x.implied || y.implied)
    return x.group != y.group || x.name == y.name || x.gathered || y.gathered ||
           !x.failure.empty() || !y.failure.empty();
  if (x.group->has_signature != y.group->has_signature) return true;
  if (x.group == y.group && x.name != y.name && !x.gathered && !y.gathered && x.order == y.order &&
      x.c.size() == y.c.size() && x.line != y.line && x.hints.letter == y.hints.letter)
    return false;
  const auto agree = [](const Terms& p, const Terms& q) {
    return p.empty() || q.empty() || same_values(p, q);
  };
  const std::size_t s = std::min(x.stages(), y.stages());
  const bool same_weights =
      same_values({x.b.begin(), x.b.begin() + s}, {y.b.begin(), y.b.begin() + s});
  return same_weights &&
         (x.group->scope == y.group->scope || (agree(x.embedding, y.embedding) && agree(x.c, y.c)));
}

/// Arrays that leave a doubt in one scope or call may be a part of a method in another.
void drop_settled_doubts(std::vector<Method>& methods) {
  if (std::ranges::none_of(methods, &Method::doubted)) return;
  std::set<std::pair<int, double>> used;
  std::set<std::pair<int, std::string>> matrices;
  for (const Method& method : methods) {
    if (method.doubted) continue;
    matrices.emplace(method.line, method.name);
    for_each_term(method, [&](const Term& term) {
      if (term.is_written() && term.is_known()) used.emplace(term.source->line, term.value());
    });
  }
  const auto is_unused = [&](const Term& term) {
    return term.value() != 0 && !used.contains({term.source->line, term.value()});
  };
  std::erase_if(methods, [&](const Method& method) {
    return method.doubted &&
           (matrices.contains({method.line, method.name}) || !any_term(method.A, is_unused));
  });
}

/// The same arrays are seen in their scope, in each call that takes them, and in a whole table.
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
        const bool comparable = wanted == key || method.gathered != other.gathered ||
                                method.form != Method::Form::butcher;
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
    if (detail_of(method) > detail_of(other)) std::swap(method, other);
    if (!other.order) other.order = method.order;
    if (!other.embedded_order) other.embedded_order = method.embedded_order;
  }
  return kept;
}

std::optional<bool> called_explicit(const Method& method) {
  const bool says_explicit = method.hints.has(explicit_words);
  return says_explicit == method.hints.has(implicit_words) ? std::nullopt
                                                           : std::optional(says_explicit);
}

bool says_additive(const std::string& name) {
  return contains(lower(name), "imex") || Name{.words = words_of(name)}.has("ark ars ascher");
}

/// How surely two methods are the parts of a pair; 0 if they are not. They are `alone` if the file
/// has no third.
int kinship(const Scheme& first, const Scheme& second, bool alone) {
  const Method& x = first.parts[0];
  const Method& y = second.parts[0];
  if (!x.failure.empty() || !y.failure.empty() || x.form != Method::Form::butcher ||
      y.form != Method::Form::butcher)
    return 0;
  if (std::max(x.stages(), y.stages()) > std::min(x.stages(), y.stages()) + 1) return 0;
  if (x.is_explicit() == y.is_explicit() && !called_explicit(x)) return 0;
  const bool by_label = called_explicit(x) && called_explicit(y) == !*called_explicit(x);
  if (x.is_explicit() == y.is_explicit() && !(by_label && x.is_explicit())) return 0;
  const bool x_explicit =
      x.is_explicit() == y.is_explicit() ? *called_explicit(x) : x.is_explicit();
  const auto surplus =
      static_cast<int>(x_explicit ? x.stages() - y.stages() : y.stages() - x.stages());
  if (surplus != 0 && surplus != 1 && (!x.open || !y.open || surplus != -1)) return 0;
  const Words x_words = scheme_words(x.hints.words);
  const Words y_words = scheme_words(y.hints.words);
  bool same_nodes = surplus == 0;
  for (std::size_t i = 0; same_nodes && i < x.stages(); ++i)
    same_nodes = near(sum(x.A[i]), sum(y.A[i]));
  if (x.group == y.group ||
      (x.group->scope == y.group->scope &&
       (first.name == second.name ||
        (first.title.empty() && second.title.empty() && says_additive(first.scope))))) {
    if (x_words == y_words) return 3;
    const auto numbers = [](const Words& words) {
      return std::all_of(words.begin(), words.end(),
                         [](const std::string& word) { return word.size() == 1; });
    };
    const bool complete = !x.needs_partner && !y.needs_partner;
    return by_label || same_nodes || (complete && (numbers(x_words) || numbers(y_words))) ? 1 : 0;
  }
  // In scopes of their own, the two need the same name but for words such as "explicit". As the
  // explicit and the implicit midpoint rule have that too, the name or the nodes must say more.
  const Name x_name{.words = words_of(first.name)};
  const Name y_name{.words = words_of(second.name)};
  const Name common{.words = scheme_words(x_name.words)};
  const bool marked = by_label || first.name == second.name || x_name.has(explicit_words) ||
                      y_name.has(explicit_words) || (same_nodes && y_name.has("implicit"));
  const bool additive = says_additive(first.name) || (alone && first.name == second.name) ||
                        (common.words.empty() && first.name != second.name);
  // Its last row is no guess at the weights if the other part has different ones.
  if ((x.implied || y.implied) && !same_values(x.b, y.b) && x.implied != y.implied) return 0;
  return marked && x_words == y_words && common.words == scheme_words(y_name.words) &&
                 (by_label || additive || (same_nodes && x.stages() > 2))
             ? 2
             : 0;
}

std::vector<Scheme> in_pairs(std::vector<Scheme> singles) {
  for (const int wanted : {3, 2, 1}) {
    for (std::size_t k = 0; k < singles.size(); ++k) {
      for (std::size_t n = k + 1; n < std::min(singles.size(), k + (wanted == 3 ? 9 : 2)); ++n) {
        Scheme& first = singles[k];
        Scheme& second = singles[n];
        if (first.parts.size() != 1 || second.parts.size() != 1 ||
            kinship(first, second, singles.size() == 2) != wanted)
          continue;
        first.parts.push_back(std::move(second.parts[0]));
        second.parts.clear();
        first.aliases.insert(first.aliases.end(), {first.name, second.name});
        for (const auto name : {&Scheme::title, &Scheme::variable, &Scheme::scope}) {
          if (first.*name != second.*name && !(second.*name).empty())
            first.*name += ((first.*name).empty() ? "" : ", ") + second.*name;
        }
      }
    }
    std::erase_if(singles, [](const Scheme& scheme) { return scheme.parts.empty(); });
  }
  for (Scheme& scheme : singles) {
    Method& method = scheme.parts[0];
    if (scheme.parts.size() == 1 && method.needs_partner && method.failure.empty())
      method.failure =
          fmt::format("no weights go with {}; name them like the matrix, as in A_ex and b_ex",
                      quote(method.name));
  }
  std::erase_if(singles, [](const Scheme& scheme) {
    return scheme.parts.size() == 1 && scheme.parts[0].needs_partner &&
           !scheme.parts[0].hints.is(Name::Letter::a);
  });
  return singles;
}

/// What the name of the matrix has besides its letter, such as "RK6Solver" in RK6Solver::a.
std::string own_name(const Method& method) {
  if (scheme_words(method.hints.words).empty()) return "";
  std::string name = replace_all(method.name, "…", "");
  const std::size_t member = name.find_last_of(".>:%$");
  if (member != std::string::npos &&
      parse_name(name.substr(member + 1)).words.size() < method.hints.words.size()) {
    name.resize(name.find_last_not_of(".->:%$", member) + 1);
    if (name.ends_with("\"]"))
      return name.substr(name.find('"') + 1, name.size() - name.find('"') - 3) + " (" +
             method.name.substr(member + 1) + ")";
    return is_one_of(name, "params this self tab obj") ? "" : name;
  }
  if (method.hints.is(Name::Letter::a) && name.size() > 2 && lower(name).starts_with("a_"))
    return name.substr(2);
  if (const std::size_t at = name.find_last_of("aA");
      method.hints.is(Name::Letter::a) && at > 0 && at < name.size() &&
      (at + 1 == name.size() || name[at + 1] == '_'))
    name.resize(name.find_last_not_of('_', at - 1) + 1);
  return name;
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

}  // namespace

std::vector<Scheme> find_program_schemes(const Program& program, const Setting& setting) {
  std::vector<Method> methods;
  for (const Group& group : program.groups) {
    if (group.unfinished) continue;
    for (Method& method : find_methods(group, arrays_of(group, setting.language), setting)) {
      if (const std::string kind = other_kind(method, setting); !kind.empty()) {
        if (method.doubted) continue;
        method.failure =
            fmt::format("its name says that it is {} method, whose order conditions differ", kind);
        method.of_other_kind = true;
      }
      methods.push_back(std::move(method));
    }
  }
  drop_settled_doubts(methods);
  const auto by_line = [](const Method& x, const Method& y) { return x.line < y.line; };
  if (!std::is_sorted(methods.begin(), methods.end(), by_line))
    std::stable_sort(methods.begin(), methods.end(), by_line);
  std::vector<Scheme> schemes = without_repetitions(std::move(methods));
  for (Scheme& scheme : schemes)
    scheme.name = !scheme.title.empty()
                      ? scheme.title
                      : (!scheme.variable.empty() ? scheme.variable : scheme.scope);
  schemes = in_pairs(std::move(schemes));
  choose_names(schemes);
  name_unchecked(program, schemes);
  return schemes;
}

}  // namespace imexlab::detail::source
