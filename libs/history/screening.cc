#include "history/screening.h"

#include <algorithm>

#include "core/resample.h"
#include "history/history.h"
#include "quality/checks.h"

namespace pampero::history {
namespace {

/// A mean over the step would hide a setpoint that bound in a part of it.
void carry_setpoints(const Table& fine, const quality::Flags& flags, Table& steps) {
  for (std::size_t row = 0; row < fine.size(); ++row) {
    if (flags[row] != quality::Flag::kCurtailed) continue;
    const auto step = steps.find(ceil_to(fine.time[row], steps.interval));
    if (!step) continue;
    auto& setpoints = steps.columns.try_emplace("setpoint", steps.size(), kMissing).first->second;
    setpoints[*step] = std::fmin(setpoints[*step], steps.at("power", *step));
  }
}

}  // namespace

quality::Flags screen(const config::Site& site, const Table& rows, std::string_view column) {
  const bool is_farm = site.kind == config::SiteKind::kWind;
  if (column == "power" && site.capacity_mw > 0) {
    return is_farm ? quality::check_wind_farm(rows, site.capacity_mw)
                   : quality::check_pv_plant(rows, *site.location, site.capacity_mw);
  }
  if (column == "wind_speed") return quality::check_anemometer(rows);
  if (!is_farm && (column == "ghi" || column == "gti")) {
    return quality::check_pyranometer(rows, *site.location, column);
  }
  return {rows.column(column), rows.size()};
}

Duration reach_of_screening(const config::Site& site) {
  const Duration stuck_run = site.step * static_cast<int>(quality::kStuckRun);
  return site.kind == config::SiteKind::kWind
             ? stuck_run
             : std::max<Duration>(stuck_run, std::chrono::hours{3});
}

Table to_steps(const config::Site& site, const Table& readings) {
  Table steps = resample(readings, site.step);
  if (readings.interval.count() == 0 || readings.interval >= site.step) return steps;
  for (const auto& [name, values] : readings.columns) {
    const quality::Flags flags = screen(site, readings, name);
    if (flags.count(quality::Flag::kCurtailed) > 0) carry_setpoints(readings, flags, steps);
    if (flags.count(quality::Flag::kOutOfRange) == 0) continue;
    Table possible{readings.time, {}, readings.interval, {{name, values}}};
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (flags[row] == quality::Flag::kOutOfRange) possible.columns[name][row] = kMissing;
    }
    // A step that has too little left takes an impossible row's value, and so is flagged and
    // counted.
    const Table means = resample(possible, site.step);
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (flags[row] != quality::Flag::kOutOfRange) continue;
      const Time end = ceil_to(readings.time[row], site.step);
      const auto step = steps.find(end);
      if (!step || is_missing(steps.at(name, *step))) continue;
      const double mean =
          means.find(end).transform([&](auto at) { return means.at(name, at); }).value_or(kMissing);
      steps.columns[name][*step] = is_missing(mean) ? values[row] : mean;
    }
  }
  return steps;
}

void count_removals(const quality::Flags& flags, std::span<const quality::Flag> steps,
                    v1::FitSection& report) {
  report.set_records(
      static_cast<std::int64_t>(flags.size() - flags.count(quality::Flag::kMissing)));
  for (const quality::Flag step : steps) {
    v1::Removal& removal = *report.add_removals();
    removal.set_reason(std::string(quality::name(step)));
    removal.set_count(static_cast<std::int64_t>(flags.count(step)));
  }
}

}  // namespace pampero::history
