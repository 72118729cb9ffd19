#include "design/unknowns.hpp"

#include "check/stiff/error_vectors.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail::design {
namespace {

/// The leading coefficient in z of dᵀw is the product of the subdiagonal of A. With many stages, a
/// search shrinks several factors at once, and ends at a near miss. So every other one is set to
/// zero: stages 2 and 3, 4 and 5, … then do not depend on each other's implicit term.
bool pairs_stages(const DesignRequest& request) {
  return request.uniform_order >= 4 && request.any_data_order >= 2 && !request.equal_weights &&
         !request.start;
}

bool is_structural_zero(const DesignRequest& request, const Entry& e) {
  const bool in_matrix = e.kind == Entry::Kind::A;
  const int stage = in_matrix ? e.column : e.row;
  if (in_matrix && e.part == 1 && e.row % 2 == 0 && e.column + 1 == e.row && pairs_stages(request))
    return true;
  if (in_matrix && e.column > e.row - (e.part == 0 ? 1 : 0)) return true;
  if (e.part == 0 && (in_matrix || !request.equal_weights))
    return !in_matrix && ends_on_last_stage(request, 0) && stage + 1 == request.stages;
  if (request.type == SchemeType::ARS) return stage == 0;
  return request.type == SchemeType::II && in_matrix && e.row == 0;
}

/// The entry whose value this one takes.
Entry leader_of(const DesignRequest& request, Entry e) {
  const int last = request.stages - 1;
  if (e.kind == Entry::Kind::b && request.equal_weights) e.part = 1;
  if (e.kind == Entry::Kind::b && ends_on_last_stage(request, e.part))
    e = {e.part, Entry::Kind::A, last, e.row};
  if (request.one_diagonal && e.kind == Entry::Kind::A && e.row == e.column)
    e.row = e.column = last;
  return e;
}

bool is_kept(const DesignRequest& request, const Entry& entry) {
  if (!request.start || request.keep == DesignRequest::Keep::nothing) return false;
  const Coefficient& a = at(*request.start, entry);
  return a.value.is_zero() || (request.keep == DesignRequest::Keep::zeros_and_exact_entries &&
                               (a.uncertainty == 0 || contains(a.written, "/")));
}

}  // namespace

bool ends_on_last_stage(const DesignRequest& request, int part) {
  return request.globally_stiffly_accurate || (part == 1 && request.type == SchemeType::II);
}

bool shares_nodes(const DesignRequest& request) {
  if (request.type == SchemeType::I) return false;
  return !request.start || request.keep != DesignRequest::Keep::zeros_and_exact_entries ||
         has_same_nodes(methods_of<Real>(*request.start), 1e-4) || request.uniform_order > 1;
}

Vector<double> Unknowns::values_in(const Methods<double>& pair) const {
  Vector<double> x;
  for (const std::vector<Entry>& group : places) x.push_back(group[0].in(pair[group[0].part]));
  return x;
}

Unknowns unknowns_of(const DesignRequest& request) {
  const Vector<Real> zeros(request.stages);
  Unknowns unknowns{Methods<Real>(2, {Matrix<Real>(zeros.size(), zeros), zeros}), {}};
  const Layout layout(unknowns.base);
  std::map<int, std::vector<Entry>> groups;
  for (int k = 0; k < layout.size(); ++k) {
    const Entry entry = layout.entry(k);
    if (!is_structural_zero(request, entry)) {
      groups[layout.index(leader_of(request, entry))].push_back(entry);
    } else if (is_kept(request, entry)) {
      require(at(*request.start, entry).value.is_zero(),
              "the pattern fixes {} {}, which must be zero in the pair that is asked for",
              part_name(*request.start, entry.part), entry.name());
    }
  }
  for (auto& [leader, group] : groups) {
    const auto kept = std::find_if(group.begin(), group.end(),
                                   [&](const Entry& entry) { return is_kept(request, entry); });
    if (kept == group.end()) {
      unknowns.places.push_back(std::move(group));
      continue;
    }
    const Number& value = at(*request.start, *kept).value;
    for (const Entry& entry : group) {
      require(
          !is_kept(request, entry) || at(*request.start, entry).value == value,
          "the pattern fixes {0} {1} and {0} {2} at different values, but they must be equal in "
          "the pair that is asked for",
          part_name(*request.start, entry.part), kept->name(), entry.name());
      entry.in(unknowns.base[entry.part]) = to_real(value);
    }
  }
  return unknowns;
}

double uniform_draw(std::mt19937_64& random) { return std::ldexp(random() >> 11U, -53); }

/// Each row is spread about an even share of its node, and the nodes tend to rise.
Vector<double> random_start(const Unknowns& unknowns, const DesignRequest& request,
                            std::mt19937_64& random) {
  const int s = request.stages;
  const double diagonal = 0.2 + 0.3 * std::pow(uniform_draw(random), 2);
  const double spread = 0.1 + 0.5 * uniform_draw(random);
  Methods<double> pair = methods_as<double>(unknowns.base);
  for (int i = 0; i <= s; ++i) {
    const double node = i >= s - 1 ? 1 : 0.15 + 0.85 * (0.4 * i / s + 0.6 * uniform_draw(random));
    for (int part = 0; part < 2; ++part) {
      Vector<double>& row = i < s ? pair[part].A[i] : pair[part].b;
      const int first = part == 1 && request.type == SchemeType::ARS ? 1 : 0;
      double sum = part == 1 && i < s ? row[i] = diagonal : 0;
      for (int j = first; j < i; ++j) sum += row[j] = spread * (2 * uniform_draw(random) - 1);
      for (int j = first; j < i; ++j) row[j] += (node - sum) / (i - first);
    }
  }
  return unknowns.values_in(pair);
}

}  // namespace imexlab::detail::design
