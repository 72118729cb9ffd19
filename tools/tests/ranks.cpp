#include "shell.hpp"

using namespace imexlab::test;

namespace {

// All ranks are on this machine, so shared memory and the loopback interface suffice.
const std::string mpirun =
    "timeout 100 mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca "
    "oob_tcp_if_include lo -n ";

}  // namespace

BOOST_AUTO_TEST_SUITE(ranks_suite)

BOOST_AUTO_TEST_CASE(two_and_three_ranks_write_the_report_of_one) {
  skip_without("mpirun");
  const Shell shell;
  const std::string study = " imexlab converge ars-443 isa3 --eps 1,6e-5 --nx 40,80,160 --out ";
  const std::string alone = shell.ok(study + "1");
  for (const std::string ranks : {"2", "3"}) {
    BOOST_TEST(shell.ok(mpirun + ranks + study + ranks) == alone);
    shell.ok("diff -r 1 " + ranks);
  }
  BOOST_TEST(shell.ok("rm $(ls 3/runs/* | head -n 5); " + mpirun + "3" + study + "3") == alone);
  for (const std::string other : {" imexlab compare ars-343 ssp2-222 --problem van-der-pol",
                                  " imexlab converge --command 'test {level} != 8 && echo "
                                  "1.0000000{level}' --levels 1,2,4,8"}) {
    BOOST_TEST(shell(mpirun + "2" + other).out == shell(other).out);
    BOOST_TEST(has(shell(other).out, "Order"));
  }
  BOOST_TEST(shell(mpirun + "2 imexlab converge ars-443 --nv 2").status == 2);
  BOOST_TEST(
      shell(mpirun + "2 imexlab converge ars-443 --eps 1 --nx 20,40,80 --require-order 9").status ==
      1);
}

BOOST_AUTO_TEST_CASE(ranks_share_the_runs_of_a_case_which_resume) {
  skip_without("mpirun");
  const Shell shell;
  const std::string solve =
      " imexlab solve lax --nx 20 --scheme 'ARS(4,4,3),ua3' --eps 0.01 --out ";
  const std::string alone = shell.ok(solve + "1");
  BOOST_TEST(shell.ok(mpirun + "2" + solve + "2") == alone);
  shell.ok("diff -r 1 2");
  BOOST_TEST(has(shell(solve + "2").err, "output folder: 3"));
  const std::string single = " imexlab solve couette --nx 8";
  BOOST_TEST(shell.ok(mpirun + "2" + single) == shell.ok(single));
}

BOOST_AUTO_TEST_CASE(ranks_share_the_starts_of_a_design) {
  skip_without("mpirun");
  const Shell shell;
  const std::string design = " imexlab design --order 3 --stages 5 --l-stable --starts 6";
  BOOST_TEST(shell.ok(mpirun + "2" + design) == shell.ok(design));
}

BOOST_AUTO_TEST_CASE(commands_that_share_no_work_leave_mpi_alone) {
  skip_without("mpirun");
  const Shell shell;
  shell.ok(mpirun +
           "2 sh -c 'imexlab check ars-222 >first$PMIX_RANK && imexlab check ars-443 "
           ">second$PMIX_RANK && imexlab converge ars-222 --eps 1 --nx 20,40,80'");
  BOOST_TEST(contents(shell.path / "second1") == shell.ok("imexlab check ars-443"));
}

BOOST_AUTO_TEST_CASE(ranks_that_read_different_files_say_so) {
  skip_without("mpirun");
  const Shell shell;
  shell.ok(
      "imexlab convert ars-222 --to json >0.json && imexlab convert ars-232 --to json >1.json");
  const Outcome outcome =
      shell(mpirun + "2 sh -c 'imexlab converge $PMIX_RANK.json --eps 1 --nx 20,40,80'");
  BOOST_TEST(outcome.status == 2);
  BOOST_TEST(has(outcome.err, "ranks 0 and 1 were given different work"));
}

BOOST_AUTO_TEST_CASE(the_launcher_of_another_mpi_is_refused) {
  const Outcome outcome = Shell()("PMI_SIZE=3 imexlab converge ars-443 --eps 1 --nx 20,40");
  BOOST_TEST(outcome.status == 2);
  BOOST_TEST(has(outcome.err, "would compute everything"));
}

BOOST_AUTO_TEST_SUITE_END()
