#include "sources/weather/feed.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "core/random.h"
#include "formats/tables/row_order.h"
#include "formats/tables/words.h"
#include "history/history.h"
#include "service/codec.h"
#include "weather/arrival.h"

namespace pampero::sources {
namespace {

bool is_open_meteo(const config::FetchedWeather& source) {
  return source.provider == config::FetchedWeather::Provider::kOpenMeteo;
}

WeatherUses uses_of(const config::Site& site) {
  return site.kind == config::SiteKind::kWind ? kForWind : kForSun;
}

/// A site's run is the same whatever other sites share the download.
bool is_of_use(std::string_view column, WeatherUses use) {
  return formats::is_among(column, "temperature humidity u10 v10") ||
         formats::is_among(column, "ghi dni dhi cloud_cover precipitation snowfall snow_depth") ==
             (use == kForSun);
}

void continue_run(Table& run, const Table& earlier) {
  const auto next = std::ranges::upper_bound(earlier.time, run.time.back());
  Table rest = earlier.slice(next - earlier.time.begin(), earlier.size());
  rest.issue_time.assign(rest.size(), run.issue_time.front());
  formats::append_rows(run, std::move(rest));
}

/// A mirror's values are kept apart from the provider's.
std::filesystem::path cache_folder(const config::FetchedWeather& source,
                                   const config::Config& config) {
  std::string name = source.name;
  std::ranges::replace(name, ':', '-');
  if (!source.endpoint.empty()) name += fmt::format("-{:016x}", stable_hash(source.endpoint));
  return (source.cache.empty() ? config.store.parent_path() / "weather-cache" : source.cache) /
         name;
}

}  // namespace

Duration FeedSite::every() const {
  using std::chrono::hours;
  if (source->every) return *source->every;
  // HRRR's runs between the 6-hourly ones end after 18 hours.
  const bool is_hourly = source->provider == config::FetchedWeather::Provider::kHrrr &&
                         site->horizon + source->delay + hours{1} <= hours{18};
  return hours{is_hourly ? 1 : 6};
}

Duration FeedSite::reach() const {
  return std::chrono::ceil<std::chrono::hours>(site->horizon + source->delay + every());
}

Time FeedSite::due_at(Time time) const { return floor_to(time - source->delay, every()); }

WeatherFeed::WeatherFeed(std::vector<FeedSite> sites, const config::Config& config,
                         const HttpOptions& options)
    : sites_(std::move(sites)), cache_(cache_folder(source(), config)) {
  Takers all(sites_.size());
  std::iota(all.begin(), all.end(), 0);
  provider_ = is_open_meteo(source())
                  ? make_open_meteo_provider(source(), cache_, options)
                  : make_grib_provider(source(), request_for({}, all), cache_, options);
}

RunRequest WeatherFeed::request_for(Time issue_time, const Takers& takers) const {
  RunRequest request{.issue_time = issue_time};
  for (const std::size_t taker : takers) {
    const FeedSite& site = sites_[taker];
    request.reach = std::max(request.reach, site.reach());
    request.uses |= uses_of(*site.site);
    request.places.push_back(*site.site->location);
  }
  return request;
}

std::size_t WeatherFeed::parts_lacking(Time issue_time, const Takers& takers) {
  return provider_->parts_lacking(request_for(issue_time, takers));
}

RunOutcome WeatherFeed::download(Time issue_time, const Takers& takers, DownloadProgress& progress,
                                 const std::stop_token& stop) {
  using enum RunOutcome::State;
  const RunRequest request = request_for(issue_time, takers);
  RunOutcome outcome;
  try {
    if (provider_->parts_lacking(request) > 0) provider_->download(request, progress, stop);
    return {.has_values = true};
  } catch (const NotThere& error) {
    outcome = {.state = kAbsent, .problem = error.what()};
  } catch (const Busy& error) {
    outcome = {.state = kFailed, .problem = error.what(), .pause = error.wait()};
  } catch (const Unavailable& error) {
    outcome = {.state = kFailed, .problem = error.what()};
  } catch (const InputError& error) {
    outcome = {.state = kRefused, .problem = error.what()};
  }
  outcome.lacking = provider_->parts_lacking(request);
  outcome.has_values = !provider_->kept(request).empty();
  outcome.problem = fmt::format("{}: the run of {} {} ({})", source().name, format_time(issue_time),
                                outcome.has_values         ? "is there only in part"
                                : outcome.state == kAbsent ? "is missing"
                                                           : "could not be fetched",
                                outcome.problem);
  return outcome;
}

std::optional<formats::FieldRun> WeatherFeed::stand_in(RunRequest request, Duration every) {
  if (provider_->parts_lacking(request) == 0) return std::nullopt;
  const Time oldest = request.issue_time - std::chrono::days{1};
  while ((request.issue_time -= every) >= oldest) {
    if (provider_->parts_lacking(request) > 0) continue;
    return formats::FieldRun(request.issue_time, provider_->kept(request));
  }
  return std::nullopt;
}

void WeatherFeed::deliver(Time issue_time, const Takers& takers, Time known_by,
                          const std::function<void(const FeedSite&, v1::WeatherRun)>& take) {
  const RunRequest request = request_for(issue_time, takers);
  const formats::FieldRun fields(issue_time, provider_->kept(request));
  const auto earlier = stand_in(request, sites_[takers.front()].every());
  std::size_t faulty = 0;
  for (std::size_t i = 0; i < takers.size(); ++i) {
    const FeedSite& taker = sites_[takers[i]];
    const config::Site& site = *taker.site;
    Table table = fields.at(i, *site.location, issue_time + taker.reach());
    if (earlier && !table.columns.empty()) continue_run(table, earlier->at(i, *site.location));
    std::erase_if(table.columns,
                  [&](const auto& column) { return !is_of_use(column.first, uses_of(site)); });
    if (table.columns.empty()) continue;
    const auto faults = weather::check_arrival(table, site.location);
    if (!faults.empty() && faulty++ == 0) {
      for (const auto& fault : faults)
        spdlog::warn("{} at \"{}\": {}", source().name, site.id, fault);
    }
    v1::WeatherRun run = std::move(history::to_weather_runs(site.id, table).front());
    run.set_model(source().name);
    *run.mutable_known_time() =
        service::to_proto(std::min(issue_time + taker.source->delay, known_by));
    take(taker, std::move(run));
  }
  if (faulty > 1) {
    spdlog::warn("{}: the run of {} has faults at {} more sites", source().name,
                 format_time(issue_time), faulty - 1);
  }
}

std::vector<std::unique_ptr<WeatherFeed>> make_feeds(const config::Config& config,
                                                     const HttpOptions& options) {
  std::map<std::tuple<std::string, std::string, std::string, std::string, WeatherUses>,
           std::vector<FeedSite>>
      groups;
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    if (!site.weather) continue;
    for (const config::FetchedWeather& source : site.weather->fetched) {
      // A call to Open-Meteo has one list of variables for all its places.
      const WeatherUses use = is_open_meteo(source) ? uses_of(site) : 0;
      groups[{source.name, source.endpoint, source.cache, source.key_file, use}].push_back(
          {i, &site, &source});
    }
  }
  std::vector<std::unique_ptr<WeatherFeed>> feeds;
  feeds.reserve(groups.size());
  for (auto& [key, sites] : groups) {
    feeds.push_back(std::make_unique<WeatherFeed>(std::move(sites), config, options));
  }
  return feeds;
}

}  // namespace pampero::sources
