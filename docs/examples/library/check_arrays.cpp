// Guards the arrays in one's own solver from a Boost.Test case.
#define BOOST_TEST_MODULE my_solver
#include <boost/test/unit_test.hpp>
#include <imexlab/check.hpp>

// SSP2(3,3,2) of Pareschi and Russo, as a solver might hold it.
const double explicit_a[3][3] = {{0, 0, 0}, {0.5, 0, 0}, {0.5, 0.5, 0}};
const double implicit_a[3][3] = {{0.25, 0, 0}, {0, 0.25, 0}, {1.0 / 3, 1.0 / 3, 1.0 / 3}};
const double b[3] = {1.0 / 3, 1.0 / 3, 1.0 / 3};

imexlab::Tableau my_scheme() {
  return {.order = 2,
          .explicit_part = imexlab::make_butcher(explicit_a, b),
          .implicit_part = imexlab::make_butcher(implicit_a, b)};
}

BOOST_AUTO_TEST_CASE(the_scheme_has_its_order) {
  const imexlab::CheckResult result = imexlab::check(my_scheme());
  BOOST_TEST(result.passed(), result.explain());
}

BOOST_AUTO_TEST_CASE(a_failure_names_the_condition_and_the_entry) {
  imexlab::Tableau scheme = my_scheme();
  scheme.implicit_part->A[1][1] = 0.35;
  const std::string message = imexlab::check(scheme).explain();
  BOOST_TEST(message.find("b̃ᵀc = 1/2") != std::string::npos, message);
  BOOST_TEST(message.find("implicit a[2,2]: 0.35 should be 0.25") != std::string::npos, message);
}
