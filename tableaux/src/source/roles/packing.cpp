// Matrices that are stored in one dimension, in parts, or together with their nodes.
#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/shaper.hpp"

namespace imexlab::detail::source {

/// A matrix in one dimension: whole, without its last column, or a triangle, all row by row.
bool Shaper::unpack() {
  Terms flat = matrix_.entries();
  const bool weights_open = cast_.weights == nullptr || cast_.weights->open;
  std::size_t s = weights_open && cast_.stages ? *cast_.stages : b_.size();
  if (cast_.weights == nullptr && !cast_.stages)
    s = cast_.nodes != nullptr ? cast_.nodes->entries().size() : 0;
  if (s == 0 || s > max_stages || matrix_.gathered) return false;
  const bool evident = near(sum(b_), 1) || cast_.weights == nullptr || is_declared();
  if (cast_.weights != nullptr) b_.resize(std::max(s, b_.size()));
  if (cast_.weights == nullptr && cast_.nodes == nullptr && !method_.group->has_signature)
    return false;
  if (s == 1 && !(evident && (cast_.nodes != nullptr || contains(matrix_.name, "A") ||
                              is_declared() || method_.group->is_call)))
    return false;
  if (matrix_.open && flat.size() < s * s && flat.size() > s * (s - 1) / 2 &&
      flat.size() != s * (s + 1) / 2 && !flat[0].is_written())
    flat.resize(s * s);
  const auto cut = [&](const char* form, auto length) {
    A_.assign(s, {});
    auto next = flat.begin();
    for (std::size_t i = 0; i < s; next += length(i++)) A_[i].assign(next, next + length(i));
    if (s > 1) infer(fmt::format("holds {}, row by row", form));
    return true;
  };
  const std::size_t size = flat.size();
  if (size == s * s) return cut("the matrix", [&](std::size_t) { return s; });
  const bool like_nodes =
      cast_.nodes != nullptr && cast_.nodes->entries().size() == s && size == s &&
      flat[0].value() == 0 &&
      std::equal(flat.begin(), flat.end(), cast_.nodes->entries().begin(),
                 [](const Term& x, const Term& y) { return x.value() == y.value(); });
  if (like_nodes) {
    A_.assign(s, Terms(s));
    for (std::size_t i = 1; i < s; ++i) A_[i][i - 1] = flat[i];
    infer("holds the entries just below the diagonal");
    return true;
  }
  // Short vectors called a and b are more often a multistep method or a filter, whose a sums to 0
  // or 1 or starts with 1.
  const bool unlike_those = evident && any_term(Rows{b_}, is_fraction) && flat[0].value() > 0 &&
                            flat[0].value() < 1 && !near(sum(flat), 0) && !near(sum(flat), 1);
  const bool hinted =
      setting_.speaks_of_tableaux || cast_.nodes != nullptr || size != s || flat[0].value() > 0;
  if (s < 4 && (!evident || !hinted)) return false;
  if (size == s * (s - 1) / 2 &&
      (size != s || unlike_those || (setting_.speaks_of_tableaux && !near(sum(flat), 1)) ||
       cast_.nodes != nullptr ||
       (evident && b_.size() == 3 &&
        near(b_[1].value() * flat[0].value() + b_[2].value() * (sum(flat) - flat[0].value()),
             0.5))))
    return cut("the triangle below the diagonal", [](std::size_t i) { return i; });
  if (size == s * (s + 1) / 2 &&
      (s > 2 || unlike_those ||
       (evident && flat[0].value() == flat[2].value() && is_fraction(flat[0])) ||
       setting_.speaks_of_tableaux))
    return cut("the lower triangle", [](std::size_t i) { return i + 1; });
  if (size == s * (s - 1) && s > 2) {
    if (flat[0].value() == 0)
      return cut("the matrix without its last column", [&](std::size_t) { return s - 1; });
    return cut("the matrix without its first row", [&](std::size_t i) { return i == 0 ? 0 : s; });
  }
  // An interpolant may have stages beyond those with weights.
  for (std::size_t more = s + 2; evident && s > 4 && more < 2 * s; ++more) {
    if (size != more * (more - 1) / 2) continue;
    s = more;
    return cut("the triangle below the diagonal", [](std::size_t i) { return i; });
  }
  if (!evident || size <= s + 1 || cast_.weights == nullptr) return false;
  return fail(fmt::format("{} has {} entries, which fill no matrix or triangle of {} stages",
                          title(), size, s));
}

/// A diagonal that is stored apart: as a vector, or as γ beside the numbers a21, a31, ….
void Shaper::add_diagonal() {
  Terms diagonal = cast_.diagonal != nullptr ? cast_.diagonal->entries() : Terms{};
  if (diagonal.size() == A_.size() + 1) A_.insert(A_.begin(), Terms{});
  if (diagonal.empty() && cast_.gamma != nullptr && matrix_.gathered && is_triangular(A_, 0) &&
      A_.size() > 1) {
    const Term gamma = cast_.gamma->entries()[0];
    Rows with = A_;
    for (Terms& row : with) row.push_back(gamma);
    const bool by_nodes =
        cast_.nodes != nullptr && node_balance(cast_.nodes->entries(), with, 0) >
                                      std::max({0, node_balance(cast_.nodes->entries(), A_, 0),
                                                node_balance(cast_.nodes->entries(), A_, 1)});
    if (!by_nodes && (!near(sum(with.back()), 1) || near(gamma.value(), 0))) return;
    diagonal.assign(A_.size(), gamma);
    if (A_[1].empty()) A_[1] = {gamma};
    if (A_[1][0].value() == gamma.value()) diagonal[0] = {};
    infer(fmt::format(
        "has {} on its diagonal{}", quote(cast_.gamma->name),
        diagonal[0].is_written() ? "" : ", and an explicit first stage with a[2,1] equal to it"));
  }
  if (diagonal.empty()) return;
  if (diagonal.size() != A_.size() || !is_triangular(A_, 0))
    return (void)fail(fmt::format("the diagonal does not fit {}", title()));
  for (std::size_t i = 0; i < A_.size(); ++i) {
    A_[i].resize(std::max(A_[i].size(), i + 1));
    A_[i][i] = diagonal[i];
  }
  has_diagonal_ = true;
}

bool Shaper::take_second_row() {
  if (cast_.nodes == nullptr || cast_.nodes->entries().size() < 2) return false;
  const Terms& nodes = cast_.nodes->entries();
  A_.insert(A_.begin(), {nodes[nodes[0].value() == 0 ? 1 : 0]});
  infer("leaves out a[2,1], which is taken to be the second node");
  return true;
}

/// [c A] beside [0 b], or beside b alone.
void Shaper::take_node_column() {
  const std::size_t s = A_.size();
  const auto is_full = [s](const Terms& row) { return row.size() == s + 1; };
  if (cast_.nodes != nullptr || !std::all_of(A_.begin(), A_.end(), is_full)) return;
  Rows inner;
  Terms first;
  for (const Terms& row : A_) {
    first.push_back(row[0]);
    inner.emplace_back(row.begin() + 1, row.end());
  }
  const bool has_corner = b_.size() == s + 1 && b_[0].value() == 0 &&
                          node_balance(first, inner, 0) >= std::max<int>(s - 3, 1);
  const auto ends_in_zero = [](const Terms& row) { return row.back().value() == 0; };
  const bool agrees = node_balance(first, inner, 0) > 0;
  if (!has_corner &&
      (b_.size() != s || (!agrees && std::all_of(A_.begin(), A_.end(), ends_in_zero))))
    return;
  for (Terms* weights : {&b_, &method_.embedding}) {
    if (weights->size() == s + 1) weights->erase(weights->begin());
  }
  A_ = std::move(inner);
  method_.c = std::move(first);
  infer("has the nodes in its first column");
}

/// Rows of 2, 3, 4, … entries are those of an implicit method whose first stage is explicit.
bool Shaper::lacks_first_stage() const {
  for (std::size_t i = 0; i < A_.size(); ++i) {
    if (A_[i].size() != i + 2) return false;
  }
  return A_.size() > 1 && !matrix_.open && (b_.size() != A_.size() || A_[0][1].value() != 0);
}

}  // namespace imexlab::detail::source
