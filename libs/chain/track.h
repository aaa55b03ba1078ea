#pragma once

#include <string>

#include "blend/blend.h"
#include "blend/calibrator.h"
#include "chain/agenda.h"
#include "pampero/v1/models.pb.h"
#include "quality/plant_state.h"

namespace pampero::chain {

/// What a site's forecasts have learned from its meter since the fit. Each forecast takes the track
/// that the one before it left, so one that is made again gives the same.
struct Track {
  /// Names what the sources came through. What was learned under another name is dropped.
  std::string basis;
  blend::Blend blend;
  blend::Calibrator calibrator;
  blend::ChanceCalibrator ramps_up;
  blend::ChanceCalibrator ramps_down;
  /// The version of the model, and the plan, that the plant's state was judged by.
  std::string plant_basis;
  quality::PlantState plant;
};

/// The site's running track, else the one that `fit` kept, else `fresh`, whose basis and
/// calibrator's prior it has. A blend of the first release is taken if it has `released_basis`.
[[nodiscard]] Track load_track(const store::Transaction& store, const Occasion& occasion,
                               v1::Variable variable, Track fresh,
                               const std::string& released_basis = {});

void save_track(store::Transaction& store, const Occasion& occasion, v1::Variable variable,
                const Track& track);

/// Keeps the track as a model, so that it outlives a replay, and reports its weights.
void keep_track(store::Transaction& store, const config::Site& site, v1::Variable variable,
                Time until, v1::FitReport& report);

/// When `fit` last kept a track of the site, unless its inputs were then read otherwise.
[[nodiscard]] std::optional<Time> track_kept_at(const store::Transaction& store,
                                                const config::Site& site);

}  // namespace pampero::chain
