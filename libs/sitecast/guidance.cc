#include "sitecast/guidance.h"

#include <algorithm>

#include "service/codec.h"
#include "service/forecasts.h"
#include "sun/position.h"

namespace pampero::sitecast {
namespace {

/// Beyond this, moving clouds say no more than the climate does.
constexpr Duration kReachOfImages = std::chrono::hours{6};
constexpr double kLowestSunForImages = 0.1;

bool stands_only_on(const v1::Forecast& forecast, std::string_view name) {
  return std::ranges::all_of(forecast.inputs(),
                             [&](const v1::Input& input) { return input.name() == name; });
}

}  // namespace

bool is_stale(Duration age, Duration lead, Duration step) {
  return age > std::max<Duration>({lead, 2 * step, std::chrono::minutes{30}});
}

Guidance::Guidance(const v1::Forecast& forecast, const Meter& meter, const station::Series& series,
                   Time issue_time)
    : forecast_(&forecast),
      series_(&series),
      peak_(meter.peak()),
      issue_time_(issue_time),
      source_(!forecast.inputs().empty() && stands_only_on(forecast, "weather") ? station::kWeather
                                                                                : station::kImages),
      levels_(forecast.quantile_levels().begin(), forecast.quantile_levels().end()),
      steps_(series.size()) {
  blind_ = !meter.site().region.empty() && stands_only_on(forecast, "scan") &&
           sun::position(issue_time, *meter.site().location).cos_zenith <= kLowestSunForImages;
  for (const v1::Step& step : forecast.steps()) {
    if (const auto place = series.place_of(service::from_proto(step.valid_time()))) {
      steps_[*place] = &step;
    }
  }
}

std::optional<station::Opinion> Guidance::opinion(std::size_t place) const {
  if (steps_[place] == nullptr) return std::nullopt;
  const Duration lead = series_->time(place) - issue_time_;
  station::Opinion opinion{.stale = true};
  for (const v1::Input& input : forecast_->inputs()) {
    const Duration age = std::max(issue_time_ - service::from_proto(input.time()), Duration{0});
    const station::Source source = input.name() == "scan"      ? station::kImages
                                   : input.name() == "weather" ? station::kWeather
                                                               : station::kMeter;
    if (source == station::kImages) {
      // The reference holds the site's pixel, so without one the scan did not show the site.
      const bool unseen = forecast_->inputs_size() == 1 && !forecast_->fallback_reason().empty() &&
                          !steps_[place]->has_reference();
      if (blind_ || unseen || lead + age > kReachOfImages) continue;
    }
    // A pyranometer sees the same sky as the power meter, and nothing of the plant's state.
    const double doubt = source == station::kMeter ? 1.6 : 1;
    opinion.error = std::min(opinion.error, doubt * station::usual_error(source, lead + age));
    if (source == station::kWeather || !is_stale(age, lead, series_->step)) opinion.stale = false;
  }
  opinion.outlook = station::outlook_of(service::prediction_of(*steps_[place]), levels_,
                                        (*series_)[place].clear * peak_, opinion.error);
  return opinion;
}

}  // namespace pampero::sitecast
