#include "source/roles/arrays.hpp"

#include <algorithm>
#include <map>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

/// A variable whose name has a number, or two as in a_10_3.
struct Member {
  const Binding* binding;
  std::string digits;
  std::string second{};

  [[nodiscard]] int number() const { return std::stoi(digits); }
};

using Family = std::vector<Member>;

/// The name without its last number, and that number.
std::optional<std::pair<std::string, Member>> numbered(const Binding& binding) {
  const std::string& typed = binding.role_name.empty() ? binding.name : binding.role_name;
  const std::string name =
      contains(typed, "\xE2\x82") ? plain_symbols(typed) : typed;  // subscripts
  const std::size_t end = name.find_last_of("0123456789") + 1;
  const std::size_t start = name.find_last_not_of("0123456789", end - 1) + 1;
  if (end == 0 || start == 0 || end - start > 4 ||
      name.find_first_of(".>:%$]", end) != std::string::npos)
    return std::nullopt;
  Member member{&binding, name.substr(start, end - start)};
  std::size_t stem_end = start;
  if (start > 2 && name[start - 1] == '_' && is_digit(name[start - 2])) {
    stem_end = name.find_last_not_of("0123456789", start - 2) + 1;
    if (start - stem_end > 4 || stem_end == 0) return std::nullopt;
    member.second = std::exchange(member.digits, name.substr(stem_end, start - 1 - stem_end));
  }
  const std::string suffix = name.substr(end);
  return std::pair{
      name.substr(0, stem_end) + (suffix.empty() || suffix[0] == '_' ? "" : "_") + suffix, member};
}

Terms terms_of(const Value& vector, const Binding& binding, const Language& language,
               const Term* row) {
  const Value& plain =
      rank(vector) == 2 && vector.items().size() == 1 ? vector.items()[0] : vector;  // {{1, 2}}
  const int first = plain.list->first_index.value_or(language.first_index);
  Terms terms;
  for (const Value& item : plain.items()) {
    const int k = static_cast<int>(terms.size());
    terms.push_back(row != nullptr ? Term{&item, &binding, row->row, first + k, row->place, k + 1}
                                   : Term{&item, &binding, first + k, -1, k + 1});
  }
  return terms;
}

Array plain_array(const Binding& binding, const Language& language) {
  const bool is_list = binding.value.is_list();
  Array array{binding.name, parse_name(binding.role_name, is_list), binding.line, {}, 0, &binding};
  if (array.hints.is(Name::Letter::none) &&
      (binding.role_name.empty() || array.hints.words.size() != 1 ||
       binding.name != binding.role_name)) {
    const Name own = parse_name(binding.name, is_list);
    if (binding.role_name.empty() || !own.is(Name::Letter::none)) array.hints = own;
  }
  const Value* value = &binding.value;
  if (value->is_number()) array.rows = {{{value, &binding}}};
  if (!value->is_list()) return array;
  if (array.hints.is(Name::Letter::order)) array.hints.letter = Name::Letter::none;
  while (rank(*value) > 2 && value->items().size() == 1) value = value->items().data();
  array.open = value->list->open;
  array.rank = std::min(rank(*value), 2);
  if (array.rank == 1) array.rows = {terms_of(*value, binding, language, nullptr)};
  if (array.rank == 1 && array.hints.is(Name::Letter::c) && value->list->first_index == 2)
    array.rows[0].insert(array.rows[0].begin(), Term{});  // Fortran's c(2:s)
  for (std::size_t i = 0; array.rank == 2 && i < value->items().size(); ++i) {
    const Value& row = value->items()[i];
    const int k = static_cast<int>(i);
    const Term place{&row, &binding, value->list->first_index.value_or(language.first_index) + k,
                     -1, k + 1};
    const bool blank = row.is(Value::Kind::nothing) || (row.is_number() && row.line == 0);
    array.rows.push_back(row.is_list() ? terms_of(row, binding, language, &place)
                                       : (blank ? Terms{} : Terms{place}));
  }
  // One row or one column of several entries is a vector.
  const auto single = [](const Terms& row) { return row.size() == 1; };
  if (array.rank == 2 && array.rows.size() > 1 &&
      std::all_of(array.rows.begin(), array.rows.end(), single) &&
      !array.hints.is(Name::Letter::a) && !array.open &&
      (!array.hints.is(Name::Letter::matrix) || array.rows.size() != 2)) {
    for (std::size_t i = 1; i < array.rows.size(); ++i) array.rows[0].push_back(array.rows[i][0]);
    array.rows.resize(1);
  }
  if (array.rows.size() == 1 && (array.entries().size() > 1 || array.hints.is(Name::Letter::b) ||
                                 array.hints.is(Name::Letter::c)))
    array.rank = 1;
  return array;
}

