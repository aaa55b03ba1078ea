#pragma once

#include <functional>
#include <span>
#include <vector>

#include "chain/learned_runs.h"
#include "chain/track.h"
#include "history/availability.h"

/// The stages from a sound plant's potential to what its meter will show. Power is a share of the
/// capacity.
namespace pampero::chain {

/// What a power meter showed, outages included, with kMissing in the gaps.
struct Metered {
  weather::Steps steps;
  std::vector<double> power;
  /// For a plant, what a clear sky gives. With it an outage can be told before anything is learned.
  std::vector<double> clear;
};

/// Brings the plant's state up to the occasion, by its meter against the potential from the
/// weather alone: that of the best of the `learned` models. `read` gives the readings from a time
/// on. With a new model or a changed plan, the last weeks are gone through again.
void follow_plant(const store::Transaction& store, const Occasion& occasion,
                  std::span<const LearnedRuns> learned,
                  const std::function<Metered(Time from)>& read, Track& track);

/// What a sound plant would have given where one in that state gave `reading`. It may be missing.
[[nodiscard]] double as_if_sound(const quality::PlantState& state, double reading, Time time);

/// Learns from the calibrator's trials that now have a reading from a sound plant.
void verify_spread(Track& track, const std::function<double(Time)>& reading_at, Duration step,
                   Time oldest);

/// Takes one step's potential through the plant's state and the calibrator. It becomes a trial if
/// it is `telling`, as a step with the sun on the horizon is not.
[[nodiscard]] Distribution finish(Track& track, const Occasion& occasion, Time valid_time,
                                  const Distribution& potential, double most, bool telling = true);

/// The share of the plant that works now.
[[nodiscard]] double working_share(const Track& track);

/// Sets the notice of a plant that is not sound. `temperature` is the air's, in °C, or missing.
void add_notice(const Track& track, const config::Site& site, double temperature,
                v1::Forecast& forecast);

/// The air's temperature at the issue time, by the site's thermometer or its weather; or missing.
[[nodiscard]] double temperature_at(const store::Transaction& store, const Occasion& occasion);

/// The plan over the occasion's steps, as it was then known.
[[nodiscard]] history::Availability planned(const store::Transaction& store,
                                            const Occasion& occasion);

/// Gives each step its potential if it has none, and scales the rest to what is available.
void apply_availability(const history::Availability& available, v1::Forecast& forecast);

}  // namespace pampero::chain
