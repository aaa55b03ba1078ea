#include "services/imagecast/site_forecast.h"

#include "core/prediction.h"
#include "image_state/runs.h"
#include "imagery/sunlight.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::imagecast_service {
namespace {

v1::IrradianceModel model_to_proto(nowcast::IrradianceModel model) {
  if (model == nowcast::IrradianceModel::kJptV2) return v1::IRRADIANCE_MODEL_JPT_V2;
  return model == nowcast::IrradianceModel::kHeliosat ? v1::IRRADIANCE_MODEL_HELIOSAT
                                                      : v1::IRRADIANCE_MODEL_CIM_ESRA;
}

void add_reason(v1::Clouds& clouds, std::string_view reason) {
  std::string& reasons = *clouds.mutable_fallback_reason();
  if (reasons.contains(reason)) return;
  reasons.append(reasons.empty() ? "" : "; ").append(reason);
}

void explain(const Issue& issue, const Sighting& sighting, std::span<const nowcast::Sky> skies,
             v1::Clouds& clouds) {
  const std::string_view blindness = issue.lag ? sighting.blindness : issue.fallback_reason;
  if (!blindness.empty()) {
    add_reason(clouds, std::string(blindness) + ", so this is the climatology");
    return;
  }
  add_reason(clouds, issue.fallback_reason);
  if (is_missing(sighting.reflectance)) {
    add_reason(clouds, "the site's pixel is not seen, so those nearby stand in");
  } else if (std::ranges::any_of(skies, &nowcast::Sky::unseen)) {
    add_reason(clouds, "cloud flows in from where the scan shows nothing, so seen cloud stands in");
  }
}

}  // namespace

Sighting sight(const config::Site& site, const nowcast::Scene& scene,
               const std::optional<nowcast::Viewpoint>& place) {
  if (!place || !scene.grid().contains(place->pixel())) {
    return {&site, "the site is outside the image"};
  }
  if (!scene.is_blind_at(place->pixel())) return {&site, "", scene.seen(place->pixel())};
  const double cos_zenith = place->observer().position(sun::ephemeris(scene.time())).cos_zenith;
  return {&site, cos_zenith < imagery::kLowestCosZenith ? kTooDark
                                                        : "the scan has no pixels near the site"};
}

void write_clouds(const Issue& issue, const Sighting& sighting, std::span<const nowcast::Sky> skies,
                  v1::Clouds& clouds) {
  const nowcast::RunOptions options = image_state::run_options(issue.region);
  const bool is_auto = options.method == Method::kAuto;
  clouds.Clear();
  clouds.set_site(sighting.site->id);
  clouds.set_method(issue.region.method);
  *clouds.mutable_issue_time() = service::to_proto(issue.time);
  if (issue.scan_slot) *clouds.mutable_scan_time() = service::to_proto(*issue.scan_slot);
  *clouds.mutable_step() = service::to_proto(issue.region.step);
  if (is_auto) {
    clouds.mutable_quantile_levels()->Assign(nowcast::kLevels.begin(), nowcast::kLevels.end());
  }
  clouds.set_irradiance_model(model_to_proto(options.irradiance_model()));
  clouds.set_model_version(issue.model_version);
  if (issue.lag && sighting.blindness.empty())
    *clouds.mutable_lag() = service::to_proto(*issue.lag + sighting.later);
  if (sighting.is_of_issue_time && !is_missing(sighting.reflectance)) {
    clouds.set_reflectance(sighting.reflectance);
  }
  if (std::isfinite(sighting.previous_cloud_index)) {
    clouds.set_previous_cloud_index(sighting.previous_cloud_index);
  }
  explain(issue, sighting, skies, clouds);

  clouds.mutable_steps()->Reserve(static_cast<int>(skies.size()));
  for (const nowcast::Sky& sky : skies) {
    v1::CloudStep& step = *clouds.add_steps();
    step.set_cloud_index(sky.cloud_index.mean);
    step.set_contrast(sky.contrast);
    if (!is_missing(sky.persistence_index)) step.set_persistence(sky.persistence_index);
    const nowcast::Quantiles& quantiles = sky.cloud_index.quantiles;
    if (is_auto) step.mutable_quantiles()->Assign(quantiles.begin(), quantiles.end());
  }
}

v1::Forecast reflectance_of(const Issue& issue, const Sighting& sighting,
                            std::span<const nowcast::Sky> skies, const v1::Clouds& clouds,
                            std::span<const double> levels, Time now) {
  static const Relevelling onto_fixed_levels(nowcast::kLevels);
  const config::Site& site = *sighting.site;
  const bool has_spread = !clouds.quantile_levels().empty();
  v1::Forecast forecast =
      service::start_forecast(site, v1::VARIABLE_REFLECTANCE, clouds.method(), issue.time, now,
                              has_spread ? levels : std::span<const double>{});
  if (issue.scan_slot) service::add_input(forecast, "scan", *issue.scan_slot);
  forecast.set_model_version(clouds.model_version());
  forecast.set_fallback_reason(clouds.fallback_reason());
  forecast.set_reference_method("persistence");

  const sun::Observer observer(*site.location);
  const Duration lag = service::from_proto(clouds.lag());
  for (Time valid = floor_to(issue.time, site.step) + site.step; valid <= issue.time + site.horizon;
       valid += site.step) {
    const double position = to_minutes(valid - issue.time) / to_minutes(issue.region.step);
    const auto before = static_cast<std::size_t>(position);
    const nowcast::Belief belief = nowcast::mix(
        skies[before].reflectance, skies[std::min(before + 1, skies.size() - 1)].reflectance,
        position - static_cast<double>(before));
    Distribution outlook{.mean = belief.mean};
    if (has_spread) {
      const double lit =
          nowcast::twilight_share(observer.position(sun::ephemeris(valid + lag)).cos_zenith);
      std::array<double, nowcast::kLevels.size()> values{};
      std::ranges::transform(belief.quantiles, values.begin(), [&](float v) { return lit * v; });
      outlook = onto_fixed_levels(lit * belief.mean, values);
    }
    service::add_distribution(forecast, valid, outlook, sighting.reflectance);
  }
  return forecast;
}

}  // namespace pampero::imagecast_service
