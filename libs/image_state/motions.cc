#include "image_state/motions.h"

#include <fmt/core.h>
#include <opencv2/core.hpp>

#include "core/error.h"
#include "core/method.h"
#include "image_state/rasters.h"
#include "service/codec.h"

namespace pampero::image_state {

Duration max_scan_gap(const config::Region& region) {
  return region.nowcast.max_scan_gap.value_or(
      std::max<Duration>(std::chrono::minutes{30}, 2 * region.step));
}

bool is_next_scan(const v1::Frame& frame, const v1::Frame& last, Time now) {
  const Time future = now + std::chrono::hours{1};
  const Time slot = service::from_proto(frame.slot());
  const Time last_slot = service::from_proto(last.slot());
  return slot > last_slot || (last_slot > future && slot <= future);
}

std::optional<cv::Mat> load_reflectance(const store::Transaction& store, const v1::Frame& frame) {
  const v1::Raster& raster = frame.reflectance();
  const imagery::Grid grid = from_proto(frame.grid());
  if (raster.channels() != 1 || raster.columns() != grid.columns || raster.rows() != grid.rows) {
    throw InputError(fmt::format(
        "a frame of region \"{}\" has pixels that do not match its grid; only `ingest` should "
        "publish frames",
        frame.region()));
  }
  return get_raster(store, raster);
}

v1::Velocity put_field(store::Transaction& store, const std::string& key,
                       const motion::Field& field, Duration lifetime) {
  cv::Mat channels;
  if (field.weight.empty()) {
    channels = field.velocity;
  } else {
    cv::merge(std::vector{field.velocity, field.weight}, channels);
  }
  v1::Velocity velocity;
  *velocity.mutable_raster() = put_raster(store, key, channels, lifetime);
  velocity.set_spacing(field.spacing);
  return velocity;
}

std::optional<motion::Field> load_field(const store::Transaction& store,
                                        const v1::Velocity& velocity) {
  if (!velocity.has_raster()) return std::nullopt;
  const int count = velocity.raster().channels();
  if (count < 2 || count > 3 || velocity.spacing() < 1 || velocity.spacing() > 1000) {
    throw InputError(
        fmt::format("raster \"{}\" is not a velocity; only `motion` should publish one",
                    velocity.raster().key()));
  }
  const auto channels = get_raster(store, velocity.raster());
  if (!channels) return std::nullopt;
  if (count == 2) return motion::Field{.velocity = *channels, .spacing = velocity.spacing()};
  std::vector parts{cv::Mat(channels->size(), CV_32FC2), cv::Mat(channels->size(), CV_32F)};
  cv::mixChannels(*channels, parts, std::vector{0, 0, 1, 1, 2, 2});
  return motion::Field{parts[0], parts[1], velocity.spacing()};
}

std::optional<motion::Field> load_field(const store::Transaction& store, const v1::Motion& motion) {
  return load_field(store, motion.velocity());
}

std::optional<v1::Motion> latest_motion(const store::Transaction& store,
                                        const std::string& region) {
  return service::load<v1::Motion>(store, store::key({"latest-motion", region}));
}

void save_latest_motion(store::Transaction& store, const v1::Motion& motion) {
  service::save(store, store::key({"latest-motion", motion.region()}), motion);
}

bool is_bulky(const v1::Frame& frame) {
  constexpr std::int64_t kMostPixelsKept = 2'000'000;
  return std::int64_t{frame.grid().columns()} * frame.grid().rows() > kMostPixelsKept;
}

void release_pixels(store::Transaction& store, const v1::Motion& replaced) {
  if (!is_bulky(replaced.frame())) return;
  if (replaced.has_change()) store.erase(replaced.change().key());
  if (replaced.has_velocity()) store.erase(replaced.velocity().raster().key());
  // `block-matching` looks further back than one scan.
  if (replaced.has_previous() && parse_method(replaced.method()) != Method::kBlockMatching) {
    store.erase(replaced.previous().reflectance().key());
  }
}

}  // namespace pampero::image_state
