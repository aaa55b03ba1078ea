#include "services/pv/estimate.h"

#include <algorithm>

#include "history/meter.h"
#include "history/screening.h"
#include "quality/checks.h"
#include "service/forecasts.h"
#include "services/pv/air.h"
#include "services/pv/fit_plant.h"
#include "services/pv/measured_light.h"

namespace pampero::pv_service {
namespace {

Table rows_within(const Table& rows, Time from, Time to) {
  const auto place = [&](Time time) {
    return std::ranges::lower_bound(rows.time, time) - rows.time.begin();
  };
  return rows.slice(place(from), place(to));
}

/// The stages' errors, row by row.
class StageScores {
 public:
  StageScores(const config::Site& site, const Table& rows)
      : site_(site),
        rows_(rows),
        ghi_(history::screen(site, rows, "ghi")),
        gti_(history::screen(site, rows, "gti")),
        power_(history::screen(site, rows, "power")) {
    quality::flag_low_sun_and_too_clear(rows, *site.location, ghi_);
  }

  void add(std::size_t row, const pv::Exposure& exposure, const PlantInUse& plant) {
    constexpr double kSunAt10Degrees = 0.17365;
    if (exposure.sky.cos_zenith < kSunAt10Degrees) return;
    if (ghi_.good(row)) score(0, rows_.at("satellite_ghi", row), rows_.at("ghi", row));
    if (site_.kind != config::SiteKind::kPv) return;
    const auto light = [&](LightSource source, bool good) {
      return good ? measured_light(rows_, row, source, exposure) : std::nullopt;
    };
    const auto from_ghi = light(LightSource::kGhi, ghi_.good(row));
    if (from_ghi && gti_.good(row)) score(1, from_ghi->total(), rows_.at("gti", row));
    if (!power_.good(row)) return;
    const pv::Air air = measured_air(*site_.location, rows_, row);
    std::size_t stage = 2;
    for (const auto& each : {light(LightSource::kGti, gti_.good(row)), from_ghi,
                             light(LightSource::kSatellite, true)}) {
      if (each) score(stage, plant.power(*each, exposure, air), rows_.at("power", row));
      ++stage;
    }
  }

  [[nodiscard]] std::vector<Stage> with_pairs() const {
    std::vector<Stage> stages = stages_;
    std::erase_if(stages, [](const Stage& stage) { return stage.errors.count == 0; });
    return stages;
  }

 private:
  void score(std::size_t stage, double estimated, double measured) {
    if (!is_missing(estimated))
      stages_[stage].errors.add({.measured = measured, .mean = estimated});
  }

  const config::Site& site_;
  const Table& rows_;
  quality::Flags ghi_;
  quality::Flags gti_;
  quality::Flags power_;
  std::vector<Stage> stages_{{"satellite to GHI", "W/m²"},
                             {"GHI to GTI", "W/m²"},
                             {"GTI to power", "MW"},
                             {"GHI to power", "MW"},
                             {"satellite to power", "MW"}};
};

/// From the best source of light that the row has, if any.
void estimate_row(const config::Site& site, const Table& rows, std::size_t row,
                  const pv::Exposure& exposure, const PlantInUse& plant,
                  std::vector<v1::Forecast>& forecasts) {
  const Time time = rows.time[row];
  const auto add = [&](v1::Variable variable, double value) -> v1::Forecast& {
    v1::Forecast& forecast = forecasts.emplace_back(
        service::start_forecast(site, variable, site.solar.plant_model, time, time));
    service::add_input(forecast, "measurements", time);
    service::add_step(forecast, time, {.mean = value});
    return forecast;
  };
  for (const auto source : {LightSource::kGti, LightSource::kGhi, LightSource::kSatellite}) {
    const auto light = measured_light(rows, row, source, exposure);
    if (!light) continue;
    if (source != LightSource::kGti) add(v1::VARIABLE_GTI, light->total());
    const pv::Air air = measured_air(*site.location, rows, row);
    v1::Forecast& power = add(v1::VARIABLE_POWER, plant.power(*light, exposure, air));
    power.set_model_version(plant.version);
    if (site.solar.plant_model == "physical") return;
    if (plant.version.empty()) {
      service::add_fallback(power, "too little history to fit the plant: its nameplate is used");
    }
    power.set_reference_method("physical");
    power.mutable_steps(0)->set_reference(site.solar.plant.response.power(*light, exposure, air));
    return;
  }
}

}  // namespace

Estimates estimate(const config::Site& site, const Table& rows, Time from, Time to,
                   v1::FitReport& report) {
  const bool is_plant = site.kind == config::SiteKind::kPv;
  PlantInUse plant = PlantInUse::nameplate(site);
  if (is_plant && site.solar.plant_model != "physical") {
    const Table history = rows_within(rows, from - plant_history_span(site), from);
    if (const auto model = fit_plant(site, history, &report)) {
      plant = PlantInUse::fitted(site, *model, format_time(from));
    }
  }
  const Table period = rows_within(rows, from, to);
  StageScores scores(site, period);
  Estimates estimates;
  for (std::size_t row = 0; row < period.size(); ++row) {
    const pv::Exposure exposure = history::exposure_of(site, period.time[row]);
    scores.add(row, exposure, plant);
    if (is_plant) estimate_row(site, period, row, exposure, plant, estimates.forecasts);
  }
  estimates.stages = scores.with_pairs();
  return estimates;
}

}  // namespace pampero::pv_service
