#include <netcdf.h>
#include <opencv2/core.hpp>

#include <fstream>
#include <sstream>

#include "formats/scans/read_scan.h"
#include "imagery/sunlight.h"
#include "tests/support/files.h"
#include "tools/simulation/abi_file.h"

namespace pampero::formats {
namespace {

using testing::at;

cv::Mat reflectance_factor(const Scan& scan) {
  const cv::Mat sun = cv::max(imagery::cos_zenith(scan.grid, scan.time), 0.1);
  return scan.reflectance.mul(sun);
}

class Abi : public ::testing::Test {
 protected:
  std::filesystem::path simulate(const simulation::ScanOptions& options,
                                 const char* slot = "2025-11-15T14:00Z") const {
    static const simulation::Scene scene({});
    return write_abi_file(scene, {options, scene.options().centre, at(slot)}, scratch_.path());
  }

  /// Opens the file with the netCDF library, for `action(file, variable)`.
  template <typename Action>
  static void with_variable(const std::filesystem::path& path, const char* name, Action action) {
    int file = 0;
    int variable = 0;
    ASSERT_EQ(nc_open(path.c_str(), NC_WRITE, &file), NC_NOERR);
    ASSERT_EQ(nc_inq_varid(file, name, &variable), NC_NOERR);
    ASSERT_EQ(action(file, variable), NC_NOERR);
    nc_close(file);
  }

  static void poke(const std::filesystem::path& path, const char* name, std::size_t row,
                   std::size_t column, int value) {
    with_variable(path, name, [&](int file, int variable) {
      return nc_put_var1_int(file, variable, std::array{row, column}.data(), &value);
    });
  }

