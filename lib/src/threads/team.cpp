#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "imexlab/detail/threads.hpp"

namespace imexlab::detail {
namespace {

/// Whether `ready` comes true in about the time that it takes to sleep and be woken. To spin for
/// longer would take the core from whoever is being waited for.
template <class Ready>
bool comes_true_soon(Ready ready) {
  if (ready()) return true;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(40);
  while (std::chrono::steady_clock::now() < deadline) {
    if (ready()) return true;
  }
  return false;
}

}  // namespace

class Team::Pool {
 public:
  /// Where a thread stands: in which pool, as which member, and within how many calls of `share`.
  struct Seat {
    Pool* pool;
    int member;
    int depth;
  };
  static inline thread_local Seat seat{};

  explicit Pool(int threads) : size(threads), idle_(threads - 1) {
    members_.push_back(std::make_unique<Member>());
  }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  ~Pool() {
    Lock lock(mutex_);
    closing_ = true;
    for (const auto& member : members_) wake(*member);
    lock.unlock();
    for (const auto& member : members_) {
      if (member->thread.joinable()) member->thread.join();
    }
  }

  void share(int most, const std::function<void(int)>& work) {
    const Seat own = seat.pool == this ? seat : Seat{this, 0, 0};
    Offer offer{work, own.member, own.depth + 1, most - 1};
    // The work is posted only if a thread is idle, so no lock is taken while all are busy.
    const bool offered = most > 1 && idle_ > 0;
    if (offered) post(offer);
    const std::exception_ptr error = call(offer, own.member);
    if (offered) {
      Lock lock(mutex_, std::defer_lock);
      acquire(lock);
      std::erase(offers_, &offer);
      ++idle_;
      help_until(lock, own.member, offer.depth, [&] { return offer.helpers == 0; });
      --idle_;
    }
    if (error || offer.error) std::rethrow_exception(error ? error : offer.error);
  }

  const int size;
  const pid_t process = getpid();

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct Offer {
    const std::function<void(int)>& work;
    int owner;
    int depth;
    int vacancies;
    int helpers = 0;  ///< at work on it now
    std::exception_ptr error{};
  };

  struct alignas(64) Member {
    std::atomic<bool> waiting = false;
    int depth = 0;  ///< it takes only deeper offers, so that a step never waits for a whole job
    std::condition_variable alarm;
    std::thread thread;
  };

  static void acquire(Lock& lock) {
    if (!comes_true_soon([&] { return lock.try_lock(); })) lock.lock();
  }

  static void wake(Member& member) {
    member.waiting = false;
    member.alarm.notify_one();
  }

  std::exception_ptr call(const Offer& offer, int member) {
    const Seat before = seat;
    seat = {this, member, offer.depth};
    std::exception_ptr error;
    try {
      offer.work(member);
    } catch (...) {
      error = std::current_exception();
    }
    seat = before;
    return error;
  }

  void post(Offer& offer) {
    Lock lock(mutex_, std::defer_lock);
    acquire(lock);
    int wanted = offer.vacancies;
    for (std::size_t k = 0; k < members_.size() && wanted > 0; ++k) {
      if (!members_[k]->waiting || members_[k]->depth >= offer.depth) continue;
      wake(*members_[k]);
      --wanted;
    }
    for (; wanted > 0 && std::ssize(members_) < size && !refused_; --wanted) start_member();
    offers_.push_back(&offer);
  }

  void start_member() {
    const int member = static_cast<int>(members_.size());
    members_.push_back(std::make_unique<Member>());
    try {
      members_.back()->thread = std::thread([this, member] {
        spread_over_places();
        Lock lock(mutex_);
        help_until(lock, member, 0, [this] { return closing_; });
      });
    } catch (const std::system_error&) {
      refused_ = true;  // by a limit on processes or memory; the work gets done with fewer
    }
  }

  template <class Done>
  void help_until(Lock& lock, int member, int depth, Done done) {
    Member& self = *members_[member];
    while (!done()) {
      const auto open = std::ranges::find_if(offers_, [depth](const Offer* offer) {
        return offer->depth > depth && offer->vacancies > 0;
      });
      if (open != offers_.end()) {
        help(lock, **open, member);
        continue;
      }
      const auto woken = [&self] { return !self.waiting; };
      self.depth = depth;
      self.waiting = true;
      lock.unlock();
      comes_true_soon(woken);
      acquire(lock);
      self.alarm.wait(lock, woken);
    }
  }

  void help(Lock& lock, Offer& offer, int member) {
    --offer.vacancies;
    ++offer.helpers;
    --idle_;
    lock.unlock();
    std::exception_ptr error = call(offer, member);
    acquire(lock);
    ++idle_;
    offer.vacancies = 0;
    if (!offer.error) offer.error = std::move(error);
    if (--offer.helpers == 0) wake(*members_[offer.owner]);
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Member>> members_;  ///< the first is the thread that uses the team
  std::vector<Offer*> offers_;
  std::atomic<int> idle_;  ///< members that could help, started or not
  bool refused_ = false;
  bool closing_ = false;
};

Team::Team(int threads) : pool_(std::make_unique<Pool>(std::clamp(threads, 1, thread_limit()))) {}
Team::Team(Team&&) noexcept = default;
Team::~Team() {
  if (pool_) leave_parents_pool();
}

/// A forked child has none of the pool's threads, so it can neither wake them nor wait for them.
void Team::leave_parents_pool() {
  if (pool_->process != getpid()) pool_ = std::make_unique<Pool>(pool_.release()->size);
}

int Team::members() const {
  return Pool::seat.pool != nullptr ? Pool::seat.pool->size : pool_->size;
}

void Team::share(int most, const std::function<void(int)>& work) {
  if (members() == 1) return work(0);
  if (Pool::seat.pool == nullptr) leave_parents_pool();
  Pool& pool = Pool::seat.pool != nullptr ? *Pool::seat.pool : *pool_;
  pool.share(std::min(most, pool_->size), work);
}

}  // namespace imexlab::detail
