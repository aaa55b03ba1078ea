#pragma once

#include <cstddef>

namespace pampero {

/// Returns the heap's free pages to the system, if there are more than `spare_bytes` of them.
/// tcmalloc keeps them otherwise, and a large scan's gigabytes would lie idle until the next.
void give_back_memory(std::size_t spare_bytes = 0);

}  // namespace pampero
