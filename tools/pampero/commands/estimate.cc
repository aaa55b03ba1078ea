#include "services/pv/estimate.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "formats/forecasts/write_forecasts.h"
#include "history/history.h"
#include "replay/hindcast.h"
#include "store/sqlite_store.h"
#include "tools/pampero/forecast_table.h"
#include "tools/pampero/scoring.h"
#include "tools/pampero/services.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

config::Config load_with_plant_model(const Arguments& arguments) {
  config::Config config = config::load(*arguments.text("CONFIG"));
  const auto method = arguments.text("--method");
  if (!method) return config;
  if (*method != "auto" && *method != "physical" && *method != "quadratic") {
    throw InputError(
        fmt::format("--method {}: a plant's model is auto, physical or quadratic", *method));
  }
  for (config::Site& site : config.sites) site.solar.plant_model = *method;
  return config;
}

/// Adds to the history the GHI that the regions' scans show at their sites.
void record_satellite_ghi(config::Config config, const Period& period,
                          store::Transaction& history) {
  if (config.regions.empty()) return;
  // Only the estimates are wanted, so the forecasts are made as short and plain as can be.
  config.portfolios.clear();
  for (config::Region& region : config.regions) region.horizon = region.step;
  for (config::Site& site : config.sites) {
    site.measurements.reset();
    site.weather.reset();
    site.horizon = site.step;
  }
  const replay::Inputs scans = replay::read_inputs(config);
  if (scans.arrivals.empty()) return;
  hindcast(config, scans, forecasting_services(config), period,
           {.forecast = [](const v1::Forecast&) {},
            .estimates =
                [&](const v1::Measurements& seen) {
                  history::record_measurements(history, config.site(seen.site()), seen);
                },
            .image_errors = [](const v1::ImageErrors&) {}});
}

/// A site's own rows, with what the satellite saw beside them.
Table rows_with_satellite(const config::Site& site, const Table& measured,
                          store::Transaction& history) {
  if (site.region.empty()) return measured;
  history::record_measurements(history, site, history::to_measurements(site.id, measured));
  return history::read_measurements(history, site, kDistantPast, kDistantFuture);
}

v1::ReportTable empty_stage_table() {
  v1::ReportTable table;
  table.set_title("Error at each stage, estimated - measured");
  for (const char* column :
       {"site", "stage", "pairs", "unit", "bias", "RMSE", "bias %", "RMSE %"}) {
    table.add_columns(column);
  }
  return table;
}

void add_stage(v1::ReportTable& table, const std::string& site, const pv_service::Stage& stage) {
  const scores::ErrorSums& errors = stage.errors;
  const auto relative = [&](double error) {
    return errors.mean_measured() > 0 ? fmt::format("{:.1f}", 100 * error / errors.mean_measured())
                                      : std::string();
  };
  v1::ReportRow& row = *table.add_rows();
  for (const std::string& cell :
       {site, stage.name, fmt::format("{:.0f}", errors.count), stage.unit,
        fmt::format("{:.3g}", errors.bias()), fmt::format("{:.3g}", errors.rmse()),
        relative(errors.bias()), relative(errors.rmse())}) {
    row.add_cells(cell);
  }
}

void run_estimate(const Arguments& arguments) {
  const config::Config config = load_with_plant_model(arguments);
  const Period period = read_period(arguments);
  const std::filesystem::path out = *arguments.text("--out");
  const replay::Inputs inputs = replay::read_inputs(config);
  store::SqliteStore memory;
  store::Transaction history(memory);
  record_satellite_ghi(config, period, history);

  formats::ForecastWriter writer(out / "forecasts.csv", config.quantiles);
  Scoring scoring(config, inputs);
  FallbackCount fallbacks;
  v1::FitReport fitted;
  fitted.set_brief(true);
  v1::ReportTable stages = empty_stage_table();
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    if (site.kind == config::SiteKind::kWind) continue;
    const Table rows = rows_with_satellite(site, inputs.tables[i].measurements, history);
    auto estimates = pv_service::estimate(site, rows, period.from, period.to, fitted);
    if (site.kind == config::SiteKind::kPv && estimates.forecasts.empty()) {
      spdlog::warn("\"{}\" has no irradiance in the period, so it gets no estimate", site.id);
    }
    for (v1::Forecast& forecast : estimates.forecasts) {
      writer.write(forecast);
      fallbacks.add(forecast);
      scoring.scorer().add_forecast(forecast);
    }
    for (const auto& stage : estimates.stages) add_stage(stages, site.id, stage);
  }
  if (fallbacks.forecasts() == 0 && stages.rows().empty()) {
    throw InputError(fmt::format(
        "there is nothing to estimate from {} to {}: a PV plant needs scans, or measurements of "
        "gti, ghi or satellite_ghi, in that period",
        format_time(period.from), format_time(period.to)));
  }
  writer.finish();
  fallbacks.warn();
  for (const auto& section : fitted.sections()) {
    for (const auto& warning : section.warnings())
      spdlog::warn("{}: {}", section.subject(), warning);
  }

  v1::Report report;
  report.set_title("Power from measured irradiance");
  report.add_notes(
      fmt::format("Estimates from {} to {}, by plant models fitted on the data before.",
                  format_time(period.from), format_time(period.to)));
  *report.mutable_sections() = fitted.sections();
  if (!stages.rows().empty()) {
    print_table(stages);
    *report.add_tables() = std::move(stages);
  }
  scoring.finish(out, std::move(report));
}

}  // namespace

Command estimate_command() {
  return {.name = "estimate",
          .summary = "Work out PV power from measured irradiance, to judge the plant model alone",
          .details =
              "Fits each plant on the data before --from, then gives its power from its measured\n"
              "GTI, else its GHI, else the satellite's. Prints the error at each stage that the\n"
              "measurements allow, and writes forecasts.csv (issue_time = valid_time), scores.csv\n"
              "and report.html. It writes nowhere but under --out.\n\n"
              "Example: pampero estimate pampero.yaml --from 2024-01-01 --to 2024-02-01 --out out",
          .options = {config_option(),
                      from_option(),
                      to_option(),
                      {.name = "--method",
                       .value = "NAME",
                       .help = "auto (the default): the physical model, fitted to the history\n"
                               "physical: the same from the nameplate alone\n"
                               "quadratic: the published curve of power against GTI"},
                      out_option()},
          .run = run_estimate};
}

}  // namespace pampero::cli
