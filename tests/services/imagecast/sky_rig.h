#pragma once

#include <gtest/gtest.h>

#include "image_state/rasters.h"
#include "imagery/sunlight.h"
#include "pampero/v1/motion.pb.h"
#include "service/topics.h"
#include "services/imagecast/service.h"
#include "services/irradiance/satellite.h"
#include "services/motion/service.h"
#include "sun/interval.h"
#include "tests/harness/harness.h"
#include "tests/libs/nowcast/uruguay.h"

namespace pampero::testing {

inline constexpr Duration kStep = std::chrono::minutes{10};

/// Simulated frames go in at `motion`, and the forecasts of the site at kCentre come out.
class SkyRig {
 public:
  /// The keys are YAML, each after a comma.
  explicit SkyRig(const std::string& method = "auto", const std::string& region_keys = "",
                  const std::string& site_keys = ", latitude: -32, longitude: -57")
      : harness("regions: [{id: r, images: ., step: 10m, horizon: 1h, method: " + method +
                    region_keys + "}]\nsites: [{id: s, kind: station, region: r" + site_keys + "}]",
                {motion_service::make_handler, imagecast_service::make_handler}) {}

  /// Sends the frame of the slot `steps` after `start`, and returns the Clouds that come of it.
  std::optional<v1::Clouds> scan(int steps, const cv::Mat& reflectance) {
    const Time slot = start + steps * kStep;
    now_ = std::max(now_, slot);
    const cv::Mat daylit = imagery::cos_zenith(grid, slot) >= imagery::kLowestCosZenith;
    v1::Frame frame;
    frame.set_region("r");
    *frame.mutable_slot() = *frame.mutable_scan_time() = service::to_proto(slot);
    frame.set_satellite(satellite);
    frame.set_band("C02");
    *frame.mutable_grid() = image_state::to_proto(grid);
    frame.set_daylit_share(1.0 * cv::countNonZero(daylit) / daylit.total());
    frame.set_valid_share(1.0 * cv::countNonZero(reflectance >= 0) / daylit.total());
    store::Transaction store(harness.store());
    *frame.mutable_reflectance() =
        image_state::put_raster(store, "frame" + std::to_string(++frames_), reflectance, 9 * kStep);
    store.commit(now_);
    harness.send(topics::kFrames, "r", frame, now_);
    return take_clouds();
  }

  /// The sheet of cloud, five columns further west with each step.
  std::optional<v1::Clouds> drift(int steps) { return scan(steps, cloud_sheet(-5 * steps, 0)); }

  std::optional<v1::Clouds> tick(int steps) {
    now_ = start + steps * kStep;
    v1::Tick tick;
    tick.set_subject("s");
    *tick.mutable_time() = service::to_proto(now_);
    harness.send(topics::kTicks, "s", tick, now_);
    return take_clouds();
  }

  v1::Forecast reflectance() {
    return harness.take<v1::Forecast>(topics::kReflectanceForecasts).back();
  }

  [[nodiscard]] v1::Forecast ghi(const v1::Clouds& clouds) const {
    return irradiance_service::satellite_forecast(harness.config().site("s"), clouds,
                                                  harness.config().quantiles, now_);
  }

  /// The forecast GHI of one step over that of a clear sky.
  [[nodiscard]] double clear_sky_index(const v1::Clouds& clouds, int index) const {
    const v1::Step step = ghi(clouds).steps(index);
    return step.mean() /
           sun::mean_sky(service::from_proto(step.valid_time()), kStep, kCentre).clear.ghi;
  }

  Harness harness;
  Time start = kMidday;
  imagery::Grid grid = uruguay_grid();
  std::string satellite = "GOES-16";

 private:
  std::optional<v1::Clouds> take_clouds() {
    const auto clouds = harness.take<v1::Clouds>(topics::kClouds);
    if (clouds.empty()) return std::nullopt;
    EXPECT_EQ(clouds.size(), 1U);
    EXPECT_FALSE(ghi(clouds[0]).steps().empty());  // This also refuses any NaN.
    return clouds[0];
  }

  Time now_ = kDistantPast;
  int frames_ = 0;
};

}  // namespace pampero::testing