Array gathered(const std::string& stem, const Family& family, int rank) {
  const auto by_line = [](const Member& x, const Member& y) {
    return x.binding->line < y.binding->line;
  };
  const Binding& first = *std::min_element(family.begin(), family.end(), by_line)->binding;
  return {stem + "…", parse_name(stem), first.line, {}, rank, &first, true, true};
}

void put(Terms& terms, std::size_t k, const Member& member) {
  if (k > max_stages) return;
  terms.resize(std::max(terms.size(), k + 1));
  terms[k] = {&member.binding->value, member.binding};
}

/// 32 is (3, 2), 103 is (10, 3) and 1211 is (12, 11).
std::pair<int, int> indices_of(const Member& member) {
  if (!member.second.empty()) return {member.number(), std::stoi(member.second)};
  const int scale = member.digits.size() == 4 ? 100 : 10;
  return {member.number() / scale, member.number() % scale};
}

void gather_numbers(const std::string& stem, const Family& family, std::vector<Array>& arrays) {
  const auto any = [&](auto holds) { return std::any_of(family.begin(), family.end(), holds); };
  if (!any([](const Member& m) { return m.binding->value.is_number(); })) return;
  const bool has_units =
      any([](const Member& m) { return m.second.empty() && m.digits.size() == 1; });
  const bool has_teens = any(
      [](const Member& m) { return m.digits.size() == 2 && m.number() > 12 && m.number() < 20; });
  const bool has_rows = any([](const Member& m) {
    return !m.second.empty() || m.digits.size() > 2 || is_one_of(m.digits, "21 31 32");
  });
  const bool all_vector =
      has_units ? !has_rows || (has_teens && !any([](const Member& m) { return m.number() > 40; }))
                : any([](const Member& m) { return m.digits == "01" && m.second.empty(); }) &&
                      !any([](const Member& m) { return m.digits == "00"; });
  Family vector;
  Family matrix;
  for (const Member& member : family)
    (member.second.empty() && (all_vector || member.digits.size() == 1) ? vector : matrix)
        .push_back(member);
  if (!vector.empty()) {
    const bool from_zero =
        std::any_of(vector.begin(), vector.end(), [](const Member& m) { return m.number() == 0; });
    Array& array = arrays.emplace_back(gathered(stem, vector, 1));
    array.rows.resize(1);
    array.from_zero = from_zero;
    for (const Member& member : vector)
      put(array.rows[0], member.number() - (from_zero ? 0 : 1), member);
  }
  const auto tabled = [](const Member& m) { return m.binding->tabled; };
  if (matrix.empty() || std::any_of(matrix.begin(), matrix.end(), tabled)) return;
  const auto has_nought = [](const Member& m) {
    return indices_of(m).first == 0 || indices_of(m).second == 0;
  };
  const int first = std::any_of(matrix.begin(), matrix.end(), has_nought) ? 0 : 1;
  Array& array = arrays.emplace_back(gathered(stem, matrix, 2));
  for (const Member& member : matrix) {
    const auto [i, j] = indices_of(member);
    if (i > max_stages) continue;
    array.rows.resize(std::max<std::size_t>(array.rows.size(), i - first + 1));
    put(array.rows[i - first], j - first, member);
  }
  array.from_zero = first == 0;
  if (array.rows.empty()) arrays.pop_back();
}

