#include "core/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace pampero {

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
  {
    std::vector<std::jthread> threads;
    for (std::size_t i = 1; i < std::min(usable_cores(), count); ++i) threads.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_for_parts(std::size_t count, std::size_t size,
                        const std::function<void(std::size_t, std::size_t)>& task) {
  parallel_for((count + size - 1) / size,
               [&](std::size_t part) { task(part * size, std::min((part + 1) * size, count)); });
}

}  // namespace pampero
