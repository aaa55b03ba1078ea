#include "services/pv/conversion.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "history/meter.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::pv_service {
namespace {

/// The deviation of a plant model's error, as a share of the power, with the irradiance known.
constexpr double kNameplateError = 0.08;
constexpr double kFittedError = 0.04;

std::span<const double> span_of(const google::protobuf::RepeatedField<double>& field) {
  return {field.data(), field.data() + field.size()};
}

/// Adds an independent normal error of that deviation, as variances add.
Distribution widened(Distribution power, double deviation) {
  const double median = power.median();
  if (!power.has_spread()) return power;
  const Quantiles& scores = level_scores();
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    const double away = power.quantiles[i] - median;
    const double noise = scores[i] * deviation;
    power.quantiles[i] = median + std::copysign(std::sqrt(away * away + noise * noise), noise);
  }
  return power;
}

/// A plant during one step.
struct PlantStep {
  const PlantInUse& plant;
  pv::Exposure exposure;
  pv::Air air;

  /// GTI and power.
  [[nodiscard]] std::pair<double, double> at(double ghi) const {
    if (is_missing(ghi)) return {kMissing, kMissing};
    const auto light = exposure.from_ghi(ghi);
    return {light.total(), plant.power(light, exposure, air)};
  }

  [[nodiscard]] std::pair<Distribution, Distribution> convert(const Distribution& ghi) const {
    Distribution gti;
    Distribution power;
    std::tie(gti.mean, power.mean) = at(ghi.mean);
    if (!ghi.has_spread()) return {gti, power};
    if (ghi.quantiles.back() <= 0) return {Distribution::certain(0), Distribution::certain(0)};
    std::array<sun::TiltedIrradiance, kLevels.size()> lights;
    exposure.from_ghi(ghi.quantiles, lights);
    std::ranges::transform(lights, gti.quantiles.begin(), &sun::TiltedIrradiance::total);
    plant.power(lights, exposure, air, power.quantiles);
    // The mean of a curve is not the curve at the mean; the quantiles show by how much.
    const auto [gti_at_mean, power_at_mean] = at(mean_of(ghi.quantiles));
    gti.mean += mean_of(gti.quantiles) - gti_at_mean;
    power.mean += mean_of(power.quantiles) - power_at_mean;
    return {gti, power};
  }
};

void check_ghi_forecast(const v1::Forecast& ghi) {
  const auto& levels = ghi.quantile_levels();
  const Duration step = service::from_proto(ghi.step());
  const bool sound =
      ghi.variable() == v1::VARIABLE_GHI && ghi.has_issue_time() && step > Duration{0} &&
      step <= std::chrono::days{1} && std::ranges::is_sorted(levels) &&
      std::ranges::all_of(levels, [](double level) { return level > 0 && level < 1; }) &&
      std::ranges::all_of(ghi.steps(), [&](const v1::Step& each) {
        return each.quantiles().empty() || each.quantiles_size() == levels.size();
      });
  if (!sound) {
    throw InputError(
        fmt::format("forecast of \"{}\": it must be of GHI, with an issue time, a step of at most "
                    "a day, and one quantile for each of its ascending levels",
                    ghi.site()));
  }
}

v1::Forecast start_from(const v1::Forecast& ghi, const config::Site& site, v1::Variable variable,
                        Time now) {
  v1::Forecast forecast =
      service::start_forecast(site, variable, ghi.method(), service::from_proto(ghi.issue_time()),
                              now, span_of(ghi.quantile_levels()));
  *forecast.mutable_step() = ghi.step();
  *forecast.mutable_inputs() = ghi.inputs();
  if (ghi.has_known_time()) *forecast.mutable_known_time() = ghi.known_time();
  forecast.set_model_version(ghi.model_version());
  forecast.set_fallback_reason(ghi.fallback_reason());
  forecast.set_reference_method(ghi.reference_method());
  return forecast;
}

}  // namespace

PlantForecasts Converter::convert(const config::Site& site, const PlantInUse& plant,
                                  const v1::Forecast& ghi, const AirOutlook& air, Time now) {
  check_ghi_forecast(ghi);
  PlantForecasts forecasts{start_from(ghi, site, v1::VARIABLE_GTI, now),
                           start_from(ghi, site, v1::VARIABLE_POWER, now)};
  service::add_model_version(forecasts.power, plant.version);
  const sun::Observer observer(*site.location);
  const Duration length = service::from_proto(ghi.step());
  const double turbidity = site.solar.turbidity.at(service::from_proto(ghi.issue_time()));
  const double error = plant.version.empty() ? kNameplateError : kFittedError;
  const pv::Plant& built = site.solar.plant;
  for (const v1::Step& step : ghi.steps()) {
    const Time end = service::from_proto(step.valid_time());
    const PlantStep during{plant, pv::expose(built, interval(end, length), observer, turbidity),
                           air.at(end)};
    const auto [gti, power] = during.convert(service::distribution_of(ghi, step));
    const auto reference = during.at(step.has_reference() ? step.reference() : kMissing);
    service::add_distribution(forecasts.gti, end, gti, reference.first);
    service::add_distribution(forecasts.power, end, widened(power, error * power.mean),
                              reference.second, plant.response.clip_mw);
  }
  return forecasts;
}

std::vector<double> nameplate_power(const store::Transaction& store, const config::Site& site,
                                    const station::SolarRun& run) {
  const PlantInUse plant = PlantInUse::nameplate(site);
  const AirOutlook air(store, site, run.table);
  std::vector<double> shares = run.ghi;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    if (!(run.ghi[i] > 0)) continue;
    const Time end = run.steps.time(i);
    shares[i] =
        PlantStep{plant, history::exposure_of(site, end), air.at(end)}.at(run.ghi[i]).second /
        site.capacity_mw;
  }
  return shares;
}

const sun::Interval& Converter::interval(Time end, Duration length) {
  constexpr std::size_t kMostKept = 8192;
  if (intervals_.size() > kMostKept) intervals_.clear();
  return intervals_.try_emplace({end, length}, end, length).first->second;
}

}  // namespace pampero::pv_service
