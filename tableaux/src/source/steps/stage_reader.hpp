// From the forms of a trace to a tableau. With the state y, the step size h and the slopes kⱼ, a
// stage is y + hΣaᵢⱼkⱼ at the time t + cᵢh, and the result is y + hΣbⱼkⱼ.
#pragma once

#include <map>

#include "source/steps/steps.hpp"

namespace imexlab::detail::source {

using Atoms = std::vector<int>;
using Kind = Trace::Outcome::Kind;

/// One unknown of the equation: the whole state, or a component that has formulas of its own.
struct Lane {
  int state = -1;
  Atoms step{};          ///< whose product is h; none if the slopes have it in them
  std::string part{};    ///< of the slopes
  std::string callee{};  ///< empty if there are two, as in a pair
  int given = -1;        ///< a first slope that the step does not compute
};

/// A form in the terms of a lane.
struct Row {
  Term state{};
  std::map<int, Term> slopes{};  ///< by call; −1 is the given one
  const Lane* lane = nullptr;
  bool has_step = true;  ///< rather than being an average of slopes
};

class StageReader {
 public:
  StageReader(Trace trace, Program& program) : trace_(std::move(trace)), program_(program) {}

  std::optional<Method> read_code(bool one_stage);
  std::vector<Method> read_notation();

 private:
  static Method failed(std::string reason) { return {.failure = std::move(reason)}; }

  [[nodiscard]] std::string stranger() const;
  Term term_of(const Scalar* scalar, int line);
  [[nodiscard]] std::pair<int, Atoms> split_slope(const Monomial& term, int given = -1) const;
  [[nodiscard]] std::optional<Lane> lane_of(const Form& form) const;
  bool add_lane(const Form& form, bool may_be_new = true);
  [[nodiscard]] bool holds_state(int atom, const Lane& lane) const;
  std::optional<Row> row_in(const Form& form, const Lane& lane);
  std::optional<Row> row_of(const Form& form);
  [[nodiscard]] bool is_same(const Row& x, const Row& y) const;
  static Terms terms_of(const Row& row, const std::vector<int>& calls);
  static double sum_of_slopes(const Row& row);
  std::optional<Row> stage_of(int call, const Lane& lane, std::string& failure);

  struct Result {
    Row row;
    const Trace::Outcome* outcome;
    bool is_stage;
    bool is_consumed = false;
  };

  /// What a step does in one lane.
  struct Course {
    const Lane& lane;
    std::map<int, Row> stages{};            ///< by call
    std::map<int, std::string> failures{};  ///< of each call; empty for a stage
    std::vector<Result> results{};
    const Result* main = nullptr;
    const Row* embedding = nullptr;
    int rank = 0;  ///< of the main result
  };

  [[nodiscard]] bool is_state(const Result& result) const;
  [[nodiscard]] int rank_of(const Result& result, bool has_estimate) const;
  void collect_results(Course& course);
  void choose_results(Course& course) const;
  [[nodiscard]] std::string unfollowed_argument(int call, const Lane& lane) const;
  std::optional<Method> read_lane(const Lane& lane);
  Method method_of(const Course& course, const std::vector<int>& calls);
  void check_given_slope(Method& method, const Course& course);
  void negate(Terms& terms);
  void settle_signs(Method& method);

  /// The time of a call is t + c·h, where t is whatever has no h in it, and may be i·h.
  struct Time {
    std::vector<std::pair<Atoms, double>> start;
    const Monomial* node = nullptr;
  };

  [[nodiscard]] std::optional<Time> time_of(int call, const std::string& slot,
                                            const Lane& lane) const;
  [[nodiscard]] std::string time_slot(const std::vector<int>& calls, const Lane& lane) const;
  void read_times(Method& method, const std::vector<int>& calls, const Lane& lane);

  static constexpr std::string_view estimate_words =
      "err error errors yerr xerr uerr errs e te est eest estimate utilde tilde lte";

  Trace trace_;
  Program& program_;
  std::vector<int> stage_;  ///< of each call, from 1
  std::deque<Lane> lanes_;
  std::set<std::pair<std::string, std::string>>
      state_slots_;  ///< each callee's arguments that take stage values
};

}  // namespace imexlab::detail::source
