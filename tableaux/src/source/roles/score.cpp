// The evidence for a reading, and the choice among the readings of one array.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/reading.hpp"

namespace imexlab::detail::source {
namespace {

/// The score at which a reading is accepted. A triangular matrix with the names A and b just
/// reaches it, and so do any names with Σb = 1 and Σbc = 1/2.
constexpr int enough = 7;
/// A rejected array with at least this score is reported as not read, rather than ignored.
constexpr int enough_to_list = 5;
constexpr int clear_margin = 2;

struct Evidence {
  int points = 0;
  bool positive = false;  ///< more than names and Σb = 1, which a transition matrix has too
};

bool has_fractions(const Rows& rows) { return any_term(rows, is_fraction); }

/// Whether vectors called a and b look like a multistep method (Σa is 0 or 1) or a digital filter
/// (a starts with 1) rather than a tableau.
bool resembles_a_recurrence(const Reading& reading, const Surroundings& around) {
  if (around.matrix.rank != 1 || reading.weights == nullptr || reading.weights->is_unknown() ||
      !reading.stored.empty() || around.group.has_signature)
    return false;
  const Terms& a = around.matrix.entries();
  return a.size() > 1 && a.size() < 5 &&
         std::abs(std::ssize(a) - std::ssize(reading.weights->entries())) <= 1 &&
         (near(sum(a), 0) || near(sum(a), 1) || std::abs(a[0].value()) >= 1);
}

Evidence evidence_for(const Reading& reading, const Surroundings& around) {
  const Array& matrix = around.matrix;
  const Setting& setting = around.setting;
  const Rows& rows = matrix.rank == 2 ? matrix.rows : reading.A;
  const bool stored = !reading.stored.empty();
  const bool sound_shape = reading.failure.empty();
  const double total = sum(reading.b);
  const bool consistent = near(total, 1);
  const int quadrature = sound_shape ? quadrature_order(reading.b, reading.A) : 0;
  const Array* named_nodes = around.find(Hint::nodes);
  const int nodes = sound_shape ? node_balance(reading.c, reading.A)
                                : (named_nodes != nullptr && matrix.rank == 2
                                       ? std::max(node_balance(named_nodes->entries(), rows), 0)
                                       : 0);
  const bool fractions =
      has_fractions(stored ? Rows{reading.stored} : rows) || has_fractions({reading.b});
  const bool triangle = !stored && rows.size() > 1 && is_triangular(rows, 1) &&
                        (matrix.rank == 2 || matrix.entries().size() >= rows.size() * rows.size());
  const auto within_step = [](const Terms& row) { return sum(row) > -2e-3 && sum(row) < 1.002; };
  const bool usual_names =
      around.named && reading.weights != nullptr && reading.weights->hints.is(Letter::b);

  int points = reading.points + (around.named ? (matrix.gathered && matrix.open ? 1 : 2) : 0);
  points += consistent ? 4 : 0;
  points += quadrature >= 2 ? std::min(quadrature, 10) : 0;
  points += std::clamp(nodes, -3, 5);
  points += triangle ? (is_triangular(rows, 0) ? 2 : 1)
                     : (!stored && matrix.rank == 2 && has_fractions(rows) &&
                                std::ranges::all_of(rows, within_step)
                            ? 1
                            : 0);
  points += fractions && !(std::abs(total - 1) > 1.5) ? 1 : 0;
  points +=
      (around.named || (around.group.is_call && fractions)) && setting.speaks_of_tableaux ? 1 : 0;
  const Name own_label{.words = matrix.hints.has(explicit_words) ||
                                        matrix.hints.has(implicit_words) || around.has_partner()
                                    ? matrix.hints.words
                                    : words_of(around.group.context)};
  if (sound_shape && reading.weights == nullptr &&
      own_label.has(explicit_words) != own_label.has(implicit_words))
    points += own_label.has(explicit_words) == reading.is_explicit() ? 1 : -1;
  points -= resembles_a_recurrence(reading, around) ? 4 : 0;
  points -= std::ranges::any_of(reading.constants,
                                [](const Term& weight) { return !near(weight.value(), 1); })
                ? 2
                : 0;
  const bool pasted =
      (setting.pasted ||
       (setting.program.language.guessed && !setting.searched && reading.stages() == 1)) &&
      usual_names && matrix.hints.words.empty() && reading.assumptions.empty() &&
      matrix.rows[0].size() == reading.stages() && matrix.rows.size() == reading.stages();
  if (around.group.has_signature || (pasted && sound_shape)) return {points + 10, true};

  const bool announced = setting.speaks_of_tableaux;
  if (reading.stages() == 1 ||
      (sound_shape && matrix.rank == 1 && matrix.entries().size() == 1 && reading.stages() < 2)) {
    // Any two arrays that hold a 1 would be a method of one stage.
    if (stored) return {consistent ? points : 0, announced};
    const bool marked = matrix.rank == 2 || reading.nodes != nullptr ||
                        contains(matrix.name, "A") || around.group.is_call;
    const bool believed = marked &&
                          (usual_names || matrix.name.empty() || around.has_partner() ||
                           (around.named && consistent)) &&
                          (nodes >= 0 || (announced && (!matrix.open || matrix.rank == 2))) &&
                          (consistent || announced);
    return {believed ? points + (matrix.name.empty() && announced ? 3 : 1) : 0,
            announced && nodes >= 0};
  }
  if (is_zero(reading.b) && !reading.b.empty() && !any_term({reading.b}, [](const Term& x) {
        return x.is_written() && x.source->scalar->operation == Scalar::truncated;
      }))
    points -= 4;
  const bool claims = usual_names && consistent && triangle &&
                      std::ranges::any_of(around.numbers, [](const Neighbour& x) {
                        return x.own.is(Letter::order);
                      });
  const bool agrees = claims || quadrature >= 2 || nodes >= 2 || (nodes > 0 && consistent);
  if (announced)
    return {points, agrees || ((usual_names || stored || around.has_partner()) &&
                               (consistent || triangle || stored) && nodes >= -1)};
  const bool has_usual_letters =
      (matrix.hints.is(Letter::a) || stored) && reading.weights != nullptr;
  return {points,
          fractions && sound_shape &&
              (has_usual_letters ? agrees : quadrature >= 3 || (quadrature == 2 && nodes >= 2))};
}

/// Why the matrix itself is not known, if its name and its weights say that it is a tableau.
std::optional<Method> unknown_matrix(const Surroundings& around) {
  const Array& matrix = around.matrix;
  const Value& value = matrix.binding->value;
  const Array* weights = with_weights(around)[0].weights;
  if (weights == nullptr || value.is(Value::Kind::parameter) || around.group.expanded ||
      weights->binding->inherited)
    return std::nullopt;
  const bool evident =
      weights->is_unknown()
          ? around.setting.speaks_of_tableaux && matrix.name.ends_with('A') &&
                weights->hints.words == matrix.hints.words && !around.group.is_call &&
                value.cause == nullptr && value.node != nullptr && value.node->is(Syntax::call) &&
                !around.setting.searched
          : near(sum(weights->entries()), 1) &&
                ((around.setting.speaks_of_tableaux && has_fractions(weights->rows)) ||
                 (weights->hints.is(Letter::b) &&
                  (!around.setting.searched ||
                   (has_fractions(weights->rows) && matrix.name.ends_with('A')))));
  if (!evident) return std::nullopt;
  return Method{.b = weights->is_unknown() ? Terms{} : weights->entries(),
                .failure = fmt::format("{} is not a literal: {}", matrix.title(), cause_of(value))};
}

/// A phrase for a message that says how `reading` differs from `other`.
std::string difference_of(const Reading& reading, const Reading& other) {
  for (const std::string& sentence : reading.assumptions) {
    if (std::ranges::count(other.assumptions, sentence) == 0) return sentence;
  }
  return reading.weights != nullptr && reading.weights != other.weights
             ? reading.weights->title() + " holds the weights"
             : "it stands as it is";
}

/// Whether two readings take their weights from different arrays with the same letter, such as b1
/// and b2. One of these is then the embedding, so the choice is not reported as ambiguous.
bool differ_only_in_embedding(const Reading& x, const Reading& y) {
  return x.weights != nullptr && y.weights != nullptr && x.weights != y.weights &&
         x.weights->hints.letter == y.weights->hints.letter && x.stored.empty() && y.stored.empty();
}

std::optional<Method> best_reading(const Surroundings& around) {
  const Array& matrix = around.matrix;
  Readings readings = butcher_readings(around);
  std::ranges::move(form_readings(around), std::back_inserter(readings));
  std::vector<std::pair<Reading*, Evidence>> ranking;
  for (Reading& reading : readings) {
    if (reading.failure.empty()) attach_nodes(reading, around);
    ranking.emplace_back(&reading, evidence_for(reading, around));
  }
  if (ranking.empty()) return std::nullopt;
  // A reading that fits goes before one that does not, unless its evidence is much poorer.
  std::ranges::stable_sort(ranking, std::greater(), [](const auto& entry) {
    const Reading& reading = *entry.first;
    return std::pair(
        entry.second.points - (reading.failure.empty() || !reading.c.empty() ? 0 : clear_margin),
        reading.weights != nullptr && reading.weights->hints.has("2"));
  });
  Reading& best = *ranking[0].first;
  const auto [points, positive] = ranking[0].second;
  best.score = points;
  const bool searched = around.setting.searched;
  const bool believed = points >= enough && (positive || !searched);
  if (!believed) {
    const bool has_unknowns = any_term(matrix.rows, [](const Term& x) {
      return !x.is_known() && !x.source->is(Value::Kind::parameter);
    });
    const bool suggestive =
        around.named && (!matrix.gathered || points >= enough) &&
        !resembles_a_recurrence(best, around) &&
        (has_fractions(matrix.rows) || has_fractions({best.b}) || has_unknowns ||
         (!searched && best.b.empty() && is_triangular(matrix.rows, 0))) &&
        (matrix.rank == 2 || !best.b.empty()) && best.stages() != 1;
    if (points < (best.b.empty() ? enough_to_list - 1 : enough_to_list) || !suggestive ||
        (searched && !around.setting.speaks_of_tableaux && !positive &&
         !(points >= enough && best.weights != nullptr && best.weights->hints.is(Letter::b) &&
           matrix.rank == 2 && is_triangular(best.A, 1) && has_fractions(matrix.rows))))
      return std::nullopt;
    if (best.failure.empty() && !has_unknowns && is_known(best.b))
      best.failure =
          fmt::format("{} has the name and the shape of a tableau, but {}", matrix.title(),
                      near(sum(best.b), 1) ? "nothing confirms that it is one"
                                           : fmt::format("the weights sum to {:.6g}", sum(best.b)));
  }
  for (const auto& [other, evidence] : ranking) {
    // Two arrays that could both be the weights make the reading ambiguous whatever their scores,
    // since a typo in the true weights would favour the other array.
    const bool rivals = best.weights != nullptr && other->weights != nullptr &&
                        best.weights != other->weights && other->stored.empty() &&
                        near(sum(other->b), 1) &&
                        same_values(other->A.empty() ? Terms{} : other->A.back(),
                                    best.A.empty() ? Terms{} : best.A.back()) &&
                        best.nodes != other->weights;
    if (best.failure.empty() && other->failure.empty() &&
        (rivals || evidence.points + clear_margin > points) && !same_tableau(best, *other) &&
        !differ_only_in_embedding(best, *other))
      best.failure = fmt::format("{} could be read in two ways: either {}, or {}", matrix.title(),
                                 difference_of(best, *other), difference_of(*other, best));
  }
  if (best.failure.empty()) attach_the_rest(best, around);
  if (!best.failure.empty() && best.stored.empty()) best.A = matrix.rows;
  if (best.failure.empty() && best.stored.empty() && !is_triangular(best.A, 1) &&
      is_triangular(transposed(best.A), 1)) {
    best.warnings.push_back(
        matrix.title() + " is upper triangular, and is checked as it stands; it may be transposed");
    // In a column-major language, the program may store A transposed on purpose.
    const bool by_columns = around.setting.program.language.column_major && best.nodes != nullptr &&
                            node_balance(best.c, transposed(best.A)) > 0;
    if (searched || by_columns)
      best.failure = matrix.title() +
                     " is upper triangular, so either it has a column for each stage, or it is "
                     "transposed by mistake";
  }
  return static_cast<Method&&>(best);
}

/// Methods of other kinds have arrays called A and b too, which obey other conditions.
std::string other_kind(const Method& method, const Surroundings& around) {
  const Group& group = around.group;
  const std::string names = join({group.context, group.title, group.name, method.name}, " ");
  const Name context{.words = words_of(names)};
  const auto says = [&](std::string_view part) { return contains(lower(names), part); };
  const bool has_gamma = std::ranges::any_of(around.arrays, [&](const Neighbour& x) {
    return x.own.is(Letter::gamma) && x.array->rank == 2 &&
           x.array->rows.size() == around.matrix.rows.size() && x.distance < 10 && !x.borrowed;
  });
  if (context.has("mri mrigark mis multirate") || says("mrigark") ||
      (has_gamma && !method.stored.empty()))
    return "a multirate";
  if (says("rosenbrock") || context.has("rodas ros rosw") || has_gamma) return "a Rosenbrock";
  // The name Nyström is not enough, since some Runge–Kutta methods bear it too. In a
  // Runge–Kutta–Nyström method, the rows sum to c²/2.
  const bool rkn = std::ranges::any_of(context.words, [](const std::string& word) {
    return word.ends_with("rkn") || word == "rkng";
  });
  const auto halves_square = [&](std::size_t i) {
    return method.c[i].value() != 0 &&
           std::abs(2 * sum(method.A[i]) - std::pow(method.c[i].value(), 2)) < 1e-6;
  };
  if (rkn ||
      (says("nystr") && (!method.failure.empty() || quadrature_order(method.b, method.A) < 2)) ||
      (method.failure.empty() && method.c.size() > 2 && halves_square(1) && halves_square(2)))
    return "a Runge–Kutta–Nyström";
  if (context.has("glm glmgee dimsim")) return "a general linear";
  if (context.has("multistep") || says("twostep") || says("_steps_")) return "a multistep";
  return context.has("sri sra sriw sosri sosra sde") ||
                 (context.has("srk") && around.setting.speaks_of_noise)
             ? "a stochastic"
             : "";
}

}  // namespace

std::optional<Method> choose_reading(const Surroundings& around) {
  const Array& matrix = around.matrix;
  std::optional<Method> method =
      matrix.is_unknown() ? unknown_matrix(around) : best_reading(around);
  if (!method) return method;
  method->name = matrix.name;
  method->hints = matrix.hints;
  method->line = matrix.line;
  method->group = &around.group;
  method->gathered = matrix.gathered;
  method->open = matrix.open;
  method->partner = around.partner != nullptr ? hash_of(around.partner->rows) : 0;
  if (const std::string kind = other_kind(*method, around); !kind.empty()) {
    method->failure =
        fmt::format("it seems to be {} method, {}", kind,
                    is_one_of(kind.substr(2), "Rosenbrock Runge–Kutta–Nyström multistep")
                        ? "but its arrays fit no layout that is known"
                        : "which is of a class that imexlab does not check");
    method->score += 100;
  }
  for_each_term(*method, [&](const Term& term) {
    if (method->failure.empty() && !term.is_known())
      method->failure = fmt::format("{} is not a literal: {}",
                                    quote(entry_name(term, around.setting.program.language)),
                                    cause_of(*term.source));
  });
  if (around.group.changed_at > 0 && method->failure.empty())
    method->failure =
        fmt::format("its arrays are changed again at line {}", around.group.changed_at);
  return method;
}

}  // namespace imexlab::detail::source
