#include "output.hpp"

#include <algorithm>
#include <thread>

#include "imexlab/detail/files.hpp"
#include "mpi_world.hpp"

namespace imexlab::tools {
namespace {

using namespace detail;

const std::vector<std::string> format_names{"text", "json", "markdown", "html", "latex"};
constexpr std::size_t max_report_bytes = 64U << 20U;
constexpr int max_threads = 1024;

std::vector<std::string> formats_offered(bool with_sarif) {
  std::vector<std::string> names = format_names;
  if (with_sarif) names.emplace_back("sarif");
  return names;
}

/// SARIF is no `ReportFormat`, as it holds findings in files rather than a report.
bool asks_for_sarif(const Arguments& arguments) {
  const bool offered = arguments.command == "check";
  require(offered || !arguments.has("format") || fold(arguments.options.at("format")) != "sarif",
          "--format: only `check` writes sarif; `{}` takes {}", arguments.command,
          join(format_names, ", "));
  return arguments.choice<std::size_t>("format", formats_offered(offered), 0) ==
         format_names.size();
}

std::filesystem::path store_in(const Output& output) {
  if (output.folder().empty()) return {};
  require_writable(output.folder() / "runs");
  return output.folder() / "runs";
}

}  // namespace

Options output_options(bool with_sarif) {
  return {{"format", "FORMAT", "What standard output gets", formats_offered(with_sarif)},
          {"out", "DIR", "Also write JSON, Markdown, HTML and the figures there"}};
}

Options baseline_options() {
  return {{"baseline", "FILE", "Exit 1 if a cell has moved from this saved JSON report"},
          {"baseline-tol", "T", "The relative move that is allowed (default 0.01)"}};
}

Output::Output(const Arguments& arguments)
    : sarif_(asks_for_sarif(arguments)),
      format_(sarif_ ? ReportFormat::text
                     : arguments.choice("format", format_names, ReportFormat::text)),
      first_rank_(arguments.cluster.rank == 0),
      tolerance_(arguments.number("baseline-tol").value_or(0.01)) {
  require(tolerance_ >= 0, "--baseline-tol: {} is negative", tolerance_);
  require(arguments.has("baseline") || !arguments.has("baseline-tol"),
          "--baseline-tol needs --baseline");
  if (arguments.has("baseline") && first_rank_) {
    const std::string& path = arguments.options.at("baseline");
    at_place("--baseline " + path, [&] {
      baseline_ = read_file(path, max_report_bytes);
      require(baseline_.size() <= max_report_bytes, "the file is above the limit of {} MiB",
              max_report_bytes >> 20U);
      validate_baseline(baseline_, arguments.command);
    });
  }
  if (!arguments.has("out")) return;
  folder_ = arguments.options.at("out");
  require(!folder_.empty(), "--out: the folder's name is empty");
  require_writable(folder_);
}

ExitStatus Output::deliver(const Report& report, std::vector<std::string> failures,
                           const std::string& sarif) const {
  if (!first_rank_) return done;
  const auto show = [&] { sarif_ ? print(sarif) : print(report, format_); };
  // The files come first, since a reader that closes the pipe ends the program.
  try {
    if (!folder_.empty()) report.write(folder_);
    if (!folder_.empty() && sarif_) write_file(folder_ / "check.sarif", sarif);
  } catch (const std::system_error&) {
    show();
    throw;
  }
  show();
  if (!baseline_.empty()) {
    for (std::string& line : report.moved_from(baseline_, tolerance_))
      failures.push_back(std::move(line));
  }
  for (const std::string& line : failures) say(line);
  return failures.empty() ? done : verdict_failed;
}

Options thread_options() { return {{"threads", "N", "How many threads (default: all cores)"}}; }

int read_threads(const Arguments& arguments) {
  // Runs of a user's command may share files, so they overlap only on request.
  if (arguments.has("command") && !arguments.has("threads")) return 1;
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / ranks_on_this_machine();
  const int threads = arguments.integer("threads").value_or(
      std::clamp(share, 1, std::min(available_cores(), max_threads)));
  require(threads >= 1 && threads <= max_threads, "--threads: {} is outside the limits of 1 to {}",
          threads, max_threads);
  return threads;
}

Computation::Computation(const Arguments& arguments, const Output& output)
    : progress(arguments.command),
      executor({read_threads(arguments), store_in(output), arguments.cluster, std::ref(progress)}) {
}

Computation::~Computation() {
  if (executor.resumed() > 0)
    say("finished runs taken from the output folder: " + std::to_string(executor.resumed()));
}

}  // namespace imexlab::tools
