#pragma once

namespace pampero::imagery {

/// From now on, OpenCV's loops run on the threads of `parallel_for`. Two sets of threads keep each
/// other waiting for the cores, for longer than most loops over a scan take.
void share_cores_with_opencv();

}  // namespace pampero::imagery
