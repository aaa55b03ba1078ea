#include "core/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace pampero {
namespace {

/// One loop follows another within microseconds, and waking a thread takes longer than that.
void wait_briefly(const std::function<bool()>& is_over) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds{300};
  while (!is_over() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

/// The threads that help one thread with its loops. Each caller has its own, which inherit its
/// priority, so that a long fit holds up no forecast.
class Crew {
 public:
  /// Has up to `helpers` threads call `work` beside this one. Any may come too late to.
  void run(std::size_t helpers, const std::function<void()>& work) {
    while (threads_.size() < helpers) threads_.emplace_back(std::bind_front(&Crew::help, this));
    {
      const std::scoped_lock lock(mutex_);
      work_ = &work;
      ++round_;
    }
    called_.notify_all();
    work();
    {
      const std::scoped_lock lock(mutex_);
      work_ = nullptr;
    }
    wait_briefly([&] { return busy_ == 0; });
    std::unique_lock lock(mutex_);
    done_.wait(lock, [&] { return busy_ == 0; });
  }

 private:
  void help(const std::stop_token& stop) {
    for (std::uint64_t seen = 0;;) {
      wait_briefly([&] { return round_ != seen; });
      std::unique_lock lock(mutex_);
      if (!called_.wait(lock, stop, [&] { return round_ != seen; })) return;
      seen = round_;
      const std::function<void()>* work = work_;
      if (work == nullptr) continue;
      ++busy_;
      lock.unlock();
      (*work)();
      lock.lock();
      if (--busy_ == 0) done_.notify_one();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any called_;
  std::condition_variable done_;
  const std::function<void()>* work_ = nullptr;
  /// Both change under the mutex alone.
  std::atomic<std::uint64_t> round_ = 0;
  std::atomic<int> busy_ = 0;
  std::vector<std::jthread> threads_;
};

}  // namespace

std::size_t usable_cores() {
  static const std::size_t cores = [] {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  }();
  return cores;
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) {
  thread_local bool inside_task = false;
  if (inside_task || count < 2) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }

  std::atomic<std::size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work = [&] {
    inside_task = true;
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        task(index);
      } catch (...) {
        next = count;
        const std::scoped_lock lock(failure_mutex);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
    }
    inside_task = false;
  };
  thread_local Crew crew;
  crew.run(std::min(usable_cores(), count) - 1, work);
  if (failure) std::rethrow_exception(failure);
}

void in_parallel(std::initializer_list<std::function<void()>> tasks) {
  parallel_for(tasks.size(), [&](std::size_t index) { tasks.begin()[index](); });
}

void parallel_for_parts(std::size_t count, std::size_t size,
                        const std::function<void(std::size_t, std::size_t)>& task) {
  parallel_for((count + size - 1) / size,
               [&](std::size_t part) { task(part * size, std::min((part + 1) * size, count)); });
}

}  // namespace pampero