  testing::Scratch scratch_;
};

TEST_F(Abi, TwelveRealPixelsComeOutRight) {
  PAMPERO_NEED_SHARED("files/goes");
  std::ifstream table(testing::shared_path("files/goes/expected.csv"));
  std::string line;
  std::getline(table, line);
  int checked = 0;
  for (; std::getline(table, line); ++checked) {
    std::ranges::replace(line, ',', ' ');
    std::string name;
    cv::Point pixel;
    Location expected;
    double factor = 0;
    std::istringstream(line) >> name >> pixel.y >> pixel.x >> expected.latitude >>
        expected.longitude >> factor;
    const Scan scan = read_scan(testing::shared_path("files/goes/" + name));
    const Location place = scan.grid.location({1.0 * pixel.x, 1.0 * pixel.y}).value();
    EXPECT_NEAR(place.latitude, expected.latitude, 2e-4) << line;
    EXPECT_NEAR(place.longitude, expected.longitude, 2e-4) << line;
    EXPECT_NEAR(reflectance_factor(scan).at<float>(pixel), factor, 6e-5) << line;
  }
  EXPECT_EQ(checked, 12);
}

TEST_F(Abi, RealNightAndInfraredFilesAreKnownForWhatTheyAre) {
  PAMPERO_NEED_SHARED("files/goes");
  const auto real = [](const std::string& name) {
    return testing::shared_path("files/goes/OR_ABI-L1b-Rad" + name + ".nc");
  };
  const Scan resaved =
      read_scan(real("M1-M6C02_G17_s20193351027275_e20193351027332_c20193351027364"));
  EXPECT_EQ(resaved.grid.columns, 1000);
  EXPECT_EQ(resaved.daylit_share, 0);
  EXPECT_EQ(resaved.identity.start, at("2019-12-01T10:27:27Z"));
  const Scan conus = read_scan(real("C-M6C01_G16_s20200040316182_e20200040318554_c20200040319012"),
                               {.bounds = {{30, 35, -100, -95}}});
  EXPECT_LT(conus.grid.columns, 700);
  EXPECT_LT(cv::mean(conus.reflectance)[0], 0.02);
  EXPECT_INPUT_ERROR(
      read_scan(real("M1-M6C13_G17_s20193002000275_e20193002000344_c20193002000386")),
      "band 13 is infrared");
}

TEST_F(Abi, AnyChunkShapeGivesWhatTheNetcdfLibraryReads) {
  constexpr int kSide = 150;
  for (const auto& [rows, columns, shuffle] :
       {std::tuple{64, 64, false}, {37, 45, true}, {6, kSide, true}, {kSide, 1, false}}) {
    const auto path =
        simulate({.size = kSide, .chunk_rows = rows, .chunk_columns = columns, .shuffle = shuffle});
    cv::Mat_<float> counts(kSide, kSide);
    with_variable(path, "CMI",
                  [&](int file, int id) { return nc_get_var_float(file, id, counts[0]); });
    for (const int factor : {1, 2, 3}) {
      const cv::Mat_<float> read = reflectance_factor(read_scan(path, {.pixel_km = 0.5 * factor}));
      ASSERT_EQ(read.cols, kSide / factor);
      read.forEach([&](float value, const int* index) {
        const cv::Rect bin(index[1] * factor, index[0] * factor, factor, factor);
        ASSERT_NEAR(value, cv::mean(counts(bin))[0] * 0.00031746, 1e-5);
      });
    }
  }
}

TEST_F(Abi, RadiancesAndCmipGiveTheSameReflectance) {
  const Scan cmip = read_scan(simulate({.size = 100}));
  const Scan radiances = read_scan(simulate({.level2 = false, .size = 100}));
  EXPECT_EQ(cmip.grid, radiances.grid);
  EXPECT_LT(cv::norm(cmip.reflectance, radiances.reflectance, cv::NORM_INF), 5e-4);
  EXPECT_LT(cmip.identity.rank, radiances.identity.rank);
}

TEST_F(Abi, AWindowIsThatPartOfTheWholeImage) {
  const auto path = simulate({.size = 400, .chunk_rows = 50, .chunk_columns = 70});
  const ScanOptions options{.bounds = {{-32.2, -31.9, -57.6, -57.2}}, .margin_km = 15};
  const Scan whole = read_scan(path);
  const Scan part = read_scan(path, options);
  const auto [column, row, columns, rows] = whole.grid.window(*options.bounds, 15);
  EXPECT_LT(part.grid.columns, 90);
  EXPECT_LT(
      cv::norm(part.reflectance, whole.reflectance({column, row, columns, rows}), cv::NORM_INF),
      1e-4);
  EXPECT_INPUT_ERROR(read_scan(path, {.bounds = {{10, 11, -60, -59}}}),
                     "does not reach the region");
}

TEST_F(Abi, FilledAndFlaggedPixelsAreMissingAndNeverZero) {
  for (const bool level2 : {true, false}) {
    const auto path = simulate({.level2 = level2, .size = 40});
    const cv::Mat_<float> before = read_scan(path, {.pixel_km = 0.5}).reflectance;
    poke(path, level2 ? "CMI" : "Rad", 0, 0, level2 ? -1 : 4095);
    for (int flag = 1; flag <= 4; ++flag) poke(path, "DQF", flag / 2, flag % 2, flag);

    const Scan fine = read_scan(path, {.pixel_km = 0.5});
    for (const cv::Point bad : {cv::Point{0, 0}, {0, 1}, {1, 1}, {0, 2}}) {
      EXPECT_TRUE(std::isnan(fine.reflectance.at<float>(bad))) << bad;
    }
    EXPECT_DOUBLE_EQ(fine.valid_share, 1 - 4.0 / 1600);
    // Of the first bin, only the pixel flagged as usable is left.
    EXPECT_NEAR(read_scan(path).reflectance.at<float>(0, 0), before(0, 1), 1e-4);
  }
}

TEST_F(Abi, AZeroInDaylightIsADropoutAndNotAClearSky) {
  const auto path = simulate({.band = 1, .size = 20});
  poke(path, "CMI", 3, 4, 0);
  EXPECT_TRUE(std::isnan(read_scan(path).reflectance.at<float>(3, 4)));
}

TEST_F(Abi, NightIsDarkAndDawnIsPartlyLit) {
  const Scan night = read_scan(simulate({.size = 100}, "2025-11-15T04:00Z"));
  EXPECT_EQ(night.daylit_share, 0);
  EXPECT_EQ(night.valid_share, 1);
  EXPECT_LT(cv::norm(night.reflectance, cv::NORM_INF), 0.02);
  const Scan dawn = read_scan(simulate({.band = 1, .size = 400}, "2025-11-15T09:15Z"));
  EXPECT_GT(dawn.daylit_share, 0.1);
  EXPECT_LT(dawn.daylit_share, 0.9);
}

TEST_F(Abi, ATruncatedOrDamagedFileIsNamedWithItsCause) {
  const std::string bytes = testing::read_file(simulate({.size = 200}));
  EXPECT_INPUT_ERROR(read_scan(scratch_.write("cut.nc", bytes.substr(0, bytes.size() - 1))),
                     "cut.nc: truncated to");
  EXPECT_INPUT_ERROR(read_scan(scratch_.write("empty.nc", "")), "empty.nc: truncated to 0 bytes");
  EXPECT_INPUT_ERROR(read_scan(scratch_.write("page.nc", "<html>")),
                     "page.nc: not a NetCDF-4 file");
  EXPECT_INPUT_ERROR(read_scan(scratch_.write("old.nc", "CDF\x01")), "nccopy");
  EXPECT_INPUT_ERROR(read_scan(scratch_.path() / "gone.nc"), "gone.nc: cannot be read");
  std::string damaged = bytes;
  damaged.replace(bytes.size() - 5000, 64, 64, '\0');
  EXPECT_INPUT_ERROR(read_scan(scratch_.write("bad.nc", damaged)),
                     "bad.nc: \"CMI\" cannot be decoded");
}

TEST_F(Abi, InfraredIsRefusedWhateverTheFileIsCalled) {
  const auto path = simulate({.band = 13, .size = 20});
  EXPECT_INPUT_ERROR(identify_scan(path), "band 13 is infrared");
  EXPECT_INPUT_ERROR(identify_scan(scratch_.write("scan.nc", testing::read_file(path))),
                     "scan.nc: ABI band 13 is infrared");
}

TEST(AbiName, GivesProductBandSatelliteAndStart) {
  const AbiName name =
      parse_abi_name("OR_ABI-L2-CMIPF-M6C02_G19_s20243662350205_e20243662359513_c20250010000001.nc")
          .value();
  EXPECT_EQ(std::tie(name.level2, name.sector, name.band, name.satellite),
            std::tuple(true, "F", 2, 19));
  EXPECT_EQ(name.start, at("2024-12-31T23:50:20Z"));
  EXPECT_FALSE(parse_abi_name("OR_ABI-L2-ACMF-M6_G19_s20243662350205_e1_c1.nc"));
  EXPECT_FALSE(parse_abi_name("OR_ABI-L2-CMIPF-M6C02_G19_s2024_e1_c1.nc"));
}

}  // namespace
}  // namespace pampero::formats
