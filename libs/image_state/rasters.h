#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>
#include <string>

#include "imagery/grid.h"
#include "pampero/v1/frames.pb.h"
#include "store/transaction.h"

/// Images travel by reference: the store holds the pixels, and a message names them.
namespace pampero::image_state {

/// Stores a CV_32F image of up to four channels. The pixels are shared, not copied, so the caller
/// must not change them afterwards.
[[nodiscard]] v1::Raster put_raster(store::Transaction& store, const std::string& key,
                                    const cv::Mat& image,
                                    std::optional<Duration> lifetime = std::nullopt);

/// The stored pixels themselves, which must not be changed; they stay alive with the result.
/// None when they have expired or the store was emptied. Throws InputError for an unknown layout.
[[nodiscard]] std::optional<cv::Mat> get_raster(const store::Transaction& store,
                                                const v1::Raster& raster);

[[nodiscard]] v1::Grid to_proto(const imagery::Grid& grid);

/// Throws InputError for a grid that no satellite could have.
[[nodiscard]] imagery::Grid from_proto(const v1::Grid& grid);

}  // namespace pampero::image_state
