#include "core/parallel.h"

#include "tests/support/files.h"

namespace pampero {
namespace {

TEST(Parallel, RunsEveryTaskOnceEvenWhenNested) {
  std::vector<int> runs(100);
  parallel_for(10, [&](std::size_t i) { parallel_for(10, [&](auto j) { ++runs[i * 10 + j]; }); });
  EXPECT_THAT(runs, ::testing::Each(1));
}

TEST(Parallel, ThrowsTheFirstTasksError) {
  EXPECT_INPUT_ERROR(
      parallel_for(50, [](auto i) { throw InputError("task " + std::to_string(i)); }), "task 0");
}

}  // namespace
}  // namespace pampero
