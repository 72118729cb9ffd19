// Where a report goes, and the threads and the store that compute it.
#pragma once

#include <filesystem>

#include "command.hpp"
#include "console.hpp"
#include "imexlab/detail/reports.hpp"

namespace imexlab::tools {

[[nodiscard]] Options output_options(bool with_sarif = false);
[[nodiscard]] Options baseline_options();

/// Where a report goes. It finds an unwritable folder or a bad baseline before any work starts.
class Output {
 public:
  explicit Output(const Arguments& arguments);

  /// Empty without --out.
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  [[nodiscard]] bool wants_sarif() const { return sarif_; }

  /// Prints and writes the report. The verdict fails if it has moved from the baseline, or if
  /// there are `failures`, which are said. With --format sarif, the `sarif` log is printed instead.
  [[nodiscard]] ExitStatus deliver(const Report& report, std::vector<std::string> failures = {},
                                   const std::string& sarif = "") const;

 private:
  bool sarif_;
  ReportFormat format_;
  std::filesystem::path folder_;
  bool first_rank_;
  std::string baseline_;
  double tolerance_;
};

[[nodiscard]] Options thread_options();
[[nodiscard]] int read_threads(const Arguments& arguments);

/// An executor that shows progress, and keeps its runs in the output folder.
class Computation {
 public:
  Computation(const Arguments& arguments, const Output& output);
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;
  ~Computation();

  Progress progress;
  detail::Executor executor;
};

}  // namespace imexlab::tools
