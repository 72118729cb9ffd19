#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <system_error>
#include <utility>

#include "imexlab/detail/text.hpp"

namespace imexlab::tools {
namespace {

bool silent = false;
std::size_t bar_length = 0;
thread_local Transcript* recorded = nullptr;

void show_bar(const std::string& bar) {
  if (bar.empty() && bar_length == 0) return;
  std::fputs(fmt::format("\r{:<{}}\r", bar, bar_length).c_str(), stderr);
  bar_length = bar.size();
}

std::string duration_text(double seconds) {
  return seconds < 100 ? fmt::format("{:.0f} s", std::ceil(seconds))
                       : fmt::format("{:.0f} min", seconds / 60);
}

}  // namespace

Recording::Recording(Transcript& transcript) : outer_(std::exchange(recorded, &transcript)) {}
Recording::~Recording() { recorded = outer_; }

void print(const Report& report, ReportFormat format) {
  if (recorded == nullptr) return print(report.render(format));
  recorded->report = report;
}

void print(std::string_view result) {
  if (recorded != nullptr) {
    recorded->output += result;
    return;
  }
  if (silent) return;
  show_bar("");
  if (std::fwrite(result.data(), 1, result.size(), stdout) != result.size() ||
      std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void say(std::string_view message) {
  if (!silent) say_error(message);
}

void warn(std::string_view message, const std::string& about) {
  const std::string start = about.empty() ? "" : about + ": ";
  if (recorded != nullptr)
    recorded->warnings[recorded->messages.size()] = detail::printable(start + std::string(message));
  say(fmt::format("{}warning: {}", start, message));
}

void say_error(std::string_view message) {
  if (recorded != nullptr) return recorded->messages.push_back(detail::printable(message));
  show_bar("");
  std::fputs(fmt::format("imexlab: {}\n", detail::printable(message)).c_str(), stderr);
}

void silence_console() { silent = true; }

Progress::Progress(std::string what) : label(std::move(what)), transcript_(recorded) {}

void Progress::set_note(std::string note) {
  const std::lock_guard lock(mutex_);
  note_ = note.empty() ? "" : ", " + std::move(note);
}

void Progress::operator()(double fraction) {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  if (transcript_ != nullptr && transcript_->cancelled) throw std::runtime_error("cancelled");
  if (transcript_ != nullptr ? !transcript_->progress : !terminal || silent) return;
  const auto show = [&](const std::string& bar) {
    transcript_ != nullptr ? transcript_->progress(fraction, bar) : show_bar(bar);
  };
  const Clock::time_point now = Clock::now();
  if (fraction <= 0) start_ = shown_ = now;
  if (fraction > 1 - 1e-9) return show("");
  if (now - shown_ < std::chrono::milliseconds(250)) return;
  shown_ = now;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  const std::lock_guard lock(mutex_);
  show(fmt::format("{} [{:<24}] {:3.0f} %, about {} left{}", label,
                   std::string(static_cast<std::size_t>(24 * fraction), '#'),
                   std::floor(100 * fraction), duration_text(elapsed * (1 - fraction) / fraction),
                   note_));
}

}  // namespace imexlab::tools
