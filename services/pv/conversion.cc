#include "services/pv/conversion.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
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

/// What each quantile of a forecast stands for.
struct LevelFacts {
  std::vector<double> scores;  ///< Its place in a standard normal distribution.
  std::vector<double> masses;  ///< The probability that is nearer to it than to another.

  explicit LevelFacts(std::span<const double> levels) {
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const double from = i == 0 ? 0 : (levels[i - 1] + levels[i]) / 2;
      const double to = i + 1 == levels.size() ? 1 : (levels[i] + levels[i + 1]) / 2;
      scores.push_back(normal_quantile(levels[i]));
      masses.push_back(to - from);
    }
  }

  [[nodiscard]] double mean(std::span<const double> quantiles) const {
    double sum = 0;
    for (std::size_t i = 0; i < quantiles.size(); ++i) sum += masses[i] * quantiles[i];
    return sum;
  }
};

/// Adds an independent normal error of that deviation, as variances add.
void widen(Prediction& prediction, double deviation, const LevelFacts& levels) {
  if (prediction.quantiles.empty()) return;
  const double median = interpolate(levels.scores, prediction.quantiles, 0);
  const auto move = [&](double& value, double score) {
    const double away = value - median;
    value = median + std::copysign(std::sqrt(away * away + std::pow(score * deviation, 2)), score);
  };
  for (std::size_t i = 0; i < levels.scores.size(); ++i) {
    move(prediction.quantiles[i], levels.scores[i]);
  }
  constexpr double kIntervalScore = 1.96;
  move(prediction.lower, -kIntervalScore);
  move(prediction.upper, kIntervalScore);
}

void cap(Prediction& prediction, double most) {
  for (double* value : {&prediction.mean, &prediction.lower, &prediction.upper}) {
    if (*value > most) *value = most;
  }
  for (double& value : prediction.quantiles) value = std::min(value, most);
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

  void convert(const v1::Step& ghi, const LevelFacts& levels, Prediction& gti,
               Prediction& power) const {
    std::tie(gti.mean, power.mean) = at(ghi.mean());
    std::tie(gti.lower, power.lower) = at(ghi.has_lower() ? ghi.lower() : kMissing);
    std::tie(gti.upper, power.upper) = at(ghi.has_upper() ? ghi.upper() : kMissing);
    gti.quantiles.resize(ghi.quantiles_size());
    power.quantiles.resize(ghi.quantiles_size());
    if (ghi.quantiles().empty()) return;
    for (int i = 0; i < ghi.quantiles_size(); ++i) {
      std::tie(gti.quantiles[i], power.quantiles[i]) = at(ghi.quantiles(i));
    }
    // The mean of a curve is not the curve at the mean; the quantiles show by how much.
    const auto [gti_at_mean, power_at_mean] = at(levels.mean(span_of(ghi.quantiles())));
    gti.mean += levels.mean(gti.quantiles) - gti_at_mean;
    power.mean += levels.mean(power.quantiles) - power_at_mean;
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
  if (!plant.version.empty()) {
    std::string& version = *forecasts.power.mutable_model_version();
    version += (version.empty() ? "" : "+") + plant.version;
  }
  const LevelFacts levels(span_of(ghi.quantile_levels()));
  const sun::Observer observer(*site.location);
  const Duration length = service::from_proto(ghi.step());
  const double turbidity = site.solar.turbidity.at(service::from_proto(ghi.issue_time()));
  const double error = plant.version.empty() ? kNameplateError : kFittedError;
  const pv::Plant& built = site.solar.plant;
  Prediction gti;
  Prediction power;
  for (const v1::Step& step : ghi.steps()) {
    const Time end = service::from_proto(step.valid_time());
    const PlantStep during{plant, pv::expose(built, interval(end, length), observer, turbidity),
                           air.at(end)};
    during.convert(step, levels, gti, power);
    widen(power, error * power.mean, levels);
    cap(power, plant.response.clip_mw);
    const auto reference = during.at(step.has_reference() ? step.reference() : kMissing);
    service::add_step(forecasts.gti, end, gti, reference.first);
    service::add_step(forecasts.power, end, power, reference.second);
  }
  return forecasts;
}

const sun::Interval& Converter::interval(Time end, Duration length) {
  constexpr std::size_t kMostKept = 8192;
  if (intervals_.size() > kMostKept) intervals_.clear();
  return intervals_.try_emplace({end, length}, end, length).first->second;
}

}  // namespace pampero::pv_service
