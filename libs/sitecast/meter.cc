#include "sitecast/meter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "history/history.h"
#include "quality/checks.h"
#include "sun/interval.h"

namespace pampero::sitecast {
namespace {

using quality::Flag;

constexpr double kPeakIrradiance = 1000;
/// A plant's clear sky is this much cleaner than the usual one, so that it is an upper envelope
/// (Giacosa 2020).
constexpr double kPlantTurbidityDrop = 1.5;
/// The diffuse light of a bright overcast, over a clear sky's GHI.
constexpr double kBrightCloud = 0.35;

void complete_ghi(const config::Site& site, Table& rows) {
  const bool has_parts = rows.has("dni") && rows.has("dhi");
  const bool has_gti = site.kind == config::SiteKind::kPv && rows.has("gti");
  if (!has_parts && !has_gti) return;
  const auto gti = quality::check_pyranometer(rows, *site.location, "gti");
  auto& ghi = rows.columns["ghi"];
  ghi.resize(rows.size(), kMissing);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (is_missing(ghi[row]) && has_parts) {
      const auto sky = sun::mean_sky(rows.time[row], site.step, *site.location);
      ghi[row] = rows.at("dni", row) * sky.cos_zenith + rows.at("dhi", row);
    }
    if (is_missing(ghi[row]) && has_gti && gti.good(row)) {
      ghi[row] = exposure_of(site, rows.time[row]).ghi_behind(rows.at("gti", row));
    }
  }
}

/// The checks before a plant's fit would also drop a flat clear noon, a clipped one, and all of a
/// plant whose setpoint never binds. A forecast needs those readings.
quality::Flags check_power_meter(const Table& rows, const station::Series& sky,
                                 double capacity_mw) {
  const auto power = rows.column("power");
  quality::Flags flags(power, rows.size());
  std::size_t unchanged_from = 0;
  for (std::size_t row = 0; row < power.size(); ++row) {
    const double share = power[row] / capacity_mw;
    if (share < -0.05 || share > 1.1) flags.raise(row, Flag::kOutOfRange);
    const double setpoint = rows.at("setpoint", row) / capacity_mw;
    if (setpoint < 0.99 && share >= 0.95 * setpoint - 0.002) flags.raise(row, Flag::kCurtailed);

    if (power[row] != power[unchanged_from]) unchanged_from = row;
    const auto place = sky.place_of(rows.time[row]);
    const bool bright = place && sky[*place].clear > 0.2;
    const bool frozen = share < 0.6 && row - unchanged_from >= quality::kStuckRun &&
                        rows.time[row] - rows.time[unchanged_from] >= std::chrono::hours{3};
    if (bright && (share < 0.001 || frozen)) flags.raise(row, Flag::kStuck);
  }
  return flags;
}

}  // namespace

std::string_view Meter::name() const {
  return variable_ == v1::VARIABLE_POWER ? "power meter" : "pyranometer";
}

double Meter::peak() const {
  return variable_ == v1::VARIABLE_POWER ? site_->capacity_mw : kPeakIrradiance;
}

bool Meter::reads(const Table& rows) const {
  if (variable_ == v1::VARIABLE_POWER) return rows.has("power");
  return rows.has("ghi") || (rows.has("dni") && rows.has("dhi")) ||
         (site_->kind == config::SiteKind::kPv && rows.has("gti"));
}

station::Series Meter::read(const store::Transaction& store, Time first, Time last,
                            Time known) const {
  Table rows;
  if (site_->measurements) rows = history::read_measurements(store, *site_, first, known);
  return assemble(store, std::move(rows), first, last, nullptr);
}

station::Series Meter::history(const store::Transaction& store, Time until, Duration span,
                               v1::FitSection* report) const {
  Table rows = history::read_measurements(store, *site_, until - span, until);
  if (!reads(rows)) return {.step = site_->step};
  const Time last = rows.time.back();
  const Time first = last - (last - rows.time.front()) / site_->step * site_->step;
  return assemble(store, std::move(rows), first, last, report);
}

