#pragma once

namespace pampero::imagery {

/// From now on, asks the kernel to back each large cv::Mat with huge pages. Every such image is
/// fresh memory, and faulting it in 4 kB at a time is a third of the time for a large scan.
void use_huge_pages();

}  // namespace pampero::imagery
