// The choice among the arrays that may have one role.
#include <algorithm>
#include <tuple>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "source/roles/candidates.hpp"

namespace imexlab::detail::source {
namespace {

/// For how many k from 1 on Σ bᵢcᵢᵏ⁻¹ = 1/k holds.
int quadrature_order(const Terms& weights, const Rows& rows) {
  const int shift = is_triangular(rows, 1) && !rows[0].empty() && rows[0][0].value() != 0 &&
                            weights.size() > rows.size()
                        ? 1
                        : 0;
  int order = 0;
  for (; order < 16; ++order) {
    double total = 0;
    for (int i = 0; i < std::ssize(weights); ++i) {
      const double node = i < shift ? 0 : (i - shift < std::ssize(rows) ? sum(rows[i - shift]) : 1);
      total += weights[i].value() * std::pow(node, order);
    }
    if (!(std::abs(total - 1.0 / (order + 1)) < 1e-8)) break;
  }
  return order;
}

}  // namespace

std::string choose(Cast& cast, std::map<Role, std::vector<Candidate>>& found) {
  const Array& matrix = *cast.matrix;
  const auto order = [&](const Candidate& x) {
    return x.rank > 0 && x.array->rank == 1 && matrix.rank == 2
               ? -quadrature_order(x.array->entries(), matrix.rows)
               : 0;
  };
  const auto standing = [](const Candidate& x) {
    // Of b and w, it is b that holds the weights.
    return std::tuple(x.distance / foreign_name, x.rank, x.distance, x.array->rank == 2,
                      x.array->name.find_first_of("bB") == std::string::npos);
  };
  for (auto& [role, candidates] : found) {
    std::stable_sort(
        candidates.begin(), candidates.end(),
        [&](const Candidate& x, const Candidate& y) { return standing(x) < standing(y); });
  }
  auto& weights = found[Role::weights];
  auto& embeddings = found[Role::embedding];
  auto& nodes = found[Role::nodes];
  if (weights.empty() && !nodes.empty() && nodes.back().rank == 2 &&
      near(sum(nodes.back().array->entries()), 1)) {
    weights.push_back(nodes.back());
    nodes.pop_back();
  }
  // Where the only weights are called b_hat or b_tilde, they are the weights.
  // Under another letter, so they are if the last row does not end the step.
  const auto outdoes_last_row = [&](const Array& vector) {
    return vector.rank == 1 && matrix.rank == 2 && is_triangular(matrix.rows, 0) &&
           quadrature_order(vector.entries(), matrix.rows) >
               quadrature_order(matrix.rows.back(), matrix.rows);
  };
  if (weights.empty() && !embeddings.empty() && !embeddings[0].borrowed &&
      !embeddings[0].array->gathered && !cast.has_partner && found[Role::differences].empty() &&
      (embeddings[0].rank == 0
           ? matrix.rank != 2 || !near(sum(matrix.rows.back()), 1)
           : embeddings[0].rank == 2 && outdoes_last_row(*embeddings[0].array))) {
    weights.push_back({embeddings[0].array, embeddings[0].distance, 1, false});
    embeddings.erase(embeddings.begin());
  }
  std::string doubt;
  if (weights.size() > 1 &&
      (weights[1].distance / 10 == weights[0].distance / 10 || weights[0].rank == 3) &&
      weights[1].rank <= std::max(weights[0].rank, 1) + (weights[0].rank > 0 ? 1 : 0)) {
    // Of two rows whose names do not say which is the embedding, it is the one of lower order.
    if (weights[0].rank == weights[1].rank && !weights[0].array->name.empty() &&
        order(weights[1]) < order(weights[0]) + (weights[1].array->hints.has("2") ? 1 : 0))
      std::swap(weights[0], weights[1]);
    const bool alike = weights[0].array->hints.letter == weights[1].array->hints.letter &&
                       weights[1].distance < foreign_name;
    if (alike || weights[0].rank < weights[1].rank) {
      embeddings.push_back(weights[1]);
    } else if (!weights[1].array->is_unknown()) {
      doubt =
          fmt::format("either {} or {} could hold the weights of {}", quote(weights[0].array->name),
                      quote(weights[1].array->name), quote(matrix.name));
    }
  }
  if (!weights.empty()) cast.weights = weights[0].array;
  const auto best = [&](Role role) -> const Array* {
    for (const Candidate& candidate : found[role]) {
      const bool follows_weights = weights.empty() ? cast.has_partner : weights[0].borrowed;
      const bool shared =
          !candidate.borrowed || (follows_weights && (role != Role::nodes || weights.empty()));
      const bool related = candidate.distance % 1000 < foreign_name ||
                           (!weights.empty() && weights[0].distance >= foreign_name) ||
                           (role == Role::nodes && candidate.array->rank == 1 &&
                            candidate.array->entries().size() == matrix.rows.size());
      const bool fits = role == Role::dense || candidate.array->rank == 1;
      if (shared && related && fits && !candidate.array->is_unknown()) return candidate.array;
    }
    return nullptr;
  };
  cast.nodes = best(Role::nodes);
  cast.diagonal = best(Role::diagonal);
  cast.dense = best(Role::dense);
  cast.embedding = best(Role::embedding);
  cast.differences = cast.embedding == nullptr;
  if (cast.differences) cast.embedding = best(Role::differences);
  if (cast.diagonal == nullptr && !found[Role::diagonal].empty())
    doubt = cause_of(found[Role::diagonal][0].array->binding->value);
  return doubt;
}

}  // namespace imexlab::detail::source
