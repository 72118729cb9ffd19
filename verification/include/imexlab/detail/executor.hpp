// Runs the independent jobs of a study on threads and ranks, and never computes one twice.
#pragma once

#include <exception>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "imexlab/detail/threads.hpp"

namespace imexlab::detail {

/// What one run leaves behind.
struct Record {
  std::map<std::string, std::vector<double>> fields{};
  std::string failure{};  ///< why the run gave no result; empty if it did
  bool retry = false;     ///< the failure may pass, as a crash may, so the record is not saved
};

struct JobContext {
  int threads = 1;  ///< for a Team of the job's own, which borrows those that have no job left
  std::function<void(double fraction)> report = [](double) {};
};

/// The releases whose saved runs may still be valid, the oldest first.
enum class Release { first, second, this_build };

struct Job {
  std::string key;  ///< spells out everything that affects the record
  double cost = 1;  ///< in about nanoseconds of one core
  std::function<Record(const JobContext&)> run{};
  double bytes = 0;
  bool saved = true;  ///< whether its key tells enough for the record to be kept in the store
  Release unchanged_since = Release::first;  ///< no later fix has changed its numbers
};

/// A result that is computed when it is first asked for.
template <class T>
using Later = std::function<T()>;

/// Processes that all run the same program on the same input.
struct Cluster {
  int rank = 0;
  int size = 1;
  /// Gives each rank the messages of all, in the order of the ranks.
  std::function<std::vector<std::string>(const std::string&)> all_gather =
      [](const std::string& own) { return std::vector{own}; };
};

struct ExecutorOptions {
  int threads = 0;                ///< 0 for all cores
  std::filesystem::path store{};  ///< a folder for finished runs, or empty
  Cluster cluster{};
  std::function<void(double fraction)> progress{};  ///< called by one thread at a time
};

class Executor {
 public:
  explicit Executor(ExecutorOptions options = {});

  /// Queues a job. Asking for its record runs the whole queue, so that the jobs can be balanced.
  /// All ranks must submit and ask in the same order.
  [[nodiscard]] Later<const Record&> submit(Job job);

  /// How many records came from the store.
  [[nodiscard]] int resumed() const { return resumed_; }

 private:
  void run(const std::vector<Job>& jobs);
  void require_same_on_all_ranks(const std::vector<Job>& jobs) const;
  std::exception_ptr compute(const std::vector<const Job*>& jobs);
  void exchange(const std::vector<const Job*>& own, const std::exception_ptr& error);

  ExecutorOptions options_;
  std::vector<Job> queue_;
  std::map<std::string, Record> records_;
  int resumed_ = 0;
};

/// The worker of each cost, by giving the next to the least loaded. Costs come longest first.
[[nodiscard]] std::vector<int> share_out(const std::vector<double>& costs, int workers);

}  // namespace imexlab::detail
