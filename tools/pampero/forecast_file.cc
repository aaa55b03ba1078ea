#include "tools/pampero/forecast_file.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>

#include "config/spelling.h"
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

/// The least spacing of each site's valid times. A run of one step, or with holes, does not show
/// it.
std::map<std::string, std::int64_t> least_spacings(const std::vector<v1::Forecast>& forecasts) {
  std::map<std::string, std::int64_t> spacings;
  for (const v1::Forecast& forecast : forecasts) {
    for (int i = 1; i < forecast.steps_size(); ++i) {
      const std::int64_t gap =
          forecast.steps(i).valid_time().seconds() - forecast.steps(i - 1).valid_time().seconds();
      std::int64_t& least = spacings.try_emplace(forecast.site(), gap).first->second;
      least = std::min(least, gap);
    }
  }
  return spacings;
}

void move_stamps_to_ends(const std::string& file, std::vector<v1::Forecast>& forecasts,
                         const config::Config& config) {
  const auto spacings = least_spacings(forecasts);
  for (v1::Forecast& forecast : forecasts) {
    const config::Site* site = config.find_site(forecast.site());
    const config::Portfolio* portfolio = config.find_portfolio(forecast.site());
    const auto spacing = spacings.find(forecast.site());
    if (spacing == spacings.end() && site == nullptr && portfolio == nullptr) {
      throw InputError(
          fmt::format("{}: one step of \"{}\" does not show where it ends", file, forecast.site()));
    }
    const std::int64_t seconds = spacing != spacings.end()
                                     ? spacing->second
                                     : (site != nullptr ? site->step : portfolio->step).count();
    for (v1::Step& step : *forecast.mutable_steps())
      step.mutable_valid_time()->set_seconds(step.valid_time().seconds() + seconds);
  }
}

}  // namespace

std::vector<Option> with_forecast_file_options(std::vector<Option> options) {
  options.insert(options.end(), {date_order_option(),
                                 decimal_option(),
                                 encoding_option(),
                                 missing_option(),
                                 sheet_option(),
                                 {.name = "--stamp",
                                  .value = "start|end",
                                  .help = "Where valid_time lies in its step (default: end)"}});
  return options;
}

std::vector<v1::Forecast> read_forecast_file(const std::string& file, const Arguments& arguments,
                                             const config::Config& config) {
  const formats::TableOptions options = read_table_options(arguments);
  const formats::StampAt stamp = options.stamp.value_or(formats::StampAt::kEnd);
  if (stamp != formats::StampAt::kStart && stamp != formats::StampAt::kEnd)
    throw InputError("--stamp is start or end, since a forecast's value is the mean over its step");
  formats::Findings findings;
  auto forecasts = formats::read_forecasts(file, options, &findings);
  for (const std::string& warning : findings.warnings) spdlog::warn("{}", warning);
  for (v1::Forecast& forecast : forecasts)
    forecast.set_site(config::own_spelling(config, forecast.site()));
  if (stamp == formats::StampAt::kStart) move_stamps_to_ends(file, forecasts, config);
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
