// Results as JSON, text, Markdown, HTML and LaTeX, as the command line gives them.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "imexlab/check.hpp"
#include "imexlab/convergence.hpp"
#include "imexlab/probe.hpp"

namespace imexlab {

namespace detail {
struct ReportData;
}

enum class ReportFormat { text, json, markdown, html, latex };

class Report {
 public:
  explicit Report(const CheckResult& result);
  explicit Report(const std::vector<CheckResult>& results);
  explicit Report(const ConvergenceResult& result);
  explicit Report(const ProbeResult& result);
  /// Not part of the interface.
  explicit Report(detail::ReportData data);

  /// HTML and LaTeX hold their figures, and need no other file.
  [[nodiscard]] std::string render(ReportFormat format) const;

  /// Writes <command>.json, .md and .html, and each figure as SVG and CSV. Each file is replaced
  /// whole or not at all. Throws std::system_error.
  void write(const std::filesystem::path& folder) const;

  /// A line for each cell of a saved JSON report whose error, distance, cost or worst order has
  /// moved by more than the relative `tolerance`, whose status has changed, or that is missing
  /// here. Throws std::invalid_argument if that is not a report of the same kind.
  [[nodiscard]] std::vector<std::string> moved_from(std::string_view saved_json,
                                                    double tolerance) const;

  /// Not part of the interface.
  [[nodiscard]] const detail::ReportData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ReportData> data_;
};

/// Such as "1.0.0".
[[nodiscard]] std::string version();

}  // namespace imexlab
