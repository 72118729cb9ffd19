// The times at which a step evaluates its stages.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/steps/stage_reader.hpp"

namespace imexlab::detail::source {

std::optional<StageReader::Time> StageReader::time_of(int call, const std::string& slot,
                                                      const Lane& lane) const {
  const auto& inputs = trace_.calls[call].inputs;
  const auto input = std::find_if(inputs.begin(), inputs.end(),
                                  [&](const auto& other) { return other.first == slot; });
  if (input == inputs.end() || trace_.has_slope(input->second)) return std::nullopt;
  Time time;
  for (const Monomial& term : input->second) {
    const bool is_step =
        !term.atoms.empty() &&
        (term.atoms == lane.step || (term.atoms.size() == 1 && lane.step.empty() &&
                                     names_step_size(trace_.atoms[term.atoms[0]].name)));
    if (is_step) time.node = &term;
    if (!is_step && term.coefficient->value != 0)
      time.start.emplace_back(term.atoms, term.coefficient->value);
  }
  return time;
}

/// The argument that holds the time: one that moves with h, or else one that is called a time.
std::string StageReader::time_slot(const std::vector<int>& calls, const Lane& lane) const {
  std::string named;
  for (const int call : calls) {
    for (std::size_t k = 0; call >= 0 && k < trace_.calls[call].inputs.size(); ++k) {
      const std::string& slot = trace_.calls[call].inputs[k].first;
      const std::optional<Time> time = time_of(call, slot, lane);
      if (!time || time->start.empty() || time->start[0].first.empty() ||
          holds_state(time->start[0].first[0], lane) ||
          state_slots_.contains({trace_.calls[call].callee, slot}) ||
          (lane.given >= 0 && std::ranges::any_of(time->start, [&](const auto& term) {
             return std::ranges::count(term.first, lane.given) > 0;
           })))
        continue;
      if (time->node != nullptr) return slot;
      const Atoms& start = time->start[0].first;
      const std::string& name = trace_.atoms[start[0]].name;
      // Beside t, a capital T is more often a temperature or the end of the run.
      const bool is_time =
          start.size() > 1
              ? !lane.step.empty() && std::ranges::includes(start, lane.step) &&
                    start.size() == lane.step.size() + 1 &&
                    is_one_of(lower(trace_.atoms[start[start[0] == lane.step[0] ? 1 : 0]].name),
                              "n i it k")
              : names_time(name) && (name != "T" || program_.language.ignores_case);
      if (named.empty() && is_time) named = slot;
    }
  }
  return named;
}

void StageReader::read_times(Method& method, const std::vector<int>& calls, const Lane& lane) {
  const auto is_plain = [](const Time& time) {
    return time.start.size() == 1 && time.start[0].first.size() == 1 && time.start[0].second == 1;
  };
  const std::string slot = time_slot(calls, lane);
  if (slot.empty()) return;
  std::optional<Time> first;
  for (const int call : calls) {
    const std::optional<Time> time = call >= 0 ? time_of(call, slot, lane) : std::nullopt;

    if (time && (!first || (is_plain(*time) && !is_plain(*first)))) first = time;
  }
  Terms nodes;
  bool has_unknown = false;
  for (const int call : calls) {
    nodes.emplace_back();
    if (call < 0) continue;
    const int line = trace_.calls[call].line;
    const std::optional<Time> time = time_of(call, slot, lane);
    if (time && time->start == first->start) {
      nodes.back() = term_of(
          time->node != nullptr ? time->node->coefficient : program_.scalars.integer(0), line);
      continue;
    }
    const auto is_t_or_h = [&](int atom) {
      return std::ranges::count(lane.step, atom) > 0 ||
             (first->start.size() == 1 && first->start[0].first == Atoms{atom});
    };
    if (time && first->start.size() == 1 && first->start[0].first.size() == 1 &&
        std::ranges::all_of(time->start, [&](const auto& term) {
          return std::ranges::all_of(term.first, is_t_or_h);
        })) {
      method.faults.push_back(
          {line, fmt::format("the time of stage {} is not of the form t + c·h", nodes.size())});
    } else if (!std::exchange(has_unknown, true)) {
      method.reservations.push_back(
          fmt::format("the time of stage {} (line {}) could not be checked", nodes.size(), line));
    }
  }
  if (is_zero(nodes) && method.stages() > 1 && trace_.calls[calls.back()].ignored.contains(slot)) {
    method.reservations.push_back(
        fmt::format("every stage has the same time, which is right only as long as {} ignores it",
                    quote(lane.callee)));
    return;
  }
  // The time may have been advanced before the stages, or be counted from step 1.
  Terms shifted = nodes;
  for (Term& node : shifted) {
    if (node.source != nullptr && nodes[0].source != nullptr)
      node = term_of(program_.scalars.combined('-', node.source->scalar, nodes[0].source->scalar),
                     node.source->line);
  }
  const bool shifts = method.is_explicit() &&
                      (nodes[0].value() < 0 || nodes.size() == 1 || !is_plain(*first)) &&
                      node_balance(shifted, method.A) > node_balance(nodes, method.A);
  if (shifts)
    method.warnings.push_back(
        fmt::format("the stage times are counted from that of the first stage, which is t {:+g}·h",
                    nodes[0].value()));
  method.c = shifts ? shifted : nodes;
}

}  // namespace imexlab::detail::source
