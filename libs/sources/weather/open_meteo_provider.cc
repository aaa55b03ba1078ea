#include <absl/strings/str_replace.h>
#include <fmt/chrono.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>
#include <mutex>

#include "formats/tables/encoding.h"
#include "formats/tables/limits.h"
#include "formats/tables/plain_form.h"
#include "formats/tables/words.h"
#include "formats/weather/open_meteo.h"
#include "sources/weather/call_budget.h"
#include "sources/weather/provider.h"

namespace pampero::sources {
namespace {

/// Ten each, which is the most that counts as one call.
constexpr std::string_view kSunVariables =
    "shortwave_radiation,direct_normal_irradiance,diffuse_radiation,cloud_cover,temperature_2m,"
    "relative_humidity_2m,precipitation,snowfall,snow_depth,wind_speed_10m";
constexpr std::string_view kWindVariables =
    "wind_speed_10m,wind_direction_10m,wind_speed_80m,wind_direction_80m,wind_speed_100m,"
    "wind_direction_100m,wind_gusts_10m,temperature_2m,relative_humidity_2m,surface_pressure";
constexpr std::size_t kVariablesInCall = 10;
/// Its address stays under the 8 kB that servers take.
constexpr std::size_t kPlacesInCall = 250;

std::string read_key(const config::FetchedWeather& source) {
  std::string text;
  if (!source.key_file.empty()) {
    std::getline(std::ifstream(source.key_file), text);
  } else if (const char* value = std::getenv(config::kOpenMeteoKeyVariable)) {
    text = value;
  }
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  if (text.ends_with('\r') || text.ends_with('\n')) text.pop_back();
  const std::string key(formats::trim(text));
  if ((key.empty() && !source.key_file.empty()) ||
      !std::ranges::all_of(key, formats::is_visible_ascii)) {
    throw InputError(fmt::format(
        "{}: no key can be read from it; it must hold Open-Meteo's key and nothing else",
        source.key_file.empty() ? config::kOpenMeteoKeyVariable : source.key_file.string()));
  }
  return key;
}

/// Each place's rows after the run's start, as fields.
std::vector<formats::ModelField> fields_of_answer(std::vector<formats::Readings> places,
                                                  const RunRequest& request) {
  std::map<std::pair<std::string, Time>, std::vector<double>> rows;
  for (std::size_t place = 0; place < places.size(); ++place) {
    formats::Findings unused;
    const Table table =
        to_plain_form({std::move(places[place])}, formats::TableKind::kWeather, unused).table;
    for (const auto& [name, values] : table.columns) {
      for (std::size_t row = 0; row < table.size(); ++row) {
        const Duration lead = table.time[row] - request.issue_time;
        if (lead <= Duration{0} || lead > request.reach || is_missing(values[row])) continue;
        rows.try_emplace({name, table.time[row]}, places.size(), kMissing).first->second[place] =
            values[row];
      }
    }
  }
  std::vector<formats::ModelField> fields;
  fields.reserve(rows.size());
  for (auto& [key, values] : rows) {
    fields.push_back(
        {key.first, formats::ModelField::Kind::kRow, key.second, key.second, std::move(values)});
  }
  return fields;
}

class OpenMeteoProvider final : public WeatherProvider {
 public:
  OpenMeteoProvider(const config::FetchedWeather& source, WeatherCache& cache,
                    const HttpOptions& options)
      : source_(source),
        cache_(cache),
        key_(read_key(source)),
        client_(options),
        longest_pause_(options.longest_pause),
        budget_(cache.folder().parent_path() / "open-meteo-calls") {}

  Time newest_start(Time now, const std::stop_token& stop) override {
    // It takes this long for all of Open-Meteo's servers to have a run.
    constexpr Duration kSpreading = std::chrono::minutes{10};
    announced_ = read_announcement(stop);
    if (!announced_) return now - source_.delay;
    is_settled_ = now >= announced_->available + kSpreading;
    return announced_->start - Duration{is_settled_ ? 0 : 1};
  }

  std::size_t parts_lacking(const RunRequest& request) override {
    return (places_lacking(request).size() + kPlacesInCall - 1) / kPlacesInCall;
  }

