#include "services/ingest/service.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "formats/scans/read_scan.h"
#include "image_state/rasters.h"
#include "service/codec.h"
#include "service/topics.h"
#include "sources/scans/scans.h"

namespace pampero::ingest_service {
namespace {

/// Long enough to find motion over a few scans, across a gap.
Duration frame_lifetime(const config::Region& region) {
  return std::max<Duration>(std::chrono::minutes{90}, 6 * region.step);
}

std::optional<imagery::Bounds> bounds_of_sites(const std::vector<const config::Site*>& sites) {
  std::optional<imagery::Bounds> bounds;
  for (const config::Site* site : sites) {
    if (!site->location) continue;
    const auto [latitude, longitude, altitude] = *site->location;
    if (!bounds) bounds = {latitude, latitude, longitude, longitude};
    // Counted from the others, so that sites on both sides of the date line stay together.
    const double nearby = bounds->west + std::remainder(longitude - bounds->west, 360);
    bounds = {std::min(bounds->south, latitude), std::max(bounds->north, latitude),
              std::min(bounds->west, nearby), std::max(bounds->east, nearby)};
  }
  return bounds;
}

/// Anyone may publish on the topic, and must not be able to have other files opened.
void require_in_folder(const std::filesystem::path& path, const config::Region& region) {
  const auto plain = [](const auto& p) { return std::filesystem::absolute(p).lexically_normal(); };
  const auto inside =
      path.empty() ? path : plain(path).lexically_relative(plain(region.images.folder));
  if (inside.empty() || *inside.begin() == "..") {
    throw InputError(fmt::format("{}: not in {}, the folder of region \"{}\"; move it there",
                                 path.string(), region.images.folder.string(), region.id));
  }
}

class IngestHandler final : public service::Handler {
 public:
  explicit IngestHandler(const config::Config& config) : config_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return {topics::kScans}; }

  void handle(const bus::Message& message, service::Context& context) override {
    const auto file = service::decode<v1::ScanFile>(message.payload);
    const config::Region& region = config_.region(file.region());
    require_in_folder(file.path(), region);
    const formats::Scan scan = formats::read_scan(
        file.path(), {.bounds = region.images.bounds,
                      .bounds_if_too_large = bounds_of_sites(config_.sites_in(region)),
                      .margin_km = region.images.margin_km,
                      .pixel_km = region.images.pixel_km});

    const Time slot = sources::slot_of(scan.identity.start, region.step);
    if (file.has_slot() && service::from_proto(file.slot()) != slot) {
      throw InputError(fmt::format("{}: holds the scan of {}, not of {}; give it back its own name",
                                   file.path(), format_time(slot),
                                   format_time(service::from_proto(file.slot()))));
    }

    v1::Frame frame;
    frame.set_region(region.id);
    *frame.mutable_slot() = service::to_proto(slot);
    *frame.mutable_scan_time() = service::to_proto(scan.time);
    if (scan.sweep != Duration{0}) *frame.mutable_sweep() = service::to_proto(scan.sweep);
    frame.set_satellite(scan.identity.satellite);
    frame.set_band(scan.identity.band);
    *frame.mutable_grid() = image_state::to_proto(scan.grid);
    frame.set_daylit_share(scan.daylit_share);
    frame.set_valid_share(scan.valid_share);
    // Another file of the same slot must not replace pixels that an earlier frame names.
    const std::string key = store::key({"frame", region.id, format_time(slot),
                                        std::filesystem::path(file.path()).stem().string()});
    *frame.mutable_reflectance() =
        image_state::put_raster(context.store(), key, scan.reflectance, frame_lifetime(region));
    context.publish(topics::kFrames, region.id, frame);
  }

 private:
  const config::Config& config_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<IngestHandler>(config);
}

}  // namespace pampero::ingest_service
