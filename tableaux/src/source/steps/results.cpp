// Which of the values that a step leaves is its result, and which its embedding.
#include "source/steps/stage_reader.hpp"

namespace imexlab::detail::source {

/// Whether the result is stored in the variable that held the old state.
bool StageReader::is_state(const Result& result) const {
  const std::string& state = trace_.atoms[result.row.lane->state].name;
  return result.outcome->kind != Kind::consumed &&
         result.outcome->name == state.substr(0, state.find_first_of("[("));
}

/// How likely this value is to be the step's result: higher is likelier, and 0 rules it out.
int StageReader::rank_of(const Result& result, bool has_estimate) const {
  const Kind kind = result.outcome->kind;
  const double total = sum_of_slopes(result.row);
  if (result.row.state.source == nullptr) {
    const bool is_increment = (kind >= Kind::lasting || is_state(result)) &&
                              result.row.slopes.size() > 1 && near(std::abs(total), 1) &&
                              !Name{.words = words_of(result.outcome->name)}.has(estimate_words);
    return is_increment ? 1 : 0;
  }
  if (kind == Kind::returned) return 5;
  if (result.is_stage) {
    if (kind == Kind::consumed || !near(total, 1)) return 0;
    return is_state(result) ? 4 : (has_estimate ? 2 : 0);
  }
  if (is_state(result)) return 5;
  if (kind == Kind::lasting) return 4;
  return kind == Kind::local && (has_estimate || !result.is_consumed) ? 3 : 0;
}

void StageReader::collect_results(Course& course) {
  for (const Trace::Outcome& outcome : trace_.outcomes) {
    std::optional<Row> row = row_in(outcome.form, course.lane);
    if (!row || row->slopes.empty()) continue;
    const bool is_stage = std::ranges::any_of(
        course.stages, [&](const auto& stage) { return is_same(stage.second, *row); });
    course.results.push_back({std::move(*row), &outcome, is_stage});
  }
  if (course.results.size() >= 200) return;
  for (Result& result : course.results) {
    result.is_consumed = std::ranges::any_of(course.results, [&](const Result& other) {
      return other.outcome->kind == Kind::consumed && !other.outcome->name.empty() &&
             is_same(other.row, result.row);
    });
  }
}

void StageReader::choose_results(Course& course) const {
  const auto find = [&](const auto& holds) {
    const auto found = std::ranges::find_if(course.results, holds);
    return found != course.results.end() ? &found->row : nullptr;
  };
  const Row* estimate = find([](const Result& result) {
    return result.row.state.value() == 0 && result.row.slopes.size() > 1 &&
           !near(std::abs(sum_of_slopes(result.row)), 1) &&
           Name{.words = words_of(result.outcome->name)}.has(estimate_words);
  });
  std::vector<int> calls;
  if (course.lane.given >= 0) calls.push_back(-1);
  Rows rows(calls.size());
  for (const auto& [call, row] : course.stages) calls.push_back(call);
  for (const auto& [call, row] : course.stages) rows.push_back(terms_of(row, calls));
  const int last_call = course.failures.rbegin()->first;
  const auto standing = [&](const Result& result) {
    const int rank = rank_of(result, estimate != nullptr);
    const bool complete =
        near(std::abs(sum_of_slopes(result.row)), 1) || result.row.slopes.contains(last_call);
    return std::tuple(complete ? rank : std::min(rank, 1),
                      quadrature_order(terms_of(result.row, calls), rows), is_state(result),
                      result.outcome->line);
  };
  const auto main = std::ranges::max_element(course.results, {}, standing);
  if (main == course.results.end() || rank_of(*main, estimate != nullptr) == 0) return;
  course.main = &*main;
  course.rank = std::get<0>(standing(*main));
  course.embedding = find([&](const Result& other) {
    return rank_of(other, estimate != nullptr) > 1 && near(sum_of_slopes(other.row), 1) &&
           !is_same(other.row, main->row) && main->row.state.source != nullptr;
  });
  if (course.embedding == nullptr) course.embedding = estimate;
  // A combination of slopes whose weights sum to 0 is the error estimate, whatever its name, if it
  // uses the last stage and the main result does not.
  if (course.embedding == nullptr && !main->row.slopes.contains(last_call))
    course.embedding = find([&](const Result& other) {
      return other.row.state.value() == 0 && other.row.slopes.size() > 2 &&
             other.row.slopes.contains(last_call) && near(sum_of_slopes(other.row), 0);
    });
}

}  // namespace imexlab::detail::source