  void download(const RunRequest& request, DownloadProgress& progress,
                const std::stop_token& stop) override {
    const std::vector<Location> lacking = places_lacking(request);
    if (announced_ && request.issue_time > announced_->start - Duration{is_settled_ ? 0 : 1}) {
      throw NotThere("Open-Meteo does not have it yet");
    }
    const auto now = std::chrono::steady_clock::now();
    if (const auto known = absences_.find(request.issue_time);
        known != absences_.end() && now < known->second.until) {
      std::rethrow_exception(known->second.error);
    }
    for (std::size_t done = 0; done < lacking.size(); done += kPlacesInCall) {
      RunRequest part{request.issue_time, request.reach, request.uses};
      part.places.assign(lacking.begin() + done,
                         lacking.begin() + std::min(done + kPlacesInCall, lacking.size()));
      constexpr std::size_t kBytesInDay = 1700;
      progress.expect(part.places.size() * days_of(part) * kBytesInDay);
      try {
        std::string answer = call_for_run(part, stop);
        progress.advance(answer.size());
        keep(part, std::move(answer));
      } catch (const NotThere&) {
        std::erase_if(absences_, [&](const auto& absence) { return absence.second.until < now; });
        absences_[request.issue_time] = {now + std::chrono::minutes{30}, std::current_exception()};
        throw;
      }
    }
  }

  std::vector<formats::ModelField> kept(const RunRequest& request) override {
    return fields_at(parts_for(request), request.places);
  }

 private:
  /// The newest run, as Open-Meteo tells it.
  struct Announced {
    Time start;
    Time available;
  };

  /// A call for a run that is missing counts like any other, so it is not soon repeated.
  struct Absence {
    std::chrono::steady_clock::time_point until;
    std::exception_ptr error;
  };

  static int days_of(const RunRequest& request) {
    const Time midnight = floor_to(request.issue_time, std::chrono::days{1});
    return std::min<int>((request.issue_time + request.reach - midnight) / std::chrono::days{1} + 1,
                         16);
  }

  std::vector<const WeatherSamples*> parts_for(const RunRequest& request) {
    std::vector<const WeatherSamples*> parts;
    for (const WeatherSamples& part : cache_.parts(request.issue_time)) {
      if (part.uses == request.uses && part.lead >= request.reach) parts.push_back(&part);
    }
    return parts;
  }

  /// Sites at one place share it.
  std::vector<Location> places_lacking(const RunRequest& request) {
    std::map<std::pair<double, double>, Location> lacking;
    for (const Location& place : request.places) lacking[{place.latitude, place.longitude}] = place;
    for (const WeatherSamples* part : parts_for(request)) {
      for (const Location& place : part->places) lacking.erase({place.latitude, place.longitude});
    }
    std::vector<Location> places;
    places.reserve(lacking.size());
    for (const auto& [key, place] : lacking) places.push_back(place);
    return places;
  }

  [[nodiscard]] std::string root(std::string_view host, bool with_key) const {
    if (!source_.endpoint.empty()) return source_.endpoint;
    return fmt::format("https://{}{}.open-meteo.com", with_key ? "customer-" : "", host);
  }

  /// These calls are not counted.
  std::optional<Announced> read_announcement(const std::stop_token& stop) {
    constexpr std::size_t kLargest = 1 << 20;
    const std::string url =
        fmt::format("{}/data/{}/static/meta.json", root("api", false), source_.domain);
    try {
      std::string body;
      client_.with_retries(stop,
                           [&] { client_.get({url}, stop, body, kLargest).throw_if_busy(url); });
      const auto meta = nlohmann::json::parse(body);
      const auto time = [&](const char* key) {
        return std::clamp(from_seconds(meta.at(key).get<std::int64_t>()), kDistantPast,
                          kDistantFuture);
      };
      return Announced{time("last_run_initialisation_time"), time("last_run_availability_time")};
    } catch (const std::exception&) {
      if (!std::exchange(has_warned_, true)) {
        spdlog::warn("{}: it does not tell the newest run, so that is judged by the delay", url);
      }
      return std::nullopt;
    }
  }

  /// The newest run comes from the API that every plan has. That one does not say which run it
  /// gives, so it counts only if the same run is the newest before and after.
  std::string call_for_run(const RunRequest& request, const std::stop_token& stop) {
    if (announced_ && announced_->start == request.issue_time) {
      std::string answer = call(request, "api", "past_days=1", stop);
      const auto after = read_announcement(stop);
      if (after && after->start == request.issue_time) return answer;
    }
    return call(request, "single-runs-api",
                fmt::format("run={:%Y-%m-%dT%H:%M}", fmt::gmtime(to_seconds(request.issue_time))),
                stop);
  }

