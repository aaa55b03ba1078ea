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

Distribution widened(Distribution power, double deviation) {
  if (power.has_spread()) add_normal_error(power.quantiles, level_scores(), deviation);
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

  struct Converted {
    Distribution gti;
    Distribution power;
    std::pair<double, double> reference;
  };

  [[nodiscard]] Converted convert(const Distribution& ghi, double reference) const {
    if (!ghi.has_spread() || is_missing(ghi.mean)) {
      const auto [gti, power] = at(ghi.mean);
      return {{gti}, {power}, at(reference)};
    }
    if (ghi.quantiles.back() <= 0) {
      return {Distribution::certain(0), Distribution::certain(0), at(reference)};
    }
    enum : std::size_t { kMean = kLevels.size(), kMeanOfQuantiles, kReference };
    pv::Sweep sweep;
    std::ranges::copy(ghi.quantiles, sweep.ghi.begin());
    sweep.ghi[kMean] = ghi.mean;
    sweep.ghi[kMeanOfQuantiles] = mean_of(ghi.quantiles);
    sweep.ghi[kReference] = is_missing(reference) ? 0 : reference;
    plant.work_out(exposure, air, sweep);
    const auto distribution = [](const pv::Sweep::Values& values) {
      Distribution result;
      std::copy_n(values.begin(), kLevels.size(), result.quantiles.begin());
      // The mean of a curve is not the curve at the mean; the quantiles show by how much.
      result.mean = values[kMean] + (mean_of(result.quantiles) - values[kMeanOfQuantiles]);
      return result;
    };
    return {distribution(sweep.gti), distribution(sweep.power),
            is_missing(reference) ? at(reference)
                                  : std::pair{sweep.gti[kReference], sweep.power[kReference]}};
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

PlantForecasts convert(const config::Site& site, const PlantInUse& plant, const v1::Forecast& ghi,
                       const AirOutlook& air, Time now) {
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
    const PlantStep during{
        plant, pv::expose(built, sun::Interval(end, length), observer, turbidity), air.at(end)};
    const auto [gti, power, reference] = during.convert(
        service::distribution_of(ghi, step), step.has_reference() ? step.reference() : kMissing);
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

}  // namespace pampero::pv_service
