// Arrays in a low-storage form or that of Shu and Osher. Each form is a short step in
// data/libraries.json, which is evaluated on the arrays as any other step is.
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/libraries.hpp"
#include "source/roles/reading.hpp"
#include "source/steps/steps.hpp"

namespace imexlab::detail::source {
namespace {

Term computed(const Scalar* scalar, const Term& like, Program& program) {
  Term term = like;
  term.source =
      program.heap.kept(number(scalar, Type::real, like.source != nullptr ? like.source->line : 0));
  return term;
}

/// Adds the reading, unless the arrays do not fit the form. `points` are for their names and shape.
Reading* add_form(Readings& readings, std::string_view form, std::vector<Rows> arrays,
                  const std::vector<const Array*>& sources, int points,
                  const Surroundings& around) {
  Reading reading;
  try {
    static_cast<Method&>(reading) = method_in_form(form, std::move(arrays), around.setting);
  } catch (const std::invalid_argument&) {
    return nullptr;
  }
  std::vector<std::string> names;
  for (const Array* array : sources) names.push_back(array->title());
  const std::string last = names.back();
  names.pop_back();
  reading.points = points;
  reading.weights = sources.back();
  reading.assume(0,
                 fmt::format("{} and {} are {}", join(names, ", "), last, step_form(form).title));
  // That the weights sum to 1 confirms a form, unless it stores the weights themselves.
  const auto is_one = [](double x) { return std::abs(x - 1) < 1e-8; };
  if (form != "2R" && is_one(sum(reading.b)) &&
      std::ranges::all_of(reading.constants,
                          [&](const Term& weight) { return is_one(weight.value()); }) &&
      points >= 3)
    std::swap(reading.assumptions, reading.inferences);
  return &readings.emplace_back(std::move(reading));
}

/// Williamson's form has A₁ = 0, which may be left out, and as a rule no other Aₖ is positive.
void add_two_registers(Readings& readings, const Neighbour& second, const Surroundings& around) {
  const Array& first = around.matrix;
  const Terms& B = second.array->entries();
  Terms A = first.entries();
  const bool usual = (around.named && second.own.is(Letter::b)) ||
                     (first.hints.is(Letter::alpha) && second.own.is(Letter::beta));
  const bool announced = around.setting.speaks_of_low_storage;
  const int points = (usual ? (around.named ? 2 : 3) : 0) - (second.distance > 0 ? 1 : 0);
  if (first.open && A.size() < B.size() && A[0].value() == 0) A.resize(B.size());
  const bool shortened = A.size() + 1 == B.size();
  if (shortened) A.insert(A.begin(), Term{});
  if (B.size() < 2 || B.size() > max_stages || A.size() != B.size() || A[0].value() != 0 ||
      is_zero(A))
    return;
  if (B.size() > 2 && usual && (near(sum(B), 1) || announced))
    add_form(readings, "2R", {{{A.begin() + 1, A.end()}}, {B}}, {&first, second.array},
             points - (announced ? 0 : 1), around);
  const auto negative = std::ranges::count_if(A, [](const Term& x) { return x.value() < 0; });
  const bool typical =
      std::ranges::all_of(B, [](const Term& x) { return x.value() > 0 && x.value() < 3; });
  if (B[0].value() == 0) return;
  add_form(readings, "2N", {{A}, {B}}, {&first, second.array},
           points +
               (typical && negative + 1 >= std::ssize(A) && (A.size() > 2 || announced) ? 3 : 0) +
               (announced && negative > 0 ? 1 : 0),
           around);
  for (Term& term : A) {
    if (term.is_written() && term.is_known())
      term = computed(around.setting.program.scalars.negated(term.source->scalar), term,
                      around.setting.program);
  }
  Reading* reversed =
      2 * negative + 1 < std::ssize(A)
          ? add_form(readings, "2N", {{A}, {B}}, {&first, second.array}, points, around)
          : nullptr;
  if (reversed != nullptr) reversed->assume(0, "the sign of " + first.title() + " is reversed");
}

/// Wray's low-storage form: γ weights the current stage's slope and ζ the previous one's, and Σγ +
/// Σζ = 1.
void add_wray(Readings& readings, const Array& before, const Surroundings& around) {
  const Terms& gamma = around.matrix.entries();
  const Terms& zeta = before.entries();
  if (gamma.size() > 2 && gamma.size() == zeta.size() && gamma[0].value() > 0 &&
      zeta[0].value() == 0 && zeta[1].value() < 0)
    add_form(readings, "Wray", {{gamma}, {zeta}}, {&around.matrix, &before},
             near(sum(gamma) + sum(zeta), 1) ? 0 : -3, around);
}

/// Ketcheson's forms, whose arrays have the names that he gave them, from γ₁ or γ₀ on.
void add_by_names(Readings& readings, const Surroundings& around) {
  const Array& first = around.matrix;
  const bool from_zero =
      first.hints.has("0") || std::ranges::any_of(around.arrays, [](const Neighbour& x) {
        return x.own.is(Letter::gamma) && x.own.has("0");
      });
  for (const StepForm& form : step_forms()) {
    if (form.arrays[0] != "gamma1" || !first.hints.is(Letter::gamma) ||
        !first.hints.has(from_zero ? "0" : "1"))
      continue;
    std::vector<const Array*> sources{&first};
    std::size_t unused = 0;
    for (std::size_t k = 1; k < form.arrays.size(); ++k) {
      Name wanted = parse_name(form.arrays[k]);
      if (from_zero && wanted.is(Letter::gamma)) --wanted.words[0][0];
      const auto found = std::ranges::find_if(around.arrays, [&](const Neighbour& x) {
        return x.is_vector() && x.own.letter == wanted.letter && x.own.words == wanted.words;
      });
      if (found != around.arrays.end()) sources.push_back(found->array);
    }
    for (const Neighbour& other : around.arrays)
      unused += other.is_vector() && (other.own.is(Letter::gamma) || other.own.has("delta")) &&
                        std::ranges::count(sources, other.array) == 0
                    ? 1
                    : 0;
    std::vector<Rows> arrays;
    for (const Array* source : sources) arrays.push_back(source->rows);
    for (Rows& rows : arrays)
      rows[0].resize(first.open ? std::max(rows[0].size(),
                                           width_of({arrays[0][0], arrays[1 % arrays.size()][0],
                                                     arrays.back()[0]}))
                                : rows[0].size());
    if (sources.size() == form.arrays.size() && unused == 0)
      add_form(readings, form.name, arrays, sources, 3, around);
  }
}

/// Rows [α₀, α] beside a vector β, for u = α₀uₙ + αu + βhf(u).
void add_convex_steps(Readings& readings, const Array& beta, const Surroundings& around) {
  const Rows& rows = around.matrix.rows;
  const auto is_convex = [](const Terms& row) {
    return row.size() == 2 && std::abs(sum(row) - 1) < 1e-9;
  };
  if (!around.named || rows.size() < 2 || beta.entries().size() != rows.size() ||
      !(sum(beta.entries()) > 1.1) || !std::ranges::all_of(rows, is_convex))
    return;
  const Rows columns = transposed(rows);
  for (const int old : {0, 1})
    add_form(readings, "2S*", {{columns[1 - old]}, {columns[old]}, beta.rows},
             {&around.matrix, &beta}, 3, around);
}

/// The Shu–Osher form: triangular matrices α and β, where each row of α sums to 1.
void add_shu_osher(Readings& readings, const Neighbour& second, const Surroundings& around) {
  const Name& name = around.matrix.hints;
  Rows alpha = around.matrix.rows;
  Rows beta = second.array->rows;
  if (alpha.size() != beta.size() || alpha.size() < 2 || alpha.size() > max_stages) return;
  if (is_zero(beta[0])) alpha.erase(alpha.begin()), beta.erase(beta.begin());
  const bool greek = name.is(Letter::alpha) && second.own.is(Letter::beta);
  const bool latin = (name.is(Letter::a) && second.own.is(Letter::b)) ||
                     (name.has("lambda") && second.own.has("mu"));
  const auto convex = [](const Rows& rows) {
    return std::ranges::count_if(rows, [](const Terms& row) { return near(sum(row), 1); });
  };
  const auto s = std::ssize(alpha);
  if (greek ? around.matrix.gathered && 2 * convex(alpha) < s
            : convex(alpha) < s || convex(beta) == s || s < (latin ? 2 : 3) ||
                  (!latin && (name.is(Letter::a) || second.own.is(Letter::a))))
    return;
  if (!is_triangular(alpha, 1) || !is_triangular(beta, 1)) {
    if (greek)
      readings.emplace_back().failure =
          fmt::format("{} and {} are not the Shu–Osher form of an explicit method",
                      around.matrix.title(), second.array->title());
    if (greek) readings.back().points = convex(alpha) > 1 ? 7 : 0;
    return;
  }
  std::vector<std::string> warnings;
  Program& program = around.setting.program;
  for (std::size_t i = 0; i < alpha.size(); ++i) {
    alpha[i].resize(s), beta[i].resize(s);
    const double total = sum(alpha[i]);
    if (alpha[i][0].value() != 0 || !(total < 1 - 1e-5) || around.matrix.gathered) continue;
    const Scalar* rest = program.scalars.integer(1);
    for (const Term& term : alpha[i])
      rest =
          term.source != nullptr ? program.scalars.combined('-', rest, term.source->scalar) : rest;
    alpha[i][0] = computed(rest, {}, program);
    warnings.push_back(
        fmt::format("a row of {} sums to {:.6g}, and the rest is taken to be the weight of uₙ",
                    around.matrix.title(), total));
  }
  Reading* reading = add_form(readings, "Shu-Osher", {alpha, beta}, {&around.matrix, second.array},
                              greek ? 12 : (latin ? 4 : 1), around);
  if (reading == nullptr) return;
  reading->warnings = warnings;
  if (greek && !around.matrix.gathered && reading->inferences.empty())
    std::swap(reading->inferences, reading->assumptions);
}

}  // namespace

Method method_in_form(std::string_view name, std::vector<Rows> arrays, const Setting& setting) {
  const StepForm& form = step_form(name);
  Program& program = setting.program;
  std::vector<Binding> given;
  Terms stored;
  for (std::size_t k = 0; k < arrays.size(); ++k) {
    Values rows;
    for (const Terms& row : arrays[k]) {
      Values entries;
      for (const Term& term : row) {
        require(term.is_known(), "{}", term.is_known() ? "" : cause_of(*term.source));
        entries.push_back(term.source != nullptr ? *term.source : unset());
        if (!term.is_written()) continue;
        stored.push_back(computed(
            program.scalars.stored(term.source->scalar, "", term.source->line), term, program));
        entries.back() = *stored.back().source;
      }
      rows.push_back(program.heap.list(entries));
    }
    given.push_back({form.arrays[k], form.rank == 2 ? program.heap.list(rows) : rows[0]});
  }
  Method method = methods_in_notation(setting.evaluator.trace(form.step, given), program)[0];
  method.stored = std::move(stored);
  return method;
}

Readings form_readings(const Surroundings& around) {
  Readings readings;
  const Name& name = around.matrix.hints;
  if (around.matrix.rank == 1) add_by_names(readings, around);
  for (const Neighbour& other : around.arrays) {
    if (around.matrix.rank == 1 && other.is_vector() && !other.borrowed &&
        other.distance <= foreign_name && readings.size() <= 8)
      add_wray(readings, *other.array, around);
    if (other.array->binding->inherited || readings.size() > 8 ||
        other.distance >= (name.is(Letter::none) || name.is(Letter::matrix) ? 2 : 1) * foreign_name)
      continue;
    const bool follows = other.own.is(Letter::b) || other.own.is(Letter::c) ||
                         other.own.is(Letter::beta) || other.own.is(Letter::gamma);
    if (around.matrix.rank == 1 && other.is_vector() && follows && !other.borrowed &&
        !name.is(Letter::gamma) && !name.is(Letter::none) && other.hint != Hint::embedding &&
        other.hint != Hint::differences)
      add_two_registers(readings, other, around);
    if (around.matrix.rank == 2 && other.is_vector() && other.hint == Hint::weights)
      add_convex_steps(readings, *other.array, around);
    if (around.matrix.rank == 2 && other.array->rank == 2) add_shu_osher(readings, other, around);
  }
  return readings;
}

}  // namespace imexlab::detail::source
