#pragma once

#include <cstddef>
#include <functional>

namespace pampero {

/// Calls `task(0)` ... `task(count - 1)` on all the cores that this process may use, and returns
/// when all have ended. If tasks throw, the exception of the lowest index is thrown here. A call
/// from inside a task runs on that task's thread.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace pampero
