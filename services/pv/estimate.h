#pragma once

#include <vector>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"
#include "scores/sums.h"

namespace pampero::pv_service {

/// The error of one link of the chain, from a measurement of its input to one of its output.
struct Stage {
  std::string name;
  std::string unit;
  scores::ErrorSums errors;
};

struct Estimates {
  /// Power, and GTI where it was worked out, each of one step with its issue time as valid time.
  std::vector<v1::Forecast> forecasts;
  /// Those that the measurements allow, over the daytime rows that pass quality control.
  std::vector<Stage> stages;
};

/// A site's power in [from, to) from its measured irradiance, by its `plant_model` as fitted on the
/// rows before `from`. The rows are at the site's step. A station has only the satellite's stage.
[[nodiscard]] Estimates estimate(const config::Site& site, const Table& rows, Time from, Time to,
                                 v1::FitReport& report);

}  // namespace pampero::pv_service
