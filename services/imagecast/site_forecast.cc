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

/// Why a run cannot see a place, or nothing.
std::string_view blindness(const nowcast::Run& run,
                           const std::optional<nowcast::Viewpoint>& place) {
  const nowcast::Scene& scene = run.scene();
  if (!place || !scene.grid().contains(place->pixel())) return "the site is outside the image";
  if (!scene.is_blind_at(place->pixel())) return {};
  const double cos_zenith = place->observer().position(sun::ephemeris(scene.time())).cos_zenith;
  return cos_zenith < imagery::kLowestCosZenith ? kTooDark : "the scan has no pixels near the site";
}

}  // namespace

SiteForecast::SiteForecast(const config::Site& site, const Issue& issue, const nowcast::Run* run)
    : site_(&site), issue_(&issue) {
  const nowcast::RunOptions options = image_state::run_options(issue.region);
  is_auto_ = options.method == Method::kAuto;
  clouds_.set_site(site.id);
  clouds_.set_method(issue.region.method);
  *clouds_.mutable_issue_time() = service::to_proto(issue.time);
  if (issue.scan_slot) *clouds_.mutable_scan_time() = service::to_proto(*issue.scan_slot);
  *clouds_.mutable_step() = service::to_proto(issue.region.step);
  if (is_auto_) {
    clouds_.mutable_quantile_levels()->Assign(nowcast::kLevels.begin(), nowcast::kLevels.end());
  }
  clouds_.set_irradiance_model(model_to_proto(options.irradiance_model()));
  clouds_.set_model_version(issue.model_version);

  if (run != nullptr) viewpoint_ = nowcast::Viewpoint::of(run->scene().grid(), *site.location);
  const std::string_view blind =
      run != nullptr ? blindness(*run, viewpoint_) : issue.fallback_reason;
  if (!blind.empty()) {
    viewpoint_.reset();
    add_fallback(std::string(blind) + ", so this is the climatology");
    return;
  }
  *clouds_.mutable_lag() = service::to_proto(run->scene().time() - *issue.scan_slot);
  add_fallback(issue.fallback_reason);
  seen_ = run->scene().seen(viewpoint_->pixel());
  if (is_missing(seen_)) add_fallback("the site's pixel is not seen, so those nearby stand in");
}

void SiteForecast::observe(const nowcast::Run& run, const cv::Mat& previous, Time previous_time) {
  if (is_missing(seen_)) return;
  clouds_.set_reflectance(seen_);
  if (previous.empty()) return;
  const double before = run.cloud_index_in(previous, previous_time, *viewpoint_);
  if (std::isfinite(before)) clouds_.set_previous_cloud_index(before);
}

bool SiteForecast::is_complete() const {
  return (clouds_.steps_size() - 1) * issue_->region.step >= site_->horizon;
}

void SiteForecast::add(const nowcast::Run* run) {
  const nowcast::Sky sky = viewpoint_ ? run->sky(*viewpoint_) : issue_->climate;
  reflectance_.push_back(sky.reflectance);
  v1::CloudStep& step = *clouds_.add_steps();
  step.set_cloud_index(sky.cloud_index.mean);
  step.set_contrast(sky.contrast);
  if (!is_missing(sky.persistence_index)) step.set_persistence(sky.persistence_index);
  const nowcast::Quantiles& quantiles = sky.cloud_index.quantiles;
  if (is_auto_) step.mutable_quantiles()->Assign(quantiles.begin(), quantiles.end());
  if (sky.unseen && !is_missing(seen_)) {
    add_fallback("cloud flows in from where the scan shows nothing, so seen cloud stands in");
  }
}

void SiteForecast::add_fallback(std::string_view reason) {
  std::string& reasons = *clouds_.mutable_fallback_reason();
  if (reasons.contains(reason)) return;
  reasons.append(reasons.empty() ? "" : "; ").append(reason);
}

v1::Forecast SiteForecast::reflectance(std::span<const double> levels, Time now) const {
  const Time issued = issue_->time;
  v1::Forecast forecast =
      service::start_forecast(*site_, v1::VARIABLE_REFLECTANCE, clouds_.method(), issued, now,
                              is_auto_ ? levels : std::span<const double>{});
  if (issue_->scan_slot) service::add_input(forecast, "scan", *issue_->scan_slot);
  forecast.set_model_version(clouds_.model_version());
  forecast.set_fallback_reason(clouds_.fallback_reason());
  forecast.set_reference_method("persistence");

  const sun::Observer observer(*site_->location);
  const Duration lag = service::from_proto(clouds_.lag());
  for (Time valid = floor_to(issued, site_->step) + site_->step; valid <= issued + site_->horizon;
       valid += site_->step) {
    const double position = to_minutes(valid - issued) / to_minutes(issue_->region.step);
    const auto before = static_cast<std::size_t>(position);
    const nowcast::Belief belief = nowcast::mix(
        reflectance_[before], reflectance_[std::min(before + 1, reflectance_.size() - 1)],
        position - static_cast<double>(before));
    Distribution outlook{.mean = belief.mean};
    if (is_auto_) {
      const double lit =
          nowcast::twilight_share(observer.position(sun::ephemeris(valid + lag)).cos_zenith);
      std::array<double, nowcast::kLevels.size()> values{};
      std::ranges::transform(belief.quantiles, values.begin(), [&](float v) { return lit * v; });
      outlook = Distribution::through(lit * belief.mean, nowcast::kLevels, values);
    }
    service::add_distribution(forecast, valid, outlook, seen_);
  }
  return forecast;
}

}  // namespace pampero::imagecast_service
