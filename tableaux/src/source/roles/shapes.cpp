// The steps from a cast to a method, and whether its arrays are a tableau at all.
#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/shaper.hpp"

namespace imexlab::detail::source {

std::optional<Method> Shaper::run() {
  const Array* weights = cast_.weights;
  if (matrix_.is_unknown() || (weights != nullptr && weights->is_unknown())) return not_literal();
  if (weights != nullptr && !take_weights(*weights)) return std::nullopt;
  const bool converted = cast_.beta != nullptr
                             ? read_shu_osher(method_, cast_)
                             : (matrix_.rank == 1 ? read_low_storage(method_, cast_, setting_)
                                                  : read_convex_steps(method_, cast_));
  if (!converted) {
    A_ = matrix_.rows;
    if (matrix_.lacks_second_row && !take_second_row()) return std::nullopt;
    if (cast_.beta != nullptr || (matrix_.rank == 1 && !(cast_.named && unpack()))) return faulty();
    if (A_.size() > max_stages + 2)
      fail(fmt::format("{} stages are above the limit of {}", A_.size(), max_stages));
    if (method_.failure.empty()) add_diagonal();
    if (weights != nullptr && method_.failure.empty()) take_node_column();
    if (lacks_first_stage()) {
      add_first_row();
      has_diagonal_ = true;
    }
    if (method_.failure.empty() && weights == nullptr && !find_weights()) return faulty();
    if (method_.failure.empty()) make_square();
    if (method_.failure.empty()) fill_two_register(method_, cast_);
    if (!is_credible()) return std::nullopt;
    // A slip spoils the weights or a node. Where both are far off, the form is another one.
    const int balance =
        cast_.nodes == nullptr
            ? 1
            : std::max(node_balance(cast_.nodes->entries(), A_, 0),
                       is_zero(A_[0]) ? node_balance(cast_.nodes->entries(), A_, 1) : -1);
    if (std::abs(sum(b_) - 1) > 2e-3 && balance < (is_triangular(A_, 0) ? 0 : 1))
      fail(fmt::format(
          "{} is in no form that is read: the weights do not sum to 1, nor the rows to the nodes",
          title()));
  }
  if (method_.failure.empty()) attach_vectors(method_, cast_);
  return std::move(method_);
}

/// A fault is reported if the name or the nodes say that the array is a tableau.
std::optional<Method> Shaper::faulty() {
  const bool known =
      any_term(matrix_.rows, [](const Term& term) { return term.is_known() && term.value() != 0; });
  const bool shaped = matrix_.rank == 1 || is_triangular(matrix_.rows, 1) ||
                      method_.added_first_row || cast_.nodes != nullptr ||
                      (setting_.speaks_of_tableaux && matrix_.hints.is(Name::Letter::a));
  if (method_.failure.empty() || !known || (!cast_.named && cast_.beta == nullptr) || !shaped)
    return std::nullopt;
  return std::move(method_);
}

std::optional<Method> Shaper::not_literal() {
  const Array& unknown = matrix_.is_unknown() ? matrix_ : *cast_.weights;
  const Value& value = unknown.binding->value;
  const bool literal_weights = cast_.weights != nullptr && cast_.weights->rank == 1 &&
                               near(sum(cast_.weights->entries()), 1);
  const bool evident =
      matrix_.is_unknown()
          ? cast_.weights != nullptr &&
                (literal_weights ||
                 (setting_.speaks_of_tableaux && cast_.weights->is_unknown() &&
                  cast_.weights->hints.words == matrix_.hints.words &&
                  scheme_words(matrix_.hints.words).empty() && !method_.group->is_call &&
                  value.cause == nullptr && value.node != nullptr && !value.node->is(Syntax::name)))
          : matrix_.rank == 2 && any_term(matrix_.rows, is_fraction) &&
                (is_triangular(matrix_.rows, 1) || setting_.speaks_of_tableaux);
  if (!cast_.named || !evident || (method_.group->expanded && matrix_.is_unknown()) ||
      (value.is(Value::Kind::parameter) && matrix_.is_unknown()))
    return std::nullopt;
  fail(fmt::format("{} is not a literal: {}", quote(unknown.name), cause_of(value)));
  return std::move(method_);
}

/// Whether a library's call, or the usual names in a file on tableaux or in pasted text, leave no
/// doubt of a tableau, whatever its values.
bool Shaper::is_declared() const {
  const auto is_called = [&](const Array* array, Name::Letter letter) {
    return array != nullptr && !array->gathered && !array->open && array->hints.is(letter) &&
           array->hints.words == matrix_.hints.words;
  };
  const bool pasted =
      (setting_.pasted || (setting_.language.guessed && !setting_.searched && b_.size() == 1)) &&
      is_called(&matrix_, Name::Letter::a) && matrix_.hints.words.empty() &&
      is_called(cast_.weights, Name::Letter::b) && matrix_.rows.size() == b_.size() &&
      width_of(matrix_.rows) == b_.size();
  return method_.group->has_signature || pasted ||
         (setting_.speaks_of_tableaux && is_called(&matrix_, Name::Letter::a) &&
          is_called(cast_.weights, Name::Letter::b) && is_called(cast_.nodes, Name::Letter::c) &&
          !is_zero(b_) && cast_.nodes->entries().size() == b_.size() &&
          (matrix_.rank == 2 || b_.size() == 1));
}

/// Other matrices stand beside vectors called b too. A scheme with one slip still has weights
/// that sum to 1, or nodes that agree, or the triangle and the name of a tableau.
bool Shaper::is_credible() const {
  const bool consistent = near(sum(b_), 1);
  const bool nodes_agree =
      !method_.c.empty() ||
      (cast_.nodes != nullptr && std::max(node_balance(cast_.nodes->entries(), A_, 0),
                                          node_balance(cast_.nodes->entries(), A_, 1)) > 0);
  const bool has_fractions = any_term(A_, is_fraction) || any_term(Rows{b_}, is_fraction);
  const bool triangular = is_triangular(A_, 1);
  const bool has_unknowns = any_term(A_, [](const Term& term) { return !term.is_known(); });
  if (has_unknowns && cast_.named && consistent && triangular && cast_.weights != nullptr)
    return true;
  if (has_unknowns && matrix_.hints.is(Name::Letter::matrix) && !consistent && !triangular)
    return false;
  if (has_unknowns && cast_.named && matrix_.rank == 2 && A_.size() > 1 &&
      setting_.speaks_of_tableaux &&
      !any_term(A_,
                [](const Term& term) {
                  return !term.is_known() && term.source->is(Value::Kind::parameter);
                }) &&
      !matrix_.open)
    return true;
  if (!any_term(A_, [](const Term& term) { return term.is_known() && term.is_written(); }) &&
      (!consistent || !cast_.named || has_unknowns))
    return false;
  if (is_declared()) return true;
  std::size_t written = 0;
  for (const Terms& row : A_)
    written += std::count_if(row.begin(), row.end(), [](const Term& x) { return x.is_written(); });
  if (matrix_.gathered && 2 * written + 1 < A_.size()) return false;
  // Any two arrays that hold a 1 would be a method of one stage.
  if (A_.size() == 1 && !cast_.named && !matrix_.name.empty() && !cast_.has_partner &&
      (cast_.weights == nullptr || !cast_.weights->hints.is(Name::Letter::b)))
    return false;
  if (is_zero(b_) && method_.failure.empty()) return false;
  if (!method_.failure.empty())
    return cast_.named && (consistent || nodes_agree) && (has_fractions || triangular) &&
           (triangular || setting_.speaks_of_tableaux);
  // With a slip in the weights below it, a triangle is still believed as a part of a pair.
  if (method_.needs_partner && !method_.implied && triangular && has_fractions) return true;
  // A slip in the weights of a full matrix leaves fractions, and nodes within the step.
  const auto within_step = [](const Terms& row) { return sum(row) > -2e-3 && sum(row) < 1.002; };
  if (cast_.named && any_term(A_, is_fraction) && any_term(Rows{b_}, is_fraction) &&
      std::abs(sum(b_) - 1) < 2 &&
      (cast_.weights == nullptr || cast_.weights->hints.is(Name::Letter::b)) &&
      std::count_if(A_.begin(), A_.end(), within_step) + 1 >=
          std::max<std::ptrdiff_t>(std::ssize(A_), 2))
    return true;
  if (cast_.named && cast_.weights != nullptr && cast_.weights->hints.is(Name::Letter::b) &&
      !matrix_.gathered)
    return consistent || nodes_agree || is_triangular(A_, 0) ||
           (has_fractions && (triangular || setting_.speaks_of_tableaux) &&
            !(std::abs(sum(b_) - 1) > 2));
  if (cast_.named || matrix_.gathered)
    return consistent ? triangular || nodes_agree || (setting_.speaks_of_tableaux && has_fractions)
                      : nodes_agree || (is_triangular(A_, 0) && A_.size() > 2 &&
                                        matrix_.hints.is(Name::Letter::a));
  return (consistent &&
          (nodes_agree ||
           (triangular && (A_.size() > 1 || method_.group->is_call) &&
            (!is_zero(A_.back()) || A_.size() == 1) && (has_fractions || cast_.has_partner) &&
            any_below()) ||
           (has_fractions && method_.group->is_call && setting_.speaks_of_tableaux))) ||
         (nodes_agree && triangular && has_fractions);
}

bool Shaper::any_below() const {
  for (std::size_t i = 1; i < A_.size(); ++i) {
    if (!is_zero({A_[i].begin(), A_[i].begin() + std::min(i, A_[i].size())})) return true;
  }
  return cast_.has_partner || A_.size() == 1;
}

bool Method::is_explicit() const { return form != Form::butcher || is_triangular(A, 0); }

std::optional<Method> lay_out_method(const Cast& cast, const Group& group, const Setting& setting) {
  if (auto method = Shaper(cast, group, setting).run()) return method;
  const Array& matrix = *cast.matrix;
  Method doubted{matrix.name, matrix.hints, matrix.line, &group, matrix.binding};
  doubted.failure = resemblance(cast, setting);
  if (doubted.failure.empty()) return std::nullopt;
  doubted.A = matrix.rows;
  doubted.doubted = true;
  return doubted;
}

}  // namespace imexlab::detail::source
