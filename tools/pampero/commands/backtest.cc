#include <fmt/core.h>

#include "core/error.h"
#include "formats/forecasts/write_forecasts.h"
#include "replay/hindcast.h"
#include "service/codec.h"
#include "tools/pampero/credits.h"
#include "tools/pampero/forecast_table.h"
#include "tools/pampero/scoring.h"
#include "tools/pampero/services.h"

namespace pampero::cli {
namespace {

void run_backtest(const Arguments& arguments) {
  const config::Config config = load_with_method(arguments);
  const Period period = read_period(arguments);
  const std::filesystem::path out = *arguments.text("--out");
  MarketTerms terms = read_market_terms(arguments, config, period);
  const replay::Inputs inputs = replay::read_inputs(config, {period.from, period.to});
  const Time last = last_arrival(inputs);
  const Time first = inputs.arrivals.front().known;
  const auto no_run = [&] {
    return InputError(fmt::format(
        "no run was issued from {} to {}; the inputs arrive from {} to {}",
        format_time(period.from), format_time(period.to), format_time(first), format_time(last)));
  };
  if (period.from > last) throw no_run();

  formats::ForecastWriter writer(out / "forecasts.csv", config.quantiles);
  FallbackCount fallbacks;
  Scoring scoring(config, inputs, std::move(terms));
  auto& scorer = scoring.scorer();
  const Duration estimates_take = longest_delay(inputs) + std::chrono::hours{1};
  const v1::FitReport fitted = hindcast(
      config, inputs, forecasting_services(config), period,
      {.forecast =
           [&](const v1::Forecast& forecast) {
             writer.write(forecast);
             fallbacks.add(forecast);
             scoring.settle(service::from_proto(forecast.created_time()) - estimates_take);
             scoring.add_forecast(forecast);
           },
       .estimates = [&](const auto& estimates) { scorer.add_estimates(estimates); },
       .image_errors =
           [&](const auto& errors) { scorer.add_image_errors(errors, period.from, period.to); }});
  if (fallbacks.forecasts() == 0 && !config.sites.empty()) throw no_run();
  writer.finish();
  fallbacks.warn();

  v1::Report report;
  report.set_title("Forecast backtest");
  report.add_notes(fmt::format(
      "{} forecasts were issued from {} to {}, each from only what was known at the time.",
      fallbacks.forecasts(), format_time(period.from), format_time(period.to)));
  if (fallbacks.fallbacks() != 0) {
    report.add_notes(
        fmt::format("{} of them were fallbacks, made while an input was missing. "
                    "They are scored like the rest.",
                    fallbacks.fallbacks()));
  }
  give_credit(config, out, &report);
  *report.mutable_sections() = fitted.sections();
  scoring.finish(out, std::move(report));
}

}  // namespace

Command backtest_command() {
  return {
      .name = "backtest",
      .summary = "Replay the past, and score the forecasts",
      .details =
          "Fits on the data up to --from, then makes every run issued from then until --to,\n"
          "each from only what had arrived by its time. Prints a scorecard, and writes\n"
          "forecasts.csv, scores.csv and report.html. It changes no stored model.\n\n"
          "Example: pampero backtest pampero.yaml --from 2024-01-01 --to 2024-02-01 --out out",
      .options = with_market_options({config_option(), from_option(), to_option(), method_option(),
                                      out_option(), date_order_option(), decimal_option()}),
      .run = run_backtest};
}

}  // namespace pampero::cli
