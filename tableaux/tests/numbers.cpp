#include <random>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/real.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(numbers_suite)

BOOST_AUTO_TEST_CASE(identities_hold_exactly) {
  for (const auto& [expression, value] : std::vector<std::pair<const char*, const char*>>{
           {"0.1 + 0.2", "3/10"},
           {"1 - 1/sqrt(2)", "1 - sqrt(2)/2"},
           {"sqrt(8) - 2*sqrt(2)", "0"},
           {"1/(sqrt(2) + sqrt(3))", "-sqrt(2) + sqrt(3)"},
           {"sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"},
           {"sqrt(2*1009^2) - 1009*sqrt(2)", "0"},
           {"-2^2", "-4"},
           {"2^-2", "1/4"},
           {"2^3^2", "512"},
           {"8^(1/3)", "2"},
           {"1.5D-3", "3/2000"},
           {"−0,25", "-1/4"},
           {"2√3", "2*sqrt(3)"},
           {"½", "1/2"},
           {"3//4", "3/4"},
           {"2**0.5", "sqrt(2)"},
           {"Fraction(1, 3)", "1/3"},
           {"RCONST(1.0)/RCONST(8.0)", "1/8"}}) {
    BOOST_TEST(Number::parse(expression).text() == value);
  }
}

BOOST_AUTO_TEST_CASE(what_is_not_exact_has_over_100_digits) {
  const Number root = Number::parse("2^(1/3)");
  BOOST_TEST(!root.is_exact());
  BOOST_TEST(std::abs((root * root * root - 2).value()) < 1e-120);
  const Number x = Number::parse("cos(pi/9)");  // 8x³ − 6x = 1
  BOOST_TEST(std::abs((8 * x * x * x - 6 * x - 1).value()) < 1e-120);
}

BOOST_AUTO_TEST_CASE(doubles_are_correctly_rounded) {
  for (int q = 1; q < 2000; ++q) {
    BOOST_TEST((Number(1000003) / q).value() == 1000003.0 / q);
    BOOST_TEST(sqrt(Number(q)).value() == std::sqrt(q));
  }
  BOOST_TEST(Number::parse("-2/3").decimal(3) == "-0.667");
}

BOOST_AUTO_TEST_CASE(exact_arithmetic_agrees_with_high_precision) {
  std::mt19937 random(1);
  const auto draw = [&](int below) { return static_cast<int>(random() % below); };
  for (int trial = 0; trial < 300; ++trial) {
    Number x = 1;
    Real reference = 1;
    for (int step = 0; step < 8; ++step) {
      const int p = draw(40) - 20;
      const int q = 1 + draw(30);
      const int n = std::array{2, 3, 5, 6, 8, 10, 45}[draw(7)];
      const Number y = Number(p) / q + sqrt(Number(n));
      const Real y_reference = Real(p) / q + sqrt(Real(n));
      const int operation = draw(3);
      x = operation == 0 ? x - y : (operation == 1 ? x * y : y / x);
      reference = operation == 0
                      ? reference - y_reference
                      : (operation == 1 ? reference * y_reference : y_reference / reference);
    }
    BOOST_TEST(x.is_exact());
    BOOST_TEST(to_double(abs(to_real(x) / reference - 1)) < 1e-100);
    BOOST_TEST((x * (1 / x)).text() == "1");
    BOOST_TEST((Number::parse(x.text()) == x));
  }
}

BOOST_AUTO_TEST_CASE(an_entry_is_as_uncertain_as_it_is_written) {
  for (const auto& [text, uncertainty] : {std::pair{"0.12345", 5e-6},
                                          {"0.1234", 0},
                                          {"1.2345e-3", 5e-8},
                                          {"5/99", 0},
                                          {"7/1000", 1e-6},
                                          {"-7.0/1000.0", 1e-6},
                                          {"1/6 + 1e-8", 0}}) {
    BOOST_TEST(evaluate(text).uncertainty == uncertainty, boost::test_tools::tolerance(1e-12));
  }
  BOOST_TEST(Coefficient(0.1).value.text() == "1/10");
}

BOOST_AUTO_TEST_CASE(bad_expressions_are_refused_with_the_cause) {
  for (const auto& [text, cause] :
       std::vector<std::pair<std::string, const char*>>{{"1/0", "division by zero"},
                                                        {"sqrt(-2)", "negative"},
                                                        {"2*gama", "unknown constant \"gama\""},
                                                        {"9^9^9^9", "limit"},
                                                        {"1e999999999", "limit"},
                                                        {std::string(100000, '('), "nesting"},
                                                        {std::string(5000, '7'), "limit"},
                                                        {"(1", "missing"},
                                                        {"1 2", "unexpected"},
                                                        {"", "empty"},
                                                        {"1/2sqrt(2)", "ambiguous"},
                                                        {"nan", "unknown"},
                                                        {"((2^(1/3))^999)^999", "limit"}}) {
    BOOST_TEST(has(refusal([&, &expression = text] { return Number::parse(expression); }), cause));
  }
}

BOOST_AUTO_TEST_SUITE_END()
