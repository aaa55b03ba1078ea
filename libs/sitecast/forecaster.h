#pragma once

#include <functional>
#include <span>

#include "service/handler.h"
#include "sitecast/blend_store.h"
#include "sitecast/meter_models.h"

namespace pampero::sitecast {

/// One run for one site.
struct Run {
  const config::Site& site;
  Time issue_time;
  /// The end of the step at or before the issue time; the forecast's steps follow it.
  Time origin;
  /// Forecasts of the same variable from the site's other inputs: at most one from the weather
  /// model alone, and one other.
  std::span<const v1::Forecast> guidance;
};

/// Makes each site's one forecast of a variable, by the site's method.
class Forecaster {
 public:
  /// `config` must outlive it.
  Forecaster(const config::Config& config, v1::Variable variable)
      : config_(config), variable_(variable), models_(config, variable) {}

  /// It uses no reading from after the issue time. With nothing to add to a single guidance that
  /// is not the weather model's, it returns that as it is.
  [[nodiscard]] v1::Forecast forecast(const Run& run, const Conversion& conversion,
                                      service::Context& context);

  /// Fits every site's meter model, and keeps what its blend has learned.
  void fit(service::Context& context, v1::FitReport& report,
           const std::function<Conversion(const config::Site&)>& conversion_of) const;

 private:
  const config::Config& config_;
  v1::Variable variable_;
  MeterModels models_;
};

}  // namespace pampero::sitecast
