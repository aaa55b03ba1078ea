#include "live/forecast_metrics.h"

#include <algorithm>

#include "live/metric_names.h"
#include "service/forecasts.h"
#include "service/topics.h"

namespace pampero::live {

void count_forecasts(Metrics& metrics, const std::string& service,
                     std::span<const bus::Message> outputs) {
  const Labels labels{{"service", service}};
  for (const auto& output : outputs) {
    if (std::ranges::count(topics::kForecasts, output.topic) == 0) continue;
    const v1::Forecast forecast = service::decode_heading(output.payload);
    metrics.add(metric::kForecasts, labels);
    if (!forecast.fallback_reason().empty()) metrics.add(metric::kFallbacks, labels);
    if (!forecast.notice().empty()) metrics.add(metric::kNotices, labels);
    for (const auto& input : forecast.inputs()) {
      const auto slot = input.time().seconds();
      if (input.name() != "scan" || slot != forecast.issue_time().seconds()) continue;
      metrics.observe(metric::kScanToForecast, labels,
                      static_cast<double>(forecast.created_time().seconds() - slot));
    }
  }
}

}  // namespace pampero::live
