#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/table.h"
#include "history/moment.h"
#include "pampero/v1/inputs.pb.h"
#include "store/transaction.h"

/// A site's weather runs, by model and issue time.
namespace pampero::history {

/// All that has come of one run.
struct StoredRun {
  v1::WeatherRun message;
  Time issue_time;
  /// When it was due, or when its first piece came if that was earlier.
  Time known_time;
  std::uint64_t digest = 0;  ///< It changes with each piece that adds anything.

  [[nodiscard]] Table table() const;
};

/// The names of the models that the site may have runs of, in order. That of a lone model is empty.
[[nodiscard]] std::vector<std::string> weather_models(const store::Transaction& store,
                                                      const config::Site& site);

/// One model's runs issued in [from, to] and known by `known`, oldest first.
[[nodiscard]] std::vector<StoredRun> read_runs(const store::Transaction& store,
                                               const config::Site& site, const std::string& model,
                                               Time from, Time to, Time known = kDistantFuture);

/// The newest of those.
[[nodiscard]] std::optional<StoredRun> newest_run(const store::Transaction& store,
                                                  const config::Site& site,
                                                  const std::string& model, Time until, Time known);

/// The runs of one model that a forecast looks at.
struct RunsInUse {
  StoredRun newest;
  std::optional<StoredRun> before;
  std::optional<StoredRun> yesterday;  ///< The newest that is a day older than the forecast.
  /// As configured, or else the median of the last few gaps between runs, or else a day.
  Duration interval{0};
  /// The issue time of the newest run that is overdue.
  std::optional<Time> missed;

  [[nodiscard]] const std::string& model() const { return newest.message.model(); }
  /// For a forecast's fallback: "the weather run of TIME has not come".
  [[nodiscard]] std::string describe_missed() const;
};

/// One for each model, the newest run first. A model that has been silent for a week beside
/// another is no longer counted.
[[nodiscard]] std::vector<RunsInUse> runs_in_use(const store::Transaction& store,
                                                 const config::Site& site, const Moment& moment);

void drop_runs_before(store::Transaction& store, const config::Site& site, Time time);

}  // namespace pampero::history
