#include "core/memory.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <vector>

namespace pampero {
namespace {

double resident_megabytes() {
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * getpagesize() / (1 << 20);
}

TEST(Memory, GoesBackToTheSystemOnceMoreThanTheSpareIsFree) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer has an allocator of its own";
#endif
  constexpr std::size_t kMegabyte = 1 << 20;
  std::vector blocks(200, std::vector<char>(kMegabyte, 1));
  blocks.clear();
  const double held = resident_megabytes();
  give_back_memory(1000 * kMegabyte);
  EXPECT_GT(resident_megabytes(), held - 10);
  give_back_memory(50 * kMegabyte);
  EXPECT_LT(resident_megabytes(), held - 100);
}

}  // namespace
}  // namespace pampero
