#include "sources/weather/grib_layout.h"

#include <fmt/chrono.h>

namespace pampero::sources {

std::string_view bucket_of(GribModel model) {
  return model == GribModel::kGfs    ? "noaa-gfs-bdp-pds"
         : model == GribModel::kHrrr ? "noaa-hrrr-bdp-pds"
                                     : "ecmwf-forecasts";
}

std::string bucket_address(GribModel model) {
  return fmt::format("https://{}.s3.{}.amazonaws.com", bucket_of(model),
                     model == GribModel::kEcmwf ? "eu-central-1" : "us-east-1");
}

std::vector<Duration> steps_of_run(GribModel model, Time issue_time, Duration reach) {
  const auto start = static_cast<int>(hour_of_day(issue_time));
  const int last = model == GribModel::kGfs    ? 384
                   : model == GribModel::kHrrr ? (start % 6 == 0 ? 48 : 18)
                                               : (start % 12 == 0 ? 240 : 90);
  std::vector<Duration> steps;
  for (int hour = 0; hour < last && hour < to_hours(reach);) {
    hour += model == GribModel::kEcmwf ? (hour < 144 ? 3 : 6) : (hour < 120 ? 1 : 3);
    steps.emplace_back(std::chrono::hours{hour});
  }
  return steps;
}

GribKeys keys_of_step(GribModel model, Time issue_time, Duration step) {
  const auto is_before = [&](std::string_view time) { return issue_time < *parse_time(time); };
  const std::string day = fmt::format("{:%Y%m%d}", fmt::gmtime(to_seconds(issue_time)));
  const auto start = static_cast<int>(hour_of_day(issue_time));
  const auto hours = static_cast<int>(to_hours(step));
  if (model == GribModel::kEcmwf) {
    const std::string stem =
        fmt::format("{0}/{1:02}z/{2}/{3}/{0}{1:02}0000-{4}h-{3}-fc", day, start,
                    is_before("2024-02-01")          ? "0p4-beta"
                    : is_before("2024-02-28T06:00Z") ? "0p25"
                                                     : "ifs/0p25",
                    start % 12 != 0 && is_before("2026-05-12") ? "scda" : "oper", hours);
    return {stem + ".grib2", stem + ".index"};
  }
  const std::string data =
      model == GribModel::kGfs
          ? fmt::format("gfs.{0}/{1:02}/{2}gfs.t{1:02}z.pgrb2.0p25.f{3:03}", day, start,
                        is_before("2021-03-23") ? "" : "atmos/", hours)
          : fmt::format("hrrr.{}/conus/hrrr.t{:02}z.wrfsfcf{:02}.grib2", day, start, hours);
  return {data, data + ".idx"};
}

}  // namespace pampero::sources
