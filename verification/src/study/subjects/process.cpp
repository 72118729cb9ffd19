#include "imexlab/detail/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <mutex>
#include <system_error>
#include <vector>

#include "imexlab/detail/text.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#endif

namespace imexlab::detail {
namespace {

/// The command gets a process group of its own, which Ctrl-C does not reach. So a watcher in that
/// group waits for descriptor 3 to close, as it does however this process ends, and ends the group.
constexpr const char* watched_shell =
    R"((read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-)";

char** own_environment() {
#ifdef __APPLE__
  return *_NSGetEnviron();
#else
  return environ;
#endif
}

/// A pipe is marked to close on exec only after it is made, so no command may start in between.
std::mutex& starting() {
  static std::mutex mutex;
  return mutex;
}

struct Pipe {
  Pipe() {
    const std::lock_guard lock(starting());
    if (pipe(ends.data()) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    shut(0);
    shut(1);
  }

  void shut(std::size_t end) {
    if (ends.at(end) >= 0) close(ends.at(end));
    ends.at(end) = -1;
  }

  std::array<int, 2> ends{-1, -1};  ///< for reading, and for writing
};

/// The beginnings of the variables by which a launcher tells a process that it is a rank.
constexpr std::string_view launchers_variables =
    "PMI OMPI_COMM_WORLD_ OMPI_WORLD_ OMPI_UNIVERSE_SIZE OMPI_APP_CTX_ OMPI_NUM_APP_CTX "
    "OMPI_FIRST_RANKS "
    "OMPI_ARGV OMPI_COMMAND OMPI_FILE_LOCATION OMPI_MCA_orte_ OMPI_MCA_ess OMPI_MCA_pmix "
    "OMPI_MCA_initial_wdir "
    "OMPI_MCA_num_procs OMPI_MCA_shmem_RUNTIME_";

/// Without what an MPI launcher has set, so that the command is not taken for one of its ranks.
std::vector<char*> child_environment() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  const bool launched =
      std::ranges::any_of(std::array{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "PMI_RANK",
                                     "PMI_SIZE", "PMIX_RANK"},
                          is_set);
  std::vector<char*> kept;
  for (char** entry = own_environment(); *entry != nullptr; ++entry) {
    const auto begins = [name = std::string_view(*entry)](std::string_view start) {
      return name.starts_with(start);
    };
    if (!launched || std::ranges::none_of(split(launchers_variables, ' '), begins))
      kept.push_back(*entry);
  }
  kept.push_back(nullptr);
  return kept;
}

pid_t spawn(std::string command, int output, int errors, int lifeline) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, errors, STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&files, lifeline, 3);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  std::array<std::string, 4> words{"sh", "-c", watched_shell, "sh"};
  const std::array<char*, 6> arguments{words[0].data(), words[1].data(), words[2].data(),
                                       words[3].data(), command.data(),  nullptr};
  pid_t child = 0;
  const std::lock_guard lock(starting());
  const int error = posix_spawn(&child, "/bin/sh", &files, &attributes, arguments.data(),
                                child_environment().data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start /bin/sh");
  return child;
}

/// Appends what has come within the time, and tells whether anything has.
bool read_some(std::array<pollfd, 2>& sources, std::array<std::string, 2>& texts,
               int milliseconds) {
  if (poll(sources.data(), sources.size(), milliseconds) <= 0) return false;
  std::array<char, 1U << 16U> buffer{};
  for (std::size_t k = 0; k < sources.size(); ++k) {
    if (sources.at(k).revents == 0) continue;
    const ssize_t count = read(sources.at(k).fd, buffer.data(), buffer.size());
    if (count > 0) texts.at(k).append(buffer.data(), count);
    if (count == 0 || (count < 0 && errno != EINTR)) sources.at(k).fd = -1;
  }
  if (texts[1].size() > 4096) texts[1].erase(0, texts[1].size() - 4096);
  return true;
}

std::string last_words(std::string_view errors) {
  errors = trim(errors);
  errors.remove_prefix(errors.rfind('\n') + 1);
  return errors.empty() ? "" : fmt::format(", and said \"{}\"", printable(errors.substr(0, 200)));
}

}  // namespace

ProcessResult run_command(const std::string& command, double seconds) {
  Pipe output;
  Pipe errors;
  Pipe lifeline;
  const pid_t child = spawn(command, output.ends[1], errors.ends[1], lifeline.ends[0]);
  output.shut(1);
  errors.shut(1);
  std::array<pollfd, 2> sources{{{output.ends[0], POLLIN, 0}, {errors.ends[0], POLLIN, 0}}};
  std::array<std::string, 2> texts;
  const auto start = std::chrono::steady_clock::now();
  std::string failure;
  int status = 0;
  for (bool ended = false; failure.empty();) {
    ended = ended || waitpid(child, &status, WNOHANG) != 0;
    const bool closed = sources[0].fd < 0 && sources[1].fd < 0;
    if (!read_some(sources, texts, ended ? 0 : (closed ? 1 : 20)) && ended) break;
    if (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > seconds)
      failure = fmt::format("the command was stopped at the time limit of {:g} s", seconds);
    if (texts[0].size() > max_solution_bytes)
      failure = fmt::format("the command printed more than {} MiB", max_solution_bytes >> 20U);
    if (failure.empty() || ended) continue;
    kill(-child, SIGKILL);
    waitpid(child, nullptr, 0);
  }
  if (failure.empty() && WIFSIGNALED(status))
    failure = fmt::format("the command was ended by signal {}", WTERMSIG(status));
  if (failure.empty() && WEXITSTATUS(status) != 0)
    failure = fmt::format("the command failed with exit status {}", WEXITSTATUS(status));
  return {std::move(texts[0]), failure.empty() ? "" : failure + last_words(texts[1])};
}

}  // namespace imexlab::detail
