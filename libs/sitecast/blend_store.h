#pragma once

#include <functional>
#include <optional>
#include <string>

#include "sitecast/meter.h"
#include "station/blend.h"

namespace pampero::sitecast {

/// How a GHI forecast becomes one of the meter's variable.
struct Conversion {
  /// Names the way, such as "nameplate". A blend learned under another name is dropped.
  std::string basis;
  /// Empty for GHI itself. It is given the weather run that the forecast came from.
  std::function<v1::Forecast(const v1::Forecast& ghi, const Table& run)> apply;
};

/// The site's running blend, else the one that `fit` kept, else one learned now from the weather
/// runs and readings of the 30 days before `time`.
[[nodiscard]] station::Blend load_blend(const store::Transaction& store, const Meter& meter,
                                        const Conversion& conversion, Time time);

void save_blend(store::Transaction& store, const Meter& meter, const Conversion& conversion,
                const station::Blend& blend);

/// Keeps the blend as a model, so that it outlives a replay, and reports its weights. Nothing is
/// done for a site that has not yet verified a forecast.
void keep_blend(store::Transaction& store, const Meter& meter, const Conversion& conversion,
                Time until, v1::FitReport& report);

}  // namespace pampero::sitecast
