// A design is judged by `check` and by a measurement, never by the search's own residuals.
#include "imexlab/detail/design.hpp"

#include "imexlab/detail/compare.hpp"
#include "imexlab/detail/subjects.hpp"
#include "methods.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

namespace {

design::DesignResult designed(const design::DesignRequest& request, int threads = 0) {
  Executor executor({.threads = threads});
  return design::design(request, executor);
}

/// As a user gets it: through its file.
CheckResult certified(const design::DesignRequest& request) {
  const design::DesignResult result = designed(request);
  BOOST_REQUIRE_MESSAGE(result.found, join(result.unmet, "; "));
  CheckResult found = checked(write_tableau(result.found->tableau, TableauFormat::json));
  BOOST_TEST((found.passed() && found.order.max_residual < 1e-40));
  BOOST_TEST(found.order.value == request.order);
  return found;
}

const design::DesignRequest uniform_third{.order = 3,
                                          .stages = 6,
                                          .uniform_order = 3,
                                          .globally_stiffly_accurate = true,
                                          .l_stable = true,
                                          .starts = 6};

}  // namespace

BOOST_AUTO_TEST_SUITE(design_suite)

BOOST_AUTO_TEST_CASE(a_request_with_one_solution_gives_the_published_pair) {
  const CheckResult found = certified({.order = 2,
                                       .stages = 3,
                                       .type = SchemeType::ARS,
                                       .globally_stiffly_accurate = true,
                                       .l_stable = true});
  const Tableau ars = load_tableau("ars-222");
  for (const Entry& entry : entries(ars))
    BOOST_TEST(std::abs((at(found.tableau, entry).value - at(ars, entry).value).value()) < 1e-40);
}

BOOST_AUTO_TEST_CASE(a_uniformly_third_order_design_measures_three_on_van_der_pol) {
  design::DesignRequest request = uniform_third;
  request.embedding = true;
  request.imaginary_limit = 2;
  request.largest_entry = 1.5;
  const CheckResult found = certified(request);
  BOOST_TEST((found.uniform_order->state == 3 && found.embedded->value == 2));
  BOOST_TEST((found.stability().l_stable && *found.globally_stiffly_accurate));
  BOOST_TEST(found.joint_stability->least_imaginary_limit >= 2);
  for (const Entry& entry : entries(found.tableau))
    BOOST_TEST(std::abs(at(found.tableau, entry).value.value()) <= 1.5);
  Study study = ode_study(built_in_ode("van-der-pol"));
  study.eps = compare::eps_sweep(1e-1, 1e-7);
  study.levels = {80, 160, 320};
  Executor executor;
  const compare::Comparison measured = compare::compare({found.tableau}, study, executor);
  BOOST_TEST(std::abs(measured.schemes[0].envelope("z").order.value() - 3) < 0.3);
}

BOOST_AUTO_TEST_CASE(an_order_from_any_data_and_equal_weights_can_be_asked_for) {
  design::DesignRequest request = uniform_third;
  request.stages = 9;
  request.any_data_order = 3;
  BOOST_TEST(certified(request).uniform_order->constant_rate.any_data.value() == 3);
  const CheckResult equal =
      certified({.order = 2, .stages = 4, .equal_weights = true, .l_stable = true, .starts = 4});
  for (int i = 0; i < 4; ++i)
    BOOST_TEST(
        (equal.tableau.explicit_part->b[i].value == equal.tableau.implicit_part->b[i].value));
  BOOST_TEST(equal.uniform_order->varying_rate.any_data.value() == 2);
}

BOOST_AUTO_TEST_CASE(every_type_and_the_limit_conditions_can_be_asked_for) {
  BOOST_TEST(
      (certified({.order = 2, .stages = 3, .type = SchemeType::I, .l_stable = true, .starts = 4})
           .type == SchemeType::I));
  const CheckResult viscous = certified({.order = 2,
                                         .stages = 5,
                                         .l_stable = true,
                                         .limit_order = 2,
                                         .weight_condition = true,
                                         .starts = 6});
  BOOST_TEST(viscous.limit->order >= 2);
  BOOST_TEST(std::abs(viscous.type_ii_conditions->weight_residual.value()) < 1e-35);
  const CheckResult several = certified({.order = 3,
                                         .stages = 4,
                                         .a_stable = true,
                                         .one_diagonal = false,
                                         .nodes = {0, 1.5},
                                         .starts = 6});
  const auto& A = several.tableau.implicit_part->A;
  BOOST_TEST((several.stability().a_stable && A[1][1].value != A[3][3].value));
}

