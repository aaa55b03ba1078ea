#pragma once

#include <memory>

#include "image_state/calibrations.h"
#include "image_state/ground_models.h"
#include "nowcast/run.h"
#include "pampero/v1/motion.pb.h"

namespace pampero::image_state {

[[nodiscard]] nowcast::RunOptions run_options(const config::Region& region);

/// A scan with all that a run needs, fetched from the store.
struct RunSource {
  nowcast::Scene scene;
  nowcast::RunInputs inputs;
  std::string ground_version;
  std::string blend_version;
};

/// None when the scan is dark, or its pixels have expired. Motion that another method found, as
/// just after a change of the configuration, is left out.
[[nodiscard]] std::optional<RunSource> load_run_source(const store::Transaction& store,
                                                       const config::Region& region,
                                                       const v1::Motion& motion,
                                                       GroundModels& grounds);

}  // namespace pampero::image_state
