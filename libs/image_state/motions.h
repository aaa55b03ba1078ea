#pragma once

#include <optional>
#include <string>

#include "config/config.h"
#include "motion/field.h"
#include "pampero/v1/motion.pb.h"
#include "store/transaction.h"

/// Frames and Motions, between their messages and the science.
namespace pampero::image_state {

/// The longest interval over which a region's motion is found.
[[nodiscard]] Duration max_scan_gap(const config::Region& region);

/// Whether a scan comes after the `last` one. A `last` that lies in the future came from a wrong
/// clock, and must not hold up all the scans until then.
[[nodiscard]] bool is_next_scan(const v1::Frame& frame, const v1::Frame& last, Time now);

/// None when the pixels have expired. Throws InputError when they do not match the frame's grid.
[[nodiscard]] std::optional<cv::Mat> load_reflectance(const store::Transaction& store,
                                                      const v1::Frame& frame);

[[nodiscard]] v1::Velocity put_field(store::Transaction& store, const std::string& key,
                                     const motion::Field& field, Duration lifetime);

/// None when there is no velocity, or it has expired.
[[nodiscard]] std::optional<motion::Field> load_field(const store::Transaction& store,
                                                      const v1::Velocity& velocity);
[[nodiscard]] std::optional<motion::Field> load_field(const store::Transaction& store,
                                                      const v1::Motion& motion);

/// The newest Motion of a region from which `imagecast` has forecast.
[[nodiscard]] std::optional<v1::Motion> latest_motion(const store::Transaction& store,
                                                      const std::string& region);
void save_latest_motion(store::Transaction& store, const v1::Motion& motion);

/// Whether a frame's rasters are erased once they have served. Others wait out their lifetime, so
/// that a store restored from a backup can go through them again.
[[nodiscard]] bool is_bulky(const v1::Frame& frame);

/// Erases what no run needs once the one after `replaced` has begun, if it is bulky.
void release_pixels(store::Transaction& store, const v1::Motion& replaced);

}  // namespace pampero::image_state
