#include "imagery/huge_pages.h"

#include <opencv2/core.hpp>
#include <sys/mman.h>

#include <memory>

namespace pampero::imagery {
namespace {

/// The buffers are the standard allocator's, and go back to it.
class HugePageAdviser final : public cv::MatAllocator {
 public:
  cv::UMatData* allocate(int dimensions, const int* sizes, int type, void* data, std::size_t* steps,
                         cv::AccessFlag access, cv::UMatUsageFlags usage) const override {
    constexpr std::size_t kHugePage = 2 << 20;
    cv::UMatData* buffer = standard_->allocate(dimensions, sizes, type, data, steps, access, usage);
    void* start = buffer->data;
    std::size_t size = buffer->size;
    if (data == nullptr && std::align(kHugePage, kHugePage, start, size) != nullptr) {
      madvise(start, size - size % kHugePage, MADV_HUGEPAGE);  // Only advice, which may be refused.
    }
    return buffer;
  }

  bool allocate(cv::UMatData* buffer, cv::AccessFlag access,
                cv::UMatUsageFlags usage) const override {
    return standard_->allocate(buffer, access, usage);
  }

  void deallocate(cv::UMatData* buffer) const override { standard_->deallocate(buffer); }

 private:
  cv::MatAllocator* standard_ = cv::Mat::getStdAllocator();
};

}  // namespace

void use_huge_pages() {
  static HugePageAdviser adviser;
  cv::Mat::setDefaultAllocator(&adviser);
}

}  // namespace pampero::imagery
