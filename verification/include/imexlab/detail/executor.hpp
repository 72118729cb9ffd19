// Runs the independent jobs of a study on threads and ranks, and never computes one twice.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace imexlab::detail {

/// What one run leaves behind.
struct Record {
  std::map<std::string, std::vector<double>> fields{};
  std::string failure{};  ///< why the run is unstable; empty if it is not
};

struct JobContext {
  int threads = 1;
  std::function<void(double fraction)> report = [](double) {};
};

struct Job {
  std::string key;  ///< spells out everything that affects the record
  double cost = 1;  ///< in about nanoseconds of one core
  std::function<Record(const JobContext&)> run{};
  double bytes = 0;
  bool parallel = false;  ///< whether it gains from several threads
};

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

  /// The records, in the order of the jobs. All ranks call it together.
  [[nodiscard]] std::vector<Record> run(const std::vector<Job>& jobs);

  /// How many records came from the store.
  [[nodiscard]] int resumed() const { return resumed_; }

 private:
  std::string compute(const std::vector<const Job*>& jobs);
  void exchange(const std::vector<const Job*>& own, const std::string& error);

  ExecutorOptions options_;
  std::map<std::string, Record> records_;
  int resumed_ = 0;
};

/// The cores that this process may use.
[[nodiscard]] int available_cores();

/// The worker of each cost, by giving the next to the least loaded. Costs come longest first.
[[nodiscard]] std::vector<int> share_out(const std::vector<double>& costs, int workers);

}  // namespace imexlab::detail
