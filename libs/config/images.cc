#include "config/images.h"

#include <algorithm>

#include "config/section.h"

namespace pampero::config {
namespace {

imagery::Bounds read_region_bounds(Section section) {
  const auto south = section.number("south", {-90, 90});
  const auto north = section.number("north", {-90, 90});
  const auto west = section.number("west", {-180, 180});
  const auto east = section.number("east", {-180, 180});
  section.finish();
  const imagery::Bounds bounds{section.need("south", south), section.need("north", north),
                               section.need("west", west), section.need("east", east)};
  if (bounds.north <= bounds.south) section.fail("north", "must be greater than south");
  const double width = bounds.east - bounds.west + (bounds.east < bounds.west ? 360 : 0);
  if (width == 0 || width > 180) {
    section.fail("east", "must lie east of west, by at most 180 degrees; are the two swapped?");
  }
  return bounds;
}

bool is_bucket_name(std::string_view name) {
  return name.size() >= 3 && !name.starts_with('.') &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") == name.npos;
}

Buckets read_buckets(Section section) {
  using std::chrono::days;
  using std::chrono::minutes;
  Buckets s3;
  s3.names = section.texts("buckets");
  s3.endpoint = section.address("endpoint").value_or(s3.endpoint);
  s3.product =
      section.choice("product", {"ABI-L2-CMIPF", "ABI-L2-CMIPC", "ABI-L1b-RadF", "ABI-L1b-RadC"})
          .value_or(s3.product);
  s3.band = section.integer("band", {1, 3}).value_or(s3.band);
  s3.catch_up = section.duration("catch_up", minutes{30}, days{7}).value_or(s3.catch_up);
  s3.keep = section.duration("keep", minutes{10}, days{3650}).value_or(s3.keep);
  section.finish();

  if (s3.names.empty() || !std::ranges::all_of(s3.names, is_bucket_name)) {
    section.fail("buckets", "must name one or more buckets, such as [noaa-goes19]");
  }
  return s3;
}

}  // namespace

Images read_images(Section& region) {
  Images images;
  images.folder = region.need("images", region.path("images"));
  images.delay = region.duration("delay").value_or(images.delay);
  if (auto bounds = region.section("bounds")) images.bounds = read_region_bounds(*bounds);
  images.margin_km = region.number("margin_km", {0, 2000}).value_or(images.margin_km);
  images.pixel_km = region.number("pixel_km", {0.25, 16}).value_or(images.pixel_km);
  if (auto s3 = region.section("s3")) images.s3 = read_buckets(*s3);
  return images;
}

}  // namespace pampero::config
