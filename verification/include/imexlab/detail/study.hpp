// One study for anything that maps (scheme, ε, level) to named quantities. A Subject says how to
// run one such trial and how to read its record; `measure` does the rest.
#pragma once

#include <memory>

#include "imexlab/check.hpp"
#include "imexlab/convergence.hpp"
#include "imexlab/detail/executor.hpp"
#include "imexlab/detail/integrator.hpp"
#include "imexlab/detail/names.hpp"

namespace imexlab::detail {

/// Its id, or else its name.
[[nodiscard]] std::string label_of(const Tableau& scheme);

/// A scheme with what a study needs to know of it.
struct CheckedScheme {
  explicit CheckedScheme(const Tableau& tableau);

  CheckResult checked;
  Integrator doubles;
  Stability stability;  ///< of the implicit part; a multistep method has only the real intervals
  std::string label;
  double weight_defect = 0;  ///< the largest |Σb − 1|, or residual of a multistep method

  /// Whether it has an explicit and an implicit part.
  [[nodiscard]] bool is_imex() const;

  /// Whether it has a uniform order, but keeps an initial layer for good as ε → 0.
  [[nodiscard]] bool keeps_layer() const {
    return checked.uniform_order && !checked.uniform_order->constant_rate.any_data;
  }

  /// Refuses a single method, which the kinetic solver cannot run.
  [[nodiscard]] const Integrator& imex() const;

  /// Its faults, or the error of its rounding that no refinement removes.
  [[nodiscard]] std::vector<std::string> warnings() const;
};

struct Trial {
  const CheckedScheme* scheme;  ///< null for a subject that brings its own method
  double eps;
  int level;
};

/// Which of the proved uniform orders bounds a quantity's error. A flux is the O(ε) part of the
/// state, such as the heat flux.
enum class QuantityRole { state, slow, flux };

/// Where the nodes of the level before lie, if this one has r times as many: at its nodes 0, r, …,
/// at r − 1, 2r − 1, …, or in the middle of each r nodes, as the centres of cells do.
enum class Nesting { even, odd, midway };

/// The values of one quantity at the end of a run.
struct Observable {
  std::string name;
  std::vector<double> values;
  double noise = 0;  ///< the round-off that a value may carry
  QuantityRole role = QuantityRole::state;
  std::size_t width = 1;  ///< values at each node
  Nesting nesting = Nesting::even;
  double resolution = 0;  ///< what its printed digits can tell apart
  double amplitude = 0;   ///< its size during the run, which stands in if it ends at zero
  std::vector<double> exact{};
  std::string failure{};             ///< why this quantity is spoilt, though others may not be
  std::vector<std::size_t> shape{};  ///< the nodes along each axis, if there are several axes
  bool is_complex = false;           ///< the two values at a node are one complex number
  std::vector<Observable> fields{};  ///< that it consists of, each on a grid of its own

  [[nodiscard]] std::vector<std::size_t> nodes() const {
    return shape.empty() ? std::vector{values.size() / width} : shape;
  }
};

/// Why a level has no error. Only a blow-up and growth say that the scheme is unstable.
enum class RunFault { none, blow_up, growth, no_convergence, failed_run };

struct TrialSolution {
  std::vector<Observable> quantities{};
  std::string failure{};
  RunFault fault = RunFault::blow_up;
  std::vector<std::string> notes{};  ///< what was inferred in reading it
  std::optional<Observable>
      coordinates{};  ///< of its nodes, if it tells them; they decide the nesting
};

/// How far initial data is from the smooth solution: not at all, O(ε²), O(ε) or O(1).
enum class LayerSize { settled, chapman_enskog, maxwellian, any };

/// What a study and its report need to know of a subject.
struct SubjectTraits {
  std::optional<std::string> name;  ///< the label of its results, if it takes no schemes
  std::string state;                ///< the quantity that holds the whole solution
  std::string levels = "levels";    ///< what they count: "nx", "steps", or "levels" if unknown
  bool has_eps = true;
  int space_order = 0;        ///< the order that refinement in x may show, whatever the scheme
  bool few_values = false;    ///< so few that an error may be small by a change of sign
  bool is_users = false;      ///< its solutions are fields of any shape, which make up the state
  bool free_lengths = false;  ///< a solution may grow in length at some levels and not at others
  double stiff_time = 0;      ///< z = −stiff_time/(ε·steps), or 0 if that is not known
  Settings settings{};
  std::vector<std::string> warnings{};
  LayerSize layer = LayerSize::settled;  ///< which is assumed where it is not known
  bool has_proof = true;      ///< whether the proved orders apply; they assume no boundary
  bool varying_rate = false;  ///< of the stiff term

