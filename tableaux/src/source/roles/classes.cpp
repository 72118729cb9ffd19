// The methods of other classes in the arrays of a group.
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/kin.hpp"

namespace imexlab::detail::source {
namespace {

/// Fills the blocks of a method, and notes the first array that does not fit.
class BlockFiller {
 public:
  BlockFiller(const Kin& kin, const char* method_class, const char* first_block, const Array& first,
              std::size_t size)
      : size_(size) {
    method_ = {.name = first.name, .hints = first.hints, .line = first.line, .group = &kin.group};
    method_.form = &form_with(method_class, {first_block});
    const auto claim = [&](std::string_view roles) {
      const Array* number = kin.find(roles, 0);
      const auto whole = number != nullptr ? number->entries()[0].source->whole() : std::nullopt;
      return whole >= 1 ? whole : std::nullopt;
    };
    method_.order = claim("order q");
    embedded_order_ = claim("embeddedorder");
  }

  /// A vector of numbered variables may leave out zeros at its end.
  void vector(const char* block, const Array* array, bool are_differences = false) {
    if (array == nullptr) return;
    Terms terms = array->entries();
    while (terms.size() > size_ && !terms.back().is_written()) terms.pop_back();
    if (array->open && terms.size() < size_) terms.resize(size_);
    if (terms.size() != size_) misfit(*array, terms.size(), "entries");
    put(block, *array, {terms});
    if (are_differences) method_.difference_blocks.insert(block);
  }

  /// The first node may be left out, if it is 0.
  void nodes(const Array* array) {
    if (array == nullptr) return;
    Array whole = *array;
    if (array->entries().size() + 1 == size_ && array->entries()[0].value() != 0)
      whole.rows[0].insert(whole.rows[0].begin(), Term{});
    whole.open = false;
    vector("c", &whole);
  }

  /// A strictly lower triangle may be packed into a vector, row by row.
  void matrix(const char* block, const Array& array) {
    Rows rows = array.rank == 1 ? Rows(size_) : array.rows;
    for (std::size_t i = 0, k = 0; array.rank == 1 && i < size_; ++i) {
      for (std::size_t j = 0; j < i; ++j, ++k)
        rows[i].push_back(k < array.entries().size() ? array.entries()[k] : Term{});
    }
    if (array.open && rows.size() < size_) rows.resize(size_);
    if (rows.size() != size_) misfit(array, rows.size(), "rows");
    for (Terms& row : rows) {
      if (row.size() > size_) misfit(array, row.size(), "columns");
      row.resize(size_);
    }
    put(block, array, std::move(rows));
  }

  void put(const char* block, const Array& array, Rows rows) {
    is_own_ = is_own_ || !array.binding->inherited;
    method_.A.insert(method_.A.end(), rows.begin(), rows.end());
    if (block != nullptr) method_.blocks.emplace_back(block, std::move(rows));
  }

  Method& method() { return method_; }

  /// The finished method. Nothing if all its arrays come from another scope, or if its first block
  /// has only integers (unless `may_be_whole`), as a program's work arrays do.
  std::optional<Method> finish(const Setting& setting, bool may_be_whole = false) {
    if (!is_own_ || (!may_be_whole && !any_term(method_.A, is_fraction))) return std::nullopt;
    for_each_term(method_, [&](const Term& term) {
      if (method_.failure.empty() && !term.is_known())
        method_.failure =
            fmt::format("{} is not a literal: {}",
                        quote(entry_name(term, setting.program.language)), cause_of(*term.source));
    });
    if (method_.group->changed_at > 0 && method_.failure.empty())
      method_.failure =
          fmt::format("its arrays are changed again at line {}", method_.group->changed_at);
    method_.embedded_order = embedded_order_;
    return std::move(method_);
  }

 private:
  void misfit(const Array& array, std::size_t count, const char* what) {
    if (method_.failure.empty())
      method_.failure = fmt::format("it seems to be a {} of {} stages, but {} has {} {}",
                                    method_.form->title, size_, array.title(), count, what);
  }

