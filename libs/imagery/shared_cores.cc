#include "imagery/shared_cores.h"

#include <opencv2/core/parallel/parallel_backend.hpp>

#include <algorithm>

#include "core/parallel.h"

namespace pampero::imagery {
namespace {

class SharedCores final : public cv::parallel::ParallelForAPI {
 public:
  void parallel_for(int tasks, FN_parallel_for_body_cb_t body, void* data) override {
    constexpr std::size_t kPartsForEachCore = 4;
    const std::size_t size = std::max<std::size_t>(tasks / (kPartsForEachCore * usable_cores()), 1);
    parallel_for_parts(tasks, size, [&](std::size_t begin, std::size_t end) {
      body(static_cast<int>(begin), static_cast<int>(end), data);
    });
  }

  [[nodiscard]] int getThreadNum() const override { return 0; }
  [[nodiscard]] int getNumThreads() const override { return static_cast<int>(usable_cores()); }
  int setNumThreads(int /*count*/) override { return getNumThreads(); }
  [[nodiscard]] const char* getName() const override { return "pampero"; }
};

}  // namespace

void share_cores_with_opencv() {
  cv::parallel::setParallelForBackend(std::make_shared<SharedCores>(), false);
}

}  // namespace pampero::imagery
