#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.h"
#include "formats/exports/day.h"
#include "pampero/v1/forecast.pb.h"
#include "scores/imbalance.h"

namespace pampero::formats {

struct ScheduleOptions {
  /// 15, 30 or 60 minutes; or, with `day`, a day, which makes all of it one period.
  Duration resolution = std::chrono::hours{1};
  /// Periods start on its clock's quarters, halves or hours.
  std::string time_zone = "UTC";
  /// A day of that zone, of 23, 24 or 25 hours. Without it, all the whole periods that the runs
  /// reach.
  std::optional<std::chrono::year_month_day> day;
  /// With neither of these, each period holds its mean. With `quantile`, it holds that level; with
  /// `prices`, the level that loses least.
  std::optional<double> quantile;
  const scores::PriceSeries* prices = nullptr;

  [[nodiscard]] bool is_bid() const { return quantile || prices != nullptr; }
};

/// A site's power in periods that follow each other.
struct Schedule {
  std::string site;
  Time start;
  Duration resolution{0};
  /// Over each period. Missing where the runs do not cover all of it.
  std::vector<double> power_mw;
  /// For a bid, each period's level, which is missing where it holds the mean. Otherwise empty.
  std::vector<double> levels;
  /// What the user should know of it. They do not name the site.
  std::vector<std::string> warnings;

  [[nodiscard]] Time start_of(std::size_t period) const {
    return start + resolution * static_cast<std::int64_t>(period);
  }
  [[nodiscard]] Time end() const { return start_of(power_mw.size()); }
};

/// Takes each moment from the newest of `runs` that covers it. They are power forecasts of one
/// site. A step's energy is shared among the periods by the time that it spends in each, so none
/// is made or lost. Throws InputError for a bad option, when no period is covered, and for a bid
/// from runs with no distribution or from prices for other days.
[[nodiscard]] Schedule make_schedule(std::span<const v1::Forecast> runs,
                                     const ScheduleOptions& options);

/// The columns site, period (from 1 on each local day), start, end (local, with their offsets),
/// power_mw, energy_mwh and, for bids, level. A missing value is an empty cell.
[[nodiscard]] std::string to_schedule_csv(std::span<const Schedule> schedules,
                                          std::string_view time_zone);

/// With no exponent, which markets' systems refuse, and to a thousandth of a watt.
[[nodiscard]] std::string format_quantity(double megawatts);

}  // namespace pampero::formats
