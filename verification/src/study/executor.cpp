#include "imexlab/detail/executor.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <set>
#include <utility>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/system.hpp"
#include "study/store.hpp"

namespace imexlab::detail {
namespace {

std::vector<double> costs_of(const std::vector<const Job*>& jobs) {
  std::vector<double> costs(jobs.size());
  std::transform(jobs.begin(), jobs.end(), costs.begin(), [](const Job* job) { return job->cost; });
  return costs;
}

std::string message_of(const std::exception_ptr& error) {
  try {
    if (error) std::rethrow_exception(error);
  } catch (const std::exception& thrown) {
    return thrown.what();
  }
  return "";
}

}  // namespace

std::vector<int> share_out(const std::vector<double>& costs, int workers) {
  std::vector<double> loads(workers);
  std::vector<int> owners;
  for (const double cost : costs) {
    const auto least = std::min_element(loads.begin(), loads.end());
    *least += cost;
    owners.push_back(static_cast<int>(least - loads.begin()));
  }
  return owners;
}

Executor::Executor(ExecutorOptions options) : options_(std::move(options)) {
  if (options_.threads <= 0) options_.threads = available_cores();
}

Later<const Record&> Executor::submit(Job job) {
  queue_.push_back(std::move(job));
  return [this, key = queue_.back().key]() -> const Record& {
    if (!records_.contains(key)) run(std::exchange(queue_, {}));
    return records_.at(key);
  };
}

void Executor::run(const std::vector<Job>& jobs) {
  require_same_on_all_ranks(jobs);
  std::vector<const Job*> open;
  std::vector<const Job*> loaded;
  std::set<std::string_view> seen;
  for (const Job& job : jobs) {
    if (records_.contains(job.key) || !seen.insert(job.key).second) continue;
    open.push_back(&job);
    if (options_.store.empty() || !job.saved) continue;
    if (auto saved = load_run(options_.store, job.key, job.unchanged_since)) {
      records_[job.key] = std::move(*saved);
      loaded.push_back(&job);
    }
  }
  exchange(loaded, nullptr);
  resumed_ += static_cast<int>(
      std::erase_if(open, [&](const Job* job) { return records_.contains(job->key); }));

  std::stable_sort(open.begin(), open.end(),
                   [](const Job* x, const Job* y) { return x->cost > y->cost; });
  const std::vector<int> ranks = share_out(costs_of(open), options_.cluster.size);
  std::vector<const Job*> own;
  for (std::size_t k = 0; k < open.size(); ++k) {
    if (ranks[k] == options_.cluster.rank) own.push_back(open[k]);
  }
  exchange(own, compute(own));
}

/// The costs are compared too, since they decide which rank takes a job.
void Executor::require_same_on_all_ranks(const std::vector<Job>& jobs) const {
  if (options_.cluster.size == 1) return;
  std::string own;
  for (const Job& job : jobs) own = digest(fmt::format("{} {} {}", own, job.cost, job.key));
  const std::vector<std::string> all = options_.cluster.all_gather(own);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    require(all[rank] == all[0],
            "ranks 0 and {} were given different work; all ranks must get the same arguments and "
            "read the same files",
            rank);
  }
}

/// Returns the first error, after which no further job starts.
std::exception_ptr Executor::compute(const std::vector<const Job*>& jobs) {
  const std::vector<double> costs = costs_of(jobs);
  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  std::mutex mutex;
  double done = 0;
  std::exception_ptr error;
  std::atomic<std::size_t> next = 0;

  const auto run_job = [&](const Job& job) {
    double reported = 0;
    const auto report = [&](double fraction) {
      if (!options_.progress) return;
      const std::lock_guard lock(mutex);
      done += (fraction - std::exchange(reported, fraction)) * job.cost;
      options_.progress(done / total);
    };
    try {
      Record record = job.run({options_.threads, report});
      if (!options_.store.empty() && job.saved && !record.retry)
        save_run(options_.store, job.key, record);
      report(1);
      const std::lock_guard lock(mutex);
      records_[job.key] = std::move(record);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!error) error = std::current_exception();
      next = jobs.size();
    }
  };

  if (options_.progress) options_.progress(0);
  double largest = 1;
  for (const Job* job : jobs) largest = std::max(largest, job->bytes);
  const double at_once = std::min(max_run_bytes / largest, static_cast<double>(jobs.size()));
  Team(options_.threads).share(std::max(1, static_cast<int>(at_once)), [&](int) {
    for (std::size_t k = next++; k < jobs.size(); k = next++) run_job(*jobs[k]);
  });
  return error;
}

/// Gives every rank the records of `own`, and throws on every rank if one had an error.
void Executor::exchange(const std::vector<const Job*>& own, const std::exception_ptr& error) {
  if (options_.cluster.size == 1) {
    if (error) std::rethrow_exception(error);
    return;
  }
  std::string message;
  put_text(message, message_of(error));
  for (const Job* job : own) {
    if (!records_.contains(job->key)) continue;
    put_text(message, job->key);
    put_text(message, to_bytes(records_.at(job->key)));
  }
  std::string first_error;
  for (const std::string& received : options_.cluster.all_gather(message)) {
    std::string_view rest = received;
    const std::string_view reported = take_text(rest).value_or("");
    if (first_error.empty()) first_error = reported;
    while (const auto key = take_text(rest))
      records_[std::string(*key)] = from_bytes(take_text(rest).value_or(""));
  }
  if (!first_error.empty()) throw std::runtime_error(first_error);
}

}  // namespace imexlab::detail
