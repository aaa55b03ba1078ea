#pragma once

#include <functional>
#include <span>
#include <string>

#include "pampero/v1/inputs.pb.h"
#include "pampero/v1/models.pb.h"
#include "replay/inputs.h"
#include "replay/pipeline.h"
#include "service/ticks.h"
#include "store/sqlite_store.h"

namespace pampero::replay {

/// Feeds files to the forecasting services in the order in which they would have arrived, on a
/// store in memory. The store never holds a measurement or a weather run from after the replay's
/// clock, so no forecast can see its future.
class Replay {
 public:
  /// Picks the arrivals that start runs. The others only go into the history.
  using Choice = std::function<bool(const Arrival&)>;

  /// `config` and `inputs` must outlive the replay. `observer` sees all that services publish.
  Replay(const config::Config& config, const Inputs& inputs, std::vector<service::Service> services,
         Pipeline::Observer observer);

  /// Who hears time pass, and so notices inputs that are late, and from when.
  struct Ticks {
    Time from;
    std::vector<service::Ticked> subjects;
  };

  /// From `time` on, every input of these sites has its forecast, as under a `serve` that starts
  /// then.
  void begin(Time time, std::span<const config::Site* const> sites);

  /// Moves the clock on, through the arrivals known before `end`.
  void play(const std::string& title, Time end, const Choice& choice, const Ticks& ticks = {});

  /// Plays some arrivals that the clock, which is moved on to `now`, has passed.
  void play_again(std::span<const Arrival> arrivals, Time now);

  /// Fits the models on all that is known at `until`.
  void fit(Time until, v1::FitReport& report);

  /// Plays what the services learn from before `until`: each region's scans within its `history`,
  /// and its sites' own inputs beside them. Then fits the models on all that is known at `until`.
  void learn(Time until, v1::FitReport& report);

  /// Tells the services that the time is `now`, whether or not it is the end of a step.
  void tick_all(Time now);

  [[nodiscard]] store::Store& store() { return store_; }

 private:
  void record_until(Time now);
  [[nodiscard]] v1::WeatherRun weather_run(const Arrival& arrival) const;
  void publish(const Arrival& arrival);
  void tick(const std::string& subject, Time time);

  const config::Config& config_;
  const Inputs& inputs_;
  store::SqliteStore store_;
  Pipeline pipeline_;
  std::span<const Arrival> unplayed_;
  std::span<const Arrival> unrecorded_;
};

}  // namespace pampero::replay
