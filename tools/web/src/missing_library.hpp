// Debian's emscripten has libc++ 13, which lacks a few parts of C++20 that the sources use. The
// build includes this file before each of them, and with it <array>, which libstdc++ brings
// unasked.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <string>

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 15000

namespace std::ranges {

// std::ref lets a pointer to a member serve as the function.
#define IMEXLAB_OVER_RANGE(name)                                              \
  template <class Range, class Function>                                      \
  auto name(Range&& items, Function function) {                               \
    return std::name(std::begin(items), std::end(items), std::ref(function)); \
  }
IMEXLAB_OVER_RANGE(all_of)
IMEXLAB_OVER_RANGE(any_of)
IMEXLAB_OVER_RANGE(none_of)
IMEXLAB_OVER_RANGE(count_if)
IMEXLAB_OVER_RANGE(find_if)
IMEXLAB_OVER_RANGE(for_each)
#undef IMEXLAB_OVER_RANGE

template <class Range, class Output, class Function>
void transform(const Range& items, Output output, Function function) {
  std::transform(std::begin(items), std::end(items), output, std::ref(function));
}

template <class Range, class Output>
void copy(const Range& items, Output output) {
  std::copy(std::begin(items), std::end(items), output);
}

template <class Range, class Output>
void move(Range&& items, Output output) {
  std::move(std::begin(items), std::end(items), output);
}

template <class Range>
void reverse(Range& items) {
  std::reverse(std::begin(items), std::end(items));
}

template <class Range, class Item, class Key = identity>
auto find(Range& items, const Item& item, Key key = {}) {
  return find_if(items, [&](const auto& x) { return std::invoke(key, x) == item; });
}

template <class Range, class Item, class Key = identity>
auto count(const Range& items, const Item& item, Key key = {}) {
  return count_if(items, [&](const auto& x) { return std::invoke(key, x) == item; });
}

template <class Range>
bool includes(const Range& x, const Range& y) {
  return std::includes(std::begin(x), std::end(x), std::begin(y), std::end(y));
}

#define IMEXLAB_BY_KEY(name)                                                                 \
  template <class Range, class Key, class Order = std::less<>>                               \
  auto name(Range& items, Order before, Key key) {                                           \
    return std::name(std::begin(items), std::end(items), [&](const auto& x, const auto& y) { \
      return before(std::invoke(key, x), std::invoke(key, y));                               \
    });                                                                                      \
  }
IMEXLAB_BY_KEY(is_sorted)
IMEXLAB_BY_KEY(max_element)
IMEXLAB_BY_KEY(stable_sort)
#undef IMEXLAB_BY_KEY

template <class Range, class Item, class Key, class Order = std::less<>>
auto lower_bound(Range& items, const Item& item, Order before, Key key) {
  return std::partition_point(std::begin(items), std::end(items),
                              [&](const auto& x) { return before(std::invoke(key, x), item); });
}

template <class First, class Second, class... Predicate>
bool equal(const First& x, const Second& y, Predicate... same) {
  return std::equal(std::begin(x), std::end(x), std::begin(y), std::end(y), same...);
}

}  // namespace std::ranges

#endif

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 14000

namespace std {

template <class To, class From>
constexpr To bit_cast(const From& from) {
  return __builtin_bit_cast(To, from);
}

}  // namespace std

#endif
