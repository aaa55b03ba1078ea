#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "config/config.h"
#include "core/error.h"
#include "core/resample.h"
#include "formats/exports/a69.h"
#include "formats/output/output_file.h"
#include "formats/tables/encoding.h"
#include "tools/pampero/forecast_file.h"

namespace pampero::cli {
namespace {

using RunsBySite = std::map<std::string, std::vector<v1::Forecast>>;

RunsBySite read_power_runs(const Arguments& arguments, const config::Config& config) {
  const std::string file = *arguments.text("FORECASTS");
  const auto method = arguments.text("--method");
  RunsBySite runs;
  for (v1::Forecast& run : read_forecast_file(file, arguments, config)) {
    if (run.variable() != v1::VARIABLE_POWER || (method && run.method() != *method)) continue;
    runs[run.site()].push_back(std::move(run));
  }
  if (runs.empty()) {
    throw InputError(fmt::format("{}: it has no forecast of power{}, and only power is scheduled",
                                 file, method ? " by the method " + formats::quote(*method) : ""));
  }
  return runs;
}

/// The sites to export. A sum must not count a plant twice, so for one a portfolio is its members.
std::set<std::string> choose_sites(const Arguments& arguments, const RunsBySite& runs,
                                   const config::Config& config, bool for_sum) {
  std::vector<std::string> named = arguments.texts("--site");
  if (named.empty() && for_sum && runs.size() > 1 && !arguments.has("--config")) {
    throw InputError(
        "an A69 document adds up its sites, and some of the file's may be portfolios of "
        "the others; give --config, or name each with --site");
  }
  if (named.empty()) {
    for (const auto& [site, unused] : runs) {
      if (!for_sum || config.find_portfolio(site) == nullptr) named.push_back(site);
    }
  }
  std::set<std::string> sites;
  for (const std::string& id : named) {
    const config::Portfolio* portfolio = for_sum ? config.find_portfolio(id) : nullptr;
    for (const std::string& site : portfolio != nullptr ? portfolio->sites : std::vector{id}) {
      if (!runs.contains(site)) {
        throw InputError(fmt::format("the file has no forecast of power for {}; check --site",
                                     formats::quote(site)));
      }
      sites.insert(site);
    }
  }
  if (sites.empty()) throw InputError("the file has only portfolios; export it without --config");
  return sites;
}

/// forecasts.csv has no column for the step, which valid times with gaps between them overstate.
Duration find_step(const std::vector<v1::Forecast>& runs, const Arguments& arguments,
                   const config::Config& config) {
  const std::string& id = runs.front().site();
  if (const auto step = arguments.duration("--step")) {
    if (*step <= Duration{0}) throw InputError("--step must be longer than zero");
    return *step;
  }
  if (const config::Site* site = config.find_site(id)) return site->step;
  if (const config::Portfolio* portfolio = config.find_portfolio(id)) return portfolio->step;
  std::vector<Time> times;
  for (const v1::Forecast& run : runs) {
    for (const v1::Step& step : run.steps())
      times.push_back(from_seconds(step.valid_time().seconds()));
  }
  std::ranges::sort(times);
  if (times.empty() || times.front() == times.back()) {
    throw InputError(fmt::format("{} has one valid time, which does not show its step; give --step",
                                 formats::quote(id)));
  }
  const auto stepped = std::ranges::find_if(runs, &v1::Forecast::has_step);
  return stepped != runs.end() && stepped->steps_size() > 2 ? Duration{stepped->step().seconds()}
                                                            : usual_interval(times);
}

formats::Schedule schedule_site(std::vector<v1::Forecast> runs, Duration step,
                                const formats::ScheduleOptions& options) {
  std::set<std::string> methods;
  for (v1::Forecast& run : runs) {
    methods.insert(run.method());
    const auto overlap = [&](const v1::Step& a, const v1::Step& b) {
      return b.valid_time().seconds() - a.valid_time().seconds() < step.count();
    };
    if (std::ranges::adjacent_find(run.steps(), overlap) != run.steps().end()) {
      throw InputError(fmt::format("{} has values closer than its step of {}; give --step",
                                   formats::quote(run.site()), format_duration(step)));
    }
    run.mutable_step()->set_seconds(step.count());
  }
  const std::string site = formats::quote(runs.front().site());
  if (methods.size() > 1) {
    throw InputError(fmt::format("{} has forecasts by {}; choose one with --method", site,
                                 fmt::join(methods, " and ")));
  }
  formats::Schedule schedule = formats::make_schedule(runs, options);
  if (const auto gaps = std::ranges::count_if(schedule.power_mw, is_missing); gaps > 0) {
    spdlog::warn("{}: the forecasts do not cover {} of the {} periods, which get no value", site,
                 gaps, schedule.power_mw.size());
  }
  return schedule;
}

/// A run is named after the input that started it, which arrives its `delay` later.
formats::ScheduleOptions as_known(formats::ScheduleOptions options, const config::Config& config,
                                  const std::string& id) {
  const config::Site* site = config.find_site(id);
  if (site == nullptr || options.issued_by == kDistantFuture) return options;
  options.issued_by -= !site->region.empty() ? config.region(site->region).images.delay
                       : site->weather       ? site->weather->delay
                                             : site->measurements->delay;
  return options;
}

std::string write_a69(const std::vector<formats::Schedule>& schedules, const Arguments& arguments,
                      const config::Config& config) {
  const auto type = arguments.text("--type").transform(formats::to_production);
  if (!type && !arguments.has("--config")) {
    throw InputError("an A69 document states each site's production type; give --type or --config");
  }
  std::vector<formats::PlantSchedule> plants;
  plants.reserve(schedules.size());
  for (const formats::Schedule& schedule : schedules) {
    plants.push_back(
        {type ? *type : config.market.production_of(config.site(schedule.site)), schedule});
  }
  const double revision = arguments.number("--revision").value_or(1);
  formats::A69Options options{
      .parties = config.market.parties,
      .process = formats::to_market_process(arguments.text("--process").value_or("day-ahead")),
      .revision =
          revision == std::floor(revision) ? static_cast<int>(std::clamp(revision, 0.0, 1e6)) : 0,
      .created = std::chrono::floor<Duration>(std::chrono::system_clock::now())};
  formats::MarketParties& parties = options.parties;
  parties.sender = arguments.text("--sender").value_or(parties.sender);
  parties.receiver = arguments.text("--receiver").value_or(parties.receiver);
  parties.bidding_zone = arguments.text("--bidding-zone").value_or(parties.bidding_zone);
  return formats::to_a69(plants, options);
}

void run_export(const Arguments& arguments) {
  const std::string format = arguments.text("--format").value_or("csv");
  if (format != "csv" && format != "a69") {
    throw InputError(fmt::format("--format is csv or a69, not {}", formats::quote(format)));
  }
  const auto config =
      arguments.has("--config") ? config::load(*arguments.text("--config")) : config::Config{};
  const formats::ScheduleOptions options{
      .resolution = arguments.duration("--resolution").value_or(std::chrono::hours{1}),
      .time_zone = arguments.text("--time-zone").value_or(config.market.time_zone),
      .day = arguments.text("--day").transform(formats::to_day),
      .issued_by = arguments.time("--issued-by").value_or(kDistantFuture)};

  RunsBySite runs = read_power_runs(arguments, config);
  std::vector<formats::Schedule> schedules;
  for (const std::string& site : choose_sites(arguments, runs, config, format == "a69")) {
    const Duration step = find_step(runs[site], arguments, config);
    schedules.push_back(
        schedule_site(std::move(runs[site]), step, as_known(options, config, site)));
  }
  const std::string text = format == "a69" ? write_a69(schedules, arguments, config)
                                           : formats::to_schedule_csv(schedules, options.time_zone);
  if (const auto out = arguments.text("--out")) {
    formats::write_file(*out, text);
  } else {
    fmt::print("{}", text);
  }
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "Turn forecasts of power into a market schedule, as CSV or ENTSO-E A69",
      .details =
          "Each period comes from the newest run that covers it.\n"
          "Example: pampero export out/forecasts.csv --resolution 15m --time-zone Europe/Madrid",
      .options = with_forecast_file_options(
          {{.name = "FORECASTS", .value = "FILE", .help = "A forecasts.csv", .required = true},
           {.name = "--format", .value = "csv|a69", .help = "Default: csv"},
           {.name = "--resolution", .value = "15m|30m|60m", .help = "Default: 60m"},
           {.name = "--time-zone", .value = "ZONE", .help = "Default: the market's, or UTC"},
           {.name = "--day",
            .value = "DATE",
            .help = "One day of that zone (default: all that is forecast)"},
           {.name = "--issued-by", .value = "TIME", .help = "Use no run issued after this"},
           {.name = "--site",
            .value = "ID",
            .help = "A site or portfolio (default: all)",
            .repeatable = true},
           {.name = "--method", .value = "NAME", .help = "If the file has several"},
           {.name = "--step",
            .value = "DURATION",
            .help = "The forecasts' step, if their times do not show it"},
           {.name = "--config",
            .value = "FILE",
            .help = "For the sites' kinds and the market's codes"},
           {.name = "--type", .value = "TYPE", .help = "A69: solar, onshore-wind or offshore-wind"},
           {.name = "--sender", .value = "EIC", .help = "A69: your code"},
           {.name = "--receiver", .value = "EIC", .help = "A69: the receiver's code"},
           {.name = "--bidding-zone", .value = "EIC", .help = "A69: the zone's code"},
           {.name = "--process",
            .value = "NAME",
            .help = "A69: day-ahead (default), intraday or current"},
           {.name = "--revision", .value = "N", .help = "A69: default 1"},
           {.name = "--out", .value = "FILE", .help = "Default: standard output"}}),
      .run = run_export};
}

}  // namespace pampero::cli
