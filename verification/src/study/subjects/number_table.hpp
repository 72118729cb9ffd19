#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace imexlab::detail {

/// A solution as a program prints it.
struct NumberTable {
  struct Column {
    std::string name;  ///< empty without a header
    std::vector<double> values{};
    double resolution = 0;  ///< about half a unit in the last printed place
  };
  std::vector<Column> columns;     ///< one, unless it is a table
  std::vector<std::string> notes;  ///< on the lines that were passed over
};

/// Numbers between blanks, commas, semicolons or brackets; # and % start comments. They are a table
/// if a header names the columns, or if all of several lines have as many. A title may stand above
/// the header, and units below it. Refuses any other word, naming its line.
[[nodiscard]] NumberTable read_numbers(std::string_view bytes);

}  // namespace imexlab::detail