station::Series Meter::sky(const store::Transaction& store, Time first, Time last,
                           std::vector<double>& clear_ghi) const {
  const config::Site& site = *site_;
  const Table own = history::read_clear_sky(store, site, first, last);
  const auto own_ghi = own.column("clear_sky_ghi");
  const sun::Observer observer(*site.location);
  station::Series series{.start = first, .step = site.step};
  for (Time end = first; end <= last; end += site.step) {
    const sun::Interval interval(end, site.step);
    const sun::MeanSky built_in = sun::mean_sky(interval, observer, site.solar.turbidity);
    station::Sample sample{
        .cos_zenith = built_in.cos_zenith,
        .sun_east = observer.position(interval.path()[interval.path().size() / 2]).east,
        .season = 2 * std::numbers::pi * day_of_year(end) / 365.25};
    double ghi = built_in.clear.ghi;
    const auto row = own_ghi.empty() ? std::nullopt : own.find(end);
    if (row) {
      ghi = std::max(own_ghi[*row], 0.0);
      sample.transparency = (ghi + 10) / (built_in.clear.ghi + 10);
    }
    clear_ghi.push_back(ghi);
    sample.clear = ghi / kPeakIrradiance;
    if (variable_ == v1::VARIABLE_POWER && ghi > 0) {
      const pv::Plant& plant = site.solar.plant;
      const double turbidity = std::max(site.solar.turbidity.at(end) - kPlantTurbidityDrop, 1.0);
      const auto exposure = pv::expose(plant, interval, observer, turbidity);
      const double clear = row ? ghi : exposure.sky.clear.ghi;
      const pv::Air air = pv::usual_air(*site.location, end);
      // With the sun behind the panels, cloud gives several times the light of a clear sky.
      const auto cloudy = exposure.from_ghi(kBrightCloud * clear, kBrightCloud * clear);
      sample.clear = std::max(plant.response.power(exposure.from_ghi(clear), exposure, air),
                              plant.response.power(cloudy, exposure, air)) /
                     peak();
    }
    series.samples.push_back(sample);
  }
  return series;
}

station::Series Meter::assemble(const store::Transaction& store, Table rows, Time first, Time last,
                                v1::FitSection* report) const {
  std::vector<double> clear_ghi;
  station::Series series = sky(store, first, last, clear_ghi);
  const bool is_power = variable_ == v1::VARIABLE_POWER;
  if (!is_power) complete_ghi(*site_, rows);
  const auto flags = is_power ? check_power_meter(rows, series, peak())
                              : quality::check_pyranometer(rows, *site_->location);
  if (report != nullptr && is_power) {
    count_removals(flags, std::array{Flag::kOutOfRange, Flag::kCurtailed, Flag::kStuck}, *report);
  } else if (report != nullptr) {
    count_removals(flags, std::array{Flag::kOutOfRange, Flag::kStuck}, *report);
  }

  const auto values = rows.column(is_power ? "power" : "ghi");
  const auto satellite = rows.column("satellite_ghi");
  const auto reflectance = rows.column("reflectance");
  const auto dhi = is_power ? std::span<const double>{} : rows.column("dhi");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto place = series.place_of(rows.time[row]);
    if (!place) continue;
    station::Sample& sample = series.samples[*place];
    if (flags.good(row)) sample.value = values[row] / peak();
    if (!sample.lit()) continue;
    // The learners need only a number that follows the index; the ground reflects about 0.1.
    const double seen = !satellite.empty()     ? satellite[row] / clear_ghi[*place]
                        : !reflectance.empty() ? 1.1 - reflectance[row]
                                               : kMissing;
    if (!is_missing(seen)) sample.satellite = std::clamp(seen, 0.0, station::kLargestIndex);
    if (!dhi.empty() && flags.good(row) && values[row] > 0) {
      sample.diffuse_share = std::clamp(dhi[row] / values[row], 0.0, 1.0);
    }
  }
  return series;
}

pv::Exposure exposure_of(const config::Site& site, Time end) {
  return pv::expose(site.solar.plant, sun::Interval(end, site.step), sun::Observer(*site.location),
                    site.solar.turbidity.at(end));
}

void count_removals(const quality::Flags& flags, std::span<const quality::Flag> steps,
                    v1::FitSection& report) {
  report.set_records(flags.size() - flags.count(Flag::kMissing));
  for (const Flag step : steps) {
    v1::Removal& removal = *report.add_removals();
    removal.set_reason(std::string(quality::name(step)));
    removal.set_count(flags.count(step));
  }
}

}  // namespace pampero::sitecast
