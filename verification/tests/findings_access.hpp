#pragma once

#include <algorithm>

#include "imexlab/detail/reproduce.hpp"
#include "support.hpp"

namespace imexlab::test {

inline detail::Findings experiment(const std::string& key, bool quick) {
  detail::Executor executor;
  const auto& all = detail::experiments();
  detail::Findings findings =
      reproduce(*std::find_if(all.begin(), all.end(), [&](const auto& e) { return e.key == key; }),
                {quick}, executor);
  BOOST_TEST_REQUIRE(findings.failure == "");
  return findings;
}

/// The rows of a dataset, by the keys of its columns.
inline std::vector<std::map<std::string, Value>> rows_of(const detail::Dataset& dataset) {
  std::vector<std::map<std::string, Value>> rows(dataset.rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < dataset.columns.size(); ++j)
      rows[i][dataset.columns[j].key] = dataset.rows[i][j];
  }
  return rows;
}

}  // namespace imexlab::test
