#include "sitecast/forecaster.h"

#include <fmt/core.h>

#include "service/forecasts.h"
#include "sitecast/draft.h"

namespace pampero::sitecast {
namespace {

/// Whether the only guidance is a finished forecast; a weather run's bare GHI has no reference.
bool stands_alone(const Run& run) {
  return run.guidance.size() == 1 && !run.guidance.front().reference_method().empty();
}

}  // namespace

v1::Forecast Forecaster::forecast(const Run& run, const Conversion& conversion,
                                  service::Context& context) {
  const config::Site& site = run.site;
  if (!uses_meter(site) && stands_alone(run)) return run.guidance.front();
  store::Transaction& store = context.store();
  const Meter meter(site, variable_);
  const Recent recent = read_recent(store, meter, run.issue_time, run.origin);
  const bool has_meter = recent.newest_value || models_.knows(store, site);
  if (!has_meter && stands_alone(run)) return run.guidance.front();

  const auto fitted =
      has_meter && !recent.targets.empty() ? models_.current(store, site, run.issue_time) : nullptr;
  const bool meter_alone = uses_meter_alone(site) && (recent.newest_value || run.guidance.empty());
  const auto levels = meter_alone ? std::span<const double>{} : config_.quantiles;
  v1::Forecast forecast =
      service::start_forecast(site, variable_, site.method, run.issue_time, context.now(), levels);
  if (fitted) forecast.set_model_version(fitted->version);
  if (has_meter && recent.interrupted) {
    service::add_fallback(
        forecast, fmt::format("the {} has no usable new reading: {} used", meter.name(),
                              meter_alone || run.guidance.empty() ? "older ones are"
                                                                  : "the other inputs are"));
  }
  Draft draft(run, meter, recent, fitted.get());
  forecast.set_reference_method(draft.reference_method());
  if (meter_alone) {
    draft.write_from_meter(forecast);
    return forecast;
  }
  const bool learns = has_meter && !run.guidance.empty();
  station::Blend blend;
  if (learns) blend = load_blend(store, meter, conversion, run.issue_time);
  blend.verify(recent.series);
  draft.write_blended(forecast, blend, levels);
  if (learns) save_blend(store, meter, conversion, blend);
  return forecast;
}

void Forecaster::fit(service::Context& context, v1::FitReport& report,
                     const std::function<Conversion(const config::Site&)>& conversion_of) const {
  models_.fit_all(context.store(), context.now(), report);
  for (const config::Site& site : config_.sites) {
    const bool has_variable = variable_ == v1::VARIABLE_GHI || site.kind == config::SiteKind::kPv;
    if (has_variable && uses_meter(site) && site.method == "auto") {
      keep_blend(context.store(), Meter(site, variable_), conversion_of(site), context.now(),
                 report);
    }
  }
}

}  // namespace pampero::sitecast
