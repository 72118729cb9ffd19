// The stages of a step in Python's notation, whose y, t, h, f and g are known.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/steps/stage_reader.hpp"

namespace imexlab::detail::source {

std::vector<Method> StageReader::read_notation() {
  require(trace_.outcomes.size() == 1 && add_lane(trace_.outcomes[0].form) &&
              trace_.atoms[lanes_[0].state].name == "y" && lanes_[0].given < 0 &&
              lanes_[0].step.size() == 1 && trace_.atoms[lanes_[0].step[0]].name == "h",
          "the step does not leave y + h·(a sum of slopes) in y{}", stranger());
  lanes_[0].callee.clear();
  std::vector<Row> rows;
  for (const Trace::Call& call : trace_.calls) {
    const auto row = call.inputs.empty() ? std::nullopt : row_of(call.inputs.back().second);
    require(row && row->state.source != nullptr,
            "call {} of the step is not at y + h·(a sum of slopes){}", stage_.size() + 1,
            stranger());
    const auto is_shared = [&](std::size_t k) {
      return trace_.calls[k].callee != call.callee && is_same(rows[stage_[k] - 1], *row);
    };
    const bool shared = !stage_.empty() && is_shared(stage_.size() - 1) &&
                        std::count(stage_.begin(), stage_.end(), stage_.back()) == 1;
    if (!shared) rows.push_back(*row);
    stage_.push_back(static_cast<int>(rows.size()));
  }
  require_stages(rows.size());
  const auto result = row_of(trace_.outcomes[0].form);
  require(result.has_value(), "the step does not leave y + h·(a sum of slopes) in y{}", stranger());
  std::vector<Method> parts;
  for (const char* callee : {"f", "g"}) {
    Method part;
    std::vector<int> calls(rows.size(), -2);
    for (std::size_t k = 0; k < stage_.size(); ++k) {
      if (trace_.calls[k].callee == callee) calls[stage_[k] - 1] = static_cast<int>(k);
    }
    if (std::count(calls.begin(), calls.end(), -2) == std::ssize(calls)) continue;
    for (const Row& row : rows) part.A.push_back(terms_of(row, calls));
    part.b = terms_of(*result, calls);
    for (const Row& row : rows) part.constants.push_back(row.state);
    part.constants.push_back(result->state);
    read_times(part, calls, lanes_[0]);
    parts.push_back(std::move(part));
  }
  return parts;
}

/// Names the first value in the result that is neither given nor a slope.
std::string StageReader::stranger() const {
  for (const Atom& atom : trace_.atoms) {
    if (atom.call < 0 && atom.whole < 0 && !atom.name.empty() && !is_one_of(atom.name, "y t h"))
      return fmt::format("; {} has no known value", quote(atom.name));
  }
  return "";
}

std::vector<Method> methods_in_notation(const Trace& trace, Program& program) {
  return StageReader(trace, program).read_notation();
}

}  // namespace imexlab::detail::source
