// Rows that the file leaves out or has in excess, and entries that are never set.
#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/shaper.hpp"

namespace imexlab::detail::source {

void Shaper::add_first_row() {
  A_.insert(A_.begin(), Terms{});
  method_.added_first_row = true;
  infer("leaves out its empty first row");
}

/// Whether the row starts with the first `count` weights.
bool Shaper::are_weights(const Terms& row, std::size_t count) const {
  const auto same = [](const Term& x, const Term& y) { return near(x.value(), y.value()); };
  return row.size() >= count && std::equal(b_.begin(), b_.begin() + count, row.begin(), same);
}

/// A triangle with a row for each weight is diagonally implicit, or else it is explicit, lacks
/// its first row, and has rows for stages after the last.
void Shaper::shift_by_nodes() {
  if (A_.size() < std::max<std::size_t>(b_.size(), 2) || is_zero(A_[0]) || !is_triangular(A_, 1) ||
      has_diagonal_ || b_.size() < 2)
    return;
  const Terms nodes = cast_.nodes != nullptr ? cast_.nodes->entries() : Terms{};
  const bool by_nodes = !nodes.empty() && nodes[0].value() == 0 &&
                        node_balance(nodes, A_, -1) > std::max(node_balance(nodes, A_, 0), 0);
  const bool by_length =
      cast_.embedding != nullptr && cast_.embedding->entries().size() == A_.size() + 1;
  double as_is = 0;
  double shifted = 0;
  for (std::size_t i = 0; i < b_.size(); ++i) {
    as_is += b_[i].value() * sum(A_[i]);
    shifted += i > 0 ? b_[i].value() * sum(A_[i - 1]) : 0;
  }
  const bool repeats = are_weights(A_[b_.size() - 1], b_.size());
  if ((by_nodes || by_length) &&
      (repeats || A_.size() > b_.size() ||
       (A_[0].size() == 1 && (by_length || node_balance(nodes, A_, 0) < 0)))) {
    add_first_row();
  } else if ((repeats || b_.size() > 3) && !cast_.has_partner && A_[0].size() == 1 &&
             near(shifted, 0.5) && !near(as_is, 0.5)) {
    fail(fmt::format(
        "{} could be diagonally implicit, or explicit without its first row; give it that row",
        title()));
  }
}

void Shaper::make_square() {
  const bool weights_open = cast_.weights != nullptr && cast_.weights->open;
  const auto is_unset = [](const Term& term) { return !term.is_written(); };
  // Arrays may be declared larger than the scheme.
  const std::size_t least = std::max(cast_.stages.value_or(1), 1);
  while (A_.size() > least && b_.size() == A_.size() && is_unset(b_.back()) &&
         std::all_of(A_.back().begin(), A_.back().end(), is_unset) && !cast_.has_partner) {
    A_.pop_back();
    b_.pop_back();
  }
  const auto gap =
      std::find_if(A_.begin() + 1, A_.end(), [](const Terms& row) { return row.empty(); });
  if (matrix_.gathered && gap != A_.end() && gap - A_.begin() < std::ssize(b_))
    return (void)fail(fmt::format("{} has no entry in row {}", title(), gap - A_.begin() + 1));
  const std::size_t before_gap = gap - A_.begin();
  if (!matrix_.open) shift_by_nodes();
  const bool past_the_end = A_.size() > b_.size() + 1 ||
                            (A_.size() > b_.size() && b_.size() > 2 && b_.back().value() == 0 &&
                             are_weights(A_[b_.size() - 1], b_.size() - 1));
  const bool surplus =
      matrix_.gathered && matrix_.open
          ? before_gap < A_.size()
          : !weights_open && past_the_end && is_triangular(A_, 0) && near(sum(b_), 1);
  if (surplus) {
    A_.resize(matrix_.gathered && matrix_.open ? before_gap : b_.size());
    method_.warnings.push_back(
        fmt::format("the rows of {} after the first {} have no weights, and are not checked",
                    title(), A_.size()));
  }
  const bool first_row_filled = !A_[0].empty() && A_[0][0].value() != 0;
  if (A_.size() + 1 == b_.size() && is_triangular(A_, 1) && (first_row_filled || !matrix_.open) &&
      !(matrix_.gathered && matrix_.open)) {
    add_first_row();
  }
  if (A_.size() == b_.size() + 1 && !weights_open) {
    const bool repeats = are_weights(A_.back(), b_.size());
    const bool is_stage =
        width_of(A_) > b_.size() ||
        (cast_.embedding != nullptr && cast_.embedding->entries().size() == A_.size()) ||
        (cast_.nodes != nullptr && cast_.nodes->entries().size() == A_.size());
    const bool for_embedding = cast_.embedding != nullptr &&
                               cast_.embedding->entries().size() == A_.size() && near(sum(b_), 1);
    if ((repeats && is_stage) || for_embedding) b_.emplace_back();
    if (for_embedding && !repeats) infer("has a last stage that only the embedding uses");
    if (repeats && !is_stage) A_.pop_back();
  }
  std::size_t s = std::max(A_.size(), b_.size());
  if (matrix_.open && weights_open && cast_.stages && *cast_.stages > static_cast<int>(s) &&
      *cast_.stages <= static_cast<int>(s) + 1)
    s = *cast_.stages;
  if (s > max_stages)
    return (void)fail(fmt::format("{} stages are above the limit of {}", s, max_stages));
  if (matrix_.open) A_.resize(s);
  if (weights_open) b_.resize(s);
  if (A_.size() != b_.size())
    return (void)fail(
        fmt::format("{} has {} rows, but there are {} weights", title(), A_.size(), b_.size()));
  for (std::size_t i = 0; i < s; ++i) {
    while (
        A_[i].size() > s && A_[i].back().value() == 0 &&
        (!A_[i].back().is_written() || surplus || width_of(matrix_.rows) == matrix_.rows[0].size()))
      A_[i].pop_back();
    const std::size_t length = A_[i].size();
    const bool fills = matrix_.open || setting_.language.has_semicolons() || has_diagonal_ ||
                       length == 0 || length == i || length == i + 1 ||
                       (length + 1 == s && width_of(matrix_.rows) + 1 == s && is_zero(A_[0]));
    if (length > s || (length < s && !fills))
      return (void)fail(fmt::format("row {} of {} has {} entries, but the matrix has {} rows",
                                    i + 1, title(), length, s));
    A_[i].resize(s);
  }
  if (matrix_.open && s > 1) method_.inferences.emplace_back("entries that are never set are zero");
}

}  // namespace imexlab::detail::source
