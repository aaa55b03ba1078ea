#include "services/pv/simulate_plant.h"

#include <fmt/core.h>

#include "core/error.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/pv/conversion.h"
#include "services/pv/plant_models.h"

namespace pampero::pv_service {
namespace {

Table callers_weather(const v1::SimulatePlantRequest& request) {
  constexpr int kMostTimes = 10'000;
  const auto refuse = [&](std::string_view problem) {
    throw InputError(fmt::format("weather for \"{}\": {}", request.site(), problem));
  };
  if (request.weather().times().empty() || request.weather().times_size() > kMostTimes) {
    refuse(fmt::format("give from 1 to {} times", kMostTimes));
  }
  v1::WeatherRun run = request.weather();
  run.set_site(request.site());
  if (!run.has_issue_time()) *run.mutable_issue_time() = run.times(0);
  Table weather = history::to_table(run);
  if (!weather.has("ghi")) refuse("it has no GHI; add the column ghi, in W/m²");
  if (weather.interval > std::chrono::days{1}) refuse("its times must be at most a day apart");
  for (std::size_t row = 0; row < weather.size(); ++row) {
    constexpr double kNightOffset = -50;
    constexpr double kBrightest = 2000;
    const double ghi = weather.at("ghi", row);
    if (ghi < kNightOffset || ghi > kBrightest) {
      refuse(fmt::format("a GHI of {} at {} cannot be; give W/m², and NaN for a missing value", ghi,
                         format_time(weather.time[row])));
    }
  }
  return weather;
}

}  // namespace

v1::SimulatePlantResponse simulate_plant(const config::Config& config, store::Store& store,
                                         const v1::SimulatePlantRequest& request) {
  const config::Site& site = config.site(request.site());
  if (site.kind != config::SiteKind::kPv) {
    throw InputError(fmt::format("\"{}\" is not a PV plant; name a site of kind pv", site.id));
  }
  const Table weather = callers_weather(request);
  const Time issue_time = weather.issue_time.front();
  v1::Forecast ghi =
      service::start_forecast(site, v1::VARIABLE_GHI, "what-if", issue_time, issue_time);
  if (weather.size() > 1) *ghi.mutable_step() = service::to_proto(weather.interval);
  service::add_input(ghi, "weather", issue_time);
  for (std::size_t row = 0; row < weather.size(); ++row) {
    service::add_step(ghi, weather.time[row], {.mean = weather.at("ghi", row)});
  }
  const PlantInUse plant =
      PlantModels::in_use(site, PlantModels().stored(store::Transaction(store), site));
  PlantForecasts forecasts = convert(site, plant, ghi, AirOutlook(site, weather), issue_time);
  v1::SimulatePlantResponse response;
  *response.mutable_gti() = std::move(forecasts.gti);
  *response.mutable_power() = std::move(forecasts.power);
  return response;
}

}  // namespace pampero::pv_service
