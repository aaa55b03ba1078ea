#include "formats/scans/scan_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/missing.h"

namespace pampero::formats {
namespace {

/// A full disk at 0.5 km is 21,696 pixels wide for GOES and 22,272 for Meteosat.
constexpr std::uint64_t kLongestImageSide = 32'768;

void check_image_shape(const hdf5::Variable& image) {
  const auto shape = image.shape();
  const auto refuse = [&](std::string_view problem) {
    throw InputError(fmt::format("\"{}\" declares {} pixels, {}", image.name(),
                                 fmt::join(shape, " x "), problem));
  };
  if (std::ranges::any_of(shape, [](auto size) { return size > kLongestImageSide; })) {
    refuse(fmt::format("more than any satellite's ({} a side at most)", kLongestImageSide));
  }
  if (shape.size() < 2 || std::min(shape.back(), shape[shape.size() - 2]) < 2 ||
      std::any_of(shape.begin(), shape.end() - 2, [](auto size) { return size != 1; })) {
    refuse("which is not one image; save one scan of one band in each file");
  }
}

imagery::Projection read_projection(const hdf5::Variable& mapping) {
  if (const auto name = mapping.text("grid_mapping_name"); name != "geostationary") {
    throw InputError(fmt::format(
        "its grid mapping is \"{}\", not \"geostationary\"; save the scan without resampling",
        name));
  }
  const auto need = [&](const char* attribute, double low, double high) {
    const double value = mapping.number(attribute).value_or(kMissing);
    if (!(value >= low && value <= high)) {
      throw InputError(fmt::format("{}:{} is {}, where {} to {} is needed", mapping.name(),
                                   attribute, is_missing(value) ? "absent" : fmt::to_string(value),
                                   low, high));
    }
    return value;
  };
  const std::string sweep = mapping.text("sweep_angle_axis");
  const std::string fixed = mapping.text("fixed_angle_axis");
  const bool sweeps_x = sweep == "x" || fixed == "y";
  if (sweeps_x == (sweep == "y" || fixed == "x")) {
    throw InputError(fmt::format("{}:sweep_angle_axis must be \"x\" or \"y\"", mapping.name()));
  }
  const double major = need("semi_major_axis", 6.3e6, 6.4e6);
  return {.longitude = need("longitude_of_projection_origin", -360, 360),
          .height_m = need("perspective_point_height", 3.5e7, 3.7e7),
          .semi_major_m = major,
          .semi_minor_m = mapping.number("semi_minor_axis")
                              ? need("semi_minor_axis", 6.3e6, 6.4e6)
                              : major * (1 - 1 / need("inverse_flattening", 250, 350)),
          .sweep = sweeps_x ? imagery::Sweep::kX : imagery::Sweep::kY};
}

struct ScanAxis {
  double first;
  double step;
};

ScanAxis read_axis(const hdf5::Variable& axis, int count, double false_origin, double height_m) {
  const std::string units = axis.text("units");
  const bool angular = units.starts_with("rad");
  if (!angular && units != "m" && units != "km" && !units.starts_with("met")) {
    throw InputError(
        fmt::format("\"{}\" is in \"{}\"; it must be in m or rad", axis.name(), units));
  }
  auto angles = axis.values(kLongestImageSide);
  if (std::cmp_not_equal(angles.size(), count)) {
    throw InputError(fmt::format("\"{}\" has {} values for {} pixels; save the image as (y, x)",
                                 axis.name(), angles.size(), count));
  }
  const double to_radians = angular ? 1 : (units == "km" ? 1000 : 1) / height_m;
  for (double& angle : angles) angle = (angle - false_origin) * to_radians;

  const double step = (angles.back() - angles.front()) / (count - 1);
  for (int i = 0; i < count; ++i) {
    // The disk is 0.3 rad across, and 1e-6 rad is 36 m.
    if (!(std::abs(angles[i] - angles.front() - i * step) < std::abs(step) / 10 &&
          std::abs(angles[i]) < 0.5 && std::abs(step) > 1e-6)) {
      throw InputError(fmt::format(
          "\"{}\" is not an evenly spaced geostationary axis; save the scan without resampling",
          axis.name()));
    }
  }
  return {angles.front(), step};
}

}  // namespace

ScanLayout read_layout(const hdf5::File& file) {
  if (auto layout = read_abi_layout(file)) return *std::move(layout);
  if (auto layout = read_cf_layout(file)) return *std::move(layout);
  throw InputError(
      "not a satellite scan: it has no Rad or CMI (GOES ABI), and no variable whose standard_name "
      "is toa_bidirectional_reflectance (satpy's CF writer)");
}

imagery::Grid read_fixed_grid(const hdf5::File& file, const hdf5::Variable& image) {
  check_image_shape(image);
  const auto mapping = file.find(image.text("grid_mapping"));
  if (!mapping) {
    throw InputError(fmt::format("\"{}\" has no grid mapping; save it with its geostationary area",
                                 image.name()));
  }
  const imagery::Projection projection = read_projection(*mapping);
  const hdf5::Variable x_axis = file.variable("x");
  const auto dimensions = image.numbers("_Netcdf4Coordinates");
  if (dimensions.size() >= 2 &&
      dimensions[dimensions.size() - 2] == x_axis.number("_Netcdf4Dimid")) {
    throw InputError(fmt::format("\"{}\" is stored as (x, y); save it as (y, x)", image.name()));
  }
  const auto shape = image.shape();
  const int columns = static_cast<int>(shape.back());
  const int rows = static_cast<int>(shape[shape.size() - 2]);
  const ScanAxis x =
      read_axis(x_axis, columns, mapping->number("false_easting").value_or(0), projection.height_m);
  const ScanAxis y = read_axis(file.variable("y"), rows,
                               mapping->number("false_northing").value_or(0), projection.height_m);
  return {projection, {x.first, y.first}, {x.step, y.step}, columns, rows};
}

std::optional<Time> parse_scan_time(std::string text) {
  constexpr std::size_t kToSeconds = std::string_view("2020-04-01 12:00:00").size();
  if (text.size() < kToSeconds) return std::nullopt;
  text[10] = 'T';
  const std::size_t zone = text.find_first_not_of(".0123456789", kToSeconds);
  return parse_time(text.substr(0, kToSeconds) + (zone == text.npos ? "Z" : text.substr(zone)));
}

}  // namespace pampero::formats
