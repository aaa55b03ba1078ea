#include "sources/site_tables.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/error.h"
#include "core/random.h"
#include "core/resample.h"
#include "formats/inputs/read_table.h"
#include "formats/tables/file_list.h"
#include "formats/tables/power_series.h"
#include "formats/tables/thin_steps.h"
#include "history/history.h"
#include "quality/checks.h"
#include "quality/clock.h"
#include "sources/site_tables_night.h"
#include "sources/site_tables_shared.h"

namespace pampero::sources {
namespace {

Table as_means(formats::PlainTable plain) {
  return plain.instants ? instants_to_means(plain.table) : std::move(plain.table);
}

formats::TableOptions options_for(const config::Site& site, const config::TableSource& source) {
  formats::TableOptions options = source.options;
  options.at = site.location;
  options.step = site.step;
  options.horizon = site.horizon;
  return options;
}

void log_findings(const config::TableSource& source, const formats::Findings& findings) {
  for (const std::string& note : findings.notes)
    spdlog::debug("{}: {}", source.path.string(), note);
  for (const std::string& warning : findings.warnings) warn_once(warning);
}

std::string describe_offset(Duration offset) {
  if (std::chrono::abs(offset) < std::chrono::minutes{20}) return "about right";
  return fmt::format("about {} minutes too {}", std::abs(to_minutes(offset)),
                     offset > Duration{0} ? "late" : "early");
}

/// Returns whether that power is what makes the clock look wrong.
bool warn_of_night_power(const config::Site& site, const Table& measured) {
  if (site.kind != config::SiteKind::kPv) return false;
  const auto night = find_night_power(measured, *site.location, site.capacity_mw);
  if (!night) return false;
  warn_once(fmt::format(
      "{}: {} rows have power at night, up to {:.3g} MW; {}", site.measurements->path.string(),
      night->rows, night->most_mw,
      night->clock_is_right
          ? "if a battery is behind the meter, give the panels' own power, since only that is "
            "forecast"
          : "check time_zone and the site's longitude, or leave out a battery's power"));
  return night->clock_is_right && !measured.has("ghi") && !measured.has("gti");
}

void warn_of_clock(const config::Site& site, const Table& measured) {
  if (site.kind == config::SiteKind::kWind || warn_of_night_power(site, measured)) return;
  const auto fault = quality::check_clock(measured, *site.location);
  if (!fault) return;
  const std::string file = site.measurements->path.string();
  if (fault->change) {
    spdlog::warn(
        "{}: by solar noon, the clock is {} until about {} and {} after it; if it follows "
        "daylight saving, set time_zone to the civil zone, and if it does not, to an offset",
        file, describe_offset(fault->offset), format_time(fault->change->at).substr(0, 10),
        describe_offset(fault->change->offset));
  } else {
    spdlog::warn(
        "{}: by solar noon, the clock is {}; check time_zone, stamp and the site's longitude", file,
        describe_offset(fault->offset));
  }
}

/// Quality control would drop kilowatts taken for megawatts one by one, and never say why.
void check_power_unit(const config::Site& site, const Table& measured) {
  if (site.capacity_mw <= 0) return;
  const auto power = measured.column("power");
  const auto above = [&](double share) {
    return std::ranges::count_if(power, [&](double mw) { return mw > share * site.capacity_mw; });
  };
  const std::string file = site.measurements->path.string();
  constexpr std::ptrdiff_t kEnoughRows = 48;
  if (above(2) > 2 && 2 * above(2) > above(0)) {
    throw InputError(
        fmt::format("{}: most of the power is over twice the site's {} MW; correct "
                    "capacity_mw, or give the unit, as in units: {{power: kW}}",
                    file, site.capacity_mw));
  }
  // A plant at rest draws a few hundredths of its capacity at most.
  const auto is_far_below = [&](double mw) { return mw < -0.1 * site.capacity_mw; };
  if (!site.measurements->options.sign && formats::is_mostly_negative(power) &&
      std::ranges::any_of(power, is_far_below)) {
    throw InputError(fmt::format(
        "{}: most of the power is negative; if the meter counts generation so, set sign: negative",
        file));
  }
  if (above(0) >= kEnoughRows && above(0.005) == 0) {
    warn_once(fmt::format("{}: the power never reaches 0.5% of the site's {} MW; check its unit",
                          file, site.capacity_mw));
  }
}

void warn_of_impossible_power(const config::Site& site, const Table& measured) {
  if (site.kind == config::SiteKind::kStation || !measured.has("power")) return;
  const quality::Flags flags =
      site.kind == config::SiteKind::kPv
          ? quality::check_pv_plant(measured, *site.location, site.capacity_mw)
          : quality::check_wind_farm(measured, site.capacity_mw);
  const auto power = measured.column("power");
  for (const bool is_above : {true, false}) {
    std::size_t count = 0;
    std::size_t worst = 0;
    for (std::size_t row = 0; row < power.size(); ++row) {
      if (flags[row] != quality::Flag::kOutOfRange || (power[row] > 0) != is_above) continue;
      if (++count == 1 || std::abs(power[row]) > std::abs(power[worst])) worst = row;
    }
    if (count == 0) continue;
    warn_once(fmt::format(
        "{}: {} of {} rows have power {} of the site's {} MW, as far as {:.4g} MW at {}, and are "
        "left out; if they are real, correct {}",
        site.measurements->path.string(), count, power.size(), is_above ? "over 110%" : "under -5%",
        site.capacity_mw, power[worst], format_time(measured.time[worst]),
        is_above ? "capacity_mw or the unit"
                 : "the sign, or give the generation without the load"));
  }
}

void warn_of_absent_variable(const config::Site& site, const Table& measured) {
  const bool has_light = measured.has("ghi") || measured.has("gti") || measured.has("dni");
  if (measured.has("power") || (has_light && site.kind != config::SiteKind::kWind)) return;
  spdlog::warn("{0}: no column is known as {1}; name it, as in columns: {{{1}: HEADER}}",
               site.measurements->path.string(),
               site.kind == config::SiteKind::kStation ? "ghi" : "power");
}

/// Scans and a farm's weather end on whole steps, and hourly rows in a half-hour zone do not.
Table on_whole_steps(const config::Site& site, Table steps) {
  if (steps.empty() || (site.kind != config::SiteKind::kWind && site.region.empty())) return steps;
  const Duration offset = steps.time.front() - floor_to(steps.time.front(), site.step);
  if (offset == Duration{0}) return steps;
  if (site.measurements->delay < offset) {
    throw InputError(fmt::format(
        "{0}: its rows end {1} after the site's steps, so each step is known only that much later; "
        "set its delay to {1} or more",
        site.measurements->path.string(), format_duration(offset)));
  }
  return resample(resample(steps, Duration{std::gcd(offset.count(), site.step.count())}),
                  site.step);
}

/// Says what becomes of the steps after `since`.
Table to_site_steps(const config::Site& site, Table measured, Time since) {
  if (measured.empty()) return {.interval = site.step};
  const std::string file = site.measurements->path.string();
  if (measured.interval > site.step) {
    // Spreading a row over the steps inside it would let each of them see its own future.
    const std::string problem = fmt::format(
        "{0}: its rows are {1} apart, and the site's step is {2}; set the step to {1} or more, or "
        "set interval if the rows have gaps",
        file, format_duration(measured.interval), format_duration(site.step));
    if (site.region.empty() && !site.weather) throw InputError(problem);
    warn_once(problem + ". The site is forecast without them");
    return {.interval = site.step};
  }
  if (site.kind == config::SiteKind::kPv) {
    const std::size_t added = complete_dawn_and_dusk(measured, *site.location, site.step);
    if (added > 0 && since == kDistantPast) {
      spdlog::info(
          "{}: it has no rows at night; to complete the steps at dawn and dusk, {} rows "
          "with the sun down are taken to have no power",
          file, added);
    }
  }
  const Table steps = history::to_steps(site, measured);
  std::vector<Time> thin = formats::thin_steps(measured, steps);
  // The last step may still be filling.
  std::erase_if(thin, [&](Time end) { return end <= since || end > measured.time.back(); });
  if (steps.empty()) {
    warn_once(fmt::format("{}: no step of {} has values for {}% of its length, so none is used",
                          file, format_duration(site.step), 100 * kLeastCoverage));
  } else if (!thin.empty()) {
    warn_once(formats::describe_thin_steps(file, thin, site.step));
  }
  return on_whole_steps(site, steps);
}

Table whole_table_to_steps(const config::Site& site, formats::PlainTable plain) {
  Table measured = as_means(std::move(plain));
  if (!measured.empty()) {
    warn_of_absent_variable(site, measured);
    check_power_unit(site, measured);
    warn_of_impossible_power(site, measured);
    warn_of_clock(site, measured);
  }
  return to_site_steps(site, std::move(measured), kDistantPast);
}

Table read_measurements(const config::Site& site) {
  return whole_table_to_steps(
      site, read_table_source(site, site.measurements, formats::TableKind::kMeasurements));
}

}  // namespace

formats::PlainTable read_table_source(const config::Site& site,
                                      const std::optional<config::TableSource>& source,
                                      formats::TableKind kind) {
  if (!source || source->path.empty()) return {};
  return std::move(read_table_sources(site, *source, kind).front());
}

std::vector<formats::PlainTable> read_table_sources(const config::Site& site,
                                                    const config::TableSource& source,
                                                    formats::TableKind kind) {
  const formats::TableOptions options = options_for(site, source);
  formats::Findings findings;
  auto tables = options.where.empty() ? formats::read_tables(source.path, kind, options, findings)
                                      : shared_long_table(source, kind)->pick(options, findings);
  log_findings(source, findings);
  return tables;
}

SiteTables read_site_tables(const config::Site& site) {
  const auto clear_sky = [&] {
    return as_means(read_table_source(site, site.clear_sky, formats::TableKind::kClearSky));
  };
  return {.measurements = read_measurements(site), .clear_sky = resample(clear_sky(), site.step)};
}

MeasurementFollower::MeasurementFollower(const config::Site& site) : site_(site) {}

MeasurementFollower::News MeasurementFollower::read() {
  const config::TableSource& source = *site_.measurements;
  if (!source.options.where.empty()) return {read_measurements(site_)};
  // After a failure, here or below, the next reading starts from the beginning.
  formats::GrowingTable table =
      table_ ? *std::exchange(table_, std::nullopt)
             : formats::GrowingTable(source.path, formats::TableKind::kMeasurements,
                                     options_for(site_, source));
  formats::Findings findings;
  auto [plain, unchanged_until] = table.read(findings);
  log_findings(source, findings);
  News news;
  if (unchanged_until) {
    // The step that was filling changes too, and so may the one before it.
    news.unchanged_until = floor_to(*unchanged_until, site_.step) - site_.step;
    const Table steps = to_site_steps(site_, as_means(std::move(plain)), news.unchanged_until);
    news.steps =
        steps.slice(std::ranges::upper_bound(steps.time, news.unchanged_until) - steps.time.begin(),
                    steps.size());
  } else {
    news.steps = whole_table_to_steps(site_, std::move(plain));
  }
  table_ = std::move(table);
  return news;
}

std::uint64_t fingerprint(const config::TableSource& source) {
  if (source.path.empty()) return 0;
  std::string state;
  for (const auto& file : formats::list_table_files(source.path)) {
    std::error_code vanished;
    state +=
        fmt::format("{} {} {}\n", file.string(), std::filesystem::file_size(file, vanished),
                    std::filesystem::last_write_time(file, vanished).time_since_epoch().count());
  }
  return stable_hash(state);
}

}  // namespace pampero::sources
