#include "tools/pampero/pictures.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <cctype>

#include "formats/output/output_file.h"
#include "formats/pictures/encode_png.h"
#include "formats/pictures/ghi_map_file.h"
#include "formats/pictures/scan_picture.h"
#include "image_state/maps.h"
#include "image_state/motions.h"
#include "image_state/rasters.h"
#include "service/codec.h"

namespace pampero::cli {
namespace {

/// Larger images give coarser maps: each is written 25 times over.
constexpr image_state::MapOptions kMapOptions{.longest_side = 2048};

/// A region's id as part of a file name, with what could leave the folder percent-encoded.
std::string file_stem(std::string_view id) {
  std::string stem;
  for (const char c : id) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(byte) != 0 || byte >= 0x80 || c == '-' || c == '_';
    stem += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return stem;
}

std::string scan_png(const config::Config& config, const store::Transaction& store,
                     const v1::Motion& motion, const cv::Mat& reflectance) {
  const v1::Frame& frame = motion.frame();
  formats::ScanPicture picture{
      .grid = image_state::from_proto(frame.grid()),
      .reflectance = reflectance,
      .title = fmt::format("{}   {} {}   {}", frame.region(), frame.satellite(), frame.band(),
                           format_time(service::from_proto(frame.slot()))),
      .note = frame.daylit_share() == 0 ? "Night: the visible band sees nothing."
                                        : motion.fallback_reason()};
  for (const config::Site& site : config.sites) {
    if (!site.location) continue;
    picture.markers.push_back({site.id, *site.location, site.kind == config::SiteKind::kWind});
  }
  const auto field = image_state::load_field(store, motion);
  if (field) {
    picture.velocity = [&](imagery::Pixel pixel) {
      return field->at(static_cast<float>(pixel.column), static_cast<float>(pixel.row));
    };
  }
  return formats::encode_png(formats::draw(picture));
}

bool write_maps(const config::Config& config, const store::Transaction& store,
                const v1::Motion& motion, const std::filesystem::path& path) {
  formats::GhiMapFile file(path, image_state::map_grid(motion, kMapOptions),
                           {.region = motion.region(),
                            .method = motion.method(),
                            .satellite = motion.frame().satellite(),
                            .issue_time = service::from_proto(motion.frame().slot()),
                            .fallback_reason = motion.fallback_reason()});
  const auto add = [&](const image_state::ForecastMap& map) { file.add(map.valid_time, map.ghi); };
  if (!image_state::for_each_map(config, store, motion, kMapOptions, add)) {
    spdlog::warn("region \"{}\" has no maps: its latest scan is dark", motion.region());
    return false;
  }
  file.finish();
  return true;
}

}  // namespace

std::vector<std::filesystem::path> write_pictures(const config::Config& config, store::Store& store,
                                                  const bus::Message& message,
                                                  const std::filesystem::path& folder, bool maps) {
  const auto motion = service::decode<v1::Motion>(message.payload);
  const std::filesystem::path picture = folder / (file_stem(motion.region()) + "-scan.png");
  const std::filesystem::path map_file = folder / (file_stem(motion.region()) + "-ghi.nc");
  // An earlier run's files would pass for this one's.
  std::filesystem::remove(picture);
  std::filesystem::remove(map_file);

  const store::Transaction view(store);
  const auto reflectance = image_state::get_raster(view, motion.frame().reflectance());
  if (!reflectance) {
    spdlog::warn("region \"{}\" has no picture or maps: its latest scan, of {}, is too old",
                 motion.region(), format_time(service::from_proto(motion.frame().slot())));
    return {};
  }
  formats::write_file(picture, scan_png(config, view, motion, *reflectance));
  if (maps && write_maps(config, view, motion, map_file)) return {picture, map_file};
  return {picture};
}

}  // namespace pampero::cli