  std::size_t size_;
  Method method_;
  std::optional<int> embedded_order_;
  bool is_own_ = false;
};

void add_embedding(BlockFiller& filler, const char* block, const Array* weights,
                   const Array* errors) {
  filler.vector(block, weights != nullptr ? weights : errors, weights == nullptr);
}

/// Finds a Rosenbrock method: a strictly lower triangular A, and either a matrix Γ that includes
/// its diagonal or a separate number γ for that diagonal.
std::optional<Method> rosenbrock_in(const Kin& kin) {
  const Array* gamma = kin.find("gamma", 2);
  const Array* A = kin.find("a alpha", 2);
  const Array* b = kin.find("b m", 1);
  const Array* diagonal = kin.find("gamma", 0);
  if (gamma == nullptr || A == nullptr || b == nullptr || kin.find("beta", 2) != nullptr ||
      !is_triangular(A->rows, 0) || !is_triangular(gamma->rows, 1) ||
      (is_triangular(gamma->rows, 0) && diagonal == nullptr))
    return std::nullopt;
  const std::size_t s = std::max(b->entries().size(), b->open ? gamma->rows.size() : 0);
  BlockFiller filler(kin, "rosenbrock", "Gamma", *A, s);
  Array whole = *gamma;
  if (is_triangular(gamma->rows, 0)) {
    whole.rows.resize(std::max(whole.rows.size(), whole.open ? s : 0));
    for (std::size_t i = 0; i < whole.rows.size(); ++i) {
      whole.rows[i].resize(std::max(whole.rows[i].size(), i + 1));
      whole.rows[i][i] = diagonal->entries()[0];
    }
    filler.method().assumptions.push_back(diagonal->title() + " is the diagonal of " +
                                          gamma->title());
  }
  if (!kin.group.has_signature)
    filler.method().assumptions.emplace_back("it is a Rosenbrock method");
  filler.matrix("Gamma", whole);
  filler.matrix("A", *A);
  filler.vector("b", b);
  add_embedding(filler, "b_embedded", kin.find(embedded_weights, 1), kin.find(error_weights, 1));
  filler.nodes(kin.find("c", 1));
  return filler.finish(kin.setting);
}

/// Finds a Rosenbrock method in transformed form: matrices a and C and a number γ. KPP (the Kinetic
/// PreProcessor) packs the matrices into vectors, and stores γ as the first of the row sums d.
std::optional<Method> transformed_rosenbrock_in(const Kin& kin) {
  const bool is_packed =
      kin.find("c", 2) == nullptr && kin.find("m", 1) != nullptr && kin.says(rosenbrock_words);
  const Array* C = kin.find("c", is_packed ? 1 : 2);
  const Array* a = kin.find("a", is_packed ? 1 : 2);
  const Array* m = kin.find("m b", 1);
  const Array* gamma = kin.find("gamma", is_packed ? 1 : 0);
  if (C == nullptr || a == nullptr || m == nullptr || gamma == nullptr ||
      (!is_packed && (!is_triangular(a->rows, 0) || !is_triangular(C->rows, 0))))
    return std::nullopt;
  std::size_t s = m->entries().size();
  while (is_packed && s > 1 && !m->entries()[s - 1].is_written()) --s;
  BlockFiller filler(kin, "rosenbrock", "C", *a, s);
  filler.matrix("C", *C);
  filler.matrix("a", *a);
  filler.put("gamma", *gamma, {Terms(s, gamma->entries()[0])});
  filler.vector("m", m);
  add_embedding(filler, "m_embedded", kin.find(embedded_weights, 1), kin.find(error_weights, 1));
  filler.nodes(kin.find(is_packed ? "alpha" : "c alpha", 1));
  filler.vector("d", is_packed ? gamma : kin.find("d", 1));
  filler.method().assumptions.emplace_back("it is a Rosenbrock method in the transformed form");
  return filler.finish(kin.setting);
}

/// How many rows sum to c²/2 ≠ 0.
int halved_squares(const Array& matrix, const Terms& c) {
  const auto shift = std::ssize(matrix.rows) - std::ssize(c);
  int count = 0;
  for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(shift, 0); i < std::ssize(matrix.rows); ++i) {
    const double node = c[i - shift].value();
    count += node != 0 && std::abs(sum(matrix.rows[i]) - node * node / 2) < 1e-6 ? 1 : 0;
  }
  return count;
}

/// The weights of the position sum to 1/2, and those of the velocity to 1. Authors put a bar on
/// either.
std::optional<Method> nystrom_in(const Kin& kin) {
  const Array* A = kin.find("a abar", 2);
  const Array* other = kin.find("abar ap aprime avelocity", 2);
  if (other == A) other = nullptr;
  const Array* position = kin.find(position_weights, 1);
  const Array* velocity = kin.find(velocity_weights, 1);
  const Array* c = kin.find("c", 1);
  if (A == nullptr || position == nullptr || velocity == nullptr || c == nullptr)
    return std::nullopt;
  const bool has_bar = velocity == kin.find("bbar", 1);
  if (has_bar && sum(position->entries()) > sum(velocity->entries())) std::swap(position, velocity);
  if (other != nullptr && halved_squares(*other, c->entries()) > halved_squares(*A, c->entries()))
    std::swap(A, other);
  const int signs = (near(sum(position->entries()), 0.5) ? 2 : 0) +
                    (near(sum(velocity->entries()), 1) ? 1 : 0) +
                    std::min(halved_squares(*A, c->entries()), 2);
  if (signs < (kin.says("rkn nystrom nystroem nystr dprkn erkn") && !has_bar ? 1 : 3))
    return std::nullopt;
  const Array* velocity_error = kin.find(velocity_errors, 1);
  std::size_t s = std::max(position->entries().size(), velocity->entries().size());
  if (velocity->open) s = std::max(s, A->rows.size());
  BlockFiller filler(kin, "nystrom", "A", *A, s);
  filler.matrix("A", *A);
  filler.nodes(c);
  filler.vector("b", position);
  filler.vector("b_velocity", velocity);
  if (other != nullptr) {
    filler.put(nullptr, *other, other->rows);
    filler.method().reservations.push_back(
        fmt::format("only on y″ = f(y), as {} is not checked", other->title()));
  } else if (!has_bar) {
    add_embedding(filler, "b_embedded", kin.find(embedded_weights, 1), kin.find(error_weights, 1));
    add_embedding(filler, "b_velocity_embedded", kin.find(embedded_velocities, 1), velocity_error);
  }
  return filler.finish(kin.setting);
}

/// The residual of a splitting's second-order condition, |Σᵢ yᵢ(x₁ + … + xᵢ) − 1/2|, if the flow
/// with the coefficients x goes first.
double second_order_residual(const Terms& x, const Terms& y) {
  double reached = 0;
  double total = -0.5;
  for (std::size_t i = 0; i < std::min(x.size(), y.size()); ++i)
    total += (reached += x[i].value()) * y[i].value();
  return std::abs(total);
}

/// Finds a splitting. Libraries differ in which flow goes first: it is taken to be the one with
/// more coefficients, or else the one that leaves the smaller second-order residual.
std::optional<Method> splitting_in(const Kin& kin) {
  const bool is_named =
      kin.says("splitting symplectic sprk composition yoshida ruth suzuki strang");
  if ((!is_named && !kin.setting.speaks_of_splitting) ||
      std::ranges::any_of(kin.members, [](const auto& member) { return member.second->rank > 1; }))
    return std::nullopt;
  for (const auto& [one, another] : {std::pair{"a", "b ahat"}, {"drift", "kick"}, {"c", "d"}}) {
    const Array* first = kin.find(one, 1);
    const Array* second = kin.find(another, 1);
    if (first == nullptr || second == nullptr) continue;
    // Without a name, the nodes and weights of Heun's method would pass for Strang's splitting.
    if (!is_named && ((!near(sum(first->entries()), 1) && !near(sum(second->entries()), 1)) ||
                      (first->entries().size() < 3 && first->entries()[0].value() == 0)))
      continue;
    const auto surplus = std::ssize(second->entries()) - std::ssize(first->entries());
    if (surplus > 0 ||
        (surplus == 0 && second_order_residual(second->entries(), first->entries()) + 1e-9 <
                             second_order_residual(first->entries(), second->entries())))
      std::swap(first, second);
    BlockFiller filler(kin, "splitting", "a", *first, first->entries().size());
    Array padded = *second;
    padded.open = std::abs(surplus) == 1;
    filler.vector("a", first);
    filler.vector("b", &padded);
    filler.method().assumptions.push_back(
        fmt::format("the flows of {} go before those of {}", first->title(), second->title()));
    return filler.finish(kin.setting);
  }
  const Array* gamma = kin.find("gamma", 1);
  if (gamma == nullptr || !is_named) return std::nullopt;
  BlockFiller filler(kin, "splitting", "gamma", *gamma, gamma->entries().size());
  filler.vector("gamma", gamma);
  filler.method().assumptions.push_back(gamma->title() +
                                        " holds the lengths of all its Strang steps");
  return filler.finish(kin.setting);
}

/// Whether a multistep method's coefficients are listed from the oldest time level to the newest.
/// In a zero-stable method the newest level has the larger |α| of the two ends. Consistency tells
/// too: Σjαⱼ is −Σβⱼ if the newest level is first, and +Σβⱼ if it is last.
bool has_newest_last(const Terms& alpha, const Terms& beta) {
  double moment = 0;
  for (std::size_t j = 0; j < alpha.size(); ++j)
    moment += static_cast<double>(j) * alpha[j].value();
  const double excess = std::abs(alpha.back().value()) - std::abs(alpha[0].value());
  const bool is_consistent = cancels(alpha) && near(moment, -sum(beta));
  return excess == 0 || is_consistent ? moment * sum(beta) > 0 : excess > 0;
}

/// Of two vectors of weights, the explicit one has none at the newest level.
std::optional<Method> multistep_in(const Kin& kin) {
  const bool is_named = kin.says(multistep_words);
  const Array* alpha = kin.find(is_named ? "alpha a" : "alpha", 1);
  std::vector<const Array*> betas;
  for (const auto& [role, array] : kin.members) {
    if (array->rank == 1 && !array->is_unknown() &&
        (is_one_of(role, is_named ? "beta gamma b c" : "beta gamma") ||
         is_one_of(role, explicit_betas) || is_one_of(role, implicit_betas)))
      betas.push_back(array);
  }
  if (alpha == nullptr || betas.empty() || alpha->gathered ||
      !(is_named || kin.setting.speaks_of_multistep))
    return std::nullopt;
  const bool is_reversed = has_newest_last(alpha->entries(), betas[0]->entries());
  BlockFiller filler(kin, "multistep", "alpha", *alpha, alpha->entries().size());
  const auto newest_first = [&](Array array) {
    if (is_reversed) std::ranges::reverse(array.rows[0]);
    return array;
  };
  const Array levels = newest_first(*alpha);
  filler.vector("alpha", &levels);
  Method& method = filler.method();
  for (const Array* beta : betas) {
    const Array weights = newest_first(*beta);
    const char* block = weights.entries()[0].value() == 0 ? "explicit" : "implicit";
    if (std::ranges::count(method.blocks, block, [](const auto& given) { return given.first; }) > 0)
      method.failure =
          fmt::format("it seems to be a multistep method, but {} would be its second {} weights",
                      beta->title(), block);
    filler.vector(block, &weights);
  }
  for (const Array& other : kin.all) {
    if (other.rank == 1 && other.hints.is(Letter::beta) && std::ranges::count(betas, &other) == 0 &&
        without(other.hints.words, kin.stem).size() == 1 &&
        without(kin.stem, other.hints.words).empty() &&
        std::ranges::none_of(kin.all, [&](const Array& x) {
          return x.hints.is(Letter::alpha) && x.hints.words == other.hints.words;
        }))
      method.failure = fmt::format(
          "it seems to be a multistep method, but the role of {} is not known", other.title());
  }
  method.assumptions.push_back(
      fmt::format("it is a multistep method, and {} has the newest level {}", alpha->title(),
                  is_reversed ? "last" : "first"));
  return filler.finish(kin.setting, cancels(alpha->entries()) && !is_zero(betas[0]->entries()));
}

}  // namespace

std::vector<Method> other_classes_in(const std::vector<Array>& arrays, const Group& group,
                                     const Setting& setting) {
  std::vector<Method> methods;
  // Most groups have too few arrays for any of these classes; returning early saves parsing their
  // names.
  const bool has_one_matrix = std::ranges::count(arrays, 2, &Array::rank) == 1;
  if (arrays.size() < (has_one_matrix ? 4U : 2U) && !contains(lower(group.context), "composition"))
    return methods;
  for (const Kin& kin : kin_in(arrays, group, setting)) {
    for (const auto read :
         {rosenbrock_in, transformed_rosenbrock_in, nystrom_in, splitting_in, multistep_in}) {
      std::optional<Method> method = read(kin);
      if (!method) continue;
      methods.push_back(std::move(*method));
      break;
    }
  }
  return methods;
}

}  // namespace imexlab::detail::source
