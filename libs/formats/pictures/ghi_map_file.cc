#include "formats/pictures/ghi_map_file.h"

#include <fmt/core.h>
#include <opencv2/core/mat.hpp>

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/parallel.h"

namespace pampero::formats {
namespace {

constexpr std::int16_t kUnknownGhi = -1;
constexpr float kOffEarth = -999;
constexpr auto kMapProjection = "geostationary";

std::size_t map_chunk(int side) { return std::min(side, 1024); }

}  // namespace

GhiMapFile::GhiMapFile(std::filesystem::path path, const imagery::Grid& grid,
                       const MapDescription& description)
    : path_(std::move(path)), partial_(path_.string() + ".part"), grid_(grid), file_(partial_) {
  const auto global = [&](const char* name, std::string_view text) {
    if (!text.empty()) file_.text(NetcdfWriter::kGlobal, name, text);
  };
  global("Conventions", "CF-1.8");
  global("title", "Forecast global horizontal irradiance");
  global("source", "Pampero");
  global("region", description.region);
  global("method", description.method);
  global("platform", description.satellite);
  global("fallback_reason", description.fallback_reason);

  const int time = file_.dimension("time", NetcdfWriter::kUnlimited);
  const int y = define_axis("y", grid.rows, grid.first.y, grid.step.y);
  const int x = define_axis("x", grid.columns, grid.first.x, grid.step.x);
  time_ = define_time("time", {time});
  file_.write(define_time("forecast_reference_time", {}),
              std::array{static_cast<double>(to_seconds(description.issue_time))});
  file_.grid_mapping(kMapProjection, grid.projection);
  write_positions(y, x);

  ghi_ = file_.variable<std::int16_t>("ghi", {time, y, x});
  file_.deflate(ghi_, {1, map_chunk(grid.rows), map_chunk(grid.columns)}, true);
  file_.numbers(ghi_, "_FillValue", {kUnknownGhi});
  file_.text(ghi_, "standard_name", "surface_downwelling_shortwave_flux_in_air");
  file_.text(ghi_, "long_name", "global horizontal irradiance");
  file_.text(ghi_, "units", "W m-2");
  file_.text(ghi_, "cell_methods", "time: point");
  file_.text(ghi_, "grid_mapping", kMapProjection);
  file_.text(ghi_, "coordinates", "forecast_reference_time latitude longitude");
}

void GhiMapFile::add(Time valid_time, const cv::Mat& ghi) {
  require(ghi.type() == CV_32F && ghi.cols == grid_.columns && ghi.rows == grid_.rows,
          "a map is CV_32F on its file's grid");
  std::vector<std::int16_t> watts(ghi.total());
  std::transform(ghi.begin<float>(), ghi.end<float>(), watts.begin(), [](float value) {
    return std::isnan(value) ? kUnknownGhi : cv::saturate_cast<std::int16_t>(std::max(value, 0.0F));
  });
  const auto seconds = static_cast<double>(to_seconds(valid_time));
  file_.write(time_, {count_}, {1}, &seconds);
  file_.write(ghi_, {count_, 0, 0}, {1, 1UL * grid_.rows, 1UL * grid_.columns}, watts.data());
  ++count_;
}

void GhiMapFile::finish() {
  file_.finish();
  std::filesystem::rename(partial_, path_);
}

int GhiMapFile::define_axis(const char* name, int count, double first_rad, double step_rad) {
  const int dimension = file_.dimension(name, count);
  const int axis = file_.variable<double>(name, {dimension});
  file_.text(axis, "standard_name", fmt::format("projection_{}_coordinate", name));
  // Scan angle times height, which is what PROJ, GDAL and satpy take.
  file_.text(axis, "units", "m");
  std::vector<double> metres(count);
  for (int i = 0; i < count; ++i)
    metres[i] = (first_rad + i * step_rad) * grid_.projection.height_m;
  file_.write(axis, metres);
  return dimension;
}

int GhiMapFile::define_time(const char* name, const std::vector<int>& dimensions) {
  const int time = file_.variable<double>(name, dimensions);
  file_.text(time, "standard_name", name);
  file_.text(time, "units", "seconds since 1970-01-01 00:00:00");
  file_.text(time, "calendar", "standard");
  return time;
}

void GhiMapFile::write_positions(int y, int x) {
  cv::Mat_<float> latitudes(grid_.rows, grid_.columns);
  cv::Mat_<float> longitudes(grid_.rows, grid_.columns);
  parallel_for(grid_.rows, [&](std::size_t index) {
    const int row = static_cast<int>(index);
    for (int column = 0; column < grid_.columns; ++column) {
      const Location place =
          grid_.location({1.0 * column, 1.0 * row}).value_or(Location{kOffEarth, kOffEarth});
      latitudes(row, column) = static_cast<float>(place.latitude);
      longitudes(row, column) = static_cast<float>(place.longitude);
    }
  });
  const auto write = [&](const char* name, const char* units, const cv::Mat& values) {
    const int variable = file_.variable<float>(name, {y, x});
    file_.deflate(variable, {map_chunk(grid_.rows), map_chunk(grid_.columns)}, true);
    file_.numbers(variable, "_FillValue", {kOffEarth});
    file_.text(variable, "standard_name", name);
    file_.text(variable, "units", units);
    file_.write(variable, {0, 0}, {1UL * grid_.rows, 1UL * grid_.columns}, values.data);
  };
  write("latitude", "degrees_north", latitudes);
  write("longitude", "degrees_east", longitudes);
}

}  // namespace pampero::formats
