#include <netcdf.h>
#include <opencv2/core.hpp>

#include <map>

#include "formats/pictures/netcdf_writer.h"
#include "formats/scans/read_scan.h"
#include "imagery/sunlight.h"
#include "tests/support/files.h"

namespace pampero::formats {
namespace {

/// A file in the shape of satpy's, over England, whose reflectance in percent is 10 plus the
/// column from the west plus twice the row from the north.
struct CfFile {
  std::size_t columns = 20;
  std::size_t rows = 12;
  bool mirrored = false;  ///< From the south-east corner, as SEVIRI scans.
  bool written = true;
  bool time_dimension = false;
  bool transposed = false;
  double last_x_error_m = 0;
  std::map<std::string, std::string> attributes;
  /// Sets filters or byte order, with the netCDF library, on a copy of the image named "copy".
  std::function<void(int file, int variable)> storage;
};

class Cf : public ::testing::Test {
 protected:
  template <typename Number = float>
  std::filesystem::path write(CfFile cf) const {
    const auto path = scratch_.path() / "scan.nc";
    NetcdfWriter file(path);
    const auto index = [&](std::size_t i, std::size_t count) {
      return static_cast<double>(cf.mirrored ? count - 1 - i : i);
    };
    const auto axis = [&](const char* name, std::size_t count, double first, double step) {
      const int dimension = file.dimension(name, count);
      const int variable = file.variable<double>(name, {dimension});
      file.text(variable, "units", "m");
      std::vector<double> metres(cf.written ? count : 0);
      for (std::size_t i = 0; i < metres.size(); ++i) metres[i] = first + step * index(i, count);
      if (cf.written) metres.back() += step > 0 ? cf.last_x_error_m : 0;
      if (cf.written) file.write(variable, metres);
      return dimension;
    };
    std::vector dimensions{axis("y", cf.rows, 4.62e6, -1000), axis("x", cf.columns, -6.2e5, 1000)};
    if (cf.transposed) std::ranges::reverse(dimensions);
    if (cf.time_dimension) dimensions.insert(dimensions.begin(), file.dimension("time", 1));
    file.grid_mapping("area", {9.5, 35'785'831, 6'378'169, 6'356'583.8, imagery::Sweep::kY});

    const int image = file.variable<Number>("HRV", dimensions);
    if (!cf.written) file.deflate(image, {8, 8}, false);
    cf.attributes.insert({{"standard_name", "toa_bidirectional_reflectance"},
                          {"units", "%"},
                          {"grid_mapping", "area"},
                          {"platform_name", "Meteosat-10"},
                          {"start_time", "2020-04-01 12:00:09.5"}});
    for (const auto& [name, text] : cf.attributes) file.text(image, name.c_str(), text);
    std::vector<double> percent;
    for (std::size_t i = 0; cf.written && i < cf.rows * cf.columns; ++i) {
      percent.push_back(10 + index(i % cf.columns, cf.columns) +
                        2 * index(i / cf.columns, cf.rows));
    }
    if (cf.written) file.write(image, percent);
    file.finish();
    if (cf.storage) copy_image(path, dimensions, image, percent, cf.storage);
    return path;
  }

  static void copy_image(const std::filesystem::path& path, const std::vector<int>& dimensions,
                         int image, const std::vector<double>& percent,
                         const std::function<void(int, int)>& storage) {
    int file = 0;
    int copy = 0;
    nc_open(path.c_str(), NC_WRITE, &file);
    nc_def_var(file, "copy", NC_SHORT, 2, dimensions.data(), &copy);
    nc_def_var_chunking(file, copy, NC_CHUNKED, std::array<std::size_t, 2>{5, 7}.data());
    storage(file, copy);
    for (const char* name : {"standard_name", "units", "grid_mapping", "start_time"}) {
      nc_copy_att(file, image, name, file, copy);
    }
    nc_del_att(file, image, "standard_name");
    nc_put_var_double(file, copy, percent.data());
    ASSERT_EQ(nc_close(file), NC_NOERR);
  }

  static void expect_the_ramp(const Scan& scan) {
    const cv::Mat_<float> factor = scan.reflectance.mul(imagery::cos_zenith(scan.grid, scan.time));
    ASSERT_EQ(factor.size(), cv::Size(20, 12));
    EXPECT_NEAR(scan.grid.first.x * 35'785'831, -6.2e5, 1e-3);
    EXPECT_NEAR(scan.grid.first.y * 35'785'831, 4.62e6, 1e-3);
    for (int i = 0; i < 240; ++i) {
      const int row = i / 20;
      ASSERT_NEAR(100 * factor(row, i % 20), 10 + i % 20 + 2 * row, 0.01);
    }
  }

  testing::Scratch scratch_;
};

TEST_F(Cf, EitherDirectionOfTheAxesGivesNorthUp) {
  expect_the_ramp(read_scan(write({})));
  const Scan scan = read_scan(write({.mirrored = true}));
  expect_the_ramp(scan);
  EXPECT_EQ(scan.identity.satellite, "Meteosat-10");
  EXPECT_EQ(scan.identity.start, testing::at("2020-04-01T12:00:09Z"));
}

TEST_F(Cf, AnyTypeOrFilterGivesTheSameImage) {
  expect_the_ramp(read_scan(write<double>({.time_dimension = true})));
  expect_the_ramp(read_scan(write<std::int8_t>({})));
  const std::vector<std::function<void(int, int)>> storages{
      [](int, int) {}, [](int file, int id) { nc_def_var_deflate(file, id, 1, 0, 0); },
      [](int file, int id) { nc_def_var_deflate(file, id, 1, 1, 9); },
      [](int file, int id) { nc_def_var_fletcher32(file, id, NC_FLETCHER32); },
      [](int file, int id) { nc_def_var_endian(file, id, NC_ENDIAN_BIG); }};
  for (const auto& storage : storages) {
    const Scan scan = read_scan(write({.storage = storage}));
    EXPECT_EQ(scan.identity.band, "copy");
    expect_the_ramp(scan);
  }
}

TEST_F(Cf, AnAbsurdSizeIsRefusedBeforeAnythingIsAllocated) {
  EXPECT_INPUT_ERROR(
      read_scan(write({.columns = 2'000'000'000, .rows = 900'000, .written = false})),
      "declares 900000 x 2000000000 pixels");
}

TEST_F(Cf, WhatWouldGiveWrongNumbersIsRefused) {
  const auto with = [&](const std::string& name, const std::string& text) {
    return read_scan(write({.attributes = {{name, text}}}));
  };
  EXPECT_INPUT_ERROR(with("modifiers", "sunz_corrected"), "already corrected for the sun's angle");
  EXPECT_INPUT_ERROR(with("units", "W m-2"), "must be in % or 1");
  EXPECT_INPUT_ERROR(with("wavelength", "1.64 µm (1.5-1.78 µm)"), "band HRV is infrared");
  EXPECT_INPUT_ERROR(with("standard_name", "toa_brightness_temperature"), "band HRV is infrared");
  EXPECT_INPUT_ERROR(with("standard_name", "air_temperature"), "not a satellite scan");
  EXPECT_INPUT_ERROR(with("start_time", "noon"), "needs a start_time");
  EXPECT_INPUT_ERROR(with("grid_mapping", "nothing"), "has no grid mapping");
  EXPECT_INPUT_ERROR(read_scan(write({.last_x_error_m = 700})), "not an evenly spaced");
  EXPECT_INPUT_ERROR(read_scan(write({.columns = 12, .transposed = true})), "save it as (y, x)");
}

}  // namespace
}  // namespace pampero::formats
