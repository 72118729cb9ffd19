// The stages of a step in the file's own code.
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
  for (const Trace::Outcome& outcome : trace_.outcomes)
    add_lane(outcome.form, one_stage && state_slots_.empty());
  const auto has_lane = [&](const auto& callee) {
    return std::ranges::count(lanes_, callee.first, &Lane::callee) > 0;
  };
  if (lanes_.size() > 64 || !std::ranges::all_of(counts, has_lane)) return std::nullopt;
  std::optional<Method> method;
  for (const Lane& lane : lanes_) {
    std::optional<Method> own = read_lane(lane);
    const auto is_step_size = [&](int atom) { return names_step_size(trace_.atoms[atom].name); };
    if (!own || !own->failure.empty())
      return std::ranges::any_of(lane.step, is_step_size) ? own : std::nullopt;
    if (method && !same_tableau(*method, *own))
      return failed("its components have different coefficients");
    const auto harm = [](const Method& x) {
      return std::tuple(defects_of(x), x.reservations.size(), x.c.size());
    };
    if (!method || harm(*own) > harm(*method)) method = std::move(own);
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
  if (failure.empty()) failure = unfollowed_argument(call, lane);
  if (!failure.empty()) return std::nullopt;
  // A slope's coefficient may be an implied 1 with no literal in the file, so coefficients that are
  // not taken from stored values are placed at the line of the call.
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

/// An argument that moves by h times something else belongs to a further equation.
std::string StageReader::unfollowed_argument(int call, const Lane& lane) const {
  const Trace::Call& made = trace_.calls[call];
  const auto is_at_start = [&](const Monomial& term) {
    return std::ranges::any_of(trace_.calls[0].inputs, [&](const auto& input) {
      return std::ranges::count(input.second, term.atoms, &Monomial::atoms) > 0;
    });
  };
  for (const auto& [slot, form] : made.inputs) {
    const auto moves = [&](const Monomial& term) {
      return term.coefficient->value != 0 && term.atoms.size() > lane.step.size() &&
             std::ranges::includes(term.atoms, lane.step) && !is_at_start(term);
    };
    if (!lane.step.empty() && !state_slots_.contains({made.callee, slot}) &&
        !trace_.has_slope(form) && form.size() > 1 && std::ranges::any_of(form, moves) &&
        slot != time_slot({call}, lane))
      return fmt::format("line {}: another argument of {} moves with the step, and is not followed",
                         made.line, quote(made.callee));
  }
  return "";
}

std::optional<Method> StageReader::read_lane(const Lane& lane) {
  Course course{lane};
  auto& [_, stages, failures, results, main, embedding, rank] = course;
  for (int call = 0; call < std::ssize(trace_.calls); ++call) {
    if (trace_.calls[call].callee != lane.callee) continue;
    if (auto row = stage_of(call, lane, failures[call])) stages.emplace(call, std::move(*row));
  }
  collect_results(course);
  choose_results(course);
  if (main == nullptr) return failed("its result is not the state plus a sum of slopes");
  const auto is_old_state = [&](const Trace::Outcome& outcome) {
    return outcome.kind == Kind::returned && outcome.form.size() == 1 &&
           outcome.form[0].atoms == Atoms{lane.state};
  };
  if (main->outcome->kind == Kind::local && !is_state(*main) &&
      std::ranges::any_of(trace_.outcomes, is_old_state))
    return failed(fmt::format("it returns the old state, and not the result of line {}",
                              main->outcome->line));

  std::set<int> used;
  for (const Row* row : {&main->row, embedding}) {
    for (const auto& [call, term] : row != nullptr ? row->slopes : std::map<int, Term>{})
      used.insert(call);
  }
  for (auto next = used.rbegin(); next != used.rend() && *next >= 0; ++next) {
    if (!stages.contains(*next)) return failed(failures[*next]);
    for (const auto& [call, term] : stages.at(*next).slopes) used.insert(call);
  }
  if (used.size() > max_stages) return std::nullopt;
  // After the last stage that is used, a call at the result itself only provides the next step's
  // first slope. Any other call there is a stage whose use was not found.
  std::string unused;
  if (const auto after = failures.upper_bound(*used.rbegin());
      after != failures.end() &&
      (!stages.contains(after->first) || !is_same(stages.at(after->first), main->row)) &&
      std::ranges::any_of(trace_.calls[after->first].inputs,
                          [&](const auto& input) { return trace_.has_slope(input.second); }))
    unused = fmt::format("the slope of line {} is in no result that was followed",
                         trace_.calls[after->first].line);
  if (!unused.empty() && rank < 5) return failed(unused);
  Method method = method_of(course, {used.begin(), used.end()});
  if (!unused.empty()) method.reservations.push_back(unused);
  return method;
}

/// `calls` are the stages, with −1 for a slope that is given.
Method StageReader::method_of(const Course& course, const std::vector<int>& calls) {
  const Row& result = course.main->row;
  const auto first = std::ranges::find_if(calls, [](int call) { return call >= 0; });
  Method method{.line = trace_.calls[first != calls.end() ? *first : 0].line,
                .faults = trace_.faults,
                .is_step = true};
  const Term one = term_of(program_.scalars.integer(1), method.line);
  for (const int call : calls) {
    method.A.push_back(call < 0 ? Terms(calls.size()) : terms_of(course.stages.at(call), calls));
    method.constants.push_back(call < 0 ? one : course.stages.at(call).state);
  }
  if (calls[0] < 0 && std::any_of(method.A.begin() + 1, method.A.end(), is_zero))
    return failed("it uses a slope from an earlier step");
  if (calls[0] < 0) check_given_slope(method, course);
  method.b = terms_of(result, calls);
  method.constants.push_back(result.state.source != nullptr ? result.state : one);
  if (course.embedding != nullptr) method.embedding = terms_of(*course.embedding, calls);
  method.differences = course.embedding != nullptr && course.embedding->state.value() == 0;
  if (result.state.source == nullptr && is_state(*course.main)) {
    method.faults.push_back({course.main->outcome->line,
                             "the state is replaced by its increment, instead of having it added"});
  } else if (result.state.source == nullptr) {
    method.is_increment = true;
    method.inferences.emplace_back(
        "the step gives an increment, which is taken to be added to the state");
  }
  for (const int atom : course.lane.step) {
    if (trace_.atoms[atom].integral)
      method.reservations.push_back(
          fmt::format("the step size {} is an integer, whose quotients are not followed",
                      quote(trace_.atoms[atom].name)));
  }
  read_times(method, calls, course.lane);
  settle_signs(method);
  return method;
}

/// In a loop over time, each turn must leave the slope at its result for the next.
void StageReader::check_given_slope(Method& method, const Course& course) {
  const std::string& name = trace_.atoms[course.lane.given].name;
  method.assumptions.push_back(quote(name) + " is taken to be the slope at the start of the step");
  if (!trace_.is_turn) return;
  bool renewed = false;
  for (const Result& result : course.results) {
    if (result.outcome->kind == Kind::consumed ||
        result.outcome->name != name.substr(0, name.find_first_of("[(")) ||
        result.row.slopes.size() != 1)
      continue;
    const auto stage = course.stages.find(result.row.slopes.begin()->first);
    renewed = renewed || (stage != course.stages.end() && is_same(stage->second, course.main->row));
    if (!renewed && stage != course.stages.end() && name == result.outcome->name) {
      method.faults.push_back(
          {result.outcome->line,
           "the next step starts from a slope that is not the one at the new state"});
      return;
    }
  }
  if (!renewed)
    method.reservations.push_back(
        fmt::format("{} was not seen to become the slope at the new state", quote(name)));
}

void StageReader::negate(Terms& terms) {
  for (Term& term : terms) {
    if (term.source != nullptr)
      term = term_of(program_.scalars.negated(term.source->scalar), term.source->line);
  }
}

/// Normalises signs. The weights sum to −1 if the code evaluates a residual R = −f or steps
/// backwards, and an error estimate may have either sign.
void StageReader::settle_signs(Method& method) {
  if (near(sum(method.b), -1)) {
    for (Terms& row : method.A) negate(row);
    negate(method.b);
    negate(method.embedding);
    if (sum(method.c) < 0) negate(method.c);
    method.inferences.emplace_back(
        "the step subtracts its slopes, so they are taken with the other sign");
  }
  const auto order_with = [&](char operation) {
    Terms weights = method.b;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const Term& error = method.embedding[i];
      if (error.source == nullptr) continue;
      weights[i] = term_of(
          program_.scalars.combined(operation,
                                    weights[i].source != nullptr ? weights[i].source->scalar
                                                                 : program_.scalars.integer(0),
                                    error.source->scalar),
          0);
    }
    return quadrature_order(weights, method.A);
  };
  if (method.differences && order_with('+') > order_with('-')) negate(method.embedding);
}

std::optional<Method> method_in_code(const Trace& trace, Program& program, bool one_stage) {
  if (trace.calls.empty() || trace.calls.size() > 2 * max_stages) return std::nullopt;
  return StageReader(trace, program).read_code(one_stage);
}

}  // namespace imexlab::detail::source
