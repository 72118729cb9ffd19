// The one threading system. The jobs of a study and the steps of a run are both offered to a team,
// and no thread ever waits for one that has not begun to help.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

namespace imexlab::detail {

/// The default number of threads: OMP_NUM_THREADS if it is set, and otherwise the cores that the
/// affinity mask and the cgroup's quota allow. Never above `thread_limit`.
[[nodiscard]] int available_cores();

/// OMP_THREAD_LIMIT, which also bounds a number of threads that is asked for.
[[nodiscard]] int thread_limit();

/// The least CPU quota, in cores, of this process's cgroup and its ancestors, in version 1 or 2.
[[nodiscard]] std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

/// Lets a new thread run on all of OpenMP's places, if there are any. With OMP_PROC_BIND, an OpenMP
/// runtime that some other library loads binds the first thread, and new ones inherit its one core.
void spread_over_places();

/// Threads that help the one that calls `share`. They start when first wanted.
///
/// A team that is used from within the work of another starts none, and borrows the idle ones of
/// that. So the threads of a study that have run out of jobs help with the steps of the last runs.
class Team {
 public:
  explicit Team(int threads);
  Team(Team&&) noexcept;
  ~Team();

  /// A bound on the numbers of the members that a call of `share` from this thread may use.
  [[nodiscard]] int members() const;

  /// Calls `work` on this thread, and on up to `most` − 1 others that are idle before any call has
  /// returned. So each call must take from a common stock until nothing is left. Waits for the
  /// calls that have begun, and throws the first exception of any.
  void share(int most, const std::function<void(int member)>& work);

 private:
  class Pool;
  void leave_parents_pool();

  std::unique_ptr<Pool> pool_;
};

/// Consecutive items that one thread works through, while others may take over the far end.
class alignas(64) Stretch {
 public:
  [[nodiscard]] int begin() const { return begin_; }

  /// Secures the items before `stop`, as far as they are still this stretch's. Returns its end.
  int claim(int stop);

 private:
  friend class Stretches;
  struct alignas(8) Rest {
    int next, end;
  };
  int begin_ = 0;
  std::atomic<Rest> rest_{Rest{0, 0}};
};

/// Covers the items [0, count) with stretches. The caller starts with all of them, and a thread
/// that is or becomes idle takes part of the longest rest, so a slow core simply does less. To
/// begin a stretch costs as much as `overhead` items. `work` must claim its stretch to the end.
void share_items(Team& team, int most, int count, int overhead,
                 const std::function<void(int member, Stretch&)>& work);

}  // namespace imexlab::detail
