#pragma once

#include <optional>
#include <span>

#include "config/config.h"
#include "pampero/v1/clouds.pb.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/inputs.pb.h"

/// From a site's Clouds to its irradiance. Both functions are pure, use the built-in clear sky at
/// the site's turbidity, and throw InputError for a malformed message.
namespace pampero::irradiance_service {

/// Mean GHI over each of the site's steps that ends after the issue time and within its horizon.
/// Steps end on multiples of the site's step. It has quantiles at `levels` if the clouds have a
/// distribution, and persistence of the site's pixel as its reference.
[[nodiscard]] v1::Forecast satellite_forecast(const config::Site& site, const v1::Clouds& clouds,
                                              std::span<const double> levels, Time now);

/// What the satellite sees at the issue time: one row, with `reflectance` then and
/// `satellite_ghi` over the region's step that ends then. Nothing if the site was not seen.
[[nodiscard]] std::optional<v1::Measurements> satellite_estimate(const config::Site& site,
                                                                 const v1::Clouds& clouds);

}  // namespace pampero::irradiance_service
