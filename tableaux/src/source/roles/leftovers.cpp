// Reports arrays that no scheme uses, since each may be an unread part of a scheme or a scheme of
// its own.
#include <map>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

constexpr std::size_t most_warnings = 10;

/// Whether the matrix has the shape of a tableau. Away from any scheme, only a full triangle below
/// the diagonal is enough.
bool resembles_a_tableau(const Array& array, bool beside_a_scheme, const Setting& setting) {
  const Rows& rows = array.rows;
  const bool named = is_named_matrix(array);
  if (array.rank > 2)
    return named && (beside_a_scheme || setting.speaks_of_tableaux) && any_term(rows, is_fraction);
  if (array.rank < 2 || rows.size() < 2 || array.hints.has(dense_words) ||
      array.hints.has("pred predictor guess") || array.hints.is(Letter::p) ||
      !any_term(rows, is_fraction))
    return false;
  const bool triangle = is_triangular(rows, 1) && width_of(rows) + 1 >= rows.size();
  if (beside_a_scheme)
    return (triangle && (!array.gathered || named)) ||
           (named && !array.gathered && width_of(rows) == rows.size());
  if (setting.speaks_of_tableaux && named && !array.gathered && rows.size() > 2 &&
      (triangle || array.hints.is(Letter::a)) && std::ranges::all_of(rows, is_known))
    return true;
  return triangle && is_triangular(rows, 0) && rows.size() > 2 &&
         std::none_of(rows.begin() + 1, rows.end(), is_zero) &&
         (setting.speaks_of_tableaux || (!setting.searched && !array.gathered));
}

/// An array of whole numbers holds sizes or indices, and one that is computed is the program's work
/// space, unless its name is that of weights or nodes.
bool is_unchecked(const Array& array, const UsedNumbers& used) {
  const Name& name = array.hints;
  const bool telling =
      array.rank < 2 && (name.is(Letter::b) || name.is(Letter::c) || name.has(error_words));
  if (array.is_unknown())
    return telling && !array.binding->value.is(Value::Kind::parameter) && name.words.size() < 3 &&
           array.binding->value.node != nullptr && array.binding->value.node->is(Syntax::call);
  if (array.rank == 0 || (array.gathered && array.rank == 1 && array.entries().size() < 3))
    return false;
  return any_term(array.rows, [&](const Term& term) {
    if (!term.is_known())
      return telling && has_content(array.binding->value) && any_term(array.rows, is_fraction);
    const bool ends_the_step =
        name.is(Letter::c) && &term == &array.rows.back().back() && term.value() == 1;
    return term.value() != 0 && (telling || is_fraction(term)) && !ends_the_step && !used.has(term);
  });
}

/// The first of several vectors of coefficients under the usual letters, if no scheme has them.
const Array* unused_coefficients(const std::vector<Array>& arrays, const UsedNumbers& used) {
  std::vector<const Array*> found;
  for (const Array& array : arrays) {
    const Letter letter = array.hints.letter;
    const bool usual = letter == Letter::a || letter == Letter::b || letter == Letter::alpha ||
                       letter == Letter::beta || letter == Letter::gamma;
    std::ptrdiff_t fractions = 0;
    for (const Terms& row : array.rows) fractions += std::ranges::count_if(row, is_fraction);
    if (!usual || fractions < 2 || array.binding->inherited || array.hints.has(dense_words))
      continue;
    if (used.share(array.rows) > 0.5) return nullptr;
    found.push_back(&array);
  }
  return found.size() > 1 ? found[0] : nullptr;
}

/// Whether a matrix of this name, which was not read, is the other part of the method's pair.
bool is_counterpart(const Name& name, const Rows& rows, const Method& method) {
  const auto side = [](const Name& hints) {
    return (hints.has(explicit_words) ? 1 : 0) - (hints.has(implicit_words) ? 1 : 0);
  };
  if (rows.size() > 1 && says_additive(method.group->scope_name)) return true;
  if (scheme_words(name.words) != scheme_words(method.hints.words) ||
      (!name.is(Letter::a) && !name.is(Letter::matrix) && name.letter != method.hints.letter))
    return false;
  const bool opposite = rows.size() > 1 && std::abs(std::ssize(rows) - std::ssize(method.A)) <= 1 &&
                        is_triangular(rows, 1) && is_triangular(method.A, 1) &&
                        is_triangular(rows, 0) != method.is_explicit();
  const bool twins = rows.size() > 1 && std::abs(std::ssize(rows) - std::ssize(method.A)) <= 1 &&
                     name.letter == method.hints.letter && name.words != method.hints.words;
  return opposite || twins ||
         (side(name) != side(method.hints) && name.letter == method.hints.letter) ||
         (method.group->has_signature && name.words != method.hints.words);
}

