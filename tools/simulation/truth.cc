#include "tools/simulation/truth.h"

#include <fmt/core.h>

#include "core/random.h"
#include "pv/plant.h"

namespace pampero::simulation {
namespace {

constexpr Duration kHour = std::chrono::hours{1};

/// One row for each multiple of `step`; `cells(time)` gives what follows the time.
template <typename Cells>
std::string measurement_table(std::string_view columns, Period period, Duration step, Cells cells) {
  std::string table = fmt::format("time,{}\n", columns);
  for (Time time = ceil_to(period.from, step); time <= period.to; time += step) {
    table += fmt::format("{},{}\n", format_time(time), cells(time));
  }
  return table;
}

/// `cells(time, error)` gets two independent errors that are about 1 in size a day ahead.
template <typename Cells>
std::string weather_table(const Scene& scene, const Site& site, std::string_view columns,
                          Period period, Cells cells) {
  std::string table = fmt::format("issue_time,time,{}\n", columns);
  for (Time run = ceil_to(period.from, 12 * kHour); run <= period.to; run += 12 * kHour) {
    const auto lane = static_cast<double>(stable_hash(format_time(run)) % 512);
    for (int lead = 1; lead <= 60; ++lead) {
      const std::complex<double> error = scene.texture().at(
          5.0 * lead + 6 * site.location.longitude + 3 * lane, lane + 6 * site.location.latitude);
      const Time time = run + lead * kHour;
      table += fmt::format("{},{},{}\n", format_time(run), format_time(time),
                           cells(time, error * (0.6 + lead / 60.0)));
    }
  }
  return table;
}

double mean_clear_sky_index(const Scene& scene, const Location& place, Time end, Duration length,
                            bool broad_only) {
  constexpr int kSamples = 10;
  double sum = 0;
  for (int i = 0; i < kSamples; ++i) {
    sum += scene.clear_sky_index(place, end - length * (2 * i + 1) / (2 * kSamples), broad_only);
  }
  return sum / kSamples;
}

/// At hub height in m/s, as east + i north. Systems pass from west to east in a day or two.
std::complex<double> true_wind(const Scene& scene, const Location& place, Time time) {
  const double hours = to_hours(time.time_since_epoch());
  // The slow sideways drift keeps the texture's period from ever showing.
  const std::complex<double> system =
      scene.texture().at(1.7 * hours - 4 * place.longitude, 0.23 * hours + 4 * place.latitude);
  return std::complex(-3.5, -1.5) + 5.5 * system;
}

/// Of a whole farm, as a share of its capacity.
double farm_power_curve(double speed) {
  constexpr double kCutIn = 3;
  constexpr double kCutOut = 25;
  if (speed < kCutIn || speed > kCutOut) return 0;
  return 0.96 * (1 - std::exp(-std::pow((speed - kCutIn) / 6.3, 2.6)));
}

}  // namespace

std::string solar_measurements(const Scene& scene, const Site& plant, Period period,
                               Duration step) {
  Random random(plant.id);
  const pv::FixedMount mount{.tilt_deg = kPanelTiltDeg,
                             .azimuth_deg = plant.location.latitude < 0 ? 0.0 : 180.0};
  const pv::Response response{.yield_mw = plant.capacity_mw * (0.98 + 0.08 * random.uniform()),
                              .clip_mw = plant.capacity_mw};
  const sun::Observer observer(plant.location);
  return measurement_table("ghi,power", period, step, [&](Time time) {
    const pv::Exposure exposure = pv::expose(mount, sun::kDefaultAlbedo, sun::Interval(time, step),
                                             observer, sun::Turbidity().at(time));
    Random noise(plant.id + format_time(time));
    const double ghi =
        exposure.sky.clear.ghi * mean_clear_sky_index(scene, plant.location, time, step, false);
    const double power =
        response.power(exposure.from_ghi(ghi), exposure, pv::usual_air(plant.location, time));
    const double read_ghi = ghi * (1 + 0.015 * noise.normal());
    const double read_power = std::min(power * (1 + 0.015 * noise.normal()), plant.capacity_mw);
    return fmt::format("{:.1f},{:.4f}", read_ghi, read_power);
  });
}

std::string wind_measurements(const Scene& scene, const Site& farm, Period period) {
  return measurement_table("wind_speed,power", period, kHour, [&](Time time) {
    Random noise(farm.id + format_time(time));
    const double speed =
        std::abs(true_wind(scene, farm.location, time)) * (1 + 0.04 * noise.normal());
    const double share = farm_power_curve(speed * (1 + 0.025 * noise.normal()));
    return fmt::format("{:.2f},{:.3f}", speed, farm.capacity_mw * share);
  });
}

std::string solar_weather(const Scene& scene, const Site& plant, Period period) {
  return weather_table(scene, plant, "ghi", period, [&](Time time, std::complex<double> error) {
    const double index = mean_clear_sky_index(scene, plant.location, time, kHour, true);
    return fmt::format("{:.1f}", sun::mean_sky(time, kHour, plant.location).clear.ghi *
                                     std::clamp(index + 0.12 * error.real(), 0.05, 1.0));
  });
}

std::string wind_weather(const Scene& scene, const Site& farm, Period period) {
  return weather_table(
      scene, farm, "u100,v100", period, [&](Time time, std::complex<double> error) {
        // Models smooth the terrain, and so miss some of the wind on the ridges where farms stand.
        const std::complex<double> wind = 0.9 * true_wind(scene, farm.location, time) + 1.3 * error;
        return fmt::format("{:.2f},{:.2f}", wind.real(), wind.imag());
      });
}

}  // namespace pampero::simulation
