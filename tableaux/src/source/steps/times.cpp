// The times at which a step evaluates its stages.
#include "imexlab/detail/require.hpp"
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
      if (named.empty() && names_time(trace_.atoms[time->start[0].first[0]].name)) named = slot;
    }
  }
  return named;
}

void StageReader::read_times(Method& method, const std::vector<int>& calls, const Lane& lane) {
  const std::string slot = time_slot(calls, lane);
  if (slot.empty()) return;
  std::optional<Time> first;
  for (const int call : calls) {
    const std::optional<Time> time = call >= 0 ? time_of(call, slot, lane) : std::nullopt;
    const auto is_plain = [](const Time& other) {
      return other.start.size() == 1 && other.start[0].first.size() == 1 &&
             other.start[0].second == 1;
    };
    if (time && (!first || (is_plain(*time) && !is_plain(*first)))) first = time;
  }
  Terms nodes;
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
      method.faults.push_back(fmt::format(
          "line {}: the time of stage {} is not of the form t + c·h", line, nodes.size()));
    } else if (method.warnings.empty()) {
      method.warnings.push_back(fmt::format(
          "line {}: the time of stage {} is not known, and is not checked", line, nodes.size()));
    }
  }
  Terms shifted = nodes;
  for (Term& node : shifted) {
    if (node.source != nullptr && nodes[0].source != nullptr)
      node = term_of(program_.scalars.combined('-', node.source->scalar, nodes[0].source->scalar),
                     node.source->line);
  }
  const bool shifts =
      method.is_explicit() && node_balance(shifted, method.A) > node_balance(nodes, method.A);
  if (shifts)
    method.warnings.push_back(
        fmt::format("the stage times are counted from that of the first stage, which is t {:+g}·h",
                    nodes[0].value()));
  method.c = shifts ? shifted : nodes;
}

}  // namespace imexlab::detail::source
