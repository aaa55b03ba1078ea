#include "sources/site_tables.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/random.h"
#include "core/resample.h"
#include "formats/inputs/read_table.h"
#include "formats/tables/file_list.h"
#include "history/history.h"
#include "quality/clock.h"

namespace pampero::sources {
namespace {

Table read_means(const config::Site& site, const std::optional<config::TableSource>& source,
                 formats::TableKind kind) {
  formats::PlainTable plain = read_table_source(site, source, kind);
  return plain.instants ? instants_to_means(plain.table) : std::move(plain.table);
}

std::string describe_offset(Duration offset) {
  if (std::chrono::abs(offset) < std::chrono::minutes{20}) return "about right";
  return fmt::format("about {} minutes too {}", std::abs(to_minutes(offset)),
                     offset > Duration{0} ? "late" : "early");
}

void warn_of_clock(const config::Site& site, const Table& measured) {
  if (site.kind == config::SiteKind::kWind) return;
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
  if (above(0) >= kEnoughRows && above(0.005) == 0) {
    spdlog::warn("{}: the power never reaches 0.5% of the site's {} MW; check its unit", file,
                 site.capacity_mw);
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

Table read_measurements(const config::Site& site) {
  const Table measured = read_means(site, site.measurements, formats::TableKind::kMeasurements);
  if (measured.empty()) return {.interval = site.step};
  warn_of_absent_variable(site, measured);
  check_power_unit(site, measured);
  warn_of_clock(site, measured);
  const std::string file = site.measurements->path.string();
  if (measured.interval > site.step) {
    // Spreading a row over the steps inside it would let each of them see its own future.
    const std::string problem = fmt::format(
        "{0}: its rows are {1} apart, and the site's step is {2}; set the step to {1} or more, or "
        "set interval if the rows have gaps",
        file, format_duration(measured.interval), format_duration(site.step));
    if (site.region.empty() && !site.weather) throw InputError(problem);
    spdlog::warn("{}. The site is forecast without them", problem);
    return {.interval = site.step};
  }
  Table steps = on_whole_steps(site, history::to_steps(site, measured));
  if (steps.empty()) {
    spdlog::warn("{}: no step of {} has values for {}% of its length, so none is used", file,
                 format_duration(site.step), 100 * kLeastCoverage);
  }
  return steps;
}

}  // namespace

formats::PlainTable read_table_source(const config::Site& site,
                                      const std::optional<config::TableSource>& source,
                                      formats::TableKind kind) {
  if (!source || source->path.empty()) return {};
  formats::TableOptions options = source->options;
  options.at = site.location;
  formats::Findings findings;
  formats::PlainTable plain = formats::read_table(source->path, kind, options, findings);
  for (const std::string& note : findings.notes)
    spdlog::debug("{}: {}", source->path.string(), note);
  for (const std::string& warning : findings.warnings) spdlog::warn("{}", warning);
  return plain;
}

SiteTables read_site_tables(const config::Site& site) {
  using enum formats::TableKind;
  return {.measurements = read_measurements(site),
          .clear_sky = resample(read_means(site, site.clear_sky, kClearSky), site.step)};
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
