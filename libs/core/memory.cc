#include "core/memory.h"

// tcmalloc's, and null without that.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
[[gnu::weak]] int MallocExtension_GetNumericProperty(const char* property, std::size_t* value);
[[gnu::weak]] void MallocExtension_ReleaseFreeMemory();
}
// NOLINTEND(readability-identifier-naming)

namespace pampero {

void give_back_memory(std::size_t spare_bytes) {
  if (MallocExtension_GetNumericProperty == nullptr) return;
  std::size_t free_bytes = 0;
  MallocExtension_GetNumericProperty("tcmalloc.pageheap_free_bytes", &free_bytes);
  if (free_bytes > spare_bytes) MallocExtension_ReleaseFreeMemory();
}

}  // namespace pampero
