#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "config/config.h"
#include "core/distribution.h"
#include "core/prediction.h"
#include "pampero/v1/forecast.pb.h"
#include "service/handler.h"

namespace pampero::service {

/// "ghi", "gti", "power" or "reflectance".
[[nodiscard]] std::string_view variable_name(v1::Variable variable);

[[nodiscard]] std::string forecast_id(std::string_view site, v1::Variable variable,
                                      std::string_view method, Time issue_time);

/// A forecast with its id, times and capacity, and no steps yet. `levels` is empty for a method
/// with no distribution.
[[nodiscard]] v1::Forecast start_forecast(const config::Site& site, v1::Variable variable,
                                          std::string_view method, Time issue_time, Time now,
                                          std::span<const double> levels = {});

/// Appends a step, holding it to what every forecast promises: nothing below zero, power within
/// capacity, quantiles in order. A prediction with no mean adds nothing, and null is returned.
v1::Step* add_step(v1::Forecast& forecast, Time valid_time, const Prediction& prediction,
                   double reference = kMissing);

/// Appends a step with the forecast's own levels cut from a distribution, none of them above
/// `most`.
v1::Step* add_distribution(v1::Forecast& forecast, Time valid_time,
                           const Distribution& distribution, double reference = kMissing,
                           double most = std::numeric_limits<double>::max());

/// A step's distribution. In a forecast from elsewhere it goes through the quantiles, or through
/// the interval if they say too little of the tails.
[[nodiscard]] Distribution distribution_of(const v1::Forecast& forecast, const v1::Step& step);

void add_input(v1::Forecast& forecast, std::string_view name, Time time);

/// Joins the version of one more model to the forecast's, unless it is empty or there already.
void add_model_version(v1::Forecast& forecast, std::string_view version);

/// Marks the forecast as a fallback, keeping any earlier reason.
void add_fallback(v1::Forecast& forecast, std::string_view reason);

/// Publishes a site's forecast on its variable's topic.
void publish_forecast(Context& context, v1::Forecast forecast);
[[nodiscard]] bus::Message to_message(v1::Forecast forecast);

/// A forecast without its steps, which are nearly all of the work. Throws as `decode` does.
[[nodiscard]] v1::Forecast decode_heading(std::string_view bytes);

}  // namespace pampero::service
