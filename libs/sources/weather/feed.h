#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"
#include "sources/weather/provider.h"

namespace pampero::sources {

/// One site's use of a source.
struct FeedSite {
  /// Its place in the configuration.
  std::size_t index = 0;
  const config::Site* site = nullptr;
  const config::FetchedWeather* source = nullptr;

  /// Between the runs that it takes.
  [[nodiscard]] Duration every() const;
  /// How much of a run covers its horizon until the next is due.
  [[nodiscard]] Duration reach() const;
  /// The start of the newest run that is due to be known at `time`.
  [[nodiscard]] Time due_at(Time time) const;
};

/// How a fetch of one run went.
struct RunOutcome {
  enum class State {
    kWhole,
    kAbsent,   ///< The provider lacks the run, or the rest of it.
    kFailed,   ///< A later try may do better.
    kRefused,  ///< No later try will.
  };

  State state = State::kWhole;
  /// How many of its parts are still lacking.
  std::size_t lacking = 0;
  bool has_values = false;
  /// What went wrong.
  std::string problem;
  /// How long the provider wants to be left alone.
  Duration pause{0};
};

/// One source with the sites that share it, so that each run is fetched once for all.
class WeatherFeed {
 public:
  /// Places in `sites()`.
  using Takers = std::vector<std::size_t>;

  /// `sites` have one source, endpoint and cache. Their configuration must outlive the feed.
  WeatherFeed(std::vector<FeedSite> sites, const config::Config& config,
              const HttpOptions& options);

  [[nodiscard]] const std::vector<FeedSite>& sites() const { return sites_; }
  [[nodiscard]] const config::FetchedWeather& source() const { return *sites_.front().source; }
  [[nodiscard]] WeatherCache& cache() { return cache_; }
  [[nodiscard]] WeatherProvider& provider() { return *provider_; }

  [[nodiscard]] std::size_t parts_lacking(Time issue_time, const Takers& takers);

  /// Gets what the cache lacks of a run, and throws nothing for what goes wrong with that.
  RunOutcome download(Time issue_time, const Takers& takers, DownloadProgress& progress,
                      const std::stop_token& stop);

  /// Gives each of `takers` what the cache has of a run, checked, and known by `known_by` at the
  /// latest. Until its later steps come, those of the run before stand in for them, so that half a
  /// run does not cut the forecast short.
  void deliver(Time issue_time, const Takers& takers, Time known_by,
               const std::function<void(const FeedSite&, v1::WeatherRun)>& take);

 private:
  [[nodiscard]] RunRequest request_for(Time issue_time, const Takers& takers) const;

  /// The newest whole run of the day before one that is not whole.
  [[nodiscard]] std::optional<formats::FieldRun> stand_in(RunRequest request, Duration every);

  std::vector<FeedSite> sites_;
  WeatherCache cache_;
  std::unique_ptr<WeatherProvider> provider_;
};

/// Throws InputError for a key that cannot be read.
[[nodiscard]] std::vector<std::unique_ptr<WeatherFeed>> make_feeds(const config::Config& config,
                                                                   const HttpOptions& options = {});

}  // namespace pampero::sources
