#include "services/irradiance/satellite.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "nowcast/irradiance.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "sun/interval.h"

namespace pampero::irradiance_service {
namespace {

bool is_sound(const v1::CloudStep& step, int levels) {
  const auto finite = [](float value) { return std::isfinite(value); };
  return finite(step.cloud_index()) && finite(step.contrast()) && finite(step.persistence()) &&
         step.quantiles_size() == levels && std::ranges::all_of(step.quantiles(), finite);
}

void check_clouds(const config::Site& site, const v1::Clouds& clouds) {
  const auto& levels = clouds.quantile_levels();
  const bool sound =
      site.location && !clouds.steps().empty() &&
      service::from_proto(clouds.step()) > Duration{0} &&
      service::from_proto(clouds.step()) <= std::chrono::days{1} &&
      std::ranges::is_sorted(levels) &&
      std::ranges::all_of(levels, [](float level) { return level > 0 && level < 1; }) &&
      std::ranges::all_of(clouds.steps(),
                          [&](const auto& step) { return is_sound(step, levels.size()); });
  if (!sound) {
    throw InputError("the Clouds of \"" + site.id +
                     "\" need a site with a position, a step, finite values, and one quantile "
                     "for each ascending level; only `imagecast` should publish them");
  }
}

nowcast::IrradianceModel model_of(const v1::Clouds& clouds) {
  switch (clouds.irradiance_model()) {
    case v1::IRRADIANCE_MODEL_JPT_V2:
      return nowcast::IrradianceModel::kJptV2;
    case v1::IRRADIANCE_MODEL_HELIOSAT:
      return nowcast::IrradianceModel::kHeliosat;
    default:
      return nowcast::IrradianceModel::kCimEsra;
  }
}

/// The standard normal's quantiles at the clouds' levels, which are the same for site after site.
std::vector<double> scores_of(const v1::Clouds& clouds) {
  thread_local std::vector<float> levels;
  thread_local std::vector<double> scores;
  if (!std::ranges::equal(levels, clouds.quantile_levels())) {
    levels.assign(clouds.quantile_levels().begin(), clouds.quantile_levels().end());
    scores.resize(levels.size());
    std::ranges::transform(levels, scores.begin(), normal_quantile);
  }
  return scores;
}

/// Means of GHI over an interval.
struct MeanGhi {
  double mean = 0;
  double persistence = 0;
  std::vector<double> quantiles;  ///< Descending, as more cloud is less light.
};

/// A site's cloud index as a function of time, and the light that it lets through.
class CloudTimeline {
 public:
  CloudTimeline(const config::Site& site, const v1::Clouds& clouds)
      : site_(site),
        clouds_(clouds),
        observer_(*site.location),
        model_(model_of(clouds)),
        start_(service::from_proto(clouds.issue_time()) + service::from_proto(clouds.lag())),
        step_(service::from_proto(clouds.step())),
        normal_(scores_of(clouds)) {
    widened_.reserve(clouds.steps_size() * normal_.size());
    for (const auto& step : clouds.steps()) add_widened(step);
  }

  [[nodiscard]] MeanGhi over(Time end, Duration length) const {
    const sun::Interval interval(end, length);
    const double turbidity = site_.solar.turbidity.at(interval.middle());
    const double parts = static_cast<double>(interval.path().size());
    MeanGhi sum{.quantiles = std::vector<double>(normal_.size())};
    double part = 0.5;
    for (const sun::Ephemeris& ephemeris : interval.path()) {
      const double hours = to_hours(end - start_) - to_hours(length) * (1 - part++ / parts);
      const sun::Position sun = observer_.position(ephemeris);
      const double clear = sun::esra(sun, turbidity, observer_.pressure_ratio()).ghi;
      add_instant(hours / to_hours(step_), sun, clear, 1 / parts, sum);
    }
    return sum;
  }

 private:
  /// Adds the error of the conversion to that of the cloud forecast, as independent errors add.
  void add_widened(const v1::CloudStep& step) {
    const double spread = nowcast::conversion_spread(step.cloud_index());
    const int count = step.quantiles_size();
    for (int i = 0; i < count; ++i) {
      const double median = (step.quantiles(count / 2) + step.quantiles((count - 1) / 2)) / 2;
      const double distance = step.quantiles(i) - median;
      const double noise = spread * normal_[i];
      widened_.push_back(median +
                         std::copysign(std::sqrt(distance * distance + noise * noise), noise));
    }
  }

