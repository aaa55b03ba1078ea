#pragma once

#include <optional>
#include <vector>

#include "blend/blend.h"
#include "chain/learned_runs.h"
#include "chain/solar/weather_models.h"
#include "history/meter.h"

namespace pampero::chain {

/// One source beside the meter, as the blend hears it. Both vectors go by place in the series.
struct Guidance {
  std::size_t source = blend::kImages;
  /// Its inputs, its model's version, and what it lacked.
  v1::Forecast about;
  std::vector<bool> covers;
  /// For the steps that it covers and that have light.
  std::vector<std::optional<blend::Opinion>> opinions;
  /// Whether it stands on images alone, and the sun was too low for them.
  bool blind = false;
  bool has_scan = false;
};

/// What all of a forecast's guidance is made for.
struct Setting {
  const history::Meter& meter;
  const station::Series& series;
  Time issue_time;
};

/// A forecast of the meter's variable from other inputs. What those are, and how old, says how good
/// it should be. `beside_learned`, it is stale wherever only the weather is left of it.
[[nodiscard]] Guidance guidance_from(const v1::Forecast& forecast, const Setting& setting,
                                     bool beside_learned);

/// A weather model's GHI as it is.
[[nodiscard]] Guidance guidance_from(const history::RunsInUse& runs, const Setting& setting);

/// What has been learned of a weather model, corrected by the meter's last readings.
[[nodiscard]] Guidance guidance_from(const LearnedRuns& learned, const weather::Observed& observed,
                                     const Setting& setting);

/// Whether a source's newest input is too old to count beside a fresh one, at that lead.
[[nodiscard]] bool is_stale(Duration age, Duration lead, Duration step);

}  // namespace pampero::chain
