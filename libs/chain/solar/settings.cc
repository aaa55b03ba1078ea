#include "chain/solar/settings.h"

#include <fmt/format.h>

#include "core/random.h"
#include "models/recipe.h"

namespace pampero::chain {
namespace {

/// How the measurements are read, wherever their files lie.
std::string reading_of(const config::Site& site) {
  if (!site.measurements) return "";
  const formats::TableOptions& options = site.measurements->options;
  std::string text = fmt::format("{} {} {} {}", options.time_zone,
                                 options.stamp ? static_cast<int>(*options.stamp) : -1,
                                 options.date_order ? static_cast<int>(*options.date_order) : -1,
                                 options.decimal.value_or(' '));
  for (const auto* names : {&options.columns, &options.units}) {
    for (const auto& [variable, name] : *names) text += fmt::format(" {}={}", variable, name);
  }
  return text;
}

std::string describe(const pv::Mount& mount) {
  if (const auto* fixed = std::get_if<pv::FixedMount>(&mount)) {
    return fmt::format("{} {}", fixed->tilt_deg, fixed->azimuth_deg);
  }
  const auto& tracker = std::get<pv::Tracker>(mount);
  return fmt::format("{} {} {} {}", tracker.axis_azimuth_deg, tracker.max_angle_deg,
                     tracker.ground_coverage, tracker.backtracking);
}

}  // namespace

std::uint64_t released_settings(const config::Site& site) {
  const auto& response = site.solar.plant.response;
  return stable_hash(fmt::format(
      "{} {} {} {} {} {:.2f} {:.2f} {} {} {} {:.6g} {} {} {} {} {}", site.location->latitude,
      site.location->longitude, site.location->altitude_m, site.step.count(), site.horizon.count(),
      site.solar.turbidity.at(Time{}), site.solar.turbidity.at(Time{std::chrono::days{182}}),
      site.clear_sky.has_value(), describe(site.solar.plant.mount), site.solar.plant.albedo,
      response.yield_mw, response.clip_mw, site.solar.nar_bayesian, site.solar.nar_on_index,
      response.temperature_coefficient, reading_of(site)));
}

std::uint64_t solar_settings(const config::Site& site, bool with_weather) {
  const pv::Plant& plant = site.solar.plant;
  std::string shape =
      fmt::format("{} {} {}", released_settings(site), plant.bifaciality, plant.ground_coverage);
  for (const auto& [share, mount] : plant.arrays)
    shape += fmt::format(" {} {}", share, describe(mount));
  return models::settings_with_inputs(site, stable_hash(shape), with_weather);
}

}  // namespace pampero::chain
