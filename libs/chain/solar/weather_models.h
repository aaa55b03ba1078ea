#pragma once

#include <functional>
#include <string>
#include <vector>

#include "history/meter.h"
#include "models/recipe.h"
#include "station/from_weather.h"

namespace pampero::chain {

/// The physical chain from a run's GHI to a meter's variable, as a share of its peak, at the run's
/// steps. It is empty for GHI itself.
using Physics = std::function<std::vector<double>(const store::Transaction&, const config::Site&,
                                                  const station::SolarRun&)>;

/// A run at the steps that lie on the grid of `origin`, for as long as forecasts will need it.
[[nodiscard]] station::SolarRun solar_run(const store::Transaction& store, const config::Site& site,
                                          Table table, Time origin, const Physics& physics);

/// What the meters of a pool of sites have taught of each of their weather models.
struct WeatherModels {
  static constexpr std::uint32_t kFormat = 1;

  struct Entry {
    std::string weather_model;
    std::vector<std::string> sites;  ///< As the model numbers them.
    station::WeatherModel model;
  };

  std::vector<Entry> entries;
};

/// `config` must outlive it.
[[nodiscard]] std::shared_ptr<const models::Recipe> weather_recipe(const config::Config& config,
                                                                   v1::Variable variable,
                                                                   Physics physics);

[[nodiscard]] std::string encode(const WeatherModels& models);

/// Throws InputError for a damaged model.
[[nodiscard]] WeatherModels decode_weather_models(const v1::StoredModel& stored);

}  // namespace pampero::chain
