// What the reports of `check` and `list` share.
#pragma once

#include <functional>

#include "imexlab/detail/wording.hpp"
#include "report_data.hpp"

namespace imexlab::detail {

/// "L-stable", "A-stable" or "not A-stable".
[[nodiscard]] std::string stability_name(const Stability& stability);

/// "4 stages", or "3 steps".
[[nodiscard]] std::string size_text(const Tableau& tableau);

/// The faults, the main properties in plain words, the warnings, and what was inferred.
void add_summary(Document& document, const CheckResult& result);

/// "What to do: …", for the command line.
[[nodiscard]] std::string advice(const CheckResult& result);

/// Each part as it was read, with the likeliest suspects marked.
void add_tableau(Document& document, const CheckResult& result);

[[nodiscard]] Paragraph verdict(const Headline& line);

/// The first few conditions that an order fails.
[[nodiscard]] Table failure_table(const std::string& caption, const OrderResult& order,
                                  std::size_t most, const char* column = "Condition");

/// What a report of `check` says of one scheme, or of one family.
struct CheckSection {
  std::string name;
  Headline verdict;
  /// Adds all that follows the verdict. `suffix` tells its figures from those of other sections.
  std::function<void(Document&, const std::string& suffix)> add_details;
  /// Adds the little that follows the verdict on one screen. Without it, all is shown.
  std::function<void(Document&)> add_screen{};
};

/// It refers to the result.
[[nodiscard]] CheckSection check_section(const CheckResult& result);
[[nodiscard]] Document check_document(const std::vector<CheckSection>& sections);

/// The short form of that document, for a terminal.
[[nodiscard]] std::vector<Block> check_screen(std::vector<CheckSection> sections);

}  // namespace imexlab::detail
