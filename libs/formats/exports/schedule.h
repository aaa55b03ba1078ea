#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::formats {

struct ScheduleOptions {
  /// 15, 30 or 60 minutes.
  Duration resolution = std::chrono::hours{1};
  /// Periods start on its clock's quarters, halves or hours.
  std::string time_zone = "UTC";
  /// A day of that zone, of 23, 24 or 25 hours. Without it, all the whole periods that the runs
  /// reach.
  std::optional<std::chrono::year_month_day> day;
  /// Runs issued after it are not used: the market's gate closure.
  Time issued_by = kDistantFuture;
};

/// A site's expected power in periods that follow each other.
struct Schedule {
  std::string site;
  Time start;
  Duration resolution{0};
  /// The mean over each period. Missing where the runs do not cover all of it.
  std::vector<double> power_mw;

  [[nodiscard]] Time start_of(std::size_t period) const {
    return start + resolution * static_cast<std::int64_t>(period);
  }
  [[nodiscard]] Time end() const { return start_of(power_mw.size()); }
};

/// Takes each moment from the newest of `runs` that covers it. They are power forecasts of one
/// site. A step's energy is shared among the periods by the time that it spends in each, so none
/// is made or lost. Throws InputError for a bad option, or when no period is covered.
[[nodiscard]] Schedule make_schedule(std::span<const v1::Forecast> runs,
                                     const ScheduleOptions& options);

/// Reads "2026-03-29", and throws InputError for anything else.
[[nodiscard]] std::chrono::year_month_day to_day(std::string_view text);

/// The columns site, period (from 1 on each local day), start, end (local, with their offsets),
/// power_mw and energy_mwh. A missing value is an empty cell.
[[nodiscard]] std::string to_schedule_csv(std::span<const Schedule> schedules,
                                          std::string_view time_zone);

/// With no exponent, which markets' systems refuse, and to a thousandth of a watt.
[[nodiscard]] std::string format_quantity(double megawatts);

}  // namespace pampero::formats
