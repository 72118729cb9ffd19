// Weights that share an array: with the embedding, or with the matrix.
#include <algorithm>

#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/shaper.hpp"

namespace imexlab::detail::source {

/// Two rows, or two columns, are the weights and the embedding.
bool Shaper::take_weights(const Array& weights) {
  const Rows& rows = weights.rows;
  b_ = rows[0];
  if (weights.rank == 1) {
    const auto half = b_.begin() + std::ssize(b_) / 2;
    if (b_.size() % 2 != 0 || cast_.stages != half - b_.begin()) return true;
    method_.embedding.assign(half, b_.end());
    b_.erase(half, b_.end());
    method_.inferences.push_back(
        fmt::format("the second half of {} is the embedding", quote(weights.name)));
    return true;
  }
  const bool columns =
      width_of(rows) == 2 &&
      (rows.size() > 2 || (!near(sum(rows[0]), 1) && rows[0].size() == 2 && rows[1].size() == 2 &&
                           near(rows[0][0].value() + rows[1][0].value(), 1)));
  if (!columns && rows.size() != 2) return false;
  // Rows that sum to 0 weigh the stage values, as in Σⱼ aᵢⱼuⱼ + h Σⱼ bᵢⱼf(uⱼ) = 0.
  const auto cancels = [](const Terms& row) { return !is_zero(row) && near(sum(row), 0); };
  if (matrix_.rank == 2 && std::all_of(matrix_.rows.begin(), matrix_.rows.end(), cancels))
    return false;
  method_.embedding = rows[1];
  if (columns) {
    b_ = method_.embedding = Terms(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i].empty()) b_[i] = rows[i][0];
      if (rows[i].size() > 1) method_.embedding[i] = rows[i][1];
    }
  }
  if (!near(sum(b_), 1) && !near(sum(method_.embedding), 1)) return false;
  method_.differences = near(sum(method_.embedding), 0);
  method_.inferences.push_back(
      fmt::format("the second {} of {} is the embedding", columns ? "column" : "row",
                  weights.name.empty() ? "the weights" : quote(weights.name)));
  return true;
}

/// [c A; q b], with perhaps a second row of weights. The corner is 0 or the order.
bool Shaper::take_frame(std::size_t s) {
  if (s == 0 || s >= A_.size() || A_.size() > s + 2 ||
      std::any_of(A_.begin(), A_.end(), [](const Terms& row) { return row.empty(); }))
    return false;
  Rows inner;
  Terms first;
  for (const Terms& row : A_) {
    first.push_back(row[0]);
    inner.emplace_back(row.begin() + 1, row.end());
  }
  const double corner = first[s].value();
  const int balance = node_balance({first.begin(), first.begin() + s}, inner, 0);
  const bool sums_to_one = near(sum(inner[s]), 1);
  if ((corner != std::round(corner) && first[s].is_known()) || corner < 0 || inner[s].size() != s)
    return false;
  const bool has_order = corner > 0 && cast_.named;
  if (sums_to_one ? balance < (corner == 0 && s > 1 ? 1 : 0) && !has_order
                  : balance < std::max<int>(s - 1, 2))
    return false;
  b_ = inner[s];
  if (corner >= 1 && corner < 100) method_.order = static_cast<int>(corner);
  if (inner.size() > s + 1) method_.embedding = inner[s + 1];
  if (inner.size() > s + 1 && first[s + 1].source != nullptr && first[s + 1].value() >= 1)
    method_.embedded_order = first[s + 1].source->whole();
  method_.c.assign(first.begin(), first.begin() + s);
  A_.assign(inner.begin(), inner.begin() + s);
  infer("is a whole table, with the nodes in its first column and the weights below");
  return true;
}

