#include <eccodes.h>

#include <cmath>
#include <memory>

#include "tests/libs/formats_tables/plain_text.h"

namespace pampero::formats {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

/// A field with one value everywhere, made from one of ecCodes' samples.
class TestField {
 public:
  TestField(const char* sample, const std::string& name, long hour = 0)
      : handle_(codes_grib_handle_new_from_samples(nullptr, sample), codes_handle_delete) {
    set("dataDate", 20260302).set("dataTime", hour * 100).set("shortName", name);
  }

  TestField& set(const char* key, long value) {
    EXPECT_EQ(codes_set_long(handle_.get(), key, value), 0) << key;
    return *this;
  }
  TestField& set(const char* key, const std::string& text) {
    std::size_t size = text.size();
    EXPECT_EQ(codes_set_string(handle_.get(), key, text.c_str(), &size), 0) << key;
    return *this;
  }

  /// 16 by 31 points, 20 km apart, with the standard parallel at 30° N and the axis at 0° E.
  TestField& on_lambert_grid() {
    return set("gridType", "lambert")
        .set("shapeOfTheEarth", 6)
        .set("Nx", 16)
        .set("Ny", 31)
        .set("Dx", 20'000'000)
        .set("Dy", 20'000'000)
        .set("LoV", 0L)
        .set("LaD", 30'000'000)
        .set("Latin1", 30'000'000)
        .set("Latin2", 30'000'000)
        .set("jScansPositively", 1)
        .set("latitudeOfFirstGridPoint", 38'000'000)
        .set("longitudeOfFirstGridPoint", 18'000'000)
        .set("uvRelativeToGrid", 1);
  }

  std::string filled_with(double value) {
    std::size_t size = 0;
    codes_get_size(handle_.get(), "values", &size);
    const std::vector<double> values(size, value);
    codes_set_double_array(handle_.get(), "values", values.data(), size);
    const void* bytes = nullptr;
    codes_get_message(handle_.get(), &bytes, &size);
    return {static_cast<const char*>(bytes), size};
  }

 private:
  std::shared_ptr<codes_handle> handle_;
};

constexpr const char* kGrib1 = "regular_ll_sfc_grib1";
constexpr const char* kGrib2 = "regular_ll_sfc_grib2";

Table weather_in(const std::filesystem::path& path) {
  Findings findings;
  return read_table(path, TableKind::kWeather, {.at = Location{40, 20}}, findings).table;
}

TEST(Grib, ALambertGridsWindsAreTurnedToTrueNorth) {
  const testing::Scratch folder;
  const Table weather = weather_in(
      folder.write("run.grib2", TestField(kGrib2, "10u").on_lambert_grid().filled_with(0) +
                                    TestField(kGrib2, "10v").on_lambert_grid().filled_with(10)));
  // 20° east of the axis, the grid's north is 20° sin 30° east of the true one.
  EXPECT_NEAR(weather.at("u10", 0), 10 * std::sin(radians(10)), 0.02);
  EXPECT_NEAR(weather.at("v10", 0), 10 * std::cos(radians(10)), 0.02);
}

TEST(Grib, RadiationSummedOverARunBecomesMeansAcrossAFolderOfRuns) {
  const testing::Scratch folder;
  for (const long run : {6, 9}) {
    for (const auto& [hours, watt_hours] : {std::pair{3L, 300}, {6L, 1800}}) {
      folder.write(
          std::to_string(run) + "/" + std::to_string(hours) + ".grb",
          TestField(kGrib1, "ssrd", run).set("endStep", hours).filled_with(watt_hours * 3600.0) +
              TestField(kGrib1, "100u", run).set("endStep", hours).filled_with(5));
    }
  }
  const Table weather = weather_in(folder.path());
  EXPECT_THAT(weather.columns.at("ghi"), Pointwise(DoubleNear(0.01), {100, 500, 100, 500}));
  EXPECT_EQ(weather.issue_time.back(), testing::at("2026-03-02T09:00Z"));
  EXPECT_EQ(weather.time.back(), testing::at("2026-03-02T15:00Z"));
  EXPECT_EQ(weather.at("u100", 3), 5);
}

TEST(Grib, RadiationAveragedAnewEverySixHoursBecomesMeans) {
  const testing::Scratch folder;
  std::string file;
  for (const auto& [range, mean] : {std::pair{"0-3", 100}, {"0-6", 300}, {"6-9", 400}}) {
    file += TestField(kGrib2, "10u", 6)
                .set("centre", "kwbc")
                .set("productDefinitionTemplateNumber", 8)
                .set("stepType", "avg")
                .set("shortName", "dswrf")
                .set("typeOfLevel", "surface")
                .set("stepRange", range)
                .filled_with(mean);
  }
  EXPECT_THAT(weather_in(folder.write("gfs", file)).columns.at("ghi"),
              Pointwise(DoubleNear(0.01), {100, 500, 400}));
}

TEST(Grib, NoPlaceAPlaceOutsideAndACutFileAreRefused) {
  const std::string field = TestField(kGrib2, "10u").filled_with(1);
  EXPECT_INPUT_ERROR(plain_text(field), "--at LAT,LON");
  EXPECT_INPUT_ERROR(plain_text(field, {.at = Location{-31, -57}}), "outside the grid");
  EXPECT_INPUT_ERROR(plain_text(field + field.substr(0, 100), {.at = Location{40, 20}}),
                     "cut short");
}

constexpr std::string_view kOpenMeteo =
    R"({"latitude": 40, "longitude": 20, "utc_offset_seconds": 3600,
    "hourly_units": {"wind_speed_100m": "km/h", "wind_direction_100m": "°"},
    "hourly": {"time": ["2026-03-02T12:00", "2026-03-02T13:00"],
               "wind_speed_100m": [36, null], "wind_direction_100m": [90, 90]}})";

TEST(OpenMeteo, AnEasterlyKeepsItsHeightAndTheRunTakesItsTimeFromTheName) {
  const testing::Scratch folder;
  const Table weather = weather_in(folder.write("run-2026-03-02T06.json", kOpenMeteo));
  EXPECT_EQ(weather.issue_time.front(), testing::at("2026-03-02T06:00Z"));
  EXPECT_EQ(weather.time.front(), testing::at("2026-03-02T11:00Z"));
  EXPECT_DOUBLE_EQ(weather.at("u100", 0), -10);
  EXPECT_TRUE(is_missing(weather.at("u100", 1)));
  EXPECT_FALSE(weather.has("wind_speed"));
}

TEST(OpenMeteo, AnAssumedIssueTimeIsReported) {
  const testing::Scratch folder;
  Findings findings;
  static_cast<void>(
      read_table(folder.write("run.json", kOpenMeteo), TableKind::kWeather, {}, findings));
  EXPECT_THAT(findings.warnings, ::testing::ElementsAre(::testing::HasSubstr("no issue time")));
}

TEST(OpenMeteo, AnErrorOrACutAnswerIsRefused) {
  EXPECT_INPUT_ERROR(plain_text(R"({"error": true, "reason": "Daily limit"})"), "Daily limit");
  EXPECT_INPUT_ERROR(plain_text(kOpenMeteo.substr(0, 100)), "line 2");
}

TEST(WeatherTable, ALeadMayStandForTheTime) {
  EXPECT_EQ(plain_text("init,lead (h),U10,V10\n2020-04-01T00:00Z,30,1,2\n"),
            "issue_time,time,u10,v10\n2020-04-01T00:00:00Z,2020-04-02T06:00:00Z,1,2\n");
}

}  // namespace
}  // namespace pampero::formats
