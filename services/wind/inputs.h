#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"
#include "history/runs.h"
#include "store/transaction.h"
#include "wind/model.h"

/// From the configuration and the stored history to what the wind library takes.
namespace pampero::wind_service {

[[nodiscard]] wind::Farm farm_of(const config::Site& site);

/// The few other farms nearest to this one (or, without positions, nearest in the configuration)
/// whose weather arrives no later than its own. Only `auto` has any.
[[nodiscard]] std::vector<const config::Site*> nearby_farms(const config::Config& config,
                                                            const config::Site& site);

/// How many readings quality control looked at, and how many it removed for each reason.
struct Screening {
  std::size_t records = 0;
  std::vector<std::pair<std::string, std::size_t>> removals;
};

/// Both are what all of the farm would have given, where a part of it was not available.
struct FarmReadings {
  wind::Readings good;
  /// With those in which it was off.
  wind::Readings metered;
};

/// Those in [from, to].
[[nodiscard]] FarmReadings read_readings(const store::Transaction& store, const config::Site& site,
                                         Time from, Time to, Screening* screening = nullptr);

/// The readings with one weather model's runs for their time.
[[nodiscard]] wind::History read_history(const store::Transaction& store,
                                         const config::Config& config, const config::Site& site,
                                         const std::string& weather_model, wind::Readings readings);

struct GatheredWeather {
  wind::Weather weather;
  /// The first neighbour whose run is not there. Then the weather has none of them.
  std::optional<std::string> absent_neighbour;
};

/// A run that reaches the farm's horizon, with its neighbours' runs.
[[nodiscard]] GatheredWeather gather_weather(const store::Transaction& store,
                                             const config::Config& config, const config::Site& site,
                                             const history::StoredRun& run,
                                             const history::Moment& moment,
                                             std::span<const std::string> neighbours);

}  // namespace pampero::wind_service
