#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(schemas_suite)

BOOST_AUTO_TEST_CASE(real_output_and_the_shipped_files_are_valid) {
  skip_without("/usr/bin/jsonschema");
  const Shell shell;
  shell.write("single.m", "A = [2^(1/3)]; b = [1];");
  shell(
      "imexlab check isa3 ark324l2sa imkg-343a sp-111 single.m "
      "\"$root/docs/examples/mistyped.tex\" --out .");
  shell.ok(
      "imexlab list --out . && imexlab limit ars-222 --out . && imexlab converge isa3 --eps 1,6e-5 "
      "--nx 80,160 --out . && "
      "imexlab compare isa3 ars-222 --eps 1 --out . && imexlab solve "
      "\"$root/docs/examples/cases/mixed-regime.json\" --out .");
  for (const std::string name : {"check", "list", "limit", "converge", "compare", "solve"})
    shell.ok(validating(name + ".json", name));
  shell.ok(
      "imexlab solve couette --nx 8 --history --out one && imexlab solve couette --nx 8,12 "
      "--reference resolved --out many");
  shell.ok(validating("one/solve.json -i many/solve.json", "solve"));
  shell.ok(
      validating("\"$root\"/verification/data/cases/lax.json -i "
                 "\"$root\"/verification/data/cases/couette.json",
                 "case"));
  shell(
      "imexlab converge ars-222 --problem kaps --out ode; imexlab compare ars-222 --problem kaps "
      "--out ode");
  for (const std::string name : {"converge", "compare"}) {
    shell("imexlab " + name +
          " --command 'test {level} != 1 && echo 1.000{level}' --levels 1,2,4 --out own");
    shell.ok(validating("ode/" + name + ".json -i own/" + name + ".json", name));
  }
  shell.ok(
      validating("\"$root\"/docs/examples/odes/relaxation.json $(printf -- '-i %s ' "
                 "\"$root\"/verification/data/problems/*.json)",
                 "ode"));
  shell(R"(imexlab check "$root/docs/examples/butcher.m" ars-222 --all --out audit)");
  shell.ok(validating("audit/check.json", "check"));
  shell.ok("imexlab polish gsa3 > a.json && imexlab convert single.m --to json > b.json");
  shell.ok(validating("a.json -i b.json $(printf -- '-i %s ' \"$root\"/tableaux/catalogue/*.json)",
                      "tableau"));
  shell.ok(
      validating("$(printf -- '%s -i ' \"$root\"/docs/examples/cases/*.json) "
                 "\"$root/docs/examples/cases/sod.json\"",
                 "case"));
  shell.ok(
      "imexlab check ars-343 ars-222 isa3 \"$root/docs/examples/sdirk-family.json\" --parameters "
      "gamma,delta,a42 --out family");
  shell.ok(validating("family/check.json", "check"));
  shell.ok(validating("\"$root/docs/examples/sdirk-family.json\"", "tableau"));
  shell.ok(validating("\"$root/reports/paper/reproduce.json\"", "reproduce"));
  BOOST_TEST(
      shell("sed -i s/worst_order/other/ compare.json && " + validating("compare.json", "compare"))
          .status == 1);
}

BOOST_AUTO_TEST_SUITE_END()
