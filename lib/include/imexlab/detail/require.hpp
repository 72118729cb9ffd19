#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>
#include <utility>

namespace imexlab::detail {

/// Refuses bad input with a message that names the place and the cause.
template <class... Args>
void require(bool condition, fmt::format_string<Args...> message, Args&&... args) {
  if (!condition) throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

/// Calls `work`, and puts `place` before the message if it refuses its input.
template <class Work>
auto at_place(std::string_view place, Work work) {
  try {
    return work();
  } catch (const std::invalid_argument& error) {
    refuse("{}: {}", place, error.what());
  }
}

}  // namespace imexlab::detail
