#pragma once

#include <array>

#include "live/metrics.h"

/// Every metric. docs/api.md gives their labels.
namespace pampero::live::metric {

inline constexpr std::array kShortSeconds{0.0005, 0.002, 0.01, 0.05, 0.25, 1.0, 5.0, 30.0};
inline constexpr std::array kLongSeconds{30.0,  60.0,   120.0,  300.0, 600.0,
                                         900.0, 1200.0, 1800.0, 3600.0};

// From every service.
inline constexpr Counter kMessages{"pampero_messages_total", "Messages handled, repeats aside."};
inline constexpr Counter kRepeats{"pampero_repeats_total",
                                  "Messages that came again and were not handled twice."};
inline constexpr Counter kDeadLetters{"pampero_dead_letters_total",
                                      "Messages that could not be handled and were set aside."};
inline constexpr Counter kFailures{"pampero_failures_total",
                                   "Failures, by cause: unavailable, input or internal."};
inline constexpr Histogram kHandling{"pampero_handling_seconds", "Time to handle one message.",
                                     kShortSeconds};
inline constexpr Gauge kLag{"pampero_consumer_lag_messages",
                            "Messages that wait for this replica."};
inline constexpr Gauge kReady{"pampero_ready", "1 while /readyz answers 200."};
inline constexpr Gauge kArchiveUp{"pampero_archive_up", "1 while the archive's servers answer."};
inline constexpr Gauge kMemory{"process_resident_memory_bytes", "Resident memory."};
inline constexpr Counter kProcessorTime{"process_cpu_seconds_total", "User and system time."};

// From the services that issue forecasts.
inline constexpr Counter kForecasts{"pampero_forecasts_total", "Forecasts issued."};
inline constexpr Counter kFallbacks{"pampero_fallbacks_total",
                                    "Forecasts issued with a fallback reason."};
inline constexpr Counter kNotices{"pampero_notices_total",
                                  "Forecasts issued for a plant or farm that is not sound."};
inline constexpr Histogram kScanToForecast{"pampero_scan_to_forecast_seconds",
                                           "Time from a scan's slot to a forecast made from it.",
                                           kLongSeconds};

// From ingest.
inline constexpr Gauge kScanAge{"pampero_scan_age_seconds",
                                "Time since the slot of the region's newest scan."};
inline constexpr Gauge kDaylight{
    "pampero_region_daylight", "1 while the sun is over 10 degrees high at a site of the region."};
inline constexpr Gauge kWeatherAge{"pampero_weather_age_seconds",
                                   "Time since the newest weather run, at the site that is worst."};
inline constexpr Gauge kMeasurementAge{
    "pampero_measurement_age_seconds",
    "Time since the newest measurement, at the site that is worst."};

// From verification.
inline constexpr Gauge kSkill{"pampero_skill_ratio",
                              "1 less the RMSE over that of the reference, in the last 7 days."};

// From the gateway.
inline constexpr Counter kCalls{"pampero_rpc_calls_total", "Calls, by method and status code."};
inline constexpr Histogram kCallTime{"pampero_rpc_seconds", "Time to answer a call.",
                                     kShortSeconds};
inline constexpr Gauge kSubscribers{"pampero_subscribers", "Open streams of forecasts."};
inline constexpr Gauge kRedisUsed{"pampero_redis_used_bytes", "The memory that Redis uses."};
inline constexpr Gauge kRedisLimit{"pampero_redis_limit_bytes",
                                   "Redis's maxmemory, or 0 for none."};

}  // namespace pampero::live::metric
