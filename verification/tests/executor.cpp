#include <atomic>
#include <cmath>
#include <set>

#include "imexlab/detail/reproduce.hpp"
#include "study/kinetic/runs.hpp"
#include "support.hpp"

using namespace imexlab;
using namespace imexlab::detail;
using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(executor_suite)

BOOST_AUTO_TEST_CASE(nothing_is_computed_twice_unless_its_file_is_damaged_or_stale) {
  const Scratch store;
  std::atomic<int> computed = 0;
  const Job job{"key", 1, [&](const JobContext&) { return Record{{{"x", {0.1 * ++computed}}}}; }};
  const auto run = [&] {
    Executor executor({.store = store.path});
    (void)executor.submit(job);
    return executor.submit(job)().fields.at("x").at(0);
  };
  BOOST_TEST((run() == 0.1 && run() == 0.1 && computed == 1));
  const auto file = std::filesystem::directory_iterator(store.path)->path();
  const std::string saved = contents(file);
  for (std::size_t place = 0; place < saved.size(); ++place) {
    std::string damaged = saved;
    damaged[place] ^= 1;
    for (const std::string& text : {damaged, saved.substr(0, place)}) {
      store.write(file.filename(), text);
      const int before = computed;
      run();
      BOOST_TEST(computed == before + 1);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_failure_that_may_pass_is_not_saved) {
  const Scratch store;
  const Job job{"key", 1, [](const JobContext&) { return Record{{}, "crashed", true}; }};
  BOOST_TEST(Executor({.store = store.path}).submit(job)().failure == "crashed");
  BOOST_TEST(std::filesystem::is_empty(store.path));
}

BOOST_AUTO_TEST_CASE(the_key_changes_with_each_setting) {
  const KineticRun base{coefficients(load_tableau("ars-222")), {.model = es_bgk_model()}, 1e-3};
  std::set<std::string> keys{kinetic_job(base).key};
  for (const auto& change : std::vector<std::function<void(KineticRun&)>>{
           [](auto& r) { r.scheme.pair.explicit_b[0] += 1e-15; }, [](auto& r) { r.dt *= 2; },
           [](auto& r) { r.keeps_f = true; }, [](auto& r) { r.setup.t_end = 1; },
           [](auto& r) { r.setup.model.eps = 0.5; }, [](auto& r) { r.setup.model.nu = 0; },
           [](auto& r) { r.setup.model.tau = [](double rho, double) { return rho; }; },
           [](auto& r) { r.setup.problem = acoustic_problem(); },
           [](auto& r) { r.setup.problem.gradient = {}; }, [](auto& r) { r.setup.grid.nv = 30; },
           [](auto& r) { r.setup.grid.v_max = 9; }, [](auto& r) { r.setup.grid.reduced = true; },
           [](auto& r) { r.setup.problem.settled = true; },
           [](auto& r) {
             r.setup.problem.distribution = [](double, double v, double w, double) {
               return std::exp(-v * v - w * w);
             };
           },
           [](auto& r) {
             r.setup.problem.distribution = [](double, double v, double w, double) {
               return std::exp(-v * v - 2 * w * w);
             };
           },
           [](auto& r) { r.setup.grid.space = Space::weno3; },
           [](auto& r) { r.setup.grid.equilibrium = Equilibrium::discrete; }}) {
    KineticRun run = base;
    change(run);
    BOOST_TEST(keys.insert(kinetic_job(run).key).second);
  }
}

BOOST_AUTO_TEST_CASE(the_longest_jobs_come_first) {
  BOOST_TEST(share_out({8, 5, 2, 2, 1}, 2) == (std::vector{0, 1, 1, 1, 0}),
             boost::test_tools::per_element());
  std::string order;
  const auto job = [&](const std::string& key, double cost) {
    return Job{key, cost, [&order, key](const JobContext&) { return order += key, Record{}; }};
  };
  Executor executor({.threads = 1});
  (void)executor.submit(job("a", 1));
  (void)executor.submit(job("b", 3));
  (void)executor.submit(job("c", 2))();
  BOOST_TEST(order == "bca");
}

BOOST_AUTO_TEST_CASE(a_failed_experiment_leaves_its_reason) {
  Executor executor;
  const Experiment broken{"broken", "Broken", [](const ExperimentOptions&, Executor& inner) {
                            (void)inner.submit({"job", 1, [](const JobContext&) -> Record {
                                                  throw std::runtime_error("no luck");
                                                }})();
                            return Findings{};
                          }};
  BOOST_TEST(reproduce(broken, {}, executor).failure == "no luck");
}

BOOST_AUTO_TEST_CASE(a_run_of_an_earlier_release_is_not_reused_once_a_fix_has_changed_it) {
  const auto since = [](const char* id) {
    return kinetic_job({coefficients(load_tableau(id)), {}, 1e-3}).unchanged_since;
  };
  // Only a stiffly accurate pair of type II takes its first collision term from the step before.
  BOOST_TEST((since("ars-443") == Release::first && since("bpr-353") == Release::second));
}

BOOST_AUTO_TEST_SUITE_END()
