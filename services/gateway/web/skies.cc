#include "services/gateway/web/skies.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>

#include "formats/pictures/encode_png.h"
#include "formats/pictures/outlines.h"
#include "image_state/maps.h"
#include "image_state/motions.h"
#include "image_state/rasters.h"
#include "service/codec.h"
#include "services/gateway/refusal.h"
#include "services/gateway/web/plain_map.h"

namespace pampero::gateway_service {
namespace {

constexpr image_state::MapOptions kPageMaps{.longest_side = 560};
constexpr int kArrowsAcross = 12;
constexpr float kArrowMinutes = 30;

/// Dark blue ground to white cloud. What is not known is brown, so that it cannot pass as clear.
std::string map_picture(const cv::Mat& reflectance) {
  const cv::Vec3f ground(16, 36, 62);
  const cv::Vec3f cloud(255, 255, 255);
  const cv::Vec3b unknown(110, 88, 70);
  cv::Mat_<cv::Vec3b> rgb(reflectance.size());
  std::transform(
      reflectance.begin<float>(), reflectance.end<float>(), rgb.begin(), [&](float value) {
        if (std::isnan(value)) return unknown;
        return cv::Vec3b(ground +
                         (cloud - ground) * std::clamp((value - 0.05F) / 0.75F, 0.0F, 1.0F));
      });
  return formats::encode_png(rgb);
}

void add_outlines(v1::PageSky& view, const imagery::Grid& grid) {
  for (const formats::TracedLine& line : formats::trace_outlines(grid)) {
    v1::PagePath& path = *(line.is_border ? view.add_borders() : view.add_coasts());
    for (const imagery::Pixel pixel : line.pixels) add_point(path, pixel);
  }
}

void add_arrows(v1::PageSky& view, const motion::Field& field, const imagery::Grid& scan) {
  const double shrink = static_cast<double>(view.columns()) / scan.columns;
  const int spacing = std::max(1, std::max(scan.columns, scan.rows) / kArrowsAcross);
  for (int row = spacing / 2; row < scan.rows; row += spacing) {
    for (int column = spacing / 2; column < scan.columns; column += spacing) {
      const cv::Vec2f moved = field.at(column, row) * kArrowMinutes;
      v1::PagePath& arrow = *view.add_arrows();
      add_point(arrow, {column * shrink, row * shrink});
      add_point(arrow, {(column + moved[0]) * shrink, (row + moved[1]) * shrink});
    }
  }
}

void add_graticule(v1::PageSky& view, const imagery::Grid& grid) {
  constexpr double kKmInDegree = 111;
  constexpr int kLinesEachSide = 8;
  constexpr int kPointsBetweenLines = 8;
  const auto centre = grid.location({grid.columns / 2.0, grid.rows / 2.0});
  if (!centre) return;
  const double across_deg = std::max(grid.columns, grid.rows) * grid.nadir_pixel_km() / kKmInDegree;
  const double spacing = across_deg < 4 ? 1 : across_deg < 12 ? 2 : across_deg < 30 ? 5 : 15;
  const auto at = [&](double middle, double lines) {
    return (std::round(middle / spacing) + lines) * spacing;
  };

  for (int line = -kLinesEachSide; line <= kLinesEachSide; ++line) {
    const double latitude = at(centre->latitude, line);
    const double longitude = std::remainder(at(centre->longitude, line), 360);
    v1::PagePath parallel;
    v1::PagePath meridian;
    parallel.set_name(parallel_name(latitude));
    meridian.set_name(meridian_name(longitude));
    const auto extend = [&](v1::PagePath& path, const Location& place) {
      const auto pixel = std::abs(place.latitude) < 90 ? grid.pixel(place) : std::nullopt;
      if (pixel && grid.contains(*pixel)) add_point(path, *pixel);
    };
    for (int i = -kLinesEachSide * kPointsBetweenLines; i <= kLinesEachSide * kPointsBetweenLines;
         ++i) {
      const double along = static_cast<double>(i) / kPointsBetweenLines;
      extend(parallel, {latitude, at(centre->longitude, along)});
      extend(meridian, {at(centre->latitude, along), longitude});
    }
    for (const auto* path : {&parallel, &meridian}) {
      if (path->points_size() > 2) *view.add_graticule() = *path;
    }
  }
}

}  // namespace

v1::PageSky Skies::view(const Scope& scope, const std::string& region) {
  v1::PageSky view = drawn(scope, region)->view;
  if (!view.has_slot()) {
    std::vector<std::string> ids;
    for (const config::Site* site : config_->sites_in(config_->region(region))) {
      ids.push_back(site->id);
    }
    return plain_map(*config_, scope, ids);
  }
  auto& sites = *view.mutable_sites();
  sites.erase(std::remove_if(sites.begin(), sites.end(),
                             [&](const auto& site) { return !scope.allows(site.name()); }),
              sites.end());
  return view;
}

std::set<std::string> Skies::regions(const Scope& scope) const {
  std::set<std::string> ids;
  for (const config::Site& site : config_->sites) {
    if (!site.region.empty() && scope.allows(site.id)) ids.insert(site.region);
  }
  return ids;
}

std::string Skies::picture(const Scope& scope, const std::string& region, Time slot,
                           std::size_t index) {
  const auto sky = drawn(scope, region);
  if (service::from_proto(sky->view.slot()) != slot) {
    throw Refusal(Refusal::Reason::kExpired, "a newer scan has come");
  }
  if (index >= sky->pictures.size())
    throw Refusal(Refusal::Reason::kNotFound, "there is no such map");
  return sky->pictures[index];
}

std::shared_ptr<const Skies::Drawn> Skies::drawn(const Scope& scope, const std::string& region) {
  if (!regions(scope).contains(region)) {
    throw Refusal(Refusal::Reason::kForbidden, "the token allows no site in such a region");
  }
  const store::Transaction reader(*store_);
  const auto latest = image_state::latest_motion(reader, region);
  if (!latest) return std::make_shared<const Drawn>();

  const std::scoped_lock lock(mutex_);
  auto& kept = drawn_[region];
  if (kept && kept->view.slot().seconds() == latest->frame().slot().seconds()) return kept;

  Drawn sky;
  const imagery::Grid grid = image_state::map_grid(*latest, kPageMaps);
  *sky.view.mutable_slot() = latest->frame().slot();
  sky.view.set_satellite(latest->frame().satellite());
  sky.view.set_fallback_reason(latest->fallback_reason());
  sky.view.set_columns(grid.columns);
  sky.view.set_rows(grid.rows);
  const bool has_maps =
      image_state::for_each_map(*config_, reader, *latest, kPageMaps, [&](const auto& map) {
        *sky.view.add_times() = service::to_proto(map.valid_time);
        sky.pictures.push_back(map_picture(map.reflectance));
      });
  if (const auto field = image_state::load_field(reader, *latest); has_maps && field) {
    add_arrows(sky.view, *field, image_state::from_proto(latest->frame().grid()));
  }
  add_graticule(sky.view, grid);
  add_outlines(sky.view, grid);
  // Wind farms belong to no region, but lie under its clouds all the same.
  for (const config::Site& site : config_->sites) {
    const auto pixel = site.location ? grid.pixel(*site.location) : std::nullopt;
    if (!pixel || !grid.contains(*pixel)) continue;
    v1::PagePath& point = *sky.view.add_sites();
    point.set_name(site.id);
    add_point(point, *pixel);
  }
  return kept = std::make_shared<const Drawn>(std::move(sky));
}

}  // namespace pampero::gateway_service
