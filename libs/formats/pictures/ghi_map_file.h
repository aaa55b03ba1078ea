#pragma once

#include "core/time.h"
#include "formats/pictures/netcdf_writer.h"

namespace cv {
class Mat;
}

namespace pampero::formats {

struct MapDescription {
  std::string region;
  std::string method;
  std::string satellite;
  Time issue_time;
  std::string fallback_reason;
};

/// One run's GHI maps as CF NetCDF: `ghi(time, y, x)` on the satellite's grid, with latitudes and
/// longitudes. Maps are written as they come, and the file takes its name once it is finished.
class GhiMapFile {
 public:
  GhiMapFile(std::filesystem::path path, const imagery::Grid& grid,
             const MapDescription& description);

  /// `ghi` is CV_32F on the grid, in W/m² at that instant, with NaN where it is not known.
  void add(Time valid_time, const cv::Mat& ghi);

  void finish();

 private:
  int define_axis(const char* name, int count, double first_rad, double step_rad);
  int define_time(const char* name, const std::vector<int>& dimensions);
  void write_positions(int y, int x);

  std::filesystem::path path_;
  std::filesystem::path partial_;
  imagery::Grid grid_;
  NetcdfWriter file_;
  int time_ = 0;
  int ghi_ = 0;
  std::size_t count_ = 0;
};

}  // namespace pampero::formats
