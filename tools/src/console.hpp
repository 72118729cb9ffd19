// Results go to standard output; messages and progress go to standard error.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/report.hpp"

namespace imexlab::tools {

/// Stands in for the terminal when Python or the web page runs a command.
struct Transcript {
  std::string output{};
  std::optional<Report> report{};
  std::vector<std::string> messages{};
  /// Those of them that are warnings, by their index, and without that word.
  std::map<std::size_t, std::string> warnings{};
  /// Gets each new progress bar, from one thread at a time.
  std::function<void(double fraction, const std::string& bar)> progress{};
  /// Once any thread sets it, the work throws at its next report of progress.
  std::atomic<bool> cancelled = false;
};

/// While it lives, all that this thread would show goes to the transcript.
class Recording {
 public:
  explicit Recording(Transcript& transcript);
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;
  ~Recording();

 private:
  Transcript* outer_;
};

/// Throws std::system_error if the output does not take it.
void print(std::string_view result);
void print(const Report& report, ReportFormat format);

/// One line, in which a user's text cannot control the terminal.
void say(std::string_view message);

/// As `say`, after the name of what it is about, if that is given.
void warn(std::string_view message, const std::string& about = "");

/// As `say`, but never silenced.
void say_error(std::string_view message);

/// For all ranks but the first.
void silence_console();

/// A bar with the time left. It shows only on a terminal, and only once the work proves long.
class Progress {
 public:
  explicit Progress(std::string what);

  /// 0 starts a piece of work, and 1 clears the bar.
  void operator()(double fraction);

  /// Shown after the bar. Any thread may set it.
  void set_note(std::string note);

  std::string label;

 private:
  Transcript* transcript_;
  std::mutex mutex_;
  std::string note_;
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_ = start_;
};

}  // namespace imexlab::tools