/// Vectors with consecutive numbers are rows if each is one longer than the last, or if they are
/// called a and make a square. A lone number such as b21 may be the first row.
bool gather_rows(const std::string& stem, Family rows, Family& numbers, const Language& language,
                 std::vector<Array>& arrays) {
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Member& x, const Member& y) { return x.number() < y.number(); });
  const auto length = [&](std::size_t k) {
    return static_cast<int>(rows[k].binding->value.items().size());
  };
  const bool leading = numbers.size() == 1 && length(0) == 2;
  const int count = static_cast<int>(rows.size());
  if (count < 2) return false;
  Array array = gathered(stem, rows, 2);
  const int growth = length(1) - length(0);
  const bool square =
      growth == 0 && array.hints.is(Name::Letter::a) && std::abs(length(0) - count) <= 1;
  if (!square &&
      (growth != 1 || length(0) > (leading || (count > 2 && rows[0].number() == 3) ? 2 : 1) ||
       (count == 2 && !leading && !array.hints.is(Name::Letter::a))))
    return false;
  if (leading) array.rows = {{{&numbers[0].binding->value, numbers[0].binding}}};
  for (int k = 0; k < count; ++k) {
    if (rows[k].number() != rows[0].number() + k ||
        (k > 0 && std::abs(length(k) - length(k - 1) - growth) > 1))
      return false;
    array.rows.push_back(terms_of(rows[k].binding->value, *rows[k].binding, language, nullptr));
  }
  if (leading) numbers.clear();
  array.lacks_second_row = !square && !leading && length(0) == 2;
  array.open = false;
  arrays.push_back(std::move(array));
  return true;
}

}  // namespace

std::vector<Array> arrays_of(const Group& group, const Language& language) {
  std::vector<Array> arrays;
  std::map<std::string, std::pair<Family, Family>> families;  // of numbers, and of vectors
  for (const Binding& binding : group.bindings) {
    const Value& value = binding.value;
    const auto is_word = [](const Value& item) { return item.is(Value::Kind::text); };
    if (value.is_list()
            ? !value.list->keys.empty() || value.items().empty() || is_word(value.items()[0])
            : !value.is_unknown() && !value.is_number())
      continue;
    const auto member = rank(value) < 2 && !binding.inherited ? numbered(binding) : std::nullopt;
    if (member && (!value.is_list() || member->second.second.empty())) {
      auto& [numbers, vectors] = families[member->first];
      (value.is_list() ? vectors : numbers).push_back(member->second);
      if (!value.is_unknown()) continue;
    }
    Array array = plain_array(binding, language);
    // The key in methods["BE"] = … says nothing of a role.
    if (value.is_unknown() && binding.name.ends_with(']')) continue;
    const bool telling =
        value.is_list() || !array.hints.is(Name::Letter::none) ||
        is_one_of(lower(binding.name.substr(binding.name.find_last_of(".>%$") + 1)), "q o s g");
    if (telling && (!member || value.is_list() || !array.hints.is(Name::Letter::none)))
      arrays.push_back(std::move(array));
  }
  for (auto& [stem, family] : families) {
    auto& [numbers, vectors] = family;
    if (vectors.empty() || !gather_rows(stem, vectors, numbers, language, arrays)) {
      for (const Member& member : vectors) arrays.push_back(plain_array(*member.binding, language));
    }
    if (!numbers.empty()) gather_numbers(stem, numbers, arrays);
  }
  // Beside a matrix that counts from 0, so does a vector, unless it reaches the number of stages.
  const auto matrix = std::find_if(arrays.begin(), arrays.end(), [](const Array& array) {
    return array.rank == 2 && array.from_zero && array.rows.size() > 1 && !array.rows[1].empty();
  });
  for (Array& array : arrays) {
    if (matrix != arrays.end() && array.gathered && array.rank == 1 && !array.from_zero &&
        array.entries().size() < matrix->rows.size())
      array.rows[0].insert(array.rows[0].begin(), Term{});
  }
  std::stable_sort(arrays.begin(), arrays.end(),
                   [](const Array& x, const Array& y) { return x.line < y.line; });
  return arrays;
}

std::string entry_name(const Term& term, const Language& language) {
  const Binding& binding = *term.binding;
  const std::string& name = binding.name.empty() ? binding.role_name : binding.name;
  if (term.row < 0) return name;
  const bool round = language.round_indices && !language.is(Grammar::c);
  const bool nested = !binding.value.list->matrix || language.has_semicolons();
  const std::string second =
      term.column < 0 ? "" : (nested && !round ? "][" : ",") + std::to_string(term.column);
  return fmt::format("{}{}{}{}{}", name, round ? '(' : '[', term.row, second, round ? ')' : ']');
}

}  // namespace imexlab::detail::source
