#pragma once

#include <string>

namespace imexlab::detail {

/// A solution is refused beyond this.
constexpr std::size_t max_solution_bytes = 256U << 20U;

struct ProcessResult {
  std::string output{};
  std::string failure{};  ///< how it ended, with its last words on standard error; empty if well
};

/// Runs a command with /bin/sh and no input. All that it has started is ended when it finishes,
/// when it passes the time limit, and when this process dies.
[[nodiscard]] ProcessResult run_command(const std::string& command, double seconds);

}  // namespace imexlab::detail
