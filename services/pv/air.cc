#include "services/pv/air.h"

#include <algorithm>
#include <cmath>

#include "history/history.h"

namespace pampero::pv_service {
namespace {

constexpr Duration kOneDay = std::chrono::days{1};
/// The wind at the panels over that at 10 m.
constexpr double kShelter = 0.6;

/// Linear between the rows, and missing outside them.
double value_between_rows(const Table& table, std::string_view name, Time time) {
  const std::size_t after = std::ranges::lower_bound(table.time, time) - table.time.begin();
  if (after == table.size()) return kMissing;
  if (table.time[after] == time) return table.at(name, after);
  if (after == 0) return kMissing;
  const Time before = table.time[after - 1];
  return std::lerp(table.at(name, after - 1), table.at(name, after),
                   to_hours(time - before) / to_hours(table.time[after] - before));
}

/// Takes over those of the two values that air can have.
void adopt(pv::Air& air, double temperature, double wind_speed) {
  if (temperature >= -70 && temperature <= 60) air.temperature = temperature;
  if (wind_speed >= 0 && wind_speed <= 75) air.wind_speed = wind_speed;
}

/// The runs before `run`, oldest first, back to one that begins with no snow. A few a day will do.
std::vector<Table> runs_since_snow_began(const store::Transaction& store, const config::Site& site,
                                         const Table& run) {
  constexpr Duration kSnowMemory = std::chrono::days{21};
  constexpr Duration kStride = std::chrono::hours{6};
  std::vector<Table> earlier;
  for (const Table* later = &run; pv::may_begin_under_snow(*later); later = &earlier.back()) {
    const Time issued = later->issue_time.front();
    const Duration stride =
        std::clamp<Duration>(later->time.back() - issued, std::chrono::minutes{1}, kStride);
    auto before = history::latest_weather(store, site, issued - stride);
    // The first of all the runs may be nearer than a stride.
    if (!before) before = history::latest_weather(store, site, issued - Duration{1});
    if (!before || before->empty() ||
        before->issue_time.front() < run.issue_time.front() - kSnowMemory) {
      break;
    }
    earlier.push_back(*std::move(before));
  }
  std::ranges::reverse(earlier);
  return earlier;
}

}  // namespace

AirOutlook::AirOutlook(const store::Transaction& store, const config::Site& site,
                       const history::Moment& moment)
    : location_(*site.location) {
  if (site.weather)
    weather_ = history::latest_weather(store, site, moment.issue_time, moment.known_time)
                   .value_or(Table{});
  if (site.measurements) {
    const Time until = moment.readings_until(site);
    last_day_ = history::read_measurements(store, site, until - kOneDay, until);
  }
  snow_ = pv::SnowOutlook(site.solar.plant, location_, site.solar.turbidity, weather_,
                          runs_since_snow_began(store, site, weather_));
}

AirOutlook::AirOutlook(const store::Transaction& store, const config::Site& site, Table run)
    : location_(*site.location),
      weather_(std::move(run)),
      snow_(site.solar.plant, location_, site.solar.turbidity, weather_,
            runs_since_snow_began(store, site, weather_)) {}

AirOutlook::AirOutlook(const config::Site& site, Table weather)
    : location_(*site.location),
      weather_(std::move(weather)),
      snow_(site.solar.plant, location_, site.solar.turbidity, weather_) {}

pv::Air AirOutlook::at(Time time) const {
  pv::Air air = pv::usual_air(location_, time);
  if (!last_day_.empty()) {
    const auto days_back = std::chrono::ceil<std::chrono::days>(time - last_day_.time.back());
    adopt(air, value_between_rows(last_day_, "temperature", time - days_back), kMissing);
  }
  if (weather_.empty()) return air;
  air.snow_loss = snow_.loss_at(time);
  const auto forecast = [&](std::string_view name) {
    return value_between_rows(weather_, name, time);
  };
  const double wind_at_10m = std::hypot(forecast("u10"), forecast("v10"));
  adopt(air, forecast("temperature"),
        kShelter * (is_missing(wind_at_10m) ? forecast("wind_speed") : wind_at_10m));
  return air;
}

pv::Air measured_air(const Location& location, const Table& rows, std::size_t row) {
  pv::Air air = pv::usual_air(location, rows.time[row]);
  adopt(air, rows.at("temperature", row), kShelter * rows.at("wind_speed", row));
  return air;
}

}  // namespace pampero::pv_service
