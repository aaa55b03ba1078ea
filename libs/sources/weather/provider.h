#pragma once

#include <memory>
#include <stdexcept>
#include <stop_token>
#include <vector>

#include "config/weather.h"
#include "sources/http_client.h"
#include "sources/weather/cache.h"
#include "sources/weather/download_progress.h"

namespace pampero::sources {

/// The provider does not have a run, or the rest of it.
class NotThere : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What some sites want of one run.
struct RunRequest {
  Time issue_time;
  /// How far past its start.
  Duration reach{0};
  WeatherUses uses = 0;
  std::vector<Location> places;
};

/// Fetches runs in parts, such as a step's file or a call for some places, into a cache.
class WeatherProvider {
 public:
  virtual ~WeatherProvider() = default;

  /// No run that started after this can be had at `now`, which is the present.
  [[nodiscard]] virtual Time newest_start(Time now, const std::stop_token& stop) = 0;

  /// How many parts the cache lacks.
  [[nodiscard]] virtual std::size_t parts_lacking(const RunRequest& request) = 0;

  /// Adds those parts to the cache, one by one. It throws NotThere, Unavailable, or InputError for
  /// what no later try will mend; the parts before that one stay.
  virtual void download(const RunRequest& request, DownloadProgress& progress,
                        const std::stop_token& stop) = 0;

  /// What the cache has that can be used, at the request's places.
  [[nodiscard]] virtual std::vector<formats::ModelField> kept(const RunRequest& request) = 0;
};

/// GFS, HRRR or ECMWF. A download serves all of `everyone`'s places and uses, whoever asked for it.
/// `source` and `cache` must outlive a provider.
[[nodiscard]] std::unique_ptr<WeatherProvider> make_grib_provider(
    const config::FetchedWeather& source, RunRequest everyone, WeatherCache& cache,
    const HttpOptions& options);

/// Throws InputError if the key cannot be read.
[[nodiscard]] std::unique_ptr<WeatherProvider> make_open_meteo_provider(
    const config::FetchedWeather& source, WeatherCache& cache, const HttpOptions& options);

}  // namespace pampero::sources
