// The stages and the results of a step in the file's own code.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/steps/stage_reader.hpp"

namespace imexlab::detail::source {

std::optional<Method> StageReader::read_code(bool one_stage) {
  std::map<std::string, int> counts;
  for (const Trace::Call& call : trace_.calls) stage_.push_back(++counts[call.callee]);
  for (const Trace::Call& call : trace_.calls) {
    for (const auto& [slot, form] : call.inputs) {
      if (add_lane(form)) state_slots_.emplace(call.callee, slot);
    }
  }
  const auto is_whole = [](const auto& slot) {
    return slot.second.find_first_of(".[") == std::string::npos;
  };
  if (std::ranges::any_of(state_slots_, is_whole)) {
    for (Trace::Call& call : trace_.calls)
      std::erase_if(call.inputs, [](const auto& input) { return contains(input.first, "."); });
  }
  for (const Trace::Outcome& outcome : trace_.outcomes) {
    if (one_stage && state_slots_.empty()) add_lane(outcome.form);
  }
  const auto has_lane = [&](const auto& callee) {
    return std::ranges::count(lanes_, callee.first, &Lane::callee) > 0;
  };
  if (lanes_.size() > 64 || !std::ranges::all_of(counts, has_lane)) return std::nullopt;
  std::optional<Method> method;
  for (const Lane& lane : lanes_) {
    std::optional<Method> own = read_lane(lane);
    if (!own || !own->failure.empty()) return own;
    if (method && !same_tableau(*method, *own))
      return failed("its components have different coefficients");
    if (!method || (own->faults.size() > method->faults.size())) method = std::move(own);
  }
  return method->stages() > 1 || one_stage ? method : std::nullopt;
}

/// The stage value that a call is given, in the lane. All its components must have one formula.
std::optional<Row> StageReader::stage_of(int call, const Lane& lane, std::string& failure) {
  std::optional<Row> own;
  std::vector<Row> others;
  const Trace::Call& made = trace_.calls[call];
  for (const auto& [slot, form] : made.inputs) {
    const bool only_slopes = std::ranges::all_of(
        form, [&](const Monomial& term) { return split_slope(term).first >= 0; });
    std::optional<Row> row = only_slopes ? std::nullopt : row_in(form, lane);
    const bool counts =
        state_slots_.contains({made.callee, slot}) || (!only_slopes && trace_.has_slope(form));
    if (row && row->state.source != nullptr && (!own || counts)) own = row;
    if (!counts) continue;
    if (!row) row = row_of(form);
    if (!row)
      failure = fmt::format("line {}: an argument of {} is not the state plus a sum of slopes",
                            made.line, quote(made.callee));
    if (row) others.push_back(*row);
  }
  if (own && !std::ranges::all_of(others, [&](const Row& row) { return is_same(row, *own); }))
    failure =
        fmt::format("line {}: the components of a stage have different coefficients", made.line);
  if (!own && !others.empty() && failure.empty()) own = others[0];
  if (!own && failure.empty())
    failure = fmt::format("line {}: {} is not given the state", made.line, quote(made.callee));
  if (!failure.empty()) return std::nullopt;
  // A slope without a factor has no number to point to.
  for (auto& [slope, term] : own->slopes) {
    if (!term.source->scalar->composite) term = term_of(term.source->scalar, made.line);
  }
  if (own->lane != &lane) {
    std::map<int, Term> slopes;
    for (int k = -1; k < std::ssize(stage_); ++k) {
      for (const auto& [other, term] : own->slopes) {
        if (k < 0 || other < 0
                ? k == other
                : (stage_[k] == stage_[other] && trace_.calls[k].callee == lane.callee))
          slopes[k] = term;
      }
    }
    own->slopes = slopes;
  }
  return own;
}

/// How surely it is what the step is there for; 0 if it is not.
int StageReader::rank_of(const Result& result, bool has_estimate) const {
  const Trace::Outcome& outcome = *result.outcome;
  const bool returned = outcome.kind == Kind::returned;
  const bool is_estimate = Name{.words = words_of(outcome.name)}.has(estimate_words) ||
                           near(sum_of_slopes(result.row), 0);
  if (result.row.state.source == nullptr)
    return outcome.kind >= Kind::lasting && !is_estimate && result.row.slopes.size() > 1 &&
                   near(std::abs(sum_of_slopes(result.row)), 1)
               ? 1
               : 0;
  if (result.is_stage)
    return returned || (has_estimate && near(sum_of_slopes(result.row), 1) &&
                        outcome.kind != Kind::consumed)
               ? (returned ? 5 : 2)
               : 0;
  const std::string& state = trace_.atoms[result.row.lane->state].name;
  if (returned || (outcome.kind != Kind::consumed &&
                   outcome.name == state.substr(0, state.find_first_of("[("))))
    return 5;
  return outcome.kind == Kind::lasting
             ? 4
             : (outcome.kind == Kind::local && (has_estimate || !result.is_consumed) ? 3 : 0);
}

std::optional<Method> StageReader::read_lane(const Lane& lane) {
  std::map<int, Row> stages;
  std::map<int, std::string> failures;
  for (int call = 0; call < std::ssize(trace_.calls); ++call) {
    if (trace_.calls[call].callee != lane.callee) continue;
    if (auto row = stage_of(call, lane, failures[call])) stages.emplace(call, std::move(*row));
  }
  std::vector<Result> results;
  for (const Trace::Outcome& outcome : trace_.outcomes) {
    std::optional<Row> row = row_in(outcome.form, lane);
    if (!row || row->slopes.empty()) continue;
    const bool is_stage =
        std::ranges::any_of(stages, [&](const auto& stage) { return is_same(stage.second, *row); });
    results.push_back({std::move(*row), &outcome, is_stage});
  }
  for (Result& result : results)
    result.is_consumed =
        results.size() < 200 && std::ranges::any_of(
                                    results,
                                    [&](const Result& other) {
                                      return other.outcome->kind == Kind::consumed &&
                                             !other.outcome->name.empty() &&
                                             is_same(other.row, result.row);
                                    });
  const auto is_estimate = [](const Result& result) {
    return result.row.state.value() == 0 && result.row.slopes.size() > 1 &&
           !near(std::abs(sum_of_slopes(result.row)), 1) &&
           Name{.words = words_of(result.outcome->name)}.has(estimate_words);
  };
  const auto estimate = std::find_if(results.begin(), results.end(), is_estimate);
  const auto standing = [&](const Result& result) {
    std::vector<int> calls;
    Rows rows;
    for (const auto& [call, row] : stages) calls.push_back(call);
    if (lane.given >= 0) calls.insert(calls.begin(), -1), rows.emplace_back();
    for (const auto& [call, row] : stages) rows.push_back(terms_of(row, calls));
    const int rank = rank_of(result, estimate != results.end());
    const bool complete = near(std::abs(sum_of_slopes(result.row)), 1) ||
                          result.row.slopes.contains(failures.rbegin()->first);
    return std::tuple(complete ? rank : std::min(rank, 1),
                      quadrature_order(terms_of(result.row, calls), rows), result.outcome->line);
  };
  const auto main =
      std::max_element(results.begin(), results.end(),
                       [&](const Result& x, const Result& y) { return standing(x) < standing(y); });
  if (main == results.end() || rank_of(*main, estimate != results.end()) == 0)
    return failed("its result is not the state plus a sum of slopes");
  const auto second = std::find_if(results.begin(), results.end(), [&](const Result& other) {
    return rank_of(other, estimate != results.end()) > 1 && near(sum_of_slopes(other.row), 1) &&
           !is_same(other.row, main->row) && main->row.state.source != nullptr;
  });
  const Row* embedding = second != results.end()
                             ? &second->row
                             : (estimate != results.end() ? &estimate->row : nullptr);

  std::set<int> used;
  for (const Row* row : {static_cast<const Row*>(&main->row), embedding}) {
    for (const auto& [call, term] : row != nullptr ? row->slopes : std::map<int, Term>{})
      used.insert(call);
  }
  for (auto next = used.rbegin(); next != used.rend() && *next >= 0; ++next) {
    if (!stages.contains(*next)) return failed(failures[*next]);
    for (const auto& [call, term] : stages.at(*next).slopes) used.insert(call);
  }
  const auto after = failures.upper_bound(*used.rbegin());
  if (after != failures.end() &&
      (!stages.contains(after->first) || !is_same(stages.at(after->first), main->row)) &&
      std::ranges::any_of(trace_.calls[after->first].inputs,
                          [&](const auto& input) { return trace_.has_slope(input.second); }) &&
      std::get<0>(standing(*main)) < 5)
    return failed(fmt::format("line {}: the slope of this call is in no result that was followed",
                              trace_.calls[after->first].line));
  if (used.size() > max_stages) return std::nullopt;

  const std::vector<int> calls(used.begin(), used.end());
  Method method{.line = trace_
                            .calls[calls[calls[0] < 0 && calls.size() > 1 ? 1 : 0] < 0
                                       ? 0
                                       : calls[calls[0] < 0 ? 1 : 0]]
                            .line,
                .is_step = true};
  for (const int call : calls) {
    method.A.push_back(call < 0 ? Terms(calls.size()) : terms_of(stages.at(call), calls));
    if (call >= 0) method.constants.push_back(stages.at(call).state);
  }
  if (calls[0] < 0) {
    if (std::any_of(method.A.begin() + 1, method.A.end(), is_zero))
      return failed("it uses a slope from an earlier step");
    method.constants.insert(method.constants.begin(),
                            term_of(program_.scalars.integer(1), method.line));
    method.assumptions.push_back(quote(trace_.atoms[lane.given].name) +
                                 " is taken to be the slope at the start of the step");
  }
  method.b = terms_of(main->row, calls);
  method.constants.push_back(main->row.state.source != nullptr
                                 ? main->row.state
                                 : term_of(program_.scalars.integer(1), method.line));
  if (embedding != nullptr) method.embedding = terms_of(*embedding, calls);
  method.differences = embedding != nullptr && embedding->state.value() == 0;
  if (main->row.state.source == nullptr)
    method.inferences.emplace_back(
        "the step gives an increment, which is taken to be added to the state");
  if (near(sum(method.b), -1)) reverse_signs(method);
  read_times(method, calls, lane);
  return method;
}

/// A residual R stands for the right-hand side −R.
void StageReader::reverse_signs(Method& method) {
  const auto reverse = [&](Terms& terms) {
    for (Term& term : terms) {
      if (term.source != nullptr)
        term = term_of(program_.scalars.negated(term.source->scalar), term.source->line);
    }
  };
  std::ranges::for_each(method.A, reverse);
  reverse(method.b);
  reverse(method.embedding);
  method.inferences.emplace_back(
      "the step subtracts its slopes, so the right-hand side is taken with the other sign");
}

std::optional<Method> method_in_code(const Trace& trace, Program& program, bool one_stage) {
  if (trace.calls.empty() || trace.calls.size() > 2 * max_stages) return std::nullopt;
  return StageReader(trace, program).read_code(one_stage);
}

}  // namespace imexlab::detail::source
