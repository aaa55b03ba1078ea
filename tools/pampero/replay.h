#pragma once

#include <functional>
#include <span>
#include <string>

#include "pampero/v1/inputs.pb.h"
#include "pampero/v1/models.pb.h"
#include "replay/pipeline.h"
#include "store/sqlite_store.h"
#include "tools/pampero/inputs.h"

namespace pampero::cli {

/// Feeds files to the forecasting services in the order in which they would have arrived, on a
/// store in memory. The store never holds a measurement or a weather run from after the replay's
/// clock, so no forecast can see its future.
class Replay {
 public:
  /// Picks the arrivals that start runs. The others only go into the history.
  using Choice = std::function<bool(const Arrival&)>;

  /// `config` and `inputs` must outlive the replay. `observer` sees all that services publish.
  Replay(const config::Config& config, const Inputs& inputs, replay::Pipeline::Observer observer);

  /// Moves the clock on, through the arrivals known before `end`. With `ticks_from`, the services
  /// also hear time pass from then on, and so notice inputs that are late.
  void play(const std::string& title, Time end, const Choice& choice,
            std::optional<Time> ticks_from = std::nullopt);

  /// Plays what the services learn from before `until`: each region's scans within its `history`,
  /// and its sites' own inputs beside them. Then fits the models on all that is known at `until`.
  void learn(Time until, v1::FitReport& report);

  /// Tells the services that the time is `now`, whether or not it is the end of a step.
  void tick_all(Time now);

  [[nodiscard]] store::Store& store() { return store_; }

 private:
  struct Ticked {
    std::string id;
    Duration step;
  };

  void record_until(Time now);
  [[nodiscard]] v1::WeatherRun weather_run(const Arrival& arrival) const;
  void publish(const Arrival& arrival);
  void tick(const Ticked& subject, Time time);
  [[nodiscard]] Time next_tick(Time from) const;

  const config::Config& config_;
  const Inputs& inputs_;
  store::SqliteStore store_;
  replay::Pipeline pipeline_;
  std::vector<Ticked> ticked_;
  std::span<const Arrival> unplayed_;
  std::span<const Arrival> unrecorded_;
};

}  // namespace pampero::cli