  /// `position` counts the clouds' steps from the first.
  void add_instant(double position, const sun::Position& sun, double clear, double share,
                   MeanGhi& sum) const {
    const int last = clouds_.steps_size() - 1;
    const double within = std::clamp(position, 0.0, static_cast<double>(last));
    const int before = static_cast<int>(within);
    const int after = std::min(before + 1, last);
    const auto mix = [&](double a, double b) { return a + (b - a) * (within - before); };
    const v1::CloudStep& from = clouds_.steps(before);
    const v1::CloudStep& to = clouds_.steps(after);
    const double contrast = mix(from.contrast(), to.contrast());
    const auto light = [&](double cloud_index) {
      return share * nowcast::ghi_under({cloud_index, contrast}, model_, sun, clear);
    };

    double cloud_index = mix(from.cloud_index(), to.cloud_index());
    if (position < 0 && clouds_.has_previous_cloud_index()) {
      cloud_index =
          std::lerp(cloud_index, clouds_.previous_cloud_index(), std::min(-position, 1.0));
    }
    sum.mean += light(cloud_index);
    sum.persistence +=
        from.has_persistence() ? light(mix(from.persistence(), to.persistence())) : kMissing;
    const std::size_t count = normal_.size();
    for (std::size_t i = 0; i < count; ++i) {
      sum.quantiles[i] += light(mix(widened_[before * count + i], widened_[after * count + i]));
    }
  }

  const config::Site& site_;
  const v1::Clouds& clouds_;
  sun::Observer observer_;
  nowcast::IrradianceModel model_;
  Time start_;
  Duration step_;
  std::vector<double> normal_;   ///< The standard normal's quantiles at the clouds' levels.
  std::vector<double> widened_;  ///< The quantiles of each step, one step after another.
};

}  // namespace

v1::Forecast satellite_forecast(const config::Site& site, const v1::Clouds& clouds,
                                std::span<const double> levels, Time now) {
  check_clouds(site, clouds);
  std::vector<double> known_levels;
  for (const float level : clouds.quantile_levels()) known_levels.push_back(1.0 - level);
  std::ranges::reverse(known_levels);

  const Time issue_time = service::from_proto(clouds.issue_time());
  v1::Forecast forecast =
      service::start_forecast(site, v1::VARIABLE_GHI, clouds.method(), issue_time, now,
                              known_levels.empty() ? std::span<const double>{} : levels);
  if (clouds.has_scan_time()) {
    service::add_input(forecast, "scan", service::from_proto(clouds.scan_time()));
  }
  forecast.set_model_version(clouds.model_version());
  forecast.set_fallback_reason(clouds.fallback_reason());
  forecast.set_reference_method("persistence");

  const CloudTimeline timeline(site, clouds);
  for (Time end = floor_to(issue_time, site.step) + site.step; end <= issue_time + site.horizon;
       end += site.step) {
    MeanGhi ghi = timeline.over(end, site.step);
    std::ranges::reverse(ghi.quantiles);
    if (!std::ranges::is_sorted(ghi.quantiles)) std::ranges::sort(ghi.quantiles);
    service::add_distribution(forecast, end,
                              known_levels.size() < 2
                                  ? Distribution{.mean = ghi.mean}
                                  : Distribution::through(ghi.mean, known_levels, ghi.quantiles),
                              ghi.persistence);
  }
  return forecast;
}

std::optional<v1::Measurements> satellite_estimate(const config::Site& site,
                                                   const v1::Clouds& clouds) {
  check_clouds(site, clouds);
  if (!clouds.has_reflectance()) return std::nullopt;
  v1::Measurements estimate;
  estimate.set_site(site.id);
  *estimate.mutable_interval() = clouds.step();
  v1::Measurement& row = *estimate.add_rows();
  *row.mutable_time() = clouds.issue_time();
  row.set_reflectance(clouds.reflectance());
  const Time end = service::from_proto(clouds.issue_time());
  row.set_satellite_ghi(
      CloudTimeline(site, clouds).over(end, service::from_proto(clouds.step())).mean);
  return estimate;
}

}  // namespace pampero::irradiance_service
