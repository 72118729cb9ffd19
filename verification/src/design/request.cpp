#include "design/request.hpp"

#include "check/stiff/layer.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/stability_regions.hpp"
#include "imexlab/detail/wording.hpp"

namespace imexlab::detail::design {
namespace {

constexpr int most_design_stages = 24;
constexpr int highest_design_order = 6;
constexpr int most_starts = 100'000;

void validate_ranges(const DesignRequest& r) {
  require(r.order >= 1 && r.order <= highest_design_order,
          "the order {} is outside the limits of 1 to {}", r.order, highest_design_order);
  require(r.stages >= 1 && r.stages <= most_design_stages,
          "{} stages are outside the limits of 1 to {}", r.stages, most_design_stages);
  require(r.starts >= 0 && r.starts <= most_starts, "{} starts are outside the limits of 1 to {}",
          r.starts, most_starts);
  require(
      r.any_data_order >= 1 && r.any_data_order <= highest_layer_order,
      "the order {} from any data is outside the limits of 1 to {}; no conditions are known for "
      "a higher one",
      r.any_data_order, highest_layer_order);
  require(r.uniform_order >= 1, "the uniform order {} is below 1", r.uniform_order);
  require(r.limit_order >= 0 && r.imaginary_limit >= 0,
          "a limit order or an imaginary limit is negative");
  require(r.disc_radius >= 0, "the radius of the disc is negative");
  require(r.type != SchemeType::other, "the type must be I, II or ARS");
  require(r.type != SchemeType::I || r.uniform_order <= 4,
          "uniform order {} of type I is beyond the limit on the number of conditions",
          r.uniform_order);
  if (!r.start) return;
  require(r.start->is_pair(), "the start is a single method, not a pair");
  require(r.start->stages() == r.stages, "the start has {} stages, not {}", r.start->stages(),
          r.stages);
  require(is_lower_triangular(*parts(*r.start).back(), 1), "the start is not diagonally implicit");
}

void validate_barriers(const DesignRequest& r) {
  require(r.any_data_order <= r.order, "order {} from any data is above the order {}",
          r.any_data_order, r.order);
  require(r.uniform_order <= r.order,
          "uniform order {} is above the order {}, which is that at ε = 1", r.uniform_order,
          r.order);
  require(r.any_data_order <= r.uniform_order,
          "order {} from any data is above the uniform order {}, which is that from settled data",
          r.any_data_order, r.uniform_order);
  require(!r.equal_weights || !r.globally_stiffly_accurate,
          "equal weights and global stiff accuracy exclude each other: the last explicit weight "
          "would have to be both zero and the diagonal");
  const int transports = r.stages - (r.globally_stiffly_accurate ? 1 : 0);
  const int needed = r.order + (r.order > 4 ? 1 : 0);  // Butcher's barrier
  require(transports >= needed,
          "an explicit method of order {} needs {} stages{}, so {} are too few", r.order, needed,
          r.globally_stiffly_accurate ? ", and global stiff accuracy one more" : "", r.stages);
  require(r.limit_order <= transports,
          "limit order {} needs that many transport terms, and there are {}", r.limit_order,
          transports);
  const int solves = r.stages - (r.type == SchemeType::I ? 0 : 1);
  require(solves >= 1, "a pair of type {} has an explicit first stage, so it needs two",
          to_string(r.type));
  // With real poles only, R has at most the order of its numerator's degree plus one (Nørsett and
  // Wolfbrandt, 1977).
  const bool vanishes = r.l_stable || (r.globally_stiffly_accurate && r.type != SchemeType::II);
  require(!vanishes || r.order <= solves,
          "order {} with R(∞) = 0 needs as many implicit stages, and there are {}", r.order,
          solves);
  require(r.imaginary_limit <= transports - 1 || r.imaginary_limit == 0,
          "{} transport terms allow an imaginary limit of {} at most", transports, transports - 1);
  require(r.disc_radius <= transports, "{} transport terms allow a disc of radius {} at most",
          transports, transports);
  require(!r.monotonic || r.order <= 4, "no explicit method above order 4 is absolutely monotonic");
  require(!r.monotonic || (*r.monotonic)[0] <= transports - r.order + 1,
          "{} transport terms of order {} allow an explicit radius of {} at most", transports,
          r.order, transports - r.order + 1);
  require(!r.weight_condition || r.type != SchemeType::I,
          "the condition on the weights is for pairs of type II and ARS");
  require(!r.embedding || r.order >= 2, "an embedding of one order less needs order 2 at least");
  require(r.nodes.from <= 0 && r.nodes.to > 0,
          "the nodes' range must hold 0, the node of the first explicit stage, and more");
  require(r.nodes.to >= 1 || (!r.globally_stiffly_accurate && r.type != SchemeType::II),
          "the last node of a stiffly accurate pair is 1, which is outside the nodes' range");
  require(r.largest_entry * transports >= 1, "{} weights of at most {:g} cannot sum to 1",
          transports, r.largest_entry);
}

}  // namespace

void validate(const DesignRequest& request) {
  validate_ranges(request);
  validate_barriers(request);
}

DesignRequest request_like(const Tableau& start) {
  require(start.is_pair(), "the start is {}, not a Runge–Kutta pair",
          start.is_runge_kutta() ? "a single method" : "of another class");
  const CheckResult found = check(start);
  DesignRequest request{.order = start.order.value_or(found.order.value),
                        .stages = start.stages(),
                        .type = found.type == SchemeType::other ? SchemeType::II : *found.type,
                        .globally_stiffly_accurate = *found.globally_stiffly_accurate,
                        .start = start};
  const auto& A = start.implicit_part->A;
  for (std::size_t i = request.type == SchemeType::I ? 0 : 1; i < A.size(); ++i)
    request.one_diagonal = request.one_diagonal && A[i][i].value == A.back().back().value;
  return request;
}

std::string key_of(const DesignRequest& r) {
  return fmt::format("design {} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {} {}", r.order,
                     r.stages, r.uniform_order, r.any_data_order, r.varying_rate, r.equal_weights,
                     to_string(r.type), r.globally_stiffly_accurate, r.a_stable, r.l_stable,
                     r.one_diagonal, r.limit_order, r.weight_condition, r.imaginary_limit,
                     r.disc_radius, r.nodes.from, r.nodes.to, r.largest_entry,
                     static_cast<int>(r.keep),
                     r.start ? write_tableau(*r.start, TableauFormat::json) : "") +
         (r.monotonic ? fmt::format(" monotonic {} {}", (*r.monotonic)[0], (*r.monotonic)[1]) : "");
}

std::vector<std::string> shortfalls(const DesignRequest& r, const CheckResult& found) {
  std::vector<std::string> lacks;
  const auto need = [&](bool holds, std::string what) {
    if (!holds) lacks.push_back(std::move(what));
  };
  need(found.passed() && found.order.max_residual < 1e-40,
       fmt::format("order {} to 40 digits", r.order));
  need(found.uniform_order && found.uniform_order->state >= r.uniform_order,
       fmt::format("uniform order {}", r.uniform_order));
  const UniformOrder uniform = found.uniform_order.value_or(UniformOrder{});
  need((r.varying_rate ? uniform.varying_rate : uniform.constant_rate).any_data >= r.any_data_order,
       fmt::format("order {} from any data", r.any_data_order));
  // A pair of type II whose first column came out as zero is of type ARS, which is a kind of it.
  need(found.type == r.type || (r.type == SchemeType::II && found.type == SchemeType::ARS),
       "the type");
  need(!r.globally_stiffly_accurate || *found.globally_stiffly_accurate, "global stiff accuracy");
  need(!r.a_stable || found.stability().a_stable, "A-stability");
  need(!r.l_stable || found.stability().l_stable, "L-stability");
  need(found.limit && found.limit->order >= r.limit_order,
       fmt::format("limit order {}", r.limit_order));
  need(!r.weight_condition || (found.type_ii_conditions &&
                               std::abs(found.type_ii_conditions->weight_residual.value()) < 1e-35),
       "the condition on the weights");
  need(found.joint_stability->least_imaginary_limit >= r.imaginary_limit,
       fmt::format("an imaginary limit of {:g}", r.imaginary_limit));
  need(found.joint_stability->disc_radius >= r.disc_radius,
       fmt::format("a stable disc of radius {:g}", r.disc_radius));
  need(!r.monotonic || is_monotonic_at(found, (*r.monotonic)[0], (*r.monotonic)[1]),
       "absolute monotonicity");
  need(!r.embedding || (found.embedded && found.embedded->value == r.order - 1), "an embedding");
  Vector<double> sizes, nodes;
  for (const Entry& entry : entries(found.tableau))
    sizes.push_back(at(found.tableau, entry).value.value());
  for (const Butcher* part : parts(found.tableau)) {
    for (const Number& node : row_sums(*part)) nodes.push_back(node.value());
  }
  need(max_norm(sizes) <= r.largest_entry, fmt::format("entries of at most {:g}", r.largest_entry));
  need(std::ranges::min(nodes) >= r.nodes.from - 1e-40 && std::ranges::max(nodes) <= r.nodes.to,
       fmt::format("nodes in [{:g}, {:g}]", r.nodes.from, r.nodes.to));
  return lacks;
}

}  // namespace imexlab::detail::design