  /// Such as "ars-443 at ε = 1e-4".
  [[nodiscard]] std::string place(const std::string& label, double eps) const;

  /// "160 steps" or "160 nodes", or "level 160" for the {level} of a user's program.
  [[nodiscard]] std::string level_text(int level) const;
};

/// What linear theory expects to grow in a trial.
struct GrowingMode {
  std::string cause{};       ///< a clause; empty if nothing grows
  bool short_waves = false;  ///< only those grow, of which smooth data may hold too little to show
};

struct Study;

class Subject {
 public:
  explicit Subject(SubjectTraits description) : about(std::move(description)) {}
  virtual ~Subject() = default;

  /// Refuses a trial that cannot be run.
  [[nodiscard]] virtual Job job(const Trial& trial) const = 0;

  [[nodiscard]] virtual TrialSolution solution(const Trial& trial, const Record& record,
                                               Norm norm) const = 0;

  [[nodiscard]] virtual GrowingMode growing_mode(const Trial& /*trial*/) const { return {}; }

  /// A clause that says how to make all trials of this scheme stable, or nothing.
  [[nodiscard]] virtual std::string remedy(const CheckedScheme& /*scheme*/,
                                           const Study& /*study*/) const {
    return "";
  }

  SubjectTraits about;
};

struct Study {
  std::shared_ptr<const Subject> subject;
  std::vector<double> eps;
  std::vector<int> levels;  ///< each the same whole multiple of the one before
  std::string quantity;     ///< the one that tables and verdicts are about
  Norm norm = Norm::l1;
  /// The same subject from settled data, if its own data may be too rough for order 4.
  std::shared_ptr<const Subject> settled{};

  /// The subject's, and then these.
  [[nodiscard]] Settings settings() const;
};

struct ErrorRow : ConvergenceRow {
  RunFault fault = RunFault::none;
  std::string remedy{};
  /// The error is no larger than round-off may be, and yet a notable part of the quantity.
  bool swamped = false;

  /// As far as an order goes, a swamped error is round-off.
  [[nodiscard]] CellStatus standing() const { return swamped ? CellStatus::round_off : status; }

  /// The reason, and then the remedy.
  [[nodiscard]] std::string explanation() const;
};

/// One quantity at one ε.
struct ErrorSeries {
  double eps = 0;
  std::vector<ErrorRow> rows{};
  /// Against the exact solution, if there is one: a row for each level, with coarse = fine.
  std::vector<ErrorRow> exact{};
};

struct Measured {
  std::string quantity;
  QuantityRole role = QuantityRole::state;
  std::vector<ErrorSeries> series{};  ///< in the order of the study's ε
};

/// All that a study found of one scheme.
struct Measurement {
  std::string scheme;          ///< its label
  std::string title;           ///< its name
  std::optional<int> order{};  ///< its classical order
  std::vector<Measured> quantities{};
  std::vector<std::string> notes{};
  std::vector<std::string> failed_runs{};  ///< a line for each that has RunFault::failed_run

  /// Refuses a name that it does not have.
  [[nodiscard]] const Measured& operator[](const std::string& quantity) const;
};

/// Submits the runs of one scheme, which may be null and must outlive the result. Runs of all that
/// was submitted start together when the first result is asked for.
[[nodiscard]] Later<Measurement> measure(const Study& study, const CheckedScheme* scheme,
                                         Executor& executor);

struct StudyResult {
  SubjectTraits about;
  Settings settings;
  std::string quantity;
  std::vector<Measurement> measurements{};
  std::vector<std::string> warnings{};

  /// The study's own quantity, in the form of the public interface.
  [[nodiscard]] ConvergenceResult summary() const;

  /// A line for each cell that is unstable or has a lower order, also against the exact solution,
  /// and for each ε that shows no order.
  [[nodiscard]] std::vector<std::string> shortfalls(double order) const;
};

/// A subject that takes no schemes is measured as it is.
[[nodiscard]] Later<StudyResult> converge(const std::vector<Tableau>& schemes, const Study& study,
                                          Executor& executor);

}  // namespace imexlab::detail
