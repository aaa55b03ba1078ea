#include "config/weather.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include "config/config.h"
#include "config/section.h"

namespace pampero::config {
namespace {

using Provider = FetchedWeather::Provider;

struct UsualProvider {
  std::string_view name;
  Provider provider;
  int delay_hours;
  int cycle_hours;
  /// A day of GRIB is some hundreds of megabytes, and a day of Open-Meteo one call.
  int history_days;
};

constexpr std::array kUsualProviders{UsualProvider{"gfs", Provider::kGfs, 4, 6, 30},
                                     UsualProvider{"hrrr", Provider::kHrrr, 2, 1, 30},
                                     UsualProvider{"ecmwf", Provider::kEcmwf, 8, 6, 30},
                                     UsualProvider{"open-meteo", Provider::kOpenMeteo, 0, 6, 90}};

struct OpenMeteoModel {
  std::string_view name;
  std::string_view domain;
  int delay_hours;
};

/// The first is the default: it has the finest grid, and the longest archive of whole runs.
constexpr std::array kOpenMeteoModels{OpenMeteoModel{"ecmwf_ifs", "ecmwf_ifs", 7},
                                      OpenMeteoModel{"ecmwf_ifs025", "ecmwf_ifs025", 8},
                                      OpenMeteoModel{"ncep_gfs_seamless", "ncep_gfs013", 6},
                                      OpenMeteoModel{"dwd_icon_seamless", "dwd_icon", 4}};

/// The entry that the key names, or else the first.
template <typename Entries>
const auto& chosen_entry(Section& section, std::string_view key, const Entries& entries) {
  std::vector<std::string_view> names;
  names.reserve(entries.size());
  for (const auto& entry : entries) names.push_back(entry.name);
  const auto name = section.choice(key, names);
  return entries[name ? std::ranges::find(names, *name) - names.begin() : 0];
}

std::filesystem::path path_in_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

FetchedWeather read_fetched(Section& section, std::string_view source_key,
                            std::string_view endpoint_key) {
  using std::chrono::days;
  using std::chrono::hours;
  const UsualProvider& usual = chosen_entry(section, source_key, kUsualProviders);
  FetchedWeather fetched{
      .provider = usual.provider,
      .name = std::string(usual.name),
      .endpoint = section.address(endpoint_key).value_or(""),
      .cache = section.path("cache").value_or(path_in_variable("PAMPERO_WEATHER_CACHE")),
      .delay = hours{usual.delay_hours}};
  if (usual.provider == Provider::kOpenMeteo) {
    const OpenMeteoModel& model = chosen_entry(section, "model", kOpenMeteoModels);
    if (&model != kOpenMeteoModels.data()) fetched.name += fmt::format(":{}", model.name);
    fetched.model = model.name;
    fetched.domain = model.domain;
    fetched.delay = hours{model.delay_hours};
    fetched.key_file =
        section.path("key_file").value_or(path_in_variable("PAMPERO_OPEN_METEO_KEY_FILE"));
  }
  fetched.delay = section.duration("delay", {}, days{2}).value_or(fetched.delay);
  fetched.history = section.duration("history", {}, days{3660}).value_or(days{usual.history_days});
  fetched.every = section.duration("every", hours{usual.cycle_hours}, days{1});
  if (fetched.every && (days{1} % *fetched.every != Duration{0} ||
                        *fetched.every % hours{usual.cycle_hours} != Duration{0})) {
    section.fail("every", fmt::format("it must be a multiple of {}h that divides a day evenly",
                                      usual.cycle_hours));
  }
  section.finish();
  return fetched;
}

void add_fetched(Section& site, std::string_view key, FetchedWeather fetched, Weather& weather) {
  const auto latitude = site.number("latitude");
  const auto longitude = site.number("longitude");
  if (!latitude || !longitude) {
    site.fail(key, "fetching needs the site's position; give its latitude and longitude");
  }
  if (fetched.provider == Provider::kHrrr && !is_within_hrrr({*latitude, *longitude})) {
    site.fail(key, fmt::format("{},{} is outside HRRR's grid over the contiguous United States; "
                               "check that west is negative, or take gfs",
                               *latitude, *longitude));
  }
  if (std::ranges::count(weather.fetched, fetched.name, &FetchedWeather::name) > 0) {
    site.fail(key, fmt::format("{} is listed twice; keep one", fetched.name));
  }
  weather.delay = std::max(weather.delay, fetched.delay);
  weather.fetched.push_back(std::move(fetched));
}

/// A cell has no long form, so it lists its sources by name alone.
void read_sources_of_row(Section& site, Weather& weather) {
  const std::string cell = site.text("weather_source").value_or("");
  if (cell.empty()) return;
  const std::vector<std::string> names =
      absl::StrSplit(cell, absl::ByAnyChar(" ,;+"), absl::SkipEmpty());
  for (const std::string& name : names) {
    Node row = site.each("weather_source").front();
    row.children.front().text = name;
    for (const Node& endpoint : site.each("weather_endpoint")) {
      row.children.push_back(endpoint.children.front());
    }
    Section section(row, site.folder());
    add_fetched(site, "weather_source", read_fetched(section, "weather_source", "weather_endpoint"),
                weather);
  }
}

}  // namespace

bool is_within_hrrr(const Location& place) {
  // 1799 by 1059 points, 3 km apart, on a cone that touches 38.5° N and is centred on 97.5° W.
  constexpr double kCellsInRadius = 6371.229 / 3;
  const double parallel = radians(38.5);
  const double cone = std::sin(parallel);
  const auto from_apex = [&](double latitude) {
    const auto stretch = [](double angle) { return std::tan(radians(45) + angle / 2); };
    return kCellsInRadius / std::tan(parallel) *
           std::pow(stretch(parallel) / stretch(latitude), cone);
  };
  const double turn = cone * radians(std::remainder(place.longitude + 97.5, 360));
  const double radius = from_apex(radians(place.latitude));
  return std::abs(radius * std::sin(turn)) <= 899 &&
         std::abs(from_apex(parallel) - radius * std::cos(turn)) <= 529;
}

std::vector<std::string> weather_credits(const std::vector<Site>& sites) {
  std::vector<std::string> credits;
  for (const auto& [provider, owner] :
       {std::pair{Provider::kEcmwf, "ECMWF (https://www.ecmwf.int/)"},
        {Provider::kOpenMeteo, "Open-Meteo.com (https://open-meteo.com/)"}}) {
    const auto takes_it = [wanted = provider](const Site& site) {
      return site.weather &&
             std::ranges::count(site.weather->fetched, wanted, &FetchedWeather::provider) > 0;
    };
    if (std::ranges::none_of(sites, takes_it)) continue;
    credits.push_back(
        fmt::format("Derived from weather data by {}, under CC BY 4.0 "
                    "(https://creativecommons.org/licenses/by/4.0/).",
                    owner));
  }
  return credits;
}

std::string Weather::settings() const {
  std::string text;
  for (const TableSource& file : files) {
    text += formats::settings_of(file.options);
    if (!file.model.empty()) text += fmt::format("model={};", file.model);
  }
  for (const FetchedWeather& source : fetched) text += fmt::format("source={};", source.name);
  return text;
}

std::optional<Weather> read_weather(Section& site) {
  Weather weather;
  for (const Node& node : site.each("weather")) {
    Section item(node, site.folder());
    if (item.is_section("weather")) {
      Section section = *item.section("weather");
      if (section.has("source")) {
        add_fetched(site, "weather", read_fetched(section, "source", "endpoint"), weather);
        continue;
      }
      if (!section.has("path")) {
        item.fail("weather", "give the path of its files, or a source to fetch, such as gfs");
      }
    }
    const TableSource source = *read_table_source(item, "weather");
    weather.delay = std::max(weather.delay, source.delay);
    if (source.path.empty()) {
      weather.live = true;
    } else {
      weather.files.push_back(source);
    }
  }
  read_sources_of_row(site, weather);
  if (weather.live || !weather.files.empty() || !weather.fetched.empty()) return weather;
  if (site.has("weather")) site.fail("weather", "the list is empty; fill it, or remove the key");
  return std::nullopt;
}

}  // namespace pampero::config
