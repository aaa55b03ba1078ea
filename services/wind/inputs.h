#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"
#include "store/transaction.h"
#include "wind/model.h"

/// From the configuration and the stored history to what the wind library takes.
namespace pampero::wind_service {

[[nodiscard]] wind::Farm farm_of(const config::Site& site);
[[nodiscard]] wind::Method method_of(const config::Site& site);

/// The few other farms nearest to this one (or, without positions, nearest in the configuration)
/// whose weather arrives no later than its own. Only `auto` has any.
[[nodiscard]] std::vector<const config::Site*> nearby_farms(const config::Config& config,
                                                            const config::Site& site);

/// How many readings quality control looked at, and how many it removed for each reason.
struct Screening {
  std::size_t records = 0;
  std::vector<std::pair<std::string, std::size_t>> removals;
};

/// Those in [from, to] that pass quality control.
[[nodiscard]] wind::Readings read_readings(const store::Transaction& store,
                                           const config::Site& site, Time from, Time to,
                                           Screening* screening = nullptr);

/// All that is known at `until`, as far back as the farm's `fit_history`.
[[nodiscard]] wind::History read_history(const store::Transaction& store,
                                         const config::Config& config, const config::Site& site,
                                         Time until, Screening* screening = nullptr);

struct GatheredWeather {
  wind::Weather weather;
  /// The first neighbour whose run is not there. Then the weather has none of them.
  std::optional<std::string> absent_neighbour;
};

/// A run up to the farm's horizon after `issue_time`, with its neighbours' runs.
[[nodiscard]] GatheredWeather gather_weather(const store::Transaction& store,
                                             const config::Config& config, const config::Site& site,
                                             const Table& run, Time issue_time,
                                             std::span<const std::string> neighbours);

}  // namespace pampero::wind_service
