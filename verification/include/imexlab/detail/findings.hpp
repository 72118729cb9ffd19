// The result of an experiment, in one shape for all, so that a new one needs no new report code.
#pragma once

#include "imexlab/convergence.hpp"
#include "imexlab/detail/plot.hpp"

namespace imexlab::detail {

struct Column {
  /// A column of `heading`s splits the table, and a `note` follows it as a line of text.
  enum class Kind { plain, precise, error, order, heading, note };
  std::string key;
  std::string label;
  Kind kind = Kind::plain;
};

struct Dataset {
  /// Where it goes. A key such as "left.mass_flux" makes an object inside a row of the JSON report.
  enum class Use { people_and_json, people, json, json_and_csv, csv };
  std::string key;
  std::string caption;
  std::vector<Column> columns;
  std::vector<std::vector<Value>> rows{};
  Use use = Use::people_and_json;

  [[nodiscard]] bool is_for_people() const { return use <= Use::people; }
  [[nodiscard]] bool is_for_json() const { return use != Use::people && use != Use::csv; }
  [[nodiscard]] bool is_for_csv() const { return use >= Use::json_and_csv; }
};

enum class Verdict { confirmed, confirmed_in_part, contradicted };

/// Confirmed if all of `total` cases hold, and contradicted if none does.
[[nodiscard]] constexpr Verdict verdict_of(int holding, int total) {
  if (holding == total) return Verdict::confirmed;
  return holding > 0 ? Verdict::confirmed_in_part : Verdict::contradicted;
}

struct Claim {
  std::string statement;
  Verdict verdict;
  std::string evidence;
};

struct Findings {
  std::string key{};
  std::string title{};
  Settings settings{};
  std::vector<std::string> paragraphs{};
  std::vector<Dataset> datasets{};
  std::vector<Plot> plots{};
  std::vector<Claim> claims{};
  std::vector<std::string> warnings{};
  std::string failure{};  ///< why it did not finish
};

template <class T>
Value value_of(const std::optional<T>& x) {
  return x ? Value(*x) : Value();
}

}  // namespace imexlab::detail
