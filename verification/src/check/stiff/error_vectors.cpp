#include "check/stiff/error_vectors.hpp"

#include "imexlab/detail/wording.hpp"

namespace imexlab::detail {

int ErrorTerms::add(ErrorTerm term) {
  using enum ErrorTerm::Kind;
  if (term.kind != explicit_defect && term.kind != implicit_defect) {
    term.resolvents = terms_[term.first].resolvents + (term.kind == relaxed ? 1 : 0) +
                      (term.kind == product ? terms_[term.second].resolvents : 0);
  }
  terms_.push_back(term);
  return static_cast<int>(terms_.size()) - 1;
}

std::vector<int> ErrorTerms::slow(int k) {
  if (k < std::ssize(levels_)) return levels_[k].slow;
  if (k > 1) stiff(k - 1);
  Level level;
  if (k > 1) level.slow.push_back(add({ErrorTerm::Kind::explicit_defect, k}));  // τ̃₁ = 0
  for (const int x : levels_[k - 1].all)
    level.slow.push_back(add({ErrorTerm::Kind::transported, x}));
  return levels_.emplace_back(std::move(level)).slow;
}

std::vector<int> ErrorTerms::stiff(int k) {
  using enum ErrorTerm::Kind;
  std::vector<int> sources = slow(k);
  Level& level = levels_[k];
  if (!level.all.empty() || (k == 1 && same_nodes_)) return level.stiff;
  for (const int x : levels_[k - 1].all) sources.push_back(add({times_nodes, x}));
  for (int i = 1; 2 * i <= k; ++i) {
    for (const int x : levels_[i].all) {
      for (const int y : levels_[k - i].all) {
        if (2 * i < k || x <= y) sources.push_back(add({product, x, y}));
      }
    }
  }
  level.stiff.push_back(add({relaxed, add({implicit_defect, k})}));
  for (const int x : sources) level.stiff.push_back(add({relaxed, x}));
  level.all = sources;
  level.all.insert(level.all.end(), level.stiff.begin(), level.stiff.end());
  return level.stiff;
}

std::vector<int> ErrorTerms::of_state_order(int order) {
  std::vector<int> all;
  for (int k = 1; k < order; ++k) {
    for (const int term : stiff(k)) all.push_back(term);
    for (const int term : slow(k + 1)) all.push_back(term);
  }
  return all;
}

std::vector<int> ErrorTerms::of_slow_order(int order) {
  std::vector<int> all;
  for (int k = 2; k <= order; ++k) {
    for (const int term : slow(k)) all.push_back(term);
  }
  return all;
}

bool has_same_nodes(const Methods<Real>& pair, double tolerance) {
  const Vector<Real> ones(pair[0].b.size(), 1);
  Vector<Real> difference = pair[0].A * ones;
  add_scaled(difference, Real(-1), pair[1].A * ones);
  return max_norm(difference) <= tolerance;
}

std::string ErrorTerms::formula(int term, const std::string& resolvent) const {
  const ErrorTerm& t = terms_[term];
  switch (t.kind) {
    case ErrorTerm::Kind::explicit_defect:
      return "τ\u0303" + lowered_digits(t.first);
    case ErrorTerm::Kind::implicit_defect:
      return "τ" + lowered_digits(t.first);
    case ErrorTerm::Kind::transported:
      return "Ã" + formula(t.first, resolvent);
    case ErrorTerm::Kind::relaxed:
      return resolvent + formula(t.first, resolvent);
    case ErrorTerm::Kind::times_nodes:
      return "(c∘" + formula(t.first, resolvent) + ")";
    default:
      return "(" + formula(t.first, resolvent) + "∘" + formula(t.second, resolvent) + ")";
  }
}

}  // namespace imexlab::detail
