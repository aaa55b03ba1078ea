#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "config/table_source.h"

namespace pampero::config {

class Section;
struct Site;

/// The environment variable that may hold Open-Meteo's key.
inline constexpr const char* kOpenMeteoKeyVariable = "PAMPERO_OPEN_METEO_KEY";

/// HRRR covers the contiguous United States, and the other sources the world.
[[nodiscard]] bool is_within_hrrr(const Location& place);

/// A provider from which Pampero fetches runs itself.
struct FetchedWeather {
  enum class Provider { kGfs, kHrrr, kEcmwf, kOpenMeteo };

  Provider provider = Provider::kGfs;
  /// The `model` of its runs: the source's name, and after a colon any model that was asked for.
  std::string name;
  /// The address below which a mirror has the provider's paths. Empty for the provider's own.
  std::string endpoint;
  /// Which of Open-Meteo's models, and the name under which it publishes that one's run times.
  std::string model;
  std::string domain;
  /// Holds Open-Meteo's key. If it is empty, the environment may.
  std::filesystem::path key_file;
  /// Where fetched values are kept. Empty for the default.
  std::filesystem::path cache;
  /// From a run's start until it is usually whole.
  Duration delay{0};
  /// Between the runs that are fetched, if they are to be fewer than the provider's.
  std::optional<Duration> every;
  /// How far back a run a day is fetched, for a site that has measurements to learn from.
  Duration history{0};
};

/// Where a site's weather runs come from.
struct Weather {
  std::vector<TableSource> files;
  std::vector<FetchedWeather> fetched;
  /// Whether runs also arrive on their topic, so that only the store has them.
  bool live = false;
  /// The longest of the sources' delays.
  Duration delay{0};

  /// All that decides what the runs hold, wherever their files lie. Models are fitted again when
  /// it changes.
  [[nodiscard]] std::string settings() const;
};

/// What the licences of the sites' fetched weather ask that results say, each once.
[[nodiscard]] std::vector<std::string> weather_credits(const std::vector<Site>& sites);

/// Reads `weather`, which is a path, `live`, a map with `path` or `source`, or a list of those; and
/// `weather_source` and `weather_endpoint`, which serve a table of sites.
[[nodiscard]] std::optional<Weather> read_weather(Section& site);

}  // namespace pampero::config
