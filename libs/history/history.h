#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/inputs.pb.h"
#include "store/transaction.h"

/// What was measured and forecast at each site, in the store, shared by all services.
/// Recording is idempotent. `ingest` records what it reads before it publishes it; a service
/// records each message that it gets as well, since anyone may publish on the input topics.
namespace pampero::history {

[[nodiscard]] v1::Measurements to_measurements(const std::string& site, const Table& table);

/// One message for each issue time in the table.
[[nodiscard]] std::vector<v1::WeatherRun> to_weather_runs(const std::string& site,
                                                          const Table& table);

/// Both throw InputError for a malformed message.
[[nodiscard]] Table to_table(const v1::Measurements& measurements);
[[nodiscard]] Table to_table(const v1::WeatherRun& run);

/// Readings at their own interval, as means over the site's steps. An impossible row is left out
/// first, and a step in which a setpoint bound has that setpoint.
[[nodiscard]] Table to_steps(const config::Site& site, const Table& readings);

/// The values that a row has replace those recorded for its time; the others stay.
void record_measurements(store::Transaction& store, const config::Site& site,
                         const v1::Measurements& measurements);
/// Merges a run, or a piece of one, into what is known of it.
void record_weather(store::Transaction& store, const config::Site& site, const v1::WeatherRun& run,
                    Time now);
void record_clear_sky(store::Transaction& store, const config::Site& site, const Table& clear_sky);

/// The rows stamped in [from, to], at the site's step: finer readings are averaged.
[[nodiscard]] Table read_measurements(const store::Transaction& store, const config::Site& site,
                                      Time from, Time to);

/// The stamp of the newest row at `until` or before.
[[nodiscard]] std::optional<Time> newest_row(const store::Transaction& store,
                                             const config::Site& site, Time until);

/// The runs issued in [from, to] and known by `known`, oldest first, each with its `issue_time`
/// filled in. Of several weather models, they are those of the one that has the newest.
[[nodiscard]] std::vector<Table> read_weather(const store::Transaction& store,
                                              const config::Site& site, Time from, Time to,
                                              Time known = kDistantFuture);

/// The newest of those.
[[nodiscard]] std::optional<Table> latest_weather(const store::Transaction& store,
                                                  const config::Site& site, Time until,
                                                  Time known = kDistantFuture);

/// The user's own `clear_sky_ghi` in [from, to], at the site's step. Empty if there is none.
[[nodiscard]] Table read_clear_sky(const store::Transaction& store, const config::Site& site,
                                   Time from, Time to);

void drop_history_before(store::Transaction& store, const config::Site& site, Time time);

}  // namespace pampero::history
