#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "core/error.h"
#include "formats/forecasts/paths_file.h"
#include "formats/forecasts/write_forecasts.h"
#include "live/connect.h"
#include "models/store.h"
#include "service/codec.h"
#include "service/topics.h"
#include "sources/scans/bucket_watch.h"
#include "tools/pampero/credits.h"
#include "tools/pampero/forecast_table.h"
#include "tools/pampero/options.h"
#include "tools/pampero/pictures.h"
#include "tools/pampero/replay.h"

namespace pampero::cli {
namespace {

/// Cloud motion is averaged over the pairs among this many scans.
constexpr int kScansForOneRun = 4;

/// Each region's last few scans, and each site's newest row and weather run, as known at `now`.
std::set<Arrival> newest_arrivals(const Inputs& inputs, Time now) {
  std::set<Arrival> newest;
  std::map<std::pair<Arrival::Kind, std::size_t>, int> taken;
  for (const Arrival& arrival : inputs.arrivals | std::views::reverse) {
    const int wanted = arrival.kind == Arrival::Kind::kScan ? kScansForOneRun : 1;
    if (arrival.known <= now && taken[{arrival.kind, arrival.subject}]++ < wanted) {
      newest.insert(arrival);
    }
  }
  if (newest.empty()) {
    throw InputError(fmt::format("--at {}: no input is that old; the first arrives at {}",
                                 format_time(now), format_time(inputs.arrivals.front().known)));
  }
  return newest;
}

/// The last message of each topic and key.
using LastMessages = std::map<std::pair<std::string, std::string>, bus::Message>;

/// A portfolio's total for a slot that had none may follow that of a later one, and is passed over.
void keep_newest(LastMessages& last, const bus::Message& message) {
  bus::Message& kept = last[{message.topic, message.key}];
  const auto issued = [](const bus::Message& total) {
    return service::decode<v1::Forecast>(total.payload).issue_time().seconds();
  };
  if (kept.topic != topics::kPortfolioForecasts || issued(message) >= issued(kept)) kept = message;
}

/// In the configuration's order. A site that has none is warned about.
std::vector<v1::Forecast> last_forecasts(const config::Config& config, const LastMessages& last) {
  std::vector<v1::Forecast> forecasts;
  const auto collect = [&](const std::string& id) {
    const std::size_t before = forecasts.size();
    for (const char* topic : topics::kForecasts) {
      const auto found = last.find({topic, id});
      if (found == last.end()) continue;
      forecasts.push_back(service::decode<v1::Forecast>(found->second.payload));
    }
    if (forecasts.size() == before) spdlog::warn("\"{}\" has no forecast: no input has come", id);
  };
  for (const auto& portfolio : config.portfolios) collect(portfolio.id);
  for (const auto& site : config.sites) collect(site.id);
  if (forecasts.empty() && !config.sites.empty()) {
    throw InputError("no forecast could be made from these inputs");
  }
  return forecasts;
}

void run_forecast(const Arguments& arguments) {
  const config::Config config = load_with_method(arguments);
  const std::filesystem::path out = *arguments.text("--out");
  const bool has_store = !config.serve.redis.empty() || std::filesystem::exists(config.store);
  const auto kept = has_store ? live::open_store(config) : nullptr;
  const Time wall_clock = std::chrono::floor<Duration>(std::chrono::system_clock::now());
  for (const auto& region : config.regions) {
    sources::download_newest_scans(region, arguments.time("--at").value_or(wall_clock),
                                   kScansForOneRun);
  }
  const Time asked = arguments.time("--at").value_or(wall_clock);
  const Inputs inputs = read_inputs(config, {asked, asked}, kept.get());
  const Time now = arguments.time("--at").value_or(last_arrival(inputs));
  const auto newest = newest_arrivals(inputs, now);
  formats::ForecastWriter writer(out / "forecasts.csv", config.quantiles);

  LastMessages last;
  Replay replay(config, inputs, [&](const bus::Message& message) { keep_newest(last, message); });
  if (kept) models::copy_models(*kept, replay.store(), now);
  replay.play("forecast", now + Duration{1},
              [&](const Arrival& arrival) { return newest.contains(arrival); });
  replay.tick_all(now);

  const auto forecasts = last_forecasts(config, last);
  FallbackCount fallbacks;
  for (const auto& forecast : forecasts) {
    writer.write(forecast);
    fallbacks.add(forecast);
  }
  writer.finish();
  formats::write_paths(out, forecasts);
  print_forecasts(forecasts);
  fallbacks.warn();
  give_credit(config, out);

  fmt::print("Wrote {}\n", (out / "forecasts.csv").string());
  for (const auto& region : config.regions) {
    const auto motion = last.find({topics::kMotion, region.id});
    if (motion == last.end()) continue;
    for (const auto& file :
         write_pictures(config, replay.store(), motion->second, out, !arguments.has("--no-maps"))) {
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
