#include "formats/exports/schedule.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "core/missing.h"
#include "formats/exports/power_timeline.h"
#include "formats/output/csv_text.h"
#include "formats/tables/encoding.h"
#include "formats/tables/time_zone.h"

namespace pampero::formats {
namespace {

void check_schedule_options(const ScheduleOptions& options) {
  const double minutes = to_minutes(options.resolution);
  const bool is_whole_day = options.day && options.resolution == std::chrono::days{1};
  if (minutes != 15 && minutes != 30 && minutes != 60 && !is_whole_day) {
    throw InputError(
        fmt::format("a schedule's resolution is 15m, 30m or 60m, or 1d for a given day, not {}",
                    format_duration(options.resolution)));
  }
  if (options.quantile && options.prices != nullptr) {
    throw InputError("give a quantile or prices, not both: the prices choose each period's level");
  }
  if (options.quantile && !(*options.quantile > 0 && *options.quantile < 1)) {
    throw InputError(fmt::format("a quantile lies between 0 and 1, such as 0.4 for 40%, not {}",
                                 *options.quantile));
  }
}

/// The span that the schedule covers, which is a whole number of periods.
std::pair<Time, Time> schedule_span(const PowerTimeline& power, const ScheduleOptions& options) {
  const TimeZone zone = TimeZone::named(options.time_zone);
  if (!options.day) {
    const Duration offset = zone.offset(power.start());
    return {ceil_to(power.start() + offset, options.resolution) - offset,
            floor_to(power.end() + offset, options.resolution) - offset};
  }
  const auto [from, to] = span_of_day(*options.day, zone);
  if (options.resolution < std::chrono::days{1} &&
      (to - from) % options.resolution != Duration{0}) {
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

/// How many periods did not get just what was asked for, by cause.
struct BidDoubts {
  int no_price = 0;
  int no_spread = 0;
  int extreme = 0;
  int beyond_levels = 0;
  int widest = 0;
  int fallback = 0;
  std::string_view first_fallback_reason;
};

/// Nothing for a period that gets its mean.
std::optional<double> choose_level(const SpanEnergy& energy, Time from, Time to,
                                   const ScheduleOptions& options, BidDoubts& doubts) {
  std::optional<double> level = options.quantile;
  if (options.prices != nullptr) {
    const auto prices = options.prices->over(from, to);
    if (!prices) {
      ++doubts.no_price;
      return std::nullopt;
    }
    const double least = energy.at(0);
    const double range = energy.at(1) - least;
    level = scores::best_level(*prices, range > 0 ? (energy.mean() - least) / range : 0.5);
  }
  if (!level) return std::nullopt;
  if (!energy.has_spread()) {
    ++doubts.no_spread;
    return std::nullopt;
  }
  if (energy.at(0) == energy.at(1)) return level;
  if (energy.is_widest()) ++doubts.widest;
  if (*level == 0 || *level == 1) {
    ++doubts.extreme;
  } else if (!energy.reaches(*level)) {
    ++doubts.beyond_levels;
  }
  return level;
}

bool has_distribution(const v1::Forecast& run) {
  return std::ranges::any_of(run.steps(),
                             [&](const v1::Step& step) { return StepSpread(run, step).known(); });
}

void report_doubts(Schedule& schedule, const BidDoubts& doubts, const ScheduleOptions& options) {
  const auto all = std::ssize(schedule.power_mw);
  const auto gaps = std::ranges::count_if(schedule.power_mw, is_missing);
  if (gaps > 0) {
    schedule.warnings.push_back(fmt::format(
        "the forecasts do not cover {} of the {} periods, which get no value", gaps, all));
  }
  const auto warn = [&](int count, std::string_view problem) {
    if (count == 0) return;
    schedule.warnings.push_back(fmt::format("{} of the {} periods {}", count, all, problem));
  };
  if (doubts.no_price > 0) {
    const std::string cover = options.prices->describe_cover(schedule.start, schedule.end());
    if (doubts.no_price == all - gaps) {
      throw InputError(fmt::format("no period of the schedule has a price: {}", cover));
    }
    warn(doubts.no_price, "have no price, and get the mean: " + cover);
  }
  warn(doubts.fallback,
       fmt::format("come from a fallback forecast: {}", doubts.first_fallback_reason));
  warn(doubts.no_spread, "have no quantiles, and get the mean");
  warn(doubts.extreme,
       "get the least or the most that is forecast, since at their prices an imbalance in one "
       "direction costs nothing or gains, as under one price for both. That is a bet on the "
       "price, which a market may forbid; a bid needs expected prices, not realised ones");
  warn(doubts.beyond_levels,
       "ask for a level beyond the forecast's quantiles, and are extrapolated; add it to "
       "`quantiles`");
  warn(doubts.widest,
       "span several steps that have no paths. These are taken to err together, which gives the "
       "widest spread that their quantiles allow");
}

}  // namespace

Schedule make_schedule(std::span<const v1::Forecast> runs, const ScheduleOptions& options) {
  check_schedule_options(options);
  require(!runs.empty(), "a schedule needs a run");
  const std::string site = quote(runs.front().site());
  const PowerTimeline power(runs);
  if (power.empty()) throw InputError(fmt::format("the forecasts of {} have no steps", site));
  if (options.is_bid() && std::ranges::none_of(runs, has_distribution)) {
    throw InputError(fmt::format(
        "the forecasts of {} have no quantiles, so only their mean can be scheduled; use a method "
        "with a distribution, or a file with columns such as q0.1 and q0.9",
        site));
  }

  const auto [from, to] = schedule_span(power, options);
  const Duration period =
      options.resolution < std::chrono::days{1} ? options.resolution : to - from;
  Schedule schedule{.site = runs.front().site(), .start = from, .resolution = period};
  BidDoubts doubts;
  for (Time time = from; time < to; time += period) {
    const SpanEnergy energy = power.over(time, time + period);
    const bool is_covered = energy.covered() == period;
    if (is_covered && !energy.fallback_reason().empty() && ++doubts.fallback == 1)
      doubts.first_fallback_reason = energy.fallback_reason();
    const auto level =
        is_covered ? choose_level(energy, time, time + period, options, doubts) : std::nullopt;
    const double mwh = level ? energy.at(*level) : is_covered ? energy.mean() : kMissing;
    schedule.power_mw.push_back(mwh / to_hours(period));
    if (options.is_bid()) schedule.levels.push_back(level.value_or(kMissing));
  }
  if (std::ranges::all_of(schedule.power_mw, is_missing)) {
    throw InputError(
        fmt::format("the forecasts of {} reach from {} to {}, and cover no whole period "
                    "of the schedule; choose another day or a finer resolution",
                    site, format_time(power.start()), format_time(power.end())));
  }
  report_doubts(schedule, doubts, options);
  return schedule;
}

std::string to_schedule_csv(std::span<const Schedule> schedules, std::string_view time_zone) {
  const TimeZone zone = TimeZone::named(time_zone);
  const bool has_levels =
      std::ranges::any_of(schedules, [](const Schedule& one) { return !one.levels.empty(); });
  std::string csv =
      fmt::format("site,period,start,end,power_mw,energy_mwh{}\n", has_levels ? ",level" : "");
  for (const Schedule& schedule : schedules) {
    for (std::size_t i = 0; i < schedule.power_mw.size(); ++i) {
      const Time start = schedule.start_of(i);
      const Time midnight = span_of_day(day_at(start, zone), zone).first;
      csv += fmt::format(
          "{},{},{},{},{},{}", csv_text(schedule.site),
          (start - midnight) / schedule.resolution + 1, format_local_time(start, zone),
          format_local_time(schedule.start_of(i + 1), zone), format_quantity(schedule.power_mw[i]),
          format_quantity(schedule.power_mw[i] * to_hours(schedule.resolution)));
      if (has_levels) csv += ',' + format_quantity(schedule.levels.at(i));
      csv += '\n';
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