void refuse_half(Method& method, const std::string& other, int line) {
  method.failure =
      fmt::format("{} is only one part of a pair, and the other, {} at line {}, was not read",
                  quote(method.name), quote(other), line);
}

}  // namespace

void account_for_leftovers(std::vector<Scheme>& schemes, const Setting& setting) {
  UsedNumbers used;
  std::map<int, std::map<int, std::size_t>> by_scope;  // and then by line
  for (std::size_t k = 0; k < schemes.size(); ++k) {
    for (const Method& method : schemes[k].parts) {
      used.add(method);
      if (method.failure.empty()) by_scope[method.group->scope].emplace(method.line, k);
    }
  }
  // An unread array may be the other half of an IMEX pair, so it is compared with the methods
  // nearest to its line in the same scope.
  const auto refuse_halves = [&](const Group& group, const std::string& name, const Name& hints,
                                 const Rows& rows, int line) {
    const auto scope = by_scope.find(group.scope);
    if (scope == by_scope.end()) return;
    auto next = scope->second.lower_bound(line);
    for (int k = 0; k < 2 && next != scope->second.begin(); ++k) --next;
    for (int k = 0; k < 4 && next != scope->second.end(); ++k, ++next) {
      std::vector<Method>& parts = schemes[next->second].parts;
      if (parts.size() == 1 && parts[0].failure.empty() && parts[0].form == nullptr &&
          parts[0].name != name && is_counterpart(hints, rows, parts[0]))
        refuse_half(parts[0], name, line);
    }
  };
  for (std::size_t k = 0, count = schemes.size(); k < count; ++k) {
    const Method& method = schemes[k].parts[0];
    if (!method.failure.empty() && !method.is_step)
      refuse_halves(*method.group, method.name, method.hints, method.A, method.line);
  }
  std::vector<Scheme> unread;
  for (const Group& group : setting.program.groups) {
    const auto scope = by_scope.find(group.scope);
    const bool beside_a_scheme = scope != by_scope.end();
    const auto is_matrix = [](const Binding& binding) { return rank(binding.value) > 1; };
    if (group.withdrawn || (!beside_a_scheme && !setting.speaks_of_tableaux &&
                            std::ranges::none_of(group.bindings, is_matrix)))
      continue;
    const std::vector<Array> arrays = arrays_of(group, setting.program.language);
    const std::size_t listed = unread.size();
    for (const Array& array : arrays) {
      if (array.binding->inherited) continue;
      if (array.is_unknown() && is_named_matrix(array))
        refuse_halves(group, array.name, array.hints, {}, array.line);
      if (resembles_a_tableau(array, beside_a_scheme, setting) && used.share(array.rows) < 0.5) {
        Method method{.name = array.name,
                      .hints = array.hints,
                      .line = array.line,
                      .group = &group,
                      .A = array.rows};
        method.failure =
            array.title() +
            (beside_a_scheme ? " has the shape of a tableau, but is no part of the scheme beside it"
                             : " has the shape of an explicit method or another tableau, but no "
                               "vector beside it sums to 1 as weights do");
        used.add(method);
        refuse_halves(group, array.name, array.hints, array.rows, array.line);
        unread.push_back({.parts = {std::move(method)},
                          .name = group.title.empty() ? group.scope_name : group.title});
      } else if (beside_a_scheme && !group.is_call && is_unchecked(array, used)) {
        const auto after = scope->second.upper_bound(array.line);
        std::vector<std::string>& warnings =
            schemes[(after == scope->second.begin() ? after : std::prev(after))->second].warnings;
        const std::string warning =
            fmt::format("line {}: {} is not checked, as {}", array.line, array.title(),
                        array.is_unknown() ? "it is not a literal" : "it has no role that fits");
        if (warnings.size() < most_warnings && std::ranges::count(warnings, warning) == 0)
          warnings.push_back(warning);
      }
    }
    const bool may_be_a_method = setting.speaks_of_tableaux && !beside_a_scheme && !group.is_call &&
                                 unread.size() == listed &&
                                 !Name{.words = words_of(group.scope_name)}.has(dense_words);
    if (const Array* first = may_be_a_method ? unused_coefficients(arrays, used) : nullptr) {
      Method method{
          .line = first->line,
          .group = &group,
          .A = first->rows,
          .failure = first->title() +
                     " and the arrays beside it may be a method, but fit no form that is known"};
      used.add(method);
      unread.push_back({.parts = {std::move(method)}, .name = group.scope_name});
    }
  }
  std::ranges::move(unread, std::back_inserter(schemes));
}

}  // namespace imexlab::detail::source
