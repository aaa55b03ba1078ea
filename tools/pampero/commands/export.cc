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
#include "formats/forecasts/paths_file.h"
#include "formats/output/output_file.h"
#include "formats/tables/encoding.h"
#include "market/document_parts.h"
#include "tools/pampero/forecast_file.h"
#include "tools/pampero/market_options.h"

namespace pampero::cli {
namespace {

using RunsBySite = std::map<std::string, std::vector<v1::Forecast>>;

RunsBySite read_power_runs(const Arguments& arguments, const config::Config& config, bool is_bid) {
  const std::string file = *arguments.text("FORECASTS");
  const auto method = arguments.text("--method");
  RunsBySite runs;
  auto all = read_forecast_file(file, arguments, config);
  if (is_bid) formats::read_paths(std::filesystem::path(file).parent_path(), all);
  for (v1::Forecast& run : all) {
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

/// Gives the runs their step. Throws InputError unless they make one series.
void check_series(std::vector<v1::Forecast>& runs, Duration step) {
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
  if (methods.size() > 1) {
    throw InputError(fmt::format("{} has forecasts by {}; choose one with --method",
                                 formats::quote(runs.front().site()), fmt::join(methods, " and ")));
  }
}

formats::Schedule schedule_site(std::vector<v1::Forecast> runs, const Arguments& arguments,
                                const config::Config& config,
                                const formats::ScheduleOptions& options) {
  const std::string site = formats::quote(runs.front().site());
  check_series(runs, find_step(runs, arguments, config));
  if (const auto closure = arguments.text("--issued-by")) {
    const market::Gate gate(*closure, formats::TimeZone::named(options.time_zone));
    market::GateKeeper keeper(config, gate);
    for (v1::Forecast& run : runs) keeper.add(std::move(run));
    runs = keeper.take();
    if (runs.empty()) {
      throw InputError(
          fmt::format("{} has no run that was issued in time, by {}; allow a later issue time",
                      site, gate.describe()));
    }
  }
  formats::Schedule schedule = formats::make_schedule(runs, options);
  for (const std::string& warning : schedule.warnings) spdlog::warn("{}: {}", site, warning);
  return schedule;
}

std::string write_a69(RunsBySite runs, const Arguments& arguments, const config::Config& config,
                      const formats::ScheduleOptions& schedule_options) {
  const auto ids = choose_sites(arguments, runs, config, true);
  const auto type = arguments.text("--type").transform(formats::to_production);
  if (!type && !arguments.has("--config")) {
    throw InputError("an A69 document states each site's production type; give --type or --config");
  }
  market::SitesByProduction sites;
  for (const std::string& id : ids) {
    sites[type ? *type : config.market.production_of(config.site(id))].insert(id);
  }
  const auto is_forecast = [&](const std::string& id) { return runs.contains(id); };
  std::vector<formats::PlantSchedule> plants;
  for (const auto& [production, id] :
       market::document_parts(config, sites, schedule_options.is_bid(), is_forecast)) {
    plants.push_back(
        {production, schedule_site(std::move(runs.at(id)), arguments, config, schedule_options)});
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
  for (const auto& [flag, code] : {std::pair{"--sender", &parties.sender},
                                   {"--receiver", &parties.receiver},
                                   {"--bidding-zone", &parties.bidding_zone}}) {
    if (!code->empty()) continue;
    throw InputError(fmt::format(
        "an A69 document needs {}, a code of 16 characters; give it, or set the codes under market "
        "in the file of --config",
        flag));
  }
  return formats::to_a69(plants, options);
}

std::string write_csv(RunsBySite runs, const Arguments& arguments, const config::Config& config,
                      const formats::ScheduleOptions& options) {
  std::vector<formats::Schedule> schedules;
  for (const std::string& site : choose_sites(arguments, runs, config, false)) {
    schedules.push_back(schedule_site(std::move(runs.at(site)), arguments, config, options));
  }
  return formats::to_schedule_csv(schedules, options.time_zone);
}

void run_export(const Arguments& arguments) {
  const std::string format = arguments.text("--format").value_or("csv");
  if (format != "csv" && format != "a69") {
    throw InputError(fmt::format("--format is csv or a69, not {}", formats::quote(format)));
  }
  const auto config =
      arguments.has("--config") ? config::load(*arguments.text("--config")) : config::Config{};
  const auto prices = read_price_option(arguments, config);
  formats::ScheduleOptions options{
      .resolution = arguments.duration("--resolution").value_or(std::chrono::hours{1}),
      .time_zone = arguments.text("--time-zone").value_or(config.market.time_zone),
      .quantile = arguments.number("--quantile"),
      .prices = prices ? &*prices : nullptr};
  if (const auto day = arguments.text("--day")) {
    options.day =
        formats::find_day(*day, std::chrono::floor<Duration>(std::chrono::system_clock::now()),
                          formats::TimeZone::named(options.time_zone));
  }

  const auto write = format == "a69" ? write_a69 : write_csv;
  const std::string text =
      write(read_power_runs(arguments, config, options.is_bid()), arguments, config, options);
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
           {.name = "--resolution", .value = "15m|30m|60m|1d", .help = "Default: 60m"},
           {.name = "--time-zone", .value = "ZONE", .help = "Default: the market's, or UTC"},
           {.name = "--day",
            .value = "DATE",
            .help = "One day of that zone, today or tomorrow (default: all that is forecast)"},
           {.name = "--issued-by",
            .value = "TIME",
            .help = "Use no run known after this time, or after HH:MM on the day before"},
           {.name = "--quantile",
            .value = "LEVEL",
            .help = "Schedule this level, such as 0.4, and not the mean"},
           {.name = "--prices",
            .value = "FILE",
            .help = "Expected prices: schedule the level that loses least in each period",
            .repeatable = true},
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
