#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <limits>
#include <ranges>
#include <set>

#include "chain/track.h"
#include "core/error.h"
#include "formats/forecasts/paths_file.h"
#include "formats/forecasts/write_forecasts.h"
#include "image_state/calibrations.h"
#include "image_state/runs.h"
#include "live/connect.h"
#include "models/store.h"
#include "replay/replay.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "sources/scans/bucket_watch.h"
#include "tools/pampero/credits.h"
#include "tools/pampero/forecast_table.h"
#include "tools/pampero/old_meters.h"
#include "tools/pampero/options.h"
#include "tools/pampero/pictures.h"
#include "tools/pampero/services.h"

namespace pampero::cli {
namespace {

/// Cloud motion is averaged over the pairs among this many scans.
constexpr int kScansForOneRun = 4;

/// For each region. One that `auto` has no model of suits itself to the weather of more scans.
std::vector<int> scans_to_play(const config::Config& config, store::Store* kept) {
  constexpr int kScansToLearnFrom = 13;
  std::vector<int> counts;
  for (const config::Region& region : config.regions) {
    const bool is_fitted = kept != nullptr && !image_state::load_fitted_calibration(
                                                   store::Transaction(*kept), region, std::nullopt)
                                                   .model_version.empty();
    const bool learns = image_state::run_options(region).method == Method::kAuto && !is_fitted;
    counts.push_back(learns ? kScansToLearnFrom : kScansForOneRun);
  }
  return counts;
}

/// Goes through the inputs that the metered sites have had since `fit`, so that their blends,
/// calibrators and states stand as they would in a backtest, or under `serve`.
void catch_up_since_fit(const config::Config& config, replay::Replay& replay, Time now) {
  constexpr Duration kLongest = std::chrono::days{14};
  constexpr int kMostSteps = 1500;
  std::map<Time, std::vector<const config::Site*>> by_fit;
  for (const config::Site& site : config.sites) {
    const auto fitted = site.region.empty()
                            ? chain::track_kept_at(store::Transaction(replay.store()), site)
                            : std::nullopt;
    if (fitted && now - *fitted <= std::min(kLongest, kMostSteps * site.step))
      by_fit[*fitted].push_back(&site);
  }
  if (by_fit.empty()) return;
  const Time from = by_fit.rbegin()->first;
  replay.begin(from, by_fit[from]);
  std::set<std::string_view> ids;
  for (const config::Site* site : by_fit[from]) ids.insert(site->id);
  for (const auto& portfolio : config.portfolios) {
    if (std::ranges::all_of(portfolio.sites, [&](const auto& id) { return ids.contains(id); }))
      ids.insert(portfolio.id);
  }
  auto ticked = service::ticked_subjects(config);
  std::erase_if(ticked, [&](const service::Ticked& subject) { return !ids.contains(subject.id); });
  const auto is_followed = [&](const replay::Arrival& arrival) {
    return arrival.kind != replay::Arrival::Kind::kScan && arrival.known >= from &&
           ids.contains(config.sites[arrival.subject].id);
  };
  replay.play("since the fit", now + Duration{1}, is_followed, {from, std::move(ticked)});
}

/// The time to forecast at: the one asked for, or that of the last input.
Time choose_time(std::optional<Time> asked, const replay::Inputs& inputs, Time wall_clock) {
  if (asked) return *asked;
  const auto ahead = std::ranges::count_if(inputs.arrivals, [&](const replay::Arrival& arrival) {
    return arrival.stamp > wall_clock + std::chrono::hours{1};
  });
  if (ahead == 0 || inputs.arrivals.front().known > wall_clock) return last_arrival(inputs);
  spdlog::warn(
      "{} inputs are stamped in the future, and are left out; check their time_zone, or give --at",
      ahead);
  return wall_clock;
}

/// Of the sites whose newest forecast was issued long before `now`, names the worst.
void warn_of_old_inputs(const config::Config& config, std::span<const v1::Forecast> forecasts,
                        Time now) {
  std::map<std::string, Time> old;
  for (const v1::Forecast& forecast : forecasts) {
    const config::Site* site = config.find_site(forecast.site());
    if (site == nullptr) continue;
    const Time issued = service::from_proto(forecast.issue_time());
    const Duration usual = site->weather && site->region.empty()
                               ? site->weather->delay + std::chrono::days{1}
                               : 2 * site->step + std::chrono::minutes{30};
    if (now - issued > usual + (site->measurements ? site->measurements->delay : Duration{0}))
      old[site->id] = issued;
  }
  if (old.empty()) return;
  const auto& [id, issued] =
      *std::ranges::min_element(old, {}, [](const auto& site) { return site.second; });
  spdlog::warn(
      "the newest input of \"{}\" is of {}, {:.1f} hours old, and its forecast starts there{}", id,
      format_time(issued), to_hours(now - issued),
      old.size() > 1 ? fmt::format("; those of {} more sites are old too", old.size() - 1) : "");
}

struct LastMessage {
  std::string payload;
  std::int64_t issued = std::numeric_limits<std::int64_t>::min();
};

/// The last forecast or motion of each topic and key.
using LastMessages = std::map<std::pair<std::string, std::string>, LastMessage>;

/// A forecast may follow one that was issued later, and is then passed over.
void keep_newest(LastMessages& last, const bus::Message& message) {
  if (message.topic == topics::kMotion) last[{message.topic, message.key}] = {message.payload};
  if (std::ranges::count(topics::kForecasts, message.topic) == 0) return;
  LastMessage& kept = last[{message.topic, message.key}];
  const std::int64_t issued = service::decode_heading(message.payload).issue_time().seconds();
  if (issued >= kept.issued) kept = {message.payload, issued};
}

/// Writes them in the configuration's order, and returns them. Only those that are printed or have
/// paths keep their steps, of which a fleet has gigabytes. A site that has none is warned about.
std::vector<v1::Forecast> write_last(const config::Config& config, LastMessages& last,
                                     formats::ForecastWriter& writer) {
  std::vector<v1::Forecast> forecasts;
  const auto collect = [&](const std::string& id) {
    const std::size_t before = forecasts.size();
    for (const char* topic : topics::kForecasts) {
      const auto found = last.extract({topic, id});
      if (!found) continue;
      auto forecast = service::decode<v1::Forecast>(found.mapped().payload);
      writer.write(forecast);
      const bool needs_steps =
          before < kMostSitesShown * topics::kForecasts.size() ||
          !std::ranges::all_of(
              forecast.steps(), [](const v1::Step& step) { return step.paths().empty(); });
      forecasts.push_back(needs_steps ? std::move(forecast)
                                      : service::decode_heading(found.mapped().payload));
    }
    if (forecasts.size() == before)
      spdlog::warn("\"{}\" has no forecast: no input has come, or too little to fit it", id);
  };
  for (const auto& portfolio : config.portfolios) collect(portfolio.id);
  for (const auto& site : config.sites) collect(site.id);
  if (forecasts.empty() && !config.sites.empty()) {
    throw InputError("no forecast could be made from these inputs");
  }
  writer.finish();
  return forecasts;
}

void run_forecast(const Arguments& arguments) {
  const config::Config config = load_with_method(arguments);
  const std::filesystem::path out = *arguments.text("--out");
  const auto kept = live::has_store(config) ? live::open_store(config) : nullptr;
  const Time wall_clock = std::chrono::floor<Duration>(std::chrono::system_clock::now());
  for (const auto& region : config.regions) {
    sources::download_newest_scans(region, arguments.time("--at").value_or(wall_clock),
                                   kScansForOneRun);
  }
  const Time asked = arguments.time("--at").value_or(wall_clock);
  const replay::Inputs inputs = replay::read_inputs(config, {asked, asked}, kept.get());
  const Time now = choose_time(arguments.time("--at"), inputs, wall_clock);
  const auto newest = newest_arrivals(inputs, now, scans_to_play(config, kept.get()));
  if (newest.empty()) {
    throw InputError(
        fmt::format("--at {}: no input is that old; the first arrives at {}", format_time(now),
                    format_time(inputs.arrivals.empty() ? last_arrival(inputs)
                                                        : inputs.arrivals.front().known)));
  }

  formats::ForecastWriter writer(out / "forecasts.csv", config.quantiles);

  LastMessages last;
  replay::Replay replay(config, inputs, forecasting_services(config),
                        [&](const bus::Message& message) { keep_newest(last, message); });
  if (kept) models::copy_models(*kept, replay.store(), now);
  catch_up_since_fit(config, replay, now);
  v1::FitReport unread;
  unread.set_only_due(true);
  replay.fit(now, unread);
  replay.play_again(newest, now);
  replay.tick_all(now);

  const auto forecasts = write_last(config, last, writer);
  FallbackCount fallbacks;
  for (const auto& forecast : forecasts) fallbacks.add(forecast);
  formats::write_paths(out, forecasts);
  print_forecasts(forecasts);
  fallbacks.warn();
  give_credit(config, out);
  for (const auto& forecast : forecasts) {
    if (!forecast.notice().empty()) spdlog::warn("\"{}\": {}", forecast.site(), forecast.notice());
  }
  warn_of_old_inputs(config, forecasts, asked);
  warn_of_old_meters(config, inputs, asked);

  fmt::print("Wrote {}\n", (out / "forecasts.csv").string());
  for (const auto& region : config.regions) {
    const auto motion = last.find({topics::kMotion, region.id});
    if (motion == last.end()) continue;
    for (const auto& file : write_pictures(config, replay.store(),
                                           {topics::kMotion, region.id, motion->second.payload},
                                           out, !arguments.has("--no-maps"))) {
      fmt::print("Wrote {}\n", file.string());
    }
  }
}

}  // namespace

Command forecast_command() {
  return {.name = "forecast",
          .summary = "Make one run from the newest inputs",
          .details =
              "Prints a short table, and writes forecasts.csv and, for each region, a picture of\n"
              "the latest scan and the forecast GHI maps as NetCDF. It uses the models that `fit`\n"
              "has stored, and fits any that are missing for this run alone.\n\n"
              "Example: pampero forecast pampero.yaml --out out",
          .options = {config_option(),
                      {.name = "--at",
                       .value = "TIME",
                       .help = "Use only what was known at this time, such as 2020-04-01T12:30Z"},
                      method_option(),
                      out_option(),
                      {.name = "--no-maps", .help = "Leave out the maps, which take the longest"}},
          .run = run_forecast};
}

}  // namespace pampero::cli
