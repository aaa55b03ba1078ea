#include "tools/bench_nowcast/trial.h"

#include <opencv2/core.hpp>

#include "core/missing.h"
#include "image_state/rasters.h"
#include "imagery/sunlight.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/motion.pb.h"
#include "replay/pipeline.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/imagecast/service.h"
#include "services/motion/service.h"
#include "store/sqlite_store.h"
#include "sun/position.h"

namespace pampero::bench_nowcast {
namespace {

constexpr Duration kHorizon = std::chrono::hours{4};
constexpr Duration kWarmUp = std::chrono::hours{1};
constexpr double kLowestSun = 0.174;

/// In the middle three fifths of each side, since the edges see their cloud too late.
std::vector<cv::Point> site_pixels(const imagery::Grid& grid) {
  constexpr int kAcross = 20;
  std::vector<cv::Point> pixels;
  for (int i = 0; i < kAcross * kAcross; ++i) {
    const auto along = [](int index, int size) {
      return size * (kAcross + 3 * index) / 5 / kAcross;
    };
    pixels.emplace_back(along(i % kAcross, grid.columns), along(i / kAcross, grid.rows));
  }
  return pixels;
}

config::Config configure(const imagery::Grid& grid, std::span<const cv::Point> pixels) {
  config::Config config;
  config.quantiles = {0.1, 0.9};
  config::Region& region = config.regions.emplace_back();
  region.id = "trial";
  region.step = kStep;
  region.horizon = kHorizon;
  for (const cv::Point pixel : pixels) {
    config::Site site;
    site.id = std::to_string(config.sites.size());
    site.kind = config::SiteKind::kStation;
    site.location = grid.location({1.0 * pixel.x, 1.0 * pixel.y}).value();
    site.region = region.id;
    site.step = kStep;
    site.horizon = kHorizon;
    config.site_index[site.id] = config.sites.size();
    config.sites.push_back(std::move(site));
  }
  return config;
}

v1::Frame store_frame(store::Store& store, const formats::Scan& scan, Time slot) {
  v1::Frame frame;
  frame.set_region("trial");
  *frame.mutable_slot() = service::to_proto(slot);
  *frame.mutable_scan_time() = service::to_proto(scan.time);
  *frame.mutable_grid() = image_state::to_proto(scan.grid);
  const cv::Mat daylit = imagery::cos_zenith(scan.grid, scan.time) >= imagery::kLowestCosZenith;
  frame.set_daylit_share(cv::mean(daylit)[0] / 255);
  frame.set_valid_share(1);
  store::Transaction writes(store);
  *frame.mutable_reflectance() =
      image_state::put_raster(writes, format_time(slot), scan.reflectance, 9 * kStep);
  writes.commit(slot);
  return frame;
}

}  // namespace

std::map<Duration, Errors> try_method(std::span<const formats::Scan> scans,
                                      const std::string& method,
                                      nowcast::Misjudgement misjudgement) {
  const std::vector<cv::Point> pixels = site_pixels(scans.front().grid);
  config::Config config = configure(scans.front().grid, pixels);
  config.regions[0].method = method;
  config.regions[0].nowcast.run.misjudgement = misjudgement;
  const Time start = floor_to(scans.front().time, kStep);

  std::map<Duration, Errors> by_lead;
  const auto verify = [&](const bus::Message& message) {
    if (message.topic != topics::kReflectanceForecasts) return;
    const auto forecast = service::decode<v1::Forecast>(message.payload);
    const Time issued = service::from_proto(forecast.issue_time());
    const std::size_t site = config.site_index.at(forecast.site());
    const sun::Observer observer(*config.sites[site].location);
    const auto is_lit = [&](Time time) {
      return observer.position(sun::ephemeris(time)).cos_zenith > kLowestSun;
    };
    if (issued < start + kWarmUp || !is_lit(issued)) return;
    for (const v1::Step& step : forecast.steps()) {
      const Time valid = service::from_proto(step.valid_time());
      const std::size_t index = (valid - start) / kStep;
      if (index >= scans.size() || !is_lit(valid)) continue;
      const double seen = scans[index].reflectance.at<float>(pixels[site]);
      if (is_missing(seen)) continue;
      Errors& errors = by_lead[valid - issued];
      errors.pairs += 1;
      errors.squares += (step.mean() - seen) * (step.mean() - seen);
      if (step.quantiles_size() == 2 && step.quantiles(0) <= seen && seen <= step.quantiles(1)) {
        errors.in_80_percent += 1;
      }
    }
  };

  std::vector<service::Service> services;
  services.push_back({"motion", motion_service::make_handler(config)});
  services.push_back({"imagecast", imagecast_service::make_handler(config)});
  store::SqliteStore store;
  replay::Pipeline pipeline(std::move(services), store, verify);
  for (std::size_t i = 0; i + 1 < scans.size(); ++i) {
    const Time slot = start + static_cast<int>(i) * kStep;
    pipeline.publish(topics::kFrames, "trial", store_frame(store, scans[i], slot));
    pipeline.drain(slot);
  }
  return by_lead;
}

}  // namespace pampero::bench_nowcast
