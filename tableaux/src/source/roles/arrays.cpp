#include "source/roles/arrays.hpp"

#include <algorithm>
#include <map>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {
namespace {

/// A variable whose name has a number, or two as in a_10_3.
struct Numbered {
  const Binding* binding;
  std::string digits;
  std::string second{};

  [[nodiscard]] int number() const { return std::stoi(digits); }
};

using Family = std::vector<Numbered>;

/// The name without its last number, and that number.
std::optional<std::pair<std::string, Numbered>> numbered(const Binding& binding) {
  const std::string& typed = binding.role_name.empty() ? binding.name : binding.role_name;
  const std::string name =
      contains(typed, "\xE2\x82") ? plain_symbols(typed) : typed;  // subscripts
  const std::size_t end = name.find_last_of("0123456789") + 1;
  const std::size_t start = name.find_last_not_of("0123456789", end - 1) + 1;
  if (end == 0 || start == 0 || end - start > 4 ||
      name.find_first_of(".>:%$]", end) != std::string::npos)
    return std::nullopt;
  Numbered member{&binding, name.substr(start, end - start)};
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
  const Value& plain = rank(vector) == 2 && vector.size() == 1 ? vector[0] : vector;  // {{1, 2}}
  const int first = plain.list->first_index.value_or(language.first_index);
  Terms terms;
  for (int k = 0; k < static_cast<int>(plain.size()); ++k) {
    // A cell that is left empty is a zero. A row may be a node and a list, as in {c, {a, a}}.
    const Value* item = plain[k].is(Value::Kind::nothing) ? nullptr : &plain[k];
    if (row != nullptr && k == 1 && plain.size() == 2 && rank(plain[k]) == 1) {
      std::ranges::copy(terms_of(plain[k], binding, language, row), std::back_inserter(terms));
    } else {
      terms.push_back(row != nullptr ? Term{item, &binding, row->row, first + k, row->place, k + 1}
                                     : Term{item, &binding, first + k, -1, k + 1});
    }
  }
  return terms;
}

Array gathered(const std::string& stem, const Family& family, int rank) {
  const auto by_line = [](const Numbered& x, const Numbered& y) {
    return x.binding->line < y.binding->line;
  };
  const Binding& first = *std::min_element(family.begin(), family.end(), by_line)->binding;
  return {stem + "…", parse_name(stem), first.line, {}, rank, &first, true, true};
}

void put(Terms& terms, std::size_t k, const Numbered& member) {
  if (k > max_stages) return;
  terms.resize(std::max(terms.size(), k + 1));
  terms[k] = {&member.binding->value, member.binding};
}

/// The row and column in a variable's name: a32 is (3, 2), a103 is (10, 3), a1211 is (12, 11).
std::pair<int, int> indices_of(const Numbered& member) {
  if (!member.second.empty()) return {member.number(), std::stoi(member.second)};
  const int scale = member.digits.size() == 4 ? 100 : 10;
  return {member.number() / scale, member.number() % scale};
}

void gather_numbers(const std::string& stem, const Family& family, std::vector<Array>& arrays) {
  const auto any = [&](auto holds) { return std::any_of(family.begin(), family.end(), holds); };
  if (!any([](const Numbered& m) { return m.binding->value.is_number(); })) return;
  const bool has_units =
      any([](const Numbered& m) { return m.second.empty() && m.digits.size() == 1; });
  const bool has_teens = any(
      [](const Numbered& m) { return m.digits.size() == 2 && m.number() > 12 && m.number() < 20; });
  const bool has_rows = any([](const Numbered& m) {
    return !m.second.empty() || m.digits.size() > 2 || is_one_of(m.digits, "21 31 32");
  });
  const bool all_vector =
      has_units
          ? !has_rows || (has_teens && !any([](const Numbered& m) { return m.number() > 40; }))
          : any([](const Numbered& m) { return m.digits == "01" && m.second.empty(); }) &&
                !any([](const Numbered& m) { return m.digits == "00"; });
  Family vector;
  Family matrix;
  for (const Numbered& member : family)
    (member.second.empty() && (all_vector || member.digits.size() == 1) ? vector : matrix)
        .push_back(member);
  if (!vector.empty()) {
    const bool from_zero = std::any_of(vector.begin(), vector.end(),
                                       [](const Numbered& m) { return m.number() == 0; });
    Array& array = arrays.emplace_back(gathered(stem, vector, 1));
    array.rows.resize(1);
    array.from_zero = from_zero;
    for (const Numbered& member : vector)
      put(array.rows[0], member.number() - (from_zero ? 0 : 1), member);
  }
  if (matrix.empty()) return;
  const auto has_nought = [](const Numbered& m) {
    return indices_of(m).first == 0 || indices_of(m).second == 0;
  };
  const int first = std::any_of(matrix.begin(), matrix.end(), has_nought) ? 0 : 1;
  Array& array = arrays.emplace_back(gathered(stem, matrix, 2));
  for (const Numbered& member : matrix) {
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
                   [](const Numbered& x, const Numbered& y) { return x.number() < y.number(); });
  const auto length = [&](std::size_t k) {
    return static_cast<int>(rows[k].binding->value.size());
  };
  const bool leading = numbers.size() == 1 && length(0) == 2;
  const int count = static_cast<int>(rows.size());
  if (count < 2) return false;
  Array array = gathered(stem, rows, 2);
  const int growth = length(1) - length(0);
  const bool square = growth == 0 && array.hints.is(Letter::a) && std::abs(length(0) - count) <= 1;
  if (!square &&
      (growth != 1 || length(0) > (leading || (count > 2 && rows[0].number() == 3) ? 2 : 1) ||
       (count == 2 && !leading && !array.hints.is(Letter::a))))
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

std::string Array::title() const {
  return name.empty() ? fmt::format("the array at line {}", line) : quote(name);
}

Array array_of(const Binding& binding, const Language& language) {
  const Value* value = &binding.value;
  Array array{binding.name, parse_name(binding.role_name, value->is_array()), binding.line, {}, 0,
              &binding};
  if (array.hints.is(Letter::none) && (binding.role_name.empty() || array.hints.words.size() != 1 ||
                                       binding.name != binding.role_name)) {
    const Name own = parse_name(binding.name, value->is_array());
    if (binding.role_name.empty() || !own.is(Letter::none)) array.hints = own;
  }
  if (value->is_number()) array.rows = {{{value, &binding}}};
  if (!value->is_array()) return array;
  // A matrix may stand in a second pair of brackets, or in a tuple with its order.
  const auto wraps = [](const Value& outer) {
    return rank(outer) > 2 && rank(outer[0]) > 1 &&
           (outer.size() == 1 || (outer.size() < 4 && outer[1].is_number() && !is_unset(outer[1])));
  };
  for (int depth = 0; depth < 3 && wraps(*value); ++depth) value = &(*value)[0];
  array.open = value->list->open;
  const Values items = rank(*value) > 2 ? items_of(*value) : Values{};
  array.rank = std::ranges::any_of(items,
                                   [](const Value& row) {
                                     return row.size() > 1 && rank(row) > 1 &&
                                            (row[0].is_array() || is_unset(row[0]));
                                   })
                   ? 3
                   : std::min(rank(*value), 2);
  if (array.rank == 1) array.rows = {terms_of(*value, binding, language, nullptr)};
  if (array.rank == 1 && array.hints.is(Letter::c) && value->list->first_index == 2)
    array.rows[0].insert(array.rows[0].begin(), Term{});  // Fortran's c(2:s)
  for (int i = 0; array.rank > 1 && i < static_cast<int>(value->size()); ++i) {
    const Value& row = (*value)[i];
    const Term place{&row, &binding, value->list->first_index.value_or(language.first_index) + i,
                     -1, i + 1};
    const bool blank = row.is(Value::Kind::nothing) || is_unset(row);
    for (std::size_t j = 0; array.rank == 3 && j < row.size(); ++j)
      array.rows.push_back(row[j].is_array() ? terms_of(row[j], binding, language, &place)
                                             : Terms{});
    if (array.rank == 2)
      array.rows.push_back(row.is_array() ? terms_of(row, binding, language, &place)
                                          : (blank ? Terms{} : Terms{place}));
  }
  // One row or one column of several entries is a vector.
  const auto single = [](const Terms& row) { return row.size() == 1; };
  if (array.rank == 2 && array.rows.size() > 1 && std::ranges::all_of(array.rows, single) &&
      !array.hints.is(Letter::a) && !array.open &&
      (!array.hints.is(Letter::matrix) || array.rows.size() != 2))
    array.rows = transposed(array.rows);
  if (array.rows.size() == 1 &&
      (array.entries().size() > 1 || array.hints.is(Letter::b) || array.hints.is(Letter::c)))
    array.rank = 1;
  if (width_of(array.rows) == 0 && array.rank != 2) array.rows = {Terms(1)};
  return array;
}

std::vector<Array> arrays_of(const Group& group, const Language& language) {
  std::vector<Array> arrays;
  std::map<std::string, std::pair<Family, Family>> families;  // of numbers, and of vectors
  for (const Binding& binding : group.bindings) {
    const Value& value = binding.value;
    if (value.is_array()
            ? value.size() == 0 || value[0].is(Value::Kind::text) || value[0].is_record()
            : !value.is_unknown() && !value.is_number())
      continue;
    const auto member = rank(value) < 2 && !binding.inherited ? numbered(binding) : std::nullopt;
    if (member && (!value.is_array() || member->second.second.empty())) {
      auto& [numbers, vectors] = families[member->first];
      (value.is_array() ? vectors : numbers).push_back(member->second);
      if (!value.is_unknown()) continue;
    }
    Array array = array_of(binding, language);
    // The key in methods["BE"] = … says nothing of a role.
    if (value.is_unknown() && binding.name.ends_with(']')) continue;
    const bool telling =
        value.is_array() || !array.hints.is(Letter::none) ||
        is_one_of(lower(binding.name.substr(binding.name.find_last_of(".>%$") + 1)), "q o s g");
    if (telling && (!member || value.is_array() || !array.hints.is(Letter::none)))
      arrays.push_back(std::move(array));
  }
  for (auto& [stem, family] : families) {
    auto& [numbers, vectors] = family;
    if (vectors.empty() || !gather_rows(stem, vectors, numbers, language, arrays)) {
      for (const Numbered& member : vectors) arrays.push_back(array_of(*member.binding, language));
    }
    const std::size_t vector = arrays.size();
    if (!numbers.empty()) gather_numbers(stem, numbers, arrays);
    // The last entry may have a name of its own, as in B1, B2, Bend.
    for (std::size_t k = 0; vector < arrays.size() && arrays[vector].rank == 1 &&
                            k < std::min<std::size_t>(group.bindings.size(), 200);
         ++k) {
      const Binding& last = group.bindings[k];
      if ((last.name == stem + "end" || last.name == stem + "ₗ" || last.name == stem + "last") &&
          last.value.is_number())
        arrays[vector].rows[0].push_back({&last.value, &last});
    }
  }
  // If a matrix's variables are numbered from 0, a vector's are taken to be too, unless the vector
  // already has an entry for each stage. Its missing entry 0 is then zero.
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

}  // namespace imexlab::detail::source
