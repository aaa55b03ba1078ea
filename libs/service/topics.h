#pragma once

#include <array>

/// The topics, with the message that each carries and its key.
namespace pampero::topics {

inline constexpr auto kScans = "pampero.scans.v1";                ///< ScanFile, by region.
inline constexpr auto kFrames = "pampero.frames.v1";              ///< Frame, by region.
inline constexpr auto kMotion = "pampero.motion.v1";              ///< Motion, by region.
inline constexpr auto kClouds = "pampero.clouds.v1";              ///< Clouds, by site.
inline constexpr auto kMeasurements = "pampero.measurements.v1";  ///< Measurements, by site.
/// Measurements that Pampero derives: what the satellite saw (`reflectance`, `satellite_ghi`), by
/// site, and the sum of the members' `power`, by portfolio.
inline constexpr auto kEstimates = "pampero.estimates.v1";
inline constexpr auto kWeather = "pampero.weather.v1";            ///< WeatherRun, by site.
inline constexpr auto kTicks = "pampero.ticks.v1";                ///< Tick, by site or portfolio.
inline constexpr auto kImageErrors = "pampero.image-errors.v1";   ///< ImageErrors, by region.
inline constexpr auto kAvailability = "pampero.availability.v1";  ///< Availability, by site.
inline constexpr auto kFits = "pampero.fits.v1";                  ///< FitRequest, by pool of sites.
/// Tick, by site: what its newest forecast lacked, such as a model, has been there since that time.
inline constexpr auto kRevisions = "pampero.revisions.v1";
/// The members' Forecasts again, by portfolio, so that one replica sees all of a portfolio.
inline constexpr auto kPortfolioMembers = "pampero.portfolio-members.v1";

// Forecast, by site or portfolio.
inline constexpr auto kReflectanceForecasts = "pampero.forecasts.reflectance.v1";
inline constexpr auto kIrradianceForecasts = "pampero.forecasts.irradiance.v1";
inline constexpr auto kTiltedForecasts = "pampero.forecasts.tilted-irradiance.v1";
inline constexpr auto kPowerForecasts = "pampero.forecasts.power.v1";
inline constexpr auto kPortfolioForecasts = "pampero.forecasts.portfolio.v1";

inline constexpr std::array kForecasts{kReflectanceForecasts, kIrradianceForecasts,
                                       kTiltedForecasts, kPowerForecasts, kPortfolioForecasts};

}  // namespace pampero::topics
