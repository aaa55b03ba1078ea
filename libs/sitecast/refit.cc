#include "sitecast/refit.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/random.h"
#include "service/codec.h"

namespace pampero::sitecast {

v1::RefitTerms to_proto(const RefitTerms& terms) {
  v1::RefitTerms stored;
  *stored.mutable_due() = service::to_proto(terms.due);
  stored.set_settings(terms.settings);
  return stored;
}

RefitTerms from_proto(const v1::RefitTerms& terms) {
  return {service::from_proto(terms.due()), terms.settings()};
}

Time refit_time(Time fitted_until, Duration history, Duration longest) {
  return fitted_until + std::min(std::max<Duration>(history / 3, std::chrono::days{1}), longest);
}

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

std::string angles_of(const pv::Mount& mount) {
  if (const auto* fixed = std::get_if<pv::FixedMount>(&mount)) {
    return fmt::format("{} {}", fixed->tilt_deg, fixed->azimuth_deg);
  }
  const auto& tracker = std::get<pv::Tracker>(mount);
  return fmt::format("{} {} {} {}", tracker.axis_azimuth_deg, tracker.max_angle_deg,
                     tracker.ground_coverage, tracker.backtracking);
}

std::string geometry_of(const pv::Plant& plant) {
  std::string text = angles_of(plant.mount);
  for (const pv::Array& array : plant.arrays) {
    text += fmt::format(" array {} {}", array.share, angles_of(array.mount));
  }
  if (plant.bifaciality > 0) {
    text += fmt::format(" backs {} {}", plant.bifaciality, plant.ground_coverage);
  }
  return text;
}

}  // namespace

std::uint64_t settings_of(const config::Site& site) {
  const auto& response = site.solar.plant.response;
  const double albedo = site.solar.plant.albedo;
  const std::string geometry = geometry_of(site.solar.plant);
  return stable_hash(
      fmt::format("{} {} {} {} {} {:.2f} {:.2f} {} {} {} {:.6g} {} {} {} {} {}",
                  site.location->latitude, site.location->longitude, site.location->altitude_m,
                  site.step.count(), site.horizon.count(), site.solar.turbidity.at(Time{}),
                  site.solar.turbidity.at(Time{std::chrono::days{182}}), site.clear_sky.has_value(),
                  geometry, albedo, response.yield_mw, response.clip_mw, site.solar.nar_bayesian,
                  site.solar.nar_on_index, response.temperature_coefficient, reading_of(site)));
}

bool begin_attempt(store::Transaction& store, const models::ModelName& name, Time time,
                   Duration pause) {
  const std::string key = store::key({"fit-attempt", name.subject, name.kind});
  const auto last = service::load<google::protobuf::Timestamp>(store, key);
  if (last && std::chrono::abs(time - service::from_proto(*last)) < pause) return false;
  service::save(store, key, service::to_proto(time));
  return true;
}

}  // namespace pampero::sitecast
