#include "history/meter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "history/availability.h"
#include "history/history.h"
#include "history/screening.h"
#include "sun/interval.h"

namespace pampero::history {
namespace {

using quality::Flag;

/// A plant's clear sky is this much cleaner than the usual one, so that it is an upper envelope
/// (Giacosa 2020).
constexpr double kPlantTurbidityDrop = 1.5;
/// The diffuse light of a bright overcast, over a clear sky's GHI.
constexpr double kBrightCloud = 0.35;

void complete_ghi(const config::Site& site, Table& rows) {
  const bool has_parts = rows.has("dni") && rows.has("dhi");
  const bool has_gti = site.kind == config::SiteKind::kPv && rows.has("gti");
  if (!has_parts && !has_gti) return;
  const auto gti = screen(site, rows, "gti");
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
  if (site_->measurements) rows = read_measurements(store, *site_, first, known);
  return assemble(store, std::move(rows), first, last, nullptr);
}

station::Series Meter::history(const store::Transaction& store, Time until, Duration span,
                               v1::FitSection* report) const {
  Table rows = read_measurements(store, *site_, until - span, until);
  if (!reads(rows)) return {.step = site_->step};
  const Time last = rows.time.back();
  const Time first = last - (last - rows.time.front()) / site_->step * site_->step;
  return assemble(store, std::move(rows), first, last, report);
}

station::Series Meter::sky(const store::Transaction& store, Time first, Time last) const {
  const config::Site& site = *site_;
  const Table own = read_clear_sky(store, site, first, last);
  const auto own_ghi = own.column("clear_sky_ghi");
  const sun::Observer observer(*site.location);
  station::Series series{.start = first, .step = site.step};
  for (Time end = first; end <= last; end += site.step) {
    const sun::Interval interval(end, site.step);
    const sun::MeanSky built_in = sun::mean_sky(interval, observer, site.solar.turbidity);
    const sun::Position middle = observer.position(interval.path()[interval.path().size() / 2]);
    station::Sample sample{.cos_zenith = built_in.cos_zenith,
                           .sun_east = middle.east,
                           .season = 2 * std::numbers::pi * day_of_year(end) / 365.25,
                           .sun_north = middle.north};
    double ghi = built_in.clear.ghi;
    const auto row = own_ghi.empty() ? std::nullopt : own.find(end);
    if (row) {
      ghi = std::max(own_ghi[*row], 0.0);
      sample.transparency = (ghi + 10) / (built_in.clear.ghi + 10);
    }
    sample.clear_ghi = ghi;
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
  station::Series series = sky(store, first, last);
  if (rows.empty()) return series;
  const bool is_power = variable_ == v1::VARIABLE_POWER;
  if (!is_power) complete_ghi(*site_, rows);
  const auto flags = screen(*site_, rows, is_power ? "power" : "ghi");
  if (report != nullptr && is_power) {
    count_removals(flags, std::array{Flag::kOutOfRange, Flag::kCurtailed, Flag::kStuck, Flag::kOff},
                   *report);
  } else if (report != nullptr) {
    count_removals(flags, std::array{Flag::kOutOfRange, Flag::kStuck}, *report);
  }

  const auto values = rows.column(is_power ? "power" : "ghi");
  const auto satellite = rows.column("satellite_ghi");
  const auto reflectance = rows.column("reflectance");
  const auto dhi = is_power ? std::span<const double>{} : rows.column("dhi");
  const Availability available(store, *site_, first, rows.time.back(), rows.time.back());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto place = series.place_of(rows.time[row]);
    if (!place) continue;
    station::Sample& sample = series.samples[*place];
    if (is_believed(flags[row])) {
      const double share = values[row] / peak();
      sample.metered = is_power ? available.whole(share, rows.time[row]) : share;
    }
    if (flags.good(row)) sample.value = sample.metered;
    if (!sample.lit()) continue;
    // The learners need only a number that follows the index; the ground reflects about 0.1.
    const double seen = !satellite.empty()     ? satellite[row] / sample.clear_ghi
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

}  // namespace pampero::history
