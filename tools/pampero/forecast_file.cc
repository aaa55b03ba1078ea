#include "tools/pampero/forecast_file.h"

#include <fmt/core.h>

#include "core/error.h"
#include "formats/forecasts/read_forecasts.h"
#include "service/codec.h"
#include "services/verification/truth.h"
#include "tools/pampero/options.h"

namespace pampero::cli {
namespace {

void check_within_capacity(const std::string& file, const v1::Forecast& forecast) {
  // A vendor may overshoot a little, as a forecast that knows no capacity does.
  const double capacity = forecast.capacity_mw();
  for (const v1::Step& step : forecast.steps()) {
    if (step.mean() >= -0.25 * capacity && step.mean() <= 1.5 * capacity) continue;
    throw InputError(fmt::format(
        "{}: \"{}\" has {} MW at {}, but its capacity is {} MW; give power in MW, and name a "
        "filler with --missing",
        file, forecast.site(), step.mean(), format_time(service::from_proto(step.valid_time())),
        capacity));
  }
}

}  // namespace

std::vector<Option> with_forecast_file_options(std::vector<Option> options) {
  options.insert(options.end(),
                 {date_order_option(), decimal_option(), encoding_option(), missing_option()});
  return options;
}

std::vector<v1::Forecast> read_forecast_file(const std::string& file, const Arguments& arguments,
                                             const config::Config& config) {
  auto forecasts = formats::read_forecasts(file, read_table_options(arguments));
  for (v1::Forecast& forecast : forecasts) {
    const bool known = config.find_site(forecast.site()) != nullptr ||
                       config.find_portfolio(forecast.site()) != nullptr;
    if (!known || forecast.variable() != v1::VARIABLE_POWER) continue;
    forecast.set_capacity_mw(verification_service::capacity_of(config, forecast.site()));
    if (forecast.capacity_mw() > 0) check_within_capacity(file, forecast);
  }
  return forecasts;
}

}  // namespace pampero::cli