/// Without a vector of weights, they are rows of the matrix.
bool Shaper::find_weights() {
  const std::size_t rows = A_.size();
  const std::size_t width = width_of(A_);
  const std::string none =
      fmt::format("no weights go with {}; name them like the matrix, as in A_ex and b_ex", title());
  // A call that takes the matrix with a computed argument is likely given the weights there.
  const bool may_be_given = matrix_.binding->accompanied && !method_.group->has_signature;
  const bool may_be_stacked = width == 2 && rows > 2 && near(sum(A_[2]), 1);
  if (!matrix_.gathered && !has_diagonal_ && !may_be_stacked &&
      (!cast_.has_partner || width != 2) && take_frame(width - 1))
    return true;
  const bool padded =
      std::all_of(A_.begin(), A_.end(), [&](const Terms& row) { return row.size() == width; });
  const std::size_t nodes = cast_.nodes != nullptr ? cast_.nodes->entries().size() : 0;
  const bool last_is_stage =
      (nodes == rows && !cast_.nodes->open) ||
      (cast_.embedding != nullptr && cast_.embedding->entries().size() == rows) ||
      cast_.stages == static_cast<int>(rows) || (cast_.has_partner && !padded);
  // Where every row sums to 1, the array is α of a Shu–Osher form.
  if (!cast_.named && rows > 3 &&
      std::all_of(A_.begin() + 1, A_.end(), [](const Terms& row) { return near(sum(row), 1); }) &&
      !cast_.has_partner)
    return false;
  if ((rows == width + 1 || rows == width + 2) && width > 0 && !last_is_stage &&
      !matrix_.gathered &&
      (near(sum(A_[width]), 1) || ((cast_.named || cast_.has_partner) &&
                                   is_triangular({A_.begin(), A_.begin() + width}, 1)))) {
    method_.needs_partner = !cast_.named && !near(sum(A_[width]), 1);
    b_ = A_[width];
    if (rows == width + 2) method_.embedding = A_.back();
    method_.differences = near(sum(method_.embedding), 0);
    A_.resize(width);
    infer(rows == width + 1 ? "has the weights in its last row"
                            : "has the weights and the embedding in its last two rows");
    return true;
  }
  const int as_is = nodes > 0
                        ? std::max(node_balance(cast_.nodes->entries(), A_, 0),
                                   is_zero(A_[0]) ? node_balance(cast_.nodes->entries(), A_, 1) : 0)
                        : 0;
  const int shifted = nodes > 0 ? node_balance(cast_.nodes->entries(), A_, -1) : 0;
  const bool sums_to_one = near(sum(A_.back()), 1);
  const bool declared = method_.group->has_signature || (cast_.has_partner && !matrix_.gathered);
  const bool ends_by_nodes = cast_.named && !matrix_.gathered && std::max(as_is, shifted) > 1 &&
                             near(cast_.nodes->entries().back().value(), 1) &&
                             as_is < static_cast<int>(rows) - 1;
  if (rows < width || may_be_given || (!sums_to_one && !declared && !ends_by_nodes))
    return fail(none);
  // A lower triangle is either diagonally implicit, or explicit without its first row.
  if (is_triangular(A_, 1) && !is_zero(A_[0]) && !declared && !has_diagonal_) {
    const Name context{.words = words_of(method_.group->context + " " + matrix_.name)};
    bool constant = rows > 1;
    for (std::size_t i = 0; i < rows; ++i)
      constant = constant && A_[i].size() > i && A_[i][i].value() == A_[0][0].value();
    const bool is_implicit =
        nodes > 0 && as_is != shifted
            ? as_is > shifted && (constant || !context.has(explicit_words))
            : context.has(implicit_words) || (constant && !context.has(explicit_words));
    if (!is_implicit && shifted <= as_is && !context.has(explicit_words)) {
      return fail(
          fmt::format("{} has no weights, and could be an implicit matrix whose last row they "
                      "equal, or an explicit one "
                      "without its first row that ends with them; give the nodes or the weights",
                      title()));
    }
    if (!is_implicit) {
      const std::size_t longest =
          std::max(nodes, cast_.embedding != nullptr ? cast_.embedding->entries().size() : 0);
      b_ = A_.back();
      b_.resize(rows);
      A_.insert(A_.begin(), Terms{});
      if (longest <= rows) A_.pop_back();
      if (longest > rows) b_.emplace_back();
      infer("leaves out its empty first row, and has the weights in its last");
      return true;
    }
  }
  // The last row of the classical method sums to 1 too, so an explicit one needs more evidence.
  const bool explicit_alone = is_triangular(A_, 0) && !method_.group->has_signature;
  method_.needs_partner =
      explicit_alone ? cast_.embedding == nullptr &&
                           !contains(lower(method_.group->context), "fsal") && !ends_as_weights()
                     : !method_.group->has_signature && as_is <= 0 && cast_.embedding == nullptr &&
                           !(cast_.named && (setting_.speaks_of_tableaux || is_triangular(A_, 1)));
  if (method_.needs_partner && !cast_.has_partner) return fail(none);
  b_ = A_.back();
  b_.resize(rows);
  method_.implied = true;
  infer("has no weights, so its last row is taken for them");
  return true;
}

/// Whether the last row has Σ aₛⱼcⱼᵏ = 1/(k + 1) for k = 1 and 2, as few inner stages have.
bool Shaper::ends_as_weights() const {
  double first = 0;
  double second = 0;
  for (std::size_t j = 0; j < std::min(A_.size(), A_.back().size()); ++j) {
    first += A_.back()[j].value() * sum(A_[j]);
    second += A_.back()[j].value() * sum(A_[j]) * sum(A_[j]);
  }
  return cast_.named && !matrix_.gathered && near(first, 0.5) && near(second, 1.0 / 3);
}

}  // namespace imexlab::detail::source
