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
  float sum = step.cloud_index() + step.contrast() + step.persistence();
  for (const float value : step.quantiles()) sum += value;
  return std::isfinite(sum) && step.quantiles_size() == levels;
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
const std::vector<double>& scores_of(const v1::Clouds& clouds) {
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
  /// Without `with_quantiles` it gives means alone.
  CloudTimeline(const config::Site& site, const v1::Clouds& clouds, bool with_quantiles)
      : site_(site),
        clouds_(clouds),
        observer_(*site.location),
        model_(model_of(clouds)),
        start_(service::from_proto(clouds.issue_time()) + service::from_proto(clouds.lag())),
        step_(service::from_proto(clouds.step())),
        levels_(with_quantiles ? clouds.quantile_levels_size() : 0),
        widened_(clouds.steps_size() * levels_) {
    if (levels_ == 0) return;
    const std::vector<double>& scores = scores_of(clouds);
    // The error of the conversion adds to that of the cloud forecast.
    for (int i = 0; i < clouds.steps_size(); ++i) {
      const v1::CloudStep& step = clouds.steps(i);
      const std::span quantiles(&widened_[i * levels_], levels_);
      std::ranges::copy(step.quantiles(), quantiles.begin());
      add_normal_error(quantiles, scores, nowcast::conversion_spread(step.cloud_index()));
    }
  }

  [[nodiscard]] MeanGhi over(Time end, Duration length) const {
    const sun::Interval interval(end, length);
    const double turbidity = site_.solar.turbidity.at(interval.middle());
    const double parts = static_cast<double>(interval.path().size());
    MeanGhi sum{.quantiles = std::vector<double>(levels_)};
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
    nowcast::add_ghi_under({widened_.data() + before * levels_, widened_.data() + after * levels_,
                            within - before, contrast},
                           model_, sun, clear, share, sum.quantiles);
  }

  const config::Site& site_;
  const v1::Clouds& clouds_;
  sun::Observer observer_;
  nowcast::IrradianceModel model_;
  Time start_;
  Duration step_;
  std::size_t levels_;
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

  const CloudTimeline timeline(site, clouds, true);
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
      CloudTimeline(site, clouds, false).over(end, service::from_proto(clouds.step())).mean);
  return estimate;
}

}  // namespace pampero::irradiance_service