BOOST_AUTO_TEST_CASE(a_pattern_keeps_its_zeros_and_its_fractions) {
  // With c₂ = 1/2 and b₃ = 1/3, order 2 leaves b₂ = (1/2 − b₃)/c₂ = 1/3 and b̃₂ = 1/(2c₂) = 1.
  design::DesignRequest request = design::request_like(parse_tableau(R"({"order": 2,
    "explicit": {"A": [[0, 0, 0], ["1/2", 0, 0], [0.123456, 0.876544, 0]], "b": [0.123456, 0.876544, 0]},
    "implicit": {"A": [[0, 0, 0], ["1/4", "1/4", 0], [0.312345, 0.354322, "1/3"]],
                 "b": [0.312345, 0.354322, "1/3"]}})"));
  request.keep = design::DesignRequest::Keep::zeros_and_exact_entries;
  const Tableau pair = certified(request).tableau;
  for (const Coefficient& b : pair.implicit_part->b) BOOST_TEST(b.value.text() == "1/3");
  BOOST_TEST(pair.explicit_part->b[1].value.text() == "1");
  BOOST_TEST(pair.implicit_part->A[1][0].value.text() == "1/4");

  request = design::request_like(load_tableau("ars-443"));
  request.keep = design::DesignRequest::Keep::zeros;
  request.starts = 4;
  const Tableau moved = certified(request).tableau;
  for (const Entry& entry : entries(moved)) {
    if (at(*request.start, entry).value.is_zero()) BOOST_TEST(at(moved, entry).value.is_zero());
  }
}

BOOST_AUTO_TEST_CASE(a_seed_gives_one_result_on_any_threads_and_after_resuming) {
  const auto file_of = [](const design::DesignResult& result) {
    return write_tableau(result.found.value().tableau, TableauFormat::json);
  };
  const std::string alone = file_of(designed(uniform_third, 1));
  const Scratch store;
  Executor first({.threads = 3, .store = store.path});
  BOOST_TEST(file_of(design::design(uniform_third, first)) == alone);
  std::filesystem::remove(std::filesystem::directory_iterator(store.path)->path());
  Executor second({.store = store.path});
  BOOST_TEST(file_of(design::design(uniform_third, second)) == alone);
  BOOST_TEST(second.resumed() == uniform_third.starts - 1);
  design::DesignRequest other = uniform_third;
  other.seed = 2;
  BOOST_TEST(file_of(designed(other)) != alone);
}

BOOST_AUTO_TEST_CASE(a_near_miss_is_no_scheme) {
  // Uniform order 3 takes five stages or more.
  const design::DesignResult result =
      designed({.order = 3, .stages = 4, .uniform_order = 3, .l_stable = true, .starts = 6});
  BOOST_TEST((!result.found && result.converged == 0));
  BOOST_TEST(has(join(result.unmet, "; "), "uniform order 3"));
}

BOOST_AUTO_TEST_CASE(what_a_barrier_rules_out_is_refused_with_its_reason) {
  for (const auto& [request, reason] : std::vector<std::pair<design::DesignRequest, std::string>>{
           {{.order = 2, .stages = 4, .uniform_order = 3}, "above the order"},
           {{.order = 4, .stages = 3}, "needs 4 stages"},
           {{.order = 4, .stages = 9, .uniform_order = 4, .any_data_order = 4},
            "no conditions are known"},
           {{.order = 3, .stages = 9, .uniform_order = 2, .any_data_order = 3},
            "above the uniform order"},
           {{.order = 2, .stages = 4, .equal_weights = true, .globally_stiffly_accurate = true},
            "exclude each other"},
           {{.order = 5, .stages = 5}, "needs 6 stages"},
           {{.order = 3, .stages = 3, .globally_stiffly_accurate = true}, "one more"},
           {{.order = 3, .stages = 3, .l_stable = true}, "implicit stages"},
           {{.order = 3, .stages = 4, .imaginary_limit = 3.5}, "limit of 3 at most"},
           {{.order = 2, .stages = 3, .nodes = {0, 0.5}}, "last node"},
           {{.order = 2, .stages = 3, .largest_entry = 0.25}, "cannot sum to 1"},
           {{.order = 2, .stages = 3, .type = SchemeType::I, .weight_condition = true}, "type II"},
           {{.order = 2, .stages = 3, .start = load_tableau("ars-443")}, "5 stages"}})
    BOOST_TEST(has(refusal([&, &asked = request] { return designed(asked); }), reason));
}

BOOST_AUTO_TEST_SUITE_END()
