#pragma once

#include <opencv2/core/mat.hpp>

#include <functional>

#include "config/config.h"
#include "imagery/grid.h"
#include "pampero/v1/motion.pb.h"
#include "store/transaction.h"

/// Whole forecast images, made only when asked for: a site's forecast does not need them.
namespace pampero::image_state {

/// CV_32F on `map_grid`, with NaN where the scan was blind.
struct ForecastMap {
  Time valid_time;
  cv::Mat reflectance;
  cv::Mat ghi;  ///< W/m² at that instant.
};

struct MapOptions {
  /// The most pixels along either side. Zero keeps the frame's own size.
  int longest_side = 0;
};

[[nodiscard]] imagery::Grid map_grid(const v1::Motion& motion, const MapOptions& options);

/// Hands over the map of the scan itself, then one for each of the region's steps to its horizon.
/// Returns false, with no maps, when the scan is dark or its pixels have expired.
bool for_each_map(const config::Config& config, const store::Transaction& store,
                  const v1::Motion& motion, const MapOptions& options,
                  const std::function<void(const ForecastMap&)>& take);

}  // namespace pampero::image_state
