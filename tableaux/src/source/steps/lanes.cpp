// Which atoms are the state, the step size and the slopes, and what a form is in those terms.
#include "source/steps/stage_reader.hpp"

namespace imexlab::detail::source {

Term StageReader::term_of(const Scalar* scalar, int line) {
  return {program_.heap.kept(number(scalar, Type::real, std::max(line, 1)))};
}

/// The slope in a monomial, or −1, and its other atoms.
std::pair<int, Atoms> StageReader::split_slope(const Monomial& term, int given) const {
  Atoms rest = term.atoms;
  const auto slope = std::find_if(rest.begin(), rest.end(), [&](int atom) {
    return trace_.atoms[atom].call >= 0 || atom == given;
  });
  if (slope == rest.end()) return {-1, rest};
  const int atom = *slope;
  rest.erase(slope);
  return {atom, rest};
}

/// The lane (the unknown of the equation) that a form updates. Nothing unless the form is a state
/// plus slopes.
std::optional<Lane> StageReader::lane_of(const Form& form) const {
  Lane lane;
  bool has_slope = false;
  std::vector<Atoms> others;
  for (const Monomial& term : form) {
    if (term.coefficient->value == 0 && !trace_.has_slope(term)) continue;
    const auto [slope, rest] = split_slope(term);
    if (slope < 0) others.push_back(rest);
    if (slope < 0 || std::exchange(has_slope, true)) continue;
    lane = {-1, rest, trace_.atoms[slope].part, trace_.calls[trace_.atoms[slope].call].callee};
  }
  for (Atoms& atoms : others) {
    const bool is_given = atoms.size() == lane.step.size() + 1 && !lane.step.empty() &&
                          std::ranges::includes(atoms, lane.step);
    for (const int atom : is_given ? lane.step : Atoms{})
      atoms.erase(std::find(atoms.begin(), atoms.end(), atom));
    int& place = is_given ? lane.given : lane.state;
    if (atoms.size() != 1 || place >= 0) return std::nullopt;
    place = atoms[0];
  }
  const auto is_slope = [&](int atom) { return trace_.atoms[atom].call >= 0; };
  if (!has_slope || lane.state < 0 || std::ranges::any_of(lane.step, is_slope)) return std::nullopt;
  return lane;
}

/// Returns whether the form has a lane. If that is not among the lanes yet, it is added on demand.
bool StageReader::add_lane(const Form& form, bool may_be_new) {
  const std::optional<Lane> lane = lane_of(form);
  if (!lane) return false;
  const auto same = std::ranges::find(lanes_, lane->state, &Lane::state);
  if (same != lanes_.end() && same->given < 0) same->given = lane->given;
  if (same == lanes_.end() && may_be_new) lanes_.push_back(*lane);
  return true;
}

/// Whether the atom is the state of the lane, or has it as a part.
bool StageReader::holds_state(int atom, const Lane& lane) const {
  int part = lane.state;
  while (part >= 0 && part != atom) part = trace_.atoms[part].whole;
  return part >= 0;
}

std::optional<Row> StageReader::row_in(const Form& form, const Lane& lane) {
  Row row{.lane = &lane};
  for (const Monomial& term : form) {
    const auto [slope, rest] = split_slope(term, lane.given);
    const Atom* atom = slope >= 0 && slope != lane.given ? &trace_.atoms[slope] : nullptr;
    const bool own =
        slope >= 0 && (atom == nullptr ||
                       (atom->part == lane.part &&
                        (lane.callee.empty() || trace_.calls[atom->call].callee == lane.callee)));
    if (slope < 0 && rest.size() == 1 && holds_state(rest[0], lane)) {
      row.state = term_of(term.coefficient, term.line);
    } else if (own && (rest == lane.step || rest.empty()) &&
               (row.slopes.empty() || row.has_step == (rest == lane.step))) {
      row.has_step = rest == lane.step;
      row.slopes[atom != nullptr ? atom->call : -1] = term_of(term.coefficient, term.line);
    } else if (term.coefficient->value != 0) {
      return std::nullopt;
    }
  }
  return row.has_step || row.state.source == nullptr ? std::optional(row) : std::nullopt;
}

std::optional<Row> StageReader::row_of(const Form& form) {
  for (const Lane& lane : lanes_) {
    if (auto row = row_in(form, lane)) return row;
  }
  return std::nullopt;
}

bool StageReader::is_same(const Row& x, const Row& y) const {
  const auto by_stage = [&](const Row& row) {
    Terms terms{row.state};
    for (const auto& [call, term] : row.slopes) {
      const std::size_t k =
          call < 0 ? 1
                   : (row.lane->callee.empty() || call >= std::ssize(stage_) ? call + 2
                                                                             : stage_[call] + 1);
      terms.resize(std::max(terms.size(), k + 1));
      terms[k] = term;
    }
    return terms;
  };
  return same_values(by_stage(x), by_stage(y));
}

Terms StageReader::terms_of(const Row& row, const std::vector<int>& calls) {
  Terms terms;
  for (const int call : calls)
    terms.push_back(row.slopes.contains(call) ? row.slopes.at(call) : Term{});
  return terms;
}

double StageReader::sum_of_slopes(const Row& row) {
  double total = 0;
  for (const auto& [call, term] : row.slopes) total += term.value();
  return total;
}

}  // namespace imexlab::detail::source
