#include "formats/exports/schedule.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.h"
#include "core/missing.h"
#include "formats/output/csv_text.h"
#include "formats/tables/encoding.h"
#include "formats/tables/time_zone.h"

namespace pampero::formats {
namespace {

/// Power as a step function: each value holds from its time to the next one.
class PowerTimeline {
 public:
  void overwrite(Time from, Time to, double power_mw) {
    changes_[to] = at(to);
    changes_.erase(changes_.lower_bound(from), changes_.find(to));
    changes_[from] = power_mw;
  }

  /// Missing if any part of the span is.
  [[nodiscard]] double mean(Time from, Time to) const {
    double sum = 0;
    for (Time time = from; time < to;) {
      const auto change = changes_.upper_bound(time);
      const Time until = change == changes_.end() ? to : std::min(to, change->first);
      sum += at(time) * to_hours(until - time);
      time = until;
    }
    return sum / to_hours(to - from);
  }

  [[nodiscard]] bool empty() const { return changes_.empty(); }
  [[nodiscard]] Time begin() const { return changes_.begin()->first; }
  [[nodiscard]] Time end() const { return changes_.rbegin()->first; }

 private:
  [[nodiscard]] double at(Time time) const {
    const auto after = changes_.upper_bound(time);
    return after == changes_.begin() ? kMissing : std::prev(after)->second;
  }

  std::map<Time, double> changes_;
};

Time issue_time_of(const v1::Forecast* run) { return from_seconds(run->issue_time().seconds()); }

/// Oldest first.
std::vector<const v1::Forecast*> usable_runs(std::span<const v1::Forecast> runs, Time issued_by) {
  std::vector<const v1::Forecast*> usable;
  for (const v1::Forecast& run : runs) {
    require(run.variable() == v1::VARIABLE_POWER && run.site() == runs.front().site() &&
                run.step().seconds() > 0,
            "a schedule is made of one site's power, with its step");
    if (issue_time_of(&run) <= issued_by) usable.push_back(&run);
  }
  std::ranges::stable_sort(usable, {}, issue_time_of);
  return usable;
}

Time start_of_day(std::chrono::local_days day, const TimeZone& zone) {
  return zone.instants(day).first;
}

/// The span that the schedule covers, which is a whole number of periods.
std::pair<Time, Time> schedule_span(const PowerTimeline& power, const ScheduleOptions& options) {
  const TimeZone zone = TimeZone::named(options.time_zone);
  if (!options.day) {
    const Duration offset = zone.offset(power.begin());
    return {ceil_to(power.begin() + offset, options.resolution) - offset,
            floor_to(power.end() + offset, options.resolution) - offset};
  }
  const std::chrono::local_days day{*options.day};
  const Time from = start_of_day(day, zone);
  const Time to = start_of_day(day + std::chrono::days{1}, zone);
  if ((to - from) % options.resolution != Duration{0}) {
    throw InputError(fmt::format("that day has {} hours in {}; choose a resolution of 15m or 30m",
                                 to_hours(to - from), zone.name()));
  }
  return {from, to};
}

std::string format_local_time(Time time, const TimeZone& zone) {
  std::string text = format_time(time + zone.offset(time));
  text.pop_back();
  return text + format_utc_offset(zone.offset(time));
}

}  // namespace

Schedule make_schedule(std::span<const v1::Forecast> runs, const ScheduleOptions& options) {
  const double minutes = to_minutes(options.resolution);
  if (minutes != 15 && minutes != 30 && minutes != 60) {
    throw InputError(fmt::format("a schedule's resolution is 15m, 30m or 60m, not {}",
                                 format_duration(options.resolution)));
  }
  require(!runs.empty(), "a schedule needs a run");
  const std::string site = quote(runs.front().site());
  PowerTimeline power;
  for (const v1::Forecast* run : usable_runs(runs, options.issued_by)) {
    for (const v1::Step& step : run->steps()) {
      const Time end = from_seconds(step.valid_time().seconds());
      power.overwrite(end - Duration{run->step().seconds()}, end, step.mean());
    }
  }
  if (power.empty()) {
    throw InputError(
        fmt::format("{} has no run that was issued in time; allow a later issue time", site));
  }

  const auto [from, to] = schedule_span(power, options);
  Schedule schedule{.site = runs.front().site(), .start = from, .resolution = options.resolution};
  for (Time time = from; time < to; time += options.resolution) {
    schedule.power_mw.push_back(power.mean(time, time + options.resolution));
  }
  if (std::ranges::all_of(schedule.power_mw, is_missing)) {
    throw InputError(
        fmt::format("the forecasts of {} reach from {} to {}, and cover no whole period "
                    "of the schedule; choose another day or a finer resolution",
                    site, format_time(power.begin()), format_time(power.end())));
  }
  return schedule;
}

std::chrono::year_month_day to_day(std::string_view text) {
  const auto midnight = text.size() == 10 ? parse_time(text) : std::nullopt;
  if (!midnight)
    throw InputError(fmt::format("{} is not a day; write it as 2026-03-29", quote(text)));
  return std::chrono::floor<std::chrono::days>(*midnight);
}

std::string to_schedule_csv(std::span<const Schedule> schedules, std::string_view time_zone) {
  const TimeZone zone = TimeZone::named(time_zone);
  std::string csv = "site,period,start,end,power_mw,energy_mwh\n";
  for (const Schedule& schedule : schedules) {
    for (std::size_t i = 0; i < schedule.power_mw.size(); ++i) {
      const Time start = schedule.start_of(i);
      const WallTime wall{start.time_since_epoch() + zone.offset(start)};
      const Time midnight = start_of_day(std::chrono::floor<std::chrono::days>(wall), zone);
      csv += fmt::format(
          "{},{},{},{},{},{}\n", csv_text(schedule.site),
          (start - midnight) / schedule.resolution + 1, format_local_time(start, zone),
          format_local_time(schedule.start_of(i + 1), zone), format_quantity(schedule.power_mw[i]),
          format_quantity(schedule.power_mw[i] * to_hours(schedule.resolution)));
    }
  }
  return csv;
}

std::string format_quantity(double megawatts) {
  if (is_missing(megawatts)) return "";
  std::string text = fmt::format("{:.9f}", megawatts);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

}  // namespace pampero::formats