  std::string call(const RunRequest& request, std::string_view host, std::string_view which,
                   const std::stop_token& stop) {
    std::string latitudes;
    std::string longitudes;
    for (const Location& place : request.places) {
      const char* comma = latitudes.empty() ? "" : ",";
      latitudes += fmt::format("{}{:.4f}", comma, place.latitude);
      longitudes += fmt::format("{}{:.4f}", comma, place.longitude);
    }
    const std::string address = root(host, !key_.empty()) + "/v1/forecast";
    // A farm may be at sea.
    const bool is_wind = request.uses == kForWind;
    HttpRequest http{fmt::format(
        "{}?latitude={}&longitude={}&hourly={}&wind_speed_unit=ms&cell_selection={}&models={}&"
        "forecast_days={}&{}",
        address, latitudes, longitudes, is_wind ? kWindVariables : kSunVariables,
        is_wind ? "nearest" : "land", source_.model, days_of(request), which)};
    if (!key_.empty()) http.headers.push_back("X-Api-Key: " + key_);

    // Open-Meteo serves one request at a time from each address.
    static std::mutex one_at_a_time;
    const std::scoped_lock lock(one_at_a_time);
    std::string answer;
    client_.with_retries(stop, [&] {
      if (key_.empty()) pay(request, stop);
      const HttpReply reply = client_.get(http, stop, answer, formats::kMostHeldBytes);
      if (!reply.is_ok()) refuse(reply, address);
    });
    return answer;
  }

  void pay(const RunRequest& request, const std::stop_token& stop) {
    const auto now = [] { return std::chrono::floor<Duration>(std::chrono::system_clock::now()); };
    const double cost =
        CallBudget::cost(request.places.size(), kVariablesInCall, days_of(request) + 1);
    const Duration wait = budget_.wait(cost, now());
    if (wait > Duration{0} && wait <= longest_pause_) {
      spdlog::info("{}: waiting {} s, to stay within the free limits", source_.name, wait.count());
    }
    if (wait > longest_pause_ || !wait_unless_stopped(wait, stop)) {
      throw Busy(fmt::format("Open-Meteo's free calls are spent until {}; ask again then, or give "
                             "a key in key_file",
                             format_time(now() + wait)),
                 wait);
    }
    budget_.spend(cost, now());
  }

  [[noreturn]] void refuse(const HttpReply& reply, const std::string& address) const {
    const auto body = nlohmann::json::parse(reply.refusal, nullptr, false);
    std::string reason = body.contains("reason") && body.at("reason").is_string()
                             ? body.at("reason").get<std::string>()
                             : "";
    if (!key_.empty()) reason = absl::StrReplaceAll(reason, {{key_, "KEY"}});
    const std::string text =
        fmt::format("{}: HTTP {}{}", address, reply.status,
                    reason.empty() ? "" : ", " + nlohmann::json(reason).dump());
    const auto words = formats::split_words(formats::fold(reason));
    const auto says = [&](std::string_view any) {
      return std::ranges::any_of(words,
                                 [&](const auto& word) { return formats::is_among(word, any); });
    };
    if (reply.status == 429) {
      throw Busy(text, reply.retry_after > Duration{0}       ? reply.retry_after
                       : says("minutely minute")             ? Duration{60}
                       : says("hourly hour daily day month") ? Duration{3600}
                                                             : Duration{0});
    }
    reply.throw_if_busy(address);
    if (reply.status == 401 || reply.status == 403 || says("key apikey subscription plan")) {
      throw InputError(text + "; check the key, and for past runs that its plan has the archives");
    }
    if (reply.status == 404 || says("run available")) throw NotThere(text);
    throw InputError(text);
  }

  void keep(const RunRequest& part, std::string answer) {
    const std::string name = "Open-Meteo's answer";
    WeatherSamples samples{.lead = part.reach, .uses = part.uses, .places = part.places};
    try {
      formats::Findings unused;
      auto places = formats::read_open_meteo_places(
          {name, std::make_shared<const std::string>(std::move(answer))}, unused);
      if (places.size() != part.places.size()) {
        throw InputError(fmt::format("{} is for {} places, and not {}", name, places.size(),
                                     part.places.size()));
      }
      samples.fields = fields_of_answer(std::move(places), part);
    } catch (const InputError& error) {
      throw Unavailable(key_.empty() ? error.what()
                                     : absl::StrReplaceAll(error.what(), {{key_, "KEY"}}));
    }
    if (samples.fields.empty()) throw NotThere(name + " has no values for it");
    cache_.add(part.issue_time, std::move(samples));
  }

  const config::FetchedWeather& source_;
  WeatherCache& cache_;
  std::string key_;
  HttpClient client_;
  Duration longest_pause_;
  CallBudget budget_;
  std::optional<Announced> announced_;
  std::map<Time, Absence> absences_;
  bool is_settled_ = false;
  bool has_warned_ = false;
};

}  // namespace

std::unique_ptr<WeatherProvider> make_open_meteo_provider(const config::FetchedWeather& source,
                                                          WeatherCache& cache,
                                                          const HttpOptions& options) {
  return std::make_unique<OpenMeteoProvider>(source, cache, options);
}

}  // namespace pampero::sources
