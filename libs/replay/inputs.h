#pragma once

#include <optional>
#include <vector>

#include "config/config.h"
#include "pampero/v1/frames.pb.h"
#include "sources/site_tables.h"
#include "sources/site_weather.h"
#include "store/store.h"

namespace pampero::replay {

/// One input, with the time at which a live system would have had it.
struct Arrival {
  /// Inputs of one instant are published in this order.
  enum class Kind { kMeasurement, kWeather, kScan };

  Time known;  ///< `stamp` and the input's `delay`.
  Kind kind;
  Time stamp;           ///< A row's time, a weather run's start, or a scan's slot.
  std::size_t subject;  ///< The site's place in the configuration, or for a scan the region's.
  std::size_t begin;    ///< The rows [begin, end) of the table, or the scan's place in its list.
  std::size_t end;

  auto operator<=>(const Arrival&) const = default;
};

/// All the files of a configuration: the tables read, the scans listed.
struct Inputs {
  std::vector<sources::SiteTables> tables;       ///< For each site.
  std::vector<sources::WeatherRuns> weather;     ///< For each site.
  std::vector<v1::Availability> availability;    ///< For each site.
  std::vector<std::vector<v1::ScanFile>> scans;  ///< For each region.
  std::vector<Arrival> arrivals;                 ///< In order.
};

/// Sources that are `live` have no files; what `serve` has recorded of them is read from
/// `recorded`.
[[nodiscard]] Inputs read_inputs(const config::Config& config,
                                 const sources::WeatherWanted& wanted = {},
                                 store::Store* recorded = nullptr);

/// Each site's newest row, the newest run of each of its weather models, and each region's last
/// `scans`, as known at `now`. Those are in the order of the regions; none are taken without.
[[nodiscard]] std::vector<Arrival> newest_arrivals(const Inputs& inputs, Time now,
                                                   std::span<const int> scans = {});

/// When the last input arrives. Throws InputError if there is none.
[[nodiscard]] Time last_arrival(const Inputs& inputs);

}  // namespace pampero::replay
