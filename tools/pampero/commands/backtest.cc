#include <algorithm>

#include "formats/forecasts/write_forecasts.h"
#include "runtime/codec.h"
#include "runtime/topics.h"
#include "tools/pampero/forecast_table.h"
#include "tools/pampero/options.h"
#include "tools/pampero/replay.h"

namespace pampero::cli {
namespace {

void run_backtest(const Arguments& arguments) {
  const config::Config config = load_with_method(arguments);
  const Period period = read_period(arguments);
  const std::filesystem::path out = *arguments.text("--out");
  const Inputs inputs = read_inputs(config);
  formats::ForecastWriter writer(out / "forecasts.csv", config.quantiles);
  FallbackCount fallbacks;
  Replay replay(config, inputs, [&](const bus::Message& message) {
    if (std::ranges::find(topics::kForecasts, message.topic) == topics::kForecasts.end()) return;
    const auto forecast = runtime::decode<v1::Forecast>(message.payload);
    if (!period.contains(runtime::from_proto(forecast.issue_time()))) return;
    writer.write(forecast);
    fallbacks.add(forecast);
  });
  static_cast<void>(replay.learn(period.from));
  replay.play("backtest", period.to, [](const Arrival&) { return true; }, period.from);
  writer.finish();
  fallbacks.warn();
}

}  // namespace

Command backtest_command() {
  return {.name = "backtest",
          .summary = "Replay the past, and score the forecasts",
          .options = {config_option(),
                      {.name = "--from", .value = "TIME", .required = true},
                      {.name = "--to", .value = "TIME", .required = true},
                      method_option(), out_option()},
          .run = run_backtest};
}

}  // namespace pampero::cli
