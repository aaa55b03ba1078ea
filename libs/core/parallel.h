#pragma once

#include <cstddef>
#include <functional>

namespace pampero {

/// Calls `task(0)` ... `task(count - 1)` on all the cores that this process may use, and returns
/// when all have ended. If tasks throw, the exception of the lowest index is thrown here. A call
/// from inside a task runs on that task's thread.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// The same, with a task for each part [begin, end) of the indices. A part has at most `size`.
void parallel_for_parts(std::size_t count, std::size_t size,
                        const std::function<void(std::size_t begin, std::size_t end)>& task);

/// Runs unlike tasks side by side.
void in_parallel(std::initializer_list<std::function<void()>> tasks);

/// How many cores this process may use.
[[nodiscard]] std::size_t usable_cores();

}  // namespace pampero
